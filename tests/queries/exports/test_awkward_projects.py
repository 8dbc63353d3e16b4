"""Projects made by hand, whose names and shapes are hard on a format."""

import csv
import io
import json
from itertools import combinations

import networkx as nx
import pytest
from lxml import etree

from symbet import InputError, Reporter, Settings
from symbet.loader.formats.groupings import read_grouping
from symbet.queries.exports import formats
from tests.queries.exports.views import exported, members_of

PROSE = '=SUM(1,2) <b>&"5\'"</b>'
GENOMES = ["-a", "b <é>", "c&d", "e", "f"]
WIDE = list(zip(GENOMES, ["=1+1", '"x', "../../y", "<z>", "@w"], strict=True))
NARROW = [(genome, "a,b") for genome in GENOMES[1:]]
#: A third COG, with a gene of each of the others.
LEAST = [WIDE[1], NARROW[2], ("f", "lone")]


def write_symbets(path, cliques):
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file, delimiter="\t")
        table.writerow(["genome_a", "gene_a", "genome_b", "gene_b", "bits"])
        table.writerows([*a, *b, 51.2] for genes in cliques for a, b in combinations(genes, 2))
    return path


def cliques_of(*groups):
    """Spell each gene as a letter for its genome and a digit."""
    return [[(gene[0], gene) for gene in group.split()] for group in groups]


class TestAwkwardNames:
    @pytest.fixture(scope="class")
    @classmethod
    def project(cls, build, tmp_path_factory):
        folder = tmp_path_factory.mktemp("awkward")
        for genome in GENOMES:
            genes = {gene for owner, gene in WIDE + NARROW + LEAST if owner == genome}
            text = "".join(f">{gene} {PROSE}\nMKLEEHW\n" for gene in sorted(genes))
            (folder / f"{genome}.faa").write_text(text, encoding="utf-8")
        edges = write_symbets(tmp_path_factory.mktemp("edges") / "s.tsv", [WIDE, NARROW, LEAST])
        return build(folder, symbets=edges)

    def test_tsv_keeps_ids_and_disarms_prose(self, project, tmp_path):
        project.export_groups(tmp_path / "groups.tsv")
        found = members_of(read_grouping(tmp_path / "groups.tsv", Reporter()).rows)
        assert list(found.values()) == [set(WIDE), set(NARROW), set(LEAST)]
        assert exported(project, "groups").splitlines()[1].endswith(f"\t'{PROSE}")
        assert set(project.groups()["description"]) == {PROSE}

    @pytest.mark.parametrize(
        ("what", "format"),
        [("groups", "csv"), ("groups", "roary"), ("symbets", "csv"), ("hierarchy", "csv")],
    )
    def test_no_cell_for_a_spreadsheet_is_a_formula(self, project, what, format):
        cells = [c for row in csv.reader(io.StringIO(exported(project, what, format))) for c in row]
        assert any(cell.startswith("'=") for cell in cells)
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]

    @pytest.mark.parametrize("format", ["orthofinder", "proteinortho", "cogtriangles"])
    def test_a_format_that_cannot_hold_an_id_names_it(self, project, format):
        with pytest.raises(InputError, match=f'{format} format cannot hold the gene ".+" of "b <'):
            exported(project, "groups", format)

    def test_xml_and_json_give_names_back_unchanged(self, project):
        genes = set(WIDE + NARROW + LEAST)
        graph = nx.parse_graphml(exported(project, "groups", "graphml"))
        nodes = {(n["genome"], n["name"]): n["description"] for n in graph.nodes.values()}
        assert nodes == dict.fromkeys(genes, PROSE)
        root = etree.fromstring(exported(project, "groups", "orthoxml").encode())
        listed = [(s, gene) for s in root.iter("{*}species") for gene in s.iter("{*}gene")]
        assert {(s.get("name"), gene.get("protId")) for s, gene in listed} == genes
        trees = json.loads(exported(project, "hierarchy", "json"))
        assert [(gene["genome"], gene["gene"]) for gene in trees[0]["genes"]] == WIDE

    def test_fasta_paths_come_from_group_ids_alone(self, project, tmp_path):
        project.export_groups(tmp_path / "out", "fasta")
        files = sorted(path.name for path in tmp_path.rglob("*") if path.is_file())
        assert files == ["SC000001.faa", "SC000002.faa", "SC000003.faa"]
        text = (tmp_path / "out/SC000001.faa").read_text(encoding="utf-8")
        assert f'>b_<é>|"x {PROSE}\nMKLEEHW\n>c&d|../../y ' in text

    def test_disjoint_leaves_each_gene_in_its_widest_group(self, project):
        found = members_of(project.groups(disjoint=True))
        assert list(found.values()) == [set(WIDE), set(NARROW), {LEAST[2]}]

    def test_orthoxml_says_that_it_left_out_a_lone_gene(self, project, caplog):
        text = exported(project, "groups", "orthoxml", disjoint=True)
        assert "SC000002" in text
        assert "SC000003" not in text
        assert "no groups of one gene" in caplog.text


