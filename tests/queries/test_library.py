import re
from pathlib import Path

import pytest

from symbet import InputError, NotFoundError, Project
from symbet.queries import names, profiles
from symbet.queries.explain import vertices
from symbet.queries.library.asking import split_at_commas
from tests.queries import handmade
from tests.queries.handmade import columns

REC, SPLIT, GYR = "SC000001", "SC000002", "SC000003"
QUERIES = {query.name: query for query in Project.queries()}
LOOK_UPS = [
    name
    for name, query in QUERIES.items()
    if any(p.required and p.kind in ("gene", "group", "genome") for p in query.parameters)
]
COOKBOOK = re.findall(
    r"```cypher\n(.*?)```", (Path(__file__).parents[2] / "docs/queries.md").read_text(), re.DOTALL
)


@pytest.fixture(scope="module")
def project(build, tmp_path_factory):
    project = build(**handmade.write(tmp_path_factory.mktemp("handmade")))
    project.cluster()
    project.cypher_table(
        "CREATE (:Gene:Foreign {id: 'gyr', genome: 'A', description: 'gyrase'}),"
        " (:Genome:Foreign {name: 'Z'}), (:Group:COG:Foreign {id: 'SC000001', name: 'gyrase',"
        " genomes: 9, size: 9, min_stringency: 3, max_stringency: 9, pattern: ['A']})",
        write=True,
    )
    yield project
    project.cypher_table("MATCH (n:Foreign) DELETE n", write=True)


@pytest.fixture(scope="module")
def ask(project):
    def ask(name, wanted, **parameters):
        return columns(project.query_table(name, **parameters), *wanted.split())

    return ask


@pytest.fixture(scope="module")
def cog_of(project):
    return lambda gene: project.gene(gene).cogs[0]


def example(project, query):
    return project.cypher_table(f"RETURN {query.example}").rows[0][0]


def operators(plan):
    yield plan["operatorType"].partition("@")[0]
    for child in plan.get("children", []):
        yield from operators(child)


def scans(plan):
    if "Scan" in plan["operatorType"]:
        yield plan["args"]["Details"]
    for child in plan.get("children", []):
        yield from scans(child)


@pytest.mark.parametrize("name", QUERIES)
def test_a_file_runs_as_it_is_with_the_parameters_that_it_documents(project, name):
    query = QUERIES[name]
    values = example(project, query)
    code = "".join(line for line in query.cypher.splitlines(True) if not line.startswith("//"))
    assert set(values) == {p.name for p in query.parameters} == set(re.findall(r"\$(\w+)", code))
    assert all(values[p.name] == p.default for p in query.parameters if p.default is not None)
    assert project.cypher_table(query.cypher, values).columns


@pytest.mark.parametrize("name", [*LOOK_UPS, "search"])
def test_a_look_up_starts_from_an_index_and_scans_no_genes(project, name):
    query = QUERIES[name]
    _, plan = project._store.database.plan(query.cypher, example(project, query))
    assert "NodeIndexSeek" in set(operators(plan)), plan["args"]["string-representation"]
    allowed = ":COG" if name == "similar-patterns" else ":Genome"
    assert all(allowed in scan or ":Clustering" in scan for scan in scans(plan))


@pytest.mark.parametrize(
    "cypher",
    [
        *(names._GENES, names._GENES_FROM, names._GROUPS, names._PATHS, names._RETIRED),
        *(profiles._GENE, profiles._GROUP, vertices._VERTEX, vertices._EDGES),
    ],
    ids=range(9),
)
def test_names_are_found_without_a_scan(project, cypher):
    values = {"id": "gyr", "genome": "A", "ids": ["gyr", "rec"], "cogs": [GYR]}
    assert not list(scans(project._store.database.plan(cypher, values)[1]))


def test_orthologs_are_told_apart_by_their_copies(ask):
    assert ask("orthologs", "genome gene relation bits cogs", gene="A:gyr") == [
        (genome, "gyr", "one-to-one", 300, [GYR]) for genome in "BCDE"
    ]
    assert ask("orthologs", "genome gene relation bits", gene="A:rec2") == [
        ("B", "rec", "many-to-many", None),
        ("B", "rec2", "many-to-many", None),
        *((genome, "rec", "many-to-one", None) for genome in "CDE"),
    ]
    assert ask("orthologs", "gene relation bits", gene="C:rec", genome="A") == [
        ("rec", "one-to-many", 200),
        ("rec2", "one-to-many", None),
    ]


