"""The parts of proteins with their families, as a table and as GFF3."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple
from urllib.parse import quote

from symbet.core.table import Kind, Sheet
from symbet.queries.exports.reading import GENES_A_PAGE
from symbet.queries.names import require_domains
from symbet.queries.stored import genome_pages
from symbet.store.database import Database

_PARTS = """
UNWIND $keys AS key
MATCH (n:SymbetNode {key: key})<-[:IN_GENOME]-(gene)-[part:HAS_DOMAIN]->(family:Family)
USING INDEX SEEK n:SymbetNode(key)
RETURN collect([n.name, gene.id, part.start, part.end, family.id, family.name, gene.length])
"""
#: What GFF3 allows unescaped in a sequence's name, besides letters, digits and ``_.-``.
_IN_NAMES = ":^*$@!+?|"
#: And in an attribute's value.
_IN_VALUES = _IN_NAMES + " \"#'()/<>[\\]`{}"


class _Part(NamedTuple):
    genome: str
    gene: str
    start: int
    end: int
    group: str
    group_name: str
    gene_length: int


def domains_sheet(database: Database) -> Sheet:
    kinds = Kind.ID, Kind.ID, Kind.COUNT, Kind.COUNT, Kind.ID
    columns = dict(zip(_Part._fields, kinds, strict=False))
    require_domains(database)
    return Sheet.from_rows(columns, (part[: len(columns)] for part in _parts(database)))


def gff3(database: Database) -> Iterator[str]:
    """Each protein is a sequence named ``genome:gene``, as two genomes may share an ID."""
    require_domains(database)
    yield "##gff-version 3\n"
    for (genome, gene), found in groupby(_parts(database), key=lambda part: part[:2]):
        parts, protein = list(found), f"{_name(genome).replace(':', '%3A')}:{_name(gene)}"
        yield f"##sequence-region {protein} 1 {parts[0].gene_length}\n"
        for number, part in enumerate(parts, 1):
            values = {"Name": part.group, "Note": part.group_name, "genome": genome, "gene": gene}
            attributes = "".join(f";{tag}={quote(v, _IN_VALUES)}" for tag, v in values.items())
            place = f"{protein}\tsymbet\tpolypeptide_domain\t{part.start}\t{part.end}"
            yield f"{place}\t.\t.\t.\tID={protein}.{number}{attributes}\n"


def _name(text: str) -> str:
    return quote(text, _IN_NAMES).replace("~", "%7E")


def _parts(database: Database) -> Iterator[_Part]:
    """Yield the parts by genome, gene and start, reading a few genomes at a time."""
    for page in genome_pages(database, GENES_A_PAGE):
        [[rows]] = database.read(_PARTS, keys=list(page))
        yield from map(_Part._make, sorted(rows))
