"""``symbet demo``."""

from typing import TYPE_CHECKING

import typer

from symbet.cli.options import DEFAULT_PROJECT, ProjectFolder, Threads
from symbet.cli.session import project_class
from symbet.cli.tables import print_table
from symbet.cli.terminal import TerminalReporter, say
from symbet.cli.updates import say_built
from symbet.core.lazy import LazyModule

if TYPE_CHECKING:
    from symbet import demo as simulated
else:
    simulated = LazyModule("symbet.demo")

app = typer.Typer()

_RESULTS = {
    "The largest COGs": """
MATCH (c:COG:SymbetNode)
RETURN c.id AS group, c.name AS name, c.size AS genes, c.genomes AS genomes
ORDER BY genes DESC, group LIMIT 5""",
    "COGs that come apart as the stringency rises (try `symbet show` on one)": """
MATCH (c:COG:SymbetNode)-[:SPLITS_INTO*0..]->(g)-[:SPLITS_INTO]->(part)
WITH c, g, collect(part.size) AS sizes WHERE size(sizes) > 1
RETURN c.id AS group, c.name AS name, g.max_stringency + 1 AS stringency, size(sizes) AS parts
ORDER BY group, stringency LIMIT 5""",
}


@app.command()
def demo(project: ProjectFolder = DEFAULT_PROJECT, threads: Threads = None) -> None:
    """Build a small project from simulated genomes, and show a few results."""
    project_class()
    say("The demo's genomes are simulated: speciation, duplication, loss and domain fusion.")
    with simulated.build_demo(project, threads, TerminalReporter()) as built:
        print("These results are from simulated genomes, not real ones.")
        for title, cypher in _RESULTS.items():
            print(f"\n{title}:\n")
            print_table(built.cypher_table(cypher))
        print(flush=True)
        say_built(built)