def test_tied_symbets_are_co_orthologs_and_a_lone_symbet_needs_no_cog(ask):
    tied = ask("orthologs", "gene relation", gene="A:s", genome="D")
    assert tied == [("s", "one-to-many"), ("t", "one-to-many")]
    assert ask("orthologs", "relation", gene="D:t", genome="A") == ["many-to-one"]
    assert ask("orthologs", "gene cogs", gene="A:pair") == [("pair", [])]
    assert ask("orthologs", "gene", gene="alone") == []


def test_orthologs_between_two_genomes(ask):
    assert ask("orthologs-between", "gene_a gene_b relation bits", a="A", b="D") == [
        ("fus", "y", "one-to-one", 110),
        ("gyr", "gyr", "one-to-one", 300),
        ("rec", "rec", "many-to-one", 200),
        ("rec2", "rec", "many-to-one", None),
        ("s", "s", "one-to-many", 150),
        ("s", "t", "one-to-many", 150),
    ]
    assert ask("orthologs_between", "gene_a", a="A", b="A") == []


def test_a_genes_in_paralogs_and_symbets(ask):
    assert ask("in-paralogs", "genome gene", gene="A:rec") == [("A", "rec2")]
    assert ask("in-paralogs", "genome gene", gene="A:rec2") == [("A", "rec")]
    assert ask("in-paralogs", "gene", gene="D:s") == []
    assert ask("symbets", "genome bits", gene="fus") == [
        ("B", 120),
        ("C", 120),
        ("D", 110),
        ("E", 110),
    ]


def test_a_genes_groups_come_as_a_tree_and_then_its_families(ask):
    assert ask("groups", "kind within path min_stringency max_stringency", gene="A:s") == [
        ("COG", None, "1", 3, 3),
        ("Subgroup", SPLIT, "1.1", 4, 4),
        ("Subgroup", SPLIT, "1.2", 4, 4),
        ("Family", "families", None, None, None),
    ]


def test_a_groups_members_and_tree(ask):
    assert ask("members", "genome gene", group=f"{SPLIT}.1.2") == [
        ("A", "s"),
        ("B", "s"),
        ("D", "t"),
        ("E", "t"),
    ]
    assert ask("tree", "parent path size pattern", group=SPLIT) == [
        (None, "1", 6, list("ABCDE")),
        (SPLIT, "1.1", 4, list("ABCD")),
        (SPLIT, "1.2", 4, list("ABDE")),
    ]


def test_core_and_shell_divide_the_groups_at_a_share(ask, cog_of):
    assert ask("core", "group") == [REC, SPLIT, GYR]
    assert set(ask("shell", "group")) == {cog_of("B:x"), cog_of("D:y")}
    assert len(ask("core", "group", share=0.6)) == 5
    assert ask("shell", "group", share="0.6") == []
    assert ask("core", "group", stringency=5) == [REC, GYR]
    assert ask("shell", "genomes size", stringency=4) == [(4, 4), (4, 4)]


def test_a_clustering_stands_in_for_the_cogs(project, ask):
    rows = project.cypher_table("MATCH (f:Family) RETURN f.id, f.genomes").rows
    core, shell = (set(ask(name, "group", clustering="families")) for name in ("core", "shell"))
    assert core and core == {family for family, genomes in rows if genomes == 5}
    assert shell and shell == {family for family, genomes in rows if 1 < genomes < 5}


def test_single_copy_groups_have_no_paralogs(ask, cog_of):
    assert ask("single-copy", "group") == [GYR]
    assert set(ask("single-copy", "group", share=0.5)) == {GYR, cog_of("B:x"), cog_of("D:y")}


def test_unique_groups_have_no_symbet_or_a_family_of_one_genome(ask):
    assert ask("unique", "genome genes") == [
        ("C", ["weak"]),
        ("D", ["short"]),
        ("E", ["dup1", "dup2"]),
        ("E", ["alone"]),
    ]
    [family] = ask("groups", "group", gene="dup1")
    assert ask("unique", "group genes", genome="E", clustering="families") == [
        (family, ["dup1", "dup2"]),
        (None, ["alone"]),
    ]


def test_groups_are_chosen_by_presence_and_absence(ask, cog_of):
    assert ask("present-absent", "group", present="A,B", absent="D") == [cog_of("B:x")]
    assert ask("present-absent", "group", present=["C", "E"]) == [REC, SPLIT, GYR]
    assert ask("present-absent", "group", absent="B, C") == [cog_of("D:y")]
    [found] = ask("present-absent", "group", present="E", absent="C", stringency=4)
    assert [found] == ask("tree", "group", group=f"{SPLIT}.1.2")


