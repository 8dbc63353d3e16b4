"""Proteins that share an ID: one gene written twice, or copies at several loci."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.proteins import Protein


def with_unique_ids(
    proteins: list[Protein], path: Path, reporter: Reporter, annotated: bool
) -> list[Protein]:
    """Return each gene once. Of those that share an ID, the second by place gets "-2", and so on.

    Only an ``annotated`` file, unlike FASTA, may use an ID again for another sequence elsewhere.
    """
    taken = {protein.id for protein in proteins}
    if len(taken) == len(proteins):
        return proteins
    by_id = defaultdict(list)
    for protein in proteins:
        by_id[protein.id].append(protein)
    unique, merged, numbered = [], [], []
    for name, namesakes in by_id.items():
        if len(namesakes) == 1:
            unique += namesakes
            continue
        if not annotated:
            _require_equal(namesakes, path)
        places = _one_a_place(namesakes, path)
        # NCBI annotates a gene again on each alternative scaffold.
        genes = {p.gene if p.gene and not p.doubtful else p.locus: p for p in places[::-1]}
        first, *others = sorted(genes.values(), key=lambda protein: protein.locus)
        free = (new for number in count(2) if (new := f"{name}-{number}") not in taken)
        unique += [first, *(protein._replace(id=next(free)) for protein in others)]
        merged += [quoted(name)] * (len(places) < len(namesakes))
        numbered += [quoted(name)] * bool(others)
    if merged:
        reporter.warn(
            f"{path}: merged the copies of {counted(len(merged), 'repeated ID')}, whose "
            f"sequences are equal: {listed(merged)}."
        )
    if numbered:
        reporter.note(
            f"{path}: found {counted(len(numbered), 'ID')} at several loci: {listed(numbered)}. "
            'Each locus is a gene, and the second has "-2" after its ID.'
        )
    return unique


def _one_a_place(namesakes: Iterable[Protein], path: Path) -> list[Protein]:
    by_place = defaultdict(list)
    for protein in namesakes:
        locus = protein.locus
        by_place[locus[:4], "" if locus.contig else locus.tag].append(protein)
    for same in by_place.values():
        _require_equal(same, path)
    # The choice must not depend on which copy comes first.
    return [
        min(by_place[place], key=lambda p: (not p.description, p.description, p.gene, p.locus))
        for place in sorted(by_place)
    ]


def _require_equal(namesakes: list[Protein], path: Path) -> None:
    earlier = namesakes[0]
    if later := next((p for p in namesakes if p.sequence != earlier.sequence), None):
        raise InputError(
            f"{quoted(later.id)} was already used on line {earlier.line} for a different "
            "sequence. IDs must be unique within a genome.",
            path,
            later.line,
        )
