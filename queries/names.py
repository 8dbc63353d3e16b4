"""From the names that users type to genes, groups, genomes and clusterings, or to suggestions."""

import re
import string
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symbet.core.errors import InputError, NotFoundError, not_found
from symbet.core.wording import listed
from symbet.store.database import Database

_MOST_LISTED = 5
#: Slips are looked for only in IDs up to this length, as their number grows with it.
_LONGEST_CORRECTED = 80
_GROUP_NAME = re.compile(r"(S[CSFH]\d+)(?:\.(\d+(?:\.\d+)*))?", re.IGNORECASE | re.ASCII)

# The hints keep a plan that was made while the graph was small from scanning it once it is large.
_GENES = """
MATCH (n:Gene:SymbetNode) USING INDEX SEEK n:Gene(id) WHERE n.id IN $ids
RETURN n.genome, n.id ORDER BY n.genome, n.id
"""
_GENES_FROM = """
UNWIND $ids AS start
CALL (start) {
  MATCH (n:Gene:SymbetNode) USING INDEX SEEK n:Gene(id) WHERE n.id STARTS WITH start
  RETURN n ORDER BY n.id LIMIT 50
}
RETURN n.genome, n.id
"""
_GROUPS = """
MATCH (n:Group:SymbetNode) USING INDEX SEEK n:Group(id) WHERE n.id IN $ids
RETURN n.id ORDER BY n.id
"""
_PATHS = """
MATCH (cog:Group:COG:SymbetNode {id: $id})-[:SPLITS_INTO*0..]->(n)
USING INDEX SEEK cog:Group(id)
RETURN n.path, n.id
"""
_RETIRED = """
MATCH (n:RetiredGroup:SymbetNode {id: $id}) USING INDEX SEEK n:RetiredGroup(id)
RETURN n.revision, COLLECT { MATCH (n)-[:SUCCEEDED_BY]->(heir) RETURN heir.id ORDER BY heir.id }
"""
_GENOMES = "MATCH (n:Genome:SymbetNode) RETURN n.name"
_CLUSTERINGS = "MATCH (n:Clustering:SymbetNode) RETURN n.name"


class GeneName(NamedTuple):
    """A gene's genome and its ID there. It prints as ``genome:id``."""

    genome: str
    id: str

    def __str__(self) -> str:
        return f"{self.genome}:{self.id}"


#: ``genome:id``, an ID that only one genome has, or a pair of the two.
GeneLike = str | tuple[str, str]


@dataclass(frozen=True)
class RetiredGroup:
    """An ID that an update took out of use.

    Attributes:
        revision: The update that retired it.
        successors: The IDs of the living groups that it leads to. None are left if it dissolved.
    """

    id: str
    revision: int
    successors: Sequence[str]

    def __str__(self) -> str:
        fate = "It dissolved, and has no successor."
        if self.successors:
            fate = f"It is succeeded by {', '.join(self.successors)}."
        return f"{self.id} was retired in revision {self.revision}. {fate}"


def find_gene(database: Database, name: GeneLike) -> GeneName:
    """Return the gene of a name. Any colon may be the divider, and a full name beats a bare ID."""
    if isinstance(name, tuple):
        wanted = GeneName(*name)
        if wanted in _genes(database, _GENES, [wanted.id]):
            return wanted
        raise _no_gene(database, str(wanted))
    genes = _genes(database, _GENES, _possible_ids(name))
    found = [g for g in genes if str(g) == name] or [g for g in genes if g.id == name]
    if len(found) == 1:
        return found[0]
    if not found:
        raise _no_gene(database, name)
    if found[0].id == name:
        raise InputError(f'{len(found)} genomes have a gene "{name}". Name one: {listed(found)}.')
    readings = " or ".join(f'"{gene.id}" of {gene.genome}' for gene in found)
    raise InputError(f'"{name}" may be {readings}. Give the ID alone, or in Python a pair.')


def is_group_name(name: str) -> bool:
    return bool(_GROUP_NAME.fullmatch(name))


def find_group(database: Database, name: str) -> str | RetiredGroup:
    """Return the ID of a living group, named by it or by its COG's ID and its path."""
    group, _, path = name.upper().partition(".")
    if not database.read(_GROUPS, ids=[group]):
        for revision, successors in database.read(_RETIRED, id=group):
            return RetiredGroup(group, revision, successors)
        padded = group[:2] + group[2:].lstrip("0").zfill(6)
        if database.read(_GROUPS, ids=[padded]):
            raise _surely("group", name, [padded])
        near = database.read(_GROUPS, ids=_slips(group))
        raise not_found("group", name, (known for [known] in near))
    if not path:
        return group
    paths: dict[str, str] = {row[0]: row[1] for row in database.read(_PATHS, id=group)}
    if not paths:
        raise NotFoundError(f'There is no group "{name}". A path follows the ID of a COG.')
    if path not in paths:
        raise not_found("group", name, (f"{group}.{known}" for known in paths))
    return paths[path]


def genome_names(database: Database) -> set[str]:
    return {name for [name] in database.read(_GENOMES)}


def require_genomes(known: set[str], *genomes: str) -> set[str]:
    """Refuse any name that is not known, and return the known ones."""
    for genome in genomes:
        if genome not in known:
            raise not_found("genome", genome, known)
    return known


def find_clustering(database: Database, name: str) -> str:
    known = [known for [known] in database.read(_CLUSTERINGS)]
    if not known:
        raise NotFoundError(f'There is no clustering "{name}". `symbet cluster` makes one.')
    if name not in known:
        raise not_found("clustering", name, known)
    return name


def has_domains(database: Database) -> bool:
    return bool(database.read("MATCH (n:Clustering:SymbetNode {stage: 'domains'}) RETURN n.key"))


def require_domains(database: Database) -> None:
    if not has_domains(database):
        raise NotFoundError("The project has no domains. Find them with `symbet domains`.")


def _genes(database: Database, cypher: str, ids: Iterable[str]) -> list[GeneName]:
    return [GeneName(*row) for row in database.read(cypher, ids=list(ids))]


def _possible_ids(name: str) -> list[str]:
    return [name, *(name[at + 1 :] for at, letter in enumerate(name) if letter == ":")]


def _no_gene(database: Database, name: str) -> NotFoundError:
    """Gather candidates from the index, as comparing the name with every gene's takes seconds."""
    ids = [text for text in _possible_ids(name) if text][-3:]
    elsewhere = _genes(database, _GENES, ids)
    if 0 < len(elsewhere) <= _MOST_LISTED:
        return _surely("gene", name, elsewhere)
    near = _genes(database, _GENES, {slip for text in ids for slip in _slips(text)})
    near += _genes(database, _GENES_FROM, {*ids, *(text[:-2] or text for text in ids)})
    return not_found("gene", name, (str(g) if ":" in name else g.id for g in elsewhere + near))


def _surely(kind: str, name: str, meant: Iterable[object]) -> NotFoundError:
    """Suggest names that are right however unlike the typed one they look."""
    advice = " or ".join(map(str, meant))
    return NotFoundError(f'There is no {kind} "{name}". Did you mean {advice}?')


def _slips(text: str) -> list[str]:
    """Return what a text may be a slip for: another case, or one edit away."""
    found = {text.upper(), text.lower(), text.capitalize()}
    if len(text) <= _LONGEST_CORRECTED:
        letters = string.ascii_letters + string.digits + "._-|"
        for head, tail in ((text[:at], text[at:]) for at in range(len(text) + 1)):
            found |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
            found |= {head + letter + rest for letter in letters for rest in (tail, tail[1:])}
    return sorted(found)
