"""OrthoFinder's ``Orthogroups.tsv``, ``Orthogroups.GeneCount.tsv`` and ``N0.tsv``."""

from collections.abc import Iterator

from symbet.core.delimited import tsv_line
from symbet.core.errors import InputError
from symbet.queries.exports.grouping import Grouping

_TREES = """
MATCH (hog:HOG:SymbetNode)-[:IN_TREE]->(tree)
MATCH (hog)-[:DIVIDES_INTO*0..]->(part {clade: $clade})
RETURN part.id, tree.id
"""


def orthogroups(grouping: Grouping) -> Iterator[str]:
    grouping.require_names("orthofinder", ",", "commas part its IDs")
    yield tsv_line(["Orthogroup", *grouping.genomes])
    for group, columns in grouping.by_genome():
        yield tsv_line([group, *map(", ".join, columns)])


def gene_counts(grouping: Grouping) -> Iterator[str]:
    yield tsv_line(["Orthogroup", *grouping.genomes, "Total"])
    for group, columns in grouping.by_genome():
        counts = [len(genes) for genes in columns]
        yield tsv_line([group, *map(str, counts), str(sum(counts))])


def hogs(grouping: Grouping) -> Iterator[str]:
    """``OG`` is the gene tree. Its nodes have no names, so the third column is always "-"."""
    if not (level := grouping.level):
        raise InputError("The format orthofinder-hogs is for HOGs. Add --clade root.")
    grouping.require_names("orthofinder-hogs", ",", "commas part its IDs")
    stored = level.species.tree.names[level.clade if level.species.hogs_below_root else 0]
    tree_of = {row[0]: row[1] for row in grouping.database.read(_TREES, clade=stored)}
    yield tsv_line(["HOG", "OG", "Gene Tree Parent Clade", *grouping.genomes])
    for group, columns in grouping.by_genome():
        tree = tree_of.get(group.partition("_")[0], "-")
        yield tsv_line([group, tree, "-", *map(", ".join, columns)])
