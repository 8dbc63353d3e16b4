"""The command that serves the browser."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from symbet.cli.options import DEFAULT_PROJECT, ProjectFolder
from symbet.cli.session import opened
from symbet.cli.terminal import say
from symbet.core.lazy import LazyModule

if TYPE_CHECKING:
    from symbet.web import access, server
    from symbet.web import app as web_app
else:
    access = LazyModule("symbet.web.access")
    server = LazyModule("symbet.web.server")
    web_app = LazyModule("symbet.web.app")

app = typer.Typer()


@app.command()
def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port, or 0 for any free one.")
    ] = 8000,
    host: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS",
            help="Share it at this address, such as 0.0.0.0, with whoever has the printed token.",
        ),
    ] = None,
    tree: Annotated[
        Path | None,
        typer.Option(
            metavar="NEWICK",
            help="Order genomes by this tree, not by their species tree or gene content.",
        ),
    ] = None,
    project: ProjectFolder = DEFAULT_PROJECT,
) -> None:
    """Browse the project in a web browser. Only you get in, unless you give --host."""
    rule = access.Access.of_server(shared=host is not None)
    with opened(project) as source, server.listen(port, host) as listener:
        browser = web_app.create_app(source, tree)
        print(rule.address(server.origin(listener)), flush=True)
        say(f"Serving {project} at that address. Press Ctrl-C to stop.")
        if rule.chosen and rule.owner is None:
            say("Add ?token= and the value of SYMBET_TOKEN to the address.")
        if server.is_on_network(listener):
            source.reporter.warn(
                "The pages and the token cross the network unencrypted. For TLS, put a reverse"
                " proxy before --host 127.0.0.1."
            )
        server.serve(browser, listener, rule)
