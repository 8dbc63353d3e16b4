"""The part of `Project` that answers questions."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from symbet.base import OpenProject
from symbet.core.errors import NotFoundError, QueryError
from symbet.core.lazy import LazyModule
from symbet.core.table import Table
from symbet.core.wording import listed
from symbet.queries import names
from symbet.queries.explain.explanation import Explanation, GeneHits
from symbet.queries.library import Query, asking, find_query, library
from symbet.queries.library.sources import choose_source, needs_domains, needs_trees
from symbet.queries.names import GeneLike, RetiredGroup
from symbet.queries.profiles import GeneProfile, GroupProfile, read_gene, read_group
from symbet.queries.trees.species import has_trees, read_species

if TYPE_CHECKING:
    import pandas as pd
    from py2neo.ogm import Repository

    from symbet.pipeline import gene_hits
    from symbet.queries import models
    from symbet.queries.explain import genes as explaining
    from symbet.queries.explain import parting
else:
    gene_hits = LazyModule("symbet.pipeline.gene_hits")
    models = LazyModule("symbet.queries.models")
    explaining = LazyModule("symbet.queries.explain.genes")
    parting = LazyModule("symbet.queries.explain.parting")

Result = TypeVar("Result")


class Questions(OpenProject):
    """A gene is named ``genome:id``, by an ID that only one genome has, or as ``(genome, id)``."""

    @staticmethod
    def queries() -> list[Query]:
        """List the query library."""
        return list(library().values())

    @staticmethod
    def describe_query(name: str) -> Query:
        """Return one query of the library, with its parameters and its Cypher."""
        return find_query(name)

    def query(self, name: str, /, **parameters: Any) -> "pd.DataFrame":
        """Run a query of the library. It warns if its ``limit`` cut rows off."""
        table = self.query_table(name, **parameters)
        if table.truncated:
            self.reporter.warn(f"There are more than these {len(table.rows)} rows. Raise `limit`.")
        return table.to_pandas()

    def query_table(self, name: str, /, **parameters: Any) -> Table:
        """Run a query of the library, without pandas. Any value may be given as text.

        ``orthologs`` and ``orthologs-between`` also take ``source``: symbets, groups or trees.
        """
        query, database = choose_source(find_query(name), parameters), self._store.database
        asking.check_parameter_names(query, parameters)

        def read() -> tuple[Table, list[str]]:
            if needs_trees(query):
                read_species(database)
            if needs_domains(query):
                names.require_domains(database)
            table = asking.ask(database, query, parameters)
            return table, asking.left_out(database, table)

        table, unresolved = self._read(read)
        if unresolved:
            self.reporter.warn(
                f"The work budget ran out below this stringency for {listed(unresolved)},"
                " whose groups are left out. Raise it with `symbet rebuild --budget STEPS`."
            )
        return table

    def cypher(
        self, text: str, parameters: Mapping[str, Any] | None = None, write: bool = False
    ) -> "pd.DataFrame":
        """Run Cypher, read-only unless ``write``. A node or relationship becomes a dict."""
        return self.cypher_table(text, parameters, write).to_pandas()

    def cypher_table(
        self, text: str, parameters: Mapping[str, Any] | None = None, write: bool = False
    ) -> Table:
        """Run Cypher as `cypher` does, without pandas."""
        if not text.strip():
            raise QueryError("The query is empty.")
        store = self._store
        if not write:
            return self._read(lambda: store.database.table(text, parameters))
        with store.folder_lock():
            store.state()
            with store.writer():
                return store.database.table(text, parameters, write=True)

    def group(self, name: str) -> GroupProfile | RetiredGroup:
        """Describe a group, named by its ID or as ``SC000012.1.2``, or where a retired ID leads."""
        return self._read(lambda: self._group(name))

    def gene(self, name: GeneLike) -> GeneProfile:
        """Describe a gene: its groups, in-paralogs and orthologs, or why it is in no COG."""
        return self._read(lambda: self._gene(name))

    def find(self, name: str) -> GroupProfile | RetiredGroup | GeneProfile:
        """Describe the group of this name, or else the gene."""

        def read() -> GroupProfile | RetiredGroup | GeneProfile:
            if not names.is_group_name(name):
                return self._gene(name)
            try:
                return self._group(name)
            except NotFoundError as no_group:
                try:
                    return self._gene(name)
                except NotFoundError:
                    raise no_group from None

        return self._read(read)

    def explain(self, a: GeneLike, b: GeneLike) -> Explanation:
        """Tell how two genes are joined and where they part, or why they are apart."""
        store = self._store

        def read() -> Explanation:
            genes = (names.find_gene(store.database, gene) for gene in (a, b))
            found = explaining.explain(store, self._hits, *genes)
            return (
                parting.with_parting(store.database, found) if has_trees(store.database) else found
            )

        return self._read(read)

    def repository(self) -> "Repository":
        """Connect py2neo to the project's graph, for the models in `symbet.queries.models`."""
        self._read(lambda: None)
        return models.connect(*self._store.credentials())

    def _read(self, read: Callable[[], Result]) -> Result:
        return self._store.consistent(read)

    def _hits(self) -> GeneHits:
        return gene_hits.StoredHits(self._store)

    def _group(self, name: str) -> GroupProfile | RetiredGroup:
        found = names.find_group(self._store.database, name)
        return found if isinstance(found, RetiredGroup) else read_group(self._store.database, found)

    def _gene(self, name: GeneLike) -> GeneProfile:
        gene = read_gene(self._store.database, names.find_gene(self._store.database, name))
        if gene.cogs:
            return gene
        return replace(gene, why_no_cog=explaining.why_no_cog(self._store, self._hits, gene.name))
