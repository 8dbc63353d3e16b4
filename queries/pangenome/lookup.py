"""From what a user calls a gene to its families in the pangenome."""

from collections.abc import Iterable

from symbet.core.errors import NotFoundError, not_found
from symbet.queries import names
from symbet.queries.names import GeneName, RetiredGroup
from symbet.queries.pangenome.presence import Pangenome
from symbet.store.database import Database

_FAMILY_OF = """
MATCH (gene:Gene:SymbetNode {id: $id, genome: $genome})-[:MEMBER_OF]->(family:Family)
USING INDEX SEEK gene:Gene(id)
WHERE (family)-[:IN_CLUSTERING]->({name: $clustering})
RETURN family.id
"""
_BY_ANNOTATION = """
MATCH (gene:Gene:SymbetNode) WHERE gene.locus_tag = $name OR toLower(gene.symbol) = toLower($name)
MATCH (gene)-[:MEMBER_OF]->(family:Family)-[:IN_CLUSTERING]->({name: $clustering})
RETURN DISTINCT family.id ORDER BY family.id
"""
_A_MEMBER = """
MATCH (:Group:SymbetNode {id: $group})<-[:MEMBER_OF]-(gene)
RETURN gene.genome, gene.id ORDER BY gene.genome, gene.id LIMIT 1
"""


def families_named(database: Database, whole: Pangenome, name: str) -> list[str]:
    """Return the IDs of the families that a name means, the commonest first.

    It may be a family's ID or symbol, or else a gene's name, locus tag or symbol.
    """
    ids = [f.id for f in whole.families if name.lower() in (f.id.lower(), (f.symbol or "").lower())]
    if name and ids:
        return ids
    if names.is_group_name(name):
        group = names.find_group(database, name)
        lacking = f"{group} is no family of the pangenome. Name one of its genes."
        raise NotFoundError(str(group) if isinstance(group, RetiredGroup) else lacking)
    try:
        gene = names.find_gene(database, name)
    except NotFoundError as error:
        # No index serves this, so it comes last.
        if rows := database.read(_BY_ANNOTATION, name=name, clustering=whole.clustering):
            return [family for [family] in rows]
        symbols = [family.symbol for family in whole.families if family.symbol]
        by_symbol = not_found("gene", name, symbols)
        raise (by_symbol if "?" in str(by_symbol) else error) from None
    return [
        row[0] for row in database.read(_FAMILY_OF, **gene._asdict(), clustering=whole.clustering)
    ]


def columns_for(database: Database, whole: Pangenome, genes: Iterable[str]) -> dict[str, str]:
    """Return a family under each name. Where a name means several, each heading adds the ID."""
    columns: dict[str, str] = {}
    for name in genes:
        ids = families_named(database, whole, name)
        columns |= {name if len(ids) == 1 else f"{name} ({family})": family for family in ids}
    return columns


def a_member(database: Database, family: str) -> GeneName:
    return GeneName(*database.read(_A_MEMBER, group=family)[0])
