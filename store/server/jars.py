"""Neo4j Community's jars: fetched once into the user's cache, and checked against ``jars.tsv``."""

import hashlib
import os
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from platformdirs import user_cache_path

from symbet.core.errors import ServerError
from symbet.core.files import replacing
from symbet.core.lazy import LazyModule
from symbet.core.progress import Reporter
from symbet.store.locks import lock
from symbet.store.waiting import Wait

if TYPE_CHECKING:
    import requests
    from jgo import constants as maven
else:
    maven, requests = LazyModule("jgo.constants"), LazyModule("requests")

NEO4J_VERSION = "5.26.30"

_DOWNLOADS_AT_ONCE = 8
_TIMEOUT_SECONDS = 60
_FETCH_SECONDS = 3600
#: The seconds before each further try of a download that broke off.
_PAUSES = (0.2, 1, 4)
_POM = f"""<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>symbet</groupId><artifactId>jars</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{NEO4J_VERSION}</version>
  </dependency></dependencies>
</project>"""


@dataclass(frozen=True)
class Jar:
    name: str
    repository_path: str
    size: int
    sha256: str


def required_jars() -> list[Jar]:
    jars = []
    for line in files("symbet.store.server").joinpath("jars.tsv").read_text().splitlines()[1:]:
        coordinates, size, sha256 = line.split("\t")
        group, artifact, version, *classifier = coordinates.split(":")
        name = "-".join([artifact, version, *classifier[1:]]) + ".jar"
        path = "/".join([*group.split("."), artifact, version, name])
        jars.append(Jar(name, path, int(size), sha256))
    return jars


def cache_folder() -> Path:
    return Path(os.environ.get("SYMBET_CACHE") or user_cache_path("symbet")).absolute()


def fetch_jars(reporter: Reporter) -> Path:
    """Return the folder of the server's jars, fetching any that is absent or damaged."""
    folder = cache_folder() / f"neo4j-{NEO4J_VERSION}"
    if not _missing(folder):
        return folder
    mirror = os.environ.get("SYMBET_NEO4J_MIRROR")
    with _fetch_lock(folder, reporter):
        try:
            _fetch(folder, mirror or maven.MAVEN_CENTRAL_URL, reporter)
        except OSError as error:
            if mirror or not _fetch_with_maven(folder, error, reporter):
                raise ServerError(_advice(folder, error)) from error
    return folder


def _fetch_lock(folder: Path, reporter: Reporter) -> IO[bytes]:
    wait = Wait("another process's download of Neo4j", _FETCH_SECONDS, "Try again.", reporter)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return lock(folder / "fetch.lock", wait)
    except OSError as error:
        raise ServerError(
            f"symbet cannot keep Neo4j in {folder}: {error.strerror}. Set SYMBET_CACHE to a folder"
            " that you can write, or to one that `symbet db fetch` has filled."
        ) from error


def _missing(folder: Path) -> list[Jar]:
    return [jar for jar in required_jars() if not _is_whole(jar, folder)]


def _is_whole(jar: Jar, folder: Path) -> bool:
    try:
        return _matches(jar, (folder / jar.name).read_bytes())
    except OSError:
        return False


def _matches(jar: Jar, content: bytes) -> bool:
    return hashlib.sha256(content).hexdigest() == jar.sha256


def _fetch(folder: Path, source: str, reporter: Reporter) -> None:
    """Fetch from a Maven repository's URL or from a folder of jars."""
    jars = _missing(folder)
    total = sum(jar.size for jar in jars)

    def fetch_one(jar: Jar) -> int:
        content = _download(jar, source) if "://" in source else Path(source, jar.name).read_bytes()
        if not _matches(jar, content):
            raise OSError(f"{jar.name} from {source} has the wrong SHA-256 checksum")
        with replacing(folder / jar.name) as draft:
            draft.write_bytes(content)
        return jar.size

    stage = f"Fetching Neo4j Community {NEO4J_VERSION} ({total / 1e6:.0f} MB, once)"
    with reporter.stage(stage, total) as advance, ThreadPoolExecutor(_DOWNLOADS_AT_ONCE) as pool:
        for size in pool.map(fetch_one, jars):
            advance(size)


def _download(jar: Jar, source: str) -> bytes:
    url = f"{source.rstrip('/')}/{jar.repository_path}"
    with requests.Session() as session:
        retry = requests.adapters.Retry(
            total=3, connect=1, backoff_factor=0.5, status_forcelist=(429, 500, 502, 503, 504)
        )
        session.mount(source, requests.adapters.HTTPAdapter(max_retries=retry))

        def answer() -> Any:
            response = session.get(url, timeout=_TIMEOUT_SECONDS, stream=True)
            response.raise_for_status()
            return response

        # The adapter tries again only until the headers have come, and a body can break off too.
        for pause in _PAUSES:
            with answer() as response, suppress(OSError):
                if _matches(jar, response.content):
                    return bytes(response.content)
            time.sleep(pause)
        return bytes(answer().content)


def _fetch_with_maven(folder: Path, error: OSError, reporter: Reporter) -> bool:
    """Let Maven try, as it may know a proxy or a mirror from its own settings."""
    maven = shutil.which("mvn")
    if maven is None:
        return False
    reporter.note(f"The direct download of Neo4j failed ({error}), so symbet tries mvn.")
    with tempfile.TemporaryDirectory() as work:
        Path(work, "pom.xml").write_text(_POM)
        goal = ["dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=jars"]
        with reporter.stage("Running mvn"), suppress(subprocess.TimeoutExpired):
            subprocess.run(
                [maven, "-q", "-B", *goal],
                cwd=work,
                capture_output=True,
                check=False,
                timeout=_FETCH_SECONDS,
            )
        try:
            _fetch(folder, str(Path(work, "jars")), reporter)
        except OSError:
            return False
    return True


def _advice(folder: Path, error: OSError) -> str:
    return (
        f"symbet needs Neo4j Community {NEO4J_VERSION} from Maven Central once, and could not fetch"
        f" it: {error}\nWithout a network, run `symbet db fetch` on another machine and copy the"
        f" folder that it names to {folder}. Or set SYMBET_NEO4J_MIRROR to a Maven mirror or to a"
        " folder of the jars, or NEO4J_URI to a server of your own."
    )
