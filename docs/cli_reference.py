"""Print the command line's reference: ``python docs/cli_reference.py > docs/cli.md``."""

from collections.abc import Iterator
from typing import Any

from typer.main import get_command

from symbet.cli.main import app

_INTRODUCTION = """\
# The command line

<!-- Written by cli_reference.py from the commands' own help. -->

Results go to standard output or to `-o FILE`, and progress and warnings to standard error. The
exit status is 0, 2 for bad input or usage, 130 after Ctrl-C, and 1 for any other failure.

These options mean the same wherever a command lists them:
"""
_COMMON = ("--project", "--output", "--threads", "--memory", "--scheduler")


def _commands(command: Any, words: str) -> Iterator[tuple[str, Any]]:
    if not hasattr(command, "commands"):
        yield words, command
    for name, child in getattr(command, "commands", {}).items():
        yield from _commands(child, f"{words} {name}")


def _table(options: list[Any]) -> Iterator[str]:
    if options:
        yield "| option | meaning | default |\n|---|---|---|"
    for option in options:
        value = "" if option.is_flag else f" {option.metavar or option.name.upper()}"
        names = ", ".join([*option.opts, *option.secondary_opts])
        default = "" if option.default is None or option.default is False else option.default
        yield f"| `{names}{value}` | {option.help} | {default} |"


def reference() -> str:
    sections, common = [], {}
    for words, command in _commands(get_command(app), "symbet"):
        options = [p for p in command.params if p.param_type_name == "option"]
        arguments = [p.metavar or p.name.upper() for p in command.params if p not in options]
        shared = [option for option in options if option.opts[0] in _COMMON]
        common = {option.opts[0]: option for option in shared} | common
        usage = " ".join([words, *arguments, *(f"[{min(o.opts, key=len)}]" for o in shared)])
        sections += [f"\n## {words}\n\n`{usage}`\n\n{command.help}\n"]
        sections += _table([option for option in options if option not in shared])
    text = "\n".join([_INTRODUCTION, *_table([common[name] for name in _COMMON]), *sections])
    return text.replace("\n\n\n", "\n\n").rstrip() + "\n"


if __name__ == "__main__":
    print(reference(), end="")
