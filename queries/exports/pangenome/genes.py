"""The genes of a pangenome's genomes, with their families and positions, for the exports."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symbet.core.catalog import Catalog, StoredGenes
from symbet.core.positions import Positions
from symbet.core.records import Flags, Groups, Ints, Proteome
from symbet.queries.exports.grouping import Grouping
from symbet.queries.pangenome.presence import Pangenome
from symbet.queries.stored import read_links, read_members
from symbet.store.database import Database

_GENES = """
MATCH (genome:Genome:SymbetNode {name: $name})<-[:IN_GENOME]-(gene)
RETURN genome.key,
  collect([gene.id, gene.key, gene.length, gene.contig, gene.start, gene.end, gene.strand])
"""


class _Genes(NamedTuple):
    stored: StoredGenes
    lengths: Ints


@dataclass(frozen=True)
class PangenomeGenes:
    """Genes in canonical order, whose families are numbered as in the pangenome.

    They are read at first use, as several files need the presence matrix alone.

    Attributes:
        dna_of: Gives the DNA of each gene of a genome, or nothing if it has none.
    """

    database: Database
    warn: Callable[[str], None]
    pangenome: Pangenome
    dna_of: Callable[[str], Sequence[str]]

    @property
    def catalog(self) -> Catalog:
        return self._genes.stored.catalog

    @property
    def lengths(self) -> Ints:
        return self._genes.lengths

    @cached_property
    def grouping(self) -> Grouping:
        families, genes = self.pangenome.families, self._genes.stored
        members = read_members(self.database, genes, self.pangenome.keys)
        ids, names = [family.id for family in families], [family.name for family in families]
        return Grouping(self.database, self.warn, genes, ids, names, members)

    @cached_property
    def family_of(self) -> Ints:
        members = self.grouping.members
        return members.owners()[np.argsort(members.members)]

    @cached_property
    def fragment(self) -> Flags:
        pieces = read_links(self.database, "FRAGMENT_OF", self.pangenome.keys, {}, outgoing=False)
        return np.isin(self._genes.stored.keys, pieces.sources)

    @cached_property
    def representatives(self) -> Ints:
        """A gene of each family: an intact one, with DNA if any has it, of the commonest length."""
        has_dna = np.zeros(len(self.catalog), np.bool_)
        for name in self.catalog.names:
            if dna := self.dna_of(name):
                has_dna[self.catalog.genes_of(name)] = list(map(bool, dna))
        _, kind, counts = np.unique(
            self.family_of.astype(np.int64) << 32 | self.lengths,
            return_inverse=True,
            return_counts=True,
        )
        order = np.lexsort((-self.lengths, -counts[kind], ~has_dna, self.fragment, self.family_of))
        return order[self.grouping.members.offsets[:-1]].astype(np.int32)

    @cached_property
    def representative_dna(self) -> list[str]:
        """Each representative's DNA, or "" where it is unknown."""
        catalog, genes = self.catalog, self.representatives
        found = [""] * len(genes)
        homes = Groups.from_pairs(len(catalog.names), catalog.genome_of[genes], range(len(genes)))
        for name, first, families in zip(catalog.names, catalog.offsets, homes, strict=False):
            if len(families) and (dna := self.dna_of(name)):
                for family in families.tolist():
                    found[family] = dna[genes[family] - first]
        return found

    @cached_property
    def _genes(self) -> _Genes:
        proteomes, keys, lengths, genome_keys = [], [], [], {}
        for name in self.pangenome.genomes:
            [[genome_keys[name], rows]] = self.database.read(_GENES, name=name)
            ids, own_keys, own_lengths, *places = zip(*sorted(rows), strict=True)
            blank = [""] * len(ids)
            proteomes.append(Proteome(name, ids, blank, blank, Positions.from_columns(*places)))
            keys.append(np.array(own_keys, np.int64))
            lengths.append(np.array(own_lengths, np.int32))
        stored = StoredGenes(Catalog(proteomes), np.concatenate(keys), genome_keys)
        return _Genes(stored, np.concatenate(lengths))
