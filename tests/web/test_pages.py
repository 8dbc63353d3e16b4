import re
from urllib.parse import urldefrag

import pytest
from lxml import etree, html

from symbet import InputError
from tests.web.crafted import GENOMES, HOSTILE, ODD_GENOME, ODD_ID


@pytest.fixture(scope="module")
def client(browse, crafted):
    return browse(crafted)


def page(client, path, status=200, **query):
    response = client.get(path, params=query or None)
    assert response.status_code == status, response.text
    return html.fromstring(response.text)


def column(document, number):
    return [
        cell.text_content().strip() for cell in document.xpath(f"//*[@id='list']//td[{number}]")
    ]


def test_the_overview_counts_core_and_accessory_cogs_and_each_stringency(client):
    overview = client.get("/api/overview").json()
    assert (overview["core"], overview["accessory"]) == (1, 1)
    assert page(client, "/").xpath("//svg[@class='chart']//a/title/text()") == [
        "Stringency 3: 2 groups",
        "Stringency 4: 2 groups",
        "Stringency 5: 1 group",
    ]


def test_every_link_leads_to_a_page_that_shows_its_cypher_and_keeps_text_as_text(client):
    seen, waiting = {"/"}, ["/"]
    while waiting:
        path = waiting.pop()
        response = client.get(path)
        assert response.status_code == 200, path
        if "html" not in response.headers["content-type"]:
            continue
        document = html.fromstring(response.text)
        assert document.xpath("//script/@src") == ["/static/symbet.js"]
        assert len(document.xpath("//script")) == 1 and not document.xpath("//i")
        assert document.find_class("cypher") or path in ("/explain", "/console", "/api", "/clades")
        links = {urldefrag(link).url for link in document.xpath("//@href | //@src")} - {""}
        assert all(re.match("/[^/]|/$", link) for link in links)
        fresh = {link for link in links - seen if not re.search(r"sort=|cypher=|\?a=", link)}
        seen |= fresh
        waiting += fresh
    assert len(seen) > 50


def test_hostile_names_and_descriptions_are_shown_as_they_are(client):
    heading = page(client, "/gene", name=f"{ODD_GENOME}:{ODD_ID}").find(".//h1")
    assert heading.text_content() == f"{ODD_ID} {HOSTILE}"
    assert HOSTILE in page(client, "/search", q=HOSTILE).xpath("//input/@value")
    for figure in ("tree", "graph"):
        drawing = etree.fromstring(client.get(f"/groups/SC000002/{figure}.svg").content)
        assert not drawing.xpath("//*[local-name() = 'script']")
        assert ODD_GENOME in "".join(drawing.itertext())
    assert HOSTILE in "".join(drawing.itertext())


@pytest.mark.parametrize(
    ("query", "groups"),
    [
        ({}, ["SC000001", "SC000002"]),
        ({"sort": "genes"}, ["SC000002", "SC000001"]),
        ({"rows": 1, "page": 2}, ["SC000002"]),
        ({"page": 9}, []),
        ({"share": "core"}, ["SC000001"]),
        ({"present": ["g1", "g3"]}, ["SC000001"]),
        ({"present": ODD_GENOME, "absent": ["g3", "g4"]}, ["SC000002"]),
        ({"stringency": 4}, ["SS000001", "SS000002"]),
        ({"stringency": 4, "absent": ODD_GENOME}, ["SS000002"]),
    ],
)
def test_lists_are_filtered_sorted_and_paged(client, query, groups):
    assert column(page(client, "/groups", **query), 1) == groups


def test_the_next_page_and_a_new_order_keep_the_filter(client):
    first = page(client, "/groups", stringency=4, rows=1)
    assert "2 groups, page 1 of 2" in first.text_content()
    for link in ("//a[@rel='next']/@href", "//th[@aria-sort]/a/@href"):
        assert column(page(client, first.xpath(link)[0]), 1) == ["SS000002"]


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("sc000002", "SC000002"),
        ("SC000001.1.2", "SS000002"),
        (" g2:left ", "left"),
        ("lone", "lone"),
        (ODD_GENOME, ODD_GENOME),
        ("left", "Search"),
        ('kinase" OR *:* \\', "Search"),
    ],
)
def test_the_search_goes_straight_to_what_a_name_alone_names(client, text, heading):
    assert page(client, "/search", q=text).find(".//h1").text.strip() == heading


def test_a_mistyped_name_gets_a_suggestion(client):
    assert "Did you mean g1:lone" in page(client, "/search", q="g1:lome").text_content()


