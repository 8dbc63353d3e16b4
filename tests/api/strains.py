"""Small random genomes with many equal proteins, and their naive SymBets, sets and COGs."""

import random

import numpy as np

from symbet import Reporter
from symbet.core.catalog import Catalog
from symbet.core.records import Graph, Hits
from symbet.core.workers import Workers
from symbet.loader.formats.proteomes import read_proteomes
from symbet.loader.search.run import search_pairs
from tests.api.snapshots import rows
from tests.reference import symbets as reference
from tests.reference.clique_percolation import split_trees

_LETTERS = "ACDEFGHIKLMNPQRSTVWY"
_TREES = """
MATCH (g:COG|Subgroup) WHERE g:SymbetNode
RETURN
  COLLECT { MATCH (m:Gene)-[:IN_BUNDLE*0..1]->()-[:MEMBER_OF]->(g) RETURN m.genome + ':' + m.id },
  g.min_stringency, g.max_stringency
"""
_SETS = "MATCH (a)-[:IN_PARALOG_OF]->(b) RETURN a.genome + ':' + a.id, b.genome + ':' + b.id"


def write_strains(seed, folder, count=9, families=14):
    """Return each strain's file. A locus has a few alleles, one of them a fragment."""
    chance = random.Random(seed)

    def mutant(text, rate):
        return "".join(chance.choice(_LETTERS) if chance.random() < rate else x for x in text)

    loci = []
    for _ in range(families):
        ancestor = "".join(chance.choices(_LETTERS, k=110))
        for copy in (mutant(ancestor, 0.06) for _ in range(chance.choice([1, 1, 2, 3]))):
            alleles = [copy, copy, copy, mutant(copy, 0.02), mutant(copy, 0.15), copy[:60]]
            loci.append((alleles, chance.choice([0.3, 0.7, 1, 1])))
    folder.mkdir(exist_ok=True)
    files = {f"s{number}": folder / f"s{number}.faa" for number in range(count)}
    for path in files.values():
        present = [alleles for alleles, share in loci if chance.random() < share]
        proteins = [chance.choice(alleles) for alleles in present]
        proteins += [text for text in proteins if chance.random() < 0.12]
        chance.shuffle(proteins)
        path.write_text(
            "".join(f">g{n} kind {text[:2]}\n{text}\n" for n, text in enumerate(proteins))
        )
    return files


def naive_results(files, settings, clades):
    catalog = Catalog(read_proteomes(files, reporter=Reporter()))
    found = search_pairs(catalog.proteomes, catalog.pairs(), settings, Workers(), Reporter())
    hits = Hits.concatenate(part.hits for part in found)
    hits = hits.take(hits.coverage >= settings.coverage)
    bits = dict(zip(zip(hits.a.tolist(), hits.b.tolist()), hits.bits_ab.tolist()))  # noqa: B905
    bits |= {(b, a): score for (a, b), score in bits.items()}
    lineage_of, name = catalog.lineage_of(clades), catalog.gene_name
    symbets = reference.symbets(bits, catalog.genome_of.tolist(), settings.tolerance)
    first = list(range(len(catalog)))
    if settings.in_paralogs:
        first = reference.representatives(bits, lineage_of.tolist())
    edges = [(first[a], first[b]) for a, b in symbets if lineage_of[a] != lineage_of[b]]
    graph = Graph.from_edges(len(catalog), *np.array(edges, np.int32).reshape(-1, 2).T)
    trees, groups = split_trees(graph), []
    for vertices, low, high, children in trees:
        trees += children
        groups.append([sorted(name(g) for g, v in enumerate(first) if v in vertices), low, high])
    return {
        "symbets": sorted((name(a), name(b), round(bits[a, b], 2)) for a, b in symbets),
        "sets": sorted([name(gene), name(v)] for gene, v in enumerate(first) if gene != v),
        "groups": sorted(groups),
    }


def stored_results(project):
    symbets = project.symbets().itertuples()
    return {
        "symbets": sorted(
            (f"{s.genome_a}:{s.gene_a}", f"{s.genome_b}:{s.gene_b}", s.bits) for s in symbets
        ),
        "sets": sorted(rows(project, _SETS)),
        "groups": sorted([sorted(genes), *levels] for genes, *levels in rows(project, _TREES)),
    }
