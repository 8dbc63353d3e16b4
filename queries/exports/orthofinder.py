"""OrthoFinder's ``Orthogroups.tsv`` and ``Orthogroups.GeneCount.tsv``."""

from collections.abc import Iterator

from symbet.core.delimited import tsv_line
from symbet.queries.exports.grouping import Grouping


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