def test_similar_patterns_are_ranked_by_jaccard(project, ask, cog_of):
    assert ask("similar-patterns", "group jaccard", group=cog_of("B:x")) == [
        *((cog, 0.6) for cog in (REC, SPLIT, GYR)),
        (cog_of("D:y"), 0.2),
    ]
    assert ask("similar-patterns", "jaccard", group=f"{SPLIT}.1.1") == [0.8, 0.8, 0.75, 0.4]
    family = ask("groups", "group", gene="A:gyr")[-1]
    assert {group[:2] for group in ask("similar-patterns", "group", group=family)} == {"SF"}


def test_a_limit_says_when_it_cut_rows_off(project, caplog):
    assert not project.query_table("conserved", limit=5).truncated
    table = project.query_table("conserved", limit=4)
    assert table.truncated and len(table.rows) == 4 and table.parameters == {"limit": 4}
    assert len(project.query("conserved", limit=4)) == 4
    assert "more than these 4 rows" in caplog.text


def test_a_gene_in_two_cogs_is_a_fusion_candidate(ask, cog_of):
    cogs = sorted([cog_of("B:x"), cog_of("D:y")])
    assert ask("fusions", "genome gene cogs") == [("A", "fus", cogs)]
    assert ask("fusions", "gene", genome="B") == []


def test_splits_name_their_level_and_parts(ask):
    assert ask("splits", "cog stringency sizes") == [(SPLIT, 4, [4, 4])]
    assert ask("splits", "parts", group=SPLIT) == [ask("tree", "group", group=SPLIT)[1:]]
    assert ask("splits", "cog", group=GYR) == []


def test_the_most_conserved_cogs_last_longest(ask):
    assert ask("conserved", "group stringency whole_to", limit=3) == [
        (REC, 5, 5),
        (GYR, 5, 5),
        (SPLIT, 4, 3),
    ]


def test_groups_are_counted_per_stringency_and_genes_per_genome(ask):
    assert ask("stringencies", "stringency groups largest unresolved") == [
        (3, 5, 7, 0),
        (4, 4, 7, 0),
        (5, 2, 7, 0),
    ]
    assert ask("genomes", "genome genes in_cogs") == [
        ("A", 6, 5),
        ("B", 6, 5),
        ("C", 6, 4),
        ("D", 7, 5),
        ("E", 8, 4),
    ]


def test_a_search_needs_all_words_and_lists_groups_first(ask):
    found = ask("search", "kind genome", text="Gyrase  dna")
    assert sorted(found[:2]) == [("COG", None), ("Family", None)]
    assert found[2:] == [("Gene", genome) for genome in "ABCDE"]
    assert ask("search", "id", text="gyrase permease") == []
    assert ask("search", "id", text="sc000003") == [GYR]
    assert ask("search", "genome id", text="spoke") == [("D", "spoke"), ("E", "spoke")]


@pytest.mark.parametrize("text", [handmade.NASTY, "AND", '"cmd', "cmd\\", "(cmd) -kinase", "cmd~"])
def test_search_operators_stay_text(ask, text):
    assert ask("search", "id", text=text) == ["alone"]


@pytest.mark.parametrize("text", ["*", "gyr*", "name:sugar", "sugar OR gyrase", '") OR ("', "\\"])
def test_a_search_cannot_be_widened_by_its_text(ask, text):
    assert ask("search", "id", text=text) == []


@pytest.mark.parametrize(
    ("name", "parameters", "error", "message"),
    [
        ("ortholog", {}, NotFoundError, "Did you mean orthologs"),
        ("orthologs", {}, InputError, '"gene" is missing'),
        ("orthologs", {"gen": "A:gyr"}, NotFoundError, "Did you mean gene"),
        ("orthologs", {"gene": "gyr"}, InputError, "5 genomes .* A:gyr, B:gyr"),
        ("orthologs", {"gene": "A:gry"}, NotFoundError, "Did you mean A:gyr"),
        ("orthologs", {"gene": "ALONE"}, NotFoundError, "Did you mean alone"),
        ("orthologs", {"gene": "a:fus"}, NotFoundError, "Did you mean A:fus"),
        ("orthologs", {"gene": ""}, NotFoundError, "no gene"),
        ("orthologs", {"gene": "fus", "genome": "b"}, NotFoundError, "Did you mean B"),
        ("present-absent", {"absent": "A,Z"}, NotFoundError, 'no genome "Z"'),
        ("members", {"group": "SC3"}, NotFoundError, f"Did you mean {GYR}"),
        ("members", {"group": f"{SPLIT}.1.3"}, NotFoundError, rf"Did you mean {SPLIT}\.1\.[12]"),
        ("members", {"group": "SS000001.1"}, NotFoundError, "follows the ID of a COG"),
        ("core", {"clustering": "family"}, NotFoundError, "Did you mean families"),
        ("core", {"share": "95"}, InputError, "from 0 to 1"),
        ("core", {"share": "nan"}, InputError, "from 0 to 1"),
        ("core", {"stringency": 2}, InputError, "from 3"),
        ("conserved", {"limit": "1.5"}, InputError, "whole number"),
        ("conserved", {"limit": 10**30}, InputError, "whole number"),
        ("search", {"text": " "}, InputError, "words"),
    ],
)
def test_a_mistake_is_named_with_a_remedy(project, name, parameters, error, message):
    with pytest.raises(error, match=message):
        project.query(name, **parameters)


