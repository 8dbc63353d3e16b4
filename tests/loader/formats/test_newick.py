import pytest
from hypothesis import given
from hypothesis import strategies as st

from symbet.core.errors import InputError
from symbet.loader.formats.newick import read_genome_tree, read_newick
from tests.loader.formats.forms import forms, read_bytes, saved, words

trees = st.lists(
    st.recursive(words, lambda tree: st.lists(tree, min_size=1, max_size=3), max_leaves=12),
    min_size=1,
    max_size=3,
)


def nested(tree, node=0):
    return [nested(tree, child) for child in tree.children[node]] or tree.names[node]


@given(trees, st.sampled_from(["", ":0.1", " [&a,b] : 1e-3\n"]), st.sampled_from(["", "95"]), forms)
def test_every_form_gives_the_same_tree(shape, length, support, form):
    leaves = []

    def numbered(node):
        if isinstance(node, list):
            return [numbered(child) for child in node]
        leaves.append(f"{node}-{len(leaves)}")
        return leaves[-1]

    def written(node):
        inner = isinstance(node, list)
        return (f"({','.join(map(written, node))}){support}" if inner else node) + length

    shape = numbered(shape)
    tree = read_bytes(read_newick, saved([written(shape) + ";"], form))
    assert (nested(tree), tree.leaves) == (shape, leaves)


def test_names_may_hold_quotes_spaces_and_underscores(write):
    tree = read_newick(write("t", "('it''s (a)',E. coli,B_sub)root;"))
    assert tree.names == ["root", "it's (a)", "E. coli", "B_sub"]


def test_a_written_tree_is_read_back_with_lengths_and_support(write):
    text = "(('it''s (a)':0.5,b:1e-07)0.95:2,(c,'d e')Named:0)root;"
    tree = read_newick(write("t", text))
    assert (tree.supports[1], tree.lengths[2], tree.newick()) == (0.95, 0.5, text)


@pytest.mark.parametrize(
    ("leaf", "genome"),
    [
        ("A.faa", "A"),
        ("A.FASTA.gz", "A"),
        ("in/put/A.gbk", "A"),
        ("A.fna.ref", "A"),
        ("A.faa", "A.faa"),
        ("GCF_1.1_genomic.fna", "GCF_1.1"),
        ("data/GCF_1.1/protein.faa", "GCF_1.1"),
        ("E_coli_K-12.faa", "E. coli K-12"),
        ("'E coli'", "E_coli"),
    ],
)
def test_a_leaf_may_be_named_as_its_genomes_file(write, leaf, genome):
    tree = read_genome_tree(write("t", f"(({leaf},other.faa),B);"), {genome, "B"})
    assert tree.leaves == [genome, "other.faa", "B"]


def test_no_two_leaves_become_one_genome(write):
    assert read_genome_tree(write("t", "(A,A.faa);"), {"A"}).leaves == ["A", "A.faa"]
    assert read_genome_tree(write("t", "(a_b,c);"), {"a b", "a.b", "c"}).leaves == ["a_b", "c"]
    with pytest.raises(InputError, match="both stand for the genome A"):
        read_genome_tree(write("t", "(A.gbk,A.faa);"), {"A"})
    with pytest.raises(InputError, match="no leaf is a genome"):
        read_genome_tree(write("t", "(x,y);"), {"A"})


def test_a_deep_tree_is_read(write):
    text = "(" * 5000 + "a" + "".join(f",b{n})" for n in range(5000))
    assert len(read_newick(write("t", text)).leaves) == 5001


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("(a,\n(b,c);", "line 2: .* never closed"),
        ("(a,b));", "line 1"),
        ("(a,b),c;", "line 1"),
        ("(a,b)(c,d);", "line 1"),
        ("(a,\n\na);", 'line 3: .*"a" .* twice'),
        ("(a,,b);", "no name"),
        ("(a:x,b);", "branch length"),
        ("(a,'b);", "line 1"),
        ("(a,b);(b,a);", "more than one tree"),
        ("#NEXUS\nbegin trees;", "starts with"),
        ("", "starts with"),
    ],
)
def test_a_bad_tree_is_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        read_newick(write("t", content))
