"""GFF3: proteins translated from a ``##FASTA`` part, and the gene of each protein."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.genetic_codes import reverse_complement, translate
from symbet.loader.formats.proteins import MAX_RESIDUES, Protein, is_dna, protein_name, too_long
from symbet.loader.formats.text import read_lines
from symbet.loader.formats.wording import counted, listed, quoted

_Lines = Iterator[tuple[int, str]]

_ATTRIBUTE = re.compile(
    r"(?:^|;) *(ID|Parent|Name|product|protein_id|locus_tag|transl_table|pseudo|pseudogene"
    r"|Is_circular|part)=([^;]*)"
)
_TRANSCRIPTS = ("mRNA", "transcript")
_BACTERIAL_CODE, _MYCOPLASMA_CODE = 11, 4
# The share of genes that an inner TGA must interrupt before it is taken for a codon.
_RECODED_SHARE = 0.1


class _Segment(NamedTuple):
    contig: str
    start: int
    end: int
    reverse: bool
    phase: int
    attributes: dict[str, str]
    line: int


@dataclass
class _Annotation:
    segments: list[_Segment] = field(default_factory=list)
    gene_of_transcript: dict[str, str] = field(default_factory=dict)
    circular: set[str] = field(default_factory=set)
    code_of_contig: dict[str, str] = field(default_factory=dict)


class _Cds(NamedTuple):
    name: str
    gene: str
    segments: list[_Segment]


def read_gff(path: Path, reporter: Reporter) -> Iterator[Protein]:
    """Yield the translation of each CDS that is not marked as a pseudogene."""
    lines = read_lines(path, reporter)
    annotation, rest = _read_features(lines, path)
    contigs = _read_contigs(rest, path)
    coding = list(_coding_sequences(annotation))
    if not coding:
        raise InputError("this GFF3 file has no CDS features. Annotate the genome first.", path)
    bases = [_spliced(cds, contigs, annotation, path) for cds in coding]
    codes = [_stated_code(cds.segments[0], annotation, path) for cds in coding]
    unstated = [dna for dna, code in zip(bases, codes, strict=True) if not code]
    usual = _likely_code(unstated, path, reporter)
    interrupted = []
    for cds, dna, code in zip(coding, bases, codes, strict=True):
        first = cds.segments[0]
        residues = translate(dna, code or usual, path, first.line).rstrip("*")
        if "*" in residues:
            interrupted.append(quoted(cds.name))
        product = first.attributes.get("product") or first.attributes.get("Name", "")
        yield Protein(cds.name, product, residues.replace("*", "X"), first.line, cds.gene)
    if interrupted:
        reporter.warn(
            f"{path}: inner stops were read as X in {counted(len(interrupted), 'protein')}: "
            f"{listed(interrupted)}. If the genetic code is the cause, state it as transl_table."
        )


def read_gff_genes(path: Path, reporter: Reporter) -> dict[str, str]:
    """Return the gene of each protein that has transcripts. No sequences are needed."""
    annotation, _ = _read_features(read_lines(path, reporter), path)
    named = [(cds.name, cds.gene) for cds in _coding_sequences(annotation) if cds.gene]
    return dict(sorted(named, reverse=True))


def _read_features(lines: _Lines, path: Path) -> tuple[_Annotation, _Lines]:
    """Return the features, and the lines of the FASTA part."""
    annotation = _Annotation()
    for number, line in lines:
        line = line.strip()
        if line.startswith(">"):
            return annotation, chain([(number, line)], lines)
        if not line or line.startswith("#"):
            continue
        cells = [cell.strip() for cell in line.split("\t", 8)]
        if len(cells) < 8:
            cause = f"a GFF3 feature has 9 columns between tabs, but this line has {len(cells)}."
            raise InputError(cause, path, number)
        contig, kind = unquote(cells[0]), cells[2]
        if kind not in ("CDS", "region", *_TRANSCRIPTS):
            continue
        found = _ATTRIBUTE.findall("".join(cells[8:]).strip('"'))
        attributes = {key: unquote(value.strip()) for key, value in found}
        if kind == "CDS":
            annotation.segments.append(_segment(contig, cells, attributes, path, number))
        elif kind == "region":
            if attributes.get("Is_circular", "").lower() == "true":
                annotation.circular.add(contig)
            if "transl_table" in attributes:
                annotation.code_of_contig[contig] = attributes["transl_table"]
        elif "ID" in attributes:
            annotation.gene_of_transcript[attributes["ID"]] = attributes.get("Parent", "")
    return annotation, lines


def _segment(
    contig: str, cells: list[str], attributes: dict[str, str], path: Path, line: int
) -> _Segment:
    start, end, _, strand, phase = cells[3:8]
    if not re.fullmatch(r"\d{1,12} \d{1,12}", f"{start} {end}") or not 0 < int(start) <= int(end):
        cause = f"a CDS cannot run from {quoted(start)} to {quoted(end)}: 1 <= start <= end."
        raise InputError(cause, path, line)
    if strand not in ("+", "-"):
        raise InputError(f"the strand of a CDS is + or -, not {quoted(strand)}.", path, line)
    if phase not in ("0", "1", "2", "."):
        raise InputError(f"the phase of a CDS is 0, 1 or 2, not {quoted(phase)}.", path, line)
    shift = 0 if phase == "." else int(phase)
    return _Segment(contig, int(start), int(end), strand == "-", shift, attributes, line)


def _read_contigs(lines: _Lines, path: Path) -> dict[str, str]:
    parts: dict[str, list[str]] = {}
    current: list[str] = []
    for number, line in lines:
        line = line.strip()
        if line.startswith(">"):
            name = "".join(line[1:].split()[:1])
            if name in parts:
                raise InputError(f"a second sequence is named {quoted(name)}.", path, number)
            current = parts[name] = []
        elif not line.startswith("#"):
            current.append(line if line.isalpha() else "".join(line.split()))
    if not parts:
        raise InputError(
            "this GFF3 file has no ##FASTA part, so it holds no sequences. Give the genome's "
            "proteins (.faa), or append a line ##FASTA and the contigs.",
            path,
        )
    contigs = ((name, "".join(parts.pop(name)).upper()) for name in list(parts))
    return {name: bases for name, bases in contigs if is_dna([bases])}


def _coding_sequences(annotation: _Annotation) -> Iterator[_Cds]:
    """Join the segments that share a transcript, or else an ID."""
    joined: dict[tuple[str, str], list[_Segment]] = defaultdict(list)
    for segment in annotation.segments:
        attributes = segment.attributes
        if attributes.get("pseudo", "false").lower() != "false" or "pseudogene" in attributes:
            continue
        parents = attributes.get("Parent", "").split(",")
        transcripts = [parent for parent in parents if parent in annotation.gene_of_transcript]
        for transcript in transcripts:
            joined[transcript, attributes.get("protein_id", "")].append(segment)
        if not transcripts:
            own = (
                attributes.get("ID")
                or parents[0]
                or f"{segment.contig}:{segment.start}..{segment.end}"
            )
            joined["", f"{own}\t{segment.contig}\t{attributes.get('locus_tag')}"].append(segment)
    for (transcript, own), segments in joined.items():
        attributes = segments[0].attributes
        name = protein_name(attributes.get("protein_id", ""), attributes.get("locus_tag", ""))
        gene = annotation.gene_of_transcript.get(transcript, "")
        if gene and "protein_id" not in attributes:
            name = transcript
        yield _Cds("_".join((name or transcript or own.split("\t")[0]).split()), gene, segments)


def _spliced(cds: _Cds, contigs: dict[str, str], annotation: _Annotation, path: Path) -> str:
    """Return the bases of a CDS from its first whole codon."""
    home = cds.segments[0].contig
    circumference = len(contigs.get(home, "")) if home in annotation.circular else 0
    segments = _in_reading_order(cds.segments, circumference)
    if sum(s.end - s.start + 1 for s in segments) > 3 * MAX_RESIDUES + 5:
        raise too_long(cds.name, "", path, segments[0].line)
    pieces = []
    for segment in segments:
        contig = contigs.get(segment.contig)
        if contig is None:
            cause = f"the ##FASTA part has no DNA named {quoted(segment.contig)}. Is it truncated?"
            raise InputError(cause, path, segment.line)
        piece = contig[segment.start - 1 : segment.end]
        if segment.contig in annotation.circular and segment.start <= len(contig) < segment.end:
            piece += contig[: segment.end - len(contig)]
        if len(piece) <= segment.end - segment.start:
            raise InputError(
                f"this CDS ends at {segment.end:,}, but {quoted(segment.contig)} has "
                f"{len(contig):,} bases. Is the file truncated?",
                path,
                segment.line,
            )
        pieces.append(reverse_complement(piece) if segment.reverse else piece)
    return "".join(pieces)[segments[0].phase :]


def _in_reading_order(segments: list[_Segment], circumference: int) -> list[_Segment]:
    """Sort by position, unless ``part`` numbers the pieces, as it does for trans-splicing."""
    distinct = {segment[:4]: segment for segment in segments}.values()

    def place(segment: _Segment) -> tuple[int, int]:
        part = re.match(r"\d{1,6}", segment.attributes.get("part", ""))
        return int(part[0]) if part else 0, -segment.start if segment.reverse else segment.start

    ordered = sorted(distinct, key=place)
    # Two pieces at the very ends of a contig are one gene across the origin of a circle.
    ends = min(s.start for s in ordered), max(s.end for s in ordered)
    around = len(ordered) == 2 and ends == (1, circumference) and not place(ordered[0])[0]
    return ordered[::-1] if around else ordered


def _stated_code(segment: _Segment, annotation: _Annotation, path: Path) -> int:
    code = segment.attributes.get("transl_table") or annotation.code_of_contig.get(segment.contig)
    if code and not re.fullmatch(r"\d\d?", code):
        raise InputError(f"transl_table is a number, not {quoted(code)}.", path, segment.line)
    return int(code or 0)


def _likely_code(genes: list[str], path: Path, reporter: Reporter) -> int:
    """Tell table 4 from table 11 by TGA inside genes: Prokka and Bakta need not state the code."""

    def interrupted(code: int) -> int:
        return sum("*" in translate(dna, code, path, None)[:-1] for dna in genes)

    stops = interrupted(_BACTERIAL_CODE)
    if stops <= _RECODED_SHARE * len(genes) or 2 * interrupted(_MYCOPLASMA_CODE) >= stops:
        return _BACTERIAL_CODE
    reporter.warn(
        f"{path}: no genetic code is stated and TGA occurs inside genes, so table 4 (Mycoplasma) "
        "was used. For another code, add transl_table to the CDS features or give the .faa file."
    )
    return _MYCOPLASMA_CODE
