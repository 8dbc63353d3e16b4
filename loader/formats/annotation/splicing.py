"""The bases of each coding sequence, cut from its contig."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from symbet.core.wording import quoted
from symbet.loader.formats.annotation.coding import Cds, Segment, across_origin, along_strand
from symbet.loader.formats.annotation.genetic_codes import (
    BACTERIAL_CODE,
    CODES,
    is_whole,
    reverse_complement,
    translate,
)
from symbet.loader.formats.proteins import MAX_RESIDUES
from symbet.loader.formats.spellings import short_forms

#: How the faults end that a truncated file would cause.
LOST = "Is the file truncated?"
# Fewer bases may run from a start to a stop by chance.
_SHORTEST_GENE = 90


def splice(
    coding: list[Cds], contigs: Iterable[tuple[str, str]], circular: Collection[str]
) -> list[Cds]:
    """Return the coding sequences, each with its ``dna`` or else a ``fault``."""
    waiting: dict[str, list[Cds]] = defaultdict(list)
    scattered: list[Cds] = []
    done = []
    for cds in coding:
        homes = {segment.contig for segment in cds.segments}
        if cds.fault:
            done.append(cds)
        else:
            (waiting[homes.pop()] if len(homes) == 1 else scattered).append(cds)
    shared = {segment.contig for cds in scattered for segment in cds.segments}
    kept = {}
    for header, bases in contigs:
        name = next((form for form in (header, *short_forms(header)) if form in waiting), header)
        if name in shared:
            kept[name] = bases
        for cds in waiting.pop(name, ()):
            done += _cut(cds, {name: bases}, name in circular)
    for cds in scattered + [cds for unmet in waiting.values() for cds in unmet]:
        done += _cut(cds, kept, False)
    return sorted(done, key=lambda cds: cds.line)


def _cut(cds: Cds, contigs: Mapping[str, str], circular: bool) -> list[Cds]:
    """Fill in a CDS. It turns out to be several if whole genes merely shared an ID."""
    if lacking := [s.contig for s in cds.segments if s.contig not in contigs]:
        cds.fault = f"there is no DNA named {quoted(lacking[0])}. {LOST}"
        return [cds]
    code, length = (
        CODES.get(cds.facts.get("transl_table", "")),
        len(contigs[cds.segments[0].contig]),
    )
    cds.fault = _fault(cds, contigs, circular, code)
    if cds.fault:
        return [cds]
    cds.segments = [_rising(segment, length) for segment in cds.segments]
    pieces = [_bases(segment, contigs) for segment in cds.segments]
    if len(pieces) > 1 and not cds.ordered:
        if all(is_whole(piece, code) for piece in pieces):
            return [
                replace(cds, segments=[segment], dna=piece, doubtful=True)
                for segment, piece in zip(cds.segments, pieces, strict=True)
            ]
        if (min(cds.segments).start, max(cds.segments).end) == (1, length):
            cds.segments = _likelier_order(cds.segments, contigs, circular, code)
        elif max(cds.segments).end <= length:
            cds.segments = along_strand(cds.segments)
        pieces = [_bases(segment, contigs) for segment in cds.segments]
    cds.dna = "".join(pieces)
    first = cds.segments[0]
    room = first.start - 1 if first.strand > 0 else length - first.end
    if 0 <= room < 3 and not circular and "has_start" not in cds.facts:
        cds.facts["at_edge"] = ""
    return [cds]


def _fault(cds: Cds, contigs: Mapping[str, str], circular: bool, code: int | None) -> str:
    """Say why a CDS does not fit its contig. A whole gene across the origin shows a circle."""
    size, beyond = 0, None
    for segment in cds.segments:
        length = len(contigs[segment.contig])
        size += _rising(segment, length).size
        if not segment.strand:
            return "the strand of a CDS is + or -, but this one has none."
        if not segment.start <= segment.end <= length:
            beyond = segment
            if segment.start > length or segment.end >= segment.start + length:
                return _misfit(segment, length)
    if beyond and not circular:
        length = len(contigs[beyond.contig])
        dna = "".join(_bases(_rising(segment, length), contigs) for segment in cds.segments)
        stop_in_doubt = 0 < beyond.end - length < 3
        if size < _SHORTEST_GENE or stop_in_doubt or not is_whole(dna, code):
            return _misfit(beyond, length)
    too_long = size > 3 * MAX_RESIDUES + 5
    return f"this CDS is longer than {MAX_RESIDUES:,} residues, the limit." if too_long else ""


def _misfit(segment: Segment, length: int) -> str:
    if segment.start > segment.end:
        return f"a CDS cannot run from {segment.start:,} to {segment.end:,}: 1 <= start <= end."
    contig = quoted(segment.contig)
    return f"this CDS ends at {segment.end:,}, but {contig} has {length:,} bases. {LOST}"


def _rising(segment: Segment, length: int) -> Segment:
    """Count on past the origin where a file starts again from 1."""
    return segment if segment.start <= segment.end else segment._replace(end=segment.end + length)


def _bases(segment: Segment, contigs: Mapping[str, str]) -> str:
    contig = contigs[segment.contig]
    piece = contig[segment.start - 1 : segment.end]
    if segment.end > len(contig):
        piece += contig[: segment.end - len(contig)]
    return reverse_complement(piece) if segment.strand < 0 else piece


def _likelier_order(
    segments: list[Segment], contigs: Mapping[str, str], circular: bool, code: int | None
) -> list[Segment]:
    """Tell a gene across the origin from one that fills a short contig, by their translations."""

    def flaws(order: list[Segment]) -> tuple[bool, bool]:
        dna = "".join(_bases(segment, contigs) for segment in order)
        shift = int(order[0].phase) if order[0].phase in ("1", "2") else 0
        return not is_whole(dna, code), "*" in translate(dna[shift:], code or BACTERIAL_CODE)[:-1]

    orders = [along_strand(segments), across_origin(segments)]
    return min(orders[::-1] if circular else orders, key=flaws)
