"""Which CDS of an annotation belongs to which protein of another file."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from symbet.loader.formats.annotation.coding import Cds
from symbet.loader.formats.spellings import annotation_forms

_PREFIX = re.compile(r"^(?:cds|rna|gene|transcript|protein|mrna)[-:.]|\.cds\d*$|:cds$", re.I)
_COPY = re.compile(r"(.+)-([1-9]\d{0,5})")


def names_of(cds: Cds) -> Iterator[str]:
    """Yield every name by which a file of proteins may know a CDS, some more than once."""
    own = (cds.facts.get(key, "") for key in ("protein_id", "ID", "locus_tag", "Name"))
    for name in filter(None, (cds.name, *own, *cds.aliases)):
        yield name
        yield _PREFIX.sub("", name)


class CodingIndex:
    """An annotation's coding sequences by their names."""

    def __init__(self, coding: Sequence[Cds]) -> None:
        self._coding = coding
        self._by_name: dict[str, list[Cds]] = defaultdict(list)
        for cds in coding:
            self._by_name[cds.name].append(cds)

    @cached_property
    def _by_alias(self) -> dict[str, list[Cds]]:
        by_alias = defaultdict(list)
        for cds in self._coding:
            for name in set(names_of(cds)):
                by_alias[name].append(cds)
        return by_alias

    def loci(self, protein: str, residues: int, tag: str = "") -> list[Cds]:
        """Return a protein's CDS. One that has several loci under its own ID has them in order."""
        if named := self._by_name.get(protein):
            return named if len(named) == 1 else _copies(named, residues)
        copy = _COPY.fullmatch(protein)
        if copy and len(copies := self._by_name.get(copy[1], [])) >= int(copy[2]):
            return [sorted(copies, key=Cds.locus)[int(copy[2]) - 1]]
        for form in (protein, tag, *annotation_forms(protein)):
            if found := self._by_name.get(form) or self._by_alias.get(form):
                copies = _copies(found, residues)
                return copies if form != tag and copies[0].name == form else copies[:1]
        return []


def _copies(coding: list[Cds], residues: int) -> list[Cds]:
    """Return those that fit a protein best. A namesake of another length is another gene."""

    def misfit(cds: Cds) -> tuple[bool, int]:
        return cds.is_pseudogene, max(abs(cds.size // 3 - residues) - 1, 0)

    best = min(map(misfit, coding))
    fitting = {cds.locus(): cds for cds in coding if misfit(cds) == best}
    return [fitting[locus] for locus in sorted(fitting)]
