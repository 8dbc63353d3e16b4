"""Where the stored genes lie, and their DNA."""

from dataclasses import replace
from typing import NamedTuple

from symbet.core.catalog import Catalog, StoredGenes
from symbet.core.positions import Positions
from symbet.core.records import Proteome
from symbet.store.database import Database
from symbet.store.gene_files import GeneFiles
from symbet.store.project import Store

_DIGESTS = """
MATCH (genome:Genome:SymbetNode)
RETURN genome.name, genome.genes, genome.positions_digest, genome.dna_digest
"""
_PLACES = """
MATCH (:Genome:SymbetNode {name: $genome})<-[:IN_GENOME]-(gene:SymbetNode)
RETURN collect([gene.id, gene.contig, gene.start, gene.end, gene.strand, gene.symbol,
                gene.locus_tag])
"""


class Digests(NamedTuple):
    """The names of the files of a genome's positions and DNA, or None where it has none."""

    genes: int
    positions: str | None
    dna: str | None


def read_digests(database: Database) -> dict[str, Digests]:
    return {name: Digests(*rest) for name, *rest in database.read(_DIGESTS)}


def with_positions(store: Store, genes: StoredGenes) -> StoredGenes:
    """Return stored genes whose proteomes have their positions, and their DNA on demand."""
    digests, files = read_digests(store.database), GeneFiles(store.folder)

    def completed(proteome: Proteome) -> Proteome:
        name, own = proteome.name, digests[proteome.name]
        # The rows no longer fit a genome of which somebody has deleted genes.
        dna = files.dna(own.dna, name) if own.dna and own.genes == len(proteome) else None
        return replace(proteome, positions=_positions(store, name, own, len(proteome)), dna=dna)

    if not any(own.positions or own.dna for own in digests.values()):
        return genes
    return replace(genes, catalog=Catalog(map(completed, genes.catalog.proteomes)))


def read_places(database: Database, genome: str) -> Positions:
    """Return a genome's positions as its genes' nodes have them."""
    [[genes]] = database.read(_PLACES, genome=genome)
    _, *columns = zip(*sorted(genes, key=lambda gene: gene[0]), strict=True)
    return Positions.from_columns(*columns)


def read_genome_dna(store: Store, genome: str) -> list[str] | None:
    """Return the DNA of a genome's genes in the order of their IDs, or None if it has none.

    Codon ``i`` is residue ``i`` of the protein, and a stop codon may follow.
    """
    digest = read_digests(store.database)[genome].dna
    return GeneFiles(store.folder).dna(digest, genome).unpack() if digest else None


def _positions(store: Store, genome: str, digests: Digests, genes: int) -> Positions | None:
    """The file only spares reading every node, so the graph stands in for one that is lost."""
    if not digests.positions:
        return None
    filed = GeneFiles(store.folder).positions(digests.positions)
    return filed if filed and len(filed) == genes else read_places(store.database, genome)
