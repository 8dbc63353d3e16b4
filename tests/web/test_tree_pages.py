"""The species tree, the HOGs and the gene trees of a simulation, as the browser shows them."""

import pytest
from lxml import etree, html

from symbet.algorithms.simulation import simulate
from symbet.cli.portraits import portrait
from symbet.pipeline.stages import trees as stage
from symbet.web import gene_tree_figure, species_figure
from tests.web.crafted import HOSTILE, ODD_GENOME

SIMULATION = simulate(6, 14, 4, duplication=0.25, loss=0.15, fusion=0, length=120)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trees")
    for number, (name, text) in enumerate(SIMULATION.fasta().items()):
        lines = (f"{x.split()[0]} {HOSTILE}" if x[0] == ">" else x for x in text.splitlines())
        file = f"{name if number else ODD_GENOME.replace('/', '')}.faa"
        (folder / file).write_text("\n".join(lines))
    return folder


def page(client, path, **query):
    response = client.get(path, params=query or None)
    assert response.status_code == 200, response.text
    document = html.fromstring(response.text)
    assert len(document.xpath("//script")) == 1 and not document.xpath("//i")
    return document


def listed(document, part="list", column=1):
    return document.xpath(f"//*[@id='{part}']//td[{column}]/a/text()")


def drawn_genes(document):
    return [title.split(" <")[0] for title in document.xpath("//a[@class='gene']/title/text()")]


@pytest.fixture(scope="class")
def project(build, files):
    project = build(files)
    project.trees()
    return project


@pytest.fixture(scope="class")
def client(browse, project):
    return browse(project)


@pytest.fixture(scope="class")
def hog(client):
    """The largest at the root."""
    return listed(page(client, "/clades"))[0]


