"""The background process that starts a project's server, and stops it when it is idle.

Run as ``python -m symbet.store.server.supervisor HOME LOCK_FD MEMORY IDLE_SECONDS COMMAND...``.
"""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

from symbet.store.locks import try_lock
from symbet.store.server.home import STOP_SECONDS, Home, ServerState
from symbet.store.server.java import ENVIRONMENT

_PORT_ATTEMPTS = 5
_POLL_SECONDS = 1.0


class Supervisor:
    def __init__(self, home: Home, lock_fd: int, memory: int, command: list[str]) -> None:
        self.home = home
        self.lock_fd = lock_fd
        self.memory = memory
        self.command = command

    def run(self, idle_seconds: float) -> None:
        previous = self.home.state()
        port = previous.port if previous else 0
        for _ in range(_PORT_ATTEMPTS):
            server, state = self._launch(_free_port(port))
            try:
                if self._started(server):
                    self.home.record(replace(state, phase="ready"))
                    self._watch(server, state, idle_seconds)
                    return
            finally:
                server.kill()
                server.wait()
            # Another program may take the port between our test of it and Neo4j's use.
            if self._folder_is_gone() or "already in use" not in self._log():
                return
            port = 0

    def _launch(self, port: int) -> tuple["subprocess.Popen[bytes]", ServerState]:
        home = self.home.path
        self.home.configure(port, self.memory)
        self.home.log.write_bytes(b"")
        server = subprocess.Popen(
            [
                *self.command,
                "--console-mode",
                f"--home-dir={home}",
                f"--config-dir={home / 'conf'}",
            ],
            pass_fds=[self.lock_fd],
            env=os.environ | ENVIRONMENT,
        )
        created = psutil.Process(server.pid).create_time()
        state = ServerState("starting", socket.gethostname(), str(home), port, server.pid, created)
        self.home.record(state)
        return server, state

    def _log(self) -> str:
        return self.home.log.read_text(errors="replace")

    def _started(self, server: "subprocess.Popen[bytes]") -> bool:
        while server.poll() is None and not self._folder_is_gone():
            if self.home.has_started():
                return True
            time.sleep(0.05)
        return False

    def _watch(
        self, server: "subprocess.Popen[bytes]", state: ServerState, idle_seconds: float
    ) -> None:
        # A change of the lock's time stamp marks a use. Its value is the wall clock's, so not used.
        stamp, last_use = 0, time.monotonic()
        while not _ends_within(server, _POLL_SECONDS) and not self._folder_is_gone():
            if self.home.keep_up.exists() or _has_clients(state):
                last_use = time.monotonic()
            elif deciding := try_lock(self.home.start_lock):
                with deciding:
                    if stamp != (stamp := self.home.start_lock.stat().st_mtime_ns):
                        last_use = time.monotonic()
                    elif time.monotonic() - last_use > idle_seconds:
                        self.home.record(replace(state, phase="stopping"))
                        server.terminate()
                        _ends_within(server, STOP_SECONDS)
                        return

    def _folder_is_gone(self) -> bool:
        """Tell whether the project was moved or deleted, so that the server's paths are wrong."""
        try:
            return not os.path.samestat(self.home.run_lock.stat(), os.fstat(self.lock_fd))
        except OSError:
            return True


def _ends_within(server: "subprocess.Popen[bytes]", seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        server.wait(seconds)
    return server.returncode is not None


def _has_clients(state: ServerState) -> bool:
    with suppress(psutil.Error):
        connections = psutil.Process(state.pid).net_connections("tcp")
        return any(connection.status == psutil.CONN_ESTABLISHED for connection in connections)
    return False


def _free_port(wanted: int) -> int:
    """Return the wanted port if it is free, so that saved connections go on working."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", wanted))
        except OSError:
            probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


if (
    __name__ == "__main__" and os.fork() == 0
):  # The parent ends, so its caller has no child to reap.
    folder, fd, size, idle, *words = sys.argv[1:]
    Supervisor(Home(Path(folder)), int(fd), int(size), words).run(float(idle))
