"""The stored genes and groups, read back into the records that the stages work on."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from symbet.core.analysis import Analysis, StoredAnalysis
from symbet.core.catalog import Catalog, GroupNodes, StoredGenes
from symbet.core.group_kinds import COG, GroupKind
from symbet.core.links import Links
from symbet.core.records import Groups, Ints, Longs, Proteome
from symbet.store.database import Database, Statement
from symbet.store.schema import BY_KEYS

NO_KEYS: Longs = np.empty(0, np.int64)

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
_MEMBERS = """
UNWIND $keys AS key
MATCH (group:SymbetNode {key: key}) USING INDEX SEEK group:SymbetNode(key)
RETURN collect([(group)<-[:%s]-(gene) | coalesce(gene.key, 0)])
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
    Statement(_MEMBERS % COG.membership, {"keys": [0]}),
    Statement(_SPLITS, {"keys": [0]}),
    Statement(_NODES % COG.nesting, {"keys": [0]}),
]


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
    pages = [
        [np.array(column) for column in database.read(cypher, keys=page, empty=empty)[0]]
        for page in _key_pages(keys)
    ]
    if not (pages := [page for page in pages if len(page[0])]):
        return Links.of([], [], **{name: column[:0] for name, column in like.items()})
    own, other, *values = map(np.concatenate, zip(*pages, strict=True))
    ends = (own, other) if outgoing else (other, own)
    return Links.of(*ends, **dict(zip(like, values, strict=True)))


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
    rows = _paged(database, _MEMBERS % kind.membership, keys)
    owners = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    members = genes.numbers(np.fromiter(chain.from_iterable(rows), np.int64, len(owners)))
    return Groups.from_pairs(len(rows), owners[members >= 0], members[members >= 0])


def read_groups(
    database: Database, genes: StoredGenes, keys: Longs, kind: GroupKind = COG
) -> GroupNodes:
    rows = _paged(database, _NODES % kind.nesting, keys)
    position = {key: group for group, key in enumerate(keys.tolist())}
    parent = np.array([position.get(key, -1) for _, key in rows], np.int32)
    return GroupNodes(read_members(database, genes, keys, kind), [node for node, _ in rows], parent)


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
    return [row for page in _key_pages(keys) for row in database.read(cypher, keys=page)[0][0]]


def _key_pages(keys: Longs) -> Iterator[list[int]]:
    for start in range(0, len(keys), _KEYS_A_PAGE):
        yield keys[start : start + _KEYS_A_PAGE].tolist()
