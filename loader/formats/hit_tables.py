"""Hits from a search that was run elsewhere."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.records import Flags, Hits, Ints, PairHits, Proteome
from symbet.core.wording import counted, listed
from symbet.loader.formats.arrow import sorted_distinct
from symbet.loader.formats.blast import Alignments, read_alignments
from symbet.loader.formats.gene_index import GeneIndex
from symbet.loader.formats.graphs import genomes_of_labels
from symbet.loader.formats.hsps import Hsps, summarise_hsps
from symbet.loader.formats.spill import spilling
from symbet.loader.formats.text import LOG

_HSP = np.dtype(
    [("query", "i4"), ("target", "i4"), ("bits", "f4"), ("evalue", "f8")]
    + [(f"{side}_{end}", "i4") for side in ("query", "target") for end in ("start", "end")]
)


@dataclass(frozen=True)
class LabelledHits:
    """Hits among proteins that are numbered in the order of their labels."""

    labels: Sequence[str]
    lengths: Ints
    hits: Hits
    genome_of: Ints


def read_hits(
    paths: Sequence[Path],
    proteomes: Sequence[Proteome],
    pairs: Ints,
    evalue: float,
    reporter: Reporter = LOG,
    expected: Ints | None = None,
) -> Iterator[PairHits]:
    """Yield the hits of each wanted genome pair once, after all rows have been checked.

    Args:
        paths: BLAST, DIAMOND or MMseqs2 tables, with rows in any order.
        proteomes: All genomes, sorted by name.
        pairs: The genome pairs that are wanted. Rows of other pairs are passed over.
        evalue: The largest e-value of an HSP that counts.
        expected: The pairs that the tables are meant to hold, if not all the wanted ones.
    """
    expected = pairs if expected is None else expected
    index = GeneIndex(proteomes)
    genome_of = index.genome_of
    lengths = np.array([len(sequence) for p in proteomes for sequence in p.sequences], np.int32)
    searched = np.zeros((len(proteomes), len(proteomes)), np.bool_)
    with spilling(_HSP, genome_of, pairs) as spill:
        passed = 0
        for path in paths:
            for hsps in _known_hsps(path, index, lengths, reporter):
                searched[genome_of[hsps.query], genome_of[hsps.target]] = True
                hsps = _significant(hsps, evalue)
                passed += len(hsps)
                spill.add(hsps.columns())
        index.report_unknown(expected, reporter)
        if not passed:
            raise _no_hits(paths, evalue, bool(searched.any()))
        _report_searches(searched, expected, [proteome.name for proteome in proteomes], reporter)
        for some_pairs, columns in spill.batches():
            hits = summarise_hsps(Hsps(**columns), np.maximum(lengths, 1))
            yield PairHits(some_pairs, _mirrored(hits, genome_of, searched))


def read_labelled_hits(path: Path, evalue: float, reporter: Reporter = LOG) -> LabelledHits:
    """Read a table without proteomes.

    A protein's length is its qlen or slen, or else the furthest position that is aligned.
    """
    names, reaches, parts = [], [], []
    for rows in read_alignments(path, reporter, streamed=False):
        unit = np.ones((2, len(rows.bits)), np.int32)
        hsps = _hsps(rows, unit[0], unit[1], unit if rows.lengths is None else rows.lengths)
        names += [rows.query, rows.target]
        aligned = np.maximum(
            [hsps.query_start, hsps.target_start], [hsps.query_end, hsps.target_end]
        )
        reaches += list(aligned if rows.lengths is None else rows.lengths)
        parts.append(hsps.columns())
    if not parts:
        raise _no_hits([path], evalue, has_rows=False)
    labels, genes = sorted_distinct(names)
    lengths = np.ones(len(labels), np.int32)
    np.maximum.at(lengths, np.concatenate(genes), np.concatenate(reaches))
    hsps = Hsps(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    hsps = replace(hsps, query=np.concatenate(genes[::2]), target=np.concatenate(genes[1::2]))
    hits = summarise_hsps(_significant(hsps, evalue), lengths)
    return LabelledHits(labels, lengths, hits, genomes_of_labels(labels))


def _known_hsps(path: Path, index: GeneIndex, lengths: Ints, reporter: Reporter) -> Iterator[Hsps]:
    """Yield the rows whose genes are known, and warn of any that overrun their proteins."""
    overruns, first_line = 0, 0
    for rows in read_alignments(path, reporter, streamed=True):
        query, target, known = index.find_pairs(rows.cells, rows.query, rows.target)
        sizes = lengths[np.stack([query, target])]
        if rows.positions is not None:
            # An aligner counts a final stop as a residue.
            beyond = known & (rows.positions > np.repeat(sizes, 2, axis=0) + 1).any(axis=0)
            if beyond.any():
                overruns += int(beyond.sum())
                first_line = first_line or int(rows.cells.lines[np.argmax(beyond)])
        hsps = _hsps(rows, query, target, np.maximum(sizes, 1))
        yield hsps if known.all() else hsps.take(known)
    if overruns:
        reporter.warn(
            f"{path}, line {first_line}: the alignment runs past the end of its protein in "
            f"{counted(overruns, 'row')}. Was the search run on these very proteins?"
        )


def _hsps(rows: Alignments, query: Ints, target: Ints, sizes: Ints) -> Hsps:
    """Rows without positions span both proteins."""
    ones = np.ones(len(query), np.int32)
    positions = (ones, sizes[0], ones, sizes[1]) if rows.positions is None else rows.positions
    return Hsps(query, target, rows.bits, rows.evalue, *positions)


def _significant(hsps: Hsps, evalue: float) -> Hsps:
    passing = (hsps.evalue <= evalue) & (hsps.bits > 0)
    return hsps if passing.all() else hsps.take(passing)


def _no_hits(paths: Sequence[Path], evalue: float, has_rows: bool) -> InputError:
    files = listed([str(path) for path in paths])
    if has_rows:
        cause = f"no row has an e-value of at most {evalue:g}."
        return InputError(
            f"{cause} Are the last columns the e-value and then the bit score?", files
        )
    return InputError("the table is empty: it has no hits between these proteins.", files)


def _report_searches(searched: Flags, pairs: Ints, names: list[str], reporter: Reporter) -> None:
    forth, back = searched[pairs[:, 0], pairs[:, 1]], searched[pairs[:, 1], pairs[:, 0]]
    own = pairs[:, 0] == pairs[:, 1]

    def named(chosen: Flags) -> list[str]:
        return [f"{names[i]} with {names[j]}" for i, j in pairs[chosen].tolist()]

    if never := named(~forth & ~back & ~own):
        reporter.warn(
            f"The hits have no row for {counted(len(never), 'genome pair')}, which may never "
            f"have been searched: {listed(never)}. No SymBets will join them."
        )
    if alone := [names[i] for i in pairs[~forth & own, 0].tolist()]:
        reporter.warn(
            f"The hits have no row within {counted(len(alone), 'genome')}, which may never have "
            f"been searched against themselves: {listed(alone)}. They will have no in-paralogs."
        )
    if one_way := named(forth != back):
        reporter.warn(
            f"The hits run in one direction only for {counted(len(one_way), 'genome pair')}: "
            f"{listed(one_way)}. They were mirrored to stand for the other direction too."
        )


def _mirrored(hits: Hits, genome_of: Ints, searched: Flags) -> Hits:
    """Copy the scores of a genome pair's only searched direction to the other."""
    i, j = genome_of[hits.a], genome_of[hits.b]
    return replace(
        hits,
        bits_ab=np.where(searched[i, j], hits.bits_ab, hits.bits_ba),
        bits_ba=np.where(searched[j, i], hits.bits_ba, hits.bits_ab),
    )
