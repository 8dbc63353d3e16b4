"""The default method of families, with one vertex for all the genes of one sequence.

A hit between two proteins stands for the hits between their genes, and gets their mean weight. If
no two genes are equal, the families are those of the default method.

The weights take O(Σ g) steps, where g counts the genomes that hold either protein of a hit.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from symbet.algorithms import similarity
from symbet.algorithms.components import component_labels
from symbet.algorithms.families import INFLATION, PLACES, PRUNING
from symbet.algorithms.family_merging import copies_of, merge_tied
from symbet.algorithms.lists import Lists, lists_of
from symbet.algorithms.mcl import mcl
from symbet.core.kernels import kernel
from symbet.core.records import Doubles, Graph, Groups, Hits, Ints, Longs, offsets_of
from symbet.core.workers import Workers

#: Components are clustered together until they have this many edges.
_BATCH_EDGES = 1_000_000


class ProteinEdges(NamedTuple):
    """Pairs of proteins with ``a <= b``, and the mean weights of one of their pairs of genes.

    Attributes:
        sharp: The weight for MCL.
        soft: The weight for merging.
    """

    a: Ints
    b: Ints
    sharp: Doubles
    soft: Doubles


class _Copies(NamedTuple):
    """Each protein's genomes, its genes in each of those, and its only genome or else -1."""

    genomes: Lists
    counts: Doubles
    home: Ints


def distinct_families(
    hits: Hits,
    lengths: Ints,
    protein_of: Ints,
    genome_of: Ints,
    workers: Workers,
    advance: Callable[[float], None] = lambda share: None,
) -> Groups:
    """Return disjoint groups that hold every gene, largest first.

    Args:
        hits: One for each pair of proteins, sorted, with ``a <= b``.
        lengths: Those of the proteins, each of which has a gene.
        protein_of: Each gene's protein.
        genome_of: Each gene's genome.
        advance: Is told each further share of the work that is done.
    """
    copies = copies_of(protein_of, genome_of)
    edges = protein_edges(hits, lengths, copies)
    label = np.arange(len(lengths))
    for proteins, rows in _batches(edges, len(lengths)):
        a, b = (np.searchsorted(proteins, end[rows]).astype(np.int32) for end in edges[:2])
        local = ProteinEdges(a, b, edges.sharp[rows], edges.soft[rows])
        found = _cluster(local, copies[proteins], workers)
        members = proteins[found.members]
        label[members] = members[found.offsets[:-1]][found.owners()]
        advance(len(rows) / len(edges.a))
    return Groups.from_labels(label[protein_of])


def protein_edges(hits: Hits, lengths: Ints, copies: "csr_array[np.float64]") -> ProteinEdges:
    """Weigh the hits, and keep those that lead in some genome."""
    genomes = Lists(copies.indptr.astype(np.int64), copies.indices.astype(np.int32))
    is_rare = np.diff(genomes.offsets) == 1
    home = np.where(is_rare, genomes.items[genomes.offsets[:-1]], -1).astype(np.int32)
    ends = np.column_stack([hits.a, hits.b]).ravel()
    sides = lists_of(Groups.from_pairs(len(lengths), ends, np.arange(len(ends))))
    relative, leading = np.ones(len(hits)), np.zeros(len(hits))
    best = np.zeros((copies.shape[1], PLACES))
    held = _Copies(genomes, copies.data, home)
    _contest(sides, ends, similarity.bit_score(hits), held, best, relative, leading)
    within = (home[hits.a] == home[hits.b]) & is_rare[hits.a]
    # The proteins of several genomes are normalised as if they were of one further genome.
    normalised = similarity.normalise(hits, lengths, home + 1, relative == 1)
    affinity = np.where(within, np.minimum(normalised, 1), relative)
    soft = affinity * hits.coverage * hits.coverage * np.where(within, 1, leading)
    rows = np.flatnonzero(soft > 0)
    return ProteinEdges(hits.a[rows], hits.b[rows], (soft * affinity)[rows], soft[rows])


@kernel
def _contest(
    sides: Lists,
    ends: Ints,
    bits: Doubles,
    copies: _Copies,
    best: Doubles,
    relative: Doubles,
    leading: Doubles,
) -> None:
    """Compare each hit with either protein's best ones in the genomes of the other.

    ``relative`` becomes the product of the two mean shares of the best score, and ``leading`` the
    larger of the two shares of genes that are among the best. ``best`` is scratch, and all 0.
    """
    (offsets, genomes), counts, home = copies
    for protein in range(len(home)):
        own = sides.items[sides.offsets[protein] : sides.offsets[protein + 1]]
        for side in own:
            other, score = ends[side ^ 1], bits[side >> 1]
            if other != protein or side & 1:
                for entry in range(offsets[other], offsets[other + 1]):
                    if score > best[genomes[entry], -1]:
                        _enter(best, genomes[entry], score, int(counts[entry]))
        for side in own:
            other, score = ends[side ^ 1], bits[side >> 1]
            genes = share = leads = 0.0
            for entry in range(offsets[other], offsets[other + 1]):
                genome = genomes[entry]
                if genome != home[protein] or genome == home[other]:
                    genes += counts[entry]
                    share += counts[entry] * (score / best[genome, 0] if score else 0)
                    leads += counts[entry] * (score >= best[genome, -1])
            relative[side >> 1] *= share / genes
            leading[side >> 1] = max(leading[side >> 1], leads / genes)
        if len(own):
            best[:] = 0


@kernel
def _enter(best: Doubles, genome: int, score: float, times: int) -> None:
    """Put a score among a genome's best, which are in descending order."""
    for _ in range(min(times, best.shape[1])):
        moving = score
        for place in range(best.shape[1]):
            if moving > best[genome, place]:
                moving, best[genome, place] = best[genome, place], moving


def _batches(edges: ProteinEdges, count: int) -> Iterator[tuple[Ints, Ints]]:
    """Yield the proteins and the edges of a few whole components at a time."""
    ties = Groups.from_pairs(count, edges.a, edges.b)
    label = component_labels(ties.offsets, ties.members)
    before: Longs = offsets_of(np.bincount(label[edges.a], minlength=count))
    batch, batches = before[label] // _BATCH_EDGES, int(before[-1]) // _BATCH_EDGES + 1
    proteins = Groups.from_pairs(batches, batch, np.arange(count))
    rows = Groups.from_pairs(batches, batch[edges.a], np.arange(len(edges.a)))
    return (pair for pair in zip(proteins, rows, strict=True) if len(pair[1]))


def _cluster(edges: ProteinEdges, copies: "csr_array[np.float64]", workers: Workers) -> Groups:
    """Run MCL and merge, with each edge as heavy as all the edges between genes that it sums up."""
    a, b, sharp, soft = edges
    genes = np.asarray(copies.sum(axis=1), np.float64)
    graph = Graph.from_edges(len(genes), a, b, np.arange(len(a)))
    rows = np.asarray(graph.weights, np.int64)
    loops, own = np.zeros(len(genes)), np.flatnonzero(a == b)
    for end in a, b:
        np.maximum.at(loops, end, sharp)
    loops[a[own]] += sharp[own] * (genes[a[own]] - 1)
    flow = Graph(graph.offsets, graph.neighbours, sharp[rows] * genes[graph.neighbours])
    clusters = mcl(flow, INFLATION, workers, threshold=PRUNING, loops=loops)
    first, second = np.append(graph.sources(), a[own]), np.append(graph.neighbours, a[own])
    weights = soft[np.append(rows, own)] * genes[first] * (genes[second] - (first == second))
    return merge_tied(clusters, coo_array((weights, (first, second)), (len(genes),) * 2), copies)
