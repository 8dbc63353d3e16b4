"""py2neo object models of the graph. `Project.repository` gives a repository to match them in.

They are for reading. symbet's updates rely on the graph being as they left it.
"""

from typing import Any

from py2neo.ogm import Label, Model, Property, Related, RelatedFrom, RelatedTo, Repository

from symbet.store.manifest import Address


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
    sequence = Property()

    in_genome = RelatedTo(Genome, "IN_GENOME")
    symbets = Related("Gene", "SYMBET")
    representative = RelatedTo("Gene", "IN_PARALOG_OF")
    represents = RelatedFrom("Gene", "IN_PARALOG_OF")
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

    members = RelatedFrom(Gene, "MEMBER_OF")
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
