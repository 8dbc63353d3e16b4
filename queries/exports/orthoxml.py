"""OrthoXML 0.5."""

from collections.abc import Iterator
from importlib.metadata import version
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from symbet.core.catalog import Catalog
from symbet.core.errors import InputError
from symbet.core.lazy import LazyModule
from symbet.core.records import Ints
from symbet.queries.exports.grouping import Grouping
from symbet.queries.exports.markup import DECLARATION, escaped

if TYPE_CHECKING:
    from symbet.queries.exports import nested_groups
else:
    nested_groups = LazyModule("symbet.queries.exports.nested_groups")


def document(grouping: Grouping) -> Iterator[str]:
    sizes, catalog = grouping.members.sizes, grouping.genes.catalog
    if not (sizes > 1).any():
        raise InputError("OrthoXML needs at least one group of two genes, and there is none.")
    if lone := np.count_nonzero(sizes == 1):
        grouping.warn(f"OrthoXML has no groups of one gene, so they were left out: {lone:,} here.")
    yield DECLARATION
    yield (
        '<orthoXML xmlns="http://orthoXML.org/2011/" version="0.5" origin="symbet"'
        f' originVersion="{version("symbet")}">\n'
    )
    level = grouping.level
    for genome in catalog.names:
        taxon = f' taxonId="{level.species.tree.names.index(genome) + 1}"' if level else ""
        yield from _species(catalog, genome, taxon)
    yield from nested_groups.taxonomy(level) if level else ()
    yield "  <groups>\n"
    yield from nested_groups.nested_groups(grouping, level) if level else _flat_groups(grouping)
    yield "  </groups>\n</orthoXML>\n"


def _flat_groups(grouping: Grouping) -> Iterator[str]:
    for group, name, members in zip(grouping.ids, grouping.names, grouping.members, strict=True):
        if len(members) > 1:
            yield from _group(group, name, members, grouping.genes.catalog.genome_of[members])


def _species(catalog: Catalog, genome: str, taxon: str) -> Iterator[str]:
    yield f'  <species name="{escaped(genome)}"{taxon}>\n'
    yield f'    <database name="{escaped(genome)}" version="unknown">\n      <genes>\n'
    for gene in catalog.genes_of(genome).tolist():
        name = escaped(catalog.ids[gene])
        yield f'        <gene id="{gene + 1}" geneId="{name}" protId="{name}"/>\n'
    yield "      </genes>\n    </database>\n  </species>\n"


def _group(group: str, name: str, members: Ints, genomes: Ints) -> Iterator[str]:
    """An orthologGroup's children are all orthologs, so a genome's genes go in a paralogGroup."""
    pairs = zip(genomes.tolist(), members.tolist(), strict=True)
    by_genome = [
        [f'<geneRef id="{gene + 1}"/>' for _, gene in run]
        for _, run in groupby(pairs, key=lambda pair: pair[0])
    ]
    if len(by_genome) == 1:
        tag, children = "paralogGroup", by_genome[0]
    else:
        tag, children = "orthologGroup", [_paralogs(references) for references in by_genome]
    yield f'    <{tag} id="{escaped(group)}">\n'
    yield f'      <property name="name" value="{escaped(name)}"/>\n'
    yield from (f"      {child}\n" for child in children)
    yield f"    </{tag}>\n"


def _paralogs(references: list[str]) -> str:
    text = "".join(references)
    return f"<paralogGroup>{text}</paralogGroup>" if len(references) > 1 else text
