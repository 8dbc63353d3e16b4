"""Trees in Newick format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.genome_files import tidy_name
from symbet.loader.formats.text import LOG, read_blocks
from symbet.loader.formats.wording import quoted

_TOKEN = re.compile(
    r"""(?P<space>\s+|\[[^\]]*\])|(?P<quoted>'[^']*(?:''[^']*)*'|"[^"]*")"""
    r"""|(?P<word>[^\s(),:;\[\]'"][^\n(),:;\[\]]*)|(?P<mark>[(),:;])|(?P<stray>.)"""
)
_LENGTH = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")


@dataclass(frozen=True)
class Tree:
    """Nodes in preorder, so the root is node 0. An inner node's name may be empty."""

    names: Sequence[str]
    children: Sequence[Sequence[int]]

    @property
    def leaves(self) -> list[str]:
        """The leaves' names from left to right."""
        return [name for name, below in zip(self.names, self.children, strict=True) if not below]


def read_newick(path: Path, reporter: Reporter = LOG) -> Tree:
    """Read one tree without its branch lengths. Underscores in names stay, as in file names."""
    builder = _Builder()
    line = None
    try:
        for line, kind, token in _tokens(path, reporter):  # noqa: B007
            builder.take(kind, token)
        return builder.finish()
    except ValueError as error:
        raise InputError(str(error), path, line) from None


def _tokens(path: Path, reporter: Reporter) -> Iterator[tuple[int, str, str]]:
    """Yield each token's line, kind and text. The kind of a name is "name", of a mark itself."""
    text = b"".join(block.data for block in read_blocks(path, reporter)).decode()
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if match.lastgroup == "quoted":
            yield line, "name", token[1:-1].replace("''", "'")
        elif match.lastgroup != "space":
            yield line, "name" if match.lastgroup == "word" else token, token.strip()
        line += token.count("\n")


class _Builder:
    """Grows a tree from tokens, without recursion. A ValueError tells what is wrong."""

    def __init__(self) -> None:
        self._names = [""]
        self._children: list[list[int]] = [[]]
        self._path = [0]
        self._leaves: set[str] = set()
        self._last = "start"

    def take(self, kind: str, token: str) -> None:
        if self._last == "start" and kind != "(":
            raise ValueError(f'a Newick tree starts with "(", not {quoted(token)}.')
        if self._last == ";":
            raise ValueError("the file holds more than one tree. Keep one.")
        if self._last == ":":
            if not _LENGTH.fullmatch(token):
                raise ValueError(f"{quoted(token)} is not a branch length.")
            kind = "length"
        elif kind == "(" and self._last in ("start", "(", ","):
            self._add_child()
        elif kind == "name" and self._last in ("(", ",", ")"):
            self._names[self._path[-1]] = tidy_name(token)
        elif kind in (",", ")") and len(self._path) > 1:
            self._close_node()
            if kind == ",":
                self._add_child()
        elif kind not in (":", ";"):
            raise ValueError(f"{quoted(token)} is out of place. Check the brackets and quotes.")
        self._last = kind

    def finish(self) -> Tree:
        if self._last == "start":
            raise ValueError('the file is empty. A Newick tree starts with "(".')
        if len(self._path) > 1:
            raise ValueError('a "(" is never closed. Is the file truncated?')
        return Tree(self._names, self._children)

    def _add_child(self) -> None:
        self._children[self._path[-1]].append(len(self._names))
        self._path.append(len(self._names))
        self._names.append("")
        self._children.append([])

    def _close_node(self) -> None:
        node = self._path.pop()
        name = self._names[node]
        if self._children[node]:
            return
        if not name:
            raise ValueError("a leaf has no name.")
        if name in self._leaves:
            raise ValueError(f"the leaf {quoted(name)} occurs twice.")
        self._leaves.add(name)
