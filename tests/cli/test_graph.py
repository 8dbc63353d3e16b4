import gzip
import subprocess
import sys
from itertools import combinations
from random import Random

import pytest
from typer.testing import CliRunner

from symbet.algorithms.scores import compare_groups
from symbet.cli.graph import app
from symbet.core.errors import InputError
from symbet.core.records import Groups

BOW_TIE = "a b\na c\nb c\nc d\nc e\nd e\ne f\n"
PATH = "a\tb\t50\nb\tc\t14\n"


def run(*words):
    result = CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


@pytest.fixture
def graph(tmp_path):
    """Run a command on a file with this text."""

    def on_text(command, text, *options):
        (tmp_path / "input").write_text(text)
        return run(command, tmp_path / "input", *options)

    return on_text


def rows(text):
    return [line.split("\t") for line in text.splitlines()]


def words(result):
    return ["".join(row) for row in rows(result.stdout)]


def cost(result):
    return float(result.stderr.rpartition("Editing cost: ")[2])


def unzipped(path):
    return gzip.decompress(path.read_bytes()).decode()


def edges(pairs):
    return "".join(f"{a}\t{b}\n" for a, b in pairs)


def blast(*hits):
    """Rows in both directions for each (label, label, e-value, bits), over whole proteins."""
    return "".join(
        f"{query}\t{target}\t50.0\t100\t50\t0\t1\t100\t1\t100\t{evalue}\t{bits}\n"
        for a, b, evalue, bits in hits
        for query, target in ((a, b), (b, a))
    )


def family_fasta(sizes):
    random, records = Random(1), []
    for family, size in zip("abc", sizes, strict=True):
        ancestor = random.choices("ACDEFGHIKLMNPQRSTVWY", k=150)
        for member in range(size):
            residues = (random.choice(ancestor) if random.random() < 0.1 else r for r in ancestor)
            records.append(f">{family}{member:02}\n{''.join(residues)}\n")
    random.shuffle(records)
    return "".join(records)


@pytest.mark.parametrize("name", ["mollicutes", "phages", "bacteria"])
def test_cogs_and_stringency_equal_the_reference_files(data, name):
    expected = unzipped(data / f"graphs/{name}.stringency.tsv.gz").splitlines()
    levels = run("stringency", data / f"graphs/{name}.abc.gz")
    assert levels.stdout.splitlines() == expected
    assert levels.stderr == ""
    cogs = run("cog", data / f"graphs/{name}.abc.gz").stdout.splitlines()
    assert cogs == [line[2:] for line in expected if line.startswith("3\t")]


@pytest.mark.parametrize("name", ["mollicutes", "phages"])
def test_mcl_agrees_with_the_original_program(data, name):
    found = rows(run("mcl", data / f"graphs/{name}.abc.gz", "-I", 1.5).stdout)
    expected = rows(unzipped(data / f"graphs/{name}.mcl-1.5.txt.gz"))
    number = {label: n for n, label in enumerate(label for row in expected for label in row)}
    both = (Groups.from_lists([[number[x] for x in row] for row in t]) for t in (found, expected))
    assert compare_groups(*both).f_measure >= 0.99


def test_force_costs_no_more_than_the_published_clustering_of_astral95(data):
    result = run("force", data / "editing/astral95.beh.cm.gz")
    assert cost(result) <= 76370.2
    assert len(result.stdout.split()) == len(set(result.stdout.split())) == 506


def test_cogs_may_share_a_vertex_and_leave_out_an_edge_in_no_triangle(graph):
    assert graph("cog", BOW_TIE).stdout == "a\tb\tc\nc\td\te\n"


@pytest.mark.parametrize("command", ["cog", "stringency"])
def test_a_graph_without_triangles_gives_no_lines(graph, command):
    assert graph(command, PATH).stdout == ""


def test_levels_one_and_two_come_on_request(graph):
    result = graph("stringency", BOW_TIE + "x y\n", "--lowest", 1)
    assert words(result) == ["1abcdefxy", "2abcdef", "2xy", "3abc", "3cde"]


