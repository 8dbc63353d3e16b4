"""`Project`: all that symbet does, one call each."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Self

from symbet.assessments import Assessments
from symbet.core.estimate import Estimate
from symbet.core.lazy import LazyModule
from symbet.core.limits import local_workers
from symbet.core.paths import PathName, PathNames, as_paths
from symbet.core.progress import Reporter
from symbet.core.settings import Settings
from symbet.operations import Operations
from symbet.pangenomes import Pangenomes
from symbet.phylogeny import Phylogeny
from symbet.pipeline.scheduler import workers_at
from symbet.questions import Questions
from symbet.store.folder import manifest_for
from symbet.store.manifest import Address
from symbet.store.project import Store
from symbet.updates import Updates

if TYPE_CHECKING:
    from symbet.pipeline import building, inputs
else:
    building = LazyModule("symbet.pipeline.building")
    inputs = LazyModule("symbet.pipeline.inputs")


class Project(Updates, Operations, Assessments, Questions, Pangenomes, Phylogeny):
    """An orthology graph and its folder. ``Project(folder)`` opens one; `build` makes one."""

    @classmethod
    def build(
        cls,
        proteomes: PathNames = None,
        folder: PathName = "symbet-project",
        *,
        settings: Settings | None = None,
        hits: PathNames = None,
        symbets: PathNames = None,
        gene_map: PathName | None = None,
        isoforms: PathName | None = None,
        clades: PathName | None = None,
        positions: PathNames = None,
        compact: bool = False,
        server: Address | None = None,
        force: bool = False,
        ignore_estimate: bool = False,
        threads: int | None = None,
        memory: str | int | None = None,
        scheduler: str | None = None,
        password: str | None = None,
        reporter: Reporter | None = None,
    ) -> Self:
        """Make a project from proteomes, and return it opened.

        Args:
            proteomes: Files or folders. Each file is one genome, named after it.
            folder: Where the project goes.
            settings: How hits, SymBets and COGs are found. They are stored with the project.
            hits: BLAST, DIAMOND or MMseqs2 tables to use in place of a search.
            symbets: Tables of finished SymBets, which need no proteomes.
            gene_map: A table of each gene's genome, for a pooled FASTA file.
            isoforms: A table or an annotation with each protein's gene, whose longest is kept.
            clades: A table of genomes that count as one lineage.
            positions: GFF3 or GTF files that are named after the genomes, or folders of them.
            compact: Whether to store the SymBets as bundles, as hundreds of strains need.
            server: The user's own Neo4j. By default that of ``NEO4J_URI``, and without it a
                server of the project's own.
            force: Whether to replace a project that is there already.
            ignore_estimate: Whether to try a build that `estimate` says cannot fit.

        The other arguments are those of the constructor.
        """
        folder, reporter, local = (
            Path(folder),
            reporter or Reporter(),
            local_workers(threads, memory),
        )
        paths = as_paths(proteomes), as_paths(hits), as_paths(symbets)
        given = inputs.Inputs(*paths, gene_map, isoforms, clades, as_paths(positions), threads)
        store = Store(folder, reporter, password, local, manifest_for(folder, server))
        with closing(store.database), workers_at(scheduler, local, reporter) as workers:
            build = building.Build(store, force, workers, reporter)
            build.run(given, settings or Settings(), compact, refuse=not ignore_estimate)
        return cls(
            folder,
            threads=threads,
            memory=memory,
            scheduler=scheduler,
            password=password,
            reporter=reporter,
        )

    @staticmethod
    def estimate(
        proteomes: PathNames = None,
        *,
        settings: Settings | None = None,
        hits: PathNames = None,
        symbets: PathNames = None,
        gene_map: PathName | None = None,
        isoforms: PathName | None = None,
        threads: int | None = None,
        memory: str | int | None = None,
        reporter: Reporter | None = None,
    ) -> Estimate:
        """Read the input of a `build`, and estimate its time, memory and disk in both layouts."""
        paths = as_paths(proteomes), as_paths(hits), as_paths(symbets)
        given = inputs.Inputs(*paths, gene_map, isoforms, None, (), threads)
        workers = local_workers(threads, memory)
        return building.dry_run(given, settings or Settings(), workers, reporter or Reporter())
