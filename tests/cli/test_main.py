import json
import os
import signal
import subprocess
import sys

import pytest

SYMBET = [sys.executable, "-m", "symbet"]


def test_help_loads_no_heavy_library(run):
    loaded = run("--help", PYTHONPROFILEIMPORTTIME="1").stderr
    assert " typer\n" in loaded
    heavy = ("Bio", "fastapi", "neo4j", "numba", "numpy", "pandas", "pyarrow", "requests", "rich")
    assert not [name for name in heavy if f" {name}\n" in loaded]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["status"], "There is no project"),
        (["build"], "No proteomes"),
        (["build", "no-such-file.faa"], "no-such-file.faa"),
        (["build", "x", "--coverage", "50"], "coverage must be a share"),
        (["build", "x", "--neo4j-username", "me"], "needs --neo4j-uri"),
        (["cluster", "--method", "magic"], "method must be one of"),
    ],
)
def test_bad_usage_exits_with_2_and_makes_nothing(run, tmp_path, words, message):
    assert message in run(*words, status=2, SYMBET_PROJECT=str(tmp_path / "project")).stderr
    assert not list(tmp_path.iterdir())


def test_a_project_remembers_the_users_server_but_not_its_password(
    run, server, proteomes, tmp_path
):
    secret = {"NEO4J_PASSWORD": server.password}
    built = run(
        "build", proteomes, "-p", tmp_path, "--force", NEO4J_URI=server.address.uri, **secret
    )
    assert server.address.uri in built.stderr
    assert built.stdout == ""
    assert server.address.uri in run("status", "-p", tmp_path, **secret).stdout
    assert "NEO4J_PASSWORD" in run("status", "-p", tmp_path, status=1).stderr
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert not [path for path in files if server.password.encode() in path.read_bytes()]
    assert "leaves running" in run("db", "stop", "-p", tmp_path).stderr


def test_compare_needs_no_project_for_two_files(run, data):
    found, reference = (
        data / "reference" / f"cog12.{name}.tsv.gz" for name in ("orthofinder", "ncbi")
    )
    [scores] = json.loads(run("compare", found, reference, "--format", "json").stdout)
    assert [round(scores[name], 3) for name in ("f_measure", "pair_precision")] == [0.825, 0.573]


@pytest.mark.parametrize("encoding", ["ascii", "latin-1"])
def test_a_greek_letter_is_printed_in_any_locale(run, simulated, encoding):
    words = "query", "-p", simulated.folder, "--cypher", r"RETURN '\u03b2\u2032' AS name"
    assert "\u03b2\u2032" in run(*words, PYTHONIOENCODING=encoding).stdout


def test_a_closed_pipe_leaves_no_message(simulated):
    command = [*SYMBET, "export", "symbets", "-p", simulated.folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert b"rror" not in child.stderr.read()


def test_ctrl_c_leaves_no_traceback(server, proteomes, tmp_path):
    command = [
        *SYMBET,
        "build",
        proteomes,
        "-p",
        tmp_path,
        "--force",
        "--neo4j-uri",
        server.address.uri,
    ]
    environment = os.environ | {"NEO4J_PASSWORD": server.password}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as child:
        next(line for line in child.stderr if line.startswith("Using"))
        child.send_signal(signal.SIGINT)
        assert "Traceback" not in child.stderr.read()
    assert child.returncode == 130
