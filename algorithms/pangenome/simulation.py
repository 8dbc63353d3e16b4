"""A seeded simulator of draft assemblies of one species' strains, whose loci are known.

>>> simulation = simulate_strains(strains=3, genes=50, seed=1)
>>> [strain.proteome.name for strain in simulation]
['strain1', 'strain2', 'strain3']
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from symbet.algorithms.pangenome.strain_evolution import Allele, Species, StrainRates
from symbet.core.positions import Positions
from symbet.core.records import Flags, Ints, Proteome
from symbet.core.settings import require

_CODONS = "GCT TGT GAT GAA TTT GGT CAT ATT AAA CTG ATG AAT CCA CAA CGT TCT ACT GTT TGG TAT TAA"
_BACK_TRANSLATION = dict(zip(map(ord, "ACDEFGHIKLMNPQRSTVWY*"), _CODONS.split(), strict=True))
_COMPLEMENT = str.maketrans("ACGT", "TGCA")
_SPACER = "TTAATTAACTAGCTAGTTAATTAACTAGCT"


@dataclass(frozen=True)
class Strain:
    """A draft assembly, with each gene's true locus and whether it is a piece of a gene."""

    proteome: Proteome
    loci: Ints
    fragment: Flags

    def fasta(self) -> str:
        return self.proteome.fasta()

    def gff(self, dna: bool = False) -> str:
        """Return GFF3, which with ``dna`` ends in the contigs' bases as Prokka's does."""
        proteome, positions = self.proteome, self.proteome.positions
        assert positions is not None
        columns = positions.columns()
        places = zip(*(columns[name] for name in ("contig", "start", "end", "strand")), strict=True)
        lines = ["##gff-version 3"]
        for gene, (contig, start, end, strand) in enumerate(places):
            lines.append(
                f"{contig}\tsimulation\tCDS\t{start}\t{end}\t.\t{'+' if strand > 0 else '-'}\t0\t"
                f"ID={proteome.ids[gene]};product={proteome.descriptions[gene]}"
            )
        if dna:
            lines.append("##FASTA")
            for contig, genes in groupby(range(len(proteome)), columns["contig"].__getitem__):
                bases = (_bases(proteome.sequences[g], columns["strand"][g]) for g in genes)
                lines += [f">{contig}", _SPACER + _SPACER.join(bases) + _SPACER]
        return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class StrainSimulation:
    """Strains in the order of their names. Each is assembled when asked for, to spare memory.

    Attributes:
        tree: The true tree in Newick format.
    """

    names: Sequence[str]
    tree: str
    chromosomes: Sequence[Ints]
    alleles: Sequence[Allele]
    contigs: float
    seed: int

    def __iter__(self) -> Iterator[Strain]:
        for number, (name, chromosome) in enumerate(zip(self.names, self.chromosomes, strict=True)):
            random = np.random.default_rng([self.seed, number])
            calls = _call_genes(chromosome, self.alleles)
            yield _annotate(name, _assemble(calls, self.contigs, random))

    def write(self, proteomes: Path | None, annotations: Path | None, dna: bool = False) -> None:
        """Write NAME.faa for each strain into the first folder, and NAME.gff into the second."""
        for folder in filter(None, (proteomes, annotations)):
            folder.mkdir(parents=True, exist_ok=True)
        for strain in self:
            if proteomes:
                (proteomes / f"{strain.proteome.name}.faa").write_text(strain.fasta())
            if annotations:
                (annotations / f"{strain.proteome.name}.gff").write_text(strain.gff(dna))


def simulate_strains(
    strains: int = 20,
    genes: int = 2000,
    seed: int = 0,
    *,
    contigs: float | None = None,
    rates: StrainRates | None = None,
) -> StrainSimulation:
    """Evolve strains of about ``genes`` genes each from one ancestor.

    Args:
        contigs: The mean number of contigs in an assembly. By default there is one to 25 genes.
    """
    contigs = max(genes / 25, 1) if contigs is None else contigs
    require(strains >= 1, "strains", strains, "at least 1")
    require(genes >= 10, "genes", genes, "at least 10")
    require(seed >= 0, "seed", seed, "at least 0")
    require(contigs >= 1, "contigs", contigs, "at least 1")
    random = np.random.default_rng(seed)
    species = Species(genes, rates or StrainRates(), random)
    names = [f"strain{number + 1:0{len(str(strains))}}" for number in range(strains)]
    tree = _random_tree(names, random)
    leaves = dict(_descend(tree, species.ancestor, species))
    chromosomes = [leaves[name] for name in names]
    return StrainSimulation(names, tree.newick + ";", chromosomes, species.alleles, contigs, seed)


