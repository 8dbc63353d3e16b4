"""What `add` asks for: the genomes that are really new, and their imported hits."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from symbet.core.catalog import Catalog
from symbet.core.errors import InputError
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.records import Hits, Longs, PairHits, Proteome
from symbet.pipeline.inputs import Imports, Inputs
from symbet.pipeline.request import Request, Stored
from symbet.store.project import Store

if TYPE_CHECKING:
    from symbet.loader.hits import gathering
else:
    gathering = LazyModule("symbet.loader.hits.gathering")

_SOURCES = {"search": "symbet's own search", "hits": "--hits", "symbets": "--symbets"}
_START_OVER = "Build the project again from all the tables, or remove that genome and add it anew."


def request_addition(
    store: Store, old: Stored, inputs: Inputs, may_replace: bool, reporter: Reporter
) -> Request | None:
    present, recipe = old.genes.catalog, old.state.recipe
    only_clades = inputs.clade_table and not (inputs.proteome_files or inputs.symbet_files)
    given = [] if only_clades else inputs.proteomes(reporter)
    if not inputs.proteome_files:
        given = [proteome for proteome in given if _is_named_first(proteome, present, inputs)]
    arriving = {p.name: p for p in given if _is_new(p, present, may_replace, reporter)}
    catalog = Catalog(({p.name: p for p in present.proteomes} | arriving).values())
    clades = recipe.clades | inputs.clades(catalog.names, reporter)
    if (arriving or inputs.source != "search") and inputs.source != recipe.source:
        raise InputError(
            f"This project's hits come from {_SOURCES[recipe.source]}, so those of new"
            f" genomes must too, and not from {_SOURCES[inputs.source]}."
        )
    imports = _imports(store, old, inputs, catalog, arriving, reporter)
    if not arriving and clades == recipe.clades:
        return None
    return Request("add", catalog, replace(recipe, clades=clades), arriving, imports=imports)


def _is_named_first(proteome: Proteome, present: Catalog, inputs: Inputs) -> bool:
    """Tell whether a genome that only SymBets name is new. A stored one cannot gain a gene."""
    if proteome.name not in present.position:
        return True
    if new := set(proteome.ids).difference(present.proteomes[present.position[proteome.name]].ids):
        raise InputError(
            f'names the gene "{min(new)}" of {proteome.name}, a genome that the project holds'
            f" without that gene. {_START_OVER}",
            inputs.symbet_files[0] if len(inputs.symbet_files) == 1 else "--symbets",
        )
    return False


def _is_new(proteome: Proteome, present: Catalog, may_replace: bool, reporter: Reporter) -> bool:
    if proteome.name not in present.position:
        return True
    stored = present.proteomes[present.position[proteome.name]]
    same = stored.fingerprint == proteome.fingerprint
    if same and list(stored.descriptions) == list(proteome.descriptions):
        reporter.note(f"{proteome.name} is already in the project, unchanged.")
        return False
    if not may_replace:
        raise InputError(
            f"The project already has a genome named {proteome.name}, with other content."
            " Rename the file, or use --replace if this is a new annotation of it."
        )
    return True


def _imports(
    store: Store,
    old: Stored,
    inputs: Inputs,
    catalog: Catalog,
    arriving: Collection[str],
    reporter: Reporter,
) -> Imports | None:
    """Take the rows of the arriving genomes. The others must be what the project has already."""
    recipe = old.state.recipe
    imports = inputs.imports(catalog, arriving, recipe.settings.evalue, reporter, every_pair=True)
    if imports is None:
        return None
    is_new = np.isin(catalog.names, list(arriving))
    taken, others = [], []
    for found in imports[1]:
        fresh = is_new[catalog.genome_of[found.hits.a]] | is_new[catalog.genome_of[found.hits.b]]
        if len(pairs := found.pairs[is_new[found.pairs].any(axis=1)]):
            taken.append(PairHits(pairs, found.hits.take(fresh)))
        others.append(_codes(found.hits.take(~fresh)))
    if len(unknown := np.concatenate(others)):
        for hits in gathering.imported_files(store.folder, catalog, recipe, imports[0]):
            unknown = unknown[~np.isin(unknown, _codes(hits))]
    if len(unknown):
        a, b = (catalog.gene_name(int(gene)) for gene in divmod(unknown.min(), 1 << 32))
        cause = (
            f"The tables join {len(unknown):,} pairs of genes that the project has not joined,"
            f" such as {a} and {b}, though it holds both genomes."
        )
        if recipe.source == "symbets":
            raise InputError(f"{cause} {_START_OVER}")
        # A search of more genomes finds a few other weak hits, which is no reason to refuse it.
        reporter.warn(f"{cause} They are left out. To take them, build again from all the tables.")
    return imports[0], taken


def _codes(hits: Hits) -> Longs:
    return hits.a.astype(np.int64) << 32 | hits.b
