import shutil

import numpy as np
import pytest

from symbet.core.errors import InputError, SymbetError
from symbet.core.settings import Settings
from symbet.loader.search.version import search_version
from tests.reference.alignment_inputs import gene_pairs, genomes, mutated, protein, rows, search

PROGRAMS = {"diamond": "diamond", "mmseqs": "mmseqs", "blast": "blastp"}


@pytest.fixture(params=PROGRAMS)
def engine(request):
    if not shutil.which(PROGRAMS[request.param]):
        pytest.skip(f"{PROGRAMS[request.param]} is not installed")
    return request.param


@pytest.fixture
def fake_diamond(tmp_path, monkeypatch):
    def install(script):
        (tmp_path / "diamond").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "diamond").chmod(0o755)

    monkeypatch.setenv("PATH", str(tmp_path))
    return install


def test_an_aligner_finds_the_asked_pairs_in_both_directions(engine):
    random = np.random.default_rng(0)
    a, b = protein(random, 200), protein(random, 150)
    proteomes = genomes(
        [a, "M"],
        [mutated(random, a, 0.2), mutated(random, b, 0.2)],
        [b + "BJOUXZ", mutated(random, a, 0.2), b + protein(random, 150)],
    )
    hits = search(proteomes, [(0, 2), (1, 2), (2, 2)], engine=engine, preset="fast")
    builtin = search(proteomes, [(0, 2), (1, 2), (2, 2)])
    assert gene_pairs(hits) == gene_pairs(builtin) == {(0, 5), (2, 5), (3, 4), (3, 6), (4, 6)}
    assert hits.bits_ab == pytest.approx(builtin.bits_ab, rel=0.1)
    assert hits.bits_ba == pytest.approx(builtin.bits_ba, rel=0.1)
    assert hits.soh == pytest.approx(builtin.soh, rel=0.15)
    assert hits.coverage == pytest.approx(builtin.coverage, abs=0.06)


def test_evalues_stay_put_as_the_pool_grows(engine):
    random = np.random.default_rng(1)
    gene = protein(random, 200)
    proteomes = genomes(
        [gene], [mutated(random, gene, 0.3)], [protein(random, 300) for _ in range(40)]
    )
    few, many = (rows(search(proteomes[:n], engine=engine, preset="fast")) for n in (2, 3))
    assert len(few) == 1
    assert few == many


def test_the_version_names_the_aligners_own(fake_diamond):
    fake_diamond("echo diamond version 9.8.7")
    assert "diamond 9.8.7" in search_version(Settings(engine="diamond"))


def test_a_missing_aligner_is_refused_with_advice(fake_diamond):
    with pytest.raises(InputError, match="apt install mmseqs2"):
        search_version(Settings(engine="mmseqs"))


def test_only_the_builtin_search_is_exhaustive():
    with pytest.raises(InputError, match="with the engine blast"):
        search_version(Settings(engine="blast", preset="exhaustive"))


def test_a_failing_aligner_is_quoted(fake_diamond):
    fake_diamond('[ "$1" = version ] && echo 1.0 && exit; echo disk full >&2; exit 3')
    with pytest.raises(SymbetError, match="diamond failed with status 3:\ndisk full"):
        search(genomes(["MKV"]), engine="diamond")
