"""The options that say how much of the machine a call may use."""

import math
from dataclasses import dataclass
from typing import Any, Self

from .._core.checks import check_count, check_flag, check_number
from .machine import usable_cores, usable_memory


@dataclass(frozen=True)
class Limits:
    """How a call may use the machine. None of it changes a finished answer."""

    seconds: float
    memory: float
    has_memory_limit: bool  # else memory is the default for this machine
    threads: int
    client: Any
    progress: bool | None

    @classmethod
    def read(
        cls,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int | None = None,
        client: Any = None,
        progress: bool | None = None,
    ) -> Self:
        """Check the options that concern the machine, and fill in what it has."""
        if client is not None and not hasattr(client, "scheduler_info"):
            raise TypeError(
                f"client must be a dask.distributed Client, not {type(client).__name__}"
            )
        memory = usable_memory() / 2 if memory_limit is None else memory_limit
        if check_number(memory, "memory_limit") == 0:
            raise ValueError("memory_limit must be a positive number of bytes")
        seconds = math.inf if time_limit is None else time_limit
        return cls(
            seconds=check_number(seconds, "time_limit"),
            memory=float(memory),
            has_memory_limit=memory_limit is not None,
            threads=check_count(
                usable_cores() if threads is None else threads, "threads"
            ),
            client=client,
            progress=None if progress is None else check_flag(progress, "progress"),
        )
