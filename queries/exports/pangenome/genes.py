"""The genes of a pangenome's genomes, with their families and positions, for the exports."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symbet.core.catalog import Catalog, StoredGenes
from symbet.core.records import Flags, Ints, Proteome, pair_codes
from symbet.queries.exports.grouping import Grouping
from symbet.queries.pangenome.presence import Pangenome
from symbet.queries.positions import with_positions
from symbet.queries.stored import read_links, read_members
from symbet.store.project import Store

_GENES = """
MATCH (genome:Genome:SymbetNode {name: $name})<-[:IN_GENOME]-(gene)
RETURN genome.key, collect(gene.id), collect(gene.key), collect(gene.length)
"""


class _Genes(NamedTuple):
    stored: StoredGenes
    lengths: Ints


@dataclass(frozen=True)
class PangenomeGenes:
    """Genes in canonical order, whose families are numbered as in the pangenome.

    They are read at first use, as several files need the presence matrix alone.
    """

    store: Store
    warn: Callable[[str], None]
    pangenome: Pangenome

    @property
    def catalog(self) -> Catalog:
        return self._genes.stored.catalog

    @property
    def lengths(self) -> Ints:
        return self._genes.lengths

    @cached_property
    def grouping(self) -> Grouping:
        families, genes = self.pangenome.families, self._genes.stored
        members = read_members(self.store.database, genes, self.pangenome.keys)
        ids, names = [family.id for family in families], [family.name for family in families]
        return Grouping(self.store.database, self.warn, genes, ids, names, members)

    @cached_property
    def family_of(self) -> Ints:
        members = self.grouping.members
        return members.owners()[np.argsort(members.members)]

    @cached_property
    def fragment(self) -> Flags:
        pieces = read_links(
            self.store.database, "FRAGMENT_OF", self.pangenome.keys, {}, outgoing=False
        )
        return np.isin(self._genes.stored.keys, pieces.sources)

    @property
    def representatives(self) -> Ints:
        """A gene of each family: an intact one, with DNA if any has it, of the commonest length."""
        return self._representatives[0]

    @property
    def representative_dna(self) -> list[str]:
        """Each representative's DNA, or "" where it is unknown."""
        return self._representatives[1]

    @cached_property
    def _representatives(self) -> tuple[Ints, list[str]]:
        """A genome's genes count as having DNA until one is chosen that has none."""
        catalog, firsts = self.catalog, self.grouping.members.offsets[:-1]
        hopeful = np.array([bool(p.dna) for p in catalog.proteomes])[catalog.genome_of]
        _, kind, counts = np.unique(
            pair_codes(self.family_of, self.lengths),
            return_inverse=True,
            return_counts=True,
        )
        while True:
            merits = -self.lengths, -counts[kind], ~hopeful, self.fragment, self.family_of
            chosen = np.lexsort(merits)[firsts].astype(np.int32)
            found: dict[int, str] = {}
            for genome in np.unique(catalog.genome_of[chosen[hopeful[chosen]]]).tolist():
                packed, first = catalog.proteomes[genome].dna, catalog.offsets[genome]
                assert packed
                dna = packed.unpack()
                hopeful[first : first + len(dna)] = list(map(bool, dna))
                own = chosen[catalog.genome_of[chosen] == genome].tolist()
                found |= {gene: dna[gene - first] for gene in own}
            if np.array_equal(~hopeful, merits[2]):
                return chosen, [found.get(gene, "") for gene in chosen.tolist()]

    @cached_property
    def _genes(self) -> _Genes:
        proteomes, keys, lengths, genome_keys = [], [], [], {}
        for name in self.pangenome.genomes:
            [[genome_keys[name], *columns]] = self.store.database.read(_GENES, name=name)
            ids, own_keys, own_lengths = zip(*sorted(zip(*columns, strict=True)), strict=True)
            blank = [""] * len(ids)
            proteomes.append(Proteome(name, ids, blank, blank))
            keys.append(np.array(own_keys, np.int64))
            lengths.append(np.array(own_lengths, np.int32))
        stored = StoredGenes(Catalog(proteomes), np.concatenate(keys), genome_keys)
        return _Genes(with_positions(self.store, stored), np.concatenate(lengths))
