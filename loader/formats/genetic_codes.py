"""Translation by NCBI's genetic codes."""

from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from Bio.Data.CodonTable import unambiguous_dna_by_id

from symbet.core.errors import InputError
from symbet.core.records import Bytes

_BASES_OF = {
    "N": "ACGT", "A": "A", "C": "C", "G": "G", "T": "T", "U": "T", "R": "AG", "Y": "CT",
    "S": "CG", "W": "AT", "K": "GT", "M": "AC", "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG",
}  # fmt: skip
# Any other character is number 0, as N is.
_NUMBERS = bytes(max("".join(_BASES_OF).find(chr(byte)), 0) for byte in range(256))
_COMPLEMENT = str.maketrans("ACGTURYKMBDHV", "TGCAAYRMKVHDB")


def reverse_complement(dna: str) -> str:
    return dna.translate(_COMPLEMENT)[::-1]


def translate(dna: str, code: int, path: Path, line: int | None) -> str:
    """Return the residue of each whole codon: ``*`` for a stop, and X where it is in doubt."""
    residues = _residues(code)
    if residues is None:
        raise InputError(f"NCBI has no genetic code {code}. Correct transl_table.", path, line)
    numbers = dna[: len(dna) // 3 * 3].encode("ascii", "replace").translate(_NUMBERS)
    bases = np.frombuffer(numbers, np.uint8)
    return str(residues[bases[::3], bases[1::3], bases[2::3]].tobytes(), "ascii")


@cache
def _residues(code: int) -> Bytes | None:
    """Return the residue of each codon, indexed by the numbers of its three bases."""
    if code not in unambiguous_dna_by_id:
        return None
    plain = unambiguous_dna_by_id[code].forward_table
    residues = []
    for codon in product(_BASES_OF.values(), repeat=3):
        readings = {plain.get("".join(reading), "*") for reading in product(*codon)}
        residues.append(readings.pop() if len(readings) == 1 else "X")
    return np.frombuffer("".join(residues).encode(), np.uint8).reshape((len(_BASES_OF),) * 3)
