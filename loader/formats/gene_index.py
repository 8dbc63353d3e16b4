"""Finding genes by the names that other tools' tables give them."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import repeat
from pathlib import Path

import numpy as np

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Flags, Ints, Proteome, offsets_of
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.arrow import Texts, distinct, joined
from symbet.loader.formats.cells import Cells
from symbet.loader.formats.genome_files import tidy_name
from symbet.loader.formats.spellings import short_forms

UNKNOWN = -1
_AMBIGUOUS = -2
_UNSEEN = -3
# How far into a name the end of a genome's name is looked for.
_PREFIX = 1_000
_REMEMBERED_UNKNOWN = 100_000


class GeneIndex:
    """Numbers genes through a list of proteomes, and keeps account of the names it cannot find.

    A name is an ID, or a genome and an ID with ``|``, ``:`` or a tab between them. The ID may be
    longer or shorter than in the FASTA file by NCBI's and UniProt's tags.
    """

    def __init__(self, proteomes: Sequence[Proteome]) -> None:
        self._proteomes = proteomes
        self._offsets = offsets_of([len(proteome) for proteome in proteomes])
        self.genome_of = np.repeat(
            np.arange(len(proteomes), dtype=np.int32), np.diff(self._offsets)
        )
        self._genomes = {proteome.name: number for number, proteome in enumerate(proteomes)}
        self._ids_of: dict[int, dict[str, int]] = {}
        self._found: dict[str, int] = {}
        self._unknown: dict[str, None] = {}
        self._first_unknown: tuple[Path, int] | None = None
        self._skipped = 0
        self._named = np.zeros(len(proteomes), np.bool_)

    def find_pairs(self, cells: Cells, a: Texts, b: Texts) -> tuple[Ints, Ints, Flags]:
        """Return the genes of two columns, and the rows in which both are known."""
        first, second = np.split(self._find(cells, joined(a, b)), 2)
        known = (first != UNKNOWN) & (second != UNKNOWN)
        if not known.all():
            self._skipped += int((~known).sum())
            place = cells.path, int(cells.lines[np.argmin(known)])
            self._first_unknown = self._first_unknown or place
        return first, second, known

    def report_unknown(self, pairs: Ints, reporter: Reporter) -> None:
        """Name the unknown IDs. They are an error if a new genome was never named as well.

        Otherwise they are most likely dropped isoforms, or genomes that are yet to be added.
        A genome is new if its pair with itself is wanted.
        """
        if self._first_unknown is None:
            return
        names = listed([quoted(name.replace("\t", "|")) for name in self._unknown])
        new = pairs[pairs[:, 0] == pairs[:, 1], 0] if self._named.any() else np.unique(pairs)
        if absent := [self._proteomes[genome] for genome in new if not self._named[genome]]:
            raise InputError(
                f"unknown IDs, which are in no proteome: {names}. And no row names a gene of "
                f"{listed([p.name for p in absent])}, such as {quoted(absent[0].ids[0])}. "
                "Give the proteomes from which the table was made.",
                *self._first_unknown,
            )
        path, line = self._first_unknown
        reporter.warn(
            f"{path}, line {line}: left out {counted(self._skipped, 'row')} with unknown IDs, "
            f"which are in no proteome: {names}."
        )

    def _find(self, cells: Cells, texts: Texts) -> Ints:
        names, positions = distinct(texts)
        genes = np.fromiter(map(self._found.get, names, repeat(_UNSEEN)), np.int32, len(names))
        for place in np.flatnonzero(genes == _UNSEEN).tolist():
            name = names[place]
            genes[place] = gene = self._resolve(name)
            if gene == _AMBIGUOUS:
                raise cells.error(_first_row(positions == place), self._ambiguity(name))
            if gene != UNKNOWN:
                self._found[name] = gene
            elif len(self._unknown) < _REMEMBERED_UNKNOWN:
                self._found[name], self._unknown[name] = UNKNOWN, None
        self._named[self.genome_of[genes[genes != UNKNOWN]]] = True
        return genes[positions]

    def _resolve(self, name: str) -> int:
        if "\t" in name:
            return self._within_genome(name, "\t")
        gene = self._ids.get(name, UNKNOWN)
        if gene < 0 and (qualified := self._within_genome(name, "[|:]")) != UNKNOWN:
            return qualified
        return gene if gene != UNKNOWN else _look_up(name, self._all_forms)

    def _within_genome(self, name: str, separators: str) -> int:
        for mark in re.finditer(separators, name[:_PREFIX]):
            genome = self._genomes.get(tidy_name(name[: mark.start()].removeprefix("lcl|")))
            if genome is not None:
                gene = _look_up(name[mark.end() :], self._forms_in(genome))
                if gene != UNKNOWN:
                    return gene
        return UNKNOWN

    @cached_property
    def _ids(self) -> dict[str, int]:
        return _numbered(enumerate(name for p in self._proteomes for name in p.ids))

    @cached_property
    def _all_forms(self) -> dict[str, int]:
        return _with_short_forms([name for p in self._proteomes for name in p.ids], 0)

    def _forms_in(self, genome: int) -> dict[str, int]:
        if genome not in self._ids_of:
            ids, start = self._proteomes[genome].ids, int(self._offsets[genome])
            self._ids_of[genome] = _with_short_forms(ids, start)
        return self._ids_of[genome]

    def _ambiguity(self, name: str) -> str:
        owners = [
            proteome.name
            for genome, proteome in enumerate(self._proteomes)
            if _look_up(name, self._forms_in(genome)) != UNKNOWN
        ]
        where = f" in {listed(owners)}" if owners else ""
        return (
            f"{quoted(name)} is ambiguous: it fits several genes{where}. "
            "Write each ID in the table in full, as genome|ID."
        )


def _first_row(marked: Flags) -> int:
    """Return the first row with a mark in either of two joined columns."""
    return int(np.argmax(marked.reshape(2, -1).any(axis=0)))


def _numbered(names: Iterable[tuple[int, str]]) -> dict[str, int]:
    genes: dict[str, int] = {}
    for gene, name in names:
        if genes.setdefault(name, gene) != gene:
            genes[name] = _AMBIGUOUS
    return genes


def _with_short_forms(ids: Sequence[str], start: int) -> dict[str, int]:
    forms = ((gene, form) for gene, name in enumerate(ids, start) for form in short_forms(name))
    return _numbered(forms) | _numbered(enumerate(ids, start))


def _look_up(name: str, genes: dict[str, int]) -> int:
    if name in genes:
        return genes[name]
    return next((genes[form] for form in short_forms(name) if form in genes), UNKNOWN)