def test_a_value_that_cannot_be_sent_is_refused_and_the_next_query_works(project):
    nested = []
    for _ in range(5000):
        nested = [nested]
    for value, cause in ((2**70, "64 bits"), (nested, "too deeply"), ("\udcff", "not UTF-8")):
        with pytest.raises(InputError, match=cause):
            project.cypher_table("RETURN $x", {"x": value})
        assert project.cypher_table("RETURN $x", {"x": 1}).rows == [[1]]


def test_a_long_list_is_split_at_the_commas_outside_known_names():
    names = ["a", "b,c,d", "b", "x"] * 1000
    assert split_at_commas(",".join(names), {"a", "b", "b,c", "b,c,d"}) == names


def test_answers_are_data_frames(project):
    assert project.query("members", group=GYR)["genome"].tolist() == list("ABCDE")
    assert list(project.query("in-paralogs", gene="A:gyr").columns)[:2] == ["genome", "gene"]
    assert project.cypher("RETURN $n + 1 AS n", {"n": 1})["n"].tolist() == [2]
    group, gene = project.group(f"{SPLIT}.1.1"), project.gene(("A", "rec"))
    assert (group.kind, group.cog, group.parent, group.size) == ("Subgroup", SPLIT, SPLIT, 4)
    assert group.members["genome"].tolist() == group.genomes == list("ABCD")
    assert group.tree["path"].tolist() == ["1.1"]
    assert (gene.cogs, gene.length, gene.why_no_cog) == ([REC], 100, None)
    assert gene.in_paralogs["gene"].tolist() == ["rec2"]
    assert len(gene.orthologs) == 5 and gene.groups["kind"].tolist() == ["COG", "Family"]


def test_py2neo_models_walk_the_graph(project):
    from symbet.queries.models import Gene, Genome, Group

    repository = project.repository()
    assert sorted(genome.name for genome in repository.match(Genome)) == list("ABCDE")
    [gene] = repository.match(Gene).where(id="gyr", genome="A")
    [home] = gene.in_genome
    assert (home.name, home.gene_count, len(home.genes)) == ("A", 6, 6)
    assert gene.description == "DNA gyrase subunit A"
    assert [group.id for group in gene.groups if group.is_cog] == [GYR]
    middle = repository.match(Gene).where(id="gyr", genome="C").first()
    assert sorted(other.genome for other in middle.symbets) == list("ABDE")
    [first] = repository.match(Gene).where(id="rec2", genome="B").first().representative
    assert first.id == "rec" and [other.id for other in first.represents] == ["rec2"]
    cog = repository.match(Group).where(id=SPLIT).first()
    assert len(cog.members) == cog.size == 6
    assert sorted(part.path for part in cog.subgroups) == ["1.1", "1.2"]
    assert all(list(part.parent) == [cog] for part in cog.subgroups)
    repository.graph.service.connector.close()


def test_the_page_lists_every_query_with_its_parameters():
    page = (Path(__file__).parents[2] / "docs/queries.md").read_text()
    rows = dict(re.findall(r"^\| `([a-z-]+)` \|(.*?)\|", page, re.MULTILINE))
    for query in QUERIES.values():
        row = rows[query.name.partition("-from-")[0]]
        assert re.findall(r"`(\w+)", row) == [p.name for p in query.parameters]


@pytest.mark.parametrize("cypher", COOKBOOK, ids=range(len(COOKBOOK)))
def test_each_recipe_of_the_cookbook_finds_something(project, cypher):
    values = {"genome": "A", "id": "s", "group": SPLIT, "words": "gyrase"}
    assert project.cypher_table(cypher, values).rows
