"""What can be checked without a Docker engine."""

import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker" / "compose.yaml"


def test_ports_are_on_loopback_and_no_password_has_a_default():
    services = yaml.safe_load(COMPOSE.read_text())["services"]
    ports = [port for service in services.values() for port in service.get("ports", [])]
    assert {port.split(":")[0] for port in ports} == {"127.0.0.1"}
    assert services["first-password"]["command"][-1].startswith("${NEO4J_PASSWORD:?")
    assert services["browser"]["command"][:2] == ["serve", "--host"]
    assert services["symbet"]["depends_on"]["neo4j"] == {"condition": "service_healthy"}


def test_the_image_gets_every_source_folder_and_does_not_run_as_root():
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"][
        "package-dir"
    ]
    copied = (ROOT / "docker" / "Dockerfile.dockerignore").read_text().splitlines()
    assert {f"!{folder}" for folder in folders.values()} <= set(copied)
    assert "\nUSER symbet\n" in (ROOT / "docker" / "Dockerfile").read_text()


def configuration(folder, **variables):
    if not shutil.which("docker-compose"):
        pytest.skip("docker-compose is not installed")
    command = [ROOT / "docker" / "compose", "--profile", "tools", "config"]
    return subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True
    )


def test_compose_accepts_the_file_only_with_a_password(tmp_path):
    assert "Set NEO4J_PASSWORD" in configuration(tmp_path).stderr


def test_any_password_and_a_relative_folder_arrive_as_they_were_meant(tmp_path):
    (tmp_path / "my proteomes").mkdir()
    password = "-with/a slash"
    done = configuration(tmp_path, NEO4J_PASSWORD=password, PROTEOMES="my proteomes")
    services = yaml.safe_load(done.stdout)["services"]
    assert "NEO4J_AUTH" not in services["neo4j"]["environment"]
    assert services["first-password"]["command"][-2:] == ["--", password]
    assert services["browser"]["environment"]["NEO4J_PASSWORD"] == password
    assert f"source: {tmp_path / 'my proteomes'}" in yaml.dump(services["symbet"], width=1000)
