"""The JSON API. Each docstring is the operation's description in OpenAPI."""

from dataclasses import dataclass, field
from typing import Any

from fastapi import APIRouter, Request

from symbet import Explanation, GeneTreeProfile, SpeciesTree
from symbet.core.table import Table
from symbet.views import (
    CladeView,
    Found,
    GeneProfile,
    GenomeTree,
    GroupView,
    Overview,
    Page,
    Query,
)
from symbet.web.parameters import GeneName, GroupsWanted, PagingWanted, TreeName, Words
from symbet.web.site import ThisSite

router = APIRouter(prefix="/api")


@dataclass(frozen=True)
class Statement:
    cypher: str
    parameters: dict[str, Any] = field(default_factory=dict)


@router.get("/overview")
def overview(site: ThisSite) -> Overview:
    """The project's counts, and its groups at each stringency."""
    return site.project.overview()


@router.get("/search")
def search(site: ThisSite, q: Words) -> Found:
    """The gene, group or genome of a name, or those that have some words."""
    return site.project.search(q)


@router.get("/groups")
def groups(site: ThisSite, wanted: GroupsWanted, paging: PagingWanted) -> Page:
    """A page of COGs, of the groups of a stringency, or of families."""
    return site.project.list_groups(wanted, paging)


@router.get("/groups/{name}")
def group(site: ThisSite, name: str, paging: PagingWanted) -> GroupView:
    """A COG, subgroup, family or HOG with its members, or a retired ID's successors."""
    return site.project.group_view(name, paging)


@router.get("/genomes")
def genomes(site: ThisSite, paging: PagingWanted) -> Page:
    """A page of genomes."""
    return site.project.list_genomes(paging)


@router.get("/genome-tree")
def genome_tree(site: ThisSite) -> GenomeTree:
    """The order of genomes in the drawings, and the tree that gives it."""
    return site.tree()


@router.get("/genome")
def genome(site: ThisSite, name: str, paging: PagingWanted) -> Page:
    """A page of a genome's genes."""
    return site.project.list_genes(name, paging)


@router.get("/gene")
def gene(site: ThisSite, name: GeneName) -> GeneProfile:
    """A gene with its place, groups, in-paralogs and orthologs, or why it is in no COG."""
    return site.project.gene(name)


@router.get("/species-tree")
def species_tree(site: ThisSite) -> SpeciesTree:
    """The species tree in preorder, with each branch's gains, duplications and losses."""
    return site.project.species_tree()


@router.get("/clades")
def clade(site: ThisSite, paging: PagingWanted, clade: Words = "root") -> CladeView:
    """A clade's genomes, and a page of its HOGs."""
    return site.project.clade_view(clade, paging)


@router.get("/gene-tree")
def gene_tree(site: ThisSite, name: TreeName) -> GeneTreeProfile:
    """A reconciled gene tree in preorder, with its events and its alignment."""
    return site.project.gene_tree(name)


@router.get("/explain")
def explain(site: ThisSite, a: GeneName, b: GeneName) -> Explanation:
    """How two genes are joined and where they part, or why they are apart."""
    return site.project.explain(a, b)


@router.get("/queries")
def queries(site: ThisSite) -> list[Query]:
    """The query library, with each query's parameters."""
    return site.project.queries()


@router.get("/queries/{name}")
def query(site: ThisSite, request: Request, name: str) -> Table:
    """The answer of a query of the library. Its parameters go in the query string."""
    return site.project.query_table(name, **request.query_params)


@router.post("/console")
def console(site: ThisSite, statement: Statement) -> Table:
    """The answer of read-only Cypher, within the console's limits."""
    return site.project.console(statement.cypher, statement.parameters)
