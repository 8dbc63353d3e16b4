"""What annotators write, from the files to a project's answers. See tests/fixtures/cases."""

import io
import os
import shutil
from pathlib import Path

import pytest

from symbet import InputError, graphs
from symbet.loader.formats import proteomes as reading
from tests.api.snapshots import rows

CASES = Path(__file__).parents[1] / "fixtures/cases"
PLACES = """MATCH (g:Gene:SymbetNode {genome: 'A'})
RETURN g.id, g.start, g.strand, [(g)-[:NEXT]->(next) | next.id] ORDER BY g.id"""


def test_quotes_stay_out_of_a_groups_name(build):
    groups = build(CASES / "ensembl-description-quotes/genomes").groups()
    kinases = groups[groups["group_name"] == "ribose kinase"]
    assert len(kinases) == 3
    assert all(text.endswith('description:"ribose kinase"') for text in kinases["description"])


def test_a_matrix_says_what_it_leaves_out_and_can_hold_every_gene(build, caplog):
    project = build(CASES / "pangenome-matrix-incomplete/genomes")
    caplog.set_level("INFO", "symbet")

    def matrix(**options):
        caplog.clear()
        project.export_groups(text := io.StringIO(), "rtab", **options)
        return sorted("".join(line.split("\t")[1:]) for line in text.getvalue().splitlines()[1:])

    assert matrix() == ["111"] * 3
    assert "left out: 3 here" in caplog.text and "--all-genes" in caplog.text
    assert matrix(stringency=2, all_genes=True) == ["100", "110", "111", "111", "111"]
    assert not caplog.text


def test_a_trees_leaves_may_be_the_files_names(build, caplog):
    case = CASES / "tree-leaves-as-file-names"
    project = build(case / "genomes")
    caplog.clear()
    assert project.read_tree(case / "tree.nwk").genomes == ["A", "C", "B"]
    assert not caplog.text


@pytest.mark.parametrize("name", ["titled.abc", "headed.tsv", "scored.txt"])
def test_a_title_above_edges_makes_no_group(name):
    groups = graphs.markov_clusters(CASES / "graph-title-row" / name)
    assert groups == [["A|1", "B|1", "C|1"], ["A|2", "B|2"]]


def test_a_search_finds_words_that_punctuation_joins(build, tmp_path):
    texts = ["gene_symbol:gyrA", "NADH:ubiquinone oxidoreductase", "mod.abc_2", "gyrAB subNADH"]
    (tmp_path / "A.faa").write_text("".join(f">g{n} {x}\nMKVLW\n" for n, x in enumerate(texts)))
    project = build(tmp_path)
    wanted = {
        **dict.fromkeys(["gyrA", "symbol", "gene_symbol:gyrA"], "g0"),
        **dict.fromkeys(["NADH", "oxidoreductase ubiquinone"], "g1"),
        **dict.fromkeys(["abc", "mod.abc"], "g2"),
        **dict.fromkeys(["gyr", "m.d"], ""),
    }
    assert {text: "".join(project.query("search", text=text)["id"]) for text in wanted} == wanted


def test_add_says_why_a_file_differs_from_what_was_read_before(build, tmp_path):
    case = CASES / "gff-start-codons"
    # Release 1.0 translated a first codon like any other.
    earlier = (case / "from-faa.faa").read_text().replace("\nMPVLP", "\nVPVLP")
    (tmp_path / "from-gff.faa").write_text(earlier)
    project = build(tmp_path / "from-gff.faa")
    cause = r'1 gene with M for an alternative start codon \("A_2"\).*earlier release.*--replace'
    with pytest.raises(InputError, match=cause):
        project.add(case / "from-gff.gff")
    project.add(case / "from-gff.gff", replace=True)
    assert rows(project, "MATCH (g:Gene {id: 'A_2'}) RETURN left(g.sequence, 3)") == [["MPV"]]


def test_positions_come_later_without_a_search(build, tmp_path):
    folder = CASES / "pgap-folder-twice/strainA"
    shutil.copy(folder / "annot.faa", tmp_path / "A.faa")
    (tmp_path / "places").mkdir()
    shutil.copy(folder / "annot_with_genomic_fasta.gff", tmp_path / "places/A.gff")
    files = [tmp_path / "A.faa", folder.parent / "C.faa"]
    at_once = rows(build(files, positions=tmp_path / "places"), PLACES)
    assert [row[1:3] for row in at_once] == [[13, 1], [209, -1], [423, 1]]
    assert [row[3] for row in at_once] == [[at_once[1][0]], [at_once[2][0]], []]
    project = build(files)
    assert rows(project, PLACES)[0][1:] == [None, None, []]
    assert project.add(positions=tmp_path / "places").searched_pairs == 0
    assert rows(project, PLACES) == at_once
    assert project.check() == []


def test_several_processes_read_and_refuse_as_one_does(monkeypatch, tmp_path, caplog):
    def read(threads):
        caplog.clear()
        files = [CASES / "gff-phase-misused/genomes", CASES / "embl-left-out/genomes"]
        found = reading.read_proteomes(files, threads=threads)
        return [(p.fingerprint, p.positions, p.dna) for p in found], caplog.text

    monkeypatch.setattr(reading, "BYTES_PER_PROCESS", 1)
    assert read(2) == read(1)
    (tmp_path / "bad.faa").write_text(">a\nMKVLW\n>a\nMKVLE\n")
    with pytest.raises(InputError, match=r"bad\.faa, line 3") as refusal:
        reading.read_proteomes([tmp_path, CASES / "embl-left-out/genomes"], threads=2)
    assert refusal.value.line == 3


def test_a_file_whose_name_is_no_text_is_refused_in_one_line(run, tmp_path):
    (tmp_path / os.fsdecode(b"GC\xa0\x01.faa")).write_text(">a\nMKVLW\n")
    done = run("build", tmp_path, "-p", tmp_path / "project", status=2)
    assert "GC\\udca0" in done.stderr and "Rename it" in done.stderr
