"""A project's own Neo4j server: start it on demand, find it, stop it."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil

from symbet.core.errors import InputError, ServerError
from symbet.core.limits import local_workers
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.store.locks import lock, try_lock
from symbet.store.manifest import Address
from symbet.store.server.home import USERNAME, Home, ServerState
from symbet.store.server.jars import fetch_jars
from symbet.store.server.java import find_java, java_command

_MAIN_CLASS = "org.neo4j.server.CommunityEntryPoint"
_IDLE_SECONDS = 600
_STOP_SECONDS = 120
_POLL_SECONDS = 0.05


class LocalServer:
    """The server in one folder. Any number of processes may use it at once."""

    def __init__(self, folder: Path, reporter: Reporter, limits: Workers | None = None) -> None:
        self.home = Home(folder.resolve())
        self._reporter = reporter
        self.limits = limits or local_workers()

    def running(self) -> ServerState | None:
        """Return the server's state if it is up, without starting it."""
        if not self.home.path.is_dir():
            return None
        with lock(self.home.start_lock):
            return self._await_supervisor()

    def start(self) -> ServerState | None:
        """Begin to start the server, unless it is up. This does not wait for it."""
        self.home.path.mkdir(exist_ok=True)
        with lock(self.home.start_lock):
            self.home.start_lock.touch()
            state = self._await_supervisor()
            if state and state.home == str(self.home.path):
                return state
            if state:
                self._end(state, abruptly=True)
            self._spawn()
            return self._await_supervisor()

    def connect(self) -> tuple[Address, str]:
        """Start the server if need be, wait for it, and return its address and password."""
        state = self.start()
        if state is None or state.phase != "ready":
            with self._reporter.stage("Starting Neo4j"):
                while (state := self.running()) and state.phase != "ready":
                    time.sleep(_POLL_SECONDS)
        if state is None:
            raise ServerError(f"Neo4j did not start. From {self.home.log}:\n{self._log_excerpt()}")
        if not self.home.password_file.exists():
            self.stop()
            return self.connect()
        return address_of(state), self.home.password_file.read_text().strip()

    def keep_up(self) -> None:
        """Start the server if need be, and let it stay up when idle."""
        self.connect()
        self.home.keep_up.touch()

    def stop(self, abruptly: bool = False) -> bool:
        """Stop the server and wait until it has gone. Return whether it was up.

        The log of transactions makes an abrupt stop safe, but the next start takes longer.
        """
        with self.stopped(abruptly) as was_up:
            return was_up

    @contextmanager
    def stopped(self, abruptly: bool = False) -> Iterator[bool]:
        """Stop the server, and keep every process from starting it. Yield whether it was up."""
        self.home.path.mkdir(exist_ok=True)
        with lock(self.home.start_lock):
            state = self._await_supervisor()
            if state:
                self._end(state, abruptly)
            yield state is not None

    def _await_supervisor(self) -> ServerState | None:
        """Return the live server's state, waiting out a supervisor that is coming or going."""
        while (free := try_lock(self.home.run_lock)) is None:
            state = self.home.state()
            if state and state.host != socket.gethostname() and state.phase == "ready":
                raise ServerError(
                    f"This project's server is running on {state.host}. Work there, or run"
                    " `symbet db stop` there first."
                )
            if state and state.phase != "stopping" and _process(state):
                return state
            time.sleep(_POLL_SECONDS)
        free.close()
        return None

    def _spawn(self) -> None:
        java, jars = find_java(self._reporter), fetch_jars(self._reporter)
        memory, store = self.limits.memory, self.home.path / "data" / "databases" / "neo4j"
        command = java_command(java, jars, memory, _MAIN_CLASS, store)
        self.home.ensure_password()
        self.home.keep_up.unlink(missing_ok=True)
        with lock(self.home.run_lock) as run_lock, self.home.log.open("ab") as log:
            self._forget_process()
            self._run_supervisor(run_lock, log, [str(memory), _idle_seconds(), *command])

    def _forget_process(self) -> None:
        """Keep only the port of an earlier run. In a copied folder, its process is another's."""
        if previous := self.home.state():
            self.home.record(ServerState("stopping", "", "", previous.port, 0, 0.0))

    def _run_supervisor(self, run_lock: IO[bytes], log: IO[bytes], arguments: list[str]) -> None:
        module = [sys.executable, "-P", "-m", "symbet.store.server.supervisor"]
        subprocess.run(
            [*module, str(self.home.path), str(run_lock.fileno()), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            pass_fds=[run_lock.fileno()],
            start_new_session=True,
            check=False,
        )

    def _end(self, state: ServerState, abruptly: bool) -> None:
        # In a moved folder a clean stop would write to the old paths.
        clean = not abruptly and state.home == str(self.home.path)
        deadline = time.monotonic() + (_STOP_SECONDS if clean else 0)
        with suppress(psutil.NoSuchProcess):
            if clean and (process := _process(state)):
                process.terminate()
            while process := _process(state):
                if time.monotonic() >= deadline:
                    process.kill()
                time.sleep(_POLL_SECONDS)
        lock(self.home.run_lock).close()

    def _log_excerpt(self) -> str:
        lines = self.home.log.read_text(errors="replace").splitlines()
        return "\n".join([line[:400] for line in lines if not line.startswith("\t")][-8:])


def address_of(state: ServerState) -> Address:
    return Address(f"bolt://127.0.0.1:{state.port}", USERNAME, "neo4j")


def _process(state: ServerState) -> psutil.Process | None:
    with suppress(psutil.Error):
        process = psutil.Process(state.pid)
        # The system derives a start time from the clock, which may have been corrected since.
        if abs(process.create_time() - state.created) < 60 and process.status() != "zombie":
            return process
    return None


def _idle_seconds() -> str:
    text = os.environ.get("SYMBET_IDLE_SECONDS", str(_IDLE_SECONDS))
    if not text.isdigit():
        raise InputError(f"SYMBET_IDLE_SECONDS must be a whole number, not {text!r}.")
    return text
