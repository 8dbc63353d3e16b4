"""Simulated fusions and their look-alikes, from the proteomes to the queries and the files."""

import csv
import io
import re
from collections import Counter, defaultdict
from pathlib import Path
from urllib.parse import unquote

import pytest
from typer.testing import CliRunner

from symbet import InputError, NotFoundError, Project
from symbet.algorithms.domains.simulation import simulate_fusions
from symbet.cli.main import app
from tests.api.snapshots import rows, snapshot

SIMULATION = simulate_fusions(genomes=6, events=2, seed=1, divergence=0.25)
NAMES = [proteome.name for proteome in SIMULATION.proteomes]
CUTS = {event.gene: event.cut for event in SIMULATION.events if event.cut}
FUSED = next(event for event in SIMULATION.events if event.kind == "fusion")
ODD_ID, ODD_TEXT = "a;b=c%d", "half; of=a, protein"

PARTS = """
MATCH (gene:Gene)-[part:HAS_DOMAIN]->(family:Family)
RETURN gene.genome, gene.id, part.start, part.end, family.id
ORDER BY gene.genome, gene.id, part.start
"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The proteomes, and a copy of one with a fusion, so that some genes share a protein."""
    folder = tmp_path_factory.mktemp("fusions")
    texts = SIMULATION.fasta()
    texts["twin"] = texts[FUSED.genome].replace(f">{FUSED.gene} ", f">{ODD_ID} ")
    texts["twin"] = texts["twin"].replace(f">{FUSED.genome}_", ">twin_")
    for name, text in texts.items():
        (folder / f"{name}.faa").write_text(text.replace("plain protein", ODD_TEXT))
    return [folder / f"{name}.faa" for name in texts]


def architectures(project):
    found = defaultdict(list)
    for _, gene, start, end, family in rows(project, PARTS):
        found[gene].append((start, end, family))
    return dict(found)


def without_ids(project):
    families = defaultdict(list)
    for *part, family in rows(project, PARTS):
        families[family].append(part)
    return sorted(families.values())


def separate_halves(parts):
    """Return the whole genes of the family on either side of one fusion."""
    return [
        [gene for gene, own in parts.items() if [part[2] for part in own] == [family]]
        for *_, family in parts[ODD_ID]
    ]


def answers(project):
    """What the queries and `explain` say of one fusion, without the families' IDs."""
    parts = architectures(project)
    (left, right), family = separate_halves(parts), parts[ODD_ID][0][2]
    holding = project.query_table("architectures", group=family).rows
    pairs = project.query_table("fused-pairs", group=family).rows
    fused = project.explain(left[0], right[-1]).fused
    return sorted(row[1:] for row in holding), [row[2:6] for row in pairs], fused


def exported(project, format):
    text = io.StringIO()
    project.export_domains(text, format)
    return text.getvalue()


