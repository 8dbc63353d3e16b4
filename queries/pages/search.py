"""One search for genes, groups, genomes, gene trees and words."""

import re
from dataclasses import dataclass
from typing import Literal

from symbet.core.errors import InputError, not_found
from symbet.core.table import Table
from symbet.queries import names
from symbet.queries.library import find_query
from symbet.queries.library.asking import ask
from symbet.queries.trees.species import has_trees
from symbet.store.database import Database

_MOST_ROWS = 200
_TREE_ID = re.compile(r"ST\d{6,}", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Named:
    kind: Literal["gene", "group", "genome", "gene tree"]
    name: str


@dataclass(frozen=True)
class Found:
    """What a search found.

    Attributes:
        exact: The one thing that the text names, if it does.
        genomes: The genomes whose names hold the text.
        matches: The groups and genes that have its words.
        advice: Where nothing was found, names that come close.
    """

    exact: Named | None
    genomes: list[str]
    matches: Table
    advice: str = ""


def search(database: Database, text: str) -> Found:
    text, known = text.strip(), names.genome_names(database)
    matches = ask(database, find_query("search"), {"text": text, "limit": _MOST_ROWS})
    genomes = sorted(name for name in known if text.casefold() in name.casefold())
    if text in known:
        return Found(Named("genome", text), genomes, matches)
    has_id = any(row["id"] in (text, text.upper()) for row in matches.records())
    if _TREE_ID.fullmatch(text) and not (matches.rows or genomes) and has_trees(database):
        return Found(Named("gene tree", text.upper()), genomes, matches)
    if (matches.rows or genomes) and not has_id and ":" not in text:
        return Found(None, genomes, matches)
    try:
        return Found(_named(database, text, matches), genomes, matches)
    except InputError as error:
        close = (str(miss) for miss in (error, not_found("genome", text, known)))
        advice = " ".join(message for message in close if message.endswith("?"))
        return Found(None, genomes, matches, "" if matches.rows else advice)


def _named(database: Database, text: str, matches: Table) -> Named:
    is_gene_id = any(row["kind"] == "Gene" and row["id"] == text for row in matches.records())
    if names.is_group_name(text) and not is_gene_id:
        group = names.find_group(database, text)
        return Named("group", group if isinstance(group, str) else group.id)
    return Named("gene", str(names.find_gene(database, text)))
