"""The rows of GFF3 and GTF files, which differ only in their last column."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from urllib.parse import unquote

from symbet.core.errors import InputError
from symbet.loader.formats.annotation.coding import Segment
from symbet.loader.formats.text import Block

#: A feature's place, its attributes under GFF3's names, and its line. A bad place starts at 0.
Row = tuple[Segment, dict[str, str], int]

_GTF_START = re.compile(r"\w+ +[^\s=]")
_GTF_ATTRIBUTE = re.compile(r'(\w+) +(?:"([^"]*)"|([^\s;]+))')
_GTF_NAMES = {"gene_name": "gene", "db_xref": "Dbxref", "proteinId": "protein_id"}
_LISTS = ("Dbxref", "tag", "transl_except")
_FASTA = re.compile(rb"^[ \t]*>", re.MULTILINE)
_LENGTH = re.compile(r"##sequence-region\s+(\S+)\s+\d+\s+(\d{1,12})\b")
_PRODIGAL_MODEL = re.compile(r"# Model Data:.*transl_table=(\d+)")
_PRODIGAL_CONTIG = re.compile(r'# Sequence Data:.*seqhdr="([^\s"]+)')
_STRANDS = {"+": 1, "-": -1, "1": 1, "+1": 1, "-1": -1}
_CONTIGS = {"region", "source", "chromosome", "contig", "scaffold", "supercontig", "plasmid"}
_SELENOCYSTEINES = {"selenocysteine", "stop_codon_redefined_as_selenocysteine"}
_PARENTS = re.compile(r"gene|rna$|transcript$|operon")
_MAX_BASE = 10**12


@dataclass
class Features:
    """What a file says, by kind of feature.

    Attributes:
        parents: Genes and transcripts by contig and ID, with their kind as the attribute ``type``.
        starts: The rows of start codons, and ``stops`` those of stop codons, by contig and parent.
        selenocysteines: Their codons, by contig and parent.
    """

    coding: list[Row] = field(default_factory=list)
    parents: dict[tuple[str, str], Row] = field(default_factory=dict)
    starts: dict[tuple[str, str], list[Segment]] = field(default_factory=lambda: defaultdict(list))
    stops: dict[tuple[str, str], list[Segment]] = field(default_factory=lambda: defaultdict(list))
    selenocysteines: dict[tuple[str, str], list[Segment]] = field(
        default_factory=lambda: defaultdict(list)
    )
    circular: set[str] = field(default_factory=set)
    lengths: dict[str, int] = field(default_factory=dict)
    codes: dict[str, str] = field(default_factory=dict)


def read_features(blocks: Iterator[Block], path: Path) -> tuple[Features, Iterator[Block] | None]:
    """Return the features, and the text of the FASTA part if there is one."""
    reader = _Reader(path)
    for data, line in blocks:
        if b">" in data and (fasta := _FASTA.search(data)):
            reader.read(data[: fasta.start()].decode(), line)
            rest = Block(data[fasta.start() :], line + data.count(b"\n", 0, fasta.start()))
            return reader.features, chain([rest], blocks)
        reader.read(data.decode(), line)
    return reader.features, None


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path, self.features, self.prodigal_contig = path, Features(), ""
        self.kinds: dict[str, str] = {}

    def read(self, text: str, first: int) -> None:
        kinds, coding = self.kinds, self.features.coding
        for number, line in enumerate(text.split("\n"), first):
            cells = line.split("\t")
            untidy = len(cells) != 9 or line[0] in '#" ' or " \t" in line or "\t " in line
            if untidy and not (cells := self._tidy_cells(line, number)):
                continue
            kind = kinds.get(cells[2]) or kinds.setdefault(cells[2], _kind(cells[2]))
            if kind == "cds":
                coding.append((_segment(cells), _attributes(cells[8]), number))
            elif kind != "other":
                self._note(kind, (_segment(cells), _attributes(cells[8]), number))

    def _tidy_cells(self, line: str, number: int) -> list[str]:
        """Return the nine cells of a row that is not as a program writes it, or none."""
        line = line.strip()
        if line.startswith(("#", '"#')):
            self._comment(line)
            return []
        cells = [_unquoted(cell.strip()) for cell in line.split("\t", 8)]
        if len(cells) >= 8:
            return [*cells, ""][:9]
        if not line or line.startswith(("track ", "browser ")):
            return []
        raise InputError(
            f"a GFF3 or GTF feature has 9 columns between tabs, but this line has {len(cells)}.",
            self.path,
            number,
        )

    def _comment(self, line: str) -> None:
        if found := _LENGTH.match(line):
            self.features.lengths[unquote(found[1])] = int(found[2])
        elif found := _PRODIGAL_CONTIG.match(line):
            self.prodigal_contig = found[1]
        elif found := _PRODIGAL_MODEL.match(line):
            self.features.codes[self.prodigal_contig] = found[1]

    def _note(self, kind: str, row: Row) -> None:
        features, (segment, attributes, _) = self.features, row
        contig = segment.contig
        if kind == "contig":
            if attributes.get("Is_circular", "").lower() == "true":
                features.circular.add(contig)
                features.lengths.setdefault(contig, segment.end)
            if "transl_table" in attributes:
                features.codes[contig] = attributes["transl_table"]
        elif kind in ("starts", "stops", "selenocysteines"):
            for parent in attributes.get("Parent", "").split(","):
                getattr(features, kind)[contig, parent].append(segment)
        else:
            if "gtf" in attributes:
                transcript, gene = attributes.pop("Parent", ""), attributes.get("gene_id", "")
                attributes |= {"ID": transcript} if kind == "transcript" else {"ID": gene}
            if name := attributes.get("ID"):
                attributes["type"] = kind
                if kind == "transcript" or (contig, name) not in features.parents:
                    features.parents[contig, name] = row


def _kind(text: str) -> str:
    kind = text.lower()
    if kind in ("cds", "pseudogene", "operon"):
        return kind
    if kind in ("start_codon", "stop_codon"):
        return kind.replace("_codon", "s")
    if kind in _SELENOCYSTEINES:
        return "selenocysteines"
    if _PARENTS.search(kind):
        return "gene" if kind.endswith("gene") else "transcript"
    return "contig" if kind in _CONTIGS else "other"


def _segment(cells: list[str]) -> Segment:
    contig = unquote(cells[0]) if "%" in cells[0] else cells[0]
    try:
        start, end = int(cells[3]), int(cells[4])
    except ValueError:
        start, end = _loose_base(cells[3]), _loose_base(cells[4])
    if not (0 < start < _MAX_BASE and 0 < end < _MAX_BASE):
        start = end = 0
    return Segment(contig, start, end, _STRANDS.get(cells[6], 0), cells[7])


def _loose_base(text: str) -> int:
    """Read a coordinate that kept GenBank's mark of a partial end, or return 0."""
    return int(found[1]) if (found := re.fullmatch(r"[<>](\d{1,12})", text)) else 0


def _unquoted(cell: str) -> str:
    """Undo the quoting of a spreadsheet."""
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def _attributes(text: str) -> dict[str, str]:
    if text[:1] in '" ':
        text = _unquoted(text.strip())
    if " " in text and _GTF_START.match(text):
        return _gtf_attributes(text)
    attributes = {}
    for pair in text.split(";"):
        key, _, value = pair.partition("=")
        attributes[key.strip()] = value.strip()
    if "%" in text:
        return {key: unquote(value) if "%" in value else value for key, value in attributes.items()}
    return attributes


def _gtf_attributes(text: str) -> dict[str, str]:
    attributes = {"gtf": ""}
    for key, in_quotes, bare in _GTF_ATTRIBUTE.findall(text):
        key, value = _GTF_NAMES.get(key, key), in_quotes or bare
        if key in _LISTS and key in attributes:
            attributes[key] += f",{value}"
        elif value:
            attributes.setdefault(key, value)
    # JGI's files call the transcript "name".
    names = (attributes.get(key) for key in ("transcript_id", "gene_id", "name"))
    if parent := next(filter(None, names), None):
        attributes["Parent"] = parent
    return attributes
