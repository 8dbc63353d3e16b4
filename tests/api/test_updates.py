import random
from itertools import combinations

import pytest

from symbet import ClusterSettings, InputError, NotFoundError, Settings, SymbetError
from symbet.algorithms.simulation import simulate
from tests.api.snapshots import cogs, rows, snapshot


def write_versions(seed, folder):
    """Return two annotations of each genome. The second lacks some genes and renames others."""
    chance = random.Random(seed)
    simulation = simulate(7, 25, seed, duplication=0.4, ancient_duplication=0.8, fusion=0.1)
    versions = {}
    for name, text in simulation.fasta().items():
        records = text.split(">")[1:]
        edited = [chance.choice(["", "", "x"]) + r for r in records if chance.random() < 0.8]
        versions[name] = [folder / version / f"{name}.faa" for version in "ab"]
        for path, content in zip(versions[name], (records, edited), strict=True):
            path.parent.mkdir(exist_ok=True)
            path.write_text("".join(">" + record for record in content))
    return versions


@pytest.mark.parametrize(
    ("seed", "settings", "clades"),
    [
        (1, Settings(), ""),
        (2, Settings(tolerance=0.1), ""),
        (3, Settings(in_paralogs=False, tolerance=0.2), ""),
        (4, Settings(), "sim01\tA\nsim02\tA\nsim03\tB\nsim05\tB\n"),
    ],
)
def test_any_sequence_of_updates_equals_a_fresh_build(build, tmp_path, seed, settings, clades):
    chance, versions = random.Random(seed), write_versions(seed, tmp_path)
    (tmp_path / "clades.tsv").write_text(clades)
    options = {"settings": settings, "clades": clades and tmp_path / "clades.tsv"}
    present = {"sim01": 0}
    project = build(versions["sim01"][0], **options)
    project.cluster()
    printed = set()
    for step in ["add", "add", *chance.sample(["add", "remove", "replace"] * 2, 6), "add"]:
        absent = sorted(set(versions) - set(present))
        if step == "add" and absent:
            names = chance.sample(absent, min(2, len(absent)))
            project.add([versions[name][0] for name in names])
            present |= dict.fromkeys(names, 0)
        elif step == "remove":
            project.remove(name := chance.choice(sorted(present)))
            del present[name]
        else:
            present[name := chance.choice(sorted(present))] ^= 1
            project.add(versions[name][present[name]], replace=True)
        assert project.check() == []
        known = rows(project, "MATCH (g:Group|RetiredGroup) WHERE g:SymbetNode RETURN g.id")
        assert len(known) == len({id for (id,) in known}), "an ID was used twice"
        assert printed <= (printed := {id for (id,) in known}), "an ID leads nowhere"
    updated = snapshot(project)
    fresh = build([versions[name][version] for name, version in present.items()], **options)
    fresh.cluster()
    assert updated == snapshot(fresh)
    assert updated["groups"]


def edges_file(path, *cliques):
    """Gene a1 is in genome a."""
    pairs = {tuple(sorted(pair)) for clique in cliques for pair in combinations(clique.split(), 2)}
    path.write_text("".join(f"{a[0]}|{a}\t{b[0]}|{b}\t100\n" for a, b in sorted(pairs)))
    return path


def test_ids_follow_groups_through_growth_merges_splits_and_loss(build, tmp_path):
    first = edges_file(
        tmp_path / "1.abc", "a1 b1 c1 d1", "d1 e1 f1", "a2 b2 c2", "a3 b3", "c4 d4 e4"
    )
    project = build(symbets=first)
    id_of = {frozenset(genes): id for id, genes in cogs(project).items()}
    large, small, grows, goes = (
        id_of[frozenset(genes.split())]
        for genes in ("a1 b1 c1 d1", "d1 e1 f1", "a2 b2 c2", "c4 d4 e4")
    )

    second = edges_file(tmp_path / "2.abc", "g1 c1 d1", "g1 d1 e1", "g2 a2 b2", "g3 a3 b3")
    summary = project.add(symbets=second)
    events = {change.group: (change.event, list(change.related)) for change in summary.changes}
    [created] = set(cogs(project)) - set(id_of.values())
    assert events == {
        large: ("grown", []),
        small: ("merged", [large]),
        grows: ("grown", []),
        created: ("created", []),
    }
    successors = "MATCH (:RetiredGroup {id: $id})-[:SUCCEEDED_BY]->(g:Group) RETURN g.id"
    assert rows(project, successors, id=small) == [[large]]

    summary = project.remove("g")
    [split] = [change for change in summary.changes if change.event == "split"]
    assert (cogs(project)[split.group], split.related) == ({"d1", "e1", "f1"}, [large])
    assert split.group not in (*id_of.values(), created)
    assert summary.counts()["dissolved"] == 1
    assert rows(project, successors, id=created) == []
    assert cogs(project)[goes] == {"c4", "d4", "e4"}
    assert project.history()["command"].tolist() == ["build", "add", "remove"]
    assert project.history(group=small)["event"].tolist() == ["merged"]


