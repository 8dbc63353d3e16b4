"""The formats of what `symbet trees` makes, by name."""

from collections.abc import Iterable, Mapping

from symbet.core.table import Kind, Sheet
from symbet.queries.exports import alignments, gene_trees
from symbet.queries.exports.formats import Folder, Format, Text, named, tables
from symbet.queries.exports.gene_trees import Forest
from symbet.queries.trees.species import SpeciesTree

__all__ = ["GENE_TREES", "RECORDS", "SPECIES_TREE", "alignment_folder", "named"]

_KINDS = {"clade": Kind.ID, "parent": Kind.ID, "length": Kind.NUMBER, "support": Kind.NUMBER}


def _clades_sheet(species: SpeciesTree) -> Sheet:
    table = species.clades_table
    return Sheet.from_rows(
        {name: _KINDS.get(name, Kind.COUNT) for name in table.columns}, table.rows
    )


SPECIES_TREE: Mapping[str, Format[SpeciesTree]] = {
    "newick": Text(lambda species: [f"{species.newick()}\n"]),
    "newick-support": Text(lambda species: [f"{species.newick(support=True)}\n"]),
    **tables(_clades_sheet),
}
GENE_TREES: Mapping[str, Format[Forest]] = {
    "newick": Text(gene_trees.newick_lines),
    "newick-plain": Text(gene_trees.plain_lines),
    **tables(gene_trees.trees_sheet),
}
RECORDS: Text[Iterable[str]] = Text(lambda records: records)


def alignment_folder(align: alignments.Aligner) -> Folder[Forest]:
    return Folder(lambda forest: alignments.family_files(forest, align), alignments.FILE_NAME)
