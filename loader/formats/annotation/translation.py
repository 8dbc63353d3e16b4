"""Spliced coding sequences to proteins: the genetic code, the frame, the start and the stops."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from Bio.Data.IUPACData import protein_letters_3to1_extended

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.annotation.coding import Cds
from symbet.loader.formats.annotation.genetic_codes import (
    BACTERIAL_CODE,
    CODES,
    MYCOPLASMA_CODE,
    STANDARD_CODE,
    is_start,
    is_whole,
    translate,
    translate_each,
)

# The share of genes that a stop codon must interrupt before the genetic code is suspected.
_RECODED_SHARE = 0.1
# The share of genes with introns that marks a eukaryote, where GTG and ATT start no gene.
_SPLICED_SHARE = 0.1
# The share of a protein that may differ from its DNA, by edited bases or an unstated code.
_DIFFERING_SHARE = 0.1
_EXCEPTION = re.compile(r"pos:([^a]*?\d[\d.,()<>]*?),\s*aa:(\w+)")
_RESIDUE_OF = {name.lower(): code for name, code in protein_letters_3to1_extended.items()}
_RESIDUE_OF |= {"sec": "U", "term": "*"}
_PHASES = {"0": 0, "1": 1, "2": 2, ".": 0}


def translate_coding(coding: Sequence[Cds], path: Path, reporter: Reporter) -> None:
    """Fill in each CDS's ``residues``, and start its ``dna`` at the first whole codon."""
    reframed, interrupted = [], []
    for code, genes in _by_code(coding, path, reporter).items():
        _mark_open_ends(genes, code)
        shifts = [_stated_shift(cds) for cds in genes]
        framed = [cds.dna[shift:] for cds, shift in zip(genes, shifts, strict=True)]
        for cds, shift, residues in zip(genes, shifts, translate_each(framed, code), strict=True):
            if (shift or "*" in residues[:-1]) and (best := _best_shift(cds, shift, code)) != shift:
                shift, residues = best, translate(cds.dna[best:], code)
            if shift != _PHASES.get(cds.segments[0].phase) and not cds.ordered:
                reframed.append(quoted(cds.name))
            cds.dna = cds.dna[shift : shift + 3 * len(residues)]
            if not shift and "partial" not in cds.facts and is_start(cds.dna[:3], code):
                residues = "M" + residues[1:]
            if "transl_except" in cds.facts:
                residues = _with_exceptions(cds, shift, residues)
            cds.residues = residues.rstrip("*")
            if "*" in cds.residues:
                interrupted.append(cds)
    if reframed:
        reporter.warn(
            f"{path}: the phase column does not give the frame of "
            f"{counted(len(reframed), 'CDS feature')}: {listed(reframed)}. They were read in the "
            "frame that their codons show."
        )
    if interrupted:
        _report_stops(interrupted, len(coding), path, reporter)
    for cds in interrupted:
        cds.residues = cds.residues.replace("*", "X")


def check_translations(coding: Sequence[Cds]) -> None:
    """Frame the DNA of CDS that came with their residues, or drop it where the two disagree."""
    by_code = defaultdict(list)
    for cds in coding:
        by_code[CODES.get(cds.facts.get("transl_table", ""), BACTERIAL_CODE)].append(cds)
    for code, genes in by_code.items():
        framed = [cds.dna[_stated_shift(cds) :] for cds in genes]
        for cds, dna, residues in zip(genes, framed, translate_each(framed, code), strict=True):
            cds.dna = dna_for(cds.residues, dna, residues.removesuffix("*"))


