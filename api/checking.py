"""The stored graph against a computation from nothing but the proteomes and their hits."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from symbet.algorithms.families import find_families
from symbet.algorithms.group_nodes import family_nodes, hierarchy_nodes
from symbet.algorithms.stringency import split_hierarchy
from symbet.core.catalog import Catalog, GroupNodes, StoredGenes
from symbet.core.records import Doubles, Graph, Hits
from symbet.core.workers import Workers
from symbet.loader.ingest import symbet_properties
from symbet.queries import stored
from symbet.revision import find_representatives
from symbet.store.database import Database
from symbet.supply import HitSupply

_COMPARED = (
    "name",
    "size",
    "genomes",
    "pattern",
    "min_stringency",
    "max_stringency",
    "path",
    "resolved_to",
)


def differences(
    database: Database, genes: StoredGenes, supply: HitSupply, workers: Workers
) -> Iterator[str]:
    catalog, recipe = genes.catalog, supply.recipe()
    present = {proteome.name: proteome.fingerprint for proteome in catalog.proteomes}
    arrived = stored.read_fingerprints(database)
    yield from _report(
        "Genomes whose genes were edited", [n for n in arrived if arrived[n] != present.get(n)]
    )

    symbets = Hits.concatenate(found for _, found in supply.symbets(catalog))
    fresh = np.column_stack([symbets.a, symbets.b, *symbet_properties(symbets).values()])
    yield from _symbet_differences(stored.read_symbets(database, genes), fresh, catalog)

    lineage_of = catalog.lineage_of(recipe.clades)
    representative = find_representatives(supply.files, lineage_of, recipe.settings)
    wrong = np.flatnonzero(representative != stored.read_representatives(database, genes))
    yield from _report(
        "Genes in the wrong in-paralog set", [catalog.gene_name(g) for g in wrong.tolist()]
    )

    edges = symbets.take(lineage_of[symbets.a] != lineage_of[symbets.b])
    graph = Graph.from_edges(len(catalog), representative[edges.a], representative[edges.b])
    hierarchy = split_hierarchy(graph, lineage_of, workers, recipe.settings.budget)
    keys = stored.with_subgroups(database, stored.cog_keys(database))
    nodes = (
        stored.read_groups(database, genes, keys),
        hierarchy_nodes(hierarchy, catalog, representative),
    )
    yield from _group_differences("COGs and subgroups", *nodes, catalog)

    clusterings = stored.read_clusterings(database)
    hits = Hits.concatenate(supply.files if clusterings else ())
    for name, clustering in clusterings.items():
        found = find_families(
            hits, catalog.lengths, catalog.genome_of, clustering.settings, workers
        )
        kept = stored.read_groups(database, genes, stored.family_keys(database, clustering))
        yield from _group_differences(
            f"Families of {name}", kept, family_nodes(found.groups, catalog), catalog
        )


def _symbet_differences(kept: Doubles, fresh: Doubles, catalog: Catalog) -> Iterator[str]:
    rows, row_of = np.unique(np.concatenate([kept, fresh]), axis=0, return_inverse=True)
    surplus = np.bincount(row_of.ravel(), np.repeat([1, -1], [len(kept), len(fresh)]), len(rows))
    for title, chosen in (
        ("that should not be there", surplus > 0),
        ("that are missing", surplus < 0),
    ):
        pairs = rows[chosen, :2].astype(np.int64).tolist()
        names = [
            " - ".join(catalog.gene_name(gene) for gene in pair if gene >= 0) for pair in pairs
        ]
        yield from _report(f"SymBets {title}", names)


def _group_differences(
    title: str, kept: GroupNodes, fresh: GroupNodes, catalog: Catalog
) -> Iterator[str]:
    kept_forms, fresh_forms = _forms(kept), _forms(fresh)
    surplus, lacking = (
        Counter(kept_forms) - Counter(fresh_forms),
        Counter(fresh_forms) - Counter(kept_forms),
    )
    ids = [str(node.get("id")) for node in kept.properties]
    yield from _report(
        f"{title} that are wrong", [ids[g] for g, form in enumerate(kept_forms) if form in surplus]
    )
    missing = [fresh.members[group][0] for group, form in enumerate(fresh_forms) if form in lacking]
    yield from _report(
        f"{title} that are missing", [f"that of {catalog.gene_name(g)}" for g in missing]
    )
    yield from _report(
        f"{title} with a repeated ID", [name for name, n in Counter(ids).items() if n > 1]
    )


def _forms(nodes: GroupNodes) -> list[tuple[object, ...]]:
    """Return all that describes each group but its ID: members, properties and parent."""
    own = [
        (members.tobytes(), repr([node.get(name) for name in _COMPARED]))
        for members, node in zip(nodes.members, nodes.properties, strict=True)
    ]
    return [
        (form, own[above] if above >= 0 else None)
        for form, above in zip(own, nodes.parent, strict=True)
    ]


def _report(title: str, names: Sequence[str]) -> Iterator[str]:
    if names:
        yield f"{title}: {len(names):,}, such as {names[0]}."
