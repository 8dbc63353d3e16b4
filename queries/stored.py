"""The stored genes and groups, read back into the records that the stages work on."""

import json
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

import numpy as np

from symbet.core.analysis import Analysis, StoredAnalysis
from symbet.core.catalog import Catalog, GroupNodes, StoredGenes
from symbet.core.group_kinds import COG, GroupKind
from symbet.core.links import Links
from symbet.core.paging import pages
from symbet.core.records import Groups, Ints, Longs, Proteome
from symbet.store.database import Database, Statement
from symbet.store.schema import BY_KEYS

Page = TypeVar("Page")
Result = TypeVar("Result")

NO_KEYS: Longs = np.empty(0, np.int64)

_GENES_A_PAGE = 30_000
_KEYS_A_PAGE = 1_000
#: The server works on one page while another is decoded.
_PAGES_AT_ONCE = 2

_GENOMES = "MATCH (genome:Genome:SymbetNode) RETURN genome.name, genome.key, genome.genes"
_CLADES = "MATCH (g:Genome:SymbetNode) WHERE g.clade IS NOT NULL RETURN g.name, g.clade"
_PROTEOMES = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})<-[:IN_GENOME]-(gene:SymbetNode)
USING INDEX SEEK n:SymbetNode(key)
RETURN key, collect([gene.id, gene.description, gene.sequence, gene.key])
"""
_SEQUENCES = f"{BY_KEYS} RETURN collect(coalesce(n.sequence, ''))"
# With a label in the pattern, Neo4j would visit every gene rather than these few relationships.
_IN_PARALOGS = """
MATCH (gene)-[:IN_PARALOG_OF]->(first) WHERE 'SymbetNode' IN labels(gene)
RETURN collect(gene.key), collect(first.key)
"""
_LINKS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {{key: key}}){pattern}(other:SymbetNode) USING INDEX SEEK n:SymbetNode(key)
RETURN collect(key), collect(other.key){values}
"""
_FINGERPRINTS = "MATCH (genome:Genome:SymbetNode) RETURN genome.name, genome.fingerprint"
_LABELLED = "MATCH (n:%s:SymbetNode) RETURN collect(n.key)"
_PROPERTIES = f"{BY_KEYS} RETURN collect(properties(n))"
_FAMILIES = """
MATCH (family:Group:SymbetNode)-[:IN_CLUSTERING]->(:SymbetNode {key: $key})
RETURN collect(family.key)
"""
_SPLITS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})-[:SPLITS_INTO*0..]->(group:SymbetNode)
USING INDEX SEEK n:SymbetNode(key)
RETURN collect(group.key)
"""
_ADJACENT = f"{BY_KEYS} RETURN collect(key), collect([(n)%s(other) | coalesce(other.key, 0)])"
_ONE_MEMBER = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key}) USING INDEX SEEK n:SymbetNode(key)
RETURN collect(coalesce(
  head(COLLECT { MATCH (n)<-[:MEMBER_OF]-(gene:SymbetNode) RETURN gene.key LIMIT 1 }), 0
))
"""
_NODES = """
UNWIND $keys AS key
MATCH (group:SymbetNode {key: key}) USING INDEX SEEK group:SymbetNode(key)
RETURN collect([properties(group), head([(group)<-[:%s]-(parent) | parent.key])])
"""
_ANALYSES = """
MATCH (n:Clustering|Analysis) WHERE n:SymbetNode RETURN properties(n), n:Clustering ORDER BY n.name
"""
_RETIRED = """
MATCH (retired:RetiredGroup:SymbetNode)-[:SUCCEEDED_BY]->(group) RETURN retired.key, group.id
"""

#: What the stages read, to be planned ahead.
IN_PARALOG_STATEMENT = Statement(_IN_PARALOGS, {})
RETIRED_STATEMENT = Statement(_RETIRED, {})
COG_STATEMENTS = [
    Statement(_LABELLED % COG.labels, {}),
    Statement(_ADJACENT % f"<-[:{COG.membership}]-", {"keys": [0]}),
    Statement(_SPLITS, {"keys": [0]}),
    Statement(_NODES % COG.nesting, {"keys": [0]}),
]


def genome_pages(database: Database, genes: int) -> list[dict[int, str]]:
    """Return the genomes' names by their keys, in order, with about so many genes a page."""
    genomes = sorted(database.read(_GENOMES))
    cuts = pages((size for _, _, size in genomes), genes)
    return [{key: name for name, key, _ in genomes[page]} for page in cuts]


