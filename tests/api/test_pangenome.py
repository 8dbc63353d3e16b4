"""The pangenome of simulated draft assemblies, from their annotations to the files and figures."""

import csv
import io
from collections import Counter, defaultdict
from itertools import groupby, pairwise
from pathlib import Path

import networkx as nx
import pytest
from Bio import SeqIO
from lxml import etree, html
from starlette.testclient import TestClient

from symbet import ClusterSettings, InputError, NotFoundError, Thresholds
from symbet.algorithms.pangenome.simulation import simulate_strains
from symbet.algorithms.pangenome.strain_evolution import StrainRates
from symbet.store.schema import GENOME_PROPERTIES
from symbet.web.app import create_app
from tests.api.snapshots import rows
from tests.reference import pangenome as naive

RATES = StrainRates(duplication=0.01, insertion=0.01, breakage=0.03, island=0.08)
SIMULATION = simulate_strains(8, 70, seed=3, contigs=3, rates=RATES)
NAMES = SIMULATION.names
PIGS = NAMES[:3]
HOSTILE = "<i>pig's</i> \"&"

GENES = """
MATCH (gene:Gene)-[:MEMBER_OF]->(family:Family)-[:IN_CLUSTERING]->({name: 'pangenome'})
RETURN gene.genome, gene.contig, gene.id, family.id, gene.strand,
  EXISTS { (gene)-[:FRAGMENT_OF]->(family) }
ORDER BY gene.genome, gene.contig, gene.start
"""
ADJACENT = "MATCH (a)-[r:ADJACENT_TO]->(b) RETURN a.id, b.id, r.genomes"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strains")
    SIMULATION.write(folder / "proteins", folder / "annotations", dna=True)
    hosts = (f"{name}\t{'pig' if name in PIGS else 'cow'}\t{HOSTILE}\n" for name in NAMES)
    (folder / "traits.tsv").write_text("genome\thost\tfarm\n" + "".join(hosts))
    return folder


def contigs(project):
    """Each genome's contigs, as lists of family and strand."""
    genomes = defaultdict(list)
    for (genome, _), genes in groupby(rows(project, GENES), lambda row: row[:2]):
        genomes[genome].append([(family, strand) for *_, family, strand, _ in genes])
    return genomes


def members(project):
    families = defaultdict(set)
    for _, _, gene, family, _, _ in rows(project, GENES):
        families[family].add(gene)
    return families


def without_ids(project):
    first = {family: min(genes) for family, genes in members(project).items()}
    nodes = "MATCH (f:Family) RETURN f.id, f.partition, f.pattern, f.broken_in, f.name"
    return (
        [[*row[:3], first[row[3]], *row[4:]] for row in rows(project, GENES)],
        sorted((first[a], first[b], count) for a, b, count in rows(project, ADJACENT)),
        sorted((first[family], *rest) for family, *rest in rows(project, nodes)),
        project.pangenome().genomes_table(),
    )


def text(project, format, *arguments):
    project.export_pangenome(stream := io.StringIO(newline=""), format, *arguments)
    return stream.getvalue()