class TestOneProject:
    def test_each_branch_has_its_counts_and_each_clade_its_hogs(self, client, project):
        species, drawn = project.species_tree(), {}
        for branch in page(client, "/clades").xpath("//g[@class='branch']"):
            texts = [text.lstrip("+\N{MINUS SIGN}") for text in branch.xpath("text/text()")]
            drawn[branch.findtext("a/text")] = list(map(int, texts[:4]))
        for row in species.clades_table.records():
            counts = [row[column] for column in ("genes", "gains", "duplications", "losses")]
            assert drawn[row["clade"]] == [count for count in counts if count is not None]
            if row["genomes"] > 1:
                hogs = listed(page(client, "/clades", clade=row["clade"], rows=1000))
                assert sorted(hogs) == sorted(set(project.groups(clade=row["clade"]).group))

    def test_figures_follow_the_species_tree(self, client, project):
        leaves = project.species_tree().tree.leaves
        assert client.get("/api/genome-tree").json()["genomes"] == leaves
        drawing = page(client, "/groups/SC000001").get_element_by_id("tree")
        assert drawing.xpath(".//text/title/text()") == leaves
        names = client.get("/api/species-tree").json()["tree"]["names"]
        assert [name for name in names if name in leaves] == leaves

    def test_a_reader_walks_down_the_hogs_and_up_again(self, client, project, hog):
        way = [hog]
        while below := listed(page(client, f"/groups/{way[-1]}"), "below", 2):
            way.append(below[0])
        lowest = page(client, f"/groups/{way[-1]}", node=0)
        assert len(way) > 2 and listed(lowest, "above", 2) == way[:-1]
        group = project.group(way[-1])
        assert (group.kind, group.parent) == ("HOG", way[-2])
        assert len(lowest.xpath("//rect[@class='marked']")) == group.size
        assert f"A HOG at the clade {group.clade}, with" in "".join(portrait(group, None))
        assert client.get(f"/api/groups/{way[-1]}").json()["place"]["clade"] == group.clade

    def test_the_gene_tree_has_its_events_and_each_gene_its_residues(self, client, project, hog):
        profile, drawn = project.gene_tree(hog), page(client, f"/groups/{hog}", column=11)
        assert drawn_genes(drawn) == profile.tree.leaves
        duplications = drawn.xpath("//a[@class='duplication']")
        assert len(duplications) == profile.events.count("duplication") > 0
        stretches = [profile.alignment[tip][10:70] for tip in profile.tree.tips]
        assert drawn.xpath("//text[@class='residues']/text()") == stretches
        answer = client.get("/api/gene-tree", params={"name": profile.id}).json()
        assert page(client, "/search", q=profile.id.lower()).findtext(".//h1") == profile.id
        assert answer["events"] == profile.events and answer["alignment"] == profile.alignment
        assert client.get(f"/gene-tree.nwk?name={hog}").text.strip() == str(profile).strip()

    def test_a_genes_page_leads_to_its_place_in_its_tree(self, client, project, hog):
        gene = project.gene_tree(hog).tree.leaves[0]
        [link] = page(client, "/gene", name=gene).xpath("//a[text()='gene tree']/@href")
        drawn = page(client, link)
        assert gene in drawn_genes(drawn) and len(drawn.xpath("//rect[@class='marked']")) == 1

    def test_an_explanation_leads_to_the_node_at_which_two_genes_part(self, client, project, hog):
        tree = project.gene_tree(hog).tree
        a, b = tree.tips[-2:]
        explained = page(client, "/explain", a=tree.names[a], b=tree.names[b])
        [link] = explained.xpath("//a[starts-with(@href, '/gene-tree')]/@href")
        assert drawn_genes(page(client, link)) == tree.leaves_below(tree.common_ancestor(a, b))

    def test_folded_trees_lead_to_every_leaf(self, client, project, hog, monkeypatch):
        monkeypatch.setattr(gene_tree_figure, "_MOST_TIPS", 4)
        monkeypatch.setattr(species_figure, "_MOST_TIPS", 3)
        profile, genes = project.gene_tree(hog), []
        waiting = [f"/gene-tree?name={profile.id}"]
        while waiting:
            drawn = page(client, waiting.pop())
            assert len(drawn.xpath("//a[@class='gene' or @class='folded']")) <= 4
            genes += drawn_genes(drawn)
            waiting += drawn.xpath("//a[@class='folded']/@href")
        assert sorted(genes) == sorted(profile.tree.leaves)
        whole = etree.fromstring(client.get(f"/gene-tree.svg?name={hog}&whole=true").content)
        assert len(whole.xpath("//*[@class='gene']")) == len(genes)
        assert HOSTILE in "".join(whole.itertext())

        genomes, waiting = [], ["/clades"]
        while waiting:
            links = page(client, waiting.pop()).xpath("//g[@class='branch']/a")
            assert len(links) <= 5
            genomes += [a.findtext("title") for a in links if a.get("href").startswith("/genome")]
            waiting += [a.get("href") for a in links if a.find("path") is not None]
        assert sorted(genomes) == sorted(project.species_tree().tree.leaves)
        whole = etree.fromstring(client.get("/species-tree.svg?whole=true").content)
        assert set(genomes) <= set(whole.itertext())

    @pytest.mark.parametrize(
        "path",
        [
            "/clades?clade=N99",
            "/gene-tree?name=ST999999",
            "/gene-tree?name=SC000001",
            "/groups/SH000001?node=-1",
            "/groups/SH000001?node=100000",
            "/groups/SH000001/tree.svg",
        ],
    )
    def test_what_the_trees_lack_is_not_found(self, client, path):
        assert client.get(path).status_code == 404


def test_with_hogs_at_the_root_alone_a_clade_lists_those_of_its_genomes(
    browse, build, files, monkeypatch
):
    monkeypatch.setattr(stage, "MOST_MEMBERSHIPS", 0)
    client = browse(project := build(files, compact=True))
    assert "no trees yet" in page(client, "/clades").text_content()
    project.trees()
    tree, hogs = project.species_tree().tree, project.groups(clade="root")
    node = max(node for node, below in enumerate(tree.children) if below)
    shown = page(client, "/clades", clade=tree.names[node], rows=1000)
    assert "stores only the HOGs at the root" in shown.text_content()
    assert set(listed(shown)) == set(hogs[hogs.genome.isin(tree.leaves_below(node))].group)
    largest = listed(shown)[0]
    assert drawn_genes(page(client, f"/groups/{largest}")) == project.gene_tree(largest).tree.leaves
