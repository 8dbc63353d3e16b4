import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.groupings import read_grouping
from tests.loader.formats.forms import forms, read_bytes, saved, words

GENOMES = ["A.1", "Bé"]
groupings = st.dictionaries(
    words, st.tuples(st.sampled_from("123"), st.sampled_from(GENOMES)), min_size=1
)


def groups_of(rows):
    return {frozenset(row[1:] for row in rows if row[0] == group) for group, _, _ in rows}


def reference(rows):
    return ["Gene ID;Group;Genome", *(f"{gene};{group};{genome}" for group, genome, gene in rows)]


def columns(rows, separator):
    for group in sorted({row[0] for row in rows}):
        yield group, [separator.join(r[2] for r in rows if r[:2] == (group, g)) for g in GENOMES]


def orthofinder(rows):
    body = ("\t".join([f"OG{group}", *cells]) for group, cells in columns(rows, ", "))
    return ["Orthogroup\tA.1\tBé", *body]


def proteinortho(rows):
    body = ("2\t2\t1\t" + "\t".join(c or "*" for c in cells) for _, cells in columns(rows, ","))
    return ["# Species\tGenes\tAlg.-Conn.\tA.1.faa\tBé.fasta", *body]


@given(groupings, st.sampled_from([reference, orthofinder, proteinortho]), forms)
def test_every_table_gives_the_same_groups(genes, layout, form):
    rows = [(*place, gene) for gene, place in genes.items()]
    assert groups_of(read_bytes(read_grouping, saved(layout(rows), form)).rows) == groups_of(rows)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a\tb\tc\nd\te\nf\n", ["a b c", "d e", "f"]),
        ("a\tb\nc\td\n", ["a b", "c d"]),
        ("a\tb\tc\na\td\te\n", ["a b c", "a d e"]),
        ("A|1\tB|1\tC|1\nA|1\tB|2\tC|2\n", ["A|1 B|1 C|1", "A|1 B|2 C|2"]),
        ("My groups\na\tb\tc\n", ["a b c"]),
        ("a,x\nb,x\nc,y\n", ["a b", "c"]),
        ("Title\nx\ta\nx\tb\ny\tc\n", ["a b", "c"]),
        ("gene,family\na,x\nb,y\n", ["a", "b"]),
        ("OG1: a b\nOG2: c\n", ["a b", "c"]),
    ],
)
def test_files_without_genomes_are_told_apart(write, content, expected):
    found = groups_of(read_grouping(write("t", content)).rows)
    assert found == {frozenset((None, gene) for gene in group.split()) for group in expected}


def test_three_columns_without_a_header_are_read_with_a_warning(write, reporter):
    rows = [("x", "A", "a"), ("x", "B", "b"), ("y", "A", "c")]
    assert read_grouping(write("t", "\n".join(map(",".join, rows))), reporter).rows == rows
    assert "no header" in reporter.warnings


def test_orthofinders_hierarchical_groups_are_read(write):
    content = "HOG\tOG\tGene Tree Parent Clade\tA\tB\nN0.H1\tOG1\tn0\ta\tb\n"
    assert read_grouping(write("t", content)).rows == [("N0.H1", "A", "a"), ("N0.H1", "B", "b")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3\ta\tb\tc\td\n4\ta\tb\tc\td\n", "stringency"),
        ("a\tx\nb\tx\nc\nd\tx\ne\tx\n", "column 2 repeats"),
        ("Orthogroup\tA\tTotal\nOG1\t2\t2\n", "counts genes"),
        ("# Species\tGenes\tAlg.-Conn.\tA\tB\n2\t2\t1\ta\n", "line 2"),
        ("# nothing\n", "no groups"),
    ],
)
def test_what_is_no_grouping_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_grouping(write("t", content))


def test_real_references_are_read(data):
    assert len(read_grouping(data / "reference/cog12.ncbi.tsv.gz").rows) == 27_588
    rows = read_grouping(data / "editing/astral95.superfamilies.tsv").rows
    assert (len(rows), rows[0].group) == (507, "a.1.1")
