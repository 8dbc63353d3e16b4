import os
import re
import subprocess
import sys
from pathlib import Path

from docs.cli_reference import reference
from symbet import Project

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_tutorials_commands_run(tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = "".join(blocks("tutorial.md", "sh"))
    try:
        done = subprocess.run(
            ["bash", "-exc", script],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
    finally:
        for manifest in tmp_path.rglob("symbet.json"):
            Project(manifest.parent).stop_server()
    assert done.returncode == 0, done.stderr[-2000:]
    assert "simulated genomes" in done.stdout
    assert "equals a fresh computation" in done.stdout
    assert (tmp_path / "cogs.tsv").read_text().startswith("group\tgenome\tgene")
    assert "largest clades" in done.stdout and "soft core" in done.stdout
    assert "sim11" in (tmp_path / "species.nwk").read_text()
    assert (tmp_path / "pangenome" / "gene_presence_absence.csv").exists()
    assert list((tmp_path / "markers").glob("*.faa"))


def test_the_python_example_runs(server, proteomes, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NEO4J_URI", server.address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)
    Path("proteomes").symlink_to(proteomes)
    exec(blocks("python.md", "python")[0].replace('"project",', '"project", force=True,'), {})
    assert 0.5 < float(capsys.readouterr().out) <= 1


def test_the_references_are_complete():
    assert (ROOT / "docs" / "cli.md").read_text() == reference()
    page = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in dir(Project) if name[0] != "_" and f"{name}`" not in page] == []


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            file = page.parent / target if target else page
            assert file.exists(), f"{page.name} links to {target}"
            if anchor:
                titles = re.findall(r"^#+ (.*)", file.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert anchor in anchors, f"{page.name} links to {target}#{anchor}"
