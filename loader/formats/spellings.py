"""The ways in which other tools write a protein's ID."""

import re

# NCBI's tags for databases, each followed by an accession.
_ACCESSION = re.compile(
    r"(?:^|\|)(?:gi|lcl|ref|gb|emb|dbj|sp|tr|pir|prf|tpg|tpe|tpd|gnl\|[^|]+)\|([^|]+)"
)
# A version of an accession, or what Phytozome and gffread add to a transcript's name.
_VERSION = re.compile(r"(?<=\d{3})\.\d+$|\.p$|-Protein$")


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


def annotation_forms(name: str) -> list[str]:
    """Return what an annotation may call a protein: ENSP01 for ENSP01.4, or for ENSP01.4|ENST01."""
    forms = [*short_forms(name), *name.split("|")] if "|" in name else []
    bare = (_VERSION.sub("", form) for form in (name, *forms))
    # A number alone is a length or a taxon as often as it is an ID, but for JGI's "jgi|Org|123|".
    return [form for form in (*forms, *bare) if name[:4] == "jgi|" or not form.isdecimal()]
