import pytest

from symbet import InputError
from symbet.loader.formats.traits import read_traits

GENOMES = ["a", "b", "c"]


def read(tmp_path, text):
    (path := tmp_path / "traits.txt").write_text(text)
    return read_traits(path, GENOMES, ["name"])


@pytest.mark.parametrize(
    "text",
    [
        "genome\thost\na\tpig\nb\t01\nc\tNA\n",
        "#genome\thost\n# a remark\na\tpig\nb\t01\nc\t\n",
        ",host\na.gff,pig\nb.gff,01\n",
        "host\na\tpig\nb\t01\n",
        "host,isolate\npig,a\n01,b\npig,a\n",
    ],
    ids=["plain", "comments", "Scoary", "R", "genomes last"],
)
def test_the_usual_tables_are_read_and_values_stay_text(tmp_path, text):
    assert read(tmp_path, text) == {"host": {"a": "pig", "b": "01"}}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a\tpig\nb\tcow\n", None, "the first row must name the columns"),
        ("genome\thost\na\tpig\na\tcow\n", 3, "other values on line 2"),
        ("genome\thost\thost\na\tpig\tcow\n", 1, "used twice"),
        ("genome\tname\na\tpig\n", 1, "cannot be a trait's name"),
        ("genome\thost\na\tpig\nb\tcow\tmore\n", 3, "no more cells than the header"),
        ("genome\thost\nx\tpig\n", None, "names none of the genomes"),
        ("genome\na\n", None, "one for each trait"),
        ("genome\thost\n", None, "no genome's row"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(tmp_path, text, line, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(tmp_path, text)
    assert refusal.value.line == line
