"""The stored genes and groups, read back into the records that the stages work on."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from symbet.core.catalog import Catalog, GroupNodes, StoredGenes
from symbet.core.clustering import ClusterSettings
from symbet.core.records import Doubles, Groups, Ints, Longs, Proteome
from symbet.store.database import Database, Statement

_GENES_A_PAGE = 30_000
_KEYS_A_PAGE = 2_000

_GENOMES = "MATCH (genome:Genome:SymbetNode) RETURN genome.name, genome.key, genome.genes"
_PROTEOMES = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})<-[:IN_GENOME]-(gene:SymbetNode)
USING INDEX SEEK n:SymbetNode(key)
RETURN key, collect([gene.id, gene.description, gene.sequence, gene.key])
"""
# With a label in the pattern, Neo4j would visit every gene rather than these few relationships.
_IN_PARALOGS = """
MATCH (gene)-[:IN_PARALOG_OF]->(first) WHERE 'SymbetNode' IN labels(gene)
RETURN collect(gene.key), collect(first.key)
"""
_SYMBETS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})-[r:SYMBET]->(other)
USING INDEX SEEK n:SymbetNode(key)
RETURN collect([key, coalesce(other.key, 0), coalesce(r.bits, -1), coalesce(r.evalue, -1)])
"""
_FINGERPRINTS = "MATCH (genome:Genome:SymbetNode) RETURN genome.name, genome.fingerprint"
_COGS = "MATCH (cog:COG:SymbetNode) RETURN collect(cog.key)"
_FAMILIES = """
MATCH (family:Family:SymbetNode)-[:IN_CLUSTERING]->(:SymbetNode {key: $key})
RETURN collect(family.key)
"""
_SPLITS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})-[:SPLITS_INTO*0..]->(group:SymbetNode)
USING INDEX SEEK n:SymbetNode(key)
RETURN collect(group.key)
"""
_MEMBERS = """
UNWIND $keys AS key
MATCH (group:SymbetNode {key: key}) USING INDEX SEEK group:SymbetNode(key)
RETURN collect([(group)<-[:MEMBER_OF]-(gene) | coalesce(gene.key, 0)])
"""
_NODES = """
UNWIND $keys AS key
MATCH (group:SymbetNode {key: key}) USING INDEX SEEK group:SymbetNode(key)
RETURN collect([properties(group), head([(group)<-[:SPLITS_INTO]-(parent) | parent.key])])
"""
_CLUSTERINGS = "MATCH (c:Clustering:SymbetNode) RETURN c.name, c.key, c.settings ORDER BY c.name"
_RETIRED = """
MATCH (retired:RetiredGroup:SymbetNode)-[:SUCCEEDED_BY]->(group) RETURN retired.key, group.id
"""

#: What an update reads of the old groups, to be planned ahead.
GROUP_STATEMENTS = [
    *(Statement(cypher, {}) for cypher in (_IN_PARALOGS, _COGS, _CLUSTERINGS, _RETIRED)),
    *(Statement(cypher, {"keys": [0]}) for cypher in (_MEMBERS, _SPLITS, _NODES)),
]


@dataclass(frozen=True)
class StoredClustering:
    key: int
    settings: ClusterSettings


def read_genes(database: Database) -> StoredGenes:
    names: dict[int, str] = {}
    pages: list[list[int]] = []
    room = 0
    for name, key, size in database.read(_GENOMES):
        if room <= 0:
            pages.append([])
            room = _GENES_A_PAGE
        names[key] = name
        pages[-1].append(key)
        room -= size
    proteomes, keys = [], {}
    for page in pages:
        for key, genes in database.read(_PROTEOMES, keys=page):
            ids, descriptions, sequences, keys[names[key]] = map(
                list, zip(*sorted(genes), strict=True)
            )
            proteomes.append(Proteome(names[key], ids, descriptions, sequences))
    catalog = Catalog(proteomes)
    gene_keys = np.fromiter(chain.from_iterable(keys[name] for name in catalog.names), np.int64)
    return StoredGenes(catalog, gene_keys, {name: key for key, name in names.items()})


def read_representatives(database: Database, genes: StoredGenes) -> Ints:
    representative = np.arange(len(genes.keys), dtype=np.int32)
    if len(representative):
        [[members, firsts]] = database.read(_IN_PARALOGS)
        representative[genes.numbers(members)] = genes.numbers(firsts)
    return representative


def read_fingerprints(database: Database) -> dict[str, str]:
    """Return each genome's fingerprint as it was when the genome arrived."""
    return {row[0]: row[1] for row in database.read(_FINGERPRINTS)}


def read_symbets(database: Database, genes: StoredGenes) -> Doubles:
    """Return a row for each SymBet: its two genes' numbers, its bits and its e-value."""
    pages = [np.array(page).reshape(-1, 4) for page in _pages(database, _SYMBETS, genes.keys)]
    rows = np.concatenate(pages, dtype=np.float64)
    rows[:, :2] = genes.numbers(rows[:, :2])
    return rows


def cog_keys(database: Database) -> Longs:
    return _keys(database, _COGS)


def family_keys(database: Database, clustering: StoredClustering) -> Longs:
    return _keys(database, _FAMILIES, key=clustering.key)


def with_subgroups(database: Database, cogs: Longs) -> Longs:
    return _keys(database, _SPLITS, keys=cogs.tolist()) if len(cogs) else cogs


def read_members(database: Database, genes: StoredGenes, keys: Longs) -> Groups:
    rows = _paged(database, _MEMBERS, keys)
    owners = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    members = genes.numbers(np.fromiter(chain.from_iterable(rows), np.int64, len(owners)))
    return Groups.from_pairs(len(rows), owners[members >= 0], members[members >= 0])


def read_groups(database: Database, genes: StoredGenes, keys: Longs) -> GroupNodes:
    rows = _paged(database, _NODES, keys)
    position = {key: group for group, key in enumerate(keys.tolist())}
    parent = np.array([position.get(key, -1) for _, key in rows], np.int32)
    return GroupNodes(read_members(database, genes, keys), [node for node, _ in rows], parent)


def read_clusterings(database: Database) -> dict[str, StoredClustering]:
    return {
        name: StoredClustering(key, ClusterSettings(**json.loads(settings)))
        for name, key, settings in database.read(_CLUSTERINGS)
    }


def read_successions(database: Database) -> Sequence[tuple[int, str]]:
    """Return the key of each retired group with the ID of each of its successors."""
    return [(key, group) for key, group in database.read(_RETIRED)]


def _keys(database: Database, cypher: str, **parameters: object) -> Longs:
    """Keys rise with time, so sorted keys are groups from the oldest to the youngest."""
    return np.unique(np.array(database.read(cypher, **parameters)[0][0], np.int64))


def _paged(database: Database, cypher: str, keys: Longs) -> list[Any]:
    return [row for page in _pages(database, cypher, keys) for row in page]


def _pages(database: Database, cypher: str, keys: Longs) -> Iterator[list[Any]]:
    for start in range(0, len(keys), _KEYS_A_PAGE):
        yield database.read(cypher, keys=keys[start : start + _KEYS_A_PAGE].tolist())[0][0]
