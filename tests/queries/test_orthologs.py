"""The two ortholog queries against their definition, with and without clades."""

from collections import defaultdict

import pytest

from symbet.algorithms.simulation import simulate
from tests.queries.handmade import columns

CLADES = {"sim01": "near", "sim02": "near"}


@pytest.fixture(scope="module", params=[{}, CLADES], ids=["genomes", "clades"])
def case(request, build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("orthologs")
    for name, text in simulate(5, 14, seed=3, duplication=0.9, length=80).fasta().items():
        (folder / f"{name}.faa").write_text(text)
    clades = tmp_path_factory.mktemp("clades") / "clades.tsv"
    clades.write_text("".join(f"{genome}\t{clade}\n" for genome, clade in request.param.items()))
    project = build(folder, clades=clades if request.param else None)
    return project, naive_relations(project, request.param)


def naive_relations(project, clades):
    def pairs(kind):
        text = f"MATCH (a)-[:{kind}]->(b) RETURN [a.genome, a.id], [b.genome, b.id]"
        return [(tuple(a), tuple(b)) for a, b in project.cypher_table(text).rows]

    first, sets = dict(pairs("IN_PARALOG_OF")), defaultdict(set)
    for gene, representative in first.items():
        sets[representative] |= {gene, representative}
    orthologs = set()
    for a, b in pairs("SYMBET"):
        if clades.get(a[0], a[0]) == clades.get(b[0], b[0]):
            orthologs.add((a, b))
        else:
            left, right = (sets.get(first.get(gene, gene), {gene}) for gene in (a, b))
            orthologs |= {(x, y) for x in left for y in right}
    orthologs |= {(b, a) for a, b in orthologs}

    def copies(gene, genome):
        return "one" if sum(a == gene and b[0] == genome for a, b in orthologs) == 1 else "many"

    return {(a, b): f"{copies(b, a[0])}-to-{copies(a, b[0])}" for a, b in orthologs}


def test_a_genes_orthologs_follow_the_definition(case):
    project, expected = case
    assert len(set(expected.values())) == 4
    for gene in sorted({a for a, _ in expected})[::3]:
        found = columns(project.query_table("orthologs", gene=gene), "genome", "gene", "relation")
        assert found == sorted((*b, kind) for (a, b), kind in expected.items() if a == gene)


@pytest.mark.parametrize(("a", "b"), [("sim01", "sim02"), ("sim02", "sim04"), ("sim05", "sim01")])
def test_the_orthologs_of_two_genomes_follow_the_definition(case, a, b):
    project, expected = case
    table = project.query_table("orthologs-between", a=a, b=b)
    wanted = [(x[1], y[1], kind) for (x, y), kind in expected.items() if (x[0], y[0]) == (a, b)]
    assert wanted and columns(table, "gene_a", "gene_b", "relation") == sorted(wanted)
