"""The pages of the pangenome, their figures as files, and their answers as JSON."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Request, Response

from symbet import Pangenome, Table, Thresholds
from symbet.core.clustering import SYNTENY
from symbet.core.curves import Curves
from symbet.core.partitions import COLOURS, NO_DESCENT, REACH
from symbet.web import links
from symbet.web.downloads import download
from symbet.web.neighbourhood_figure import NeighbourhoodFigure
from symbet.web.pages import here
from symbet.web.pangenome_figures import CurveFigure, MatrixFigure
from symbet.web.parameters import GeneName, Words
from symbet.web.site import Site, ThisSite, render

router = APIRouter()

_MOST_ASSOCIATIONS = 500


@dataclass(frozen=True)
class _Choice:
    """The genomes and the thresholds that a request asks for."""

    genomes: list[str] | None
    where: list[str]
    core: float

    def names(self, site: Site) -> list[str] | None:
        if not (self.genomes or self.where):
            return None
        return site.project.select_genomes(self.genomes, self.where)

    def pangenome(self, site: Site) -> Pangenome:
        return site.project.pangenome(self.names(site), Thresholds(self.core))


async def _choice(
    genome: Annotated[list[str] | None, Query(description="Only these genomes.")] = None,
    where: Annotated[list[str] | None, Query(description="Only those with trait=value.")] = None,
    core: Annotated[float, Query(description="The core's least percentage.")] = Thresholds.core,
) -> _Choice:
    conditions = [part.strip() for text in where or () for part in text.split(";") if part.strip()]
    return _Choice(genome, conditions, core)


Chosen = Annotated[_Choice, Depends(_choice)]


@dataclass(frozen=True)
class _Columns:
    """The families that the matrix shows, and the trait beside them."""

    partition: Literal["", "accessory", "core", "soft core", "shell", "cloud"] = ""
    genes: Annotated[str, Query(max_length=20_000)] = ""
    trait: str = ""


Shown = Annotated[_Columns, Depends()]


@dataclass(frozen=True)
class Summary:
    """A pangenome's partitions, curves and genomes."""

    partitions: Table
    curves: Curves
    genomes: Table


@router.get("/pangenome", include_in_schema=False)
def overview(site: ThisSite, request: Request, chosen: Chosen, shown: Shown) -> Response:
    clusterings = site.project.clusterings_table()
    if not any(row["method"] == SYNTENY for row in clusterings.records()):
        return site.page("no_pangenome.html", queries=[clusterings])
    pangenome = chosen.pangenome(site)
    genomes = pangenome.genomes_table()
    return site.page(
        "pangenome.html",
        pangenome=pangenome,
        wanted=vars(chosen) | vars(shown),
        matrix=_matrix(site, pangenome, shown),
        chart=CurveFigure(pangenome.curves()),
        flagged=replace(genomes, rows=[row for row in genomes.rows if row[-1]]),
        partition_colours=COLOURS,
        queries=[pangenome.query],
        **_links(request),
    )


@router.get("/pangenome/matrix.svg", include_in_schema=False)
def matrix_file(site: ThisSite, chosen: Chosen, shown: Shown) -> Response:
    matrix = _matrix(site, chosen.pangenome(site), shown)
    return _svg("presence_matrix.svg", matrix=matrix, partition_colours=COLOURS)


@router.get("/pangenome/curves.svg", include_in_schema=False)
def curves_file(site: ThisSite, chosen: Chosen) -> Response:
    return _svg("accumulation_curves.svg", chart=CurveFigure(chosen.pangenome(site).curves()))


@router.get("/pangenome/neighbourhood", include_in_schema=False)
def neighbourhood(
    site: ThisSite, request: Request, chosen: Chosen, gene: GeneName, reach: int = REACH
) -> Response:
    whole, (first, *namesakes) = site.project.pangenome(), site.project.families_named(gene.strip())
    answer = site.project.neighbourhood(first, reach, chosen.names(site))
    return site.page(
        "neighbourhood.html",
        gene=gene,
        family=next(family for family in whole.families if family.id == first),
        namesakes=namesakes,
        figure=NeighbourhoodFigure(answer, whole),
        wanted=chosen,
        traits=whole.traits,
        centre_on=lambda family: here(request)(gene=family),
        queries=[answer],
        **_links(request),
    )


@router.get("/pangenome/neighbourhood.svg", include_in_schema=False)
def neighbourhood_file(
    site: ThisSite, chosen: Chosen, gene: GeneName, reach: int = REACH
) -> Response:
    first = site.project.families_named(gene.strip())[0]
    answer = site.project.neighbourhood(first, reach, chosen.names(site))
    return _svg("neighbourhoods.svg", figure=NeighbourhoodFigure(answer, site.project.pangenome()))


@router.get("/pangenome/trait", include_in_schema=False)
def trait_page(site: ThisSite, chosen: Chosen, trait: Words, value: Words) -> Response:
    pangenome = chosen.pangenome(site)
    found = pangenome.associations(trait, value.strip())
    cut = len(found.rows) > _MOST_ASSOCIATIONS
    found = replace(found, rows=found.rows[:_MOST_ASSOCIATIONS], truncated=cut)
    return site.page(
        "trait.html",
        trait=trait,
        value=value,
        found=found,
        caveat=NO_DESCENT,
        queries=[pangenome.query],
    )


@router.get("/api/pangenome")
def summary(site: ThisSite, chosen: Chosen) -> Summary:
    """The pangenome's partitions and curves, and each genome's figures and flags."""
    pangenome = chosen.pangenome(site)
    return Summary(pangenome.summary(), pangenome.curves(), pangenome.genomes_table())


@router.get("/api/pangenome/matrix")
def presence(site: ThisSite, chosen: Chosen, gene: Annotated[list[str], Query()]) -> Table:
    """Which genomes have the families of some genes."""
    return site.project.presence_matrix(gene, chosen.names(site))


@router.get("/api/pangenome/trait")
def associations(site: ThisSite, chosen: Chosen, trait: Words, value: Words) -> Table:
    """The families that set a trait's value apart. This takes no account of descent."""
    return chosen.pangenome(site).associations(trait, value)


def _matrix(site: Site, pangenome: Pangenome, shown: _Columns) -> MatrixFigure:
    if names := shown.genes.replace(",", " ").split():
        place = {family.id: number for number, family in enumerate(pangenome.families)}
        ids = dict.fromkeys(found for name in names for found in site.project.families_named(name))
        families = [place[family] for family in ids if family in place]
    else:
        families = [
            number
            for number, partition in enumerate(pangenome.partitions)
            if shown.partition in ("", partition, "accessory" if partition != "core" else "")
        ]
    values = pangenome.trait(shown.trait) if shown.trait else {}
    return MatrixFigure(pangenome, site.tree(), families, bool(names), shown.trait, values)


def _links(request: Request) -> dict[str, Any]:
    query = {key: request.query_params.getlist(key) for key in request.query_params}
    return {
        "linked": True,
        "here": here(request),
        "beside": lambda name: links.url(f"/pangenome/{name}", **query),
    }


def _svg(template: str, **context: Any) -> Response:
    return download(render(template, linked=False, **context), template, "image/svg+xml")
