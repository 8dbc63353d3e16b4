"""The page of the Cypher console."""

import json
from typing import Any

from fastapi import APIRouter, Response

from symbet.core.errors import QueryError, ServerError
from symbet.views import ConsoleLimits
from symbet.web.site import ThisSite

router = APIRouter(include_in_schema=False)

EXAMPLES = {
    "The largest COGs": """\
MATCH (cog:COG)
RETURN cog.id AS group, cog.name AS name, cog.size AS genes, cog.genomes AS genomes
ORDER BY genes DESC, group LIMIT 20""",
    "The groups that last to the highest stringency": """\
MATCH (g:Group) WHERE g.max_stringency IS NOT NULL
RETURN g.id AS group, g.name AS name, g.max_stringency AS stringency
ORDER BY stringency DESC, group LIMIT 20""",
    "Genes in several COGs": """\
MATCH (gene:Gene)-[:MEMBER_OF]->(cog:COG)
WITH gene, collect(cog.id) AS cogs WHERE size(cogs) > 1
RETURN gene.genome AS genome, gene.id AS gene, gene.description AS description, cogs
ORDER BY size(cogs) DESC, genome, gene LIMIT 20""",
    "The genomes that share the most COGs with the first": """\
MATCH (first:Genome) WITH first ORDER BY first.name LIMIT 1
MATCH (cog:COG) WHERE first.name IN cog.pattern
UNWIND cog.pattern AS genome
RETURN genome, count(cog) AS shared ORDER BY shared DESC, genome LIMIT 20""",
    "The largest in-paralog sets": """\
MATCH (:Gene)-[:IN_PARALOG_OF]->(gene:Gene)
RETURN gene.genome AS genome, gene.id AS gene, gene.description AS description,
  count(*) + 1 AS genes
ORDER BY genes DESC, genome, gene LIMIT 20""",
}


@router.get("/console")
def console(site: ThisSite, cypher: str = "", parameters: str = "") -> Response:
    table, error, limits = None, None, ConsoleLimits()
    if cypher:
        try:
            table = site.project.console(cypher, _parse(parameters), limits)
        except (QueryError, ServerError) as refusal:
            error = str(refusal)
    return site.page(
        "console.html",
        400 if error else 200,
        cypher=cypher,
        parameters=parameters,
        table=table,
        error=error,
        limits=limits,
        examples=EXAMPLES,
    )


def _parse(parameters: str) -> dict[str, Any]:
    try:
        values = json.loads(parameters.strip() or "{}")
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise QueryError('The parameters must be a JSON object, such as {"id": "SC000001"}.')
    return values
