import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.assignments import read_clades, read_gene_map, read_isoforms
from tests.loader.formats.forms import forms, read_bytes, saved, words


@st.composite
def spreadsheets(draw, headings):
    """A mapping, and the bytes of a spreadsheet that holds it."""
    mapping = draw(st.dictionaries(words, st.sampled_from(["É coli", "B", "c 1"]), min_size=2))
    rows = [list(pair) for pair in mapping.items()]
    if draw(st.booleans()):
        rows = [[*draw(st.sampled_from(headings)), "Notes"], *([*row, "a, b; c"] for row in rows)]
        order = draw(st.permutations(range(3)))
        rows = [[row[place] for place in order] for row in rows]
    width = len(rows[0])
    if draw(st.booleans()):
        rows = [["My table"] + [""] * (width - 1), [""] * width, *rows, [""] * width]
    left, right = draw(st.integers(0, 2)), draw(st.integers(0, 2))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=draw(st.sampled_from("\t;,")),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows([""] * left + row + [""] * right for row in rows)
    return mapping, saved(text.getvalue().splitlines(), draw(forms))


@given(spreadsheets([("gene", "genome"), ("Protein ID", "Organism "), ("LOCUS_TAG", "strain")]))
def test_a_gene_map_is_read_from_any_spreadsheet(sheet):
    assert read_bytes(read_gene_map, sheet[1]) == sheet[0]


@given(spreadsheets([("protein", "gene"), ("Protein stable ID", "Gene stable ID")]))
def test_isoforms_are_read_from_any_spreadsheet(sheet):
    assert read_bytes(read_isoforms, sheet[1]) == {(None, p): g for p, g in sheet[0].items()}


@given(spreadsheets([("genome", "clade"), ("Strain", "Species"), ("Species", "Lineage")]))
def test_clades_are_read_from_any_spreadsheet(sheet):
    assert read_bytes(lambda path: read_clades(path, sheet[0]), sheet[1]) == sheet[0]


@pytest.mark.parametrize(
    "content",
    [
        "a   X\nb Y\n",
        "sep=|\na|X\nb|Y\n",
        '# typed on a 13" screen\n#gene, genome\na, "X"\n# next\nb, Y\n',
        "gene,genome\na,X\ngene,genome\nb,Y\na,X\n",
    ],
)
def test_a_typed_table_is_read(write, content):
    assert read_gene_map(write("t", content)) == {"a": "X", "b": "Y"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,X\nb,Y\na,Y\n", 'line 3: the gene "a" .* but "X" on line 1'),
        ("a,X\nb,\nc,Y\n", 'line 2: the row of "b" has no genome'),
        ("a,X\nb,E. coli, K-12\n", "line 2: this row has more than 2 cells"),
        ('a,X\nb,"Y\nc,Z\n', "line 2: a quote opens"),
        ('a,X\nb,"Y\nZ"\n', "line 2: .* a line break"),
        ("gene,genome\n", "no rows"),
        (",,\n", "empty"),
    ],
)
def test_a_bad_table_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_gene_map(write("t", content))


def test_clades_may_name_files_and_genomes_yet_to_come(write, reporter):
    clades = read_clades(write("t", "A.faa.gz,x\nLater,x\n"), ["A", "B"], reporter)
    assert clades == {"A": "x", "Later": "x"}
    assert '1 genome not in the project: "Later"' in reporter.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,A\ny,B\n", "names none of the genomes"),
        ("A,Bacilli\nB,bacilli.\n", "line 2: .* looks like"),
    ],
)
def test_swapped_or_misspelt_clades_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_clades(write("t", content), ["A", "B"])
