"""How the chromosome of a simulated species changes along the branches of its tree."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from symbet.algorithms.simulation import simulate
from symbet.core.records import Ints

#: A chromosome has one row for each gene, in order, with these columns.
LOCUS, ALLELE, STRAND = range(3)

_AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
_SHORTEST_PIECE = 30
_ELEMENTS = 4


@dataclass(frozen=True)
class StrainRates:
    """Events per gene and unit of branch length. The tree of n strains is about 2.5 n^0.4 long.

    The defaults give 616 strains of 2,000 genes about as many distinct proteins as 616 real
    pneumococci have.

    Attributes:
        mutation: A new allele, a few residues away. Loci vary widely around this rate.
        replacement: A diverged allele from afar, with 55% to 85% of the residues kept.
        duplication: A copy, beside the gene or anywhere, which founds a locus.
        insertion: A copy of one of a few insertion sequences, which founds a locus.
        breakage: A stop codon, which leaves a gene in two pieces.
        loss: The loss of a run of a few genes.
        island: The gain of an accessory island, mostly at its usual site, or its loss.
        inversion: The reversal of a run of genes.
    """

    mutation: float = 1.0
    replacement: float = 0.004
    duplication: float = 0.001
    insertion: float = 0.004
    breakage: float = 0.008
    loss: float = 0.004
    island: float = 0.015
    inversion: float = 0.0005


class Allele(NamedTuple):
    """A protein. Where ``stop`` is above 0 its gene is broken after so many residues."""

    protein: str
    product: str
    stop: int = 0
    mobile: bool = False

    def pieces(self) -> list[str]:
        """Return the proteins that a gene finder would call."""
        if not self.stop:
            return [self.protein]
        pieces = self.protein[: self.stop], "M" + self.protein[self.stop + 10 :]
        return [piece for piece in pieces if len(piece) >= _SHORTEST_PIECE]


class Species:
    """An ancestral chromosome, a stock of islands, and every allele that has arisen so far."""

    def __init__(self, genes: int, rates: StrainRates, random: np.random.Generator) -> None:
        self.rates, self.random = rates, random
        stock = simulate(1, 2 * genes + _ELEMENTS, int(random.integers(2**31)), length=240)
        unrelated = [family[0] for family in stock.families]
        (source,) = stock.proteomes
        self.alleles = [Allele(source.sequences[g], source.descriptions[g]) for g in unrelated]
        self.loci = len(self.alleles)
        self.pace = random.gamma(1.5, 1 / 1.5, self.loci)
        for element in range(_ELEMENTS):
            self.alleles[element] = Allele(self.alleles[element].protein, "transposase", 0, True)
        self._add_old_paralogs()
        numbers = np.arange(_ELEMENTS, self.loci)
        strands = np.cumprod(np.where(random.random(len(numbers)) < 0.25, -1, 1))
        rows = np.column_stack([numbers, numbers, strands]).astype(np.int32)
        core = max(genes * 9 // 10, 1)
        cuts = np.cumsum(random.geometric(0.12, len(rows)))
        self.islands = np.split(rows[core:], cuts[cuts < len(rows) - core])
        self.sites = random.choice(random.choice(rows[:core, LOCUS], 1 + genes // 25), len(cuts))
        self.ancestor: Ints = rows[:core]
        for _ in range(genes // 50):
            self.ancestor = self._insert_element(self._move_island(self.ancestor))

    def evolve(self, chromosome: Ints, time: float) -> Ints:
        """Return what becomes of a chromosome along a branch."""
        rates, exposure = self.rates, time * len(chromosome)
        events: list[tuple[float, Callable[[Ints], Ints]]] = [
            (rates.island, self._move_island),
            (rates.loss, self._lose),
            (rates.duplication, self._duplicate),
            (rates.insertion, self._insert_element),
            (rates.inversion, self._invert),
            (rates.replacement, self._replace),
            (rates.breakage, self._break),
        ]
        chromosome = chromosome.copy()
        for rate, event in events:
            for _ in range(self.random.poisson(rate * exposure)):
                chromosome = event(chromosome)
        pace = self.pace[chromosome[:, LOCUS] % len(self.pace)]
        changes = self.random.poisson(rates.mutation * time * pace)
        for row in np.flatnonzero(changes).tolist():
            allele = self.alleles[chromosome[row, ALLELE]]
            chromosome[row, ALLELE] = self._keep(self._mutate(allele, 2 * changes[row]))
        return chromosome

    def _add_old_paralogs(self) -> None:
        """Make one gene in twenty a relative of another, with 50% to 98% of its residues."""
        pairs = self.random.integers(_ELEMENTS, self.loci, (self.loci // 20, 2))
        for copy, original in pairs.tolist():
            self.alleles[copy] = self._diverge(self.alleles[original], 0.5, 0.98)

    def _keep(self, allele: Allele) -> int:
        self.alleles.append(allele)
        return len(self.alleles) - 1

    def _mutate(self, allele: Allele, changes: int) -> Allele:
        residues = list(allele.protein)
        for site, letter in self.random.random((changes, 2)).tolist():
            residues[1 + int(site * (len(residues) - 1))] = _AMINO_ACIDS[int(letter * 20)]
        return allele._replace(protein="".join(residues))

    def _diverge(self, allele: Allele, least: float, most: float) -> Allele:
        kept = self.random.uniform(least, most)
        return self._mutate(allele, int(-np.log(kept) * len(allele.protein)))

    def _any_row(self, chromosome: Ints) -> int:
        return int(self.random.integers(len(chromosome)))

    def _found_locus(self, chromosome: Ints, row: int, allele: int, strand: int) -> Ints:
        self.loci += 1
        return np.insert(chromosome, row, [self.loci - 1, allele, strand], axis=0)

    def _move_island(self, chromosome: Ints) -> Ints:
        # A few islands are common and most are rare. One that is present is lost.
        number = int(len(self.islands) * self.random.random() ** 3)
        island = self.islands[number]
        present = np.isin(chromosome[:, LOCUS], island[:, LOCUS])
        if present.any():
            return chromosome if present.all() else chromosome[~present]
        if self.random.random() < 0.5:
            return chromosome
        site = np.flatnonzero(chromosome[:, LOCUS] == self.sites[number])
        usual = len(site) and self.random.random() < 0.85
        return np.insert(chromosome, site[0] if usual else self._any_row(chromosome), island, 0)

    def _lose(self, chromosome: Ints) -> Ints:
        first = self._any_row(chromosome)
        left = np.delete(chromosome, np.s_[first : first + self.random.geometric(0.6)], axis=0)
        return left if len(left) else chromosome

    def _duplicate(self, chromosome: Ints) -> Ints:
        row = self._any_row(chromosome)
        target = row + 1 if self.random.random() < 0.3 else self._any_row(chromosome)
        return self._found_locus(chromosome, target, *chromosome[row, ALLELE:].tolist())

    def _insert_element(self, chromosome: Ints) -> Ints:
        element, strand = int(self.random.integers(_ELEMENTS)), int(self.random.choice([1, -1]))
        return self._found_locus(chromosome, self._any_row(chromosome), element, strand)

    def _invert(self, chromosome: Ints) -> Ints:
        first = self._any_row(chromosome)
        run = np.s_[first : first + self.random.geometric(0.03)]
        chromosome[run] = chromosome[run][::-1] * [1, 1, -1]
        return chromosome

    def _replace(self, chromosome: Ints) -> Ints:
        row = self._any_row(chromosome)
        allele = self._diverge(self.alleles[chromosome[row, ALLELE]], 0.55, 0.85)
        chromosome[row, ALLELE] = self._keep(allele)
        return chromosome

    def _break(self, chromosome: Ints) -> Ints:
        row = self._any_row(chromosome)
        allele = self.alleles[chromosome[row, ALLELE]]
        broken = allele._replace(stop=int(len(allele.protein) * self.random.uniform(0.1, 0.9)))
        if broken.pieces():
            chromosome[row, ALLELE] = self._keep(broken)
        return chromosome
