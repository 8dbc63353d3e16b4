import io
import random
from dataclasses import replace

import pytest

from symbet import Settings
from symbet.queries.exports import formats
from symbet.queries.models import Gene, Group
from symbet.views import GroupFilter, Paging
from tests.api.snapshots import rows, snapshot
from tests.api.strains import naive_results, stored_results, write_strains

CLADES = {"s0": "A", "s1": "A", "s4": "A", "s2": "B", "s7": "B"}


def clades_file(folder, clades):
    (folder / "clades.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in clades.items()))
    return folder / "clades.tsv" if clades else None


@pytest.mark.parametrize(
    ("seed", "compact", "settings", "clades"),
    [
        (1, True, Settings(), {}),
        (2, True, Settings(tolerance=0.125), CLADES),
        (3, True, Settings(in_paralogs=False), {}),
        (4, False, Settings(), CLADES),
    ],
)
def test_both_layouts_equal_the_definitions_through_any_updates(
    build, tmp_path, seed, compact, settings, clades
):
    chance, files = random.Random(seed), write_strains(seed, tmp_path / "strains", count=8)
    other = write_strains(seed, tmp_path / "other", count=16)
    present = {name: files[name] for name in chance.sample(sorted(files), 3)}
    options = {"settings": settings, "clades": clades_file(tmp_path, clades), "compact": compact}
    project = build(list(present.values()), **options)
    levels = set()
    for step in ["add", *chance.sample(["add", "remove", "replace"], 3), "remove"]:
        if step == "add":
            new = chance.sample(sorted(files.keys() - present.keys()), 2)
            present |= {name: files[name] for name in new}
            project.add([files[name] for name in new])
        elif step == "remove":
            project.remove(name := chance.choice(sorted(present)))
            del present[name]
        else:
            name = chance.choice(sorted(present))
            files[name].write_text(other[f"s{chance.randrange(8, 16)}"].read_text())
            project.add(files[name], replace=True)
        expected = naive_results(list(present.values()), settings, clades)
        assert stored_results(project) == expected
        assert project.status().symbets == len(expected["symbets"])
        assert project.check() == []
        levels |= {low for _, low, _ in expected["groups"]}
    assert max(levels) > (2 if clades else 3)  # Clades leave few lineages.


def answers(project, new_strain):
    """All that a user can ask, as plain values."""
    found = {"graph": snapshot(project), "place": project.place_table(new_strain).rows}
    found["status"] = replace(project.status(), revision=0, bundles=None)
    genes = [tuple(row) for row in rows(project, "MATCH (g:Gene) RETURN g.genome, g.id")]
    genes = random.Random(0).sample(sorted(genes), 14)
    groups = sorted(id for (id,) in rows(project, "MATCH (g:Group:SymbetNode) RETURN g.id"))
    groups = random.Random(0).sample(groups, 8)
    given = {
        "gene": genes,
        "group": groups,
        "a": ["s0", "s3"],
        "b": ["s0", "s1", "s5"],
        "text": ["kind"],
        "stringency": [3, 4],
    }
    for query in project.queries():
        choices = [{}]
        for name in (p.name for p in query.parameters if p.name in given):
            choices = [one | {name: value} for one in choices for value in given[name]]
        if query.name in RELEASED_QUERIES:
            found[query.name] = [project.query_table(query.name, **one).rows for one in choices]
    found["absent"] = project.query_table("present-absent", absent=["s3"], stringency=4).rows

    def exported(export, *arguments):
        export(file := io.BytesIO(), *arguments)
        return file.getvalue()

    for name in formats.GROUPS.keys() - {"fasta", "orthofinder-hogs"}:
        found[name] = [exported(project.export_groups, name, level) for level in (2, 3, 4)]
    found["symbets file"] = [exported(project.export_symbets, name) for name in formats.SYMBETS]
    found["trees"] = [exported(project.export_hierarchy, name) for name in formats.HIERARCHY]
    for gene in genes:
        profile = project.gene(gene)
        others = [tuple(row[:2]) for row in profile.orthologs_table.rows[:2]]
        explained = [project.explain(gene, b) for b in {*others, genes[0]} - {gene}]
        found[gene] = (
            profile.sequence,
            profile.why_no_cog,
            sorted((e.text, e.triangles, e.symbets_table.rows) for e in explained),
        )
    repository = project.repository()
    for genome, id in genes[:5]:
        model = repository.match(Gene).where(genome=genome, id=id).first()
        partners = sorted((other.genome, other.id) for other in model.symbets)
        found["model", genome, id] = model.sequence, partners, sorted(g.id for g in model.groups)
    for id in groups:
        members = repository.match(Group).where(id=id).first().members
        found[id] = project.members_text(id, fasta=True), sorted((m.genome, m.id) for m in members)
    page = project.list_groups(GroupFilter(4, present=["s3"]), Paging())
    found["list"] = [[*row[:-1], sorted(row[-1])] for row in page.table.rows]
    return found


RELEASED_QUERIES = """conserved core fusions genomes groups in-paralogs members orthologs
orthologs-between present-absent search shell similar-patterns single-copy splits stringencies
symbets tree unique""".split()  # noqa: SIM905


def test_converting_keeps_the_ids_and_every_answer(build, tmp_path):
    *files, new_strain = write_strains(5, tmp_path, count=10).values()
    project = build(files, clades=clades_file(tmp_path, {"s0": "A", "s1": "A", "s6": "A"}))
    full, graph = answers(project, new_strain), snapshot(project)
    assert all(any(full[name]) for name in ("orthologs", "orthologs-between", "place", "list"))

    assert not project.rebuild(compact=True).changes
    compact = answers(project, new_strain)
    for name in full:
        assert compact[name] == full[name], name
    counts = """RETURN COUNT { ()-[:SYMBET]->() }, COUNT { (g:Gene) WHERE g.sequence IS NOT NULL },
        COUNT { (:Bundle)-[:MEMBER_OF]->(:Subgroup) } > 0,
        COUNT { (:Protein) } < COUNT { (:Gene) }"""
    assert rows(project, counts) == [[0, 0, True, True]]
    assert project.check() == []

    assert not project.rebuild(compact=False).changes
    assert snapshot(project) == graph
    assert rows(project, "MATCH (n:Bundle|Protein) RETURN count(n)") == [[0]]
    assert project.check() == []


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        ("MATCH ()-[r:LINKED_TO]->() WITH r LIMIT 1 DELETE r", "Links between bundles"),
        ("MATCH ()-[r:IN_BUNDLE]->() WITH r LIMIT 1 DELETE r", "Genes' bundles"),
        ("MATCH ()-[r:ALIGNS]->() WITH r LIMIT 1 SET r.bits = 1.0", "scores"),
        ("MATCH (:Bundle)-[r:MEMBER_OF]->() WITH r LIMIT 1 DELETE r", "subgroups"),
    ],
)
def test_check_finds_an_edit_of_the_compact_graph_and_rebuild_mends_it(
    build, tmp_path, edit, complaint
):
    project = build(list(write_strains(6, tmp_path, count=6, families=8).values()), compact=True)
    project.cypher(edit, write=True)
    assert any(complaint in line for line in project.check())
    project.rebuild()
    assert project.check() == []


def test_imported_symbets_keep_their_own_scores(build, tmp_path):
    table = tmp_path / "1.abc"
    table.write_text("p|x\tq|x\t10\np|x\tr|x\t20\nq|x\tr|x\t30\n")
    project = build(symbets=table, compact=True)
    table.write_text("p|x\ts|x\t40\nq|x\ts|x\t50\nr|x\ts|x\t60\n")
    project.add(symbets=table)
    assert sorted(project.symbets().bits) == [10, 20, 30, 40, 50, 60]
    assert (project.status().bundles, project.check()) == (1, [])