def read_lineages(database: Database, genes: StoredGenes) -> Ints:
    return genes.catalog.lineage_of({row[0]: row[1] for row in database.read(_CLADES)})


def read_genes(database: Database) -> StoredGenes:
    genomes = genome_pages(database, _GENES_A_PAGE)
    names = {key: name for page in genomes for key, name in page.items()}
    proteomes, keys = [], {}
    for rows in _at_once(lambda page: database.read(_PROTEOMES, keys=list(page)), genomes):
        for key, genes in rows:
            ids, descriptions, sequences, keys[names[key]] = map(
                list, zip(*sorted(genes), strict=True)
            )
            proteomes.append(Proteome(names[key], ids, descriptions, sequences))
    catalog = Catalog(proteomes)
    gene_keys = np.fromiter(chain.from_iterable(keys[name] for name in catalog.names), np.int64)
    genes = StoredGenes(catalog, gene_keys, {name: key for key, name in names.items()})
    lacking = any(None in proteome.sequences for proteome in proteomes)
    return _with_proteins(database, genes) if lacking else genes


def _with_proteins(database: Database, genes: StoredGenes) -> StoredGenes:
    """Give the genes of the compact layout their sequences, each read once."""
    proteins, catalog = labelled_keys(database, "Protein"), genes.catalog
    texts = np.array([*_paged(database, _SEQUENCES, proteins), ""], object)
    encodes = read_adjacent(database, proteins, "ENCODES", outgoing=False)
    protein_of = np.full(len(catalog) + 1, -1)  # The last is for -1, a foreign node.
    protein_of[genes.numbers(encodes.sources)] = np.searchsorted(proteins, encodes.targets)
    whole = Catalog(
        replace(proteome, sequences=texts[protein_of[catalog.genes_of(proteome.name)]].tolist())
        for proteome in catalog.proteomes
    )
    return replace(genes, catalog=whole, protein_keys=np.append(proteins, 0)[protein_of[:-1]])


def read_representatives(database: Database, genes: StoredGenes) -> Ints:
    representative = np.arange(len(genes.keys), dtype=np.int32)
    if len(representative):
        [[members, firsts]] = database.read(_IN_PARALOGS)
        representative[genes.numbers(members)] = genes.numbers(firsts)
    return representative


def read_fingerprints(database: Database) -> dict[str, str]:
    """Return each genome's fingerprint as it was when the genome arrived."""
    return {row[0]: row[1] for row in database.read(_FINGERPRINTS)}


def read_links(
    database: Database, kind: str, keys: Longs, like: Mapping[str, Any], outgoing: bool = True
) -> Links:
    """Return the relationships of a type that start at some nodes, or else that end there.

    ``like`` has an array of the type of each property to read. A missing value is read as empty.
    """
    pattern = f"-[r:{kind}]->" if outgoing else f"<-[r:{kind}]-"
    collected = "".join(f", collect(coalesce(r.{name}, $empty.{name}))" for name in like)
    cypher = _LINKS.format(pattern=pattern, values=collected)
    empty = {name: np.zeros((), column.dtype).item() for name, column in like.items()}

    def read(page: list[int]) -> list[Any]:
        return [np.array(column) for column in database.read(cypher, keys=page, empty=empty)[0]]

    if not (found := [page for page in _at_once(read, _key_pages(keys)) if len(page[0])]):
        return Links.of([], [], **{name: column[:0] for name, column in like.items()})
    own, other, *values = map(np.concatenate, zip(*found, strict=True))
    ends = (own, other) if outgoing else (other, own)
    return Links.of(*ends, **dict(zip(like, values, strict=True)))


def read_adjacent(database: Database, keys: Longs, kind: str, outgoing: bool = True) -> Links:
    """Do as `read_links`, but faster: without properties, and with others' nodes as the key 0."""
    cypher = _ADJACENT % (f"-[:{kind}]->" if outgoing else f"<-[:{kind}]-")

    def read(page: list[int]) -> Longs:
        [[own, rows]] = database.read(cypher, keys=page)
        own = np.repeat(np.array(own, np.int64), [len(row) for row in rows])
        return np.stack([own, np.fromiter(chain.from_iterable(rows), np.int64, len(own))])

    own, other = np.hstack([np.empty((2, 0), np.int64), *_at_once(read, _key_pages(keys))])
    return Links(own, other) if outgoing else Links(other, own)


