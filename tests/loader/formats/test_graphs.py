from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.graphs import graph_format, read_cost_matrix, read_edge_list, read_pace
from tests.loader.formats.forms import forms, read_bytes, saved, words

SMALL_BLOCKS = True
weights = st.floats(-1e6, 1e6)


def edges_of(labelled):
    graph, labels = labelled.graph, labelled.labels
    values = [None] * len(graph.neighbours) if graph.weights is None else graph.weights
    rows = zip(graph.sources(), graph.neighbours, values, strict=True)
    return {frozenset([labels[a], labels[b]]): weight for a, b, weight in rows}


@given(
    st.lists(st.tuples(words, words, weights), min_size=1, max_size=40),
    st.sampled_from(["{}\t{}\t{}", "{} {} {}", " {}   {} {} ", "{},{},{}", '"{}";"{}";{};']),
    st.booleans(),
    forms,
)
def test_every_form_of_an_edge_list_gives_the_same_graph(edges, style, header, form):
    rows = [("source", "target", "weight")] * header + edges
    labelled = read_bytes(read_edge_list, saved(["# a", *(style.format(*r) for r in rows)], form))
    heaviest_last = sorted(edges, key=lambda edge: edge[2])
    assert edges_of(labelled) == {frozenset([a, b]): w for a, b, w in heaviest_last if a != b}
    assert labelled.labels == sorted({label for edge in edges for label in edge[:2]})


@given(st.lists(st.tuples(st.integers(1, 12), st.integers(1, 12)), max_size=90), forms)
def test_every_form_of_a_pace_file_gives_the_same_graph(edges, form):
    lines = ["c a remark", f"p cep 12 {len(edges)}", "c", *(f"{a} {b}" for a, b in edges)]
    labelled = read_bytes(read_pace, saved(lines, form))
    assert labelled.labels == [str(vertex) for vertex in range(1, 13)]
    assert set(edges_of(labelled)) == {frozenset([str(a), str(b)]) for a, b in edges if a != b}


@given(
    st.lists(words, min_size=1, max_size=9, unique=True), st.data(), st.sampled_from("\t "), forms
)
def test_every_form_of_a_cost_matrix_gives_the_same_graph(names, data, separator, form):
    costs = {pair: data.draw(weights) for pair in combinations(names, 2)}
    rows = [separator.join(str(w) for (a, _), w in costs.items() if a == name) for name in names]
    labelled = read_bytes(read_cost_matrix, saved([str(len(names)), *names, *rows], form))
    assert labelled.labels == sorted(names)
    assert edges_of(labelled) == {frozenset(pair): cost for pair, cost in costs.items()}


def test_a_label_without_a_bar_is_its_own_genome(write):
    labelled = read_edge_list(write("g", "A|1\tA|2|x\nA\tB c\n"))
    assert labelled.labels == ["A", "A|1", "A|2|x", "B c"]
    assert labelled.genome_of.tolist() == [0, 1, 1, 2]
    assert labelled.graph.weights is None


def test_a_missing_weight_and_a_line_without_tabs_are_reported(write, reporter):
    labelled = read_edge_list(write("g", "a b\nb\tc\t2\nc\td\t3\n"), reporter)
    assert edges_of(labelled)[frozenset("ab")] == 1
    assert "weight of 1 to 1 edge" in reporter.warnings
    assert 'line 1: "a b" has no tabs' in reporter.warnings


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("1 2\n2 3\n", "abc"),
        ("c p 1\np c 2\n", "abc"),
        ("c remark\np cep 2 1\n1 2\n", "pace"),
        ("2\na\nb\n1.5\n", "cm"),
        ("a\tb\t90\t9\t0\t0\t1\t9\t1\t9\t1e-9\t50\n", "blast"),
        ("# Fields: query id, subject id, evalue, bit score\na\tb\t0\t9\n", "blast"),
        ("query\ttarget\tevalue\tbits\na\tb\t0\t9\n", "blast"),
        ("\n>a\nMEL\n", "fasta"),
    ],
)
def test_a_format_is_told_by_content(write, content, kind):
    assert graph_format(write("g", content)) == kind


def test_a_pipe_is_read_after_its_format_was_told(pipe):
    path = pipe("a\tb\n")
    assert graph_format(path) == "abc"
    assert read_edge_list(path).labels == ["a", "b"]


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (read_edge_list, "a\tb\t1\n" * 99 + "\nb\tc\tnan\n", 'line 101: the weight "nan" is not'),
        (read_edge_list, "a\tb\t1,5\n", "line 1: .* decimal point"),
        (read_edge_list, "a\tb\nc\n", "line 2: an edge is two labels"),
        (read_edge_list, "a\t\t1\n", "line 1: the second label"),
        (read_edge_list, "# nothing\n", "no edges"),
        (read_pace, "1 2\n", "line 1: a PACE file starts"),
        (read_pace, "p cep 3 2\n1 2\n", "promises 2 edges, but the file has 1"),
        (read_pace, "p cep 3 1\n1 4\n", "line 2: the vertices are numbered from 1 to 3"),
        (read_pace, "p cep 3 1\n0 1\n", "line 2: .* from 1 up"),
        (read_pace, "p cep 99999999999 0\n", "the limit"),
        (read_cost_matrix, "x\n", "line 1: a cost matrix starts"),
        (read_cost_matrix, "3\na\nb\nc\n1\t2\n", "ends early"),
        (read_cost_matrix, "999999999\na\n", "ends early"),
        (read_cost_matrix, "3\na\nb\nc\n1\n2\t3\n", "line 5: this row does not fit"),
        (read_cost_matrix, "2\na\na\n1\n", 'line 3: "a" was already named on line 2'),
    ],
)
def test_a_bad_graph_is_refused(write, reader, content, message):
    with pytest.raises(InputError, match=message):
        reader(write("g", content))


@pytest.mark.parametrize(
    ("top", "weight", "warned"),
    [
        ("Best hits", " 50", True),
        ("Best hits", "", True),
        ("Edges", "", True),
        ("Reciprocal best hits of 3 strains\nRun 2\nsource target weight", " 50", True),
        ("first second strength", " 50", True),
        ("qseqid sseqid", "", False),
        ("protein1 protein2 combined_score", " 900", False),
    ],
)
def test_a_title_or_a_header_is_no_edge(write, reporter, top, weight, warned):
    edges = [f"{a} {b}{weight}" for a, b in (("A|1", "B|1"), ("B|1", "C|1"), ("A|1", "C|1"))]
    labelled = read_edge_list(write("g", "\n".join([top, *edges])), reporter)
    assert labelled.labels == ["A|1", "B|1", "C|1"]
    assert ("for a title" in reporter.warnings) == warned


def test_a_first_edge_with_a_bad_weight_is_no_title(write):
    with pytest.raises(InputError, match="line 1: the weight"):
        read_edge_list(write("g", "a b 5o\nb c 1\na c 1\n"))
