"""Run the benchmarks, and print their tables as Markdown."""

import argparse
import platform
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.harness import THREADS, UnavailableError

_SHARED = {"harness", "projects"}


def main() -> int:
    paths = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    names = [path.stem for path in paths if path.stem not in _SHARED]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"by default all: {', '.join(names)}")
    chosen = parser.parse_args().names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"there is no benchmark {min(unknown)}")
    print(f"{THREADS} threads, {platform.platform()}, Python {platform.python_version()}")
    skipped = False
    for name in chosen:
        print(f"\n## {name}", flush=True)
        try:
            import_module(f"benchmarks.{name}").run()
        except UnavailableError as reason:
            print(f"\nNot finished: {reason}.")
            skipped = True
    return int(skipped)


sys.exit(main())
