"""All that the drawings of one COG need: its split tree, its genes and its SymBet graph."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from symbet.algorithms import bundled_drawing, graph_layout
from symbet.core.bundles import Bundles
from symbet.core.records import Ints, Longs
from symbet.core.table import Table
from symbet.queries.pages.split_records import Member, Part, Splits
from symbet.store.database import Database

#: A page can show no more than this.
MOST_VERTICES = 4000

_TREE = """\
MATCH (:Group:SymbetNode {id: $cog})-[:SPLITS_INTO*0..]->(part:SymbetNode)
RETURN part.id AS id, part.name AS name, part.path AS path, part.min_stringency AS min_stringency,
  part.max_stringency AS max_stringency, part.resolved_to AS resolved_to,
  [(part)<-[:MEMBER_OF]-(member:SymbetNode) | member.key] AS members"""
_GENES = """\
MATCH (:Group:SymbetNode {id: $cog})<-[:MEMBER_OF]-(gene:SymbetNode)-[:IN_GENOME]->(genome)
RETURN gene.key AS key, gene.genome AS genome, gene.id AS id, gene.description AS description,
  genome.clade AS clade,
  coalesce(head([(gene)-[:IN_PARALOG_OF]->(other) | other.key]), gene.key) AS representative,
  %s
ORDER BY genome, id"""
_LINKED_GENES = _GENES % "[(gene)-[:SYMBET]->(other) | other.key] AS symbets"
_BUNDLED_GENES = _GENES % "head([(gene)-[:IN_BUNDLE]->(own) | own.key] + gene.key) AS bundle"
_LINKS = """\
MATCH (:Group:SymbetNode {id: $cog})<-[:MEMBER_OF]-()-[:IN_BUNDLE]->(bundle)
WITH DISTINCT bundle
RETURN bundle.key AS bundle, [(bundle)-[:LINKED_TO]->(other) | other.key] AS links"""


def read_splits(database: Database, cog: str, compact: bool) -> Splits:
    statements = (_TREE, _BUNDLED_GENES, _LINKS) if compact else (_TREE, _LINKED_GENES)
    tables = [database.table(cypher, {"cog": cog}) for cypher in statements]
    nodes, genes = tables[0].records(), tables[1].records()
    links = tables[2].rows if compact else [(gene["key"], gene["symbets"]) for gene in genes]
    bundle_keys = [gene["bundle" if compact else "key"] for gene in genes]
    parts = _parts(nodes, [gene["key"] for gene in genes], bundle_keys)
    graph = bundled_drawing.drawn_graph(
        _bundles(bundle_keys, links),
        _numbers([repr(gene["clade"] or (gene["genome"],)) for gene in genes]),
        _numbers([gene["representative"] for gene in genes]),
        (part.members for part in parts),
    )
    members = [
        Member(f"{gene['genome']}:{gene['id']}", gene["genome"], gene["description"], vertex)
        for gene, vertex in zip(genes, graph.vertex_of, strict=True)
    ]
    sizes = np.bincount(graph.vertex_of)
    spacing = min(0.042, 0.46 / len(sizes) ** 0.5)
    widths = _widths(sizes, spacing) if graph.bundled else []
    places = []
    if len(sizes) <= MOST_VERTICES:
        lines = [(a, b) for a, b in graph.edges if a != b]
        places = graph_layout.lay_out(len(sizes), lines, widths or spacing).round(4).tolist()
    queries = [Table(table.columns, [], table.cypher, table.parameters) for table in tables]
    resolved_to = nodes[0]["resolved_to"]
    return Splits(parts, resolved_to, members, graph.edges, places, spacing, queries, widths)


def _numbers(values: Sequence[Any]) -> Ints:
    return np.unique(values, return_inverse=True)[1].astype(np.int32)


def _bundles(keys: list[int], links: Iterable[Sequence[Any]]) -> Bundles:
    """Keep the links between these bundles. On the full layout each gene is a bundle."""
    number = {key: position for position, key in enumerate(dict.fromkeys(keys))}
    ends = [(number[a], number[b]) for a, others in links for b in others if b in number]
    a, b = np.sort(np.array(ends, np.int32).reshape(-1, 2)).T.copy()
    return Bundles(np.array([number[key] for key in keys], np.int32), a, b)


def _widths(sizes: Longs, least: float) -> list[float]:
    """Give each bundle an area in proportion to its genes, so that all fill a part of the plot."""
    areas = sizes / max(sizes.sum(), 4 * sizes.max())
    return list(np.maximum(0.5 * np.sqrt(areas), least).round(4).tolist())


def _parts(nodes: list[dict[str, Any]], genes: list[int], bundles: list[int]) -> list[Part]:
    """A group's members are the keys of genes, and of bundles that it holds whole."""
    stands_for = defaultdict(list)
    for position, keys in enumerate(zip(genes, bundles, strict=True)):
        for key in set(keys):
            stands_for[key].append(position)
    parts = [
        Part(
            node["id"],
            node["name"],
            node["path"],
            node["min_stringency"],
            node["max_stringency"],
            sorted(chain.from_iterable(stands_for[key] for key in node["members"])),
        )
        for node in nodes
    ]
    return sorted(parts, key=lambda part: [int(step) for step in part.path.split(".")])
