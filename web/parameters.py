"""The parameters that the pages and the JSON API share."""

from typing import Annotated, Literal

from fastapi import Depends, Query

from symbet.views import GroupFilter, Paging

GeneName = Annotated[str, Query(max_length=2000, description="genome:id, or a unique ID.")]
TreeName = Annotated[str, Query(max_length=2000, description="A gene tree, a HOG or a gene.")]
Words = Annotated[str, Query(max_length=2000, description="A name, or some words.")]


async def _paging(
    sort: Annotated[str, Query(description="A column, after - for descending order.")] = "",
    page: int = 1,
    rows: int = 50,
) -> Paging:
    return Paging(sort, page, rows)


async def _group_filter(
    stringency: Annotated[int, Query(ge=3, le=10**6)] = 3,
    clustering: Annotated[str, Query(description="List this clustering's families.")] = "",
    present: Annotated[list[str] | None, Query(description="Has all these genomes.")] = None,
    absent: Annotated[list[str] | None, Query(description="Has none of these genomes.")] = None,
    share: Literal["all", "core", "accessory"] = "all",
) -> GroupFilter:
    return GroupFilter(stringency, clustering, present or (), absent or (), share)


PagingWanted = Annotated[Paging, Depends(_paging)]
GroupsWanted = Annotated[GroupFilter, Depends(_group_filter)]
