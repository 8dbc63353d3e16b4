import json
import re

import pytest

from symbet import Project
from symbet.cli.portraits import _branches, _numbers
from tests.queries import handmade


@pytest.fixture(scope="module")
def symbet(build, run, server, tmp_path_factory):
    project = build(**handmade.write(tmp_path_factory.mktemp("handmade")))
    project.cluster()
    access = {"SYMBET_PROJECT": str(project.folder), "NEO4J_PASSWORD": server.password}
    return lambda *words, **options: run(*words, **access, **options)


def test_the_library_is_listed_and_described_without_a_project(run, tmp_path):
    listing = run("query", "-p", tmp_path).stdout
    assert all(query.summary in listing for query in Project.queries())
    assert "orthologs gene=GENE [genome=GENOME]\n" in listing
    assert "MATCH" in run("query", "core", "--describe", "-p", tmp_path).stdout
    assert "Did you mean core" in run("query", "cor", "-p", tmp_path, status=2).stderr


def test_a_query_answers_without_loading_a_heavy_library(symbet):
    words = "query", "in-paralogs", "gene=A:rec", "--format", "tsv"
    done = symbet(*words, PYTHONPROFILEIMPORTTIME="1")
    assert done.stdout == "genome\tgene\tlength\tdescription\nA\trec2\t100\trecombinase\n"
    assert re.search(r"\| +neo4j\.", done.stderr)
    assert not re.search(r"\| +(numpy|pandas|numba|pyarrow|scipy)\.", done.stderr)


def test_a_limit_is_reported_beside_the_answer(symbet, tmp_path):
    done = symbet("query", "conserved", "limit=1", "--format", "json", "-o", tmp_path / "a.json")
    assert [row["group"] for row in json.loads((tmp_path / "a.json").read_text())] == ["SC000001"]
    assert not done.stdout and "Raise limit=" in done.stderr


def test_parameters_of_cypher_are_json_or_else_text(symbet):
    values = "a=1", "b=007", 'c=["x"]', 'd="1"', "e=x=' OR 1", "f=NaN", f"g={10**30}"
    text = "RETURN [$a, $b, $c, $d, $e, $f, $g] AS all"
    [row] = json.loads(symbet("query", "--cypher", text, *values, "--format", "json").stdout)
    assert row["all"] == [1, "007", ["x"], "1", "x=' OR 1", "NaN", str(10**30)]


def test_cypher_writes_only_when_allowed(symbet):
    text = "CREATE (n:Note) DELETE n RETURN 1 AS done"
    assert "add --write" in symbet("query", "--cypher", text, status=2).stderr
    assert symbet("query", "--cypher", text, "--write", "--format", "tsv").stdout == "done\n1\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["query", "--cypher", "MATCH (n"], "Invalid input"),
        (["query", "--cypher", ""], "empty"),
        (["query", "--cypher", "RETURN '\udcff'"], "UTF-8"),
        (["query", "--cypher", "RETURN $x", "x=" + "[" * 100_000], "nested too deeply"),
        (["history", "--group", "\udcff"], "UTF-8"),
        (["compare", "cogs:" + "9" * 5000, "cogs"], "no clustering"),
        (["query", "members", "SC000001"], "KEY=VALUE"),
        (["query", "core", "--write"], "goes with --cypher"),
        (["show", "A:gry"], "Did you mean A:gyr"),
    ],
)
def test_bad_input_exits_with_2(symbet, words, message):
    assert message in symbet(*words, status=2).stderr


def test_a_group_is_drawn_with_levels_sizes_genomes_and_paths(symbet):
    lines = [" ".join(line.split()) for line in symbet("show", "sc000002").stdout.splitlines()]
    assert lines[1] == "A COG, with 6 genes in 5 genomes."
    assert lines[5:8] == [
        "SC000002 3 6 5 ●●●●● 1",
        "├─ SS000001 4 4 4 ●●●●· 1.1",
        "└─ SS000002 4 4 4 ●●·●● 1.2",
    ]
    assert "4 D s, t" in lines


def test_a_family_and_a_gene_are_shown(symbet):
    assert "A family of the clustering families" in symbet("show", "SF000001").stdout
    shown = symbet("show", "A:rec").stdout
    assert "In-paralogs: A:rec2" in shown and re.search(r"SC000001 +COG +3-5 +7 +5", shown)
    assert "In no COG. It has SymBets in just one" in symbet("show", "A:pair").stdout


def test_an_explanation_lists_its_triangles(symbet):
    shown = symbet("explain", "C:s", "E:t").stdout
    assert "part at 4" in shown and re.search(r"1 +C:s +A:s +B:s\n +2 +A:s +B:s +E:t", shown)


def test_only_a_split_indents_the_tree():
    parents = {"a": None, "b": "a", "c": "b", "d": "c", "e": "d", "f": "d", "g": "b", "h": "g"}
    nodes = [{"group": group, "parent": parent} for group, parent in parents.items()]
    assert list(_branches(nodes)) == ["", "", "├─ ", "│  ", "│  ├─ ", "│  └─ ", "└─ ", "   "]


def test_many_genomes_are_given_as_ranges():
    genomes = [f"g{number}" for number in range(1, 61)]
    assert _numbers([*genomes[:3], "g7", *genomes[58:]], genomes, genomes) == "1-3,7,59-60"
    assert _numbers(genomes[:-2:2], genomes[::2], genomes) == "loses 59"
