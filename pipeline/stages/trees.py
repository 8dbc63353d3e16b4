"""Gene trees, the species tree, and the HOGs at its clades."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from symbet.algorithms.group_nodes import family_nodes
from symbet.algorithms.trees.clade_names import name_clades
from symbet.algorithms.trees.family import Aligned
from symbet.algorithms.trees.hogs import NestedHogs, hogs_at
from symbet.algorithms.trees.inference import Phylogeny, align_families, infer
from symbet.algorithms.trees.joining import join_families
from symbet.core.catalog import GroupNodes
from symbet.core.errors import InputError
from symbet.core.group_kinds import HOG
from symbet.core.links import Links
from symbet.core.records import Groups, Longs
from symbet.core.tree import Tree
from symbet.loader.formats.newick import name_leaves
from symbet.pipeline.alignment_cache import AlignmentCache
from symbet.pipeline.output import KeyedGroups, Output
from symbet.pipeline.stage import Stage
from symbet.pipeline.stages.families import Families
from symbet.pipeline.writing import Writing
from symbet.queries.trees.gene_trees import tree_id, tree_properties
from symbet.queries.trees.species import read_clades

#: A compact project stores the HOGs below the root only if they have at most so many members.
MOST_MEMBERSHIPS = 1_500_000

_NO_GROUPS = Groups.from_lists([])


class Trees(Stage):
    """Only alignments outlast an update, since a new genome can change the species tree.

    Its settings are ``outgroup``, a list of genomes, and ``species_tree``, the fields of a `Tree`.
    """

    title = "Making trees"
    needs = (Families,)
    owns = (HOG, "GeneTree", "Clade")
    _dropped = False

    def compute(self, output: Output) -> None:
        families = self._joined_families()
        self._give(output, families, self._align(families, None), 0)

    def update(self, output: Writing) -> None:
        run, cache = self.run, AlignmentCache(self.run.store.folder)
        families, issued = self._joined_families(), output.update.issued
        all_anew = len(run.request.arriving) == len(run.catalog.names)
        aligned = self._align(families, None if all_anew else cache)
        cache.keep_only(aligned)
        issued["Clade"] = self._give(output, families, aligned, issued.get("Clade", 0))

    def drop(self, output: Writing) -> None:
        super().drop(output)
        self._dropped = True

    def tidy(self) -> None:
        if self._dropped:
            AlignmentCache(self.run.store.folder).delete()

    def _joined_families(self) -> Groups:
        catalog = self.run.catalog
        if not catalog.lengths.all():
            raise InputError(
                "Trees need the proteins' sequences, which some genomes lack, as only their SymBets"
                " were imported. Build with the proteomes too."
            )
        if len(catalog.names) < 2:
            return _NO_GROUPS
        families, hits = self.need(Families).groups, self.run.hits.protein_hits()
        return join_families(families, catalog.proteins, catalog.genome_of, hits)

    def _align(self, families: Groups, cache: AlignmentCache | None) -> dict[str, Aligned]:
        run = self.run
        with run.reporter.stage("Aligning families", len(families)) as advance:
            if cache is None:
                return align_families(run.catalog, families, lambda _: None, run.workers, advance)
            with cache.reading() as known:
                return align_families(run.catalog, families, known, run.workers, advance)

    def _give(
        self, output: Output, families: Groups, aligned: Mapping[str, Aligned], issued: int
    ) -> int:
        """Say what the graph should hold. Return the last number given to a clade."""
        run = self.run
        if len(run.catalog.names) < 2:
            run.reporter.warn("Trees need two genomes. They will be made when one is added.")
            output.groups(HOG, family_nodes(_NO_GROUPS, run.catalog))
            output.nodes("GeneTree", [], "id")
            output.nodes("Clade", [], "name")
            return issued
        with run.reporter.stage("Reconciling gene trees with the species tree"):
            found = infer(run.catalog, families, aligned, *self._settings(), run.workers)
        old = read_clades(run.database) if self.stored else None
        species, issued = name_clades(found.species.tree, old and old.tree, issued)
        cut_short = [one.cut_short for one in aligned.values()]
        with run.reporter.stage("Storing trees and HOGs"):
            clades = self._stored_clades(found, species)
            hogs = hogs_at(found.founders, found.leaf_of, species, clades)
            keys = self._give_species(output, found, species)
            groups = output.groups(HOG, self._hog_nodes(hogs, species))
            output.links("AT_CLADE", Links.of(groups.keys, keys[hogs.clade]), groups.keys)
            self._give_gene_trees(output, found, families, cut_short, hogs, groups)
        root = found.species.root
        output.record(
            rooted_by=found.species.rooted_by,
            root_confidence=round(root.confidence, 4),
            duplications_for_root=root.agreeing,
            duplications_against_root=root.contradicting,
            replicates=found.species.replicates,
            notes=found.species.notes,
            hogs_below_root=len(clades) == len(species) - len(species.tips),
            resolution=json.dumps(found.species.shown.tolist(), separators=(",", ":")),
        )
        for note in found.species.notes:
            run.reporter.warn(note)
        if count := sum(map(bool, cut_short)):
            run.reporter.warn(
                f"The work on {count:,} very large families was cut short. Each such GeneTree says"
                " how, in `cut_short`."
            )
        return issued

    def _settings(self) -> tuple[Tree | None, Sequence[str]]:
        assert self.analysis
        given = self.analysis.settings.get("species_tree")
        tree = name_leaves(Tree(**given), self.run.catalog.names) if given else None
        return tree, self.analysis.settings.get("outgroup", ())

    def _stored_clades(self, found: Phylogeny, species: Tree) -> set[int]:
        depths = np.zeros(len(species), np.int64)
        for node in range(1, len(species)):
            depths[node] = depths[species.parents[node]] + 1
        memberships = (depths[found.leaf_of] - 1).sum()
        if self.run.request.recipe.compact and memberships > MOST_MEMBERSHIPS:
            return {0}
        return {node for node, below in enumerate(species.children) if below}

    def _give_species(self, output: Output, found: Phylogeny, species: Tree) -> Longs:
        """Return the key of each node of the tree, whether it is a Clade or a Genome."""
        counts, nodes = found.counts, range(1, len(species))
        inner = [node for node, below in enumerate(species.children) if below]
        rows = [
            {
                "name": species.names[node],
                "genomes": len(species.leaves_below(node)),
                "genes": int(counts.genes[node]),
                "support": species.support(node),
            }
            for node in inner
        ]
        keys = np.zeros(len(species), np.int64)
        keys[inner] = output.nodes("Clade", rows, "name")
        keys[species.tips] = [self.run.genes.new.genome_keys[name] for name in species.leaves]
        branches = Links.of(
            keys[species.parents[1:]],
            keys[1:],
            position=[species.children[species.parents[node]].index(node) for node in nodes],
            length=[float(f"{species.length(node) or 0:.6g}") for node in nodes],
            gains=counts.gains[1:],
            duplications=counts.duplications[1:],
            losses=counts.losses[1:],
        )
        output.links("PARENT_OF", branches, keys[inner])
        return keys

    def _hog_nodes(self, hogs: NestedHogs, species: Tree) -> GroupNodes:
        nodes = family_nodes(hogs.genes, self.run.catalog)
        for properties, clade in zip(nodes.properties, hogs.clade.tolist(), strict=True):
            properties["clade"] = species.names[clade]
            if clade:
                del properties["pattern"]
        return replace(nodes, parent=hogs.parent.astype(np.int32))

    def _give_gene_trees(
        self,
        output: Output,
        found: Phylogeny,
        families: Groups,
        cut_short: Sequence[str | None],
        hogs: NestedHogs,
        groups: KeyedGroups,
    ) -> None:
        roots, gene_keys = np.flatnonzero(hogs.clade == 0), self.run.genes.new.keys
        own = Groups.from_pairs(len(families), hogs.family[roots], roots)
        rows = [
            {"id": tree_id(groups.ids[hog] for hog in its_hogs) or f"family {genes[0]}"}
            | {"cut_short": reason}
            | tree_properties(tree, gene_keys[genes])
            for tree, genes, its_hogs, reason in zip(
                found.trees, families, own, cut_short, strict=True
            )
        ]
        keys = output.nodes("GeneTree", rows, "id")
        in_tree = Links.of(groups.keys[roots], keys[hogs.family[roots]])
        output.links("IN_TREE", in_tree, groups.keys[roots])
