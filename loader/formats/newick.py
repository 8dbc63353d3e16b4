"""Trees in Newick format."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import chain
from pathlib import Path, PurePosixPath

from symbet.core.errors import InputError
from symbet.core.progress import Reporter
from symbet.core.tree import Tree
from symbet.core.wording import listed, quoted
from symbet.loader.formats.genome_files import name_without_suffixes, tidy_name
from symbet.loader.formats.tables import is_number
from symbet.loader.formats.text import LOG, read_blocks

_TOKEN = re.compile(
    r"""(?P<space>\s+|\[[^\]]*\])|(?P<quoted>'[^']*(?:''[^']*)*'|"[^"]*")"""
    r"""|(?P<word>[^\s(),:;\[\]'"][^\n(),:;\[\]]*)|(?P<mark>[(),:;])|(?P<stray>.)"""
)
_NCBI_ROLE = re.compile(r"_(protein|genomic)$")


def read_newick(path: Path, reporter: Reporter = LOG) -> Tree:
    """Read one tree. Underscores in names stay, as in file names.

    An inner node's label that is a number, or several parted by "/", is its support: the last.
    """
    builder = _Builder(path)
    for line, kind, token in _tokens(path, reporter):
        builder.take(line, kind, token)
    return builder.finish()


def read_genome_tree(path: Path, genomes: Collection[str], reporter: Reporter = LOG) -> Tree:
    """Read a tree that has some of these genomes as leaves, and give those their names."""
    tree = read_newick(path, reporter)
    try:
        named = name_leaves(tree, genomes)
    except InputError as error:
        raise InputError(error.cause, path) from None
    if set(named.leaves).isdisjoint(genomes):
        examples = listed(sorted(genomes))
        raise InputError(f"no leaf is a genome of the project. Name them as in {examples}.", path)
    return named


def name_leaves(tree: Tree, genomes: Collection[str]) -> Tree:
    """Rename the leaves that stand for a genome: as its file, or as tree builders respell it."""
    known, leaves = set(genomes), set(tree.leaves)
    spelled = defaultdict(list)
    for name in sorted(known):
        spelled[_respelled(name)].append(name)
    leaf_of: dict[str, str] = {}
    for leaf in sorted(leaves - known):
        genome = _genome_meant(leaf, known, spelled)
        if genome is None or genome in leaves:
            continue
        if leaf_of.setdefault(genome, leaf) != leaf:
            raise InputError(
                f"the leaves {quoted(leaf_of[genome])} and {quoted(leaf)} both stand for the "
                f"genome {genome}. Keep one."
            )
    return tree.renamed({leaf: genome for genome, leaf in leaf_of.items()})


def _genome_meant(leaf: str, known: set[str], spelled: Mapping[str, list[str]]) -> str | None:
    """Try the leaf as a file, with or without folders. Parsnp marks one of them with ".ref"."""
    file = PurePosixPath(leaf.replace("\\", "/").removesuffix(".ref"))
    forms = [name_without_suffixes(leaf), name_without_suffixes(file.name)]
    forms += [_NCBI_ROLE.sub("", forms[-1]), forms[-1] + "_protein", file.parent.name]
    exact = (form for form in forms if form in known)
    alike = (spelled.get(_respelled(form), []) for form in [leaf, *forms])
    return next(chain(exact, (names[0] for names in alike if len(names) == 1)), None)


def _respelled(name: str) -> str:
    """Tree builders turn spaces and punctuation into underscores."""
    return re.sub(r"[\W_]+", "_", name).strip("_")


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
        self._lengths: dict[int, float] = {}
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
            self._lengths[self._path[-1]], kind = float(token), "length"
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
        supports: dict[int, float] = {}
        for node, name in enumerate(self._names):
            if self._children[node] and all(map(is_number, values := name.split("/"))):
                self._names[node], supports[node] = "", float(values[-1])
        nodes = range(len(self._names))
        return Tree.from_children(
            0,
            self._children,
            self._names,
            [*map(self._lengths.get, nodes)] if self._lengths else (),
            [*map(supports.get, nodes)] if supports else (),
        )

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
