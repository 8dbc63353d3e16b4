"""The pages of the species tree and of gene trees, and their figures as files."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response

from symbet import GeneProfile, NotFoundError
from symbet.views import HogView, Paging
from symbet.web.downloads import download
from symbet.web.gene_tree_figure import GeneTreeFigure
from symbet.web.pages import here
from symbet.web.parameters import PagingWanted, TreeName, Words
from symbet.web.site import Site, ThisSite, render
from symbet.web.species_figure import SpeciesFigure

router = APIRouter(include_in_schema=False)


@dataclass(frozen=True)
class Look:
    """The node from which a gene tree is drawn, and the first column that is shown in letters."""

    node: int | None = None
    column: int | None = None


Looking = Annotated[Look, Depends()]


@router.get("/clades")
def clades(
    site: ThisSite, request: Request, paging: PagingWanted, clade: Words = "root"
) -> Response:
    if not site.project.has_trees():
        return site.page("no_trees.html")
    species, view = site.project.species_tree(), site.project.clade_view(clade, paging)
    return site.page(
        "clades.html",
        species=species,
        view=view,
        figure=SpeciesFigure(species, clade),
        linked=True,
        here=here(request),
        queries=[species.clades_table, view.hogs.table],
    )


@router.get("/species-tree.svg")
def species_figure(site: ThisSite, clade: Words = "root", whole: bool = False) -> Response:
    figure = SpeciesFigure(site.project.species_tree(), clade, whole)
    text = render("species_tree.svg", figure=figure, linked=False)
    return download(text, "species-tree.svg", "image/svg+xml")


@router.get("/species-tree.nwk")
def species_newick(site: ThisSite) -> Response:
    return download(f"{site.project.species_tree()}\n", "species-tree.nwk", "text/plain")


@router.get("/gene-tree")
def gene_tree(site: ThisSite, request: Request, name: TreeName, look: Looking) -> Response:
    context = gene_tree_context(site, name, _genes_named(site, name), look)
    return site.page("gene_tree_page.html", 200, here=here(request), **context)


@router.get("/gene-tree.svg")
def gene_figure(site: ThisSite, name: TreeName, look: Looking, whole: bool = False) -> Response:
    profile = site.project.gene_tree(name)
    figure = GeneTreeFigure(profile, _genes_named(site, name), look.node, look.column, whole)
    text = render("gene_tree.svg", figure=figure, linked=False)
    return download(text, f"{profile.id}.svg", "image/svg+xml")


@router.get("/gene-tree.nwk")
def gene_newick(site: ThisSite, name: TreeName) -> Response:
    profile = site.project.gene_tree(name)
    return download(f"{profile.newick.rstrip()}\n", f"{profile.id}.nwk", "text/plain")


def gene_tree_context(site: Site, name: str, marked: Collection[str], look: Look) -> dict[str, Any]:
    """Return what ``gene_tree.html`` needs to draw the tree of a name."""
    figure = GeneTreeFigure(site.project.gene_tree(name), marked, look.node, look.column)
    return {"figure": figure, "tree_of": name, "look": look, "linked": True}


def _genes_named(site: Site, name: str) -> list[str]:
    """Return the gene of this name or the genes of this HOG. A tree's own ID names none."""
    try:
        found = site.project.find(name)
    except NotFoundError:
        return []
    if isinstance(found, GeneProfile):
        return [str(found.name)]
    view = site.project.group_view(found.id, Paging(rows=1))
    return view.place.genes if isinstance(view, HogView) else []
