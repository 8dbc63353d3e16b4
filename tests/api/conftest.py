import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from symbet.cli.main import app


@pytest.fixture
def follow_page(server, tmp_path, monkeypatch):
    """Run a manual page's simulation, commands and Python example, and return what is printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NEO4J_URI", server.address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", server.password)

    def follow(name):
        page = (Path(__file__).parents[2] / "docs" / name).read_text()
        asking, simulating = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
        exec(simulating, {})
        printed = ""
        for line in "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)).splitlines():
            words = line.replace("symbet build", "symbet build --force").split()[1:]
            printed += CliRunner().invoke(app, words, catch_exceptions=False).output
        exec(asking, {})
        return printed

    return follow
