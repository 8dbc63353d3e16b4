import pytest
from starlette.testclient import TestClient

from symbet.web.app import create_app
from tests.web.crafted import build_crafted


@pytest.fixture(scope="module")
def crafted(build, tmp_path_factory):
    return build_crafted(build, tmp_path_factory.mktemp("crafted"))


@pytest.fixture(scope="session")
def browse():
    """Return a client of a project's browser."""
    return lambda *arguments: TestClient(create_app(*arguments), "http://127.0.0.1:8000")
