"""The part of `Project` that changes it. Each change is all or nothing."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import TYPE_CHECKING

from symbet.base import OpenProject
from symbet.core.analysis import Analysis
from symbet.core.clustering import FAMILIES, PANGENOME, SYNTENY, ClusterSettings, usual_settings
from symbet.core.errors import InputError
from symbet.core.history import UpdateSummary
from symbet.core.lazy import LazyModule
from symbet.core.paths import PathName, PathNames, as_paths

if TYPE_CHECKING:
    from symbet.pipeline import inputs
else:
    inputs = LazyModule("symbet.pipeline.inputs")


class Updates(OpenProject):
    def add(
        self,
        proteomes: PathNames = None,
        *,
        replace: bool = False,
        hits: PathNames = None,
        symbets: PathNames = None,
        gene_map: PathName | None = None,
        isoforms: PathName | None = None,
        clades: PathName | None = None,
        positions: PathNames = None,
    ) -> UpdateSummary:
        """Add genomes. The result is that of a fresh build, but for the groups' IDs, which last.

        Args:
            proteomes: Files or folders. A genome that is there already, unchanged, is passed over.
            replace: Whether other content under a genome's name takes its place.
            hits: Tables of the new genomes' hits, for a project built from such tables.
            symbets: Tables of the new genomes' SymBets, for a project built from such tables.
            gene_map: A table of each gene's genome, for a pooled FASTA file.
            isoforms: A table of each protein's gene.
            clades: A table of genomes' clades, which adds to the project's or corrects it.
            positions: GFF3 or GTF files that are named after new or stored genomes, or folders.
        """
        paths = as_paths(proteomes), as_paths(hits), as_paths(symbets)
        tables = gene_map, isoforms, clades
        given = inputs.Inputs(*paths, *tables, as_paths(positions), self._local_workers.threads)
        return self._commands().add(given, replace)

    def remove(self, genomes: str | Iterable[str]) -> UpdateSummary:
        """Remove genomes by name: the inverse of `add`."""
        return self._commands().remove({genomes} if isinstance(genomes, str) else set(genomes))

    def rebuild(self, *, budget: int | None = None, compact: bool | None = None) -> UpdateSummary:
        """Compute everything again from the stored proteomes, keeping the groups' IDs.

        This moves a project to a new version of the search, applies another work ``budget``,
        converts it to the ``compact`` layout or back, and repairs what `check` has found.
        """
        return self._commands().rebuild(budget, compact)

    def cluster(
        self,
        name: str | None = None,
        settings: ClusterSettings | None = None,
        *,
        replace: bool = False,
    ) -> UpdateSummary:
        """Cluster the genes into families, which later updates keep up to date.

        Args:
            name: The clustering's name. By default ``families``, or the method if one is chosen,
                or ``pangenome`` for the method ``synteny``.
            settings: The method and its settings. By default ``default``, or in a compact project
                ``distinct``.
            replace: Whether a clustering of that name with other settings is redone with these.
        """
        if name is None:
            method = settings.method if settings else "default"
            name = {"default": FAMILIES, SYNTENY: PANGENOME}.get(method, method)
        if not name.strip() or not name.isprintable():
            raise InputError(f"A clustering's name must be printable text, not {name!r}.")
        settings = settings or usual_settings(self._store.state().recipe.compact)
        stage = "pangenome" if settings.method == SYNTENY else "families"
        analysis = Analysis(name, stage, asdict(settings))
        return self._commands().analyse("cluster", analysis, replace)

    def drop_clustering(self, name: str) -> UpdateSummary:
        """Delete a clustering and retire its families."""
        return self._commands().drop("cluster", name)

    def domains(self) -> UpdateSummary:
        """Cut fused proteins into parts and give each its family, which updates keep current."""
        return self._commands().analyse("domains", Analysis("domains", "domains"))

    def drop_domains(self) -> UpdateSummary:
        """Delete the parts and retire their families. The families of whole genes stay."""
        return self._commands().drop("domains", "domains", "domains")

    def check(self, *, search: bool = False) -> list[str]:
        """Compare the stored graph with a fresh computation, and describe each difference.

        Args:
            search: Whether to search every genome pair again, rather than trust the hit cache.
        """
        return self._commands().check(search)
