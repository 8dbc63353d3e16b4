"""Translation by NCBI's genetic codes."""

from functools import cache
from itertools import product
from pathlib import Path

from symbet.core.errors import InputError

_BASES_OF = {
    "A": "A",
    "C": "C",
    "G": "G",
    "T": "T",
    "U": "T",
    "N": "ACGT",
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
}
_COMPLEMENT = str.maketrans("ACGTURYKMBDHV", "TGCAAYRMKVHDB")


def reverse_complement(dna: str) -> str:
    return dna.translate(_COMPLEMENT)[::-1]


def translate(dna: str, code: int, path: Path, line: int | None) -> str:
    """Return the residue of each whole codon: ``*`` for a stop, and X where it is in doubt."""
    residue_of = _residues(code)
    if not residue_of:
        raise InputError(f"NCBI has no genetic code {code}. Correct transl_table.", path, line)
    return "".join([residue_of.get(dna[i : i + 3], "X") for i in range(0, len(dna) - 2, 3)])


@cache
def _residues(code: int) -> dict[str, str]:
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    if code not in unambiguous_dna_by_id:
        return {}
    plain = unambiguous_dna_by_id[code].forward_table
    residue_of = {}
    for codon in product(_BASES_OF, repeat=3):
        readings = product(*(_BASES_OF[base] for base in codon))
        residues = {plain.get("".join(reading), "*") for reading in readings}
        if len(residues) == 1:
            residue_of["".join(codon)] = residues.pop()
    return residue_of