def test_a_retired_id_leads_on_when_its_successor_retires(build, tmp_path):
    project = build(
        symbets=edges_file(tmp_path / "1.abc", "a1 b1 c1", "c1 d1 e1 f1", "f1 g1 h1 i1 j1")
    )
    project.add(symbets=edges_file(tmp_path / "2.abc", "k1 b1 c1", "k1 c1 d1"))
    project.add(symbets=edges_file(tmp_path / "3.abc", "l1 e1 f1", "l1 f1 g1"))
    [living] = cogs(project)
    leads = "MATCH (r:RetiredGroup)-[:SUCCEEDED_BY]->(g) WHERE r.id STARTS WITH 'SC' RETURN g.id"
    assert rows(project, leads) == [[living], [living]]


def test_add_searches_only_new_pairs_and_refuses_other_content(build, proteomes, tmp_path):
    files = sorted(proteomes.iterdir())
    project = build(files[:3])
    assert project.add(files[3]).searched_pairs == 4
    before = snapshot(project)
    assert project.add(files[:4]).revision is None
    (tmp_path / files[0].name).write_text(files[5].read_text())
    with pytest.raises(InputError, match=r"sim01.*--replace"):
        project.add([files[4], tmp_path / files[0].name])
    with pytest.raises(NotFoundError, match="Did you mean sim0"):
        project.remove("sim0")
    with pytest.raises(InputError, match="one genome at least"):
        project.remove(path.stem for path in files[:4])
    assert snapshot(project) == before


