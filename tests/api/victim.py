"""Run `add --replace` and send a signal at one point: ``victim.py FOLDER FILE POINT TARGET``.

A point is a stage's name, or a piece or the relationship type of the Cypher that has just run. The
target is ``kill`` or ``interrupt`` for this process, or ``server``.
"""

import os
import signal
import sys
from contextlib import contextmanager

from symbet import Project, Reporter, SymbetError
from symbet.store.database import Transaction

folder, file, point, target = sys.argv[1:]
armed = True


def reached(text):
    global armed
    if armed and point in text:
        armed = False
        pid = project.server_info().pid if target == "server" else os.getpid()
        os.kill(pid, signal.SIGINT if target == "interrupt" else signal.SIGKILL)


class Watcher(Reporter):
    @contextmanager
    def stage(self, name, total=None):
        reached(name)
        yield lambda amount: None


def run_and_watch(self, cypher, run=Transaction.run, **parameters):
    rows = run(self, cypher, **parameters)
    reached(f"{cypher} {parameters.get('kind')}")
    return rows


Transaction.run = run_and_watch
project = Project(folder, reporter=Watcher())
try:
    project.add(file, replace=True)
except (KeyboardInterrupt, SymbetError) as error:
    sys.exit(f"stopped: {error}")
