"""Genomes, genes, SymBets and in-paralog sets into Neo4j."""

from collections.abc import Collection, Iterator

import numpy as np

from symbet.core.catalog import Catalog, StoredGenes, Turnover
from symbet.core.records import Doubles, Hits, Ints, Proteome
from symbet.store.update import Growth, Update


def discard_genomes(update: Update, old: StoredGenes, names: Collection[str]) -> None:
    for name in names:
        update.discard([old.genome_keys[name], *old.keys[old.catalog.genes_of(name)]])


def write_genomes(
    update: Growth, old: StoredGenes, catalog: Catalog, arriving: Collection[str]
) -> StoredGenes:
    """Write the arriving genomes. The catalog's other genomes keep their old keys."""
    keys = np.empty(len(catalog), np.int64)
    genome_keys = {name: old.genome_keys[name] for name in catalog.names if name not in arriving}
    for name in genome_keys:
        keys[catalog.genes_of(name)] = old.keys[old.catalog.genes_of(name)]
    if proteomes := [proteome for proteome in catalog.proteomes if proteome.name in arriving]:
        names, sizes = [p.name for p in proteomes], [len(p) for p in proteomes]
        nodes = ({"name": p.name, "genes": len(p), "fingerprint": p.fingerprint} for p in proteomes)
        new_keys = update.create("Genome", nodes)
        genome_keys.update(zip(names, new_keys.tolist(), strict=True))
        gene_keys = update.create("Gene", _gene_nodes(proteomes))
        update.link("IN_GENOME", gene_keys, np.repeat(new_keys, sizes))
        keys[np.concatenate([catalog.genes_of(name) for name in names])] = gene_keys
    return StoredGenes(catalog, keys, genome_keys)


def write_clade(update: Update, genes: StoredGenes, genome: str, clade: str | None) -> None:
    update.set([{"key": genes.genome_keys[genome], "clade": clade}])


def write_symbets(update: Growth, genes: StoredGenes, symbets: Hits) -> None:
    ends = genes.keys[symbets.a], genes.keys[symbets.b]
    update.link("SYMBET", *ends, **symbet_properties(symbets))


def symbet_properties(symbets: Hits) -> dict[str, Doubles]:
    """Bit scores are rounded, as a 32-bit 51.2 would otherwise read 51.20000076."""
    bits = np.maximum(symbets.bits_ab, symbets.bits_ba).astype(np.float64).round(2)
    return {"bits": bits, "evalue": symbets.evalue}


def write_in_paralogs(update: Update, turnover: Turnover, old: Ints, representative: Ints) -> None:
    """Write the difference between the old and the new representatives."""
    keys, survivor = turnover.new.keys, turnover.survivor
    stays = (survivor >= 0) & (survivor[old] >= 0)
    own = np.arange(len(keys))
    before = own.copy()
    before[survivor[stays]] = survivor[old[stays]]
    gone = (before != representative) & (before != own)
    come = (before != representative) & (representative != own)
    update.unlink("IN_PARALOG_OF", keys[gone], keys[before[gone]])
    update.link("IN_PARALOG_OF", keys[come], keys[representative[come]])


def _gene_nodes(proteomes: list[Proteome]) -> Iterator[dict[str, object]]:
    for p in proteomes:
        for gene, description, sequence in zip(p.ids, p.descriptions, p.sequences, strict=True):
            yield {
                "id": gene,
                "genome": p.name,
                "length": len(sequence),
                "description": description,
                "sequence": sequence,
            }
