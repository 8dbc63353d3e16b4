"""The files of a project's own server: its configuration, its password and its state."""

import hashlib
import json
import re
import secrets
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from symbet.core.errors import InputError
from symbet.core.files import replacing

USERNAME = "neo4j"
#: How long a clean stop may take, before the server is killed.
STOP_SECONDS = 120

_HASH_ROUNDS = 1024
_HEADING = "# Written by symbet at each start. Put your own settings in ../user.conf."
_CONFIGURATION = """\
server.default_listen_address=127.0.0.1
server.http.enabled=false
dbms.usage_report.enabled=false
client.allow_telemetry=false
server.bolt.telemetry.enabled=false
dbms.security.allow_csv_import_from_file_urls=false
internal.dbms.cypher_ip_blocklist=0.0.0.0/0,::/0
db.tx_log.preallocate=false
db.tx_log.rotation.size=32m
db.tx_log.rotation.retention_policy=keep_none
db.checkpoint.iops.limit=-1
db.transaction.monitor.check.interval=250ms
# Planning a query costs more than most batches, so each plan is kept and serves lists of any size.
dbms.cypher.min_replan_interval=10m
internal.cypher.use_parameter_size=false
internal.dbms.dump_diagnostics=false
internal.dbms.bolt.netty_server_shutdown_quiet_period=0
"""


@dataclass(frozen=True)
class ServerState:
    """What the supervisor last said. It counts only while the run lock is held.

    Attributes:
        phase: ``starting``, ``ready`` or ``stopping``.
        created: When process ``pid`` began. Only release 1.0.0 reads it, as clocks get stepped.
    """

    phase: str
    host: str
    home: str
    port: int
    pid: int
    created: float


class Home:
    """A server's folder."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.password_file = path / "password"
        self.log = path / "console.log"
        self.user_settings = path / "user.conf"
        self.state_file = path / "server.json"
        #: Held by the supervisor and the server for as long as either lives.
        self.run_lock = path / "run.lock"
        #: Held briefly by whoever decides to start or stop. Its time stamp is the last use.
        self.start_lock = path / "start.lock"
        #: Exists while the server is to stay up when idle.
        self.keep_up = path / "keep-up"

    def state(self) -> ServerState | None:
        try:
            return ServerState(**json.loads(self.state_file.read_text()))
        except (OSError, ValueError, TypeError):
            return None

    def record(self, state: ServerState) -> None:
        with replacing(self.state_file) as draft:
            draft.write_text(json.dumps(asdict(state)))

    def has_started(self) -> bool:
        return " Started." in self.log.read_text(errors="replace")

    def own_settings(self) -> dict[str, str]:
        """Return what ``user.conf`` sets."""
        if not self.user_settings.exists():
            return {}
        settings = _settings(self.user_settings.read_text(errors="replace"))
        if "server.directories.data" in settings:
            cause = "server.directories.data cannot be set. SYMBET_DATABASE_DIR does that job."
            raise InputError(cause, self.user_settings)
        return settings

    def own_heap(self, which: str) -> int | None:
        """Return the bytes that ``user.conf`` gives as the heap's ``max`` or ``initial`` size.

        Neo4j leaves these two settings to the script that starts it.
        """
        key = f"server.memory.heap.{which}_size"
        if (text := self.own_settings().get(key)) is None:
            return None
        size = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b)?", text.lower())
        if size is None:
            raise InputError(f"{key} must be a size such as 8g, not {text!r}.", self.user_settings)
        return int(float(size[1]) * 1024 ** " kmgt".index(size[2] or " "))

    def configure(self, port: int, memory: int) -> None:
        # Neo4j refuses a key that is given twice.
        settings = {
            **_settings(_CONFIGURATION),
            "server.memory.pagecache.size": f"{max(memory // 12 >> 20, 128)}m",
            **self.own_settings(),
            "server.bolt.listen_address": f"127.0.0.1:{port}",
        }
        lines = [_HEADING, *(f"{key}={value}" for key, value in settings.items())]
        (self.path / "conf").mkdir(exist_ok=True)
        (self.path / "conf" / "neo4j.conf").write_text("\n".join(lines) + "\n")

    def ensure_password(self) -> None:
        """Make a password if there is none. The accounts are then made anew; the graph stays."""
        if self.password_file.exists():
            return
        for part in ("databases", "transactions"):
            shutil.rmtree(self.path / "data" / part / "system", ignore_errors=True)
        password = secrets.token_hex(16)
        accounts = self.path / "data" / "dbms" / "auth.ini"
        accounts.parent.mkdir(parents=True, exist_ok=True)
        for path, text in ((accounts, _account(password)), (self.password_file, password)):
            with replacing(path, 0o600) as draft:
                draft.write_text(text + "\n")


def _settings(text: str) -> dict[str, str]:
    """Read lines of Java properties. The last line for a key counts."""
    line = r"^[ \t]*([^#!\s=:][^\s=:]*)[ \t]*[=:]?(.*)$"
    return {key: value.strip() for key, value in re.findall(line, text, re.MULTILINE)}


def _account(password: str) -> str:
    """Return the line of ``neo4j-admin dbms set-initial-password``.

    That tool would cost a start of Java, and show the password on its command line.
    """
    salt = secrets.token_bytes(32)
    digest = salt + password.encode()
    for _ in range(_HASH_ROUNDS):
        digest = hashlib.sha256(digest).digest()
    return f"{USERNAME}:SHA-256,{digest.hex()},{salt.hex()},{_HASH_ROUNDS}:"
