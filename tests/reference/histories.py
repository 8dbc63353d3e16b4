"""What a simulation's histories say of its genes, and how well trees have found that."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from symbet.algorithms.trees.events import DUPLICATION
from symbet.algorithms.trees.inference import align_families, infer
from symbet.core.catalog import Catalog
from symbet.core.workers import Workers


def infer_trees(simulation):
    """Make the trees of the true families. Return those families too."""
    catalog, families = Catalog(simulation.proteomes), simulation.families
    families = families.take(np.flatnonzero(families.sizes > 1))
    aligned = align_families(catalog, families, lambda _: None, Workers())
    return families, infer(catalog, families, aligned, None, (), Workers())


def lineages(simulation):
    """The descendants of each of the ancestor's genes: the true HOGs at the root."""
    found = defaultdict(list)
    for gene, history in enumerate(simulation.histories):
        found[history[0]].append(gene)
    return list(found.values())


def parting_fork(simulation, a, b):
    steps = zip(simulation.histories[a], simulation.histories[b], strict=False)
    return next(one for one, other in steps if one != other)


def true_orthologs(simulation, genome_of):
    """Pairs that do not part at a duplication. So a transferred gene has orthologs."""
    return {
        (a, b)
        for genes in lineages(simulation)
        for a, b in combinations(genes, 2)
        if genome_of[a] != genome_of[b] and parting_fork(simulation, a, b).event != "duplication"
    }


def true_duplications(simulation):
    """The two sides of each duplication since the root, if both have left genes."""
    sides = defaultdict(lambda: (set(), set()))
    for gene, history in enumerate(simulation.histories):
        for fork in history:
            if fork.event == "duplication":
                sides[fork.number][fork.side].add(gene)
    return [both for both in sides.values() if all(both)]


def found_duplications(trees, families):
    """The two sides of each duplication, with its clade."""
    for tree, genes in zip(trees, families, strict=True):
        genes, before, ends = genes[tree.order].tolist(), tree.leaves_before, tree.ends
        for node in np.flatnonzero(tree.events == DUPLICATION):
            start, middle, end = before[[node, ends[node + 1], ends[node]]]
            yield set(genes[start:middle]), set(genes[middle:end]), tree.clades[node]


def score_duplications(simulation, trees, families):
    """Precision and recall. Two duplications match if they part over half of each other's pairs.

    One that the trees put at the root is left out, unless it matches a later one.
    """
    true, homes = true_duplications(simulation), defaultdict(set)
    for number, (left, _) in enumerate(true):
        for gene in left:
            homes[gene].add(number)
    matched, claimed = 0, 0
    for a, b, clade in found_duplications(trees, families):
        candidates = (true[number] for number in set().union(*(homes[gene] for gene in a | b)))
        right = any(
            2 * (len(a & c) * len(b & d) + len(a & d) * len(b & c))
            > max(len(a) * len(b), len(c) * len(d))
            for c, d in candidates
        )
        matched, claimed = matched + right, claimed + (right or clade > 0)
    return matched / max(claimed, 1), matched / max(len(true), 1)


def score_pairs(found, true):
    """Precision and recall."""
    return len(found & true) / max(len(found), 1), len(found & true) / max(len(true), 1)
