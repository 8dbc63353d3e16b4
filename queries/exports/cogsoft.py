"""The clustering data of COGsoft's COGtriangles: section 2.10 of its Readme."""

from collections.abc import Iterator

from symbet.queries.exports.grouping import Grouping


def clusters(grouping: Grouping) -> Iterator[str]:
    """Proteins are never cut into domains, so each is its own source, from 1 to its length."""
    grouping.require_names("cogtriangles", ",", "commas part its columns", genomes=True)
    for group in grouping:
        for gene in group.genes:
            yield f"{gene.id},{gene.genome},{gene.id},{gene.length},1,{gene.length},{group.id},\n"
