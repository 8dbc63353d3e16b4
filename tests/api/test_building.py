import gzip
import io
import shutil
from dataclasses import replace

import pytest

from symbet import InputError, Project, ServerError
from symbet.algorithms.scores import compare_groups
from symbet.core.catalog import Catalog
from symbet.core.records import Groups
from symbet.pipeline import inputs
from symbet.store.database import Database
from tests.api.snapshots import rows, snapshot


def exports(project):
    streams = [io.StringIO() for _ in range(3)]
    project.export_groups(streams[0])
    project.export_symbets(streams[1])
    project.export_hierarchy(streams[2])
    return [stream.getvalue() for stream in streams]


def test_exports_are_the_same_for_any_order_of_files_and_genes_and_any_threads(
    build, simulated, proteomes, tmp_path
):
    for path in proteomes.iterdir():
        records = [">" + record for record in reversed(path.read_text().split(">")[1:])]
        (tmp_path / f"{path.name}.gz").write_bytes(gzip.compress("".join(records).encode()))
    for threads in (1, 5):
        assert exports(build(sorted(tmp_path.iterdir(), reverse=True), threads=threads)) == exports(
            simulated
        )


@pytest.mark.parametrize(("clustering", "least_f"), [(None, 0.8), ("families", 0.95)])
def test_groups_agree_with_the_simulators_truth(simulated, simulation, clustering, least_f):
    number = {id: gene for gene, id in enumerate(Catalog(simulation.proteomes).ids)}
    members = simulated.groups(clustering=clustering).groupby("group")["gene"]
    found = Groups.from_lists([[number[id] for id in ids] for _, ids in members])
    scores = compare_groups(found, simulation.families)
    assert scores.f_measure > least_f
    assert scores.pair_precision > 0.95


HOSTILE_TEXTS = [
    *("a\nb", "a\r\nb", "a\rb", "\n", 'a\n"b', '"', '\\"', "a\\", " a ", "\t", "", "a\0b", "a,b;c"),
    *("\ufeffa", "\u2028\x85", "é\U0001f9ec", "\\N", "null", "\\u0041", "x" * 5_000_000),
]


def test_the_bulk_importer_stores_what_batches_store(build, proteomes, tmp_path, monkeypatch):
    def with_hostile_text(*arguments, read=inputs.read_proteomes, **options):
        odd, *others = read(*arguments, **options)
        return [replace(odd, descriptions=HOSTILE_TEXTS), *others]

    monkeypatch.setattr(inputs, "read_proteomes", with_hostile_text)
    genes = (f'>a,"{n}\\é\nMKVLAAGIWEDRST\n' for n in range(len(HOSTILE_TEXTS)))
    (tmp_path / "odd, é.faa").write_text("".join(genes))
    (tmp_path / "clades.tsv").write_text("sim02\tclose\nsim03\tclose\n")
    files, clades = [proteomes, tmp_path / "odd, é.faa"], tmp_path / "clades.tsv"
    project = build(files, clades=clades)
    texts = "MATCH (g:Gene {genome: 'odd, é'}) RETURN g.description ORDER BY g.id"
    assert [text for (text,) in rows(project, texts)] == HOSTILE_TEXTS
    batched = snapshot(project)
    monkeypatch.setattr("symbet.pipeline.building.BULK_GENES", 0)
    with Project.build(files, tmp_path / "bülk project", clades=clades) as project:
        try:
            assert snapshot(project) == batched
            project.remove("sim01")
            assert project.check() == []
        finally:
            project.stop_server()


def test_bad_input_is_refused_before_anything_is_made(proteomes, tmp_path):
    shutil.copytree(proteomes, tmp_path / "in")
    (tmp_path / "in" / "zz.faa").write_text(">a\nMKVLA\n>a\nMKVLW\n")
    with pytest.raises(InputError, match=r"zz\.faa, line 3"):
        Project.build(tmp_path / "in", tmp_path / "project")
    assert not (tmp_path / "project").exists()


def test_build_overwrites_nothing_unasked(simulated, build, server, proteomes, tmp_path):
    with pytest.raises(InputError, match="already holds a project"):
        Project.build(proteomes, simulated.folder)
    (tmp_path / "thesis.txt").touch()
    with pytest.raises(InputError, match="is not empty"):
        Project.build(proteomes, tmp_path, force=True)
    build(proteomes / "sim01.faa")
    with pytest.raises(InputError, match="another symbet project"):
        Project.build(proteomes, tmp_path / "new", server=server.address, password=server.password)
    with pytest.raises(ServerError, match="NEO4J_PASSWORD"):
        Project.build(proteomes, tmp_path / "new", server=server.address, password="wrong")
    assert not (tmp_path / "new").exists()


def test_the_nodes_of_others_on_a_shared_server_are_left_alone(build, server, proteomes):
    theirs = """MATCH (n) WHERE NOT n:SymbetNode
        RETURN labels(n), properties(n), COUNT { (n)--() } ORDER BY n.key"""
    database = Database(lambda: server)
    database.write(
        "CREATE (:Gene {key: 2, id: 'sim01_0001', genome: 'sim01'})-[:MEMBER_OF]->"
        "(:Group:COG {key: 3, id: 'SC000001'})<-[:IN_GENOME]-(:Genome {key: 1, name: 'sim01'})"
    )
    try:
        before = database.read(theirs)
        project = build(sorted(proteomes.iterdir())[:4])
        project.remove("sim01")
        assert project.check() == []
        assert project.status().genomes == 3
        assert database.read(theirs) == before
    finally:
        database.write("MATCH (n) WHERE NOT n:SymbetNode DETACH DELETE n")
        database.close()


def test_users_text_stays_text(build, tmp_path):
    text, name = '\'}) DETACH DELETE n // "$x" `y` \\ <b>', "O'Neil's \"é\" {1}"
    (tmp_path / f"{name}.faa").write_text(f">a`'$b {text}\nMKVLAAGIWEDRST\n")
    project = build(tmp_path)
    assert rows(project, "MATCH (g:Gene) RETURN g.genome, g.id, g.description") == [
        [name, "a`'$b", text]
    ]
