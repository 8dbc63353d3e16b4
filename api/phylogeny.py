"""The part of `Project` that makes trees, and gives what they say."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from symbet.core.analysis import Analysis
from symbet.core.errors import InputError, not_found
from symbet.core.history import UpdateSummary
from symbet.core.lazy import LazyModule
from symbet.core.paths import PathName
from symbet.core.settings import require
from symbet.exports import Exports, Warn
from symbet.queries import names
from symbet.queries.names import GeneLike
from symbet.queries.trees.profile import GeneTreeProfile
from symbet.queries.trees.species import SpeciesTree, read_species
from symbet.store.database import Database

if TYPE_CHECKING:
    from symbet.loader.formats import newick
    from symbet.pipeline import alignment_cache
    from symbet.queries.exports import alignments, gene_trees, targets
    from symbet.queries.exports import tree_formats as formats
    from symbet.queries.exports.targets import Output
    from symbet.queries.pages import gene_tree
else:
    newick = LazyModule("symbet.loader.formats.newick")
    alignment_cache = LazyModule("symbet.pipeline.alignment_cache")
    alignments = LazyModule("symbet.queries.exports.alignments")
    formats = LazyModule("symbet.queries.exports.tree_formats")
    gene_trees = LazyModule("symbet.queries.exports.gene_trees")
    targets = LazyModule("symbet.queries.exports.targets")
    gene_tree = LazyModule("symbet.queries.pages.gene_tree")


class Phylogeny(Exports):
    def trees(
        self, species_tree: PathName | None = None, outgroup: str | Iterable[str] | None = None
    ) -> UpdateSummary:
        """Make gene trees, a species tree and HOGs, which later updates keep up to date.

        Args:
            species_tree: A Newick file, which may have polytomies. By default it is inferred.
            outgroup: The genome, or the genomes, on one side of the root. By default a given tree
                keeps its root, and duplications root an inferred one.
        """
        genomes = self._store.consistent(lambda: names.genome_names(self._store.database))
        outgroup = sorted({outgroup} if isinstance(outgroup, str) else set(outgroup or ()))
        for name in outgroup:
            if name not in genomes:
                raise not_found("genome", name, genomes)
        if len(genomes) < 2:
            raise InputError("Trees need two genomes at least. Bring more in with `symbet add`.")
        if len(outgroup) == len(genomes):
            raise InputError("The outgroup must leave some genomes on the other side of the root.")
        given = None
        if species_tree is not None:
            tree = newick.read_genome_tree(Path(species_tree), genomes, self.reporter)
            given = {"parents": tree.parents, "names": tree.names, "lengths": tree.lengths}
        analysis = Analysis("trees", "trees", {"species_tree": given, "outgroup": outgroup})
        return self._commands().analyse("trees", analysis)

    def drop_trees(self) -> UpdateSummary:
        """Delete the trees and retire the HOGs. The families stay."""
        return self._commands().drop("trees", "trees", "trees")

    def species_tree(self) -> SpeciesTree:
        """Return the species tree, with each branch's events and how sure its root is."""
        return self._store.consistent(lambda: read_species(self._store.database))

    def gene_tree(self, name: GeneLike) -> GeneTreeProfile:
        """Return a gene tree with its alignment: by its ID, or that of a HOG or a gene in it."""
        store = self._store
        with self._aligner() as align:
            return store.consistent(lambda: gene_tree.read_gene_tree(store.database, name, align))

    def export_species_tree(self, output: "Output", format: str = "newick") -> None:
        """Write the species tree: ``newick`` with clade names, ``newick-support``, or a table."""
        store = self._store
        formats.named(formats.SPECIES_TREE, format).export(
            store, lambda: read_species(store.database), output
        )

    def export_gene_trees(self, output: "Output", format: str = "newick") -> None:
        """Write every gene tree: ``newick`` with its events, ``newick-plain``, or a table."""
        store = self._store
        formats.named(formats.GENE_TREES, format).export(
            store, lambda: gene_trees.Forest.read(store.database), output
        )

    def export_alignments(self, output: PathName) -> None:
        """Write a folder with the alignment behind each gene tree."""
        store = self._store
        with self._aligner() as align:
            formats.alignment_folder(align).export(
                store, lambda: gene_trees.Forest.read(store.database), output
            )

    def export_alignment(
        self,
        output: "Output",
        dna: bool = False,
        core: float = 1.0,
        partitions: "Output | None" = None,
    ) -> None:
        """Write the concatenated alignment of the single-copy HOGs at the root, as FASTA.

        Args:
            dna: Whether to write each residue's codon.
            core: The share of the genomes that must have exactly one gene. The rest get gaps.
            partitions: Takes each HOG's columns, as a NEXUS file for IQ-TREE.
        """
        require(0 < core <= 1, "core", core, "a share above 0, and at most 1")
        store, sets = self._store, [""]

        def read(database: Database, warn: Warn) -> Iterator[str]:
            forest = gene_trees.Forest.read(database)
            if dna:
                alignments.require_dna(store)
            found = alignments.read_core(forest, align, core)
            sets[0] = alignments.partitions(found, 3 if dna else 1)
            if dna:
                return alignments.dna_records(found, store, warn)
            return alignments.protein_records(found)

        with self._aligner() as align, self._reading(read) as records, ExitStack() as stack:
            file = partitions and stack.enter_context(targets.draft_file(partitions, binary=False))
            formats.RECORDS.export(store, records, output)
            if file:
                file.write(sets[0].encode())

    @contextmanager
    def _aligner(self) -> Iterator["alignments.Aligner"]:
        with alignment_cache.AlignmentCache(self.folder).aligner() as align:
            yield align
