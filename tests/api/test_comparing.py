from pathlib import Path

import pytest

from symbet import InputError, compare_files

CASE = Path(__file__).parents[1] / "fixtures/cases/compare-pangenome-tables"
REFERENCE = """group\tgenome\tgene
1\tE coli.v2\tchr1:5..90
1\tB_protein\tsp|P1|X_Y
2\tE coli.v2\tWP_1.1
2\tB_protein\tWP_1.1
2\tB_protein\tg(2)
"""


def figures(result):
    return result.f_measure, result.pair_precision, result.pair_recall, result.shared_genes


@pytest.fixture
def compare(tmp_path, caplog):
    """Compare a text with the reference above, in both orders."""

    def compare(text):
        (tmp_path / "found").write_text(text)
        (tmp_path / "reference").write_text(REFERENCE)
        files = tmp_path / "found", tmp_path / "reference"
        return {figures(compare_files(*files[::step])) for step in (1, -1)}

    return compare


@pytest.mark.parametrize(
    "name", ["Orthogroups.csv", "clustered_proteins", "panaroo.csv", "roary.csv"]
)
def test_other_tools_tables_equal_their_reference(name, caplog):
    files = CASE / name, CASE / "reference.tsv"
    assert {figures(compare_files(*files[::step])) for step in (1, -1)} == {(1, 1, 1, 12)}
    assert not caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "\tE coli.v2.faa\tB.faa\nOG0000000\tchr1_5..90\tP1\nOG0000001\tWP_1.1\tWP_1.1, g_2_\n",
        "Orthogroup\tE_coli_v2\tB\nOG1\tchr1_5..90 a b\tsp|P1|X_Y c\nOG2\tWP_1.1\tWP_1.1, g_2_ d\n",
        "Gene,Non-unique Gene name,Annotation,E coli.v2,B_genomic\n"
        "a,,,chr1:5..90_len,sp|P1|X_Y;0_refound_3\na,,,cds-WP_1.1,cds-WP_1.1___7;g(2)_stop\n",
        "E_coli.v2|chr1:5..90\tB_protein|sp|P1|X_Y\n"
        "E_coli.v2|WP_1.1\tB_protein|WP_1.1\tB_protein|g(2)\n",
        "\tE coli.v2\tB\nmy kinase\tchr1_5..90\tP1\nOG0000001\tWP_1.1\tWP_1.1, g_2_\n",
        "E coli.v2\t\tB\nchr1_5..90\tOG0000000\tP1\nWP_1.1\tOG0000001\tWP_1.1, g_2_\n",
    ],
    ids=["old OrthoFinder", "whole headers", "Panaroo", "labels", "renamed", "reordered"],
)
def test_respelled_genomes_and_genes_are_matched(compare, caplog, text):
    assert compare(text) == {(1, 1, 1, 5)}
    assert not caplog.text


def test_a_genome_of_another_name_is_known_by_its_genes(compare, caplog):
    assert compare(REFERENCE.replace("B_protein", "PROKKA_01012024")) == {(1, 1, 1, 5)}
    assert "took PROKKA_01012024 for B_protein" in caplog.text


def test_genes_that_match_nothing_are_named(compare, caplog):
    assert {row[3] for row in compare(REFERENCE.replace("WP_", "XP_"))} == {3}
    assert "2 of the 5 genes of" in caplog.text


def test_a_bare_id_of_several_genomes_is_refused(tmp_path, compare):
    with pytest.raises(InputError, match="genome column"):
        compare("OG1: WP_1.1 g(2)\n")
