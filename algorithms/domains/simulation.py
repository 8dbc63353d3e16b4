"""Simulated genomes with fusions and fissions, and with what is easily mistaken for them.

Each event takes families of its own that have one gene in every genome.

>>> made = simulate_fusions(genomes=4, events=1, seed=1)
>>> sorted({event.kind for event in made.events})
['broken', 'early start', 'fission', 'fusion', 'late start', 'never alone', 'repeat']
"""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from symbet.algorithms.simulation import simulate
from symbet.core.catalog import Catalog
from symbet.core.records import Proteome
from symbet.core.settings import require

_LETTERS = np.array(list("ARNDCQEGHILKMFPSTWYV"))
_LONGEST_LINKER, _MOST_TRIMMED = 20, 8
#: The families that one event of each kind takes in all.
_FAMILIES = 11


class Event(NamedTuple):
    """A gene that an event has made or changed.

    ``cut`` is the number of residues before the middle of its linker, or 0 if it is to stay whole.
    """

    kind: str
    genome: str
    gene: str
    cut: int


@dataclass(frozen=True)
class FusionSimulation:
    """Simulated genomes. A gene that no event lists is not to be cut."""

    proteomes: list[Proteome]
    events: list[Event]

    def fasta(self) -> dict[str, str]:
        """Return each proteome as FASTA text, by the genome's name."""
        return {proteome.name: proteome.fasta() for proteome in self.proteomes}


def simulate_fusions(
    genomes: int = 8, events: int = 5, seed: int = 0, *, divergence: float = 0.4, length: int = 250
) -> FusionSimulation:
    """Evolve genomes, and then let each of these happen ``events`` times.

    - fusion: two genes become one, in up to half of the genomes.
    - fission: what is one gene in most genomes is two in two of them.
    - never alone: a domain follows one gene in some genomes and another in others.
    - broken: one genome has a gene in two pieces.
    - late start, early start: one genome's gene lacks its beginning, or has residues before it.
    - repeat: some genomes have a gene's domain twice in a row.
    """
    require(genomes >= 4, "genomes", genomes, "at least 4")
    require(events >= 1, "events", events, "at least 1")
    calm = {
        "ancient_duplication": 0.0,
        "duplication": 0.0,
        "loss": 0.0,
        "fusion": 0.0,
        "indels": 0.02,
    }
    plain = simulate(
        genomes, _FAMILIES * events, seed, divergence=divergence, length=length, **calm
    )
    catalog = Catalog(plain.proteomes)
    texts = [text for proteome in catalog.proteomes for text in proteome.sequences]
    families = iter([[texts[gene] for gene in family] for family in plain.families])
    editor = _Editor(catalog.names, np.random.default_rng(seed))
    for _ in range(events):
        editor.fuse("fusion", next(families), next(families), editor.some(1, genomes // 2))
        editor.fuse(
            "fission", next(families), next(families), editor.some(genomes - 2, genomes - 2)
        )
        editor.attach(next(families), next(families), next(families))
        editor.repeat(next(families))
        for kind in ("broken", "late start", "early start"):
            editor.damage(kind, next(families))
    return FusionSimulation(editor.proteomes(), editor.events)


class _Editor:
    """Writes the genomes gene by gene. A family is a list with each genome's protein."""

    def __init__(self, names: list[str], random: np.random.Generator) -> None:
        self.events: list[Event] = []
        self._names, self._random, self._serial = names, random, count(1)
        self._genes: list[list[tuple[str, str, str]]] = [[] for _ in names]

    def some(self, least: int, most: int) -> list[int]:
        size = int(self._random.integers(least, most + 1))
        return [int(genome) for genome in self._random.permutation(len(self._names))[:size]]

    def fuse(self, kind: str, first: list[str], second: list[str], where: list[int]) -> None:
        for genome, proteins in enumerate(zip(first, second, strict=True)):
            if genome in where:
                self._add(genome, kind, *self._joined(*proteins))
            else:
                self._keep(genome, *proteins)

    def attach(self, first: list[str], second: list[str], domain: list[str]) -> None:
        for place, genome in enumerate(self.some(len(domain), len(domain))):
            host, other = (first, second) if place % 2 else (second, first)
            self._add(genome, "never alone", *self._joined(host[genome], domain[genome]))
            self._keep(genome, other[genome])

    def repeat(self, family: list[str]) -> None:
        where = self.some(1, len(family) // 2)
        for genome, protein in enumerate(family):
            if genome in where:
                self._add(genome, "repeat", self._joined(protein, family[genome - 1])[0])
            else:
                self._keep(genome, protein)

    def damage(self, kind: str, family: list[str]) -> None:
        [victim] = self.some(1, 1)
        for genome, protein in enumerate(family):
            place = int(len(protein) * self._random.uniform(0.25, 0.75))
            head, tail = protein[:place], "M" + protein[place + 1 :]
            if genome != victim:
                self._keep(genome, protein)
            elif kind == "early start":
                self._add(genome, kind, "M" + self._residues(30, 120) + protein)
            else:
                for piece in [head, tail] if kind == "broken" else [tail]:
                    self._add(genome, kind, piece)

    def proteomes(self) -> list[Proteome]:
        return [
            Proteome(name, [g[0] for g in genes], [g[1] for g in genes], [g[2] for g in genes])
            for name, genes in zip(self._names, self._genes, strict=True)
        ]

    def _joined(self, first: str, second: str) -> tuple[str, int]:
        """Join two proteins by a linker, with a few residues lost on both sides."""
        before, after = self._random.integers(_MOST_TRIMMED + 1, size=2).tolist()
        head, linker = first[: len(first) - before], self._residues(0, _LONGEST_LINKER)
        return head + linker + second[after:], len(head) + len(linker) // 2

    def _residues(self, least: int, most: int) -> str:
        return "".join(self._random.choice(_LETTERS, self._random.integers(least, most + 1)))

    def _keep(self, genome: int, *proteins: str) -> None:
        for protein in proteins:
            self._add(genome, "", protein)

    def _add(self, genome: int, kind: str, protein: str, cut: int = 0) -> None:
        gene = f"{self._names[genome]}_{next(self._serial):07}"
        self._genes[genome].append((gene, f"{kind or 'plain'} protein", protein))
        if kind:
            self.events.append(Event(kind, self._names[genome], gene, cut))
