from dataclasses import replace

import numpy as np
import pytest

from symbet.algorithms.pangenome.simulation import simulate_strains
from symbet.algorithms.pangenome.synteny import find_locus_families
from symbet.algorithms.scores import compare_groups
from symbet.core.catalog import Catalog
from symbet.core.positions import Positions
from symbet.core.progress import Reporter
from symbet.core.records import Groups, Hits, Proteome
from symbet.core.settings import Settings
from symbet.core.workers import Workers
from symbet.loader.search.run import search_pairs

LETTERS = list("ACDEFGHIKLMNPQRSTVWY")


def protein(word):
    """`x` is a protein, `x~` has 55% of its residues, `x<` and `x>` are halves, `x+y` a fusion."""
    if "+" in word:
        return "".join(map(protein, word.split("+")))
    random = np.random.default_rng(ord(word[0]))
    residues, others = random.choice(LETTERS, (2, 200))
    text = "".join(np.where(("~" in word) & (random.random(200) < 0.45), others, residues))
    return text[:110] if "<" in word else text[115:] if ">" in word else text


def cluster(proteomes):
    catalog = Catalog(proteomes)
    found = search_pairs(catalog.proteomes, catalog.pairs(), Settings(), Workers(1), Reporter())
    hits = Hits.concatenate(part.hits for part in found)
    a, b = np.sort(catalog.proteins.of_gene[[hits.a, hits.b]], axis=0)
    return catalog, find_locus_families(catalog, replace(hits, a=a, b=b))


def families(*genomes, placed=True):
    """Cluster genomes written as words, with | between contigs. Return sets of `genome.place`."""
    proteomes = []
    for number, text in enumerate(genomes):
        genes = [(f"c{c}", w) for c, part in enumerate(text.split("|")) for w in part.split()]
        contigs, words = zip(*genes, strict=True)
        starts = range(1, 1000 * len(words), 1000)
        positions = Positions.from_columns(contigs, starts, starts, [1] * len(words))
        ids = [f"{number}.{place}" for place in range(len(words))]
        sequences = list(map(protein, words))
        proteomes.append(
            Proteome(str(number), ids, words, sequences, positions if placed else None)
        )
    catalog, found = cluster(proteomes)
    groups = [{catalog.ids[gene] for gene in group} for group in found.groups]
    return groups, {catalog.ids[gene] for gene in np.flatnonzero(found.fragment)}


def test_identical_paralogs_are_parted_by_their_neighbours():
    groups, _ = families("a b x c d x e f", "a b x c d e f", "a b c d x e f")
    assert {"0.2", "1.2"} in groups and {"0.5", "2.4"} in groups


def test_tandem_copies_keep_their_order():
    groups, fragments = families("a b x x c d", "a b x x c d")
    assert {"0.2", "1.2"} in groups and {"0.3", "1.3"} in groups and not fragments


def test_a_diverged_allele_joins_its_locus_but_a_distant_homolog_elsewhere_does_not():
    assert {"0.2", "1.2"} in families("a b x c d", "a b x~ c d")[0]
    assert {"0.2"} in families("a b x c d | e f g h", "a b c d | e f x~ g h")[0]


def test_a_gene_that_has_moved_stays_in_its_family():
    assert {"0.2", "1.6"} in families("a b x c d | e f g h", "a b c d | e f x g h")[0]


def test_copies_of_a_repeat_in_new_places_are_new_families():
    groups, _ = families("a x b | c x d | e f", "a x b | c d | e x f")
    assert {"0.1", "1.1"} in groups and {"0.4"} in groups and {"1.6"} in groups


@pytest.mark.parametrize("broken", ["a b x< x> c d", "a b x< | x> c d", "x< | a b c d | x>"])
@pytest.mark.parametrize("placed", [True, False])
def test_the_pieces_of_a_gene_join_its_family_as_fragments(broken, placed):
    groups, fragments = families("a b x c d", broken, placed=placed)
    pieces = {f"1.{n}" for n, word in enumerate(broken.replace("|", "").split()) if "x" in word}
    assert {"0.2", *pieces} in groups and fragments == pieces


def test_a_rare_fusion_does_not_join_two_common_genes():
    groups, fragments = families(*["a x y b"] * 11, "a x+y b")
    assert len(groups) == 4 and not fragments


def test_one_gene_is_a_family():
    assert families("a") == ([{"0.0"}], set())


@pytest.mark.parametrize(("placed", "least"), [(True, 0.99), (False, 0.97)])
def test_simulated_loci_are_found(placed, least):
    strains = list(simulate_strains(10, 250, seed=7))
    proteomes = [s.proteome if placed else replace(s.proteome, positions=None) for s in strains]
    catalog, found = cluster(proteomes)
    assert sorted(found.groups.members) == list(range(len(catalog)))
    truth = Groups.from_labels(np.concatenate([strain.loci for strain in strains]))
    assert compare_groups(found.groups, truth).f_measure >= least
    assert (found.fragment == np.concatenate([s.fragment for s in strains])).mean() > 0.98
