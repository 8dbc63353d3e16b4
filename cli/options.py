"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_PROJECT = Path("symbet-project")

ProjectFolder = Annotated[
    Path,
    typer.Option(
        "--project", "-p", envvar="SYMBET_PROJECT", metavar="DIR", help="The project's folder."
    ),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write here, not to standard output."),
]
Threads = Annotated[
    int | None,
    typer.Option(min=1, metavar="N", help="Cores to use. By default, all that this job may use."),
]
Memory = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help="Memory to plan for, such as 8G. By default, half."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Spread the work over this Dask scheduler's workers."),
]
NeoUri = Annotated[
    str | None,
    typer.Option("--neo4j-uri", metavar="URI", help="Your own server, in place of NEO4J_URI."),
]
NeoUsername = Annotated[
    str | None,
    typer.Option(
        "--neo4j-username", metavar="NAME", help="Its user. The password is NEO4J_PASSWORD."
    ),
]
NeoDatabase = Annotated[
    str | None, typer.Option("--neo4j-database", metavar="NAME", help="Its database.")
]
