"""``symbet db``: the project's server and its backups."""

import shlex
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import symbet
from symbet.cli.options import (
    DEFAULT_PROJECT,
    Memory,
    NeoDatabase,
    NeoUri,
    NeoUsername,
    ProjectFolder,
)
from symbet.cli.session import opened, project_class
from symbet.cli.terminal import TerminalReporter, say

if TYPE_CHECKING:
    from symbet.operations import ServerInfo

app = typer.Typer(help="The project's Neo4j server and its backups.", no_args_is_help=True)


@app.command()
def start(project: ProjectFolder = DEFAULT_PROJECT, memory: Memory = None) -> None:
    """Start the server, and keep it up until `db stop`."""
    with opened(project, memory=memory) as target:
        _print_info(target.start_server())


@app.command()
def stop(project: ProjectFolder = DEFAULT_PROJECT) -> None:
    """Stop the server. The next command that needs it starts it again."""
    with opened(project) as target:
        if target.server_info().own:
            say("Neo4j has stopped." if target.stop_server() else "Neo4j was not running.")
        else:
            say("This project is on your own server, which symbet leaves running.")


@app.command()
def info(project: ProjectFolder = DEFAULT_PROJECT) -> None:
    """Say how to connect with Neo4j Browser or cypher-shell."""
    with opened(project) as target:
        _print_info(target.server_info())


@app.command()
def backup(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="The zip file to write.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Another way to name it.")
    ] = None,
    project: ProjectFolder = DEFAULT_PROJECT,
) -> None:
    """Write the whole project to one file, by default named after the project and the time."""
    target = (
        file or output or Path(f"{project.resolve().name}-{time.strftime('%Y%m%d-%H%M%S')}.zip")
    )
    with opened(project) as source:
        source.backup(target)
    say(f"Wrote {target}.")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file from `db backup`.")],
    project: ProjectFolder = DEFAULT_PROJECT,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a project that is there.")
    ] = False,
    neo4j_uri: NeoUri = None,
    neo4j_username: NeoUsername = None,
    neo4j_database: NeoDatabase = None,
) -> None:
    """Make a project from a backup."""
    server = symbet.Address.chosen(neo4j_uri, neo4j_username, neo4j_database)
    project_class().restore(
        file, project, server=server, force=force, reporter=TerminalReporter()
    ).close()
    say(f"Restored {project}.")


@app.command()
def fetch() -> None:
    """Download Neo4j now, and print the folder that an offline machine needs."""
    print(project_class().fetch_neo4j(TerminalReporter()))


def _print_info(server: "ServerInfo") -> None:
    address = server.address
    if not server.own:
        print("Server:    your own")
    elif address:
        until = (
            "`symbet db stop`" if server.kept_up else "it is idle; `symbet db start` keeps it up"
        )
        print(f"Server:    the project's own, running as process {server.pid} until {until}")
    else:
        print("Server:    the project's own, stopped. `symbet db start` gives it an address.")
    if address is None:
        return
    file = shlex.quote(str(server.password_file))
    shell = ["cypher-shell", "-a", address.uri, "-u", address.username]
    shell += ["-d", address.database] if address.database else []
    print(f"URI:       {address.uri}")
    print(f"Username:  {address.username}")
    print(f"Database:  {address.database or 'the default one'}")
    print(f"Password:  {f'in {file}' if server.own else 'NEO4J_PASSWORD'}")
    print("\nIn Neo4j Browser or Neo4j Desktop, connect with these. In a shell:")
    password = f'NEO4J_PASSWORD="$(cat {file})" ' if server.own else ""
    print(f"  {password}{shlex.join(shell)}")
