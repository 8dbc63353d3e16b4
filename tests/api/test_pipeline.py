"""What a stage gets from the runner, shown on the example of docs/architecture.md."""

import sys
from types import ModuleType

import pytest

from symbet import ClusterSettings, InputError
from symbet.core.analysis import Analysis
from symbet.pipeline import runner, stages
from tests.api.snapshots import rows
from tests.test_manual import blocks

LONG = "MATCH (g:Gene)-[:MEMBER_OF]->(f:LargeFamily) RETURN f.id, count(g)"


@pytest.fixture
def example(monkeypatch):
    module = ModuleType("symbet.pipeline.stages.large_families")
    exec(blocks("architecture.md", "python")[0], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(stages.ANALYSES, "large_families", "LargeFamilies")
    return Analysis("large", "large_families", {"least": 3})


def test_a_listed_stage_is_made_updated_checked_restored_and_dropped(
    build, server, proteomes, example, tmp_path
):
    files = sorted(proteomes.iterdir())
    project = build(files[:4])
    project.cluster("families", ClusterSettings("mcl"))
    project._commands().analyse("large", example)
    assert [row[0] for row in project.clusterings_table().rows] == ["families", "families-2"]
    before = dict(rows(project, LONG))
    assert len(before) > 10

    summary = project.add(files[4])
    after = dict(rows(project, LONG))
    grown = {c.group for c in summary.changes if (c.kind, c.event) == ("LargeFamily", "grown")}
    assert len(grown) > 10
    assert all(after[id] > before[id] for id in grown)
    project.backup(tmp_path / "backup.zip")
    project.restore(tmp_path / "backup.zip", project.folder, force=True, password=server.password)
    assert dict(rows(project, LONG)) == after
    assert project.check() == []

    project.cypher_table("MATCH (f:LargeFamily {id: 'SL000001'}) SET f.size = 1", write=True)
    assert "LargeFamilys that are wrong: 1, such as SL000001." in project.check()
    with pytest.raises(InputError, match='"large" is made from "families-2"'):
        project.drop_clustering("families-2")
    project._commands().drop("large", "large", "large_families")
    assert rows(project, "MATCH (n:LargeFamily|Analysis) RETURN count(n)") == [[0]]
    retired = rows(project, "MATCH (r:RetiredGroup) WHERE r.id IN $ids RETURN r.id", ids=[*after])
    assert len(retired) == len(after)


def test_only_the_stages_whose_input_changed_run(build, proteomes, tmp_path, monkeypatch):
    project, ran = build(sorted(proteomes.iterdir())[:4]), []
    write = runner._write

    def spy(run, due, graph):
        ran.extend(stage.file_name() for stage in due)
        write(run, due, graph)

    monkeypatch.setattr(runner, "_write", spy)
    project.cluster()
    assert ran == ["families"]
    (tmp_path / "clades.csv").write_text("sim01,close\nsim02,close\n")
    project.add(clades=tmp_path / "clades.csv")
    assert ran == ["families", "in_paralogs", "cogs"]
    assert project.check() == []


def test_every_statement_planned_ahead_is_valid_and_marked_if_it_writes(
    build, proteomes, monkeypatch
):
    planned, statements = [], runner.statements

    def spy(run, due):
        planned.extend(found := statements(run, due))
        return found

    monkeypatch.setattr(runner, "statements", spy)
    project = build(proteomes / "sim01.faa")
    project.add(proteomes / "sim02.faa")
    assert len(planned) > 15
    for cypher, parameters, writes in planned:
        kind, _ = project._store.database.plan(cypher, parameters)
        assert writes or "w" not in kind, cypher
