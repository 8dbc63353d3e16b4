"""All that a program can rely on, as plain values: ``python tests/surface.py > FILE`` lists it."""

import dataclasses
import inspect
import json
import pkgutil

from typer.main import get_command

import symbet
from symbet import views
from symbet.cli.main import app
from symbet.queries import models
from symbet.web.app import create_app

#: What the manual names beside the package's own exports.
PATHS = """
algorithms.edge_search:edge_search algorithms.stringency:split_hierarchy
algorithms.stringency:stringency_groups algorithms.mcl:mcl algorithms.families:find_families
algorithms.force:force algorithms.simulation:simulate algorithms.simulation:Simulation
core.records:Graph core.records:Groups core.records:Hierarchy core.records:Hits
core.records:PairHits core.records:Proteome loader.formats.graphs:read_edge_list
loader.search.alignment:align_pair loader.search.run:search_pairs
""".split()  # noqa: SIM905


def surface(project):
    """Map each public thing to its positional parameters and the set of all its facts."""
    named = {f"symbet:{name}" for name in symbet.__all__}
    named |= {f"symbet.views:{name}" for name in views.__all__}
    named |= {f"symbet.{path}" for path in PATHS}
    found = {}
    for path in sorted(named):
        found |= _python(path, pkgutil.resolve_name(path))
    for model in (models.Gene, models.Genome, models.Group):
        found[f"model {model.__name__}"] = [], [name for name in vars(model) if name[0] != "_"]
    found |= dict(_commands(get_command(app), "symbet"))
    for route, methods in create_app(project).openapi()["paths"].items():
        for method, details in methods.items():
            found[f"{method} {route}"] = [], [p["name"] for p in details.get("parameters", [])]
    for query in project.queries():
        found[f"query {query.name}"] = [], [f"{p.name}={p.default}" for p in query.parameters]
    return {name: [order, sorted(facts)] for name, (order, facts) in found.items()}


def _python(path, thing):
    if not callable(thing):
        return {path: ([], [])}
    if not inspect.isclass(thing):
        return {path: _signature(thing)}
    own = [base for base in thing.__mro__ if base.__module__.startswith("symbet")]
    names = {name for base in own for name in vars(base) if name[0] != "_"}
    found = {
        f"{path}.{name}": _signature(getattr(thing, name))
        for name in sorted(names)
        if inspect.isroutine(getattr(thing, name)) and callable(getattr(thing, name))
    }
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    order, facts = _signature(thing.__init__)
    return found | {path: (order, [*facts, *(f".{name}" for name in names)])}


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    simple = (int, float, str, type(None))
    return (
        [p.name for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD],
        [f"{p.name}={p.default}" if isinstance(p.default, simple) else p.name for p in parameters],
    )


def _commands(command, words):
    options = [p for p in command.params if p.param_type_name == "option"]
    flags = [f"{flag}={p.default}" for p in options for flag in (*p.opts, *p.secondary_opts)]
    yield words, ([p.name for p in command.params if p not in options], flags)
    for name, child in getattr(command, "commands", {}).items():
        yield from _commands(child, f"{words} {name}")


if __name__ == "__main__":
    with symbet.Project() as opened:
        lines = [f"{json.dumps(name)}: {json.dumps(x)}" for name, x in surface(opened).items()]
    print("{\n" + ",\n".join(lines) + "\n}")
