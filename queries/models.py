"""py2neo object models of the graph. `Project.repository` gives a repository to match them in.

They are for reading. symbet's updates rely on the graph being as they left it.
"""

from typing import Any

from py2neo.ogm import Label, Model, Property, Related, RelatedFrom, RelatedTo, Repository

from symbet.queries.layouts import IS_COMPACT, membership, partners
from symbet.store.manifest import Address


class _Either:
    """Related objects, which on the compact layout are a list of each ``other`` of a pattern."""

    def __init__(self, related: Related, pattern: str) -> None:
        self._related = related
        self._cypher = f"MATCH (n:SymbetNode {{key: $key}}) MATCH {pattern} RETURN other"

    def __get__(self, model: Model | None, owner: type[Model]) -> Any:
        related = self._related.__get__(model, owner)
        if model is None or not (graph := model.__node__.graph) or not graph.evaluate(IS_COMPACT):
            return related
        nodes = graph.run(self._cypher, key=model.key)
        return [related.related_class.wrap(node) for (node,) in nodes]


class _Sequence(Property):  # type: ignore[misc]
    """A gene's own sequence, or on the compact layout that of its protein."""

    def __get__(self, gene: "Gene", owner: type[Model]) -> Any:
        own = super().__get__(gene, owner)
        return next((protein.sequence for protein in gene.protein), None) if own is None else own


class _Node(Model):  # type: ignore[misc]
    """A node of symbet's. Its identity is its ``key``, as genes of two genomes may share an ID."""

    __primarykey__ = "key"

    key = Property()


class Genome(_Node):
    """A genome. ``gene_count`` is the graph's property ``genes``."""

    name = Property()
    clade = Property()
    gene_count = Property("genes")

    genes = RelatedFrom("Gene", "IN_GENOME")


class Gene(_Node):
    """A gene. ``genome`` is its genome's name, and ``in_genome`` holds the `Genome`."""

    id = Property()
    genome = Property()
    description = Property()
    length = Property()
    sequence = _Sequence()

    in_genome = RelatedTo(Genome, "IN_GENOME")
    symbets = _Either(
        Related("Gene", "SYMBET"), f"{partners('n', 'other')} WHERE other.genome <> n.genome"
    )
    representative = RelatedTo("Gene", "IN_PARALOG_OF")
    represents = RelatedFrom("Gene", "IN_PARALOG_OF")
    groups = _Either(RelatedTo("Group", "MEMBER_OF"), membership("n", "other"))
    bundle = RelatedTo("Bundle", "IN_BUNDLE")
    protein = RelatedTo("Protein", "ENCODES")


class Protein(_Node):
    """A sequence of the compact layout."""

    sequence = Property()

    genes = RelatedFrom(Gene, "ENCODES")


class Bundle(_Node):
    """Genes of the compact layout that have the same partners."""

    size = Property()

    genes = RelatedFrom(Gene, "IN_BUNDLE")
    linked = Related("Bundle", "LINKED_TO")
    groups = RelatedTo("Group", "MEMBER_OF")


class Group(_Node):
    """A COG, subgroup or family."""

    id = Property()
    name = Property()
    size = Property()
    genomes = Property()
    pattern = Property()
    path = Property()
    min_stringency = Property()
    max_stringency = Property()
    resolved_to = Property()

    is_cog = Label("COG")
    is_subgroup = Label("Subgroup")
    is_family = Label("Family")

    members = _Either(RelatedFrom(Gene, "MEMBER_OF"), membership("other", "n"))
    parent = RelatedFrom("Group", "SPLITS_INTO")
    subgroups = RelatedTo("Group", "SPLITS_INTO")


class _OwnNodes(Repository):  # type: ignore[misc]
    def match(self, model: type[Model], primary_value: Any = None) -> Any:
        """Leave out the nodes to which others gave the label of one of these models."""
        found = super().match(model, primary_value)
        return found.where("_:SymbetNode") if issubclass(model, _Node) else found


def connect(address: Address, password: str) -> Repository:
    """Connect straight to the server that the address names, without routing."""
    scheme, _, rest = address.uri.partition("://")
    uri = f"{scheme.replace('neo4j', 'bolt')}://{rest}"
    return _OwnNodes(uri, name=address.database, auth=(address.username, password))
