"""Genes and SymBets out of Neo4j, in pages and in canonical order.

Only the genes' names and keys are held throughout. All else passes through a page at a time.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from symbet.core.catalog import Catalog, StoredGenes
from symbet.core.paging import pages
from symbet.core.records import Doubles, Flags, Ints, Longs, Proteome
from symbet.queries.bundles import BundledSymbets
from symbet.queries.layouts import is_compact, sequence_of
from symbet.queries.stored import genome_pages
from symbet.store.database import Database
from symbet.store.schema import BY_KEYS

GENES_A_PAGE = 20_000
SYMBETS_A_PAGE = 100_000

_NAMES = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})<-[:IN_GENOME]-(gene:SymbetNode)
USING INDEX SEEK n:SymbetNode(key)
RETURN key, collect(gene.id), collect(gene.key)
"""
_DETAILS = f"""
{BY_KEYS}
RETURN collect([key, n.description, n.length, CASE WHEN $sequences THEN {sequence_of("n")} END])
"""
_DEGREES = """
UNWIND $keys AS key
MATCH (gene:SymbetNode {key: key}) USING INDEX SEEK gene:SymbetNode(key)
RETURN collect(key), collect(COUNT { (gene)-[:SYMBET]->() })
"""
_SYMBETS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})-[symbet:SYMBET]->(other)
USING INDEX SEEK n:SymbetNode(key)
RETURN collect(key), collect(coalesce(other.key, 0)),
  collect(coalesce(symbet.bits, NaN)), collect(coalesce(symbet.evalue, NaN))
"""


class Gene(NamedTuple):
    """``number`` is the gene's place in canonical order. ``sequence`` is read only on request."""

    number: int
    genome: str
    id: str
    description: str
    length: int
    sequence: str


class Symbets(NamedTuple):
    """Some SymBets, sorted. The genome of ``a`` comes before that of ``b``."""

    a: Ints
    b: Ints
    bits: Doubles
    evalue: Doubles


def read_names(database: Database) -> StoredGenes:
    """Return the genes with their IDs and keys, but with empty descriptions and sequences."""
    proteomes, keys = [], {}
    genome_keys: dict[str, int] = {}
    for page in genome_pages(database, GENES_A_PAGE):
        genome_keys |= {name: key for key, name in page.items()}
        for key, ids, gene_keys in database.read(_NAMES, keys=list(page)):
            order = sorted(range(len(ids)), key=ids.__getitem__)
            blank = [""] * len(ids)
            proteomes.append(Proteome(page[key], [ids[gene] for gene in order], blank, blank))
            keys[page[key]] = np.array(gene_keys, np.int64)[order]
    catalog = Catalog(proteomes)
    in_order = np.concatenate([np.empty(0, np.int64), *(keys[name] for name in catalog.names)])
    return StoredGenes(catalog, in_order, genome_keys)


def stream_genes(
    database: Database, genes: StoredGenes, numbers: Ints, sequences: bool = False
) -> Iterator[Gene]:
    """Yield these genes in their order. One may be asked for several times."""
    catalog = genes.catalog
    for start in range(0, len(numbers), GENES_A_PAGE):
        page = numbers[start : start + GENES_A_PAGE]
        keys = genes.keys[page].tolist()
        [[rows]] = database.read(_DETAILS, keys=keys, sequences=sequences)
        details = {row[0]: row for row in rows}
        for number, genome, key in zip(
            page.tolist(), catalog.genome_of[page].tolist(), keys, strict=True
        ):
            _, description, length, sequence = details[key]
            name = catalog.names[genome], catalog.ids[number]
            yield Gene(number, *name, description or "", length or 0, sequence or "")


def stream_symbets(
    database: Database, genes: StoredGenes, among: Ints | None = None
) -> Iterator[Symbets]:
    """Yield every SymBet once, or those between some genes, in pages of bounded size."""
    return symbet_streams(database, genes)(np.arange(len(genes.keys)) if among is None else among)


def symbet_streams(
    database: Database, genes: StoredGenes
) -> Callable[[Ints | Longs], Iterator[Symbets]]:
    """Return `stream_symbets` for many calls, which share their reading of the bundles."""
    bundled = BundledSymbets(database, genes) if is_compact(database) else None

    def stream(among: Ints | Longs) -> Iterator[Symbets]:
        inside = np.zeros(len(genes.keys), np.bool_)
        inside[among] = True
        if bundled:
            return map(Symbets._make, bundled.pages(inside, SYMBETS_A_PAGE))
        return _stored_symbets(database, genes, inside)

    return stream


def _stored_symbets(database: Database, genes: StoredGenes, inside: Flags) -> Iterator[Symbets]:
    every, wanted = genes.keys[inside], np.append(inside, False)  # For -1, a foreign node.
    for start in range(0, len(every), GENES_A_PAGE):
        keys = every[start : start + GENES_A_PAGE].tolist()
        degree = dict(zip(*database.read(_DEGREES, keys=keys)[0], strict=True))
        linked = [key for key in keys if degree[key]]
        for page in pages((degree[key] for key in linked), SYMBETS_A_PAGE):
            [[own, other, bits, evalue]] = database.read(_SYMBETS, keys=linked[page])
            a, b = genes.numbers(own), genes.numbers(other)
            order = np.lexsort((b, a))
            order = order[wanted[b[order]]]
            scores = np.array([bits, evalue], np.float64)[:, order]
            yield Symbets(a[order], b[order], scores[0], scores[1])