def labelled_keys(database: Database, *labels: str) -> Longs:
    return np.unique(np.concatenate([_keys(database, _LABELLED % each) for each in labels]))


def read_properties(database: Database, keys: Longs) -> list[dict[str, Any]]:
    return _paged(database, _PROPERTIES, keys)


def cog_keys(database: Database) -> Longs:
    return labelled_keys(database, COG.labels)


def family_keys(database: Database, clustering: StoredAnalysis) -> Longs:
    return _keys(database, _FAMILIES, key=clustering.key)


def with_subgroups(database: Database, cogs: Longs) -> Longs:
    return _keys(database, _SPLITS, keys=cogs.tolist()) if len(cogs) else cogs


def read_members(
    database: Database, genes: StoredGenes, keys: Longs, kind: GroupKind = COG
) -> Groups:
    return _read_members(database, genes, keys, kind)[0]


def read_one_member(database: Database, keys: Longs) -> Longs:
    """Return the key of any member of each group, or 0."""
    return np.array(_paged(database, _ONE_MEMBER, keys), np.int64)


def _read_members(
    database: Database, genes: StoredGenes, keys: Longs, kind: GroupKind
) -> tuple[Groups, Groups | None]:
    """Return the groups' genes, and if bundles stand for some, the keys of all member nodes."""
    held, order = read_adjacent(database, keys, kind.membership, False), np.argsort(keys)
    owners, members = order[np.searchsorted(keys[order], held.targets)], genes.numbers(held.sources)
    direct = members >= 0
    others, other = np.unique(held.sources[~direct], return_inverse=True)
    inside = read_adjacent(database, others[others > 0], "IN_BUNDLE", outgoing=False)
    if not len(inside):
        return Groups.from_pairs(len(keys), owners[direct], members[direct]), None
    bundle, gene = np.searchsorted(others, inside.targets), genes.numbers(inside.sources)
    bundled = Groups.from_pairs(len(others), bundle[gene >= 0], gene[gene >= 0]).take(other)
    every = np.r_[owners[direct], owners[~direct][bundled.owners()]]
    counted = direct.copy()
    counted[~direct] = bundled.sizes > 0
    return (
        Groups.from_pairs(len(keys), every, np.r_[members[direct], bundled.members]),
        Groups.from_pairs(len(keys), owners[counted], held.sources[counted]),
    )


def read_groups(
    database: Database, genes: StoredGenes, keys: Longs, kind: GroupKind = COG
) -> GroupNodes:
    rows = _paged(database, _NODES % kind.nesting, keys)
    position = {key: group for group, key in enumerate(keys.tolist())}
    parent = np.array([position.get(key, -1) for _, key in rows], np.int32)
    members, holders = _read_members(database, genes, keys, kind)
    return GroupNodes(members, [node for node, _ in rows], parent, holders)


def read_analyses(database: Database) -> dict[str, StoredAnalysis]:
    """Return the analyses by name. In format 1 all were clusterings, and named no stage."""
    return {
        node["name"]: StoredAnalysis(
            Analysis(node["name"], node.get("stage", "families"), json.loads(node["settings"])),
            node["key"],
            node,
            is_clustering,
        )
        for node, is_clustering in database.read(_ANALYSES)
    }


def read_successions(database: Database) -> Sequence[tuple[int, str]]:
    """Return the key of each retired group with the ID of each of its successors."""
    return [(key, group) for key, group in database.read(_RETIRED)]


def _keys(database: Database, cypher: str, **parameters: object) -> Longs:
    """Keys rise with time, so sorted keys are groups from the oldest to the youngest."""
    return np.unique(np.array(database.read(cypher, **parameters)[0][0], np.int64))


def _paged(database: Database, cypher: str, keys: Longs) -> list[Any]:
    found = _at_once(lambda page: database.read(cypher, keys=page)[0][0], _key_pages(keys))
    return list(chain.from_iterable(found))


def _key_pages(keys: Longs) -> list[list[int]]:
    return [keys[at : at + _KEYS_A_PAGE].tolist() for at in range(0, len(keys), _KEYS_A_PAGE)]


def _at_once(read: Callable[[Page], Result], pages: Sequence[Page]) -> list[Result]:
    if len(pages) < 2:
        return [read(page) for page in pages]
    with ThreadPoolExecutor(_PAGES_AT_ONCE) as readers:
        return list(readers.map(read, pages))
