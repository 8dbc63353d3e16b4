import csv
import io
import json
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from Bio import Phylo, SeqIO
from lxml import etree

from symbet import Reporter
from symbet.loader.formats.groupings import read_grouping
from symbet.queries.exports import proteinortho
from symbet.queries.exports.hierarchy import Node
from symbet.queries.exports.trees import newick_tree
from tests.queries.exports.views import exported, members_of


@pytest.fixture(scope="module")
def cogs(simulated):
    return members_of(simulated.groups())


@pytest.fixture(scope="module")
def sequences(simulation):
    return {
        (p.name, gene): sequence
        for p in simulation.proteomes
        for gene, sequence in zip(p.ids, p.sequences, strict=True)
    }


def table_of(project, format, separator="\t"):
    text = io.StringIO(exported(project, "groups", format))
    return pd.read_csv(text, sep=separator, keep_default_na=False)


@pytest.mark.parametrize("format", ["tsv", "csv", "orthofinder", "proteinortho"])
def test_our_own_reader_gets_the_groups_back(simulated, cogs, tmp_path, format):
    simulated.export_groups(tmp_path / "groups", format)
    found = members_of(read_grouping(tmp_path / "groups", Reporter()).rows)
    if format == "proteinortho":
        found = {group: found[str(number)] for number, group in enumerate(cogs, 1)}
    assert found == cogs


def test_count_tables_have_a_column_for_each_genome(simulated):
    frame = simulated.groups()
    expected = pd.crosstab(frame["group"], frame["genome"])
    counts, rtab = table_of(simulated, "orthofinder-counts"), table_of(simulated, "rtab")
    assert list(counts) == ["Orthogroup", *expected, "Total"]
    assert list(rtab) == ["Gene", *expected]
    assert list(counts["Orthogroup"]) == list(rtab["Gene"]) == list(expected.index)
    assert np.array_equal(counts[list(expected)], expected)
    assert np.array_equal(counts["Total"], expected.sum(axis=1))
    assert np.array_equal(rtab[list(expected)], expected.clip(upper=1))


def test_proteinortho_s_first_columns_describe_each_group_s_graph(simulated, cogs):
    graph = nx.Graph((tuple(r[:2]), tuple(r[2:4])) for r in simulated.symbets().to_numpy())
    sets = """
    MATCH (a)-[:IN_PARALOG_OF]->(b) WITH b, collect([a.genome, a.id]) AS rest
    RETURN rest + [[b.genome, b.id]]
    """
    for [genes] in simulated.cypher_table(sets).rows:
        graph.update(nx.complete_graph(map(tuple, genes)))
    table = table_of(simulated, "proteinortho")
    assert list(table)[:3] == ["# Species", "Genes", "Alg.-Conn."]
    for row, genes in zip(table.to_numpy(), cogs.values(), strict=True):
        connectivity = nx.laplacian_spectrum(graph.subgraph(genes))[1] / len(genes)
        species = len({genome for genome, _ in genes})
        assert list(row[:3]) == [species, len(genes), pytest.approx(connectivity, rel=0.006)]


@pytest.mark.parametrize(
    ("graph", "printed"),
    [(nx.complete_graph(3), "1"), (nx.path_graph(3), "0.333"), (nx.path_graph(4), "0.146")],
)
def test_connectivity_is_what_proteinortho_6_prints(graph, printed):
    linked = nx.to_numpy_array(graph).astype(bool)
    assert f"{proteinortho.algebraic_connectivity(linked):.3g}" == printed


def test_a_group_too_large_for_its_connectivity_says_so(simulated, monkeypatch, caplog):
    monkeypatch.setattr(proteinortho, "LARGEST", 200)
    [line] = exported(simulated, "groups", "proteinortho", stringency=1).splitlines()[1:]
    assert line.split("\t")[2] == "NA"
    assert "NA for groups of over 200 genes" in caplog.text


def test_roary_s_table_has_genomes_from_its_fifteenth_column(simulated, cogs, sequences):
    table = table_of(simulated, "roary", ",")
    for row in table.to_dict("records"):
        genes = {(g, gene) for g in list(table)[14:] for gene in row[g].split("\t") if gene}
        sizes = [3 * len(sequences[gene]) + 3 for gene in genes]
        isolates = len({genome for genome, _ in genes})
        assert genes == cogs[row["Gene"]]
        assert (row["No. isolates"], row["No. sequences"]) == (isolates, len(genes))
        assert 0 <= row["Avg sequences per isolate"] - len(genes) / isolates < 0.01
        assert (row["Min group size nuc"], row["Max group size nuc"]) == (min(sizes), max(sizes))
    assert list(table["Gene"]) == list(cogs)


def test_roary_s_headings_are_those_of_its_own_file(simulated, data):
    theirs = pd.read_csv(data / "formats/roary/gene_presence_absence.csv")
    assert list(table_of(simulated, "roary", ","))[:11] == list(theirs)[:11]


