"""Names for the clades of a species tree, which last as genomes come and go.

A clade takes the name of the stored clade that it is closest to, as a group takes an ID, if they
share over half of the genomes that are in both trees. A name in the user's tree comes first.
"""

import re
from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np

from symbet.algorithms.succession import succeed
from symbet.core.records import Groups
from symbet.core.tree import Tree

ROOT = "root"
_NUMBERED = re.compile(r"N\d+")


def name_clades(tree: Tree, old: Tree | None, issued: int) -> tuple[Tree, int]:
    """Name every inner node. ``issued`` is the last number given so far, and is returned raised.

    >>> old, issued = name_clades(Tree.from_joins("abc", [[0, 1], [3, 2]]), None, 0)
    >>> name_clades(Tree.from_joins("abcd", [[0, 1], [2, 3], [5, 4]]), old, issued)[0].newick()
    '((c,d)N2,(a,b)N1)root;'
    """
    uses = Counter(tree.names) + Counter([ROOT])
    names = [n if uses[n] == 1 or not tree.children[v] else "" for v, n in enumerate(tree.names)]
    names[0] = ROOT
    for node, name in _inherited(tree, old).items() if old else ():
        if not names[node] and name not in uses and _NUMBERED.fullmatch(name):
            names[node] = name
    taken = {*names, *(old.names if old else ())}
    for node, name in enumerate(names):
        if not name:
            issued = next(number for number in count(issued + 1) if f"N{number}" not in taken)
            names[node] = f"N{issued}"
    return replace(tree, names=names), issued


def _inherited(tree: Tree, old: Tree) -> dict[int, str]:
    common = {name: place for place, name in enumerate(sorted({*tree.leaves} & {*old.leaves}))}
    (old_nodes, before), (nodes, after) = _clades(old, common), _clades(tree, common)
    alike = np.zeros(len(before), np.bool_), np.zeros(len(after), np.bool_)
    links = succeed(before, after, alike, 1)
    either = before.sizes[links.old] + after.sizes[links.new] - links.shared
    kept = (links.heir[links.old] == links.new) & (2 * links.shared > either)
    pairs = zip(links.old[kept].tolist(), links.new[kept].tolist(), strict=True)
    return {nodes[new]: old.names[old_nodes[former]] for former, new in pairs}


def _clades(tree: Tree, numbers: dict[str, int]) -> tuple[list[int], Groups]:
    """List the smallest first. So a name stays put when a new genome is the clade's sister."""
    leaves = {node: tree.leaves_below(node) for node in range(1, len(tree)) if tree.children[node]}
    nodes = sorted(leaves, key=lambda node: len(leaves[node]))
    members = [[numbers[name] for name in leaves[node] if name in numbers] for node in nodes]
    return nodes, Groups.from_lists(members)
