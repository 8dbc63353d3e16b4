"""Genomes, genes and SymBets into Neo4j."""

from collections.abc import Collection, Sequence

import numpy as np

from symbet.core.catalog import Catalog, StoredGenes
from symbet.core.links import Links
from symbet.core.records import Doubles, Hits, Proteome
from symbet.store.state import Recipe
from symbet.store.update import GraphWriter, Update


def discard_genomes(update: Update, old: StoredGenes, names: Collection[str]) -> None:
    for name in names:
        update.discard([old.genome_keys[name], *old.keys[old.catalog.genes_of(name)]])


def write_genomes(
    update: GraphWriter,
    old: StoredGenes,
    catalog: Catalog,
    arriving: Collection[str],
    recipe: Recipe,
) -> StoredGenes:
    """Write the arriving genomes. The catalog's other genomes keep their old keys."""
    keys = np.empty(len(catalog), np.int64)
    genome_keys = {name: old.genome_keys[name] for name in catalog.names if name not in arriving}
    for name in genome_keys:
        keys[catalog.genes_of(name)] = old.keys[old.catalog.genes_of(name)]
    if proteomes := [proteome for proteome in catalog.proteomes if proteome.name in arriving]:
        names, sizes = [p.name for p in proteomes], [len(p) for p in proteomes]
        columns: dict[str, Sequence[object]] = {"name": names, "genes": sizes}
        columns["fingerprint"] = [p.fingerprint for p in proteomes]
        columns["clade"] = [recipe.clades.get(name) for name in names]
        digests = [digest_properties(proteome) for proteome in proteomes]
        columns |= {name: [own[name] for own in digests] for name in digests[0]}
        new_keys = update.create_columns("Genome", columns)
        genome_keys.update(zip(names, new_keys.tolist(), strict=True))
        columns = _gene_columns(Catalog(proteomes))
        if recipe.compact:
            del columns["sequence"]
        gene_keys = update.create_columns("Gene", columns)
        update.link("IN_GENOME", gene_keys, np.repeat(new_keys, sizes))
        keys[np.concatenate([catalog.genes_of(name) for name in names])] = gene_keys
    return StoredGenes(catalog, keys, genome_keys)


def digest_properties(proteome: Proteome) -> dict[str, str | None]:
    """Return the properties by which a genome's node names its files of positions and DNA."""
    parts = {"positions_digest": proteome.positions, "dna_digest": proteome.dna}
    return {name: part.digest if part else None for name, part in parts.items()}


def symbet_links(genes: StoredGenes, symbets: Hits) -> Links:
    return Links.of(genes.keys[symbets.a], genes.keys[symbets.b], **symbet_properties(symbets))


def symbet_properties(symbets: Hits) -> dict[str, Doubles]:
    """Bit scores are rounded, as a 32-bit 51.2 would otherwise read 51.20000076."""
    bits = np.maximum(symbets.bits_ab, symbets.bits_ba).astype(np.float64).round(2)
    return {"bits": bits, "evalue": symbets.evalue}


def _gene_columns(catalog: Catalog) -> dict[str, Sequence[object]]:
    placed = any(proteome.positions for proteome in catalog.proteomes)
    return {
        "id": catalog.ids,
        "genome": [p.name for p in catalog.proteomes for _ in p.ids],
        "length": catalog.lengths.tolist(),
        "description": catalog.descriptions,
        "sequence": [text for p in catalog.proteomes for text in p.sequences],
        **(catalog.positions.columns() if placed else {}),
    }
