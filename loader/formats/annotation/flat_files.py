"""The CDS features of GenBank and EMBL files, which share one table of features."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import quoted
from symbet.loader.formats.annotation.coding import Cds, protein_name
from symbet.loader.formats.annotation.contigs import bases_of
from symbet.loader.formats.annotation.locations import lacks_start, parse_location
from symbet.loader.formats.annotation.splicing import splice
from symbet.loader.formats.proteins import clean_sequence
from symbet.loader.formats.text import read_lines

_QUALIFIER = re.compile(r'^/(\w+)(?:=(?:"([^"]*(?:""[^"]*)*)("?)|(.*(?:\n[^/].*)*)))?', re.M)
_NEXT_QUALIFIER = re.compile(r"\n/\w+=\Z")
_GENE_ID = re.compile(r'^/db_xref="(GeneID:\d+)"', re.MULTILINE)
_EMBL_VERSION = re.compile(r"; SV (\d+);")
# Feature keys start in column 6, and their locations and qualifiers in column 22.
_QUALIFIER_INDENT = 12


@dataclass
class _Record:
    """``name`` is from the first line, and ``contig`` is as a GFF3 file would have it."""

    heading: str
    line: int
    name: str
    contig: str
    features: list[tuple[int, list[str]]] = field(default_factory=list)
    sequence: list[str] = field(default_factory=list)


def read_flat_file(path: Path, reporter: Reporter) -> list[Cds]:
    """Return each CDS, with its /translation as ``residues`` and its bases as ``dna``, if any."""
    coding = []
    namesakes: dict[str, dict[int, int]] = {}
    for record in _records(path, reporter):
        bases = bases_of("".join(record.sequence).encode())
        contig = record.contig
        # Prokka lets a long name run into the length.
        if record.heading.split()[2:3] == ["bp"]:
            contig = contig.removesuffix(str(len(bases))) or contig
        # Records may all be named "XXX". A record that is merely repeated keeps its name.
        content = hash((bases, *(line for _, lines in record.features for line in lines)))
        numbers = namesakes.setdefault(contig, {})
        if (number := numbers.setdefault(content, len(numbers) + 1)) > 1:
            contig = f"{contig}-{number}"
        own = [_cds(lines, record.name, contig, path, line) for line, lines in record.features]
        circular = [contig] if "circular" in record.heading else []
        coding += splice(own, [(contig, bases)] if bases else [], circular)
    return coding


def _records(path: Path, reporter: Reporter) -> Iterator[_Record]:
    record, section, feature = None, "", list[str]()
    for number, line in read_lines(path, reporter):
        if line[:2] == "FT":
            section, line = "FEATURES", f"  {line[2:]}"
        if line[:1] in " \t" or line[0].isdigit():
            if record and section in ("ORIGIN", "SQ"):
                record.sequence.append(line)
            elif record and section == "FEATURES" and (text := line.strip()):
                if line[:_QUALIFIER_INDENT].expandtabs()[:_QUALIFIER_INDENT].isspace():
                    feature.append(text)
                else:
                    key, *location = text.split()
                    feature = ["".join(location)]
                    if key == "CDS":
                        record.features.append((number, feature))
            continue
        section, *words = line.split() or [""]
        if section in ("LOCUS", "ID"):
            _require_closed(record, path)
            record = _opened(line, number, words)
        elif record and section == "//":
            yield record
            record = None
        elif record and section == "VERSION" and words and re.search(r"\w\.\d+$", words[0]):
            record.contig = words[0]
        elif record and section == "AC" and words[:1] == ["*"] and words[1:]:
            record.contig = words[1].removeprefix("_")
    _require_closed(record, path)


def _opened(heading: str, line: int, words: list[str]) -> _Record:
    name = "".join(words[:1]).rstrip(";")
    version = _EMBL_VERSION.search(heading)
    return _Record(heading, line, name, f"{name}.{version[1]}" if version else name or "unnamed")


def _require_closed(record: _Record | None, path: Path) -> None:
    if record:
        cause = 'this record does not end with "//", so it is truncated. Download it again.'
        raise InputError(cause, path, record.line)


def _qualifiers(text: str, path: Path, line: int) -> dict[str, str]:
    qualifiers: dict[str, str] = {}
    for match in _QUALIFIER.finditer(text):
        name, in_quotes, closing, bare = match.groups()
        if in_quotes is not None and (not closing or _NEXT_QUALIFIER.search(in_quotes)):
            raise InputError(f"the /{name} of this CDS lacks its closing quote.", path, line)
        value = (in_quotes or bare or "").replace('""', '"').replace("\n", " ")
        if name == "transl_except":
            qualifiers[name] = qualifiers.get(name, "") + value.replace(" ", "")
        else:
            qualifiers.setdefault(name, value)
    return qualifiers


def _cds(lines: list[str], record: str, contig: str, path: Path, line: int) -> Cds:
    text = "\n".join(lines)
    facts = _qualifiers(text, path, line)
    tag = facts["locus_tag"] = facts.get("locus_tag", "").strip()
    name = "".join(protein_name(facts.get("protein_id", "").strip(), tag).split())
    location = text.partition("\n/")[0].replace("\n", "")
    segments = parse_location(location.replace(" ", ""), contig)
    gene_id = _GENE_ID.search(text)
    gene = gene_id[1] if gene_id else tag
    cds = Cds(
        name or f"{record}:{location}", segments, line, facts, gene, not gene_id, ordered=True
    )
    if not segments or not all(segment.start for segment in segments):
        cds.fault = f"the location {quoted(location)} cannot be read."
    facts["partial" if lacks_start(location, segments) else "has_start"] = ""
    if "translation" in facts:
        cds.residues = clean_sequence(facts["translation"].replace(" ", ""), path, line)
    return cds