class TestQuestions:
    @pytest.fixture(scope="class")
    @classmethod
    def project(cls, build, folder):
        project = build(folder / "annotations")
        project.cluster(settings=ClusterSettings("synteny"))
        project.set_traits(folder / "traits.tsv")
        return project

    def test_every_gene_is_in_the_family_of_its_locus_and_pieces_are_flagged(self, project):
        found = {gene: (family, piece) for _, _, gene, family, _, piece in rows(project, GENES)}
        truth = {
            gene: (locus, piece)
            for s in SIMULATION
            for gene, locus, piece in zip(s.proteome.ids, s.loci, s.fragment, strict=True)
        }
        assert len(rows(project, GENES)) == len(found) == len(truth)
        pairs = {(found[gene][0], truth[gene][0]) for gene in truth}
        assert len(pairs) <= 1.05 * min(len(set(side)) for side in zip(*pairs, strict=True))
        pieces = [found[gene][1] for gene in truth if truth[gene][1]]
        # A lone piece with 70% of the gene or more is not told from a short allele.
        assert len(pieces) > 10 and sum(pieces) > 2 / 3 * len(pieces)
        assert not any(found[gene][1] for gene in truth if not truth[gene][1])

    def test_adjacent_families_carry_their_number_of_genomes(self, project):
        stored = Counter({(min(a, b), max(a, b)): n for a, b, n in rows(project, ADJACENT)})
        assert stored == naive.adjacency(contigs(project).values())
        assert len(stored) == len(rows(project, ADJACENT))

    def test_variable_regions_are_those_between_core_genes(self, project):
        core = {f for [f] in rows(project, "MATCH (f:Family {partition: 'core'}) RETURN f.id")}
        expected = naive.variable_regions(contigs(project).values(), core)
        found = project.query_table("variable-regions", share=1).records()
        assert len(found) > 2
        assert {(r["group_a"], r["group_b"]): (r["genomes"], r["variants"]) for r in found} == {
            ends: tuple(map(len, region)) for ends, region in expected.items()
        }

    def test_conserved_runs_hold_each_common_adjacency_once(self, project):
        common = [(a, b) for a, b, count in rows(project, ADJACENT) if count >= 6]
        runs = project.query("conserved-runs", share=0.75, least=2).families
        steps = [frozenset(step) for run in runs for step in pairwise(run)]
        assert Counter(steps) == Counter(map(frozenset, common)) and len(runs[0]) > 4
        degree = nx.Graph(common).degree
        assert all((degree[f] == 2) == (f in run[1:-1]) for run in runs for f in run)

    def test_neighbourhoods_are_turned_merged_and_counted(self, project):
        pangenome = project.pangenome()
        intact = zip(pangenome.families, pangenome.broken.any(axis=1), strict=True)
        for family in [family.id for family, broken in intact if not broken][:60:12]:
            expected = Counter(
                tuple(tuple(near for near, _ in side) for side in naive.flanks(contig, place, 3))
                for genome in contigs(project).values()
                for contig in genome
                for place, (own, _) in enumerate(contig)
                if own == family
            )
            found = Counter()
            for row in project.neighbourhood(family, 3).records():
                found[tuple(row["upstream"][::-1]), tuple(row["downstream"])] += row["genomes"]
            assert found == expected

    def test_a_subset_has_its_own_partitions_and_the_same_ids(self, project):
        assert project.select_genomes(where="host=pig") == PIGS
        held = [{f for contig in contigs(project)[name] for f, _ in contig} for name in PIGS]
        sizes = {row[0]: row[2] for row in project.pangenome(PIGS).summary().rows}
        assert sizes["core"] == len(set.intersection(*held))
        assert {f.id for f in project.pangenome(PIGS).families} == set.union(*held)
        assert set(project.pangenome(PIGS, Thresholds(core=30)).partitions) == {"core"}

    def test_the_matrix_of_some_genes(self, project, tmp_path):
        genome, _, gene, family, _, _ = next(row for row in rows(project, GENES) if row[-1])
        (tmp_path / "genes.txt").write_text(f"# wanted\n{family}\n")
        table = project.presence_matrix([gene, tmp_path / "genes.txt"])
        [[pattern]] = rows(project, "MATCH (f:Family {id: $id}) RETURN f.pattern", id=family)
        assert table.columns == ["genome", gene, family]
        assert table.rows == [[name, *[int(name in pattern)] * 2] for name in NAMES]
        assert project.presence_matrix(gene, [genome], intact=True).rows == [[genome, 0]]

    def test_traits_are_on_the_genomes_and_set_families_apart(self, project):
        assert rows(project, "MATCH (g:Genome {host: 'pig'}) RETURN count(g)") == [[3]]
        keys = rows(project, "MATCH (g:Genome) UNWIND keys(g) AS key RETURN DISTINCT key")
        assert {key for [key] in keys} - set(GENOME_PROPERTIES) == {"host", "farm"}
        found = project.pangenome().associations("host", "pig", fdr=1).records()
        patterns = dict(rows(project, "MATCH (f:Family) RETURN f.id, f.pattern"))
        assert len(found) == sum(len(pattern) < len(NAMES) for pattern in patterns.values())
        assert all(r["in_chosen"] == len({*PIGS} & {*patterns[r["group"]]}) for r in found)

    def test_the_files_agree_with_the_graph(self, project, tmp_path):
        project.export_pangenome(out := tmp_path / "out")
        families = members(project)
        table = list(csv.DictReader((out / "gene_presence_absence.csv").open(newline="")))
        cells = {row["Gene"]: {g for name in NAMES for g in row[name].split()} for row in table}
        assert cells == families and len(table[0]) == 14 + len(NAMES)
        places = {(row["Genome Fragment"], row["Order within Fragment"]) for row in table}
        assert len(places) == len(table) and any(row["QC"] for row in table)
        assert (out / "gene_presence_absence.Rtab").read_text().splitlines()[1:] == [
            "\t".join([row["Gene"], *(str(int(bool(row[name]))) for name in NAMES)])
            for row in table
        ]
        total = f"Total genes\t(0% <= strains <= 100%)\t{len(families)}\n"
        assert (out / "summary_statistics.txt").read_text().endswith(total)

        proteins, dna = (
            SeqIO.to_dict(SeqIO.parse(out / f"pan_genome_reference.{suffix}", "fasta"))
            for suffix in ("faa", "fa")
        )
        assert proteins.keys() == dna.keys() == families.keys()
        assert all(dna[f].seq.translate(to_stop=True) == proteins[f].seq for f in families)

        adjacent = {frozenset((a, b)): count for a, b, count in rows(project, ADJACENT)}
        edges = nx.read_graphml(out / "pangenome.graphml").edges(data="adjacent_in")
        assert {frozenset((a, b)): count for a, b, count in edges} == adjacent
        lines = [line.split("\t") for line in (out / "pangenome.gfa").read_text().splitlines()]
        assert {x[1]: x[2] for x in lines if x[0] == "S"} == {f: dna[f].seq for f in families}
        assert {frozenset((x[1], x[3])) for x in lines if x[0] == "L"} == set(adjacent)

    @pytest.mark.parametrize("format", ["roary", "rtab"])
    def test_the_export_of_groups_gives_roarys_files_too(self, project, format):
        project.export_groups(stream := io.StringIO(newline=""), format, clustering="pangenome")
        assert stream.getvalue() == text(project, format)
        header, *lines = text(project, format, PIGS).splitlines()
        assert PIGS[-1] in header and NAMES[-1] not in header
        assert len(lines) == len(project.pangenome(PIGS).families)

    @pytest.mark.parametrize(
        ("ask", "error", "message"),
        [
            (lambda p: p.pangenome(["strain9"]), NotFoundError, "strain9"),
            (lambda p: p.pangenome([]), InputError, "one genome at least"),
            (lambda p: p.select_genomes(where=["host"]), InputError, "TRAIT=VALUE"),
            (lambda p: p.select_genomes(where=["host=cat"]), NotFoundError, "cow, pig"),
            (lambda p: p.presence_matrix(["nothing"]), NotFoundError, 'no gene "nothing"'),
            (lambda p: p.neighbourhood("SF000001", 21), InputError, "from 1 to 20"),
            (lambda p: p.pangenome(PIGS).associations("host", "pig"), InputError, "some of each"),
            (lambda p: p.drop_traits("hots"), NotFoundError, "Did you mean host"),
        ],
    )
    def test_a_mistake_is_named(self, project, ask, error, message):
        with pytest.raises(error, match=message):
            ask(project)

    def test_the_browser_draws_each_figure_and_keeps_text_as_text(self, project):
        client = TestClient(create_app(project), "http://127.0.0.1:8000")
        family = project.pangenome().families[0].id
        figures = 0
        for path, query in (
            ("/pangenome", {"trait": "farm", "where": "host=cow"}),
            ("/pangenome/neighbourhood", {"gene": family}),
            ("/pangenome/trait", {"trait": "host", "value": "pig"}),
        ):
            response = client.get(path, params=query)
            page = html.fromstring(response.text)
            assert response.status_code == 200 and not page.xpath("//i")
            for link in page.xpath("//a[text()='SVG']/@href"):
                words = "".join(etree.fromstring(client.get(link).content).itertext())
                assert ("5 genomes" in words and HOSTILE in words) == ("matrix" in link)
                figures += 1
        assert figures == 3
        assert len(client.get("/api/pangenome").json()["curves"]["total"]["mean"]) == len(NAMES)


