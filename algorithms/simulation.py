"""A seeded simulator of genome evolution, whose families are known.

An ancestral genome evolves down a random species tree. Along each branch genes are duplicated,
lost and fused, and their proteins gather substitutions and indels. Time runs from 0 at the root to
1 today, and every rate is per gene over that span.

>>> simulation = simulate(genomes=3, families=20, seed=1)
>>> [proteome.name for proteome in simulation.proteomes]
['sim01', 'sim02', 'sim03']
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from symbet.core.records import Bytes, Doubles, Groups, Ints, Proteome
from symbet.core.settings import require
from symbet.core.tree import Tree

_LETTERS = np.frombuffer(b"ARNDCQEGHILKMFPSTWYV", np.uint8)
_ABUNDANCE = (83, 55, 41, 55, 14, 39, 67, 71, 23, 59, 97, 58, 24, 39, 47, 66, 53, 11, 29, 69)
# Polarity and side-chain volume, two of the properties in Grantham's distance.
_POLARITY = (81, 105, 116, 130, 55, 105, 123, 90, 104, 52, 49, 113, 57, 52, 80, 92, 86, 54, 62, 59)
_VOLUME = (31, 124, 56, 54, 55, 85, 83, 3, 96, 111, 111, 119, 105, 132, 32, 32, 61, 170, 136, 84)
_MOST_STEPS = 32
_QUANTILES = 1024
_SHORTEST = 50

_SUBSTRATES = (
    *("acetate", "alanine", "arginine", "biotin", "citrate", "folate", "fructose", "glutamate"),
    *("glycerol", "haem", "histidine", "lactate", "malate", "maltose", "proline", "purine"),
    *("pyruvate", "riboflavin", "ribose", "serine", "sulfate", "thiamine", "uracil", "xylose"),
)
_ACTIVITIES = (
    *("kinase", "dehydrogenase", "permease", "synthase", "reductase", "isomerase", "hydrolase"),
    *("ABC transporter", "methyltransferase", "ligase", "operon regulator", "binding protein"),
)


class Fork(NamedTuple):
    """A step in a gene's descent. The genes of both sides have the same ``number`` here.

    Attributes:
        event: ``speciation``, ``duplication``, ``transfer``, or ``origin`` in the ancestor.
    """

    event: str
    number: int
    side: int


@dataclass(frozen=True)
class Simulation:
    """Simulated genomes and the truth about them, with genes numbered in canonical order.

    Attributes:
        families: The descendants of each ancestral gene that has any. A fused gene is in two.
        fused: The genes made of two families' domains.
        tree: The species tree in Newick format.
        histories: Each gene's descent, from the ancestor's gene on.
    """

    proteomes: list[Proteome]
    families: Groups
    fused: Ints
    tree: str
    histories: Sequence[tuple[Fork, ...]] = ()

    def fasta(self) -> dict[str, str]:
        """Return each proteome as FASTA text, by the genome's name."""
        return {proteome.name: proteome.fasta() for proteome in self.proteomes}