def test_a_damaged_or_deleted_cache_is_searched_again(build, proteomes, caplog):
    files = sorted(proteomes.iterdir())
    project = build(files[:3])
    for shard in (project.folder / "hits").iterdir():
        content = bytearray(shard.read_bytes())
        content[len(content) // 2] ^= 1
        shard.write_bytes(content)
    assert project.add(files[3]).searched_pairs == 10
    assert "is damaged" in caplog.text
    for shard in (project.folder / "hits").iterdir():
        shard.unlink()
    assert project.remove("sim01").searched_pairs == 6
    assert project.check(search=True) == []


def test_imported_data_is_not_treated_as_a_cache(build, proteomes, tmp_path):
    project = build(symbets=edges_file(tmp_path / "1.abc", "a1 b1 c1 d1"))
    with pytest.raises(InputError, match="come from --symbets"):
        project.add(proteomes / "sim01.faa")
    for shard in (project.folder / "imported").iterdir():
        shard.unlink()
    with pytest.raises(SymbetError, match="imported data"):
        project.remove("a")


def test_a_genome_that_returns_brings_its_new_imported_edges(build, tmp_path):
    project = build(symbets=edges_file(tmp_path / "1.abc", "a1 b1 c1 d1", "a2 b2 c2 d2"))
    project.remove("d")
    project.add(symbets=edges_file(tmp_path / "2.abc", "a1 b1 d2", "a2 b2 d1"))
    assert sorted(map(sorted, cogs(project).values())) == [
        ["a1", "b1", "c1", "d2"],
        ["a2", "b2", "c2", "d1"],
    ]
    assert project.check() == []


def test_clades_count_as_one_lineage_and_can_be_given_later(build, tmp_path):
    project = build(symbets=edges_file(tmp_path / "1.abc", "a1 b1 c1", "a2 b2 c2 d2"))
    (tmp_path / "clades.csv").write_text("genome,clade\na,close\nb,close\n")
    project.add(clades=tmp_path / "clades.csv")
    assert rows(project, "MATCH (c:COG) RETURN c.size, c.max_stringency") == [[4, 3]]
    assert project.check() == []


def test_check_finds_damage_and_rebuild_repairs_it_under_the_same_ids(build, proteomes):
    project = build(sorted(proteomes.iterdir())[:5])
    whole, ids = snapshot(project), cogs(project)
    for damage in ("MATCH ()-[r:SYMBET]->()", "MATCH ()-[r:MEMBER_OF]->(:COG {id: 'SC000001'})"):
        project.cypher_table(f"{damage} WITH r LIMIT 1 DELETE r", write=True)
    found = "\n".join(project.check())
    assert "SymBets that are missing: 1" in found
    assert "such as SC000001" in found
    project.rebuild()
    assert (snapshot(project), cogs(project)) == (whole, ids)


def test_a_spent_budget_is_marked_and_can_be_raised(build, tmp_path, caplog):
    chance = random.Random(0)
    genes = [f"{letter}1" for letter in "abcdefghijklmnopqrstuvwx"]
    edges = [" ".join(pair) for pair in combinations(genes, 2) if chance.random() < 0.8]
    project = build(symbets=edges_file(tmp_path / "1.abc", *edges), settings=Settings(budget=100))
    assert project.status().unresolved == ["SC000001"]
    assert "rebuild --budget" in caplog.text
    project.rebuild(budget=10**9)
    assert project.status().unresolved == []


def test_two_searches_are_never_mixed(build, proteomes):
    project = build(proteomes / "sim01.faa")
    project.cypher_table("MATCH (p:SymbetProject) SET p.search_version = 'older'", write=True)
    with pytest.raises(InputError, match="never mixed"):
        project.add(proteomes / "sim02.faa")
    assert project.rebuild().searched_pairs <= 1
    assert project.add(proteomes / "sim02.faa").added == ["sim02"]


def test_clusterings_stand_side_by_side_and_can_be_dropped(build, proteomes):
    project = build(sorted(proteomes.iterdir())[:4])
    project.cluster(settings=ClusterSettings("mcl"))
    project.cluster("edited", ClusterSettings("force"))
    with pytest.raises(InputError, match="--replace"):
        project.cluster(settings=ClusterSettings("mcl", inflation=5))
    project.cluster(settings=ClusterSettings("mcl", inflation=5), replace=True)
    project.add(proteomes / "sim08.faa")
    assert project.check() == []
    listed = project.clusterings().set_index("name")
    assert listed["method"].to_dict() == {"edited": "force", "mcl": "mcl"}
    assert listed["cost"]["edited"] > 0
    project.drop_clustering("mcl")
    assert rows(project, "MATCH (f:Family) RETURN count(f)") == [[listed["families"]["edited"]]]


def test_imported_symbets_cannot_quietly_add_to_a_stored_genome(build, tmp_path):
    def table(text):
        (tmp_path / "edges.abc").write_text(text)
        return tmp_path / "edges.abc"

    first = "p|x q|x\nq|x r|x\np|x r|x\np|z q|z\nq|z r|z\n"
    project = build(symbets=table(first))
    with pytest.raises(InputError, match='gene "y" of q'):
        project.add(symbets=table("s|y t|y\nt|y q|y\ns|y q|y\n"))
    for text in ("p|z r|z\n", "p|z r|z\ns|x p|x\n"):
        with pytest.raises(InputError, match="p:z and r:z"):
            project.add(symbets=table(text))
    assert project.add(symbets=table(first)).revision is None
    assert project.add(symbets=table(first + "s|x p|x\ns|x q|x\n")).added == ["s"]
    assert snapshot(project) == snapshot(build(symbets=tmp_path / "edges.abc"))


@pytest.mark.parametrize("further", ["", "f2 c1 d1"])
def test_a_cog_is_not_merged_into_one_that_gained_nothing(build, tmp_path, further):
    """With ``further``, the other COG loses a gene too, and so is in the region that is read."""
    cliques = "a1 c1 d1", "b1 c1 d1", "a1 e1 f1", "b1 e1 f1", further
    project = build(symbets=edges_file(tmp_path / "1.abc", *cliques))
    [small] = [id for id, genes in cogs(project).items() if "e1" in genes]
    events = {change.group: change.event for change in project.remove("f").changes}
    assert events[small] == "dissolved"
    assert project.group(small).successors == []
