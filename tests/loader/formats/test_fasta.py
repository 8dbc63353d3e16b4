import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.proteomes import read_proteins
from tests.loader.formats.forms import forms, read_bytes, residues, saved, words

SMALL_BLOCKS = True

styles = st.sampled_from(
    [str, str.lower, "{}*".format, "{}.".format, " ".join, "-".join, "{}\n".format, "\n{}".format]
)
records = st.dictionaries(words, st.tuples(st.just("") | words, residues, styles), min_size=1)


@given(records, st.integers(5, 80), st.sampled_from([">", "> ", " >"]), forms)
def test_every_form_gives_the_proteins_and_their_lines(proteins, width, mark, form):
    lines, expected = ["; a comment", ""], []
    for name, (description, sequence, style) in proteins.items():
        expected.append((name, description, sequence + "EFILPQ" * 9, len(lines) + 1))
        lines.append(f"{mark}{name} {description}")
        lines += style("\n".join(textwrap.wrap(expected[-1][2], width))).split("\n")
    assert [p[:4] for p in read_bytes(read_proteins, saved(lines, form))] == expected


@given(st.text(">MKLa1 *\n\t;é", max_size=40))
def test_any_text_gives_clean_proteins_or_an_input_error(content):
    try:
        proteins = read_bytes(read_proteins, f">first\nMEL\n{content}".encode())
    except InputError as error:
        assert error.line > 2
    else:
        assert all(p.sequence.isalpha() and p.sequence.isupper() and p.id for p in proteins)


@pytest.mark.parametrize(
    "header",
    [
        "WP_000001.1 MULTISPECIES: kinase [Bacillus]",
        "gi|7525080|ref|NP_051037.1| S12",
        "sp|P0A7G6|RECA_ECOLI Protein RecA OS=Escherichia coli GN=recA",
        "ENSP01.4 pep chromosome:GRCh38:1:1:9:1 gene:ENSG01.2",
        "contig_1_1 # 2 # 181 # 1 # ID=1_1;partial=00",
        "lcl|NC_000913.3_prot_1 [gene=thrL] [locus_tag=b0001]",
    ],
)
def test_the_id_is_the_first_word_unchanged(write, header):
    (protein,) = read_proteins(write("a", f">{header}\nMEL"))
    assert [protein.id, protein.description] == header.split(" ", 1)


def test_inner_stops_become_x(write):
    assert read_proteins(write("a", ">a\nME*L\nK**\n"))[0].sequence == "MEXLK"


def test_titin_is_read(write):
    assert len(read_proteins(write("a", ">titin\n" + "MELKVPQ" * 5000))[0].sequence) == 35_000


def test_a_protein_that_looks_like_dna_does_not_make_the_file_dna(write):
    assert len(read_proteins(write("a", ">a\nGATTACA\n>b\nMELKVPQ\n"))) == 2


def test_equal_copies_are_merged_and_empty_records_left_out(write, reporter):
    content = ">a\nMEL\n>b\n>a kinase\nmel*\n>c\nSequence unavailable\n"
    assert [p[:3] for p in read_proteins(write("a", content), reporter)] == [("a", "kinase", "MEL")]
    assert "1 repeated ID" in reporter.warnings
    assert '"b" (line 3), "c" (line 6)' in reporter.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">a\nMEL\n>b\nMEL\n>a\nMEK\n", 'line 5: "a" was already used on line 1'),
        (">a\nMEL\n>\nMEK\n", 'line 3: this ">" has no ID'),
        (">", 'line 1: this ">" has no ID'),
        (">a\nMEL\nMEK>b\nMEK\n", "line 3: .* Start each header on a new line"),
        (">a\nMEL\nWP_1 kinase\nMEK\n", 'line 3: "_" is not an amino acid'),
        ("\nMy proteins\n>a\nMEL\n", 'line 2: "My proteins" comes before'),
        ("MELKV\n", "not FASTA, GenBank, EMBL, GFF3 or GTF"),
        (">a\n>b\n", "no sequences"),
        (">odd\nMEL\n>a\n" + "acgtn" * 30, "this is DNA"),
        (">chromosome\n" + "ACGT" * 30_000, "this is DNA"),
        (">a\nMEL\n>b\n" + "MELK" * 25_001, 'line 3: "b" is longer than 100,000 residues'),
        (">a\x1b\nMEL\n", "line 1: an ID"),
        (">" + "a" * 1001 + "\nMEL\n", "line 1: an ID"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(write, content, message):
    with pytest.raises(InputError, match=message):
        read_proteins(write("a.faa", content))