def test_cogtriangles_rows_span_whole_proteins(simulated, cogs, sequences):
    expected = [
        [gene, genome, gene, (size := str(len(sequences[genome, gene]))), "1", size, group, ""]
        for group, genes in cogs.items()
        for genome, gene in sorted(genes)
    ]
    assert list(csv.reader(exported(simulated, "groups", "cogtriangles").splitlines())) == expected


def test_orthoxml_has_each_genome_once_among_a_group_s_children(simulated, cogs):
    root = etree.fromstring(exported(simulated, "groups", "orthoxml").encode())
    genes = {
        gene.get("id"): (species.get("name"), gene.get("protId"))
        for species in root.iter("{*}species")
        for gene in species.iter("{*}gene")
    }
    found = {}
    for group in root.find("{*}groups"):
        children = [[genes[r.get("id")] for r in child.iter("{*}geneRef")] for child in group[1:]]
        found[group.get("id")] = {gene for child in children for gene in child}
        genomes = Counter(genome for child in children for genome in dict(child))
        assert list(genomes.values()) == [1] * len(children)
    assert found == cogs


@pytest.mark.parametrize("choice", [{}, {"clustering": "families"}, {"stringency": 1}])
def test_orthoxml_is_valid(simulated, data, choice):
    schema = etree.XMLSchema(file=str(data / "formats/orthoxml/orthoxml-0.5.xsd"))
    text = exported(simulated, "groups", "orthoxml", **choice)
    schema.assertValid(etree.fromstring(text.encode()))


def test_graphml_has_genes_their_groups_and_symbets(simulated, cogs, sequences):
    def read(what):
        graph = nx.parse_graphml(exported(simulated, what, "graphml"))
        names = {node: (data["genome"], data["name"]) for node, data in graph.nodes.items()}
        return nx.relabel_nodes(graph, names)

    whole, grouped = read("symbets"), read("groups")
    assert set(whole) == set(sequences)
    edges = ([*min(a, b), *max(a, b), d["bits"], d["evalue"]] for a, b, d in whole.edges.data())
    assert sorted(edges) == simulated.symbets().to_numpy().tolist()
    assert nx.utils.graphs_equal(grouped, whole.subgraph(set().union(*cogs.values())))
    rows = [(g, *gene) for gene, groups in grouped.nodes.data("groups") for g in groups.split(",")]
    assert members_of(rows) == cogs


def test_each_group_gets_a_fasta_file(simulated, cogs, sequences, tmp_path):
    simulated.export_groups(tmp_path / "groups", "fasta")
    found = {
        path.name: {tuple(r.id.split("|", 1)): str(r.seq) for r in SeqIO.parse(path, "fasta")}
        for path in (tmp_path / "groups").iterdir()
    }
    assert found == {f"{g}.faa": {gene: sequences[gene] for gene in cogs[g]} for g in cogs}


def test_the_hierarchy_table_is_the_stored_trees_in_preorder(simulated):
    frame = simulated.hierarchy()
    splits = simulated.cypher_table("MATCH (a)-[:SPLITS_INTO]->(b) RETURN b.id, a.id").rows
    assert splits
    assert sorted(frame.dropna(subset="parent").iloc[:, :2].to_numpy().tolist()) == sorted(splits)
    assert len(frame) == simulated.status().cogs + len(splits)
    places = [(row.cog, [*map(int, row.path.split("."))]) for row in frame.itertuples()]
    assert places == sorted(places)


def test_json_and_newick_nest_as_the_table_does(simulated):
    def from_json(node, parent):
        genes = {(gene["genome"], gene["gene"]) for gene in node["genes"]}
        assert genes == levels[node["min_stringency"]][node["group"]]
        yield node["group"], parent, node["max_stringency"] - node["min_stringency"] + 1
        for child in node["children"]:
            yield from from_json(child, node["group"])

    def from_newick(clade, parent):
        yield (group := clade.name.split()[0]), parent, clade.branch_length
        for child in clade.clades:
            yield from from_newick(child, group)

    frame = simulated.hierarchy().fillna({"parent": ""})
    levels = {m: members_of(simulated.groups(m)) for m in set(frame["min_stringency"])}
    lasting = frame["max_stringency"] - frame["min_stringency"] + 1
    expected = list(zip(frame["group"], frame["parent"], lasting, strict=True))
    roots = json.loads(exported(simulated, "hierarchy", "json"))
    assert [row for root in roots for row in from_json(root, "")] == expected
    trees = Phylo.parse(io.StringIO(exported(simulated, "hierarchy", "newick")), "newick")
    assert [row for tree in trees for row in from_newick(tree.root, "")] == expected


def test_newick_quotes_names_and_closes_branches():
    tree = [
        Node(group, parent, "A", path, 3, 4, 0, 0, None, name, 0)
        for group, parent, path, name in [
            ("A", None, "1", "5'-end (x);\n"),
            ("B", "A", "1.1", ""),
            ("C", "B", "1.1.1", ""),
            ("D", "A", "1.2", ""),
        ]
    ]
    assert newick_tree(tree) == "(('C':2)'B':2,'D':2)'A 5''-end (x);':2;"
