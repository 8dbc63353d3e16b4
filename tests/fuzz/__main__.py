"""Usage: python -m tests.fuzz TARGET FOLDER [SECONDS]

Needs ``pip install atheris``. A target is a module of ``tests/fuzz/targets``, and an input's first
byte chooses one of its parsers. A target such as ``tables.clades`` gives one parser all the time.
FOLDER keeps the corpus, from which the next run goes on, and the shortest input for each kind of
failure. The run does not stop at a failure.
"""

import gc
import logging
import os
import re
import resource
import signal
import sys
import time
import traceback
from importlib import import_module
from itertools import count
from pathlib import Path
from types import FunctionType

import atheris
import psutil

MEMORY = 3 << 30
#: CPU time, so that a busy machine makes no input look slow.
SECONDS_AN_INPUT = 5
LONGEST_INPUT = 4096
AWKWARD_WORDS = [
    *("nan", "inf", "1e999", "1e-999", "-1", "0", "2147483647", "9" * 20, "²", "٣", "İ"),
    *("%0A", '""', "\r\n", "\x1c", "\x85", "\u2028", "\ufeff"),
]


class TooSlowError(BaseException):
    pass


def too_slow(*_):
    raise TooSlowError


def instrument(prefixes):
    """Trace the functions of these modules, but for kernels, whose bytecode Numba has to read."""
    everything = gc.get_objects()
    kernels = {each.py_func for each in everything if type(each).__name__ == "CPUDispatcher"}
    for each in everything:
        is_own = type(each) is FunctionType and (each.__module__ or "").startswith(prefixes)
        if is_own and each not in kernels and "<locals>" not in each.__code__.co_qualname:
            atheris.instrument_func(each)


def sow(parsers, folder):
    """Write the seeds, and their words as a dictionary, as coverage cannot see into a regex."""
    words = {word.encode() for word in AWKWARD_WORDS}
    for number, parser in enumerate(parsers):
        for place, sample in enumerate(parser.samples()):
            parser.refusal(sample, folder / "work" / str(number))
            (folder / "corpus" / f"seed-{number}-{place}").write_bytes(bytes([number]) + sample)
            words.update(re.findall(rb"[\w#./=-]{2,24}", sample))
    lines = ('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in sorted(words))
    (folder / "words").write_text("".join(lines))


def keep(error, name, content, folder):
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if "-packages" not in frame.filename]
    last = [frame for frame in own if "/lib/python" not in frame.filename][-1]
    path = folder / f"{name}-{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
    if not path.exists() or len(content) < path.stat().st_size:
        path.write_bytes(content)
        path.with_suffix(".txt").write_text(ascii("".join(traceback.format_exception(error))))


def renew_if_swollen(end):
    """Go on in a new process, as a long run piles up memory for which an input would be blamed."""
    if psutil.Process().memory_info().rss > MEMORY // 3:
        left = max(1, round(end - time.monotonic()))
        os.execv(sys.executable, [sys.executable, "-m", "tests.fuzz", *sys.argv[1:3], str(left)])


def fuzz(target, folder, seconds="600"):
    group, _, chosen = target.partition(".")
    module, folder = import_module(f"tests.fuzz.targets.{group}"), Path(folder, target)
    names = [chosen] if chosen else list(module.PARSERS)
    parsers = [module.PARSERS[name] for name in names]
    for part in ("corpus", "findings", *(f"work/{number}" for number in range(len(names)))):
        (folder / part).mkdir(parents=True, exist_ok=True)
    logging.disable()
    sow(parsers, folder)
    instrument(module.TRACED)
    gc.freeze()
    end, tried = time.monotonic() + int(seconds), count(1)

    def try_one(data):
        if next(tried) % 1000 == 0:
            renew_if_swollen(end)
        number = data[0] % len(names) if data else 0
        try:
            signal.setitimer(signal.ITIMER_PROF, SECONDS_AN_INPUT)
            parsers[number].refusal(data[1:], folder / "work" / str(number))
        except (Exception, TooSlowError) as error:  # noqa: BLE001
            keep(error, names[number], data[1:], folder / "findings")
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)

    signal.signal(signal.SIGPROF, too_slow)
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    options = {
        "max_total_time": seconds,
        "max_len": LONGEST_INPUT,
        "rss_limit_mb": MEMORY >> 20,
        "dict": folder / "words",
        "artifact_prefix": f"{folder}/findings/",
        "print_final_stats": 1,
    }
    flags = [f"-{name}={value}" for name, value in options.items()]
    atheris.Setup([sys.argv[0], *flags, str(folder / "corpus")], try_one)
    atheris.Fuzz()


if len(sys.argv) not in (3, 4):
    sys.exit(__doc__)
fuzz(*sys.argv[1:])
