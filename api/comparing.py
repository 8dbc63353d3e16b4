"""Two groupings side by side: the project's own, or those in files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from symbet.algorithms.scores import compare_groups
from symbet.core.errors import InputError
from symbet.core.paths import PathName
from symbet.core.progress import Reporter
from symbet.core.records import Groups
from symbet.core.table import Table
from symbet.loader.formats.groupings import read_grouping

#: A group, a genome where it is known, and a gene.
Membership = tuple[str, str | None, str]


@dataclass(frozen=True)
class Comparison:
    """How well found groups match a reference. Only the reference's genes count.

    Attributes:
        genes: The reference's genes.
        shared_genes: Those that a found group holds too. Each other one is a group of its own.
        differences: Each reference group that is ``split`` over several found ones, and each
            found group that has ``merged`` several of the reference, the worst first.
    """

    f_measure: float
    pair_precision: float
    pair_recall: float
    genes: int
    shared_genes: int
    differences: Table

    def scores(self) -> Table:
        events = [row[0] for row in self.differences.rows]
        figures = {name: value for name, value in vars(self).items() if name != "differences"}
        figures |= {"split": events.count("split"), "merged": events.count("merged")}
        return Table(list(figures), [list(figures.values())])


def names_a_file(grouping: PathName) -> bool:
    """Tell a file from a grouping of the project. A missing file is known by its slash."""
    return not isinstance(grouping, str) or "/" in grouping or Path(grouping).is_file()


def compare_files(
    found: PathName, reference: PathName, reporter: Reporter | None = None
) -> Comparison:
    """Score the grouping in one file against that in another, with no project."""
    reporter = reporter or Reporter()
    return compare(read_memberships(found, reporter), read_memberships(reference, reporter))


def read_memberships(path: PathName, reporter: Reporter) -> list[Membership]:
    return [(row.group, row.genome, row.gene) for row in read_grouping(Path(path), reporter).rows]


def compare(found: Sequence[Membership], reference: Sequence[Membership]) -> Comparison:
    genomes_of = defaultdict(set)
    for _, genome, gene in (*found, *reference):
        if genome is not None:
            genomes_of[gene].add(genome)
    numbers: dict[tuple[str | None, str], int] = {}

    def groups_of(rows: Sequence[Membership]) -> tuple[list[str], Groups]:
        members = defaultdict(list)
        for group, genome, gene in rows:
            name = (genome or _only_genome(gene, genomes_of[gene]), gene)
            members[group].append(numbers.setdefault(name, len(numbers)))
        return list(members), Groups.from_lists(list(members.values()))

    (found_names, ours), (reference_names, theirs) = groups_of(found), groups_of(reference)
    labelled = set(theirs.members.tolist())
    shared = len(labelled.intersection(ours.members.tolist()))
    if found and reference and not shared:
        raise InputError(
            "The two groupings have no gene in common. Check that they name genomes and genes"
            f" alike: one has {_example(found)}, the other {_example(reference)}."
        )
    scores = compare_groups(ours, theirs)
    rows = [
        [
            event,
            own[overlap.group],
            [other[group] for group in overlap.others],
            list(overlap.shared),
        ]
        for event, overlaps, own, other in (
            ("split", scores.splits, reference_names, found_names),
            ("merged", scores.merges, found_names, reference_names),
        )
        for overlap in overlaps
    ]
    differences = Table(("difference", "group", "others", "shared_genes"), rows)
    figures = scores.f_measure, scores.pair_precision, scores.pair_recall
    return Comparison(*figures, len(labelled), shared, differences)


def _only_genome(gene: str, genomes: set[str]) -> str | None:
    if len(genomes) > 1:
        raise InputError(
            f'One grouping names the gene "{gene}" with no genome, and {len(genomes)} genomes have'
            " such a gene. Give that table a genome column."
        )
    return next(iter(genomes), None)


def _example(rows: Sequence[Membership]) -> str:
    return ":".join(filter(None, rows[0][1:]))
