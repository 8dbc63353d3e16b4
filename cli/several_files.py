"""``--positions *.gff``: an option that takes all the files to which a shell expands a pattern."""

import re
from typing import Any

from typer.core import TyperCommand

_OPTION = "--positions"
_ANNOTATION = re.compile(r"\.(gff3?|gtf|gb[kf]?|gbff|embl)(\.\w+)?$", re.IGNORECASE)


class SeveralFiles(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, with_option_repeated(args))


def with_option_repeated(words: list[str]) -> list[str]:
    """Give the option again before each further annotation, which would otherwise be a genome.

    >>> with_option_repeated(["--positions", "a.gff", "b.gtf.gz", "c.faa", "d.gff"])
    ['--positions', 'a.gff', '--positions', 'b.gtf.gz', 'c.faa', 'd.gff']
    """
    result: list[str] = []
    for word in words:
        follows = result[-2:-1] == [_OPTION] and _ANNOTATION.search(result[-1])
        further = follows and _ANNOTATION.search(word) and not word.startswith("-")
        result += [_OPTION, word] if further else [word]
    return result
