from collections import Counter

from symbet.algorithms.pangenome.simulation import simulate_strains
from symbet.loader.formats.proteomes import read_proteomes


def test_a_seed_gives_the_same_strains_each_time():
    first, again, other = ([s.gff() for s in simulate_strains(3, 40, seed)] for seed in (1, 1, 2))
    assert first == again != other


def test_annotations_with_dna_hold_the_proteins_of_the_fasta_files(tmp_path):
    simulation = simulate_strains(3, 60, contigs=8)
    simulation.write(tmp_path / "faa", tmp_path / "gff", dna=True)
    expected = [strain.proteome.fingerprint for strain in simulation]
    for folder in ("faa", "gff"):
        assert [p.fingerprint for p in read_proteomes([tmp_path / folder])] == expected


def test_only_the_pieces_of_a_gene_share_a_locus_in_a_strain():
    strains = list(simulate_strains(6, 400))
    assert any(strain.fragment.any() for strain in strains)
    for strain in strains:
        copies = Counter(strain.loci.tolist())
        assert all(copies[locus] == 1 for locus in strain.loci[~strain.fragment].tolist())
        assert max(Counter(strain.proteome.sequences).values()) > 1