def simulate(
    genomes: int = 8,
    families: int = 150,
    seed: int = 0,
    *,
    divergence: float = 0.4,
    ancient_duplication: float = 0.3,
    duplication: float = 0.08,
    loss: float = 0.25,
    fusion: float = 0.01,
    indels: float = 0.02,
    length: int = 250,
    rate_spread: float = 0.0,
    doubling: float = 0.0,
    transfer: float = 0.0,
    fragments: float = 0.0,
) -> Simulation:
    """Evolve ``genomes`` proteomes from one ancestor with ``families`` unrelated genes.

    Args:
        divergence: Substitutions per site from the root to today. Genes and sites vary around it.
        ancient_duplication: The mean number of further copies of a family in the ancestor. A few
            families get most of them, so ``families=2500, ancient_duplication=10`` gives genomes
            of about 25,000 genes with families of hundreds.
        duplication: The rate at which a gene is copied within a lineage.
        loss: The rate at which a gene is lost.
        fusion: The rate at which a gene is joined to one of another family.
        indels: Insertions and deletions per substitution.
        length: The median length of an ancestral protein.
        rate_spread: By how much the logarithm of the substitution rate changes at a fork.
        doubling: The chance that a branch doubles its genome, of which a quarter stays double.
        transfer: The share of genes that another genome has lately taken a copy of.
        fragments: The share of genes of which only a part is annotated.
    """
    require(genomes >= 1, "genomes", genomes, "at least 1")
    require(families >= 1, "families", families, "at least 1")
    require(seed >= 0, "seed", seed, "at least 0")
    require(length >= _SHORTEST, "length", length, f"at least {_SHORTEST}")
    usual = divergence, ancient_duplication, duplication, loss, fusion, indels
    rates = _Rates(*usual, rate_spread, doubling, transfer, fragments)
    for name, rate in rates._asdict().items():
        require(0 <= rate < np.inf, name, rate, "at least 0")
    random = np.random.default_rng(seed)
    evolution = _Evolution(random, rates)
    names = [f"sim{number + 1:0{max(2, len(str(genomes)))}}" for number in range(genomes)]
    tree = _random_tree(names, random)
    ancestor = [gene for family in range(families) for gene in evolution.found(family, length)]
    leaves = dict(evolution.descend(tree, 0, ancestor))
    leaves = {name: evolution.annotate(genes) for name, genes in evolution.swap(leaves).items()}
    shuffled = [[leaves[name][i] for i in random.permutation(len(leaves[name]))] for name in names]
    proteomes = [_proteome(*named, random) for named in zip(names, shuffled, strict=True)]
    origins = [gene.families for genes in shuffled for gene in genes]
    counts = np.array([len(origin) for origin in origins], np.int64)
    truth = Groups.from_pairs(
        families,
        [family for origin in origins for family in origin],
        np.repeat(np.arange(len(origins)), counts),
    )
    fused = np.flatnonzero(counts > 1).astype(np.int32)
    truth = truth.take(np.flatnonzero(truth.sizes))
    histories = [gene.history for genes in shuffled for gene in genes]
    return Simulation(proteomes, truth, fused, tree.newick(lengths=".4f"), histories)


class _Rates(NamedTuple):
    divergence: float
    ancient_duplication: float
    duplication: float
    loss: float
    fusion: float
    indels: float
    rate_spread: float
    doubling: float
    transfer: float
    fragments: float


@dataclass(frozen=True)
class _Gene:
    families: tuple[int, ...]
    residues: Bytes
    site_rates: Doubles
    history: tuple[Fork, ...] = ()
    speed: float = 1.0


def _random_tree(names: list[str], random: np.random.Generator) -> Tree:
    """Join random pairs of clades at random ages, the last pair at age 1."""
    clades, ages = list(range(len(names))), [0.0] * len(names)
    children: list[list[int]] = [[] for _ in names]
    lengths: list[float | None] = [None] * (2 * len(names) - 1)
    joined = [*np.sort(random.uniform(0.1, 0.9, max(len(names) - 2, 0))).tolist(), 1.0]
    for age in joined[: len(names) - 1]:
        pair = [clades.pop(random.integers(len(clades))) for _ in range(2)]
        for clade in pair:
            lengths[clade] = age - ages[clade]
        clades.append(len(children))
        children.append(pair)
        ages.append(age)
    return Tree.from_children(clades[0], children, [*names, *[""] * len(names)], lengths)


@cache
def _substitutions() -> Bytes:
    """Tabulate a residue's replacement by number of steps, residue and random quantile.

    The chain prefers similar residues and keeps the composition. Half of all steps change nothing.
    """
    share = np.array(_ABUNDANCE) / sum(_ABUNDANCE)
    polarity, volume = (np.subtract.outer(values, values) for values in (_POLARITY, _VOLUME))
    step = share * np.exp(-np.hypot(1.6 * polarity, volume) / 45) * (1 - np.eye(20))
    step *= 0.5 / (share @ step.sum(axis=1))
    step += np.diag(1 - step.sum(axis=1))
    bounds = np.array([np.linalg.matrix_power(step, k) for k in range(_MOST_STEPS + 1)]).cumsum(2)
    quantiles = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    table: Bytes = (bounds[..., None] < quantiles).sum(axis=2, dtype=np.uint8)
    return table


