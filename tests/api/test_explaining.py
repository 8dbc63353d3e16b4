import random
import shutil
from collections import Counter
from itertools import combinations, pairwise

import pytest

from symbet import InputError, NotFoundError, Settings
from symbet.algorithms.simulation import simulate
from symbet.queries.explain.explanation import Verdict
from tests.queries import handmade
from tests.queries.handmade import build_from_edges, columns


@pytest.fixture(scope="class")
def project(build, tmp_path_factory):
    return build(**handmade.write(tmp_path_factory.mktemp("handmade")))


class TestImportedHits:
    def test_a_chain_of_triangles_joins_two_genes_until_they_part(self, project):
        found = project.explain("C:s", "E:t")
        assert (found.verdict, found.cogs) == (Verdict.JOINED, ["SC000002"])
        assert (found.together_to, found.parts_at) == (3, 4)
        assert [list(map(str, corners)) for corners in found.triangles] == [
            ["C:s", "A:s", "B:s"],
            ["A:s", "B:s", "E:t"],
        ]
        assert found.symbets["bits"].tolist() == [150] * 5
        assert found.groups["group"].tolist() == ["SC000002"]
        assert f"C:s is in {project.group('SC000002.1.1').id}" in found.text

    def test_an_in_paralog_is_joined_by_the_symbets_of_its_set(self, project):
        found = project.explain("A:rec2", "C:rec")
        assert (found.together_to, found.parts_at) == (5, 6)
        assert ("A", "rec2") in found.triangles[0]
        assert "rec2" not in found.symbets["gene_a"].tolist()

    @pytest.mark.parametrize(
        ("a", "b", "verdict", "words"),
        [
            ("A:rec", "A:rec2", Verdict.IN_PARALOGS, "SC000001"),
            ("dup1", "dup2", Verdict.IN_PARALOGS, "no COG"),
            ("D:s", "D:t", Verdict.JOINED, "part at 4"),
            ("A:rec", "A:gyr", Verdict.SAME_GENOME, "A:gyr is in SC000003"),
            ("A:rec", "B:gyr", Verdict.NO_HIT, "imported hits have none"),
            ("short", "A:gyr", Verdict.TOO_LITTLE_COVERAGE, "30% of one protein"),
            ("weak", "A:gyr", Verdict.NOT_RECIPROCAL, "of A:gyr in C is C:gyr (300.0 bits)"),
            ("A:gyr", "weak", Verdict.NOT_RECIPROCAL, "of A:gyr in C is C:gyr (300.0 bits)"),
            ("A:pair", "B:pair", Verdict.NO_TRIANGLE, "SymBets (90.0 bits)"),
        ],
    )
    def test_each_obstacle_is_named(self, project, a, b, verdict, words):
        found = project.explain(a, b)
        assert found.verdict == verdict and words in found.text

    @pytest.mark.parametrize(
        ("gene", "words"),
        [
            ("alone", "no hit in another genome"),
            ("dup2", "set of 2 genes has no SymBet"),
            ("short", "None of its hits has enough coverage. The best is A:gyr"),
            ("weak", "of A:gyr in C is C:gyr"),
            ("A:pair", "just one other lineage (B:pair)"),
            ("hub", "(D:spoke, E:spoke), but no triangle"),
        ],
    )
    def test_a_gene_in_no_cog_is_told_why(self, project, gene, words):
        assert words in project.gene(gene).why_no_cog

    def test_one_gene_twice_is_refused(self, project):
        with pytest.raises(InputError, match="Both names mean A:fus"):
            project.explain("fus", "A:fus")


def test_lost_imports_are_not_taken_for_no_hit(build, tmp_path):
    project = build(**handmade.write(tmp_path))
    for path in (project.folder / "imported").iterdir():
        path.write_bytes(b"\0" * 9 + path.read_bytes()[9:])
    assert project.explain("weak", "A:gyr").verdict == Verdict.NO_SYMBET
    assert "missing" in project.gene("weak").why_no_cog


def test_a_clade_counts_as_one_lineage(build, tmp_path):
    (tmp_path / "clades.tsv").write_text("A\tAB\nB\tAB\n")
    options = {"clades": tmp_path / "clades.tsv", "settings": Settings(in_paralogs=False)}
    project = build(**handmade.write(tmp_path), **options)
    assert project.explain("A:pair", "B:pair").verdict == Verdict.SAME_CLADE
    assert "only inside its clade AB" in project.gene("A:pair").why_no_cog
    found = project.explain("A:gyr", "B:gyr")
    assert (len(found.triangles), found.together_to) == (2, 4)


def test_imported_symbets_are_explained_without_hits(build, tmp_path):
    edges = [(("A", "1"), ("B", "1")), (("A", "2"), ("B", "2"))]
    project = build_from_edges(build, tmp_path, edges)
    assert project.explain("A:1", "B:2").verdict == Verdict.NO_SYMBET
    assert project.explain("A:1", "B:1").verdict == Verdict.NO_TRIANGLE
    assert "the project has 2" in project.gene("A:1").why_no_cog


