"""A family's alignment and protein tree, which depend on its distinct proteins alone."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from symbet.algorithms.trees.alignment import MOST_COMPARED, Alignment, align
from symbet.algorithms.trees.protein_tree import ProteinTree, protein_tree
from symbet.core.records import Ints, Longs

#: Raise this with any change to the alignments or protein trees, so that stored ones are renewed.
_REVISION = 1


@dataclass(frozen=True)
class Aligned:
    alignment: Alignment
    tree: ProteinTree

    @property
    def cut_short(self) -> str | None:
        """What was left undone, in words."""
        if len(self.alignment) > MOST_COMPARED:
            return f"only {MOST_COMPARED:,} of its distinct proteins were compared all with all"
        if self.alignment.narrowed:
            return "its longest proteins were aligned only near their diagonal"
        return None


@dataclass(frozen=True)
class Family:
    """A family's protein tree, and for each of its genes, in order, the leaf and the genome."""

    tree: ProteinTree
    proteins: Longs
    genomes: Ints


def digest(sequences: Sequence[str]) -> str:
    """Return a name for all that `align_family` depends on."""
    return hashlib.sha256("\n".join([str(_REVISION), *sequences]).encode()).hexdigest()[:32]


def align_family(sequences: Sequence[str]) -> Aligned:
    """Align distinct proteins, given in alphabetical order, and make their tree."""
    alignment = align(sequences)
    return Aligned(alignment, protein_tree(sequences, alignment))