class TestOneProject:
    @pytest.fixture(scope="class")
    @classmethod
    def project(cls, build, files):
        project = build(files)
        project.domains()
        return project

    @pytest.fixture(scope="class")
    @classmethod
    def parts(cls, project):
        return architectures(project)

    def test_fusions_are_cut_and_broken_genes_wrong_starts_and_repeats_are_not(self, parts):
        assert len({event.kind for event in SIMULATION.events}) == 7
        cuts = {gene: own[0][1] for gene, own in parts.items() if len(own) > 1}
        assert {gene for gene in cuts if gene.startswith(tuple(NAMES))} == set(CUTS)
        assert max(abs(cuts[gene] - cut) for gene, cut in CUTS.items()) <= 20
        assert parts[ODD_ID] == parts[FUSED.gene]

    def test_a_genes_parts_tile_it_and_make_it_a_member_of_their_families(self, project, parts):
        genes = """MATCH (g:Gene)-[:MEMBER_OF]->(f)-[:IN_CLUSTERING]->({name: 'domains'})
            RETURN g.id, g.length, collect(f.id)"""
        members = rows(project, genes)
        assert len(members) == len(parts)
        for gene, length, families in members:
            starts, ends, own = zip(*parts[gene], strict=True)
            assert [*starts, length + 1] == [1, *(end + 1 for end in ends)]
            assert set(families) == set(own)

    def test_a_domain_that_is_never_alone_has_one_family_with_both_its_hosts(self, parts):
        carriers = [parts[e.gene] for e in SIMULATION.events if e.kind == "never alone"]
        hosts = defaultdict(set)
        for (*_, host), (*_, domain) in carriers:
            hosts[domain].add(host)
        assert [len(own) for own in hosts.values()] == [2, 2]
        assert not [own for own in parts.values() if len(own) == 1 and own[0][2] in hosts]

    def test_the_queries_agree_with_the_parts(self, project, parts):
        families = {gene: tuple(family for *_, family in own) for gene, own in parts.items()}
        one = project.query_table("architecture", gene=FUSED.gene).rows
        assert [tuple(row[:3]) for row in one] == parts[FUSED.gene]

        listed = project.query_table("cut-genes").records()
        assert {row["gene"]: tuple(row["architecture"]) for row in listed} == {
            gene: own for gene, own in families.items() if len(own) > 1
        }
        first = families[FUSED.gene][0]
        holding = project.query_table("architectures", group=first).records()
        assert {tuple(row["architecture"]): row["genes"] for row in holding} == Counter(
            own for own in families.values() if first in own
        )

        fused = sum(own == families[FUSED.gene] for own in families.values())
        [pair] = project.query_table("fused-pairs", group=first).rows
        assert list(pair[:4]) == [*sorted(families[FUSED.gene]), fused, len(NAMES) + 1 - fused]

    def test_explain_names_the_fused_gene_between_two_separate_ones(self, project, parts):
        left, right = separate_halves(parts)
        found = project.explain(left[0], right[-1])
        assert (FUSED.genome, FUSED.gene) in found.fused
        assert "joined only through fused genes" in found.text
        assert not project.explain(left[0], left[1]).fused

    def test_the_table_and_the_gff3_hold_every_part(self, project):
        expected = [list(map(str, row)) for row in rows(project, PARTS)]
        header, *table = csv.reader(exported(project, "tsv").splitlines(), delimiter="\t")
        assert (header, table) == (["genome", "gene", "start", "end", "group"], expected)

        first, *lines = exported(project, "gff3").splitlines()
        regions = {w[1]: int(w[3]) for w in map(str.split, lines) if w[0] == "##sequence-region"}
        features, notes = {}, set()
        for line in (line for line in lines if line[0] != "#"):
            protein, _, _, start, end, _, _, _, attributes = line.split("\t")
            pairs = (pair.split("=") for pair in attributes.split(";"))
            tags = {tag: unquote(value) for tag, value in pairs}
            assert int(end) <= regions[protein]
            features[tags["ID"]] = [tags["genome"], tags["gene"], start, end, tags["Name"]]
            notes.add(tags["Note"])
        assert (first, list(features.values())) == ("##gff-version 3", expected)
        assert ODD_TEXT in notes
        with pytest.raises(InputError, match="gff3"):
            exported(project, "bed")


def test_updates_equal_a_fresh_run_on_both_layouts(build, files):
    fresh = build(files[1:])
    fresh.domains()
    expected, answered = without_ids(fresh), answers(fresh)
    assert all(answered)
    for compact in (False, True):
        project = build(files[:4], compact=compact)
        project.domains()
        before = {family for *_, family in rows(project, PARTS)}
        project.add(files[4:])
        project.remove(NAMES[0])
        assert without_ids(project) == expected
        assert answers(project) == answered
        assert len(before & {family for *_, family in rows(project, PARTS)}) > 0.8 * len(before)
        assert project.check() == []


def test_check_finds_a_moved_cut_and_drop_leaves_the_project_as_it_was(build, files):
    project = build(files)
    project.cluster()
    before = snapshot(project)
    project.domains()
    moved = "MATCH ({id: $gene})-[part:HAS_DOMAIN {start: 1}]->() SET part.end = 7"
    project.cypher_table(moved, {"gene": FUSED.gene}, write=True)
    assert "HAS_DOMAIN" in "".join(project.check())

    project.drop_domains()
    assert not rows(project, PARTS)
    assert snapshot(project) == before
    for ask in (lambda: project.query_table("cut-genes"), lambda: exported(project, "gff3")):
        with pytest.raises(NotFoundError, match="symbet domains"):
            ask()


def test_the_manuals_examples_run(follow_page):
    printed = follow_page("domains.md")
    assert re.search("cut into parts: [1-9]", printed)
    assert Path("parts.gff3").read_text().count("polypeptide_domain") == (
        Path("parts.tsv").read_text().count("\n") - 1
    )
    CliRunner().invoke(app, ["domains", "--drop", "-p", "fusions"], catch_exceptions=False)
    with Project("fusions") as project, pytest.raises(NotFoundError, match="no domains"):
        project.query_table("cut-genes")