def test_the_graph_is_coloured_by_the_groups_of_the_stringency(client):
    def letters(**query):
        document = page(client, "/groups/SC000001", **query)
        return "".join(sorted(document.xpath("//a[@class='vertex']/text/text()")))

    assert letters() == "A" * 9
    assert letters(stringency=4) == "AAAAABBBB"
    assert letters(stringency=5) == letters(stringency=99) == "AAAAA"


def test_downloads_hold_the_members_and_no_formula(client):
    lines = client.get("/groups/SS000002/members.tsv").text.splitlines()
    assert lines[1:] == [f"SS000002\t{g}\tright\t'=1+1 permease\t8" for g in GENOMES[:4]]
    fasta = client.get("/groups/SS000002/sequences.faa")
    assert fasta.text == "".join(f">{g}|right =1+1 permease\nMKLVEFPQ\n" for g in GENOMES[:4])
    assert fasta.headers["content-disposition"] == 'attachment; filename="SS000002.faa"'


def test_a_users_tree_orders_the_genomes(browse, crafted, tmp_path, caplog):
    (newick := tmp_path / "species.nwk").write_text("((g4:1,other:1)90:2,(g1,(g3,g2)));")
    drawing = page(browse(crafted, newick), "/groups/SC000001").get_element_by_id("tree")
    assert drawing.xpath(".//text/title/text()") == ["g4", "g1", "g3", "g2", ODD_GENOME]
    assert f"lacks {ODD_GENOME}" in caplog.text
    newick.write_text("(x,y);")
    with pytest.raises(InputError, match="no leaf is a genome"):
        browse(crafted, newick)


def test_an_explanation_leads_to_the_stringency_at_which_the_genes_part(client):
    document = page(client, "/explain", a="g4:left", b="g1:right")
    assert "/groups/SC000001?stringency=4" in document.xpath("//a/@href")
    assert client.get("/api/explain?a=g4:left&b=g1:right").json()["parts_at"] == 4


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/nowhere", 404),
        ("/groups/SC999999", 404),
        ("/groups/%00", 404),
        ("/gene?name=", 404),
        ("/gene?name=left", 400),
        ("/genome?name=g9", 404),
        ("/groups?present=g9", 404),
        ("/groups?clustering=none", 404),
        ("/groups?sort=n.id+DETACH+DELETE+n", 404),
        ("/groups?page=0", 400),
        (f"/groups?page={10**30}", 400),
        ("/groups?rows=100000", 400),
        ("/groups?stringency=x", 422),
        ("/search?q=+", 400),
    ],
)
def test_a_bad_request_gets_a_message_as_a_page_and_as_json(client, path, status):
    assert page(client, path, status).xpath("//*[@role='alert']/text()")
    answer = client.get(f"/api{path}")
    assert answer.status_code == status and answer.json()["detail"]


def test_every_operation_in_openapi_answers(client):
    names = {"/api/groups/{name}": "SC000001", "/api/queries/{name}": "core"}
    queries = {
        "/api/search": {"q": "kinase"},
        "/api/genome": {"name": "g1"},
        "/api/gene": {"name": "lone"},
        "/api/gene-tree": {"name": "lone"},
        "/api/pangenome/matrix": {"gene": "lone"},
        "/api/pangenome/trait": {"trait": "host", "value": "pig"},
        "/api/explain": {"a": "lone", "b": "g2:left"},
    }
    paths = client.get("/openapi.json").json()["paths"]
    assert len(paths) > 10
    for path, methods in paths.items():
        if "get" in methods:
            answer = client.get(path.format(name=names.get(path)), params=queries.get(path))
            if path.startswith(("/api/pangenome", "/api/species", "/api/gene-tree", "/api/clades")):
                assert answer.status_code == 404 and "`symbet " in answer.json()["detail"], path
                continue
            assert answer.status_code == 200 and answer.json(), path
    statement = {"cypher": "RETURN $n + 1 AS n, 0.0 / 0", "parameters": {"n": 1}}
    assert client.post("/api/console", json=statement).json()["rows"] == [[2, "NaN"]]


def test_the_cypher_behind_a_page_runs_in_the_console(client):
    [link] = page(client, "/groups", absent="g3").xpath("//details[@class='cypher']//a/@href")
    assert page(client, link).xpath("//*[@id='result']//td[1]/a/text()") == ["SC000002"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ({"Host": "foreign.invalid"}, 403),
        ({"Host": "127.0.0.1.foreign.invalid:8000"}, 403),
        ({"Origin": "http://foreign.invalid"}, 403),
        ({"Origin": "http://127.0.0.1:8001"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, 403),
    ],
)
def test_foreign_hosts_and_origins_are_refused(client, headers, status):
    for path in ("/", "/api/overview", "/static/symbet.js"):
        response = client.get(path, headers=headers)
        assert response.status_code == status
        assert "default-src 'none'" in response.headers["content-security-policy"]
