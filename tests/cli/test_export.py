import re

import pytest

from symbet.queries.exports import formats
from tests.queries.exports.views import exported


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("groups --stringency 5 --single-copy", {"stringency": 5, "single_copy": True}),
        ("groups --format rtab --disjoint", {"format": "rtab", "disjoint": True}),
        ("orthologs --clustering families", {"clustering": "families"}),
        ("hierarchy --format newick", {"format": "newick"}),
    ],
)
def test_a_command_prints_what_its_method_writes(run, simulated, words, options):
    done = run("export", *words.split(), "-p", simulated.folder)
    assert done.stdout == exported(simulated, words.split()[0], **options)
    assert not done.stderr or done.stderr.startswith("Genes in no group are left out: ")
    assert bool(done.stderr) == (words.startswith("groups") and "--single-copy" not in words)


def test_output_goes_to_a_file_alone(run, simulated, tmp_path):
    assert not run("export", "symbets", "-p", simulated.folder, "-o", tmp_path / "s.tsv").stdout
    assert (tmp_path / "s.tsv").read_text() == exported(simulated, "symbets")


def test_plain_groups_load_neither_pandas_nor_numba(run, simulated):
    done = run("export", "groups", "-p", simulated.folder, PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "symbet.queries.exports.targets" in loaded
    assert not loaded & {"pandas.core", "numba.core", "pyarrow.lib"}


def test_an_unknown_format_is_a_usage_error(run, simulated):
    done = run("export", "symbets", "-p", simulated.folder, "--format", "roary", status=2)
    assert "Choose from tsv, csv, parquet, graphml" in done.stderr


@pytest.mark.parametrize("command", ["groups", "symbets", "hierarchy", "orthologs"])
def test_the_help_names_every_format(run, command):
    words = re.findall(r"[\w-]+", run("export", command, "--help").stdout.replace("-\n", "-"))
    assert set(getattr(formats, command.upper())) <= set(words)
