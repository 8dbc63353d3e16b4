"""Files that pool several genomes, split by a table of each gene's genome."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.wording import counted, listed, quoted
from symbet.loader.formats.assemblies import GenomeFiles
from symbet.loader.formats.assignments import read_gene_map
from symbet.loader.formats.genome import proteins_of
from symbet.loader.formats.proteins import Protein
from symbet.loader.formats.spellings import short_forms


def split_pooled(
    pools: Sequence[GenomeFiles], gene_map: Path, reporter: Reporter
) -> dict[str, list[Protein]]:
    """Return each genome's proteins."""
    genome_of = read_gene_map(gene_map, reporter)
    unused = dict.fromkeys(genome_of)
    genomes: dict[str, dict[str, Protein]] = defaultdict(dict)
    for pool in pools:
        file, unmapped = pool.main, []
        for protein in proteins_of(pool, reporter):
            key = next((k for k in (protein.id, *short_forms(protein.id)) if k in genome_of), None)
            if key is None:
                unmapped.append(protein)
                continue
            unused.pop(key, None)
            earlier = genomes[genome_of[key]].setdefault(protein.id, protein)
            if earlier.sequence != protein.sequence:
                cause = f"{quoted(protein.id)} has another sequence in an earlier file."
                raise InputError(f"{cause} Pooled IDs must be unique.", file, protein.line)
        if unmapped:
            raise InputError(
                f"{gene_map} gives no genome for {listed([quoted(p.id) for p in unmapped])}. "
                "It needs a row of gene and genome for every protein.",
                file,
                unmapped[0].line,
            )
    if unused:
        reporter.warn(
            f"{gene_map} names {counted(len(unused), 'gene')} without a sequence: "
            f"{listed([quoted(gene) for gene in unused])}."
        )
    return {name: list(proteins.values()) for name, proteins in genomes.items()}
