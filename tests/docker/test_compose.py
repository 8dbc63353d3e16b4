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
    assert {port.split(":")[0] for port in services["neo4j"]["ports"]} == {"127.0.0.1"}
    assert "${NEO4J_PASSWORD:?" in services["neo4j"]["environment"]["NEO4J_AUTH"]
    assert services["symbet"]["depends_on"]["neo4j"] == {"condition": "service_healthy"}


def test_the_image_gets_every_source_folder_and_does_not_run_as_root():
    folders = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"][
        "package-dir"
    ]
    copied = (ROOT / "docker" / "Dockerfile.dockerignore").read_text().splitlines()
    assert {f"!{folder}" for folder in folders.values()} <= set(copied)
    assert "\nUSER symbet\n" in (ROOT / "docker" / "Dockerfile").read_text()


def test_compose_accepts_the_file_only_with_a_password():
    if not shutil.which("docker-compose"):
        pytest.skip("docker-compose is not installed")
    command = ["docker-compose", "-f", COMPOSE, "--profile", "tools", "config", "--quiet"]
    subprocess.run(command, check=True, env=os.environ | {"NEO4J_PASSWORD": "only-for-this-test"})
    assert "Set NEO4J_PASSWORD" in subprocess.run(command, capture_output=True, text=True).stderr
