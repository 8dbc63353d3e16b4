"""The ways in which other tools write a protein's ID."""

import re

# NCBI's tags for databases, each followed by an accession.
_ACCESSION = re.compile(
    r"(?:^|\|)(?:gi|lcl|ref|gb|emb|dbj|sp|tr|pir|prf|tpg|tpe|tpd|gnl\|[^|]+)\|([^|]+)"
)


def short_forms(name: str) -> list[str]:
    """Return what BLAST and MMseqs2 may cut an ID down to: P12345 for sp|P12345|NAME."""
    if "|" not in name:
        return []
    forms = _ACCESSION.findall(name)
    if name.startswith("gi|") and name.count("|") > 2:
        forms.append(name.split("|", 2)[2])
    if name.startswith("lcl|"):
        forms.append(name.removeprefix("lcl|"))
    return forms