def test_exported_symbets_build_the_same_project(build, tmp_path):
    first = build(symbets=write_symbets(tmp_path / "given.tsv", [WIDE, NARROW, LEAST]))
    first.export_symbets(tmp_path / "exported.tsv")
    expected = [exported(first, what) for what in ("symbets", "groups", "hierarchy")]
    second = build(symbets=tmp_path / "exported.tsv")
    assert [exported(second, what) for what in ("symbets", "groups", "hierarchy")] == expected
    assert len(second.symbets()) == 19
    with pytest.raises(InputError, match="no sequences"):
        second.export_groups(tmp_path / "groups", "fasta")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["exported.tsv", "given.tsv"]


def test_the_order_in_which_genomes_came_changes_no_byte(build, tmp_path):
    def everything(project):
        kinds = {"groups": formats.GROUPS, "symbets": formats.SYMBETS}
        return {
            (what, name): exported(project, what, name)
            for what, table in kinds.items()
            for name, format in table.items()
            if isinstance(format, formats.Text) and name != "orthofinder-hogs"
        }

    cliques = cliques_of("a2 b2 c2 d2", "a1 b1 c1")
    expected = everything(build(symbets=write_symbets(tmp_path / "all.tsv", cliques)))
    later = [[gene for gene in genes if gene[0] != "a"] for genes in cliques]
    grown = build(symbets=write_symbets(tmp_path / "first.tsv", later))
    pairs = [[genes[0], gene] for genes in cliques for gene in genes[1:]]
    grown.add(symbets=write_symbets(tmp_path / "more.tsv", pairs))
    assert everything(grown) == expected


def test_symbets_within_a_clade_join_nothing_at_level_two(build, tmp_path):
    (tmp_path / "clades.tsv").write_text("genome\tclade\na\tx\nb\tx\n")
    edges = write_symbets(tmp_path / "s.tsv", cliques_of("a1 b1", "a2 b2", "b2 c2"))
    project = build(symbets=edges, clades=tmp_path / "clades.tsv")
    assert members_of(project.groups(2)) == {"L2_000001": {("b", "b2"), ("c", "c2")}}
    assert json.loads(exported(project, "hierarchy", "json")) == []


def test_a_tree_that_the_budget_cut_is_named_in_a_warning(build, tmp_path, caplog):
    graph = nx.gnp_random_graph(14, 0.8, seed=1)
    edges = write_symbets(tmp_path / "s.tsv", [[(f"g{v}", "x") for v in e] for e in graph.edges])
    project = build(symbets=edges, settings=Settings(budget=1))
    level = int(project.hierarchy()["resolved_to"].max())
    caplog.clear()
    project.groups(level)
    assert not caplog.records
    project.groups(level + 1)
    exported(project, "hierarchy", "newick")
    assert len(caplog.messages) == 2
    assert all("SC000001" in text and "symbet rebuild --budget" in text for text in caplog.messages)


def test_an_update_during_an_export_gives_the_new_state_alone(build, tmp_path, monkeypatch):
    project = build(symbets=write_symbets(tmp_path / "s.tsv", cliques_of("a1 b1 c1 d1")))
    tsv, leaving = formats.SYMBETS["tsv"], ["d"]

    def interrupted(database):
        yield from tsv.pieces(database)
        if leaving:
            project.remove([leaving.pop()])

    monkeypatch.setitem(formats.SYMBETS, "interrupted", formats.Text(interrupted))
    assert exported(project, "symbets", "interrupted") == exported(project, "symbets")
    assert len(project.symbets()) == 3
