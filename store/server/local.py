"""A project's own Neo4j server: start it on demand, find it, stop it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

import psutil

from symbet.core.errors import InputError, ServerError
from symbet.core.files import keep_private
from symbet.core.limits import local_workers
from symbet.core.progress import Reporter
from symbet.core.workers import Workers
from symbet.store.locks import lock, try_lock
from symbet.store.manifest import Address
from symbet.store.server.home import STOP_SECONDS, USERNAME, Home, ServerState
from symbet.store.server.jars import fetch_jars
from symbet.store.server.java import find_java, java_command
from symbet.store.server.location import check_link, make_folder, warn_if_networked
from symbet.store.waiting import Wait

_MAIN_CLASS = "org.neo4j.server.CommunityEntryPoint"
_IDLE_SECONDS = 600
#: A recovery after a crash, or another process's backup, can take long.
_START_SECONDS = 3600
#: How long the run lock may be held by a process that cannot be found.
_UNSEEN_SECONDS = 60
_FULL_DISK_BYTES = 4 << 20


class LocalServer:
    """The server in one folder. Any number of processes may use it at once.

    Args:
        writers_out: Keeps the project's writers out, or raises if one is at work.
    """

    def __init__(
        self,
        folder: Path,
        reporter: Reporter,
        limits: Workers | None = None,
        writers_out: Callable[[], AbstractContextManager[object]] = nullcontext,
    ) -> None:
        self._folder = folder.parent.resolve() / folder.name
        self._reporter = reporter
        self._writers_out = writers_out
        self.limits = limits or local_workers()

    @property
    def home(self) -> Home:
        return Home(self._folder.resolve())

    def make_home(self) -> Home:
        """Return the server's folder, which is made if need be."""
        make_folder(self._folder)
        return self.home

    def running(self) -> ServerState | None:
        """Return the server's state if it is up, without starting it."""
        check_link(self._folder)
        if not self._folder.is_dir():
            return None
        with self._deciding():
            return self._await_supervisor()

    def start(self) -> ServerState | None:
        """Begin to start the server, unless it is up. This does not wait for it."""
        home = self.make_home()
        with self._deciding():
            home.start_lock.touch()
            state = self._await_supervisor()
            if state and not self._has_moved(state):
                return state
            if state:
                self._end(state, abruptly=True)
            self._spawn()
            return self._await_supervisor()

    def connect(self) -> tuple[Address, str]:
        """Start the server if need be, wait for it, and return its address and password."""
        state = self.start()
        if state is None or state.phase != "ready":
            wait = self._wait("Neo4j to start", _START_SECONDS, f"See {self.home.log}.")
            with self._reporter.stage("Starting Neo4j"):
                while (state := self.running()) and state.phase != "ready":
                    wait.pause()
        if state is None:
            raise ServerError(f"Neo4j did not start. {self._why_not_started()}")
        if not self.home.password_file.exists():
            with self._writers_out():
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
        self.make_home()
        with self._deciding():
            state = self._await_supervisor()
            if state:
                self._end(state, abruptly)
            yield state is not None

    def _deciding(self) -> IO[bytes]:
        what = "another symbet process to start, stop or back up this project's Neo4j"
        advice = f"`fuser {self.home.start_lock}` names that process."
        return lock(self.home.start_lock, self._wait(what, _START_SECONDS, advice))

    def _wait(self, what: str, seconds: float, advice: str) -> Wait:
        return Wait(what, seconds, advice, self._reporter)

    def _wait_for_run_lock(self) -> Wait:
        advice = "It may run in a container or as another user. Run `symbet db stop` there."
        return self._wait(f"the process that holds {self.home.run_lock}", _UNSEEN_SECONDS, advice)

    def _await_supervisor(self) -> ServerState | None:
        """Return the live server's state, waiting out a supervisor that is coming or going."""
        home, wait = self.home, self._wait_for_run_lock()
        while (free := try_lock(home.run_lock)) is None:
            state = home.state()
            if state and _process(state):
                # The supervisor may have been killed before it finished a start or a stop.
                if state.phase == "starting" and home.has_started():
                    return replace(state, phase="ready")
                if state.phase != "stopping":
                    return state
                self._end(state, abruptly=False)
            elif state and state.host not in ("", socket.gethostname()):
                raise ServerError(
                    f"This project's server is running on {state.host}. Work there, or run"
                    " `symbet db stop` there first."
                )
            wait.pause()
        free.close()
        return None

    def _has_moved(self, state: ServerState) -> bool:
        """Tell whether the server's paths are wrong. A second mount of its folder is no move."""
        try:
            return not self.home.path.samefile(state.home)
        except OSError:
            return True

    def _spawn(self) -> None:
        home, memory = self.home, self.limits.memory
        keep_private(home.path)
        warn_if_networked(home.path, self._reporter)
        if "server.jvm.additional" in home.own_settings():
            # A backup brings its user.conf along, and a flag of Java's can run any program.
            self._reporter.warn(
                f"{home.user_settings}: server.jvm.additional is ignored. Use SYMBET_JAVA_OPTIONS."
            )
        heap = home.own_heap("max"), home.own_heap("initial")
        java, jars = find_java(self._reporter), fetch_jars(self._reporter)
        store = home.path / "data" / "databases" / "neo4j"
        command = java_command(java, jars, memory, _MAIN_CLASS, store, *heap)
        home.ensure_password()
        home.keep_up.unlink(missing_ok=True)
        with lock(home.run_lock, self._wait_for_run_lock()) as run_lock, home.log.open("ab") as log:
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
        clean = not abruptly and not self._has_moved(state)
        deadline = time.monotonic() + (STOP_SECONDS if clean else 0)
        advice = f"Its process, {state.pid}, may hang on a disk that does not answer."
        wait = self._wait("Neo4j to stop", STOP_SECONDS + _UNSEEN_SECONDS, advice)
        with suppress(psutil.NoSuchProcess):
            if clean and (process := _process(state)):
                process.terminate()
            while process := _process(state):
                if time.monotonic() >= deadline:
                    process.kill()
                wait.pause()
        lock(self.home.run_lock, self._wait_for_run_lock()).close()

    def _why_not_started(self) -> str:
        home = self.home
        if shutil.disk_usage(home.path).free < _FULL_DISK_BYTES:
            return f"The disk of {home.path} is full. Make room, and run the same command again."
        lines = home.log.read_text(errors="replace").splitlines()
        excerpt = [line[:400] for line in lines if not line.startswith("\t")][-8:]
        return "\n".join([f"From {home.log}:", *excerpt])


def address_of(state: ServerState) -> Address:
    return Address(f"bolt://127.0.0.1:{state.port}", USERNAME, "neo4j")


def _process(state: ServerState) -> psutil.Process | None:
    """Return the server's process. Its command line tells it from a later one of its number."""
    with suppress(psutil.Error):
        process = psutil.Process(state.pid)
        if f"--home-dir={state.home}" in process.cmdline():
            return process
    return None


def _idle_seconds() -> str:
    text = os.environ.get("SYMBET_IDLE_SECONDS", str(_IDLE_SECONDS))
    if not text.isdecimal():
        raise InputError(f"SYMBET_IDLE_SECONDS must be a whole number, not {text!r}.")
    return text
