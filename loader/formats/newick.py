"""Trees in Newick format."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.loader.formats.genome_files import tidy_name
from symbet.loader.formats.tables import is_number
from symbet.loader.formats.text import LOG, read_blocks
from symbet.loader.formats.wording import quoted

_TOKEN = re.compile(
    r"""(?P<space>\s+|\[[^\]]*\])|(?P<quoted>'[^']*(?:''[^']*)*'|"[^"]*")"""
    r"""|(?P<word>[^\s(),:;\[\]'"][^\n(),:;\[\]]*)|(?P<mark>[(),:;])|(?P<stray>.)"""
)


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
    builder = _Builder(path)
    for line, kind, token in _tokens(path, reporter):
        builder.take(line, kind, token)
    return builder.finish()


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
    """Grows a tree from tokens, without recursion."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._line = 1
        self._names = [""]
        self._children: list[list[int]] = [[]]
        self._path = [0]
        self._leaves: set[str] = set()
        self._last = "start"

    def take(self, line: int, kind: str, token: str) -> None:
        self._line = line
        if self._last == "start" and kind != "(":
            raise self._error(f'a Newick tree starts with "(", not {quoted(token)}.')
        if self._last == ";":
            raise self._error("the file holds more than one tree. Keep one.")
        if self._last == ":":
            if not is_number(token):
                raise self._error(f"{quoted(token)} is not a branch length.")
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
            raise self._error(f"{quoted(token)} is out of place. Check the brackets and quotes.")
        self._last = kind

    def finish(self) -> Tree:
        if self._last == "start":
            raise self._error('the file is empty. A Newick tree starts with "(".')
        if len(self._path) > 1:
            raise self._error('a "(" is never closed. Is the file truncated?')
        return Tree(self._names, self._children)

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._file, self._line)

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
            raise self._error("a leaf has no name.")
        if name in self._leaves:
            raise self._error(f"the leaf {quoted(name)} occurs twice.")
        self._leaves.add(name)
