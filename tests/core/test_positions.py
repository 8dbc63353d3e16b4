from dataclasses import replace

from symbet.core.catalog import Catalog
from symbet.core.positions import CodingDna, Positions
from symbet.core.records import Proteome


def genome(name, *places):
    ids = [f"{name}{number}" for number in range(len(places))]
    return Proteome(name, ids, ids, ids, Positions.from_columns(*zip(*places, strict=True)))


def test_next_runs_along_each_contig_and_never_into_another_genome():
    a = genome("A", ("c", 50, 90, 1), (None,) * 4, ("c", 5, 40, -1), ("b", 1, 9, 1))
    c = genome("C", ("c", 100, 130, 1), ("c", 100, 120, 1))
    positions = Catalog([c, Proteome("B", ["b"], [""], ["M"]), a]).positions
    assert positions.next.tolist() == [-1, -1, 0, -1, -1, -1, 5]
    assert positions.columns()["contig"] == ["c", None, "c", "b", None, "c", "c"]
    assert positions.columns()["strand"] == [1, None, -1, 1, None, 1, 1]
    assert Positions.from_columns(**a.positions.columns()) == a.positions != c.positions


def test_a_fingerprint_ignores_positions_and_dna():
    placed = replace(genome("A", ("c", 1, 9, 1), ("c", 20, 29, 1)), dna=CodingDna.pack(["", "ATG"]))
    assert placed.dna.unpack() == ["", "ATG"]
    assert placed.fingerprint == replace(placed, positions=None, dna=None).fingerprint
