"""The translated CDS features of GenBank files."""

import re
from collections.abc import Iterator
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.proteins import Protein, clean_sequence, protein_name
from symbet.loader.formats.text import read_lines
from symbet.loader.formats.wording import counted

_QUALIFIER = re.compile(r'^/(\w+)(?:=(?:"([^"]*(?:""[^"]*)*)("?)|(.*)))?', re.MULTILINE)
_NEXT_QUALIFIER = re.compile(r"\n/\w+=\Z")
_GENE_ID = re.compile(r'^/db_xref="(GeneID:\d+)"', re.MULTILINE)
# Feature keys start in column 6, and their locations and qualifiers in column 22.
_QUALIFIER_INDENT = 12


def read_genbank(path: Path, reporter: Reporter) -> Iterator[Protein]:
    """Yield a protein for each CDS that has a /translation."""
    translated = untranslated = 0
    for locus, line, text in _coding_features(path, reporter):
        qualifiers = _qualifiers(text, path, line)
        if "translation" in qualifiers:
            translated += 1
            yield _protein(qualifiers, text, locus, path, line)
        elif "pseudo" not in qualifiers and "pseudogene" not in qualifiers:
            untranslated += 1
    if not translated:
        raise InputError(
            "this GenBank file has no CDS with a /translation. Download the full, annotated "
            "record (.gbff) or its proteins (.faa).",
            path,
        )
    if untranslated:
        reporter.warn(
            f"{path}: left out {counted(untranslated, 'CDS feature')} without /translation."
        )


def _coding_features(path: Path, reporter: Reporter) -> Iterator[tuple[str, int, str]]:
    """Yield each CDS's record name, first line, and lines of location and qualifiers."""
    locus, opened, in_features = "", 0, False
    start, feature = 0, list[str]()
    for number, line in read_lines(path, reporter):
        if (not in_features and line[:1] == " ") or not (text := line.strip()):
            continue
        if not line.expandtabs()[:_QUALIFIER_INDENT].strip():
            if feature:
                feature.append(text)
            continue
        if feature:
            yield locus, start, "\n".join(feature)
        key, *rest = text.split()
        start, feature = number, ["".join(rest)] if in_features and key == "CDS" else []
        if not line[0].isspace():
            in_features = key == "FEATURES"
            if key == "LOCUS":
                _require_closed(opened, path)
                locus, opened = "".join(rest[:1]), number
            elif key == "//":
                opened = 0
    _require_closed(opened, path)


def _require_closed(opened: int, path: Path) -> None:
    if opened:
        cause = 'this record does not end with "//", so it is truncated. Download it again.'
        raise InputError(cause, path, opened)


def _qualifiers(text: str, path: Path, line: int) -> dict[str, str]:
    qualifiers: dict[str, str] = {}
    for match in _QUALIFIER.finditer(text):
        name, in_quotes, closing, bare = match.groups()
        if in_quotes is not None and (not closing or _NEXT_QUALIFIER.search(in_quotes)):
            raise InputError(f"the /{name} of this CDS lacks its closing quote.", path, line)
        qualifiers.setdefault(name, (in_quotes or bare or "").replace('""', '"').replace("\n", " "))
    return qualifiers


def _protein(qualifiers: dict[str, str], text: str, locus: str, path: Path, line: int) -> Protein:
    tag = qualifiers.get("locus_tag", "").strip()
    name = protein_name(qualifiers.get("protein_id", "").strip(), tag)
    location = text.partition("\n/")[0].replace("\n", "")
    gene_id = _GENE_ID.search(text)
    return Protein(
        "".join(name.split()) or f"{locus}:{location}",
        qualifiers.get("product", ""),
        clean_sequence(qualifiers["translation"].replace(" ", ""), path, line),
        line,
        tag or (gene_id[1] if gene_id else ""),
    )
