"""The page of a COG, subgroup, family, HOG or retired ID, and its downloads."""

from fastapi import APIRouter, Request, Response

from symbet.core.errors import NotFoundError
from symbet.views import FamilyView, HogView, Paging, RetiredView, SplitView
from symbet.web.architecture_figure import ArchitectureFigure
from symbet.web.downloads import download
from symbet.web.drawing import Drawing
from symbet.web.pages import here
from symbet.web.parameters import PagingWanted
from symbet.web.site import Site, ThisSite, render
from symbet.web.tree_pages import Looking, gene_tree_context

router = APIRouter(prefix="/groups/{name}", include_in_schema=False)


@router.get("")
def group(
    site: ThisSite,
    request: Request,
    name: str,
    paging: PagingWanted,
    look: Looking,
    stringency: int | None = None,
) -> Response:
    view = site.project.group_view(name, paging)
    if isinstance(view, RetiredView):
        return site.page("retired.html", view=view, queries=[view.successors])
    shared = {"group": view.group, "page": view.members, "here": here(request)}
    if isinstance(view, FamilyView):
        return site.page(
            "family.html",
            200,
            cogs=view.cogs,
            tree=site.tree(),
            architectures=ArchitectureFigure(view.architectures.records(), view.group.id),
            queries=[view.architectures, view.cogs, view.members.table],
            **shared,
        )
    if isinstance(view, HogView):
        queries = [view.place.above, view.place.below, view.members.table]
        shared |= gene_tree_context(site, view.group.id, view.place.genes, look)
        return site.page("hog.html", 200, place=view.place, queries=queries, **shared)
    drawing = Drawing(view, site.tree(), stringency)
    queries = [*view.splits.queries, view.members.table]
    return site.page("group.html", 200, view=drawing, queries=queries, **shared)


@router.get("/members.tsv")
def members(site: ThisSite, name: str) -> Response:
    return download(site.project.members_text(name), f"{name}.tsv", "text/tab-separated-values")


@router.get("/sequences.faa")
def sequences(site: ThisSite, name: str) -> Response:
    return download(site.project.members_text(name, fasta=True), f"{name}.faa", "text/plain")


@router.get("/tree.svg")
def tree(site: ThisSite, name: str, stringency: int | None = None, whole: bool = False) -> Response:
    text = render("split_tree.svg", view=_drawing(site, name, stringency, whole), linked=False)
    return download(text, f"{name}-tree.svg", "image/svg+xml")


@router.get("/graph.svg")
def graph(site: ThisSite, name: str, stringency: int | None = None) -> Response:
    drawing = _drawing(site, name, stringency)
    if not drawing.splits.places:
        raise NotFoundError(f"The SymBet graph of {name} is too large to draw.")
    text = render("symbet_graph.svg", view=drawing, linked=False)
    return download(text, f"{name}-graph-{drawing.stringency}.svg", "image/svg+xml")


def _drawing(site: Site, name: str, stringency: int | None, whole: bool = False) -> Drawing:
    view = site.project.group_view(name, Paging(rows=1))
    if not isinstance(view, SplitView):
        raise NotFoundError(f"{name} has no drawing, as it is no living COG or subgroup.")
    return Drawing(view, site.tree(), stringency, whole)
