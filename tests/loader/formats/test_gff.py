import pytest
from Bio.Seq import Seq
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.proteomes import read_proteins, read_proteomes
from tests.loader.formats.forms import forms, read_bytes, saved

MEL = "ATGGAACTGTAA"


def gff(contig, *features):
    """Each feature is its kind, start, end, strand, phase and attributes, between spaces."""
    rows = ["c\t.\t{}\t{}\t{}\t.\t{}\t{}\t{}".format(*feature.split(" ")) for feature in features]
    return "\n".join(["##gff-version 3", *rows, "##FASTA", ">c", contig])


@given(st.text("ACGT", min_size=9, max_size=60), st.data(), forms)
def test_a_spliced_gene_is_translated_as_biopython_does(bases, data, form):
    phase, code = data.draw(st.integers(0, 2)), data.draw(st.sampled_from([1, 2, 4, 11, 25]))
    # The other frames have stops, so the phase is beyond doubt.
    dna = "C" * phase + "GAACTG" * 9 + "CTAGCTAGCTAACTAAC" + "C" + bases
    cut, size = data.draw(st.integers(3, len(dna) - 1)), len(dna) + 4
    contig, strand = Seq(dna[:cut] + "GTAG" + dna[cut:]), data.draw(st.sampled_from("+-"))
    exons = [(1, cut, phase), (cut + 5, size, (phase - cut) % 3)]
    if strand == "-":
        contig = contig.reverse_complement()
        exons = [(size + 1 - end, size + 1 - start, shift) for start, end, shift in exons]
    rows = [f"CDS {a} {b} {strand} {shift} ID=p;transl_table={code}" for a, b, shift in exons]
    content = gff(str(contig).lower() + "cc", *data.draw(st.permutations(rows)))
    coding = dna[phase:]
    expected = str(Seq(coding[: len(coding) // 3 * 3]).translate(code)).rstrip("*")
    (protein,) = read_bytes(read_proteins, saved([content], form))
    assert protein.sequence == expected.replace("*", "X")


def test_a_prokka_file_gives_the_proteins_that_roary_expects(data):
    path = data / "formats/gff3/roary_example_annotation.gff"
    expected = read_proteins(path.with_name(f"{path.name}.proteome.faa.expected"))
    # Roary translates a first TTG as L.
    started = {p.id: "M" + p.sequence[1:] for p in expected}
    assert {p.id: p.sequence for p in read_proteins(path)} == started


def test_a_bakta_file_gives_whole_proteins(data):
    proteins = read_proteins(data / "formats/gff3/bakta_NC_002127.1-region.gff3")
    lengths = {p.id: len(p.sequence) for p in proteins if "X" not in p.sequence}
    assert lengths == {"DOGAIA_00005": 234, "DOGAIA_00006": 46, "DOGAIA_00015": 293}


def test_table_4_is_recognised_where_no_code_is_stated(write, reporter):
    path = write("a", gff("ATGTGAGAACTGTAA", "CDS 1 15 + 0 ID=p;product=a%2Cb"))
    assert read_proteins(path, reporter)[0][:3] == ("p", "a,b", "MWEL")
    assert "table 4" in reporter.warnings


def test_a_stated_code_is_kept_and_its_stops_are_reported(write, reporter):
    path = write(
        "a", gff("ATGTGAGAACTGTAA", "region 1 15 + . transl_table=11", "CDS 1 15 + 0 ID=p")
    )
    assert read_proteins(path, reporter)[0].sequence == "MXEL"
    assert 'X in 1 protein: "p"' in reporter.warnings


def test_an_ambiguous_codon_is_x_only_if_its_residue_is_in_doubt(write):
    path = write("a", gff("ATGGARCTNNNNGAACTGGAATAA", "CDS 1 24 + 0 ID=p"))
    assert read_proteins(path)[0].sequence == "MELXELE"


@pytest.mark.parametrize(
    "pieces", [["CDS 9 20 + 0 ID=p"], ["CDS 1 6 + 0 ID=p", "CDS 9 14 + 0 ID=p"]]
)
def test_a_gene_may_cross_the_origin_of_a_circle(write, pieces):
    content = gff(MEL[6:] + "CC" + MEL[:6], "region 1 14 + . Is_circular=true", *pieces)
    assert read_proteins(write("a", content))[0].sequence == "MEL"


def test_transcripts_of_one_gene_are_isoforms_and_pseudogenes_are_left_out(write):
    content = gff(
        MEL,
        "mRNA 1 12 + . ID=t1;Parent=g",
        "mRNA 1 12 + . ID=t2;Parent=g",
        "CDS 1 6 + 0 ID=c1;Parent=t1,t2",
        "CDS 7 12 + 0 ID=c2;Parent=t2",
        "CDS 1 9 + 0 ID=dead;pseudo=true",
    )
    (proteome,) = read_proteomes([write("a", content)])
    assert (proteome.ids, proteome.sequences) == (["t2"], ["MEL"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gff(MEL, "CDS 1 12 + 0 ID=p").split("##FASTA")[0], "no ##FASTA part"),
        (gff(MEL, "gene 1 12 + . ID=p"), "no CDS"),
        (gff(MEL, "CDS 1 15 + 0 ID=p"), "line 2: this CDS ends at 15"),
        (gff(MEL, "CDS 9 1 + 0 ID=p"), "line 2: a CDS cannot run"),
        (gff(MEL, "CDS 1 12 . 0 ID=p"), "line 2: the strand"),
        (gff(MEL, "CDS 1 12 + 0 ID=p;transl_table=7"), "line 2: NCBI has no genetic code 7"),
        (gff(MEL, "CDS 1 12 + 0 ID=p").replace(">c", ">d"), 'line 2: .* no DNA named "c"'),
        (gff(MEL, "CDS 1 12 + 0 ID=p").replace("\t", " "), "line 2: .* 9 columns"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_bad_file_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_proteins(write("a", content))
