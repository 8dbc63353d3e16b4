"""A coding sequence, as every format of annotation gives it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from symbet.loader.formats.proteins import Locus, Protein


class Segment(NamedTuple):
    """A stretch of a contig, counted from 1. ``strand`` is 1, -1, or 0 where none is given."""

    contig: str
    start: int
    end: int
    strand: int
    phase: str = "0"

    @property
    def size(self) -> int:
        return self.end - self.start + 1


@dataclass(slots=True)
class Cds:
    """One protein's coding sequence. Splicing fills in ``dna``, and translation ``residues``.

    Attributes:
        segments: In the order in which they are read.
        facts: Its qualifiers under GenBank's names. ``partial`` is there if the file says that
            its start is missing, ``has_start`` if it says the opposite, and otherwise ``at_edge``
            if no codon comes before it on a linear contig.
        gene: As for a `Protein`, and so is ``doubtful``.
        aliases: Other names by which a file of proteins may know it.
        ordered: Whether the file states the order of the segments.
        fault: Why it cannot be translated.
    """

    name: str
    segments: list[Segment]
    line: int
    facts: dict[str, str]
    gene: str = ""
    doubtful: bool = False
    aliases: tuple[str, ...] = ()
    ordered: bool = False
    fault: str = ""
    dna: str = ""
    residues: str = ""

    @property
    def size(self) -> int:
        return sum(segment.size for segment in self.segments)

    @property
    def is_pseudogene(self) -> bool:
        return "pseudogene" in self.facts or self.facts.get("pseudo", "false").lower() != "false"

    def locus(self) -> Locus:
        contig, start, end, strand, _ = self.segments[0] if self.segments else _NOWHERE
        if len(self.segments) > 1:
            start, end = span(self.segments)
        if not 0 < start <= end:
            contig, start, end, strand, _ = _NOWHERE
        facts = self.facts
        return Locus(contig, start, end, strand, facts.get("gene", ""), facts.get("locus_tag", ""))

    def protein(self) -> Protein:
        product = self.facts.get("product", "")
        about = self.gene, self.doubtful, self.locus(), self.dna
        return Protein(self.name, product, self.residues, self.line, *about)


_NOWHERE = Segment("", 0, 0, 0)


def span(segments: list[Segment]) -> tuple[int, int]:
    """Return the first and last base on the first contig. Past its origin the count goes on."""
    home = [segment for segment in segments if segment.contig == segments[0].contig]
    along = home[::-1] if home[0].strand < 0 else home
    for before, after in pairwise(along):
        if after.start == 1 < before.start:
            return along[0].start, before.end + along[-1].end
    return min(segment.start for segment in home), max(segment.end for segment in home)


def along_strand(segments: list[Segment]) -> list[Segment]:
    """Return segments in the order in which a linear contig has them read."""
    return sorted(segments, reverse=segments[0].strand < 0)


def across_origin(segments: list[Segment]) -> list[Segment]:
    """Return segments at both ends of a circle in reading order: the widest gap is outside."""
    rising = sorted(segments)
    cut = max(range(1, len(rising)), key=lambda i: rising[i].start - rising[i - 1].end)
    turned = rising[cut:] + rising[:cut]
    return turned[::-1] if segments[0].strand < 0 else turned


def protein_name(protein_id: str, locus_tag: str) -> str:
    """Return the ID that a CDS has in the FASTA file of the same annotation.

    That is its accession, but Prokka and Bakta make one up from the locus tag and use the tag.
    """
    if not (protein_id and locus_tag):
        return protein_id or locus_tag
    return locus_tag if protein_id.endswith((f"|{locus_tag}", f":{locus_tag}")) else protein_id
