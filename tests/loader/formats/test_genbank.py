import textwrap

import pytest
from Bio import SeqIO
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.proteomes import read_proteins, read_proteomes
from tests.loader.formats.forms import forms, read_bytes, residues, saved, words


def record(*features):
    lines = ["LOCUS       contig  900 bp DNA", "FEATURES             Location/Qualifiers"]
    for qualifiers in features:
        lines.append("     CDS             complement(1..90)")
        for name, value in qualifiers.items():
            text = f"/{name}" if value is None else f'/{name}="{value}"'
            lines += [" " * 21 + part for part in textwrap.wrap(text, 58)]
    return "\n".join([*lines, "ORIGIN", "        1 acgtacgt", "//\n"])


@given(st.dictionaries(words, st.tuples(st.lists(words), residues), min_size=1), forms)
def test_every_form_gives_the_translations(genes, form):
    expected = [
        (name, " ".join(product), aa + "EFILPQ" * 9) for name, (product, aa) in genes.items()
    ]
    records = [record({"protein_id": n, "product": p, "translation": s}) for n, p, s in expected]
    assert [p[:3] for p in read_bytes(read_proteins, saved(records, form))] == expected


def test_a_genbank_file_gives_the_proteins_of_its_fasta(data):
    (genbank,) = read_proteomes([data / "formats/genbank/NC_000932.gb"])
    fasta = read_proteins(data / "formats/genbank/NC_000932.faa")
    expected = {protein.id.split("|")[3]: protein.sequence for protein in fasta}
    assert dict(zip(genbank.ids, genbank.sequences, strict=True)) == expected


def test_mycoplasma_is_read_as_biopython_reads_it(data):
    path = data / "formats/genbank/MGenitalium.gbk"
    features = [f.qualifiers for f in SeqIO.read(path, "genbank").features]
    expected = [(q["product"][0], q["translation"][0]) for q in features if "translation" in q]
    assert [protein[1:3] for protein in read_proteins(path)] == expected


@pytest.mark.parametrize(
    ("qualifiers", "name"),
    [
        ({"protein_id": "WP_1.1", "locus_tag": "T_1"}, "WP_1.1"),
        ({"protein_id": "gnl|Bakta|T_1", "locus_tag": "T_1"}, "T_1"),
        ({"locus_tag": "T_1"}, "T_1"),
        ({}, "contig:complement(1..90)"),
    ],
)
def test_a_protein_is_named_as_in_the_annotators_fasta(write, qualifiers, name):
    assert read_proteins(write("a", record({**qualifiers, "translation": "MEL"})))[0].id == name


def test_the_longest_isoform_of_a_gene_is_kept(write, reporter):
    isoforms = [{"protein_id": s, "db_xref": "GeneID:7", "translation": s} for s in ("ME", "MEL")]
    path = write("a", record(*isoforms, {"pseudo": None}, {"product": "lost"}))
    assert read_proteomes([path], reporter=reporter)[0].ids == ["MEL"]
    assert "1 CDS feature without /translation" in reporter.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (record({"translation": "MEL"})[:-3], "line 1: .* truncated"),
        (record({"translation": "MEL"})[:-3] + record({"translation": "MEL"}), "line 1: .* trunc"),
        (record({"product": "x"}), "no CDS with a /translation"),
        (
            record({"note": "x", "translation": "MEL"}).replace('x"', "x"),
            "line 3: .* closing quote",
        ),
    ],
    ids=["cut", "cut in the middle", "no translation", "open quote"],
)
def test_a_bad_file_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_proteins(write("a", content))
