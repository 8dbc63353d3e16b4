import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.core.records import Hits, Proteome
from symbet.loader.formats.symbet_tables import genomes_of_symbets, read_symbets
from tests.loader.formats.forms import forms, read_bytes, saved

SMALL_BLOCKS = True
HEADER = "genome_a\tgene_a\tgenome_b\tgene_b\tbits\tevalue\n"
LAYOUTS = [
    (HEADER, "{0}\t{1}\t{2}\t{3}\t{4}\t1e-9"),
    ("Bits,Gene B,Genome B,Gene A,Genome A,Note", "{4},{3},{2},{1},{0},fine"),
    ("", "{0}\t{1}\t{2}\t{3}\t{4}"),
    ("", "{0}|{1}\t{2}|{3}\t{4}"),
]
genes = st.tuples(st.sampled_from(["A", "Bé", "10.3"]), st.sampled_from(["1", "x|2", "y:3"]))
edges = st.tuples(genes, genes, st.integers(1, 999)).filter(lambda edge: edge[0][0] != edge[1][0])


def imported(path, proteomes=None, **options):
    proteomes = proteomes or genomes_of_symbets([path])
    pairs = np.stack(np.triu_indices(len(proteomes)), axis=1)
    hits = Hits.concatenate(b.hits for b in read_symbets([path], proteomes, pairs, **options))
    return [(p.name, name) for p in proteomes for name in p.ids], hits


@given(st.lists(edges, min_size=1, max_size=40), st.sampled_from(LAYOUTS), forms)
def test_every_layout_gives_the_same_symbets(rows, layout, form):
    lines = [layout[0], *(layout[1].format(*a, *b, bits) for a, b, bits in rows)]
    names, hits = read_bytes(imported, saved(lines, form))
    assert names == sorted({gene for row in rows for gene in row[:2]})
    expected = {(min(a, b), max(a, b)): bits for a, b, bits in sorted(rows, key=lambda r: r[2])}
    found = zip(hits.a, hits.b, hits.bits_ab, strict=True)
    assert sorted(((names[a], names[b]), bits) for a, b, bits in found) == sorted(expected.items())
    assert (hits.bits_ab == hits.bits_ba).all() and (hits.coverage == 1).all()


def test_e_values_are_kept_and_joined_files_may_repeat_the_header(write):
    _, hits = imported(write("t", f"{HEADER}A\ta\tB\tb\t50\t1e-9\n{HEADER}A\ta\tC\tc\t60\t1e-20\n"))
    assert (hits.evalue.tolist(), hits.soh.tolist()) == ([1e-9, 1e-20], [9, 20])


def test_with_proteomes_labels_may_be_plain_and_edges_left_out_are_named(write, reporter):
    proteomes = [Proteome("A", ["a1", "a2"], [""] * 2, [""] * 2), Proteome("B", ["b"], [""], [""])]
    _, hits = imported(write("t", "a1\tb\na1\ta2\na2\tlost\n"), proteomes, reporter=reporter)
    assert (hits.a.tolist(), hits.b.tolist(), hits.bits_ab.tolist()) == ([0], [2], [1])
    assert "line 2: left out 1 edge within a genome" in reporter.warnings
    assert '"lost"' in reporter.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("A|a\tB|b\nA|a\tc\n", 'line 2: "c" is not genome'),
        (f"{HEADER}A\ta\tB\tb\t\t0\n", "line 2: the bit score .* is missing"),
        (f"{HEADER}A\ta\tB\tb\t0\t0\n", "line 2: bits must be above 0"),
        (f"{HEADER}A\ta\tB\n", "line 2: the table has 6 columns"),
        ("a\tb" + "\t9" * 10, "goes with --hits"),
        (HEADER, "no SymBets"),
    ],
)
def test_a_bad_table_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        imported(write("t", content))


def test_a_pipe_without_proteomes_is_refused_with_the_reason(pipe):
    with pytest.raises(InputError, match="read twice"):
        genomes_of_symbets([pipe("A|a\tB|b\n")])
