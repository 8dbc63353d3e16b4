"""The ``symbet`` command: its sub-commands, and errors as a message and an exit status."""

import atexit
import gc
import io
import logging
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from symbet import __version__
from symbet.cli import (
    assessments,
    cluster,
    db,
    demo,
    domains,
    export,
    graph,
    pangenome,
    questions,
    serve,
    trees,
    updates,
)
from symbet.cli.terminal import say
from symbet.core.errors import InputError, SymbetError

app = typer.Typer(
    help="Orthology in Neo4j: COGs, their split hierarchy and protein families from proteomes.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(demo.app)
app.add_typer(updates.app)
app.add_typer(cluster.app)
app.add_typer(trees.app)
app.add_typer(domains.app)
app.add_typer(assessments.app)
app.add_typer(questions.app)
app.add_typer(pangenome.traits_app)
app.add_typer(serve.app)
app.add_typer(pangenome.app, name="pangenome")
export.app.add_typer(trees.exports)
export.app.add_typer(domains.exports)
app.add_typer(export.app, name="export")
app.add_typer(db.app, name="db")
app.add_typer(graph.app, name="graph")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"symbet {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def main() -> None:
    # symbet runs its own threads, and a pool of OpenBLAS's would only slow NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage among Numba's objects costs half a second, at import and again at exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    compiling = logging.getLogger("symbet.compiling")
    compiling.setLevel(logging.INFO)
    compiling.addHandler(_Notes())
    logging.getLogger("neo4j").addHandler(logging.NullHandler())
    _allow_any_character()
    try:
        try:
            app(prog_name="symbet")
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)  # A plain exit would flush standard output again.
    except InputError as error:
        _fail(str(error), 2)
    except SymbetError as error:
        _fail(str(error), 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), 1)
    except MemoryError:
        _fail("The memory ran out. Try a lower --memory, or fewer --threads.", 1)


def _allow_any_character() -> None:
    """Write UTF-8 to a pipe or a file, and stand-ins for what a terminal cannot show."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if sys.stdout.isatty():
            sys.stdout.reconfigure(errors="replace")
        else:
            sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")


def _fail(message: str, status: int) -> NoReturn:
    say(f"Error: {message}")
    sys.exit(status)
