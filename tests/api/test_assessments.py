import pytest

from symbet import InputError
from tests.api.snapshots import cogs, snapshot


def test_place_predicts_where_add_puts_proteins_and_changes_nothing(build, proteomes, tmp_path):
    files = sorted(proteomes.iterdir())
    project = build(files[:7])
    before, shards = snapshot(project), sorted((project.folder / "hits").iterdir())
    (tmp_path / "new.faa").write_text(files[7].read_text() + ">stranger\n" + "MWHCPYQ" * 9)
    places = project.place(tmp_path / "new.faa").drop_duplicates("gene").set_index("gene")
    assert (snapshot(project), sorted((project.folder / "hits").iterdir())) == (before, shards)
    assert places["group"].isna()["stranger"]

    project.add(files[7])
    members, placed = cogs(project), places.dropna(subset="group")
    assert len(placed) > 0.8 * len(places)
    mutual = placed[placed["reciprocal"] >= 2]
    assert len(mutual) > 0.8 * len(placed)
    agreed = [gene in members.get(group, ()) for gene, group in mutual["group"].items()]
    assert sum(agreed) > 0.95 * len(mutual)
    assert placed["stringency"].between(3, placed["genomes"] + 1).all()
    assert placed["stringency"].max() == 8


def test_compare_takes_levels_clusterings_and_files(simulated, tmp_path):
    simulated.export_groups(tmp_path / "cogs.tsv")
    same = simulated.compare("cogs", tmp_path / "cogs.tsv")
    assert (same.f_measure, same.pair_precision, same.pair_recall) == (1, 1, 1)
    assert same.differences.rows == []
    strict = simulated.compare("cogs:5", "cogs")
    assert strict.pair_precision == 1
    assert strict.pair_recall < 1
    assert "merged" in {row[0] for row in simulated.compare("families", "cogs").differences.rows}


def test_compare_explains_groupings_that_name_genes_differently(simulated, tmp_path):
    (tmp_path / "other.tsv").write_text("group\tgenome\tgene\n1\tx\ta\n1\ty\tb\n")
    with pytest.raises(InputError, match="no gene in common"):
        simulated.compare("cogs", tmp_path / "other.tsv")


@pytest.mark.parametrize(
    "format",
    [
        "csv",
        "parquet",
        "orthofinder",
        "proteinortho",
        "roary",
        "cogtriangles",
        "orthoxml",
        "graphml",
        "fasta",
    ],
)
def test_compare_reads_each_export(simulated, tmp_path, format):
    simulated.export_groups(tmp_path / "groups", format)
    for sides in (("cogs", tmp_path / "groups"), (tmp_path / "groups", "cogs")):
        same = simulated.compare(*sides)
        assert (same.f_measure, same.pair_precision, same.pair_recall) == (1, 1, 1)
        assert same.genes == same.shared_genes


@pytest.mark.parametrize("format", ["rtab", "orthofinder-counts"])
def test_compare_refuses_an_export_that_names_no_genes(simulated, tmp_path, format):
    simulated.export_groups(tmp_path / "groups", format)
    with pytest.raises(InputError, match="counts genes"):
        simulated.compare("cogs", tmp_path / "groups")