def test_a_smaller_overlap_merges_more_cliques(graph):
    text = edges([*combinations("abcd", 2), *combinations("cdef", 2)])
    assert words(graph("stringency", text)) == ["3abcdef", "4abcd", "4cdef"]
    assert words(graph("stringency", text, "--overlap", 2)) == ["3abcdef", "4abcdef"]


def test_a_spent_budget_keeps_the_exact_levels_and_names_the_option(graph):
    random = Random(0)
    text = edges(pair for pair in combinations(range(25), 2) if random.random() < 0.8)
    whole, cut = graph("stringency", text), graph("stringency", text, "--budget", 10)
    assert whole.stderr == ""
    assert "--budget" in cut.stderr
    assert f"exact up to level {rows(cut.stdout)[-1][0]}," in cut.stderr
    assert whole.stdout.startswith(cut.stdout)
    assert whole.stdout != cut.stdout


@pytest.mark.parametrize("command", ["cog", "stringency", "mcl", "force"])
def test_output_depends_on_neither_line_order_nor_threads(graph, command):
    random = Random(2)
    pairs = [pair for pair in combinations(range(40), 2) if random.random() < 0.2]
    turned = [pair[::-1] for pair in random.sample(pairs, len(pairs))]
    one, three = ([] if command == "cog" else ["--threads", count] for count in (1, 3))
    first = graph(command, edges(pairs), *one).stdout
    assert first
    assert graph(command, edges(turned), *three).stdout == first


@pytest.mark.parametrize("command", ["cog", "stringency", "mcl", "force"])
def test_a_named_file_gets_what_standard_output_would(graph, command, tmp_path):
    assert graph(command, BOW_TIE, "-o", tmp_path / "groups").stdout == ""
    assert (tmp_path / "groups").read_text() == graph(command, BOW_TIE).stdout


@pytest.mark.parametrize("form", [[], ["--symmetrise", "--threshold", 0.001]])
def test_mcl_parts_two_cliques_and_lists_a_lone_vertex(graph, form):
    text = edges([*combinations("abcde", 2), *combinations("vwxy", 2), "ev", "zz"])
    assert words(graph("mcl", text, "-I", 2, *form)) == ["abcde", "vwxy", "z"]


def test_a_lower_inflation_gives_larger_groups(graph):
    text = edges([*combinations("abc", 2), *combinations("def", 2), "cd"])
    assert [len(words(graph("mcl", text, "-I", power))) for power in (1.1, 2)] == [1, 2]


def test_mcl_warns_of_edges_that_it_cannot_use(graph):
    assert "without a positive weight" in graph("mcl", "a b 1\nb c -1\n").stderr


def test_force_lists_every_vertex_of_a_pace_instance_and_only_the_cost_beside(graph):
    result = graph("force", "p cep 5 4\n1 2\n1 3\n2 3\n3 4\n")
    assert (result.stdout, result.stderr) == ("1\t2\t3\n4\n5\n", "Editing cost: 1\n")


@pytest.mark.parametrize("options", [[], ["--published", "--generations", 2, "--seed", 7]])
def test_force_reads_a_cost_matrix(graph, options):
    result = graph("force", "3\nc\nb\na\n4.5\t-2\n1.25\n", *options)
    assert (words(result), cost(result)) == (["bc", "a"], 1.25)


@pytest.mark.parametrize(
    ("options", "groups", "expected"),
    [
        (["-t", 5], ["abc"], 5),
        (["-t", 10], ["ab", "c"], 4),
        (["-t", 10, "--absent", 8], ["abc"], 2),
        (["-t", -3], ["abc"], 1),
        (["-t", 60], ["a", "b", "c"], 0),
    ],
)
def test_the_threshold_turns_similarities_into_costs(graph, options, groups, expected):
    result = graph("force", PATH, *options)
    assert (words(result), cost(result)) == (groups, expected)
    assert "Warning" not in result.stderr


def test_force_warns_when_similarities_come_without_a_threshold(graph):
    assert "--threshold" in graph("force", PATH).stderr
    assert "Warning" not in graph("force", PATH + "a\tc\t-3\n").stderr


