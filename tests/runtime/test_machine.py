"""The defaults follow the limits of containers and batch jobs."""

import os
from pathlib import Path

import pytest

from kcsp_gt._runtime import machine
from kcsp_gt._runtime.limits import Limits

GIB = 2**30


@pytest.mark.parametrize(
    ("membership", "files", "threads", "memory"),
    [
        ("0::/", {"cpu.max": "100000 100000", "memory.max": GIB}, 1, GIB),
        ("0::/", {"cpu.max": "max 100000", "memory.max": "max"}, 64, 256 * GIB),
        (
            "0::/slurm/job_7/step_0/task_0",
            {
                "slurm/job_7/memory.max": 4 * GIB,
                "slurm/job_7/step_0/task_0/memory.max": "max",
                "slurm/job_7/step_0/cpu.max": "250000 100000",
                "slurm/job_8/memory.max": GIB,
            },
            3,
            4 * GIB,
        ),
        (
            "4:memory:/slurm/job_7/step_0\n2:cpu,cpuacct:/slurm/job_7\n1:pids:/other",
            {
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                "memory/slurm/job_7/memory.limit_in_bytes": 4 * GIB,
                "cpu,cpuacct/cpu.cfs_quota_us": -1,
                "cpu,cpuacct/cpu.cfs_period_us": 100_000,
                "cpu,cpuacct/slurm/job_7/cpu.cfs_quota_us": 200_000,
                "cpu,cpuacct/slurm/job_7/cpu.cfs_period_us": 100_000,
            },
            2,
            4 * GIB,
        ),
        (
            "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc",
            {
                "memory/memory.limit_in_bytes": 2 * GIB,
                "cpu/cpu.cfs_quota_us": 50_000,
                "cpu/cpu.cfs_period_us": 100_000,
            },
            1,
            2 * GIB,
        ),
        (None, {}, 64, 256 * GIB),
    ],
    ids=["container", "no limits", "nested", "nested v1", "container v1", "no cgroups"],
)
def test_control_groups(membership, files, threads, memory, monkeypatch):
    for name, value in files.items():
        Path("groups", name).parent.mkdir(parents=True, exist_ok=True)
        Path("groups", name).write_text(f"{value}\n")
    if membership:
        Path("membership").write_text(f"{membership}\n")
    monkeypatch.setattr(machine, "_MEMBERSHIP", Path("membership"))
    monkeypatch.setattr(machine, "_GROUPS", Path("groups"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "sysconf", lambda _: 2**19)
    machine._read_limits.cache_clear()
    limits = Limits.read()
    machine._read_limits.cache_clear()
    assert (limits.threads, limits.memory) == (threads, memory / 2)
