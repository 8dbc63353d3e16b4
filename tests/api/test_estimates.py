import pytest

from symbet import InputError, Project, Reporter
from symbet.core.estimate import Cost, Estimate
from symbet.pipeline import estimating
from symbet.pipeline.estimating import Room, concern

STRAINS = Estimate(
    616, 1_200_000, 60_000, 300_000_000, Cost(9000, 5e10, 4e9, 3e10), Cost(250, 2e9, 1e9, 7e8)
)


def test_the_estimate_counts_the_input_and_is_near_the_symbets(simulated, proteomes):
    found, status = Project.estimate(proteomes), simulated.status()
    assert (found.genomes, found.genes) == (status.genomes, status.genes)
    assert found.symbets == pytest.approx(status.symbets, rel=0.25)


def test_a_dry_run_shows_both_layouts_and_makes_no_project(run, proteomes, tmp_path):
    shown = run("build", proteomes, "--dry-run", "-p", tmp_path / "project").stdout
    assert "full" in shown
    assert "compact" in shown
    assert not (tmp_path / "project").exists()


def test_a_huge_full_layout_names_the_flag_and_the_compact_one_is_let_be():
    assert "--compact" in concern(STRAINS, False, Room(1e12, 1e12))
    assert "needs about 54 GB of memory" in concern(STRAINS, False, Room(8e9, 1e12))
    assert concern(STRAINS, True, Room(8e9, 1e12)) == ""


def test_a_build_that_cannot_fit_is_refused_before_anything_is_written(
    proteomes, tmp_path, monkeypatch
):
    monkeypatch.setattr(estimating, "room_for", lambda *_: Room(1e12, 1e5))
    with pytest.raises(InputError, match=r"of disk.*--ignore-estimate"):
        Project.build(proteomes, tmp_path / "project", reporter=Reporter())
    assert not (tmp_path / "project").exists()
