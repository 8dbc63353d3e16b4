import pytest

from symbet import InputError, NotFoundError
from tests.queries.handmade import build_from_edges, columns

GENES = [
    ("K12:1", "chr:b1"),
    ("K12", "1:chr:b1"),
    ("Sakai, 2001", "WP_000123456.1"),
    ("other", "K12:x"),
    ("K12", "x"),
    ("other", "SC000099"),
    ("K12", "it's `{odd}`"),
]


@pytest.fixture(scope="module")
def project(build, tmp_path_factory):
    edges = [(gene, ("hub", "h")) for gene in GENES] + [(GENES[2], GENES[3])]
    return build_from_edges(build, tmp_path_factory.mktemp("names"), edges)


@pytest.mark.parametrize(
    ("name", "gene"),
    [
        ("chr:b1", GENES[0]),
        ("1:chr:b1", GENES[1]),
        (GENES[0], GENES[0]),
        ("Sakai, 2001:WP_000123456.1", GENES[2]),
        ("other:K12:x", GENES[3]),
        ("K12:x", GENES[4]),
        ("it's `{odd}`", GENES[6]),
    ],
)
def test_any_colon_may_divide_a_name(project, name, gene):
    assert project.gene(name).name == gene


def test_a_name_with_two_readings_is_refused(project):
    with pytest.raises(InputError, match='"1:chr:b1" of K12 or "chr:b1" of K12:1'):
        project.gene("K12:1:chr:b1")


@pytest.mark.parametrize(
    "name",
    ["WP_000123456", "WP_000123456.2", "wp_000123456.1", "WP_00123456.1", "Sakai:WP_000123456.1"],
)
def test_a_slip_gets_a_suggestion(project, name):
    with pytest.raises(NotFoundError, match=r"Did you mean .*WP_000123456\.1\?"):
        project.gene(name)


def test_a_gene_of_another_genome_is_pointed_to(project):
    with pytest.raises(NotFoundError, match="hub:h"):
        project.gene("Bacillus_subtilis:h")


def test_a_gene_may_look_like_a_group(project):
    assert project.find("SC000099").name == GENES[5]
    with pytest.raises(NotFoundError, match=r"no group .* Did you mean SC000001"):
        project.find("SC000002")


def test_a_list_of_genomes_keeps_the_commas_inside_names(project):
    table = project.query_table("present-absent", present="hub,Sakai, 2001,other")
    assert table.parameters["present"] == ["hub", "Sakai, 2001", "other"]
    assert columns(table, "size") == [3]
