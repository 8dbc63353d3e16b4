"""From the families of parts to the Group nodes that stand for them."""

import numpy as np

from symbet.algorithms.domains.parts import Domains
from symbet.algorithms.group_nodes import describe_groups
from symbet.algorithms.naming import consensus_names
from symbet.core.catalog import Catalog, GroupNodes
from symbet.core.records import Groups


def domain_nodes(domains: Domains, catalog: Catalog) -> GroupNodes:
    """Name a family after its whole genes if it has any, as a fused one names other parts too."""
    families = domains.families
    members, parent = families.renumber(domains.gene), np.full(len(families), -1, np.int32)
    owners, is_whole = families.owners(), ~domains.is_cut[families.members]
    votes = is_whole | (np.bincount(owners[is_whole], minlength=len(families)) == 0)[owners]
    voters = Groups.from_pairs(len(families), owners[votes], domains.gene[families.members[votes]])
    names = consensus_names(voters, catalog.descriptions)
    described = zip(describe_groups(members, catalog, parent), names, strict=True)
    return GroupNodes(members, [node | {"name": name} for node, name in described], parent)