def test_a_blast_table_is_weighted_by_the_chosen_similarity(graph):
    table = blast(("a", "b", 1e-50, 40), ("b", "c", 1e-12, 200))
    result = graph("force", table, "--similarity", "beh", "-t", 10)
    assert (words(result), cost(result)) == (["ab", "c"], pytest.approx(2))
    assert words(graph("force", table, "--similarity", "bits", "-t", 60)) == ["bc", "a"]
    assert words(graph("force", table, "-t", 10, "--coverage-factor", 10)) == ["abc"]
    assert words(graph("mcl", table)) == ["abc"]
    assert words(graph("mcl", table, "--evalue", 1e-20)) == ["ab", "c"]


def test_cogs_of_a_blast_table_come_from_its_symbets(graph):
    best = [(a, b, 1e-50, 200) for a, b in combinations(["A|1", "B|1", "C|1"], 2)]
    table = blast(*best, ("A|2", "B|1", 1e-9, 50), ("A|2", "C|1", 1e-9, 50))
    assert graph("cog", table).stdout == "A|1\tB|1\tC|1\n"
    assert graph("stringency", table).stdout == "3\tA|1\tB|1\tC|1\n"


@pytest.mark.parametrize("command", ["mcl", "force"])
def test_one_fasta_is_searched_deeply_enough_to_keep_a_large_family_whole(graph, command):
    found = rows(graph(command, family_fasta([90, 5, 1])).stdout)
    assert [(len(row), {label[0] for label in row}) for row in found] == [
        (90, {"a"}),
        (5, {"b"}),
        (1, {"c"}),
    ]


@pytest.mark.parametrize("command", ["mcl", "force"])
def test_a_fasta_of_one_protein_is_one_group(graph, command):
    assert graph(command, family_fasta([1, 0, 0])).stdout == "a00\n"


@pytest.mark.parametrize(
    ("command", "text", "options", "message"),
    [
        ("cog", ">a\nMKVLW\n", [], "symbet build"),
        ("cog", blast(("a", "b", 1e-9, 50), ("b", "c", 1e-9, 50)), [], r"genome\|gene"),
        ("cog", "a b\nc\n", [], "line 2"),
        ("stringency", "", [], "empty"),
        ("mcl", "2\na\nb\n1\n", [], "only symbet graph force"),
        ("mcl", PATH, ["-I", 1], "inflation"),
        ("mcl", PATH, ["--similarity", "beh"], "--similarity is for a BLAST table"),
        ("mcl", ">a\nMKVLW\n", ["--similarity", "best"], "similarity must be"),
        ("force", blast(("a", "b", 1e-9, 50)), ["--preset", "fast"], "--preset"),
        ("force", "2\na\nb\n1\n", ["-t", 1], "Leave out --threshold"),
        ("force", PATH, ["-t", 3, "--absent", 3], "below the threshold"),
        ("force", PATH, ["-t", "nan"], "finite"),
    ],
)
def test_unusable_input_is_refused_and_leaves_no_output(
    graph, tmp_path, command, text, options, message
):
    with pytest.raises(InputError, match=message):
        graph(command, text, *options, "-o", tmp_path / "groups")
    assert [path.name for path in tmp_path.iterdir()] == ["input"]


def test_listing_the_commands_imports_no_heavy_library():
    script = "import sys, symbet.cli.graph; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "numba", "scipy", "pandas", "pyarrow"} & set(loaded)


@pytest.mark.parametrize(("text", "status", "groups"), [("a b\n", 0, "a\tb\n"), ("a\n", 2, "")])
def test_the_program_reads_a_pipe_and_exits_with_two_on_bad_input(text, status, groups):
    command = [sys.executable, "-m", "symbet", "graph", "force", "/dev/stdin"]
    ended = subprocess.run(command, input=text, capture_output=True, text=True)
    assert (ended.returncode, ended.stdout) == (status, groups)
    assert len(ended.stderr.splitlines()) == 1
