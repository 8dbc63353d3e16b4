"""From the algorithms' results to the Group nodes that stand for them."""

from typing import Any

import numpy as np

from symbet.algorithms.naming import consensus_names
from symbet.core.catalog import Catalog, GroupNodes
from symbet.core.records import Groups, Hierarchy, Ints


def hierarchy_nodes(hierarchy: Hierarchy, catalog: Catalog, representative: Ints) -> GroupNodes:
    """Describe split trees whose vertices are the representatives of in-paralog sets."""
    sets = Groups.from_pairs(len(catalog), representative, np.arange(len(catalog)))
    genes = sets.take(hierarchy.groups.members)
    members = Groups.from_pairs(
        len(hierarchy.groups), hierarchy.groups.owners()[genes.owners()], genes.members
    )
    properties = describe_groups(members, catalog, hierarchy.parent)
    columns = {
        "min_stringency": hierarchy.min_stringency.tolist(),
        "max_stringency": hierarchy.max_stringency.tolist(),
        "path": _paths(hierarchy.parent),
        "resolved_to": [level or None for level in hierarchy.resolved_to.tolist()],
    }
    for name, values in columns.items():
        for node, value in zip(properties, values, strict=True):
            node[name] = value
    return GroupNodes(members, properties, hierarchy.parent)


def family_nodes(families: Groups, catalog: Catalog) -> GroupNodes:
    """Describe a clustering. A gene on its own is no family."""
    members = families.take(np.flatnonzero(families.sizes > 1))
    parent = np.full(len(members), -1, np.int32)
    return GroupNodes(members, describe_groups(members, catalog, parent), parent)


def describe_groups(members: Groups, catalog: Catalog, parent: Ints) -> list[dict[str, Any]]:
    """Return the properties that every kind of group has."""
    genomes = members.renumber(catalog.genome_of)
    names = consensus_names(members, catalog.descriptions)
    properties: list[dict[str, Any]] = [
        {"name": name, "size": size, "genomes": count}
        for name, size, count in zip(
            names, members.sizes.tolist(), genomes.sizes.tolist(), strict=True
        )
    ]
    for root in np.flatnonzero(parent < 0).tolist():
        properties[root]["pattern"] = [catalog.names[genome] for genome in genomes[root].tolist()]
    return properties


def _paths(parent: Ints) -> list[str]:
    """A COG is 1, the groups that it splits into are 1.1, 1.2 and so on, the largest first."""
    paths: list[str] = []
    children = [0] * len(parent)
    for above in parent.tolist():
        if above >= 0:
            children[above] += 1
        paths.append("1" if above < 0 else f"{paths[above]}.{children[above]}")
    return paths
