"""The species tree, read from the Clade nodes."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from symbet.core.errors import NotFoundError, SymbetError, not_found
from symbet.core.table import Table
from symbet.core.tree import Tree
from symbet.store.database import Database

if TYPE_CHECKING:
    import pandas as pd

_BRANCHES = """\
MATCH (parent:Clade:SymbetNode)-[branch:PARENT_OF]->(child:SymbetNode)
RETURN child.name AS clade, parent.name AS parent, coalesce(child.genomes, 1) AS genomes,
  child.genes AS genes, branch.gains AS gains, branch.duplications AS duplications,
  branch.losses AS losses, branch.length AS length, child.support AS support
ORDER BY parent, branch.position
UNION ALL
MATCH (root:Clade:SymbetNode {name: 'root'})
RETURN root.name AS clade, null AS parent, root.genomes AS genomes, root.genes AS genes,
  null AS gains, null AS duplications, null AS losses, null AS length, null AS support"""
_ANALYSIS = "MATCH (n:Analysis:SymbetNode {stage: 'trees'}) RETURN properties(n)"


class Clades(NamedTuple):
    """The tree, and a row for each of its nodes, in the same order."""

    tree: Tree
    table: Table


@dataclass(frozen=True)
class SpeciesTree:
    """The rooted tree of a project's genomes. It prints as Newick.

    Attributes:
        tree: Its inner nodes are named as the clades. Lengths are substitutions per site.
        rooted_by: ``given tree``, ``outgroup``, ``duplications`` or ``clock``.
        root_confidence: This root's share of the likelihood of all roots, by the duplications.
        replicates: The bootstrap replicates behind each clade's support.
        hogs_below_root: Whether the graph has the HOGs of every clade, or of the root alone.
        notes: What the user should know of it.
        resolution: For each clade that a gene tree names, its first node in ``tree`` and its end.
            Gene trees know a polytomy only as resolved.
    """

    tree: Tree = field(repr=False)
    clades_table: Table = field(repr=False)
    rooted_by: str
    root_confidence: float
    duplications_for_root: int
    duplications_against_root: int
    replicates: int
    hogs_below_root: bool
    notes: Sequence[str]
    resolution: Sequence[Sequence[int]] = field(repr=False)

    def __str__(self) -> str:
        return self.newick()

    @property
    def clades(self) -> "pd.DataFrame":
        """A row for each clade and genome, with the events on the branch above it."""
        return self.clades_table.to_pandas()

    @property
    def rooting(self) -> str:
        """How the root was found and how sure it is, in words."""
        how = {
            "given tree": "The root is that of the given tree.",
            "outgroup": "The outgroup roots the tree.",
            "duplications": "Duplications root the tree.",
            "clock": "The root is uncertain: duplications leave a choice, so it is where the"
            " genomes are most equally far from it. Name an outgroup if you know one.",
        }[self.rooted_by]
        return (
            f"{how} Of the duplications that tell, {self.duplications_for_root:,} fit this root"
            f" and {self.duplications_against_root:,} do not, which gives it a confidence of"
            f" {self.root_confidence:.0%}."
        )

    def newick(self, support: bool = False) -> str:
        """Write the tree, with each inner node labelled by its name or else by its support."""
        tree = self.tree
        if support:
            names = ["" if c else name for name, c in zip(tree.names, tree.children, strict=True)]
            tree = replace(tree, names=names)
        return tree.newick()

    def find(self, clade: str) -> int:
        """Return the node of a clade's name."""
        tree = self.tree
        known = {name: node for node, name in enumerate(tree.names) if tree.children[node]}
        if clade in known:
            return known[clade]
        if clade in tree.names:
            parent = tree.names[tree.parents[tree.names.index(clade)]]
            raise NotFoundError(f'"{clade}" is a genome. The lowest clade with it is {parent}.')
        advice = "`symbet query clades` lists them."
        raise NotFoundError(f"{not_found('clade', clade, known)} {advice}")

    def node_of(self, resolved: int) -> int:
        """Return the node that stands for a clade that a gene tree names."""
        first, end = self.resolution[resolved]
        return first if self.tree.ends[first] == end else self.tree.parents[first]


def read_clades(database: Database) -> Clades | None:
    """Return as much of the tree as hangs from its root, or None if there is no root."""
    table = database.table(_BRANCHES)
    rows, below = table.records(), defaultdict(list)
    for place, row in enumerate(rows):
        below[row["parent"]].append(place)
    if not below[None]:
        return None
    # Each list is taken once, so a cycle that a user has made cannot hold up the walk.
    root, children = (
        below[None][0],
        [below.pop(r["clade"], []) if r["genomes"] > 1 else [] for r in rows],
    )
    places = Tree.from_children(root, children, list(map(str, range(len(rows)))))
    order = list(map(int, places.names))
    names, lengths, supports = ([rows[p][c] for p in order] for c in ("clade", "length", "support"))
    ordered = replace(table, rows=[table.rows[place] for place in order])
    return Clades(Tree(places.parents, names, lengths, supports), ordered)


def has_trees(database: Database) -> bool:
    return bool(database.read("MATCH (n:Clade:SymbetNode) RETURN n.key LIMIT 1"))


def read_species(database: Database) -> SpeciesTree:
    clades, records = read_clades(database), database.read(_ANALYSIS)
    if not clades or not records:
        advice = "They need two genomes." if records else "Make them with `symbet trees`."
        raise NotFoundError(f"The project has no trees. {advice}")
    record = records[0][0]
    resolution = json.loads(record["resolution"])
    if resolution[0][1] != len(clades.tree):
        raise SymbetError("The stored species tree is damaged. `symbet rebuild` repairs it.")
    figures = ("rooted_by", "root_confidence", "duplications_for_root", "duplications_against_root")
    rest = ("replicates", "hogs_below_root", "notes")
    stored = {name: record[name] for name in (*figures, *rest)}
    return SpeciesTree(clades.tree, clades.table, **stored, resolution=resolution)
