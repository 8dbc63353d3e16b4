"""Local alignments (HSPs) to one row of scores for each pair of genes."""

import math
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from symbet.core.records import Doubles, Floats, Hits, Ints, Longs

# FORCE's values: the score of an e-value of 0, and the penalty m for each further HSP.
_TOP_SCORE = 323.3
_FURTHER_HSP = math.log10(0.01)


@dataclass(frozen=True)
class Hsps:
    """Alignments between numbered genes. Positions count from 1 and include both ends."""

    query: Ints
    target: Ints
    bits: Floats
    evalue: Doubles
    query_start: Ints
    query_end: Ints
    target_start: Ints
    target_end: Ints

    def __len__(self) -> int:
        return len(self.query)

    def columns(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def take(self, rows: NDArray[Any]) -> Self:
        """Return the rows that a mask or an array of positions selects."""
        return type(self)(**{name: column[rows] for name, column in self.columns().items()})


def summarise_hsps(hsps: Hsps, lengths: NDArray[np.integer[Any]]) -> Hits:
    """Return a row for each pair of different genes, sorted, whatever the order of the HSPs.

    An HSP that is listed twice counts once. The scores are those of Wittkop et al., BMC
    Bioinformatics 8:396 (2007).
    """
    hsps = _in_order(hsps)
    if not len(hsps):
        return Hits.empty()
    codes = _codes(hsps)
    directions = _run_starts(codes)
    pairs = _run_starts(codes[directions] >> 1)
    pair_of = np.cumsum(np.diff(codes >> 1, prepend=codes[0] >> 1) != 0)
    backward = (codes & 1).astype(np.bool_)
    bits = np.zeros((2, len(pairs)), np.float32)
    bits[codes[directions] & 1, pair_of[directions]] = np.maximum.reduceat(hsps.bits, directions)
    further = np.diff(directions, append=len(hsps)) - 1
    sums = np.add.reduceat(significance(hsps.evalue), directions) + further * _FURTHER_HSP
    first = codes[directions[pairs]]
    a, b = (first >> 32).astype(np.int32), (first >> 1 & 0x7FFFFFFF).astype(np.int32)
    on_query = np.stack([hsps.query_start, hsps.query_end])
    on_target = np.stack([hsps.target_start, hsps.target_end])
    share_a = _covered(pair_of, np.where(backward, on_target, on_query)) / lengths[a]
    share_b = _covered(pair_of, np.where(backward, on_query, on_target)) / lengths[b]
    return Hits(
        a,
        b,
        bits[0],
        bits[1],
        np.maximum.reduceat(np.minimum.reduceat(hsps.evalue, directions), pairs).astype(np.float64),
        np.minimum(np.minimum(share_a, share_b), 1).astype(np.float32),
        np.minimum.reduceat(sums, pairs).astype(np.float32),
    )


def significance(evalue: Doubles) -> Doubles:
    """Return -log10 of e-values, with a finite score for 0."""
    with np.errstate(divide="ignore"):
        return np.minimum(-np.log10(evalue), _TOP_SCORE)


def _codes(hsps: Hsps) -> Longs:
    """Return numbers that sort by the smaller gene, the larger gene, and then the direction."""
    query, target = hsps.query.astype(np.int64), hsps.target.astype(np.int64)
    return np.minimum(query, target) << 32 | np.maximum(query, target) << 1 | (query > target)


def _run_starts(codes: Longs) -> Longs:
    return np.flatnonzero(np.diff(codes, prepend=-1))


def _in_order(hsps: Hsps) -> Hsps:
    """Sort fully, so that sums round the same way each time, and drop repeats and self-hits."""
    codes = _codes(hsps)
    order = np.argsort(codes)
    order = order[(hsps.query != hsps.target)[order]]
    codes = codes[order]
    # Most directions have one HSP, so only the others need the slow sort by every column.
    tied = np.flatnonzero((np.diff(codes, prepend=-1) == 0) | (np.diff(codes, append=-1) == 0))
    keys = [*hsps.take(order[tied]).columns().values(), codes[tied]]
    within = np.lexsort(keys)
    order[tied] = order[tied][within]
    repeated = np.logical_and.reduce([key[within][1:] == key[within][:-1] for key in keys])
    return hsps.take(np.delete(order, tied[1:][repeated]))


def _covered(pair_of: Longs, ends: Ints) -> Doubles:
    """Return the residues inside any of each pair's intervals."""
    # Each pair gets a stretch of one long line to itself, so that one sweep serves them all.
    start, stop = (pair_of << 32) + ends.min(axis=0) - 1, (pair_of << 32) + ends.max(axis=0)
    order = np.argsort(start, kind="stable")
    start, reach = start[order], np.maximum.accumulate(stop[order])
    gained = reach - np.maximum(start, np.concatenate([start[:1], reach[:-1]]))
    return np.bincount(pair_of, gained).astype(np.float64)
