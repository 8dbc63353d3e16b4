"""Groups, genes and explanations as lines of text."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from symbet import Explanation, GeneProfile, GroupProfile, RetiredGroup
from symbet.cli.tables import aligned_lines, one_line
from symbet.core.table import Table
from symbet.core.wording import counted

#: With more genomes than this, ranges of their numbers are easier to read than a mark for each.
_MOST_MARKS = 50

_Row = dict[str, Any]


def portrait(found: GroupProfile | RetiredGroup | GeneProfile, width: int | None) -> Iterator[str]:
    """Yield the lines of `symbet show`. Prose and long cells are wrapped to ``width``."""
    if isinstance(found, RetiredGroup):
        return _prose(str(found), width)
    return _group(found, width) if isinstance(found, GroupProfile) else _gene(found, width)


def explanation_lines(explanation: Explanation, width: int | None) -> Iterator[str]:
    yield from _prose(explanation.text, width)
    if explanation.triangles:
        rows = [[n, *map(str, corners)] for n, corners in enumerate(explanation.triangles, 1)]
        yield ""
        yield from aligned_lines(Table(["triangle", "corners", "", ""], rows))
        pairs = [
            [f"{genome_a}:{a}", f"{genome_b}:{b}", bits]
            for genome_a, a, genome_b, b, bits, _ in explanation.symbets_table.rows
        ]
        yield ""
        yield from aligned_lines(Table(["SymBet", "", "bits"], pairs))
    for row in explanation.groups_table.records():
        if row["kind"] == "Family":
            yield ""
            yield from _prose(f"Both are in the family {row['group']} of {row['within']}.", width)


def _prose(text: str, width: int | None) -> Iterator[str]:
    text = one_line(text)
    if width is None:
        return iter([text])
    return iter(textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False))


def _span(low: int, high: int) -> str:
    return str(low) if low == high else f"{low}-{high}"


def _group(group: GroupProfile, width: int | None) -> Iterator[str]:
    kind = {
        "COG": "A COG",
        "Subgroup": f"Subgroup {group.path} of {group.cog}",
        "Family": f"A family of the clustering {group.clustering}",
        "HOG": f"A HOG at the clade {group.clade}",
    }[group.kind]
    yield from _prose(f"{group.id}  {group.name}", width)
    sizes = f"{counted(group.size, 'gene')} in {counted(len(group.genomes), 'genome')}"
    yield from _prose(f"{kind}, with {sizes}.", width)
    if group.clade and group.parent:
        yield from _prose(f"It is part of {group.parent} at the clade above.", width)
    if group.cog:
        yield ""
        yield from _tree(group)
    if group.resolved_to:
        yield ""
        yield from _prose(
            f"The work budget ran out: this tree is exact up to stringency {group.resolved_to}, and"
            " unknown above. Raise it with `symbet rebuild --budget STEPS`.",
            width,
        )
    genes = defaultdict(list)
    for row in group.members_table.records():
        genes[row["genome"]].append(row["gene"])
    rows = [[number, name, ", ".join(genes[name])] for number, name in enumerate(group.genomes, 1)]
    yield ""
    yield from aligned_lines(Table(["", "genome", "genes"], rows), width)


def _tree(group: GroupProfile) -> Iterator[str]:
    nodes, genomes = group.tree_table.records(), group.genomes
    columns = ["group", "stringency", "genes", "genomes"]
    rows = [
        [branch + node["group"], _levels(node), node["size"], node["genomes"]]
        for branch, node in zip(_branches(nodes), nodes, strict=True)
    ]
    if len(genomes) <= _MOST_MARKS:
        ruler = "1   " + "".join(f"{n:<5}" for n in range(5, len(genomes) + 1, 5))
        columns += [ruler.rstrip(), "path"]
        ends = [[_marks(node["pattern"], genomes), node["path"]] for node in nodes]
    else:
        # Both can be long, so they share a column: padding would widen every line.
        columns += ["present, and path"]
        patterns = {node["group"]: node["pattern"] for node in nodes}
        ends = [
            [f"{_numbers(node['pattern'], patterns.get(node['parent']), genomes)}  {node['path']}"]
            for node in nodes
        ]
    return aligned_lines(Table(columns, [row + end for row, end in zip(rows, ends, strict=True)]))


def _levels(node: _Row) -> str:
    cut = node["resolved_to"] == node["max_stringency"]
    return _span(node["min_stringency"], node["max_stringency"]) + (" (cut short)" if cut else "")


def _branches(nodes: Sequence[_Row]) -> Iterator[str]:
    """Yield the lines to the left of each node. An only child goes straight below its parent.

    A large COG sheds a few genes at each of a hundred levels, which would indent it off the screen.
    """
    children = Counter(node["parent"] for node in nodes[1:])
    last_child = {node["parent"]: node["group"] for node in nodes}
    indent = {nodes[0]["group"]: ""}
    yield ""
    for node in nodes[1:]:
        above, last = indent[node["parent"]], last_child[node["parent"]] == node["group"]
        if children[node["parent"]] == 1:
            indent[node["group"]] = above
            yield above
        else:
            indent[node["group"]] = above + ("   " if last else "│  ")
            yield above + ("└─ " if last else "├─ ")


def _marks(pattern: Sequence[str], genomes: Sequence[str]) -> str:
    return "".join("●" if name in pattern else "·" for name in genomes)


def _numbers(pattern: Sequence[str], parent: Sequence[str] | None, genomes: Sequence[str]) -> str:
    """Give the genomes present or, if that is shorter, those of the parent that are not."""
    spellings = [_ranges(set(pattern), genomes)]
    if parent:
        lost = _ranges(set(parent) - set(pattern), genomes)
        spellings.append(f"loses {lost or 'none'}")
    return min(spellings, key=len)


def _ranges(chosen: set[str], genomes: Sequence[str]) -> str:
    runs = groupby(enumerate(genomes, 1), key=lambda numbered: numbered[1] in chosen)
    numbers = ([number for number, _ in run] for inside, run in runs if inside)
    return ",".join(_span(run[0], run[-1]) for run in numbers)


def _gene(gene: GeneProfile, width: int | None) -> Iterator[str]:
    yield from _prose(f"{gene.name}  {gene.description}", width)
    orthologs = gene.orthologs_table.records()
    genomes = len({row["genome"] for row in orthologs})
    facts = [
        f"Symbol {gene.symbol}." if gene.symbol else "",
        f"Locus tag {gene.locus_tag}." if gene.locus_tag else "",
        f"{gene.length:,} residues." if gene.length else "",
        f"Clade {gene.clade}." if gene.clade else "",
        f"{counted(len(orthologs), 'ortholog')} in {counted(genomes, 'genome')}."
        if genomes
        else "",
    ]
    if any(facts):
        yield from _prose(" ".join(filter(None, facts)), width)
    if gene.place:
        yield from _prose(f"Lies on {gene.place}.", width)
    if len(parts := gene.architecture_table.records()) > 1:
        spans = (f"{part['start']}-{part['end']} {part['group']}" for part in parts)
        yield from _prose(f"Parts: {', '.join(spans)}", width)
    if others := [f"{row['genome']}:{row['gene']}" for row in gene.in_paralogs_table.records()]:
        yield from _prose(f"In-paralogs: {', '.join(others)}", width)
    if gene.why_no_cog:
        yield ""
        yield from _prose(f"In no COG. {gene.why_no_cog}", width)
    if groups := gene.groups_table.records():
        rows = [
            [
                *(row[column] for column in ("group", "kind", "within")),
                _levels(row) if row["path"] else None,
                *(row[column] for column in ("size", "genomes", "name", "path")),
            ]
            for row in groups
        ]
        columns = ["group", "kind", "within", "stringency", "genes", "genomes", "name", "path"]
        yield ""
        yield from aligned_lines(Table(columns, rows), width)
    if neighbours := gene.neighbours_table.records():
        columns = ["gene", "start", "end", "strand", "symbol", "description"]
        rows = [[f"{row['offset']:+}", *(row[column] for column in columns)] for row in neighbours]
        yield ""
        yield from aligned_lines(Table(["neighbour", *columns], rows), width)
