"""Which method makes a project's default families, and when one is refused."""

import pytest

from symbet import ClusterSettings, InputError
from symbet.pipeline.stages import families
from symbet.pipeline.stages.families import Families
from symbet.store.state import Recipe


def methods(project):
    return {row["name"]: row["method"] for row in project.clusterings_table().records()}


def test_the_layout_chooses_the_method_and_a_stored_clustering_keeps_it(build, proteomes):
    project = build(sorted(proteomes.iterdir())[:4], compact=True)
    project.cluster()
    project.rebuild(compact=False)
    project.cluster("on genes")
    assert methods(project).items() >= {"families": "distinct", "on genes": "default"}.items()
    assert project.compare("families", "on genes").f_measure > 0.99
    assert project.check() == []


def test_the_default_families_of_either_layout_serve_the_other():
    for compact in False, True:
        stored = Families.usual(Recipe(compact=compact))
        assert stored.settings["method"] == ("distinct" if compact else "default")
        assert Families.serves(stored, Recipe(compact=not compact))


def test_a_method_on_genes_is_refused_where_their_hits_would_not_fit(simulated, monkeypatch):
    monkeypatch.setattr(families, "available_memory", lambda: 100_000)
    before = methods(simulated)
    with pytest.raises(InputError, match="--method distinct --name 'my own' --replace"):
        simulated.cluster("my own", ClusterSettings("mcl"))
    assert methods(simulated) == before
