import io
import re
from collections import defaultdict
from itertools import combinations

import pytest
from Bio import Phylo, SeqIO
from Bio.Data.CodonTable import standard_dna_table
from Bio.Seq import Seq
from lxml import etree

from symbet import InputError, NotFoundError
from symbet.algorithms.simulation import simulate
from symbet.algorithms.trees import inference
from symbet.core.catalog import Catalog
from symbet.pipeline.stages import trees as stage
from tests.api.snapshots import rows
from tests.reference.histories import score_pairs, true_orthologs

SIMULATION = simulate(6, 30, 4, duplication=0.25, loss=0.15, fusion=0, length=120)
CATALOG = Catalog(SIMULATION.proteomes)
CODONS = {letter: codon for codon, letter in standard_dna_table.forward_table.items()}
XML = "{http://orthoXML.org/2011/}"
HOGS = """MATCH (g:Gene)-[:MEMBER_OF]->(h:Group:HOG)-[:AT_CLADE]->(c:Clade {name: $clade})
RETURN h.id, collect(g.id)"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """GFF3 files with DNA, each gene on a contig of its own."""
    folder = tmp_path_factory.mktemp("annotated")
    for proteome in SIMULATION.proteomes:
        genes = zip(proteome.ids, proteome.sequences, strict=True)
        dna = {name: "ATG" + "".join(map(CODONS.get, text[1:])) + "TAA" for name, text in genes}
        features = "".join(f"c{n}\t.\tCDS\t1\t{len(t)}\t.\t+\t0\tID={n}\n" for n, t in dna.items())
        contigs = "".join(f">c{name}\n{text}\n" for name, text in dna.items())
        (folder / f"{proteome.name}.gff").write_text(
            f"##gff-version 3\n{features}##FASTA\n{contigs}"
        )
    return sorted(folder.iterdir())


def text(export, *arguments, **options):
    stream = io.StringIO()
    export(stream, *arguments, **options)
    return stream.getvalue()


def table(export, **options):
    return [line.split("\t") for line in text(export, **options).splitlines()[1:]]


def groups(project, clade, **options):
    frame = project.groups(clade=clade, **options)
    return {name: frozenset(genes) for name, genes in frame.groupby("group").gene}


def clades_of(newick):
    tree = Phylo.read(io.StringIO(newick), "newick")
    return {frozenset(t.name for t in c.get_terminals()): c.name for c in tree.get_nonterminals()}


def everything(project):
    """All that the trees say, without the IDs and the names of clades."""
    named = clades_of(str(project.species_tree()))
    return (
        {genomes: set(groups(project, name).values()) for genomes, name in named.items()},
        text(project.export_species_tree, "newick-support"),
        sorted(text(project.export_gene_trees, "newick-plain").splitlines()),
        sorted(row[:4] + row[5:] for row in table(project.export_orthologs, source="trees")),
    )


class TestOneProject:
    @pytest.fixture(scope="class")
    @classmethod
    def project(cls, build, files):
        project = build(files)
        with pytest.raises(NotFoundError, match="symbet trees"):
            project.groups(clade="root")
        project.trees()
        return project

    def test_the_species_tree_is_the_true_one_and_its_counts_add_up(self, project):
        assert set(clades_of(text(project.export_species_tree))) == set(clades_of(SIMULATION.tree))
        root, *branches = project.species_tree().clades_table.records()
        genes = {row["clade"]: row["genes"] for row in (root, *branches)}
        assert root["clade"] == "root"
        for row in branches:
            change = row["gains"] + row["duplications"] - row["losses"]
            assert row["genes"] == genes[row["parent"]] + change

    def test_the_graph_has_the_exported_hogs_and_they_nest(self, project):
        for genomes, clade in clades_of(str(project.species_tree())).items():
            stored = {hog: frozenset(genes) for hog, genes in rows(project, HOGS, clade=clade)}
            assert stored == groups(project, clade)
            whole = groups(project, clade, all_genes=True).values()
            assert sorted(gene for genes in whole for gene in genes) == [
                gene for gene in CATALOG.ids if gene[:5] in genomes
            ]
        strays = """MATCH (h:HOG)-[:AT_CLADE]->(c)<-[:PARENT_OF]-(above), (g)-[:MEMBER_OF]->(h)
        WHERE NOT EXISTS { (g)-[:MEMBER_OF]->(:HOG {clade: above.name})-[:DIVIDES_INTO]->(h) }
        RETURN count(*)"""
        assert rows(project, strays) == [[0]]

    def test_the_orthologs_are_nearly_the_true_ones(self, project):
        number = {gene: place for place, gene in enumerate(CATALOG.ids)}
        found = {
            (number[r[1]], number[r[3]]) for r in table(project.export_orthologs, source="trees")
        }
        assert min(score_pairs(found, true_orthologs(SIMULATION, CATALOG.genome_of))) > 0.93

    @pytest.mark.parametrize("source", ["groups", "symbets", "trees"])
    def test_the_export_and_the_queries_mean_the_same_orthologs(self, project, source):
        exported = table(project.export_orthologs, source=source)
        pairs = sorted([r[1], r[3], r[5]] for r in exported if (r[0], r[2]) == ("sim01", "sim04"))
        between = project.query_table("orthologs-between", a="sim01", b="sim04", source=source)
        assert sorted(row[:3] for row in between.rows) == pairs
        assert len({relation for *_, relation in pairs}) > 1
        for gene in {gene for gene, *_ in pairs}:
            own = project.query_table("orthologs", gene=gene, source=source).rows
            assert sorted(r[:3] for r in own) == sorted(
                [*r[2:4], r[5]] for r in exported if r[1] == gene
            )

    def test_gene_trees_orthoxml_and_the_pairs_agree(self, project):
        pairs = {frozenset((r[1], r[3])) for r in table(project.export_orthologs, source="trees")}
        from_newick = set()
        for tree in Phylo.parse(io.StringIO(text(project.export_gene_trees)), "newick"):
            for node in (node for node in tree.get_nonterminals() if ":D=N" in node.comment):
                left, right = ([t.name.split("|") for t in side.get_terminals()] for side in node)
                from_newick |= {
                    frozenset((a[1], b[1])) for a in left for b in right if a[0] != b[0]
                }
        assert from_newick == pairs
        document = etree.fromstring(text(project.export_groups, "orthoxml", clade="root").encode())
        ids = {gene.get("id"): gene.get("geneId") for gene in document.iter(f"{XML}gene")}
        from_xml = set()
        for group in document.iter(f"{XML}orthologGroup"):
            parts = [[ids[ref.get("id")] for ref in part.iter(f"{XML}geneRef")] for part in group]
            for left, right in combinations(parts, 2):
                from_xml |= {frozenset((a, b)) for a in left for b in right if a[:5] != b[:5]}
        assert from_xml == pairs

    def test_nested_orthoxml_fits_its_schema(self, project, data):
        schema = etree.XMLSchema(file=str(data / "formats/orthoxml/orthoxml-0.5.xsd"))
        for clade in ("root", "N1"):
            written = text(project.export_groups, "orthoxml", clade=clade)
            schema.assertValid(etree.fromstring(written.encode()))

    def test_orthofinders_table_has_each_hog_with_its_tree(self, project):
        found = table(project.export_groups, format="orthofinder-hogs", clade="root")
        listed = {row[0]: frozenset(re.findall(r"sim\w+", " ".join(row[3:]))) for row in found}
        assert listed == groups(project, "root")
        assert found[-1][1] == project.gene_tree(found[-1][0]).id

    def test_alignments_hold_the_proteins_and_codons_match_them(self, project, tmp_path):
        project.export_alignments(tmp_path / "all")
        proteins = dict(
            zip(CATALOG.ids, (s for p in CATALOG.proteomes for s in p.sequences), strict=True)
        )
        for path in (tmp_path / "all").iterdir():
            records = list(SeqIO.parse(path, "fasta"))
            assert len({len(record) for record in records}) == 1
            assert all(r.seq.replace("-", "") == proteins[r.id.partition("|")[2]] for r in records)
        core, codons, relaxed = (
            {r.id: str(r.seq) for r in SeqIO.parse(io.StringIO(written), "fasta")}
            for written in (
                text(project.export_alignment, partitions=tmp_path / "core.nex"),
                text(project.export_alignment, dna=True),
                text(project.export_alignment, core=0.5),
            )
        )
        assert {name: Seq(row).translate(gap="-") for name, row in codons.items()} == core
        assert len(relaxed["sim01"]) > len(core["sim01"])
        sets = re.findall(r"charset (\w+) = (\d+)-(\d+);", (tmp_path / "core.nex").read_text())
        single = groups(project, "root", single_copy=True)
        assert [hog for hog, *_ in sets] == sorted(single)
        for hog, start, end in sets:
            for gene in single[hog]:
                assert core[gene[:5]][int(start) - 1 : int(end)].replace("-", "") == proteins[gene]

    def test_explain_names_the_node_at_which_genes_part(self, project):
        ortholog = table(project.export_orthologs, source="trees")[0]
        found = project.explain(ortholog[1], ortholog[3])
        assert found.parting.event == "speciation"
        assert project.gene_tree(ortholog[1]).clades[found.parting.node] == found.parting.clade
        copies = defaultdict(list)
        for hog, genes in groups(project, "root").items():
            for gene in genes:
                copies[hog, gene[:5]].append(gene)
        a, b, *_ = max(copies.values(), key=len)
        assert "so they are paralogs" in project.explain(a, b).text

    def test_bad_requests_say_what_to_do(self, project):
        with pytest.raises(NotFoundError, match="Did you mean sim0"):
            project.trees(outgroup="sim0l")
        with pytest.raises(InputError, match="other side"):
            project.trees(outgroup=CATALOG.names)
        with pytest.raises(NotFoundError, match="is a genome"):
            project.groups(clade="sim01")
        with pytest.raises(InputError, match="groups, symbets or trees"):
            project.export_orthologs(io.StringIO(), source="tree")
        with pytest.raises(InputError, match="made from"):
            project.drop_clustering("families")

    def test_the_commands_run(self, project, server, run):
        def symbet(*words):
            return run(*words, "-p", project.folder, NEO4J_PASSWORD=server.password)

        assert "fit this root" in symbet("trees").stderr
        assert symbet("export", "species-tree").stdout == f"{project.species_tree()}\n"
        assert (
            "\thog\t"
            in symbet(
                *("query", "orthologs", "gene=sim01_0001", "--from", "trees", "--format", "tsv")
            ).stdout
        )


def test_updates_equal_a_fresh_run_and_align_only_what_changed(build, files, monkeypatch, tmp_path):
    fresh = build(files)
    fresh.trees()
    wanted = everything(fresh)
    project = build(files[:-1])
    project.trees()
    names, hogs = clades_of(str(project.species_tree())), groups(project, "root")
    project.add(files[-1])
    assert everything(project) == wanted
    now = clades_of(str(project.species_tree()))
    assert all(
        now.get(genomes, now.get(genomes | {"sim06"})) == name
        for genomes, name in names.items()
        if name != "root"
    )
    after = groups(project, "root")
    assert sum(genes <= after.get(hog, set()) for hog, genes in hogs.items()) > 0.9 * len(hogs)

    aligned, align = [], inference.align_family
    monkeypatch.setattr(inference, "align_family", lambda one: aligned.append(one) or align(one))
    (tmp_path / "tiny.faa").write_text(f">t\n{SIMULATION.proteomes[0].sequences[0]}W\n")
    project.add(tmp_path / "tiny.faa")
    assert len(aligned) == 1
    (project.folder / "alignments/families.zip").write_bytes(b"damaged")
    project.remove("tiny")
    assert everything(project) == wanted
    aligned.clear()
    assert project.check() == []
    assert len(aligned) == len(wanted[2])

    project.cypher_table("MATCH (:Clade {name: 'root'})-[r]->() DELETE r", write=True)
    assert any("PARENT_OF" in difference for difference in project.check())
    project.rebuild()
    assert everything(project) == wanted

    project.remove(CATALOG.names[1:])
    with pytest.raises(NotFoundError, match="two genomes"):
        project.species_tree()
    project.add(files[1])
    assert project.species_tree().tree.leaves == CATALOG.names[:2]
    project.drop_trees()
    assert rows(project, "MATCH (n:HOG|Clade|GeneTree) RETURN count(n)") == [[0]]
    assert not (project.folder / "alignments").exists()


def test_a_given_tree_is_kept_and_many_strains_store_the_root_alone(
    build, files, monkeypatch, tmp_path
):
    project, given = build(files, compact=True), tmp_path / "given.nwk"
    given.write_text("((sim01,sim02,sim03,stranger)'The [three]',(sim04,sim05));")
    project.trees(given)
    species = project.species_tree()
    assert "lacks sim06" in species.notes[0]
    assert {"sim01", "sim02", "sim03"} <= set(
        species.tree.leaves_below(species.find("The [three]"))
    )
    stored = everything(project)
    monkeypatch.setattr(stage, "MOST_MEMBERSHIPS", 10)
    project.rebuild()
    assert rows(project, "MATCH (h:HOG) RETURN DISTINCT h.clade") == [["root"]]
    assert everything(project) == stored
    project.trees(outgroup="sim02")
    assert project.species_tree().tree.names[:2] == ["root", "sim02"]
