"""How much of the machine is ours: containers and batch jobs are given only a part.

Linux sets such limits on a control group, or on any group above it. joblib, psutil
and Dask read one group at most, and so miss the limit of a Slurm job.
"""

import math
import os
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_FRESH_SECONDS = 5


def usable_cores() -> int:
    """Return the cores that this process may run on, or its CPU quota if lower."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # v2, v1
        for quota, period in _limits("cpu", *names):
            cores = min(cores, math.ceil(quota / period))
    return cores


def usable_memory() -> int:
    """Return the physical memory in bytes, or this process's limit if lower."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
        for (limit,) in _limits("memory", name):
            memory = min(memory, limit)
    return memory


def _limits(controller: str, *names: str) -> list[list[int]]:
    """List the numbers in some files, for each group that sets a limit in them."""
    return _read_limits(controller, names, time.monotonic() // _FRESH_SECONDS)


@lru_cache(16)
def _read_limits(
    controller: str, names: tuple[str, ...], period: float
) -> list[list[int]]:
    """Do that once in a period, since it takes longer than solving a small graph."""
    found = []
    for group in _groups(controller):
        with suppress(OSError, ValueError):  # no such file, or "max"
            text = " ".join((group / name).read_text() for name in names)
            if min(numbers := [int(word) for word in text.split()]) > 0:
                found.append(numbers)
    return found


def _groups(controller: str) -> set[Path]:
    """Return the folders of this process's group, and of all those above it."""
    found = {_GROUPS, _GROUPS / controller}  # a container sees its own as the root
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(name.lstrip("/"))
                found |= {_GROUPS / controllers / x for x in (group, *group.parents)}
    return found
