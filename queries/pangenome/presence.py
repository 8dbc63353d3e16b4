"""Which genomes have which families, and all that follows from that matrix alone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from symbet.algorithms.pangenome.association import associate
from symbet.algorithms.pangenome.curves import accumulation_curves
from symbet.algorithms.pangenome.odd_genomes import GenomeQuality, judge_genomes
from symbet.core.clustering import PANGENOME, SYNTENY
from symbet.core.curves import Curves
from symbet.core.errors import InputError, NotFoundError
from symbet.core.partitions import ORDERS, Thresholds
from symbet.core.records import Doubles, Flags, Longs
from symbet.core.settings import require
from symbet.core.table import Table
from symbet.core.wording import listed
from symbet.queries.names import genome_names, require_genomes
from symbet.queries.pangenome.traits import Traits, genomes_with, read_traits, values_of
from symbet.store.database import Database

_CLUSTERING = """
MATCH (n:Clustering:SymbetNode {method: $method})
RETURN n.name, n.core_identity, n.without_positions ORDER BY n.name <> $usual, n.name LIMIT 1
"""
_FAMILIES = """
MATCH (f:Family:SymbetNode)-[:IN_CLUSTERING]->(:Clustering:SymbetNode {name: $clustering})
RETURN f.id, f.symbol, f.name, f.key, f.pattern, f.broken_in
"""


class Family(NamedTuple):
    id: str
    symbol: str | None
    name: str
    key: int


@dataclass(frozen=True)
class Pangenome:
    """The families that some genomes have, the commonest first.

    Attributes:
        present: By family and genome, whether the genome has the family, if only as fragments.
        broken: Whether it has only fragments.
        identity: How far each genome's proteins are identical to the project's commonest alleles.
        without_positions: The genomes that were clustered by sequence alone.
    """

    clustering: str
    genomes: Sequence[str]
    families: Sequence[Family]
    present: Flags
    broken: Flags
    identity: Doubles
    without_positions: Sequence[str]
    traits: Traits
    thresholds: Thresholds = field(default_factory=Thresholds)

    def __repr__(self) -> str:
        return f"<Pangenome of {len(self.families):,} families in {len(self.genomes):,} genomes>"

    @property
    def query(self) -> Table:
        """The Cypher that reads the matrix, without its rows."""
        return Table([], [], _FAMILIES.strip(), {"clustering": self.clustering})

    @property
    def keys(self) -> Longs:
        return np.array([family.key for family in self.families], np.int64)

    @cached_property
    def counts(self) -> list[int]:
        """The number of genomes that have each family."""
        return list(self.present.sum(axis=1).tolist())

    @cached_property
    def partitions(self) -> list[str]:
        """Each family's partition among these genomes."""
        names = {n: self.thresholds.partition(n, len(self.genomes)) for n in set(self.counts)}
        return [names[count] for count in self.counts]

    @cached_property
    def quality(self) -> GenomeQuality:
        return judge_genomes(self.present, self.broken, self.identity)

    @property
    def flagged(self) -> list[str]:
        """The genomes that look incomplete, fragmented, contaminated or of another species."""
        return [name for name, flags in zip(self.genomes, self.quality.flags, strict=True) if flags]

    def subset(self, genomes: Iterable[str]) -> Self:
        """Return the pangenome of some of the genomes. Its families keep their IDs."""
        chosen = set(genomes)
        require_genomes(set(self.genomes), *sorted(chosen))
        if not chosen:
            raise InputError("A pangenome needs one genome at least.")
        columns = [place for place, name in enumerate(self.genomes) if name in chosen]
        counts = self.present[:, columns].sum(axis=1).tolist()
        held = (row for row, count in enumerate(counts) if count)
        rows = sorted(held, key=lambda row: (-counts[row], self.families[row].key))
        return replace(
            self,
            genomes=sorted(chosen),
            families=[self.families[row] for row in rows],
            present=self.present[rows][:, columns],
            broken=self.broken[rows][:, columns],
            identity=self.identity[columns],
            without_positions=[name for name in self.without_positions if name in chosen],
        )

    def summary(self) -> Table:
        """Count the families of each partition, and all of them."""
        sizes = Counter(self.partitions)
        rows = [
            [name, f"{low:g}% <= genomes {'<=' if name == 'core' else '<'} {high:g}%", sizes[name]]
            for name, (low, high) in self.thresholds.ranges().items()
        ]
        total = ["total", "0% <= genomes <= 100%", len(self.families)]
        return Table(["partition", "range", "families"], [*rows, total])

    def remarks(self) -> list[str]:
        """Return what a reader of the summary should know too."""
        remarks = [f"Genomes: {len(self.genomes):,}. {self.curves()}", self.verdict()]
        if self.without_positions:
            remarks.append(f"Clustered by sequence alone: {listed(self.without_positions)}.")
        return remarks

    def verdict(self) -> str:
        if not self.quality.judged:
            return "These genomes are too few, or share too little, to tell if any stands out."
        return f"These stand out: {listed(self.flagged)}." if self.flagged else "None stands out."

    def trait(self, name: str) -> Mapping[str, str]:
        """Return a trait's value for each genome that has one."""
        return values_of(self.traits, name)

    def curves(self, orders: int = ORDERS, seed: int = 0) -> Curves:
        """Return the accumulation curves over seeded orders of the genomes."""
        return accumulation_curves(self.present, orders, seed)

    def families_table(self) -> Table:
        """List the families, with the genomes that have each, and those that have it broken."""
        columns = self.families, self.partitions, self.counts, self.broken.sum(axis=1).tolist()
        rows = [[f.id, f.symbol, f.name, *rest] for f, *rest in zip(*columns, strict=True)]
        return Table(["group", "symbol", "name", "partition", "genomes", "broken"], rows)

    def genomes_table(self) -> Table:
        """List the genomes with their figures and flags, the flagged ones first."""
        columns = {
            "genome": self.genomes,
            "families": self.present.sum(axis=0).tolist(),
            "unique": self.present[np.equal(self.counts, 1)].sum(axis=0).tolist(),
            "broken": self.broken.sum(axis=0).tolist(),
            "completeness": self.quality.completeness.round(4).tolist(),
            "identity": self.identity.tolist(),
            "flags": [", ".join(flags) for flags in self.quality.flags],
        }
        rows = sorted(map(list, zip(*columns.values(), strict=True)), key=lambda row: not row[-1])
        return Table(list(columns), rows)

    def matrix(self, columns: Mapping[str, str], intact: bool = False) -> Table:
        """Return a row for each genome, with 1 or 0 for the family of each heading."""
        held = dict(zip((family.id for family in self.families), self._held(intact), strict=True))
        absent = np.zeros(len(self.genomes), np.bool_)
        cells = (held.get(family, absent).astype(int).tolist() for family in columns.values())
        rows = [list(row) for row in zip(self.genomes, *cells, strict=True)]
        return Table(["genome", *columns], rows)

    def associations(
        self, trait: str, value: str, fdr: float = 0.05, intact: bool = False
    ) -> Table:
        """List the families that set the genomes with a value apart from those with another.

        This takes no account of descent: whatever a lineage shares is listed.

        Args:
            fdr: The largest false discovery rate, or q-value, that is listed.
            intact: Whether a genome that has only fragments of a family counts as lacking it.
        """
        require(0 < fdr <= 1, "the false discovery rate", fdr, "above 0 and at most 1")
        known = np.isin(self.genomes, list(self.trait(trait)))
        chosen = np.isin(self.genomes, list(genomes_with(self.traits, trait, value)))[known]
        inside, outside = int(chosen.sum()), int((~chosen).sum())
        if not (inside and outside):
            raise InputError(
                f'Of these genomes {inside:,} have the {trait} "{value}" and {outside:,} another.'
                " A comparison needs some of each."
            )
        found = associate(self._held(intact)[:, known], chosen)
        mostly = np.where(found.inside * outside > found.outside * inside, "present", "absent")
        columns = mostly, found.inside, found.outside, found.p_value, found.q_value
        rows = [
            [f.id, f.symbol, f.name, way, a, inside, b, outside, p, q]
            for f, way, a, b, p, q in zip(
                self.families, *(c.tolist() for c in columns), strict=True
            )
            if q <= fdr and 0 < a + b < len(chosen)
        ]
        names = ["group", "symbol", "name", "mostly", "in_chosen", "chosen", "in_others", "others"]
        return Table([*names, "p_value", "q_value"], sorted(rows, key=lambda row: row[-2]))

    def _held(self, intact: bool) -> Flags:
        return self.present & ~self.broken if intact else self.present


def read_pangenome(database: Database) -> Pangenome:
    """Read the clustering of the synteny method, for all genomes."""
    found = database.read(_CLUSTERING, method=SYNTENY, usual=PANGENOME)
    if not found:
        raise NotFoundError("There is no pangenome. `symbet cluster --method synteny` makes one.")
    [[name, identity, unplaced]] = found
    genomes, rows = sorted(genome_names(database)), database.read(_FAMILIES, clustering=name)
    column = {genome: place for place, genome in enumerate(genomes)}
    present, broken = np.zeros((2, len(rows), len(genomes)), np.bool_)
    for family, (*_, pattern, broken_in) in enumerate(rows):
        present[family, [column[genome] for genome in pattern]] = True
        broken[family, [column[genome] for genome in broken_in]] = True
    families = [Family(*row[:4]) for row in rows]
    traits, identities = read_traits(database), np.array(identity)
    whole = Pangenome(name, genomes, families, present, broken, identities, unplaced, traits)
    return whole.subset(genomes)
