"""Run `add --replace` and send a signal at one point, for each line of standard input.

A line is a JSON list of a folder, a file, a point and a target. A point is a stage's name, or a
piece or the relationship type of the Cypher that has just run. The target is ``kill`` or
``interrupt`` for the adding process, or ``server``. Each line is answered with the exit status of
a forked process, so that symbet is imported only once.
"""

import json
import os
import signal
import sys
import traceback
from contextlib import contextmanager

from symbet import Project, Reporter, SymbetError
from symbet.core.kernels import load_compiler
from symbet.pipeline import commands, runner  # noqa: F401
from symbet.pipeline.stages import ANALYSES, BASIS, stage_named
from symbet.store.database import Transaction


def add(folder, file, point, target):
    armed = True

    def reached(text):
        nonlocal armed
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
    except (KeyboardInterrupt, SymbetError):
        return 1
    except Exception:  # noqa: BLE001
        traceback.print_exc()
        return 99
    return 0


for name in BASIS | ANALYSES:
    stage_named(name)
load_compiler()
for line in sys.stdin:
    if not (child := os.fork()):
        os._exit(add(*json.loads(line)))
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
