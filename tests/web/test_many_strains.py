"""The pages of a COG in more strains than a figure can name, on both layouts."""

from itertools import combinations

from lxml import etree, html

from tests.web.crafted import write_symbets

STRAINS = [f"strain{number:03}" for number in range(120)]


def symbets():
    """Ninety strains agree. Each of the others knows fewer of them, and so leaves earlier."""
    genes = [(strain, "x") for strain in STRAINS]
    stragglers = [
        (gene, known) for n, gene in enumerate(genes[90:]) for known in genes[: 2 * (n // 3) + 2]
    ]
    return [*combinations(genes[:90], 2), *stragglers]


def test_a_large_cog_fits_the_page_and_can_be_had_whole(browse, build, tmp_path):
    table, figures = write_symbets(tmp_path / "symbets.abc", symbets()), []
    for compact in (False, True):
        client = browse(build(symbets=table, compact=compact))
        page = html.fromstring(client.get("/groups/SC000001?stringency=80").text)
        [tree] = page.xpath("//*[@id='tree']/svg")
        assert float(tree.get("width")) < 1400
        assert sorted(tree.xpath("g[@class='columns-named']/rect/title/text()")) == STRAINS
        assert "1 group, with 90 of the COG's 120 genes" in page.text_content()
        assert "120 genes in 21 bundles" in "".join(page.get_element_by_id("graph").itertext())

        [link] = page.xpath("//figcaption/a/@href")
        whole = etree.fromstring(client.get(link).content)
        assert set(STRAINS) <= set(whole.xpath("//*[local-name() = 'text']/text()"))
        [last] = client.get("/api/groups?stringency=90").json()["table"]["rows"]
        assert sorted(last[-1]) == STRAINS[:90]
        assert client.get(f"/api/groups/{last[0]}").json()["members"]["total"] == 90
        figures.append([client.get(f"/groups/SC000001/{n}.svg").text for n in ("tree", "graph")])
    assert figures[0] == figures[1]
