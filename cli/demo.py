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
    "The species tree's largest clades (try `symbet export species-tree`)": """
MATCH (:Clade:SymbetNode)-[branch:PARENT_OF]->(c:Clade)
RETURN c.name AS clade, c.genes AS genes, branch.duplications AS duplications,
  branch.losses AS losses, c.genomes AS genomes
ORDER BY genomes DESC, clade LIMIT 5""",
}


@app.command()
def demo(project: ProjectFolder = DEFAULT_PROJECT, threads: Threads = None) -> None:
    """Make COGs, trees and a pangenome from simulated genomes, and show a few results."""
    project_class()
    say("The demo's genomes are simulated: speciation, duplication, loss and domain fusion.")
    with simulated.build_demo(project, threads, TerminalReporter()) as built:
        strains = simulated.build_strains(built, threads)
        print("These results are from simulated genomes, not real ones.")
        for title, cypher in _RESULTS.items():
            print(f"\n{title}:\n")
            print_table(built.cypher_table(cypher))
        if strains:
            with strains:
                print(
                    f"\nThe pangenome of one species' strains, in the project {strains.folder}:\n"
                )
                print_table(strains.pangenome().summary())
                strains.stop_server()
        print(flush=True)
        if not strains:
            say("Your server holds one project, so the demo's strains got no pangenome.")
        say_built(built)
