"""The pages about a project, its genomes and its genes."""

from collections.abc import Callable
from functools import partial

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from symbet.web import links
from symbet.web.architecture_figure import ArchitectureFigure
from symbet.web.charts import LogChart
from symbet.web.parameters import GeneName, GroupsWanted, PagingWanted, Words
from symbet.web.site import ThisSite

router = APIRouter(include_in_schema=False)

_URLS: dict[str, Callable[[str], str]] = {
    "gene": links.gene_url,
    "group": links.group_url,
    "genome": links.genome_url,
    "gene tree": links.gene_tree_url,
}


def here(request: Request) -> Callable[..., str]:
    """Return a function that gives this page's URL, with any parameters changed."""
    query = {key: request.query_params.getlist(key) for key in request.query_params}
    return partial(links.url, request.url.path, **query)


@router.get("/")
def overview(site: ThisSite) -> Response:
    counts = site.project.overview()
    levels = {row["stringency"]: row["groups"] for row in counts.stringencies.records()}
    spread = {row["genomes"]: row["cogs"] for row in counts.spread.records()}
    return site.page(
        "overview.html",
        overview=counts,
        tree=site.tree(),
        levels=LogChart(levels, 3, max(levels, default=3)),
        spread=LogChart(spread, 3, max(3, counts.status.genomes)),
        queries=[counts.stringencies, counts.spread, counts.most_split],
    )


@router.get("/search")
def search(site: ThisSite, q: Words = "") -> Response:
    found = site.project.search(q)
    if found.exact:
        return RedirectResponse(_URLS[found.exact.kind](found.exact.name), 303)
    return site.page("search.html", q=q, found=found, queries=[found.matches])


@router.get("/groups")
def groups(
    site: ThisSite, request: Request, wanted: GroupsWanted, paging: PagingWanted
) -> Response:
    page = site.project.list_groups(wanted, paging)
    return site.page(
        "groups.html",
        page=page,
        wanted=wanted,
        status=site.project.overview().status,
        tree=site.tree(),
        here=here(request),
        queries=[page.table],
    )


@router.get("/genomes")
def genomes(site: ThisSite, request: Request, paging: PagingWanted) -> Response:
    page = site.project.list_genomes(paging)
    return site.page("genomes.html", page=page, here=here(request), queries=[page.table])


@router.get("/genome")
def genome(site: ThisSite, request: Request, name: str, paging: PagingWanted) -> Response:
    page = site.project.list_genes(name, paging)
    return site.page("genome.html", name=name, page=page, here=here(request), queries=[page.table])


@router.get("/gene")
def gene(site: ThisSite, name: GeneName) -> Response:
    found = site.project.gene(name)
    symbets = site.project.query_table("symbets", gene=found.name)
    queries = [found.groups_table, found.in_paralogs_table, found.orthologs_table, symbets]
    return site.page(
        "gene.html",
        gene=found,
        symbets=symbets,
        architecture=ArchitectureFigure.of_gene(found.architecture_table),
        queries=[*queries, found.neighbours_table, found.architecture_table],
    )


@router.get("/explain")
def explain(site: ThisSite, a: GeneName = "", b: GeneName = "") -> Response:
    if not (a and b):
        return site.page("explain.html", a=a, b=b, explanation=None)
    found = site.project.explain(a.strip(), b.strip())
    queries = [found.groups_table, found.symbets_table]
    return site.page("explain.html", a=a, b=b, explanation=found, queries=queries)


@router.get("/api")
def api(site: ThisSite, request: Request) -> Response:
    return site.page("api.html", paths=request.app.openapi()["paths"])
