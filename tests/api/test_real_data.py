import csv
import gzip

from tests.api.snapshots import cogs, snapshot


def test_mollicutes_with_two_added_equal_a_fresh_build(build, data):
    folder = data / "proteomes"
    project = build(folder / "mollicutes")
    found = {
        frozenset([(a, x), (b, y)]) for a, x, b, y, *_ in project.symbets().itertuples(index=False)
    }
    with gzip.open(data / "reference" / "mollicutes.diamond-symbets.tsv.gz", "rt") as file:
        rows = list(csv.reader(file, delimiter="\t"))[1:]
    assert sum(frozenset([(a, x), (b, y)]) in found for a, x, b, y, *_ in rows) >= 0.95 * len(rows)

    before = cogs(project)
    project.add(folder / "mollicutes-extra")
    assert len(before.keys() & cogs(project).keys()) >= 0.98 * len(before)
    updated = snapshot(project)
    assert updated == snapshot(build([folder / "mollicutes", folder / "mollicutes-extra"]))


def test_phages_added_in_batches_equal_a_fresh_computation(build, data):
    files = sorted((data / "proteomes" / "phages").iterdir())
    project = build(files[::3])
    project.add(files[1::3])
    project.add(files[2::3])
    assert project.status().genomes == 323
    assert project.check(search=True) == []


def test_cogs_and_families_of_twelve_bacteria_agree_with_ncbi(build, data):
    project, reference = (
        build(data / "proteomes" / "cog12"),
        data / "reference" / "cog12.ncbi.tsv.gz",
    )
    project.cluster()
    narrow, broad = project.compare("cogs", reference), project.compare("families", reference)
    assert narrow.f_measure >= 0.66
    assert narrow.pair_precision >= 0.95
    assert broad.f_measure >= 0.83
    assert broad.pair_precision >= 0.65
