"""Similarities and the merging of clusters, one hit or one pair of clusters at a time."""

import math
from collections import Counter, defaultdict
from statistics import mean

import networkx as nx

from symbet.algorithms.family_merging import LEAST_SHARE, SHARE_PER_COPY
from symbet.algorithms.similarity import PRIOR_HITS


def naive_similarities(bits, lengths, genome_of):
    """Return the normalised scores and the affinities, given each pair's bit score."""

    def share(score, gene, other):
        rivals = (
            rival
            for (a, b), rival in bits.items()
            if (gene, genome_of[other]) in ((a, genome_of[b]), (b, genome_of[a]))
        )
        return score / max(rivals)

    def genomes(pair):
        return {genome_of[gene] for gene in pair}

    relative = {(a, b): share(s, a, b) * share(s, b, a) for (a, b), s in bits.items()}
    per_residue = {(a, b): s / math.sqrt(lengths[a] * lengths[b]) for (a, b), s in bits.items()}
    mutual = {pair: score for pair, score in per_residue.items() if relative[pair] == 1}
    prior = [mean(mutual.values())] * PRIOR_HITS
    normalised = {
        pair: score / mean(prior + [s for p, s in mutual.items() if genomes(p) == genomes(pair)])
        for pair, score in per_residue.items()
    }
    affinities = [relative[p] if len(genomes(p)) == 2 else min(normalised[p], 1) for p in bits]
    return list(normalised.values()), affinities


def naive_merge(clusters, weights, genome_of):
    """Merge a set of frozensets, given each pair's weight."""
    while True:
        home = {gene: cluster for cluster in clusters for gene in cluster}
        ties = defaultdict(Counter)
        for (a, b), weight in weights.items():
            ties[home[a]][home[b]] += weight
            ties[home[b]][home[a]] += weight
        joins = nx.empty_graph(clusters)
        for one, own in ties.items():
            strength = {
                other: tie / (own.total() * needed_share(one, other, genome_of))
                for other, tie in own.items()
                if other != one and ties[other].total() >= own.total()
            }
            best = max([1, *strength.values()])
            joins.add_edges_from((one, other) for other in strength if strength[other] == best)
        if not joins.edges:
            return clusters
        clusters = {frozenset().union(*parts) for parts in nx.connected_components(joins)}


def needed_share(one, other, genome_of):
    first, second = (Counter(genome_of[gene] for gene in cluster) for cluster in (one, other))
    return LEAST_SHARE + SHARE_PER_COPY * ((first & second).total() / len(first | second))
