"""Relationships into Neo4j: only what differs from the stored ones."""

import numpy as np

from symbet.core.links import Links, unmatched
from symbet.store.update import GraphWriter, Update


def relink(graph: GraphWriter, kind: str, old: Links, new: Links) -> None:
    """Turn the stored relationships ``old`` into ``new``."""
    if len(old):
        assert isinstance(graph, Update), "The importer only adds to an empty graph."
        # Two nodes' relationships go all together, so those that stay among them come anew.
        surplus, lacking = unmatched(old, new)
        changed = np.union1d(old.pairs[surplus], new.pairs[lacking])
        gone = np.unique(old.pairs[np.isin(old.pairs, changed)])
        graph.unlink(kind, gone >> 32, gone & 0xFFFFFFFF)
        new = new.take(lacking | np.isin(new.pairs, gone))
    graph.link(kind, new.sources, new.targets, **new.values)
