"""A group's name: the description that most of its members have.

>>> descriptions = ["hypothetical protein", "hypothetical protein", "RecA [Escherichia coli]"]
>>> consensus_names(Groups.from_lists([[0, 1, 2]]), descriptions)
['RecA']
"""

import re
from collections.abc import Sequence

import numpy as np

from symbet.core.records import Groups, pair_codes

UNNAMED = "unnamed"

_BRACKETS = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
#: Headers that hold the product in a field: NCBI's CDS files, Ensembl, and RAST after the organism.
_FIELD = re.compile(
    rf"\[protein=(.*?)\](?: \[|$)|\bdescription:(.*?)(?: \[Source:.*)?$"
    rf"|^(?!\[\w+=){_BRACKETS} \[(.*)\]$"
)
#: What is about the record and not the protein: NCBI's, UniProt's and Prodigal's additions.
_EXTRAS = re.compile(
    rf"^MULTISPECIES: |(?:^| )OS=.*|^# \d+ # .*|(?:^| )\[\w+=.*|(?:^| ){_BRACKETS}$"
)
# Ensembl's closing quote comes after the source, which is cut off.
_QUOTED = re.compile(r'^"([^"]*)"?$')
_VAGUE = re.compile(
    r"hypothetical|uncharacteri[sz]ed|unknown|unnamed"
    r"|^(?:predicted|putative|conserved|phage) protein$"
)


def consensus_names(groups: Groups, descriptions: Sequence[str]) -> list[str]:
    """Name each group. Any telling description beats a vague one, and case is ignored."""
    genes, member = np.unique(groups.members, return_inverse=True)
    raw = [descriptions[gene] for gene in genes.tolist()]
    cleaned = {text: _product(text) for text in set(raw)}
    folded = sorted({text.casefold() for text in cleaned.values()})
    code_of = {text: code for code, text in enumerate(folded)}
    codes = np.array([code_of[cleaned[text].casefold()] for text in raw], np.int64)
    vagueness = np.array([bool(_VAGUE.search(text)) if text else 2 for text in folded], np.int8)

    votes = pair_codes(groups.owners(), codes[member])
    choices, first, counts = np.unique(votes, return_index=True, return_counts=True)
    order = np.lexsort((-counts, vagueness[choices & 0xFFFFFFFF], choices >> 32))
    winners = order[np.diff(choices[order] >> 32, prepend=-1) != 0]
    return [cleaned[raw[gene]] or UNNAMED for gene in member[first[winners]].tolist()]


def _product(description: str) -> str:
    if field := _FIELD.search(description):
        return _QUOTED.sub(r"\1", field[field.lastindex or 0].strip())
    return _QUOTED.sub(r"\1", _EXTRAS.sub("", description).strip())