class _Lineage(NamedTuple):
    newick: str
    age: float
    children: tuple["_Lineage", ...]


class _Call(NamedTuple):
    locus: int
    strand: int
    protein: str
    product: str
    fragment: bool
    mobile: bool


def _random_tree(names: list[str], random: np.random.Generator) -> _Lineage:
    """A coalescent in a growing population, so that new strains keep bringing new alleles."""
    lineages, age = [_Lineage(name, 0.0, ()) for name in names], 0.0
    while len(lineages) > 1:
        age += len(lineages) ** -1.6
        pair = tuple(lineages.pop(random.integers(len(lineages))) for _ in range(2))
        branches = ",".join(f"{child.newick}:{age - child.age:.6f}" for child in pair)
        lineages.append(_Lineage(f"({branches})", age, pair))
    return lineages[0]


def _descend(lineage: _Lineage, chromosome: Ints, species: Species) -> Iterator[tuple[str, Ints]]:
    if not lineage.children:
        yield lineage.newick, chromosome
    for child in lineage.children:
        yield from _descend(child, species.evolve(chromosome, lineage.age - child.age), species)


def _call_genes(chromosome: Ints, alleles: Sequence[Allele]) -> list[_Call]:
    return [
        _Call(locus, strand, piece, allele.product, allele.stop > 0, allele.mobile)
        for locus, number, strand in chromosome.tolist()
        for allele in [alleles[number]]
        for piece in allele.pieces()[::strand]
    ]


def _assemble(calls: list[_Call], contigs: float, random: np.random.Generator) -> list[list[_Call]]:
    """Cut a chromosome into contigs, most often at repeats, then shuffle and flip them."""
    weights = np.array([20.0 if call.mobile else 1.0 for call in calls])
    cuts = np.flatnonzero(random.random(len(calls)) < (contigs - 1) * weights / weights.sum())
    parts = [calls[first:last] for first, last in pairwise([0, *cuts.tolist(), len(calls)])]
    for before, after in pairwise(parts):
        # One cut in thirty falls inside a gene, and leaves a piece of it on either contig.
        if random.random() < 1 / 30 and len(after[0].protein) >= 120:
            call = after[0]._replace(fragment=True)
            middle = int(len(call.protein) * random.uniform(0.3, 0.7))
            left, right = [call.protein[:middle], "M" + call.protein[middle:]][:: call.strand]
            before.append(call._replace(protein=left))
            after[0] = call._replace(protein=right)
    flipped = [
        part if random.random() < 0.5 else [c._replace(strand=-c.strand) for c in part[::-1]]
        for part in parts
        if part
    ]
    return [flipped[number] for number in random.permutation(len(flipped))]


def _annotate(name: str, contigs: list[list[_Call]]) -> Strain:
    calls = [call for contig in contigs for call in contig]
    names, starts, ends = [], [], []
    for number, contig in enumerate(contigs):
        end = 0
        for call in contig:
            names.append(f"contig{number + 1}")
            starts.append(end + len(_SPACER) + 1)
            ends.append(end := end + len(_SPACER) + 3 * len(call.protein) + 3)
    proteome = Proteome(
        name,
        [f"{name}_{number + 1:06}" for number in range(len(calls))],
        [call.product for call in calls],
        [call.protein for call in calls],
        positions=Positions.from_columns(names, starts, ends, [call.strand for call in calls]),
    )
    loci = np.array([call.locus for call in calls], np.int32)
    return Strain(proteome, loci, np.array([call.fragment for call in calls]))


def back_translated(protein: str) -> str:
    """Return a gene for a protein, with its stop. An unknown residue gets unknown bases."""
    return "".join(_BACK_TRANSLATION.get(ord(letter), "NNN") for letter in protein + "*")


def _bases(protein: str, strand: int) -> str:
    bases = back_translated(protein)
    return bases if strand > 0 else bases.translate(_COMPLEMENT)[::-1]
