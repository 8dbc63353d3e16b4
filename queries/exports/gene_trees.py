"""Gene trees as Newick, with their events in NHX comments."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from symbet.algorithms.trees.events import DUPLICATION, EVENTS, GENE
from symbet.core.catalog import StoredGenes
from symbet.core.delimited import one_line
from symbet.core.table import Kind, Sheet
from symbet.queries.exports.fasta import header_prefixes
from symbet.queries.exports.reading import read_names
from symbet.queries.trees.gene_trees import StoredTree, stream_gene_trees
from symbet.queries.trees.species import SpeciesTree, read_species
from symbet.store.database import Database

_NOT_IN_NHX = re.compile(r"""[\s\[\]():;,='"]""")


@dataclass(frozen=True)
class Forest:
    """A project's gene trees, which iterating reads."""

    database: Database
    genes: StoredGenes
    species: SpeciesTree

    @classmethod
    def read(cls, database: Database) -> Self:
        species = read_species(database)
        return cls(database, read_names(database), species)

    def __iter__(self) -> Iterator[StoredTree]:
        return stream_gene_trees(self.database, self.genes)

    @cached_property
    def labels(self) -> list[str]:
        """Each gene's name as in a FASTA header, so that trees and alignments go together."""
        catalog = self.genes.catalog
        prefixes = list(header_prefixes(catalog.names).values())
        named = zip(catalog.genome_of.tolist(), catalog.ids, strict=True)
        return [one_line(f"{prefixes[genome]}|{gene}") for genome, gene in named]

    def newick(self, stored: StoredTree) -> str:
        return annotated_newick(
            stored, [self.labels[g] for g in stored.genes.tolist()], self.species
        )


def annotated_newick(stored: StoredTree, labels: Sequence[str], species: SpeciesTree) -> str:
    """Write a tree in NHX: ``S`` is a node's clade or genome, and ``D`` marks a duplication."""
    events, clades = stored.tree.events.tolist(), stored.tree.clades.tolist()
    names = {c: _NOT_IN_NHX.sub("_", species.tree.names[species.node_of(c)]) for c in set(clades)}
    marks = [f":D={'NY'[number == DUPLICATION]}:event={name}" for number, name in enumerate(EVENTS)]
    marks[GENE] = ""
    comments = [f"&&NHX:S={names[c]}{marks[e]}" for c, e in zip(clades, events, strict=True)]
    comments[0] += f":tree={stored.id}" + (":cut_short=Y" if stored.cut_short else "")
    return stored.tree.tree(labels).newick(comments)


def newick_lines(forest: Forest) -> Iterator[str]:
    return (f"{forest.newick(stored)}\n" for stored in forest)


def plain_lines(forest: Forest) -> Iterator[str]:
    for stored in forest:
        yield stored.tree.tree([forest.labels[g] for g in stored.genes.tolist()]).newick() + "\n"


def trees_sheet(forest: Forest) -> Sheet:
    columns = {"tree": Kind.ID, "genes": Kind.COUNT, "duplications": Kind.COUNT}
    rows = (
        (
            one.id,
            len(one.genes),
            int(np.count_nonzero(one.tree.events == DUPLICATION)),
            one.cut_short,
            forest.newick(one),
        )
        for one in forest
    )
    return Sheet.from_rows(columns | {"cut_short": Kind.PROSE, "newick": Kind.ID}, rows)
