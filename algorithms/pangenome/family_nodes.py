"""From the families of loci to the Group nodes that stand for them."""

import re
from collections import Counter

import numpy as np

from symbet.algorithms.group_nodes import describe_groups
from symbet.algorithms.pangenome.synteny import LocusFamilies
from symbet.core.catalog import Catalog, GroupNodes
from symbet.core.partitions import Thresholds
from symbet.core.records import Flags

#: Prokka numbers the genes of one symbol within a genome, as in tuf_1 and tuf_2.
_COPY_NUMBER = re.compile(r"(?<=.)_\d+$")


def presence(families: LocusFamilies, catalog: Catalog) -> tuple[Flags, Flags]:
    """Return by family and genome where a family is present, and where only as fragments."""
    genes, owners = families.groups.members, families.groups.owners()
    present, intact = np.zeros((2, len(families.groups), len(catalog.names)), np.bool_)
    whole = ~families.fragment[genes]
    present[owners, catalog.genome_of[genes]] = True
    intact[owners[whole], catalog.genome_of[genes[whole]]] = True
    return present, present & ~intact


def locus_nodes(families: LocusFamilies, catalog: Catalog, broken: Flags) -> GroupNodes:
    """Describe every family, lone genes too."""
    parent = np.full(len(families.groups), -1, np.int32)
    properties = describe_groups(families.groups, catalog, parent)
    thresholds, symbols = Thresholds(), np.array(catalog.positions.symbols, object)
    for node, genes, genomes in zip(properties, families.groups, broken, strict=True):
        node["partition"] = thresholds.partition(node["genomes"], len(catalog.names))
        node["symbol"] = _commonest(Counter(symbols[genes].tolist()))
        node["broken_in"] = [catalog.names[genome] for genome in np.flatnonzero(genomes)]
    return GroupNodes(families.groups, properties, parent)


def _commonest(symbols: Counter[str]) -> str | None:
    plain: Counter[str] = Counter()
    for symbol, count in symbols.items():
        plain[_COPY_NUMBER.sub("", symbol)] += count
    return min(filter(None, plain), key=lambda symbol: (-plain[symbol], symbol), default=None)