def test_updates_equal_a_fresh_run_and_keep_the_ids(build, folder, caplog):
    annotations = sorted((folder / "annotations").iterdir())
    project = build([*annotations[:5], folder / "proteins" / f"{NAMES[5]}.faa"])
    project.cluster(settings=ClusterSettings("synteny"))
    assert f"The genes of {NAMES[5]} have no positions" in caplog.text
    project.set_traits(folder / "traits.tsv")
    before = members(project)

    project.add(positions=annotations[5])
    assert not project.pangenome().without_positions
    project.add(annotations[6:])
    project.remove(NAMES[0])
    after, updated = members(project), without_ids(project)
    lasting = [family for family, genes in before.items() if genes & after.get(family, set())]
    assert len(lasting) > 0.9 * len(before)
    assert project.select_genomes(where=["host=cow"]) == NAMES[3:]
    assert project.check() == []

    for edit in ("()-[x:ADJACENT_TO]->()", "(x:Genome)"):
        project.cypher_table(f"MATCH {edit} SET x.genomes = 99, x.host = 'cat'", write=True)
    differences = "".join(project.check())
    assert "ADJACENT_TO" in differences and "traits" in differences

    project.drop_clustering("pangenome")
    project.drop_traits("host", "farm")
    assert not rows(project, "MATCH ()-[r:ADJACENT_TO|FRAGMENT_OF]->() RETURN r")
    assert not rows(project, "MATCH (g:Genome) WHERE g.host IS NOT NULL RETURN g")
    with pytest.raises(NotFoundError, match="--method synteny"):
        project.pangenome()

    fresh = build(annotations[1:])
    fresh.cluster(settings=ClusterSettings("synteny"))
    assert without_ids(fresh) == updated


def test_the_manuals_examples_run(follow_page):
    printed = follow_page("pangenome.md")
    assert "no account of descent" in printed and "Heaps' exponent is 0." in printed
    assert len(list(Path("pangenome").iterdir())) == 11
    assert Path("pigs.Rtab").read_text().startswith("Gene\tstrain02\tstrain04")
