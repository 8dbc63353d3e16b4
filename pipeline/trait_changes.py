"""The requests that store and delete the genomes' traits."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from symbet.core.analysis import Analysis
from symbet.core.errors import InputError, not_found
from symbet.core.progress import Reporter
from symbet.loader.formats.traits import read_traits
from symbet.pipeline.request import Request, Stored
from symbet.store.schema import GENOME_PROPERTIES

_NAME = "traits"


def request_traits(old: Stored, table: Path, reporter: Reporter) -> Request | None:
    """Add a table's traits, each in place of a stored one of its name."""
    given = read_traits(table, old.genes.catalog.names, GENOME_PROPERTIES, reporter)
    stored = _stored(old)
    return None if given.items() <= stored.items() else _request(old, {**stored, **given})


def request_without(old: Stored, names: Collection[str]) -> Request | None:
    stored = _stored(old)
    for name in sorted(set(names).difference(stored)):
        raise not_found("trait", name, stored)
    kept = {name: values for name, values in stored.items() if name not in names}
    return _request(old, kept) if names else None


def _stored(old: Stored) -> Mapping[str, Any]:
    if not (record := old.analyses.get(_NAME)):
        return {}
    if record.is_clustering:
        raise InputError(f'The name "{_NAME}" is taken by a clustering. Drop that one first.')
    return record.analysis.settings


def _request(old: Stored, traits: Mapping[str, Any]) -> Request:
    analysis = Analysis(_NAME, _NAME, traits) if traits else None
    return Request(_NAME, old.genes.catalog, old.state.recipe, analyses={_NAME: analysis})
