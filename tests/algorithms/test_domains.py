from dataclasses import replace
from functools import cache, partial
from itertools import combinations_with_replacement

import numpy as np
import pytest

from symbet.algorithms.distinct_families import distinct_families
from symbet.algorithms.domains import Spans, find_domains
from symbet.algorithms.domains.cuts import witnessed_cuts
from symbet.algorithms.domains.forms import find_forms, find_fragments
from symbet.algorithms.domains.inheritance import with_inherited
from symbet.core.catalog import Catalog, DistinctProteins
from symbet.core.records import Groups, Hits, Proteome
from symbet.core.workers import Workers
from symbet.loader.realign import realign
from tests.reference import domains as naive

LETTERS = list("ACDEFGHIKLMNPQRSTVWY")
WORKERS = Workers(1)
align = partial(realign, workers=WORKERS)


def hits_of(a, b, bits, coverage):
    bits, a, b = np.array(bits, np.float32), np.array(a, np.int32), np.array(b, np.int32)
    return Hits(a, b, bits, bits, np.full(len(a), 1e-9), np.array(coverage, np.float32), bits)


def random_proteins(random, count, genomes):
    """Return proteins of which only the lengths count, their genes' genomes, and hits."""
    protein_of = np.append(np.arange(count), random.integers(count, size=count // 2))
    sequences = ["A" * length for length in random.integers(60, 400, count)]
    proteins = DistinctProteins(sequences, protein_of.astype(np.int32))
    pairs = combinations_with_replacement(range(count), 2)
    # Shares in 64ths are the same in single precision.
    hits = [
        (a, b, int(random.integers(30, 500)), int(random.integers(10, 65)) / 64)
        for a, b in pairs
        if random.random() < 0.2
    ]
    return proteins, random.integers(genomes, size=len(protein_of)).astype(np.int32), hits


@pytest.mark.parametrize("genomes", [3, 200])
def test_forms_and_fragments_follow_their_definitions(genomes):
    fragments = 0
    for seed in range(40):
        proteins, genome_of, hits = random_proteins(np.random.default_rng(seed), 14, genomes)
        table = hits_of(*zip(*hits, strict=True))
        forms = find_forms(proteins, genome_of, table)
        expected = naive.forms(proteins.of_gene.tolist(), genome_of.tolist(), hits)
        assert forms.genes.tolist() == [len(form) for form in expected]
        assert forms.genomes.tolist() == [len(set(form)) for form in expected]
        found = find_fragments(table, forms).tolist()
        lengths = proteins.lengths.tolist()
        assert found == [naive.is_fragment(p, lengths, expected, hits) for p in range(14)]
        fragments += sum(found)
    assert fragments > 20


def random_witness(random, protein, length, own_length):
    size = int(random.integers(50, min(own_length, 160) + 1))
    start, own_start = (int(random.integers(n - size + 1)) for n in (length, own_length))
    bits = int(random.integers(30, 110))
    return naive.Witness(protein, start, start + size, own_start, own_start + size, bits)


def test_witnessed_cuts_follow_their_definition():
    counts = []
    for seed in range(300):
        random = np.random.default_rng(seed)
        proteins, genome_of, hits = random_proteins(random, 12, (2, 5, 90)[seed % 3])
        proteins = replace(proteins, sequences=["A" * 500, *proteins.sequences[1:]])
        lengths, family = proteins.lengths.tolist(), random.integers(14, size=12).astype(np.int32)
        witnesses = [
            random_witness(random, p, 500, lengths[p]) for p in range(1, random.integers(2, 13))
        ]
        columns = np.array(witnesses, np.int32).T
        zeros = np.zeros(len(witnesses), np.int32)
        spans = Spans(zeros, *columns[:5], columns[5].astype(np.float32), zeros.astype(float))
        forms = find_forms(proteins, genome_of, hits_of(*zip(*hits, strict=True)))
        carriers = [genome_of[genes].tolist() for genes in proteins.genes]
        facts = lengths, carriers, forms.genomes[0], family
        expected = naive.cuts(0, witnesses, 0, 500, *facts)
        assert witnessed_cuts(spans, forms, family)[0].tolist() == expected
        counts.append(len(expected))
    assert min(counts.count(cuts) for cuts in (0, 1, 2)) >= 10


@cache
def protein(word, genome, change=0.25):
    """Each letter is a domain of 120 residues. `<` and `>` keep a half, and `?` is no gene's."""
    random, text = np.random.default_rng([genome, *word.encode()]), ""
    for letter in word.strip("<>"):
        domain = np.random.default_rng(ord(letter)).choice(LETTERS, 120)
        changed = random.random(120) < (1 if letter == "?" else change)
        text += "".join(np.where(changed, random.choice(LETTERS, 120), domain))
    half = len(text) // 2
    return text[:half] if "<" in word else text[half:] if ">" in word else text


def all_hits(proteins):
    a, b = np.array(np.triu_indices(len(proteins)), np.int32)
    spans = align(proteins.sequences, a, b, np.zeros(len(a), np.float32))
    spans = spans.take((spans.evalue <= 1e-3) & ((a != b) | (proteins.genes.sizes[a] > 1)))
    share = (spans.end_a - spans.start_a) / proteins.lengths[spans.a]
    coverage = np.minimum(share, spans.share_of_b(proteins.lengths))
    return hits_of(spans.a, spans.b, spans.bits, coverage)


def architectures(*genomes, change=0.25, copies=1):
    """Return the parts of each gene of genomes written as words, as their ends and families."""
    proteomes = [
        Proteome(f"{n}.{copy:04}", words, words, [protein(word, n, change) for word in words])
        for n, words in enumerate(sorted(text.split()) for text in genomes)
        for copy in range(copies)
    ]
    catalog = Catalog(proteomes)
    proteins, hits = catalog.proteins, all_hits(catalog.proteins)
    genes = proteins.of_gene, catalog.genome_of
    families = distinct_families(hits, proteins.lengths, *genes, WORKERS)
    found = find_domains(catalog, hits, families, align, 1e-3, WORKERS)
    parts = {}
    for part, family in sorted(zip(found.families.members, found.families.owners(), strict=True)):
        genome, _, word = catalog.gene_name(found.gene[part]).partition(":")
        parts.setdefault((genome, word), []).append((int(found.end[part]), int(family)))
    return {word: own for (_, word), own in parts.items()}


def test_a_protein_of_three_domains_is_cut_twice_and_each_part_joins_its_own():
    parts = architectures("abc", "a b c", "a b c", "a b c")
    ends, families = zip(*parts["abc"], strict=True)
    assert ends == pytest.approx((120, 240, 360), abs=5)
    assert [[(120, family)] for family in families] == [parts[word] for word in "abc"]
    assert len(set(families)) == 3


@pytest.mark.parametrize(
    ("genomes", "change"),
    [
        (("ab", "ab", "ab", "ab< ab>"), 0.25),
        (("ab", "ab", "ab", "ab< ab>", "ab< ab>"), 0.02),
        (("ab", "ab", "ab", "ab>"), 0.25),
        (("?a", "a", "a", "a"), 0.25),
        (("aa", "aa", "a", "a"), 0.25),
    ],
    ids=["broken", "broken in two strains", "late start", "early start", "repeat"],
)
def test_what_only_looks_like_a_fusion_stays_whole(genomes, change):
    assert {len(own) for own in architectures(*genomes, change=change).values()} == {1}


def test_halves_that_have_diverged_in_two_genomes_are_a_fission():
    assert len(architectures("ab", "ab", "ab", "ab< ab>", "ab< ab>")["ab"]) == 2


def test_thousands_of_equal_genomes_have_the_parts_of_one():
    """They have 30 million pairs of like genes, which must never be listed."""
    genomes = "ab c", "a b c", "a b c"
    few, many = architectures(*genomes), architectures(*genomes, copies=1500)
    assert many == few and len(few["ab"]) == 2


@pytest.mark.parametrize(("cut", "inherits"), [((0, 1, 2), True), ((0,), False)])
def test_a_protein_is_cut_where_most_of_its_homologs_are(cut, inherits):
    sequences = [*(protein("ab", n) for n in range(3)), protein("?ab", 3)]
    proteins = DistinctProteins(sequences, np.arange(4, dtype=np.int32))
    cuts = Groups.from_lists([[120] if p in cut else [] for p in range(4)])
    found = with_inherited(cuts, proteins, all_hits(proteins), align)
    assert found[3].tolist() == pytest.approx([240] if inherits else [], abs=3)


def test_a_known_coverage_changes_no_alignment():
    words = "abc", "bc", "ca", "b", "?b?", "ab<", "ab>", "d"
    sequences = [protein(word, n) for n in range(3) for word in words]
    hits = all_hits(DistinctProteins(sequences, np.arange(len(sequences), dtype=np.int32)))
    full = align(sequences, hits.a, hits.b, np.zeros(len(hits), np.float32))
    narrow = realign(sequences, hits.a, hits.b, hits.coverage, workers=Workers(2))
    assert len(hits) > 100
    assert all(map(np.array_equal, narrow, full))