class _Evolution:
    def __init__(self, random: np.random.Generator, rates: _Rates) -> None:
        self.random = random
        self.rates = rates
        self.pool = np.repeat(np.arange(20, dtype=np.uint8), _ABUNDANCE)
        self.forks = itertools.count()

    def found(self, family: int, length: int) -> list[_Gene]:
        """Return a family's genes in the ancestor, which diverged before the first speciation."""
        size = max(_SHORTEST, int(length * self.random.lognormal(0, 0.4)))
        site_rates = self.random.gamma(1.2, 1 / 1.2, size) * self.random.lognormal(-0.06, 0.35)
        genes = [_Gene((family,), self._residues(size), site_rates)]
        copies = self.random.poisson(self.rates.ancient_duplication * self.random.gamma(0.5, 2))
        for _ in range(copies):
            original = genes[self.random.integers(len(genes))]
            genes.append(self._mutate(original, self.random.uniform(0.2, 1.5)))
        return [replace(gene, history=(Fork("origin", next(self.forks), 0),)) for gene in genes]

    def descend(
        self, tree: Tree, clade: int, genes: list[_Gene]
    ) -> Iterator[tuple[str, list[_Gene]]]:
        """Yield each of a clade's species with its genes."""
        if not tree.children[clade]:
            yield tree.names[clade], genes
        sides = [self._fork(gene, "speciation") for gene in genes]
        for side, child in enumerate(tree.children[clade]):
            time, speed = tree.length(child) or 0.0, self._speed()
            own = [replace(pair[side], speed=pair[side].speed * speed) for pair in sides]
            if self.rates.doubling and self.random.random() < self.rates.doubling:
                own, time = self._doubled(own, time / 2), time / 2
            heirs = [heir for gene in own for heir in self._heirs(gene, time)]
            # A genome never dies out.
            yield from self.descend(tree, child, self._fuse(heirs, time) or genes[:1])

    def swap(self, genomes: dict[str, list[_Gene]]) -> dict[str, list[_Gene]]:
        """Copy genes into other genomes. Half of them take the place of their relatives there."""
        names = list(genomes)
        for donor in names if self.rates.transfer and len(names) > 1 else ():
            genes = genomes[donor]
            for place in np.flatnonzero(self.random.random(len(genes)) < self.rates.transfer):
                genes[place], copy = self._fork(genes[place], "transfer")
                taker = str(self.random.choice([name for name in names if name != donor]))
                if self.random.random() < 0.5:
                    genomes[taker] = [g for g in genomes[taker] if g.history[0] != copy.history[0]]
                genomes[taker].append(self._mutate(copy, 0.1))
        return genomes

    def annotate(self, genes: list[_Gene]) -> list[_Gene]:
        """Cut some genes down to between a quarter and three quarters."""
        if not self.rates.fragments:
            return genes
        genes = list(genes)
        for place in np.flatnonzero(self.random.random(len(genes)) < self.rates.fragments):
            residues = genes[place].residues
            size = int(len(residues) * self.random.uniform(0.25, 0.75))
            start = self.random.integers(len(residues) - size)
            genes[place] = replace(genes[place], residues=residues[start : start + size])
        return genes

    def _fork(self, gene: _Gene, event: str) -> list[_Gene]:
        number = next(self.forks)
        sides = [replace(gene, history=(*gene.history, Fork(event, number, s))) for s in range(2)]
        if event == "duplication":
            sides[1] = replace(sides[1], speed=gene.speed * self._speed())
        return sides

    def _speed(self) -> float:
        return self.random.lognormal(0, self.rates.rate_spread) if self.rates.rate_spread else 1.0

    def _doubled(self, genes: list[_Gene], time: float) -> list[_Gene]:
        heirs = [heir for gene in genes for heir in self._heirs(gene, time)]
        return [
            copy
            for gene in heirs
            for copy in (self._fork(gene, "duplication") if self.random.random() < 0.25 else [gene])
        ]

    def _heirs(self, gene: _Gene, time: float) -> Iterator[_Gene]:
        """Yield what a birth-and-death process leaves of a gene."""
        events = self.rates.duplication + self.rates.loss
        wait = self.random.exponential(1 / events) if events else time
        if wait >= time:
            yield self._mutate(gene, time)
        elif self.random.random() * events < self.rates.duplication:
            for copy in self._fork(self._mutate(gene, wait), "duplication"):
                yield from self._heirs(copy, time - wait)

    def _fuse(self, genes: list[_Gene], time: float) -> list[_Gene]:
        count = min(self.random.poisson(self.rates.fusion * time * len(genes)), len(genes) // 2)
        fused = dict(enumerate(genes))
        for i, j in self.random.choice(len(genes), (count, 2), replace=False).tolist():
            families = genes[i].families + genes[j].families
            if len(families) == len(set(families)) == 2:
                residues = np.concatenate([genes[i].residues, genes[j].residues])
                site_rates = np.concatenate([genes[i].site_rates, fused.pop(j).site_rates])
                fused[i] = replace(
                    genes[i], families=families, residues=residues, site_rates=site_rates
                )
        return list(fused.values())

    def _mutate(self, gene: _Gene, time: float) -> _Gene:
        time *= gene.speed
        expected = gene.site_rates * (self.rates.divergence * time * self.random.gamma(16, 1 / 16))
        steps = np.minimum(self.random.poisson(2 * expected), _MOST_STEPS)
        quantiles = self.random.integers(_QUANTILES, size=len(steps))
        gene = replace(gene, residues=_substitutions()[steps, gene.residues, quantiles])
        for _ in range(self.random.poisson(self.rates.indels * expected.sum())):
            gene = self._indel(gene)
        return gene

    def _indel(self, gene: _Gene) -> _Gene:
        start, size = self.random.integers(len(gene.residues)), self.random.geometric(0.35)
        deletes = self.random.random() < 0.5 and len(gene.residues) - size >= _SHORTEST
        end, added = (start + size, 0) if deletes else (start, size)
        residues = gene.residues[:start], self._residues(added), gene.residues[end:]
        site_rates = gene.site_rates[:start], np.full(added, 1.5), gene.site_rates[end:]
        return replace(
            gene, residues=np.concatenate(residues), site_rates=np.concatenate(site_rates)
        )

    def _residues(self, count: int) -> Bytes:
        return self.pool[self.random.integers(len(self.pool), size=count)]


def _proteome(name: str, genes: list[_Gene], random: np.random.Generator) -> Proteome:
    width = max(4, len(str(len(genes))))
    return Proteome(
        name,
        [f"{name}_{number + 1:0{width}}" for number in range(len(genes))],
        [_description(gene.families, random.random()) for gene in genes],
        ["M" + _LETTERS[gene.residues].tobytes().decode() for gene in genes],
    )


def _description(families: tuple[int, ...], chance: float) -> str:
    """Annotate a gene as unevenly as real pipelines do."""
    if len(families) > 1:
        return "bifunctional " + "/".join(map(_function, families))
    if chance < 0.08:
        return "hypothetical protein"
    return ("putative " if chance < 0.2 else "") + _function(families[0])


def _function(family: int) -> str:
    series, position = divmod(family, len(_SUBSTRATES) * len(_ACTIVITIES))
    turn, substrate = divmod(position, len(_SUBSTRATES))
    name = f"{_SUBSTRATES[substrate]} {_ACTIVITIES[(turn + substrate) % len(_ACTIVITIES)]}"
    return f"{name} {series + 1}" if series else name
