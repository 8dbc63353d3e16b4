"""The installed aligners that can stand in for the built-in search, and how each is called."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from symbet.core.errors import InputError, SymbetError
from symbet.core.settings import DATABASE_SIZE, Settings, require

#: The files in an aligner's working folder. `OUTPUT` gets query, target, raw score, e-value, and
#: the start and end in the query and in the target.
QUERIES, TARGETS, OUTPUT = "queries.faa", "targets.faa", "output.tsv"

_COLUMNS = ("6", "qseqid", "sseqid", "score", "evalue", "qstart", "qend", "sstart", "send")

Command = tuple[str, ...]


@dataclass(frozen=True)
class Aligner:
    """A program that aligns all queries with all targets.

    Attributes:
        sensitivities: The program's own word for each preset.
        commands: Takes such a word, the largest e-value and the number of targets.
        fixes_database_size: Whether it can be told the size. If not, its e-values are replaced.
    """

    version_command: Command
    debian_package: str
    sensitivities: dict[str, str]
    commands: Callable[[str, float, int], list[Command]]
    fixes_database_size: bool = True


def _diamond(sensitivity: str, evalue: float, targets: int) -> list[Command]:
    common = ("--db", TARGETS, "--threads", "1", "--quiet", "--ignore-warnings")
    files = ("--query", QUERIES, "--out", OUTPUT, "--outfmt", *_COLUMNS)
    limits = ("-k", str(targets), "--evalue", str(evalue), "--dbsize", str(DATABASE_SIZE))
    return [("diamond", "blastp", sensitivity, *files, *limits, *common)]


def _mmseqs(sensitivity: str, evalue: float, targets: int) -> list[Command]:
    files = (QUERIES, TARGETS, OUTPUT, "work", "--dbtype", "1")
    columns = ("--format-output", "query,target,raw,evalue,qstart,qend,tstart,tend")
    # Its seed length follows the database's size unless given. Its e-values are those of this
    # task's targets, so a looser limit loses nothing before they are replaced.
    limits = ("-s", sensitivity, "-k", "6", "--max-seqs", str(2 * targets), "-e", str(10 * evalue))
    return [("mmseqs", "easy-search", *files, *columns, *limits, "--threads", "1", "-v", "1")]


def _blast(sensitivity: str, evalue: float, targets: int) -> list[Command]:
    files = ("-query", QUERIES, "-db", "targets", "-out", OUTPUT, "-outfmt", " ".join(_COLUMNS))
    limits = ("-evalue", str(evalue), "-dbsize", str(DATABASE_SIZE))
    return [
        ("makeblastdb", "-in", TARGETS, "-dbtype", "prot", "-out", "targets"),
        ("blastp", "-task", sensitivity, *files, *limits, "-max_target_seqs", str(targets)),
    ]


_ALIGNERS = {
    "diamond": Aligner(
        ("diamond", "version"),
        "diamond-aligner",
        {"fast": "--mid-sensitive", "default": "--more-sensitive", "sensitive": "--very-sensitive"},
        _diamond,
    ),
    "mmseqs": Aligner(
        ("mmseqs", "version"),
        "mmseqs2",
        {"fast": "4", "default": "5.7", "sensitive": "7.5"},
        _mmseqs,
        fixes_database_size=False,
    ),
    "blast": Aligner(
        ("blastp", "-version"),
        "ncbi-blast+",
        {"fast": "blastp-fast", "default": "blastp", "sensitive": "blastp"},
        _blast,
    ),
}


def installed_aligner(settings: Settings) -> Aligner:
    """Return the aligner that the settings name, if it is installed and has their preset."""
    aligner = _ALIGNERS[settings.engine]
    expected = f"one of {', '.join(aligner.sensitivities)} with the engine {settings.engine}"
    require(settings.preset in aligner.sensitivities, "preset", settings.preset, expected)
    if not shutil.which(aligner.version_command[0]):
        raise InputError(
            f"The engine {settings.engine} needs the program {aligner.version_command[0]}, which is"
            f" not on the PATH. Install it (on Debian: apt install {aligner.debian_package}), or"
            " use the built-in search."
        )
    return aligner


def version_of(aligner: Aligner) -> str:
    text = run_command(aligner.version_command).strip()
    number = re.search(r"\b\d\S*", text)
    return number[0] if number else text


def run_command(command: Command, folder: Path | None = None) -> str:
    """Return a program's output, or raise an error with its last words."""
    environment = os.environ | {"BLAST_USAGE_REPORT": "false"}
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise SymbetError(f"{command[0]} could not be started: {error.strerror}.") from error
    if done.returncode:
        words = "\n".join((done.stderr or done.stdout).strip().splitlines()[-5:])
        raise SymbetError(f"{command[0]} failed with status {done.returncode}:\n{words}")
    return done.stdout
