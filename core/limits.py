"""The cores and memory that this process may use, in a container or a batch job too."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

import psutil

from symbet.core.errors import InputError
from symbet.core.settings import require
from symbet.core.workers import Workers

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")
_JOB_CORES = ("SLURM_CPUS_PER_TASK", "NSLOTS", "NCPUS", "PBS_NUM_PPN", "LSB_DJOB_NUMPROC")
_LEAST_MEMORY = 512 << 20


def local_workers(threads: int | None = None, memory: str | int | None = None) -> Workers:
    """Return threads of this process, by default on every core and in half of the memory."""
    if threads is not None:
        require(threads >= 1, "threads", threads, "at least 1")
    size = available_memory() // 2 if memory is None else parse_memory(memory)
    return Workers(threads or available_cores(), size)


def parse_memory(size: str | int) -> int:
    """Return the bytes of a size such as ``8G``, ``1.5GB`` or ``800m``."""
    match = re.fullmatch(r"(\d{1,18}(?:\.\d+)?) ?(?:([KMGT])I?)?B?", str(size).strip().upper())
    if not match:
        raise InputError(f"memory must be a size such as 800M or 8G, not {size!r}.")
    total = int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
    require(total >= _LEAST_MEMORY, "memory", size, "at least 512M")
    return total


def available_cores() -> int:
    limits = [os.cpu_count() or 1]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    limits += [count for name in _JOB_CORES if (count := _variable(name))]
    quotas = [text.split() for text in _cgroup_files("", "cpu.max")]
    older = _cgroup_files("cpu", "cpu.cfs_quota_us"), _cgroup_files("cpu", "cpu.cfs_period_us")
    quotas += map(list, zip(*older, strict=False))
    limits += [math.ceil(int(quota) / int(period)) for quota, period in quotas if quota.isdigit()]
    return min(limits)


def available_memory() -> int:
    files = [*_cgroup_files("", "memory.max"), *_cgroup_files("memory", "memory.limit_in_bytes")]
    job = _variable("SLURM_MEM_PER_NODE") or _variable("SLURM_MEM_PER_CPU") * available_cores()
    limits = [int(psutil.virtual_memory().total), *(int(text) for text in files if text.isdigit())]
    return min(*limits, job << 20) if job else min(limits)


def _variable(name: str) -> int:
    text = os.environ.get(name, "")
    return int(text) if text.isdecimal() else 0


def _cgroup_files(controller: str, name: str) -> Iterator[str]:
    """Yield a limit of this process's control group and of each group above it.

    The controller is empty for version 2 of control groups.
    """
    lines = _MEMBERSHIP.read_text().splitlines() if _MEMBERSHIP.exists() else []
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            for folder in (own, *own.parents):
                file = _CGROUPS / controller / folder / name
                if os.access(file, os.R_OK):
                    yield file.read_text().strip()
