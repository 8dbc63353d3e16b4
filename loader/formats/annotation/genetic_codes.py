"""Translation by NCBI's genetic codes."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise, product

import numpy as np
from Bio.Data.CodonTable import unambiguous_dna_by_id

from symbet.core.records import Bytes

STANDARD_CODE, MYCOPLASMA_CODE, BACTERIAL_CODE = 1, 4, 11
#: Each code's number, by the text that names it.
CODES = {str(code): int(code) for code in unambiguous_dna_by_id}

_BASES_OF = {
    "N": "ACGT", "A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "R": "AG", "Y": "CT",
    "S": "CG", "W": "AT", "K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG",
}  # fmt: skip
# Any other character is number 0, as N is.
_NUMBERS = bytes(max("".join(_BASES_OF).find(chr(byte)), 0) for byte in range(256))
_COMPLEMENT = bytes.maketrans(b"ACGTURYKMBDHV", b"TGCAAYRMKVHDB")


def reverse_complement(dna: str) -> str:
    return dna.encode().translate(_COMPLEMENT)[::-1].decode()


def translate(dna: str, code: int) -> str:
    """Return the residue of each whole codon: ``*`` for a stop, and X where it is in doubt."""
    bases = np.frombuffer(dna[: len(dna) // 3 * 3].encode().translate(_NUMBERS), np.uint8)
    codons = bases[::3].astype(np.uint16) << 8 | bases[1::3] << 4 | bases[2::3]
    return str(_residues(code).take(codons).tobytes(), "ascii")


def translate_each(genes: Sequence[str], code: int) -> list[str]:
    """Translate many genes, ten times as fast as one by one."""
    whole = [dna[: len(dna) // 3 * 3] for dna in genes]
    residues = translate("".join(whole), code)
    ends = accumulate((len(dna) // 3 for dna in whole), initial=0)
    return [residues[start:end] for start, end in pairwise(ends)]


def is_start(codon: str, code: int) -> bool:
    return codon in unambiguous_dna_by_id[code].start_codons


def is_whole(dna: str, code: int | None) -> bool:
    """Tell whether DNA runs from a start codon to a stop, with none between."""
    if code is None:
        return is_whole(dna, BACTERIAL_CODE) or is_whole(dna, MYCOPLASMA_CODE)
    if len(dna) % 3 or not is_start(dna[:3], code):
        return False
    return translate(dna, code).find("*") == len(dna) // 3 - 1


@cache
def _residues(code: int) -> Bytes:
    """Return the residue of each codon, indexed by four bits for each of its bases."""
    plain = unambiguous_dna_by_id[code].forward_table
    residues = []
    for codon in product(_BASES_OF.values(), repeat=3):
        readings = {plain.get("".join(reading), "*") for reading in product(*codon)}
        residues.append(readings.pop() if len(readings) == 1 else "X")
    return np.frombuffer("".join(residues).encode(), np.uint8)
