import tempfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.core.records import Hits, Proteome
from symbet.loader.formats import spill, text
from symbet.loader.formats.hit_tables import read_hits, read_labelled_hits
from symbet.loader.formats.hsps import Hsps, summarise_hsps
from tests.loader.formats.forms import as_lists, forms, read_bytes, saved

SMALL_BLOCKS = True
IDS = {"A": ["a1", "same"], "B": ["same", "sp|P12345|X_Y"], "C": ["gi|7|ref|NP_1.1|", "lcl|c2"]}
PROTEOMES = [Proteome(name, ids, ["", ""], ["M" * 100] * 2) for name, ids in IDS.items()]
LABELS = [f"{genome}|{name}" for genome, ids in IDS.items() for name in ids]
PAIRS = np.stack(np.triu_indices(3), axis=1).astype(np.int32)
NAMES = ["qseqid", "sseqid", "bitscore", "evalue", "qstart", "qend", "sstart", "send"]


def row(query, target, bits=50, evalue=1e-9, *positions):
    cells = [query, target, 90, 80, 0, 0, *(positions or (1, 80, 1, 80)), evalue, bits]
    return "\t".join(map(str, cells)) + "\n"


def imported(path, pairs=PAIRS, **options):
    batches = list(read_hits([path], PROTEOMES, pairs, 1e-3, **options))
    assert sorted(pair for batch in batches for pair in batch.pairs.tolist()) == pairs.tolist()
    for batch in batches:
        genome_pairs = np.stack([batch.hits.a, batch.hits.b], axis=1) // 2
        assert all(pair in batch.pairs.tolist() for pair in genome_pairs.tolist())
    hits = Hits.concatenate(batch.hits for batch in batches)
    return hits.take(np.lexsort((hits.b, hits.a)))


genes, scores = st.integers(0, 5), st.sampled_from([(30, 1e-4), (99, 1e-30), (20, 0.5)])
hsps = st.builds(
    lambda a, b, score, ends: (a, b, *score, *ends),
    genes,
    genes,
    scores,
    st.tuples(*[st.integers(1, 100)] * 4),
)


@given(st.lists(hsps, max_size=40), st.sampled_from(["", "# Fields: ", "\t"]), st.data(), forms)
def test_any_order_layout_and_batch_size_gives_the_same_hits(rows, header, data, form):
    rows = rows + [(a, b, 25, 1e-3, 1, 9, 1, 9) for a in (0, 2, 4) for b in (0, 2, 4)]
    named = [(LABELS[a], LABELS[b], *rest) for a, b, *rest in data.draw(st.permutations(rows))]
    lines = [row(*cells).strip() for cells in named]
    if header:
        order = data.draw(st.permutations(range(8)))
        names = [NAMES[place] for place in order]
        lines = ["\t".join(names) if header == "\t" else header + ", ".join(names)]
        lines += ["\t".join(str(cells[place]) for place in order) for cells in named]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spill, "BATCH_ROWS", data.draw(st.integers(1, 60)))
        hits = read_bytes(imported, saved(lines, form))
    passing = Hsps(*map(np.array, zip(*(r for r in rows if r[3] <= 1e-3), strict=True)))
    assert as_lists(hits) == as_lists(summarise_hsps(passing, np.full(6, 100)))


@pytest.mark.parametrize(
    ("name", "gene"),
    [
        ("A|same", 1),
        ("B:same", 2),
        ("lcl|B|same", 2),
        ("sp|P12345|X_Y", 3),
        ("P12345", 3),
        ("B|P12345", 3),
        ("NP_1.1", 4),
        ("ref|NP_1.1|", 4),
        ("c2", 5),
    ],
)
def test_ids_are_found_as_tools_write_them(write, name, gene):
    hits = imported(write("t", row("lcl|a1", name)))
    assert (hits.a.tolist(), hits.b.tolist()) == ([0], [gene])


