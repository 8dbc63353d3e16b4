"""`symbet serve` as a user meets it, in a real browser."""

import os
import shutil
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.crafted import HOSTILE

QUIET = ("disable-gpu", "disable-quic", "no-first-run", "disable-background-networking")
QUIET += ("disable-component-update", "disable-sync")

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def address(crafted, server):
    command = [sys.executable, "-m", "symbet", "serve", "--port", "0", "-p", crafted.folder]
    variables = os.environ | {"NEO4J_PASSWORD": server.password}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=variables, text=True, **pipes) as process:
        yield process.stdout.readline().strip()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
        assert process.returncode == 0


@pytest.fixture(scope="module")
def chromium():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    path = next(found, None) or pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[f"--{flag}" for flag in QUIET])


@pytest.fixture
def page(chromium, address):
    page, faults = chromium.new_page(), []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
    page.goto(address)
    yield page
    page.close()
    assert not faults


def test_a_user_finds_a_cog_takes_it_apart_and_follows_a_gene_by_keyboard(page):
    page.keyboard.press("/")
    page.keyboard.type("sugar kinase")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="SC000001").press("Enter")
    page.wait_for_url("**/groups/SC000001")
    vertices = page.locator("#graph .vertex > circle")

    def colours():
        return vertices.evaluate_all("all => new Set(all.map(v => getComputedStyle(v).fill)).size")

    expect(page.locator("#tree .branch")).to_have_count(2)
    assert (vertices.count(), colours()) == (9, 1)
    page.get_by_role("slider").press("ArrowRight")
    expect(page.locator("#level")).to_contain_text("2 groups")
    expect(page.get_by_role("slider")).to_be_focused()
    assert colours() == 2
    assert page.url.endswith("?stringency=4")

    page.reload()
    expect(page.get_by_role("slider")).to_have_value("4")
    with page.expect_download() as download:
        page.get_by_role("link", name="graph SVG").press("Enter")
    assert "Stringency 4" in download.value.path().read_text()

    page.locator("#members").get_by_role("link", name="right").first.press("Enter")
    expect(page.locator("h1")).to_have_text("right =1+1 permease")


def test_a_vertex_leads_to_its_gene_whose_description_stays_text(page, address):
    page.goto(f"{address}groups/SC000002")
    page.locator("#graph .vertex").first.click()
    page.wait_for_url("**/gene?*")
    expect(page.locator("h1 span")).to_have_text(HOSTILE)


def test_the_filter_form_keeps_groups_that_lack_a_genome(page):
    page.get_by_role("link", name="Groups", exact=True).click()
    page.get_by_text("Present in, and absent from").click()
    page.get_by_role("group", name="Absent from all of").get_by_label("g3").check()
    page.get_by_role("button", name="Filter").click()
    expect(page.locator("#list td:first-child")).to_have_text(["SC000002"])


def test_the_console_runs_a_query_and_refuses_a_write(page, crafted):
    page.get_by_role("link", name="Console", exact=True).click()
    page.wait_for_url("**/console")
    page.get_by_label("Query").fill("MATCH (g:Genome)\nRETURN count(g)")
    page.get_by_label("Query").press("Control+Enter")
    expect(page.locator("#result td")).to_have_text("5")
    page.get_by_label("Query").fill("MATCH (g:Genome) DETACH DELETE g")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("alert")).to_contain_text("read-only")
    assert crafted.status().genomes == 5


def test_a_taken_port_is_named(address, crafted, run):
    port = urlsplit(address).port
    done = run("serve", "--port", port, "-p", crafted.folder, status=2)
    assert f"Port {port} is in use" in done.stderr