def test_a_spent_budget_is_never_passed_off_as_a_parting(build, tmp_path, run, server, caplog):
    chance, genes = random.Random(1), [(f"G{n:02}", "g") for n in range(30)]
    edges = [pair for pair in combinations(genes, 2) if chance.random() < 0.8]
    project = build_from_edges(build, tmp_path, edges, settings=Settings(budget=1))
    level = project.group("SC000001").resolved_to
    found = project.explain(genes[0], genes[1])
    assert (found.together_to, found.parts_at) == (level, None)
    assert "budget ran out" in found.text
    caplog.clear()
    assert project.query("core", stringency=level + 1).empty
    assert "SC000001, whose groups are left out" in caplog.text
    assert columns(project.query_table("conserved"), "resolved_to") == [level]
    assert columns(project.query_table("stringencies"), "stringency", "unresolved")[-1] == (
        level,
        1,
    )
    shown = run("show", "SC000001", "-p", project.folder, NEO4J_PASSWORD=server.password).stdout
    assert "(cut short)" in shown and f"exact up to stringency {level}" in shown


def test_a_retired_id_leads_to_its_successors(build, tmp_path, run, server):
    def triangles(*trios):
        return [((a[0], a), (b[0], b)) for t in trios for a, b in combinations(t.split(), 2)]

    edges = triangles("A1 B1 C1", "C1 D1 E1", "A2 B2 E2")
    project = build_from_edges(build, tmp_path, edges)
    before = {project.gene(gene).cogs[0] for gene in ("A1", "D1")}
    [lone] = project.gene("A2").cogs
    (tmp_path / "more.tsv").write_text("".join(f"F|F1\t{g[0]}|{g}\n" for g in ("B1", "C1", "D1")))
    project.add(symbets=tmp_path / "more.tsv")
    project.remove(["E"])
    [heir] = project.gene("A1").cogs
    [merged] = before - {heir}
    assert project.group(merged).successors == [heir]
    assert project.group(lone).successors == []
    with pytest.raises(NotFoundError, match=f"succeeded by {heir}"):
        project.query("members", group=merged)
    shown = run("show", merged, "-p", project.folder, NEO4J_PASSWORD=server.password).stdout
    revision = project.status().revision - 1
    assert shown == f"{merged} was retired in revision {revision}. It is succeeded by {heir}.\n"


@pytest.fixture(scope="class")
def evolved():
    return simulate(5, 25, seed=2, ancient_duplication=1, fusion=0.15, loss=0.6, length=120)


@pytest.fixture(scope="class")
def searched(build, evolved, tmp_path_factory):
    folder = tmp_path_factory.mktemp("searched")
    for name, text in evolved.fasta().items():
        (folder / f"{name}.faa").write_text(text)
    return build(folder, settings=Settings(coverage=0.7))


@pytest.fixture(scope="class")
def explained(searched, evolved):
    genes = [(p.name, gene) for p in evolved.proteomes for gene in p.ids]
    related = [pair for family in evolved.families for pair in combinations(family, 2)]
    pairs = [*random.Random(0).sample(related, 50), *zip(range(4), range(40, 44), strict=True)]
    return [searched.explain(genes[a], genes[b]) for a, b in pairs]


class TestOwnSearch:
    def test_explanations_agree_with_the_graph(self, searched, explained):
        verdicts = Counter(found.verdict for found in explained)
        assert {"no hit", "too little coverage", "not reciprocal"} < set(verdicts), verdicts
        for found in explained:
            shared = set(searched.gene(found.a).cogs) & set(searched.gene(found.b).cogs)
            assert set(found.cogs) == shared and "Aligned anew" not in found.text
            if found.verdict == Verdict.JOINED:
                assert found.a in found.triangles[0] and found.b in found.triangles[-1]
                assert all(len({*one} & {*two}) == 2 for one, two in pairwise(found.triangles))
                assert len(found.symbets) == 2 * len(found.triangles) + 1
            for better in found.better_hits:
                assert better.bits > found.hit.bits and better.target not in (found.a, found.b)

    def test_a_deleted_cache_changes_no_verdict_and_stays_deleted(self, searched, explained):
        [lone, *_] = searched.query_table("unique").records()
        shutil.move(searched.folder / "hits", searched.folder / "away")
        try:
            for before in (found for found in explained if found.hit):
                after = searched.explain(before.a, before.b)
                assert after.verdict == before.verdict
                assert [h.target for h in after.better_hits] == [
                    h.target for h in before.better_hits
                ]
            assert "symbet rebuild" in searched.gene((lone["genome"], lone["genes"][0])).why_no_cog
            assert not (searched.folder / "hits").exists()
        finally:
            shutil.move(searched.folder / "away", searched.folder / "hits")
