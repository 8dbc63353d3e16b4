import csv
import json

from symbet.cli.tables import aligned_lines, print_table
from symbet.core.table import Table


def printed(capsys, table, format):
    print_table(table, format)
    return capsys.readouterr().out


def test_tsv_keeps_one_row_a_line(capsys):
    texts = ["a\tb\nc\r", "x\u2028y\x0b\x85", '"open', "\x1b[2J"]
    lines = printed(capsys, Table(["a\tb", "n"], [[text, 1] for text in texts]), "tsv").splitlines()
    rows = list(csv.reader(lines, delimiter="\t"))
    assert [len(row) for row in rows] == [2] * 5
    assert [rows[1][0], rows[3][0]] == ["a\\tb\\nc\\r", '"open']
    assert "\x1b" not in rows[4][0]


def test_tsv_disarms_formulas_in_prose_and_leaves_ids_and_numbers(capsys):
    table = Table(["gene", "g.description", "name"], [["-g1", "=1+1", -1]])
    assert printed(capsys, table, "tsv").splitlines()[1] == "-g1\t'=1+1\t-1"


def test_tsv_lists_can_be_taken_apart_again(capsys):
    table = Table(list("abcde"), [[["x", "y"], ["x, y", "z"], None, True, 0.1 + 0.2]])
    cells = printed(capsys, table, "tsv").splitlines()[1].split("\t")
    assert cells == ["x,y", '["x, y", "z"]', "", "true", "0.30000000000000004"]


def test_json_is_strict_and_exact(capsys):
    table = Table(["a", "b"], [["é\x9b\n", [float("nan"), {"c": float("inf")}]], ["", 1]])
    text = printed(capsys, table, "json")
    assert json.loads(text) == [{"a": "é\x9b\n", "b": [None, {"c": None}]}, {"a": "", "b": 1}]
    assert "\x9b" not in text
    assert json.loads(printed(capsys, Table(["a"], []), "json")) == []


def test_a_table_on_a_pipe_is_neither_wrapped_nor_cut(capsys):
    long = "[bold]word " * 50 + "end"
    lines = printed(capsys, Table(["n", "text"], [[5, long], [123, None]]), "table").splitlines()
    assert lines[2:] == [f"  5  {long}", "123"]


def test_a_table_on_a_terminal_wraps_prose_and_keeps_names_whole():
    name, prose = "genome:" + "x" * 30, "many words " * 12
    lines = list(aligned_lines(Table(["gene", "description"], [[name, prose]]), 70))
    assert max(map(len, lines)) <= 70
    assert " ".join(lines[2:]).split() == [name, *prose.split()]
