"""What `add` asks for: the genomes that are really new, and their imported hits."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from symbet.core.catalog import Catalog
from symbet.core.errors import InputError
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.core.records import PairHits, Proteome, pair_codes
from symbet.core.wording import listed
from symbet.loader.formats.differences import how_it_differs
from symbet.pipeline.inputs import Imports, Inputs
from symbet.pipeline.request import Request, Stored
from symbet.store.gene_files import GeneFiles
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
    files = inputs.proteome_files or inputs.symbet_files or inputs.position_files
    stored = {proteome.name: proteome for proteome in present.proteomes}
    if inputs.position_files:
        stored = {name: _without_lost_dna(proteome, store) for name, proteome in stored.items()}
    only_clades = inputs.clade_table and not files
    given = [] if only_clades else inputs.proteomes(reporter, list(stored.values()))
    if inputs.symbet_files and not inputs.proteome_files:
        given = [proteome for proteome in given if _is_named_first(proteome, present, inputs)]
    arriving = {p.name: p for p in given if _is_new(p, stored.get(p.name), may_replace)}
    placed = _placed([p for p in given if p.name not in arriving], stored, reporter)
    catalog = Catalog(({p.name: p for p in present.proteomes} | arriving | placed).values())
    clades = recipe.clades | inputs.clades(catalog.names, reporter)
    if (arriving or inputs.source != "search") and inputs.source != recipe.source:
        raise InputError(
            f"This project's hits come from {_SOURCES[recipe.source]}, so those of new"
            f" genomes must too, and not from {_SOURCES[inputs.source]}."
        )
    imports = _imports(store, old, inputs, catalog, arriving, reporter)
    if not (arriving or placed) and clades == recipe.clades:
        return None
    recipe = replace(recipe, clades=clades)
    return Request("add", catalog, recipe, arriving, imports=imports, placed=placed)


def _without_lost_dna(proteome: Proteome, store: Store) -> Proteome:
    """Let an annotation bring back the DNA whose file is gone."""
    lost = proteome.dna and not GeneFiles(store.folder).has_dna(proteome.dna.digest)
    return replace(proteome, dna=None) if lost else proteome


def _placed(
    given: Sequence[Proteome], stored: Mapping[str, Proteome], reporter: Reporter
) -> dict[str, Proteome]:
    """Return those of the genomes with stored proteins that bring other positions or DNA."""
    placed, unchanged = {}, []
    for new in given:
        old = stored[new.name]
        positions, dna = new.positions or old.positions, new.dna or old.dna
        if (positions, dna) == (old.positions, old.dna):
            unchanged.append(new.name)
        else:
            placed[new.name] = replace(old, positions=positions, dna=dna)
    if unchanged:
        verb = "is" if len(unchanged) == 1 else "are"
        reporter.note(f"{listed(unchanged)} {verb} already in the project, unchanged.")
    return placed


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


def _is_new(proteome: Proteome, stored: Proteome | None, may_replace: bool) -> bool:
    if stored is None:
        return True
    same = stored.fingerprint == proteome.fingerprint
    if same and list(stored.descriptions) == list(proteome.descriptions):
        return False
    if not may_replace:
        raise InputError(
            f"The project already has a genome named {proteome.name}, with other content: "
            f"{how_it_differs(stored, proteome)} Rename the file, or use --replace to take this "
            "annotation of it."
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
        others.append(pair_codes(found.hits.a, found.hits.b)[~fresh])
    if len(unknown := np.concatenate(others)):
        for hits in gathering.imported_files(store.folder, catalog, recipe, imports[0]):
            unknown = unknown[~np.isin(unknown, pair_codes(hits.a, hits.b))]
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
