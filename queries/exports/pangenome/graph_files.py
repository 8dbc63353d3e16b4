"""The pangenome graph as GraphML for Cytoscape, and as GFA for Bandage."""

from collections.abc import Iterator

from symbet.algorithms.pangenome.adjacency import adjacent_families, oriented_links
from symbet.core.delimited import one_line
from symbet.core.partitions import COLOURS
from symbet.queries.exports import graphml
from symbet.queries.exports.pangenome.genes import PangenomeGenes

_NODE_KEYS = {
    "name": "string",
    "symbol": "string",
    "description": "string",
    "partition": "string",
    "genomes": "int",
    "length": "int",
}


def graphml_text(genes: PangenomeGenes) -> Iterator[str]:
    pangenome, catalog = genes.pangenome, genes.catalog
    ids, lengths = genes.grouping.ids, genes.lengths[genes.representatives].tolist()
    yield from graphml.opening(_NODE_KEYS, {"adjacent_in": "int"})
    columns = pangenome.families, pangenome.partitions, pangenome.counts, lengths
    for family, *figures in zip(*columns, strict=True):
        values = family.id, family.symbol or "", family.name, *map(str, figures)
        yield graphml.node(family.id, dict(zip(_NODE_KEYS, values, strict=True)))
    pairs = adjacent_families(genes.family_of, catalog.genome_of, catalog.positions)
    for a, b, count in zip(pairs.a, pairs.b, pairs.genomes, strict=True):
        data = f'<data key="adjacent_in">{count}</data>'
        yield f'    <edge source="{ids[a]}" target="{ids[b]}">{data}</edge>\n'
    yield graphml.CLOSING


def gfa_text(genes: PangenomeGenes) -> Iterator[str]:
    """Bandage takes a segment's depth, label and colour from the tags DP, LB and CL."""
    pangenome, catalog, ids = genes.pangenome, genes.catalog, genes.grouping.ids
    lengths = 3 * (genes.lengths[genes.representatives] + 1)
    yield "H\tVN:Z:1.0\n"
    for number, (family, dna) in enumerate(
        zip(pangenome.families, genes.representative_dna, strict=True)
    ):
        label = one_line(family.symbol or family.name).encode("ascii", "replace").decode()
        yield (
            f"S\t{family.id}\t{dna or '*'}\tLN:i:{len(dna) or lengths[number]}"
            f"\tDP:f:{pangenome.counts[number]}\tLB:Z:{label}"
            f"\tCL:Z:{COLOURS[pangenome.partitions[number]]}\n"
        )
    links = oriented_links(genes.family_of, catalog.genome_of, catalog.positions)
    for a, b, count in zip(links.a, links.b, links.genomes, strict=True):
        yield f"L\t{ids[a // 2]}\t{'+-'[a % 2]}\t{ids[b // 2]}\t{'+-'[b % 2]}\t0M\tRC:i:{count}\n"
