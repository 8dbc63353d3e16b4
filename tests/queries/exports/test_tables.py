import io
from collections import Counter, defaultdict
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet import InputError, NotFoundError
from symbet.core.records import Groups
from symbet.queries.exports import formats, hierarchy, reading
from symbet.queries.exports.grouping import id_order, make_disjoint
from tests.queries.exports.views import exported, members_of

_MEMBERS = "MATCH (g:Gene)-[:MEMBER_OF]->(c:Group) WHERE {} RETURN c.id, g.genome, g.id"
_SYMBETS = """
MATCH (a:Gene)-[s:SYMBET]-(b:Gene) WHERE a.genome < b.genome
RETURN a.genome, a.id, b.genome, b.id, s.bits, s.evalue
"""
_FRAMES = ("groups", "symbets", "hierarchy")


@pytest.mark.parametrize(
    ("choice", "condition"),
    [
        ({}, "c:COG"),
        ({"stringency": 6}, "c.min_stringency <= 6 AND c.max_stringency >= 6"),
        ({"clustering": "families"}, "c:Family"),
    ],
)
def test_groups_are_the_stored_ones_in_order(simulated, choice, condition):
    stored = sorted(simulated.cypher_table(_MEMBERS.format(condition)).rows)
    header, *lines = exported(simulated, "groups", **choice).splitlines()
    assert header.split("\t") == ["group", "genome", "gene", "group_name", "description"]
    assert stored
    assert [line.split("\t")[:3] for line in lines] == stored


def test_symbets_are_the_stored_ones_in_order(simulated):
    frame = simulated.symbets()
    assert list(frame) == ["genome_a", "gene_a", "genome_b", "gene_b", "bits", "evalue"]
    assert frame.to_numpy().tolist() == sorted(simulated.cypher_table(_SYMBETS).rows)


@pytest.mark.parametrize("what", _FRAMES)
def test_tsv_csv_and_parquet_hold_the_data_frame(simulated, tmp_path, what):
    frame = getattr(simulated, what)()
    types = frame.dtypes.to_dict()
    for format, separator in (("tsv", "\t"), ("csv", ",")):
        getattr(simulated, f"export_{what}")(tmp_path / format, format)
        table = pd.read_csv(tmp_path / format, sep=separator, dtype=types)
        pd.testing.assert_frame_equal(table, frame, rtol=1e-12, atol=0)
    binary = io.BytesIO()
    getattr(simulated, f"export_{what}")(binary, "parquet")
    table = pd.read_parquet(binary).astype(types)
    pd.testing.assert_frame_equal(table, frame, check_exact=True)


def test_the_size_of_pages_changes_no_byte(simulated, monkeypatch):
    def everything():
        return [
            *(exported(simulated, what) for what in _FRAMES),
            exported(simulated, "groups", "graphml", stringency=2),
            exported(simulated, "hierarchy", "json"),
        ]

    whole = everything()
    monkeypatch.setattr(reading, "GENES_A_PAGE", 301)
    monkeypatch.setattr(reading, "SYMBETS_A_PAGE", 500)
    monkeypatch.setattr(hierarchy, "COGS_A_PAGE", 40)
    monkeypatch.setattr("symbet.core.table._ROWS_A_PAGE", 7)
    assert everything() == whole
    database = simulated._store.database
    sizes = [len(page.a) for page in reading.stream_symbets(database, reading.read_names(database))]
    assert len(sizes) > 3
    assert max(sizes) < 600


def test_level_one_is_every_gene(simulated, simulation):
    genes = {(p.name, gene) for p in simulation.proteomes for gene in p.ids}
    assert members_of(simulated.groups(1)) == {"L1_000001": genes}


def test_level_two_is_the_components_that_have_a_symbet(simulated):
    graph = nx.Graph((tuple(r[:2]), tuple(r[2:4])) for r in simulated.cypher_table(_SYMBETS).rows)
    linked = set(graph)
    sets = "MATCH (a)-[:IN_PARALOG_OF]->(b) RETURN a.genome, a.id, b.genome, b.id"
    graph.add_edges_from((tuple(r[:2]), tuple(r[2:])) for r in simulated.cypher_table(sets).rows)
    components = [genes for genes in nx.connected_components(graph) if genes & linked]
    components.sort(key=lambda genes: (-len(genes), min(genes)))
    assert list(members_of(simulated.groups(2)).values()) == components


def test_single_copy_groups_have_one_gene_of_every_genome(simulated, simulation):
    everyone = sorted(proteome.name for proteome in simulation.proteomes)
    expected = {
        group: genes
        for group, genes in members_of(simulated.groups()).items()
        if sorted(genome for genome, _ in genes) == everyone
    }
    assert expected
    assert members_of(simulated.groups(single_copy=True)) == expected


def test_orthologs_are_the_pairs_across_genomes_in_each_group(simulated):
    expected = []
    for group, genes in members_of(simulated.groups()).items():
        copies = Counter(genome for genome, _ in genes)
        for a, b in combinations(sorted(genes), 2):
            relation = "-to-".join("many" if copies[g] > 1 else "one" for g, _ in (a, b))
            expected += [[*a, *b, group, relation]] if a[0] != b[0] else []
    lines = exported(simulated, "orthologs").splitlines()[1:]
    assert [line.split("\t") for line in lines] == expected
    assert len({row[-1] for row in expected}) == 4


@given(st.lists(st.frozensets(st.integers(0, 11), min_size=1), unique=True), st.randoms())
def test_a_shared_gene_goes_to_its_widest_group_whatever_their_order(sets, random):
    lists, genome_of = [sorted(genes) for genes in sets], np.arange(12, dtype=np.int32) // 3
    expected = defaultdict(list)
    for gene in sorted(frozenset().union(*sets)):
        homes = (genes for genes in lists if gene in genes)
        home = min(homes, key=lambda genes: (-len({g // 3 for g in genes}), -len(genes), genes))
        expected[tuple(home)].append(gene)
    random.shuffle(lists)
    kept = make_disjoint(Groups.from_lists(lists), genome_of)
    assert [genes.tolist() for genes in kept] == [expected[tuple(genes)] for genes in lists]


def test_ids_sort_by_number_past_six_digits():
    ids = ["SS000001", "SC1000000", "SC999999"]
    assert sorted(ids, key=id_order) == ["SC999999", "SC1000000", "SS000001"]


def test_a_level_without_groups_gives_an_empty_table(simulated, tmp_path):
    assert simulated.groups(99).dtypes.equals(simulated.groups().dtypes)
    assert exported(simulated, "groups", stringency=99).count("\n") == 1
    for format in sorted(set(formats.GROUPS) - {"orthoxml", "orthofinder-hogs"}):
        simulated.export_groups(tmp_path / format, format, stringency=99)
        assert (tmp_path / format).exists()
    with pytest.raises(InputError, match="OrthoXML needs at least one group"):
        exported(simulated, "groups", "orthoxml", stringency=99)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"stringency": 0}, InputError, "from 1 up"),
        ({"stringency": 3.5}, InputError, "whole number"),
        ({"stringency": 3, "clustering": "families"}, InputError, "not both"),
        ({"clustering": "familys"}, NotFoundError, "Did you mean families"),
        ({"format": "xlsx"}, InputError, "Choose from tsv, csv"),
        ({"format": "parquet"}, InputError, "not text"),
        ({"format": "fasta"}, InputError, "folder"),
    ],
)
def test_a_wrong_choice_is_refused_before_any_output(simulated, options, error, words):
    stream = io.StringIO()
    with pytest.raises(error, match=words):
        simulated.export_groups(stream, **options)
    assert not stream.getvalue()
