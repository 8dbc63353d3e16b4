"""The command that serves the browser."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symbet.cli.options import DEFAULT_PROJECT, ProjectFolder
from symbet.cli.session import opened
from symbet.cli.terminal import say
from symbet.core.lazy import LazyModule

if TYPE_CHECKING:
    from symbet.web import app as web_app
    from symbet.web import server
else:
    server = LazyModule("symbet.web.server")
    web_app = LazyModule("symbet.web.app")

app = typer.Typer()


@app.command()
def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port, or 0 for any free one.")
    ] = 8000,
    tree: Annotated[
        Path | None,
        typer.Option(metavar="NEWICK", help="Order genomes by this tree, not by gene content."),
    ] = None,
    project: ProjectFolder = DEFAULT_PROJECT,
) -> None:
    """Browse the project in a web browser on this computer."""
    with opened(project) as source, server.listen(port) as listener:
        browser = web_app.create_app(source, tree)
        print(f"http://127.0.0.1:{listener.getsockname()[1]}/", flush=True)
        say(f"Serving {project} at that address. Press Ctrl-C to stop.")
        server.serve(browser, listener)
