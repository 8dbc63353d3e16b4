"""A FASTA file for each group."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from symbet.core.delimited import one_line
from symbet.core.errors import InputError
from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.reading import Gene

#: The name of a group's file. It comes from the group's ID alone, never from a user's text.
FILE_NAME = re.compile(r"(S[CSFH]|L[12]_|U_)\d{6,}(_\d+)?\.faa")

_WIDTH = 80


def files(grouping: Grouping) -> Iterator[tuple[str, str]]:
    grouping.require_names("fasta", r"\s", "an ID ends at its first space")
    prefixes = header_prefixes(grouping.genomes)
    for group in grouping.groups(sequences=True):
        if not FILE_NAME.fullmatch(name := f"{group.id}.faa"):
            raise InputError(f'"{group.id}" is not an ID that symbet gave, so it names no file.')
        yield name, "".join(fasta_record(gene, prefixes[gene.genome]) for gene in group.genes)


def header_prefixes(genomes: Sequence[str]) -> dict[str, str]:
    """Spell each genome so that a header's first word, up to its first bar, gives it whole."""
    prefixes = {genome: re.sub(r"[\s|]", "_", genome) for genome in genomes}
    uses = Counter(prefixes.values())
    if alike := [f'"{genome}"' for genome, prefix in prefixes.items() if uses[prefix] > 1]:
        raise InputError(
            f"The genomes {' and '.join(alike)} would look alike in FASTA headers, where spaces"
            " and bars become underscores. Rename one in the input."
        )
    return prefixes


def fasta_record(gene: Gene, prefix: str) -> str:
    if not gene.sequence:
        raise InputError(
            f'The genes of "{gene.genome}" have no sequences, as only SymBets were imported.'
            " Build with the proteomes too."
        )
    return record(f"{prefix}|{gene.id} {gene.description}", gene.sequence)


def record(header: str, sequence: str) -> str:
    lines = (sequence[i : i + _WIDTH] for i in range(0, len(sequence), _WIDTH))
    return "\n".join([f">{one_line(header)}".rstrip(), *lines, ""])