def test_each_fields_line_holds_until_the_next(write):
    content = (
        "# Fields: query id, subject id, evalue, bit score\na1\tc2\t0\t70\n"
        "# Fields: Bit score, Expected value, Query ID, Subject ID\n60\t0\tc2\ta1\n"
    )
    hits = imported(write("t", content))
    assert (hits.bits_ab[0], hits.bits_ba[0], hits.coverage[0]) == (70, 60, 1)


def test_only_the_wanted_pairs_are_returned(write):
    hits = imported(write("t", row("a1", "P12345") + row("a1", "c2")), PAIRS[PAIRS[:, 1] == 2])
    assert hits.b.tolist() == [5]


def test_gaps_in_the_search_are_named_and_one_direction_is_mirrored(write, reporter):
    rows = [("a1", "a1"), ("c2", "a1"), ("a1", "B|same"), ("P12345", "a1"), ("a1", "dropped")]
    hits = imported(write("t", "".join(row(*ends) for ends in rows)), reporter=reporter)
    assert (hits.bits_ab.tolist(), hits.bits_ba.tolist()) == ([50, 0, 50], [0, 50, 50])
    unknown, never, within, one_way = reporter.warnings.splitlines()
    assert "line 5: left out 1 row" in unknown and '"dropped"' in unknown
    assert "been searched: B with C." in never
    assert "themselves: B, C." in within
    assert "one direction only for 1 genome pair: A with C." in one_way


def test_an_alignment_past_the_end_of_its_protein_is_reported(write, reporter):
    imported(write("t", row("a1", "c2") + row("c2", "a1", 50, 0, 1, 80, 1, 300)), reporter=reporter)
    assert "line 2: the alignment runs past the end" in reporter.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (row("a1", "c2") * 30 + row("a1", "same"), 'line 31: "same" is ambiguous: .* in A, B'),
        (row("a1", "c2") + row("a1", "b_7"), 'line 2: unknown IDs.*"b_7".* a gene of B'),
        (row("a1", "c2") * 30 + "a1\tc2\t90", "line 31: the table has 12 columns"),
        (row("a1", "c2", "high"), 'line 1: the bit score "high" is not a number'),
        (row("a1", "c2", 1e-9, 50), "no row has an e-value of at most 0.001"),
        ("a1\tc2\t50\n", "line 1: a BLAST table has the 12 columns"),
        ("# Fields: evalue, subject ids, query id\n", "line 1: .* no column for bitscore"),
        ("", "empty"),
    ],
    ids=lambda value: "" if "\t" in value else value,
)
def test_a_bad_table_is_refused_before_any_result(write, tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = write("t", content)
    with pytest.raises(InputError, match=message):
        next(read_hits([path], PROTEOMES, PAIRS, 1e-3))
    assert list(tmp_path.iterdir()) == [path]


def test_without_proteomes_lengths_come_from_the_table(write):
    found = read_labelled_hits(write("t", row("b", "a") + row("b", "b", 99, 0, 1, 160, 1, 160)), 1)
    assert (found.labels, found.lengths.tolist()) == (["a", "b"], [80, 160])
    assert (found.hits.bits_ba.tolist(), found.hits.coverage.tolist()) == ([50], [0.5])
    stated = write("t", "query\ttarget\tevalue\tbits\tqlen\ttlen\nb\ta\t0\t50\t7\t9\n")
    assert read_labelled_hits(stated, 1).lengths.tolist() == [9, 7]


def test_real_tables_of_formats_6_and_7_agree(data, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 4096)
    six, seven = (
        read_labelled_hits(data / f"formats/blast/tab_2226_tblastn_00{n}.txt", 10) for n in (1, 5)
    )
    assert (six.labels, as_lists(six.hits)) == (seven.labels, as_lists(seven.hits))
    path = data / "formats/blast/orthofinder_Blast0_1.txt"
    pairs = {tuple(line.split()[:2]) for line in path.read_text().splitlines()}
    assert len(read_labelled_hits(path, 10).hits) == len(pairs)