def dna_for(protein: str, dna: str, translation: str) -> str:
    """Return DNA with a codon for each of a protein's residues, or "" if it encodes another."""
    if len(protein) == len(translation) + 1:
        # Annotators translate two last bases where the third would make no difference.
        dna, translation = (dna + "NNN")[: 3 * len(protein)], translation + protein[-1]
    if not translation or len(protein) != len(translation):
        return ""
    if protein[1:] != translation[1:]:
        differing = sum(a != b for a, b in zip(protein[1:], translation[1:], strict=True))
        if differing > _DIFFERING_SHARE * len(protein):
            return ""
    return dna[: min(3 * len(protein) + 3, len(dna) // 3 * 3)]


def _by_code(coding: Sequence[Cds], path: Path, reporter: Reporter) -> dict[int, list[Cds]]:
    by_code, unstated = defaultdict(list), []
    for cds in coding:
        if not (stated := cds.facts.get("transl_table")):
            unstated.append(cds)
        elif stated in CODES:
            by_code[CODES[stated]].append(cds)
        else:
            shown = stated if stated.isdecimal() else quoted(stated)
            cause = f"NCBI has no genetic code {shown}. Correct transl_table."
            raise InputError(cause, path, cds.line)
    if unstated:
        by_code[_likely_code(unstated, path, reporter)] += unstated
    return by_code


def _likely_code(coding: list[Cds], path: Path, reporter: Reporter) -> int:
    """Tell table 4 from table 11 by TGA inside genes: Prokka and Bakta need not state the code."""
    # The phase may be misused, so it counts only where the length calls for one.
    genes = [
        cds.dna[_stated_shift(cds) :] if len(cds.dna) % 3 else cds.dna
        for cds in coding
        if "transl_except" not in cds.facts
    ]

    def interrupted(code: int) -> int:
        return sum("*" in residues[:-1] for residues in translate_each(genes, code))

    stops = interrupted(BACTERIAL_CODE)
    # One gene among sound ones is a pseudogene or a selenoprotein.
    few = stops <= _RECODED_SHARE * len(genes) or stops == 1 < len(genes) - 1
    if few or 2 * interrupted(MYCOPLASMA_CODE) >= stops:
        spliced = sum(len(cds.segments) > 1 and bool(cds.gene) for cds in coding)
        return STANDARD_CODE if spliced > _SPLICED_SHARE * len(coding) else BACTERIAL_CODE
    reporter.warn(
        f"{path}: no genetic code is stated and TGA occurs inside genes, so table 4 (Mycoplasma) "
        "was used. For another code, add transl_table to the CDS features or give the .faa file."
    )
    return MYCOPLASMA_CODE


def _stated_shift(cds: Cds) -> int:
    """Return the bases before the first codon. Converters copy codon_start into the phase."""
    if (codon_start := cds.facts.get("codon_start")) in ("1", "2", "3"):
        return int(codon_start) - 1
    return _PHASES.get(cds.segments[0].phase, 0) if cds.segments else 0


def _best_shift(cds: Cds, stated: int, code: int) -> int:
    """Return the frame that a CDS's codons show, where that is beyond doubt, or else ``stated``."""
    if is_whole(cds.dna, code):
        return 0
    readings = [translate(cds.dna[shift:], code) for shift in range(3)]
    if "transl_except" in cds.facts:
        readings = [_with_exceptions(cds, *reading) for reading in enumerate(readings)]
    unbroken = [shift for shift, residues in enumerate(readings) if "*" not in residues[:-1]]
    if stated in unbroken or not (stated or "partial" in cds.facts or _has_no_phase(cds)):
        return stated
    # A frame without stops may be chance, unless one of its ends is a gene's too.
    ending = [s for s in unbroken if len(cds.dna) % 3 == s and readings[s].endswith("*")]
    starting = [0] if 0 in unbroken and is_start(cds.dna[:3], code) else []
    return [*ending, *starting, stated][0]


def _has_no_phase(cds: Cds) -> bool:
    return cds.segments[0].phase not in ("0", "1", "2")


def _mark_open_ends(genes: list[Cds], code: int) -> None:
    """If an annotator lets genes run off contigs without saying so, any codon may come first."""
    at_edge = [cds for cds in genes if "at_edge" in cds.facts and "partial" not in cds.facts]
    if not all(is_start(cds.dna[:3], code) for cds in at_edge):
        for cds in at_edge:
            cds.facts["partial"] = ""


def _with_exceptions(cds: Cds, shift: int, residues: str) -> str:
    """Put in the residues that transl_except names, such as selenocysteine."""
    letters = list(residues)
    for place, name in _EXCEPTION.findall(cds.facts["transl_except"].replace("complement", "")):
        for offset in _offsets(cds, [int(base) for base in re.findall(r"\d{1,12}", place)]):
            codon, within = divmod(offset - shift, 3)
            if not within and 0 <= codon < len(letters):
                letters[codon] = _RESIDUE_OF.get(name.lower(), "X")
    return "".join(letters)


def _offsets(cds: Cds, bases: list[int]) -> Iterator[int]:
    """Yield where in a CDS these bases of its contig lie."""
    before = 0
    for segment in cds.segments:
        for base in bases:
            if segment.start <= base <= segment.end:
                yield before + (segment.end - base if segment.strand < 0 else base - segment.start)
        before += segment.size


def _report_stops(interrupted: list[Cds], total: int, path: Path, reporter: Reporter) -> None:
    """Name the likely cause of inner stops, from how many genes have them and at which codons."""
    codons = Counter(
        cds.dna[3 * stop.start() : 3 * stop.end()]
        for cds in interrupted
        for stop in re.finditer(r"\*", cds.residues)
    )
    frequent = [codon for codon, count in codons.items() if 20 * count > codons.total()]
    if len(frequent) > 2 and 2 * len(interrupted) > total > 2:
        raise InputError(
            f"{len(interrupted):,} of {total:,} CDS features have stops of every kind inside, so "
            "the annotation does not fit the DNA. Give the assembly that was annotated.",
            path,
        )
    if len(frequent) <= 2 and len(interrupted) > max(1, _RECODED_SHARE * total):
        cause = (
            f"The stops are {' and '.join(sorted(frequent))}, so the genetic code may be another. "
            "State it as transl_table."
        )
    else:
        cause = "Such a CDS is a pseudogene, has a frameshift, or has wrong coordinates."
    names = [f"{quoted(cds.name)} (line {cds.line})" for cds in interrupted]
    reporter.warn(
        f"{path}: inner stops were read as X in {counted(len(names), 'protein')}: "
        f"{listed(names)}. {cause}"
    )
