"""Two groupings side by side: the project's own, or those in files."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from symbet.algorithms.scores import compare_groups
from symbet.core.errors import InputError
from symbet.core.paths import PathName, is_file_name
from symbet.core.progress import Reporter
from symbet.core.records import Groups
from symbet.core.table import Table
from symbet.core.wording import listed
from symbet.loader.formats.groupings import read_grouping
from symbet.loader.formats.same_genes import Gene, match_genes

#: A group, a genome where it is known, and a gene.
Membership = tuple[str, str | None, str]

_UNMATCHED_SHARE = 0.05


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
    return not isinstance(grouping, str) or "/" in grouping or is_file_name(grouping)


def compare_files(
    found: PathName, reference: PathName, reporter: Reporter | None = None
) -> Comparison:
    """Score the grouping in one file against that in another, with no project."""
    reporter = reporter or Reporter()
    sides = read_memberships(found, reporter), read_memberships(reference, reporter)
    genes = {row[1:] for row in sides[0]}
    return compare(sides[0], respelled(sides[1], genes, reference, found, reporter))


def read_memberships(path: PathName, reporter: Reporter) -> list[Membership]:
    return [(row.group, row.genome, row.gene) for row in read_grouping(Path(path), reporter).rows]


def respelled(
    rows: Sequence[Membership],
    known: Collection[Gene],
    path: PathName,
    owner: PathName,
    reporter: Reporter,
) -> list[Membership]:
    """Give a file's genes the names that they have in ``owner``, and warn if many have none."""
    genes = dict.fromkeys(row[1:] for row in rows)
    matches, genomes = match_genes(known, genes)
    if not matches:
        raise InputError(
            "The two groupings have no gene in common. Check that they name genomes and genes"
            f" alike: {owner} has {min(map(_label, known))}, and {path} has"
            f" {min(map(_label, genes))}."
        )
    if genomes:
        pairs = [f"{name} for {genomes[name]}" for name in sorted(genomes)]
        reporter.warn(f"{path}: as they have the same gene IDs, took {listed(pairs)}.")
    unknown = [_label(gene) for gene in genes if gene not in matches]
    if len(unknown) > _UNMATCHED_SHARE * len(genes):
        reporter.warn(
            f"{len(unknown):,} of the {len(genes):,} genes of {path} match no gene of {owner}:"
            f" {listed(unknown)}. If they are only named differently there, the scores are wrong."
        )
    return [(row[0], *matches.get(row[1:], row[1:])) for row in rows]


def compare(found: Sequence[Membership], reference: Sequence[Membership]) -> Comparison:
    """Score two groupings that name their genes alike."""
    numbers: dict[Gene, int] = {}

    def groups_of(rows: Sequence[Membership]) -> tuple[list[str], Groups]:
        members = defaultdict(list)
        for group, genome, gene in rows:
            members[group].append(numbers.setdefault((genome, gene), len(numbers)))
        return list(members), Groups.from_lists(list(members.values()))

    (found_names, ours), (reference_names, theirs) = groups_of(found), groups_of(reference)
    labelled = set(theirs.members.tolist())
    shared = len(labelled.intersection(ours.members.tolist()))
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


def _label(gene: Gene) -> str:
    return ":".join(filter(None, gene))
