"""The browser on projects of other shapes, and on one that changes while it is served."""

from itertools import combinations

from lxml import etree, html

from symbet import Settings
from symbet.queries.pages import splits as page_splits
from symbet.web.console import EXAMPLES
from tests.web.crafted import ODD_GENOME, SYMBETS, write_symbets


def text(client, path):
    response = client.get(path)
    assert response.status_code == 200, response.text
    return " ".join(html.fromstring(response.text).text_content().split())


def test_pages_follow_updates_down_to_a_project_with_no_cog(browse, build, tmp_path):
    project = build(symbets=write_symbets(tmp_path / "symbets.abc", SYMBETS))
    client = browse(project)
    assert "9 genes in 5 of 5 genomes" in text(client, "/groups/SC000001")
    assert "FASTA" not in text(client, "/groups/SC000001")
    assert "no sequences" in client.get("/groups/SC000001/sequences.faa").text

    project.remove(["g4", ODD_GENOME])
    assert "in 3 of 3 genomes, 0 subgroups" in text(client, "/groups/SC000001")
    assert "The group dissolved" in text(client, "/groups/SC000002")
    [heir] = client.get("/api/groups/SS000001").json()["group"]["successors"]
    assert heir in text(client, "/search?q=SS000001")
    assert client.get("/groups/SC000002/tree.svg").status_code == 404

    project.remove("g3")
    assert "This project has no COG" in text(client, "/")
    assert "0 groups" in text(client, "/groups")
    assert "2 genomes" in text(client, "/genomes")


def test_a_tree_that_the_budget_cut_says_so_on_the_page_and_in_the_figure(browse, build, tmp_path):
    genes = [(f"g{number}", "x") for number in range(12)]
    pairs = [pair for number, pair in enumerate(combinations(genes, 2)) if number % 5]
    symbets = write_symbets(tmp_path / "symbets.abc", pairs)
    client = browse(build(symbets=symbets, settings=Settings(budget=1)))
    for path in ("/", "/groups/SC000001", "/groups?stringency=4", "/gene?name=g3:x"):
        assert "work budget cut" in text(client, path)
    figure = etree.fromstring(client.get("/groups/SC000001/tree.svg").content)
    assert "unknown above stringency 3" in "".join(figure.itertext())


def test_symbets_inside_a_clade_are_no_edges_of_the_drawing(browse, build, tmp_path):
    pairs = combinations([(genome, "x") for genome in "abcd"], 2)
    (clades := tmp_path / "clades.tsv").write_text("a\tstrains\nb\tstrains\n")
    client = browse(build(symbets=write_symbets(tmp_path / "symbets.abc", pairs), clades=clades))
    edges = client.get("/api/groups/SC000001").json()["splits"]["edges"]
    assert edges == [[0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]


def test_in_paralogs_are_one_vertex_of_the_drawing(browse, simulated):
    [[cog, *pair]] = simulated.cypher_table(
        "MATCH (cog:COG)<-[:MEMBER_OF]-(a)-[:IN_PARALOG_OF]->(b)"
        " RETURN cog.id, a.genome + ':' + a.id, b.genome + ':' + b.id LIMIT 1"
    ).rows
    drawn = html.fromstring(browse(simulated).get(f"/groups/{cog}").text)
    titles = drawn.xpath("//a[@class='vertex']/title/text()")
    [shared] = [title for title in titles if pair[0] in title]
    assert pair[1] in shared


def test_a_graph_too_large_to_draw_says_so(browse, simulated, monkeypatch):
    monkeypatch.setattr(page_splits, "MOST_VERTICES", 2)
    with type(simulated)(simulated.folder) as project:
        assert "too large to draw" in text(browse(project), "/groups/SC000001")


def test_a_family_lists_the_cogs_of_its_genes(browse, simulated):
    client = browse(simulated)
    family = client.get("/api/groups?clustering=families").json()["table"]["rows"][0][0]
    members = client.get(f"/api/groups/{family}?rows=1000").json()["members"]["table"]["rows"]
    shown = html.fromstring(client.get(f"/groups/{family}").text).xpath("(//table)[1]//td[1]/a")
    assert {link.text for link in shown} == {cog for row in members for cog in row[-1]} != set()


def test_the_consoles_examples_run(simulated):
    assert all(simulated.console(example).rows for example in EXAMPLES.values())
