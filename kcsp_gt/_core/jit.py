"""How kernels are compiled."""

import re
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core.types import Any as Anything
from numba.core.types.misc import VarArg
from numba.extending import lower_builtin, type_callable

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so they run without numba's reference counting (_nrt),
# which would cost two atomic operations per array in every call to a helper.
# They are serial and release the GIL: a thread pool gives the parallelism, and
# unlike parallel=True it brings no second OpenMP runtime into the process.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}

_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]+) import", re.M)

#: Gives a literal or an unsigned number numba's usual type. numba compiles a helper
#: again for each type that it is called with, and each literal counts as a type.
signed = cast(Callable[[Any], int], np.int64)


@cache
def _sources(file: Path) -> frozenset[Path]:
    """Return a module's file, and those of all that it imports from the package."""
    found = {file}
    for dots, name in _RELATIVE_IMPORT.findall(file.read_text(encoding="utf-8")):
        module = file.parents[len(dots) - 1].joinpath(*name.split("."))
        found |= _sources(module.with_suffix(".py"))
    return frozenset(found)


@cache
def _checksum(file: Path) -> int:
    """Return a checksum of all the code that a module's kernels can call."""
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(_sources(file))))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk if possible."""
    # numba rebuilds a cached kernel when its own file changes, but not when a helper
    # in another file does. So the name of the cache file follows all of them.
    function.__qualname__ += f"_{_checksum(Path(function.__code__.co_filename)):08x}"
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither the install nor HOME is writable
        return cast(Function, njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, into each of its callers."""
    compiled = njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def accessor(function: Function) -> Function:
    """Compile a helper that returns part of an array, which only inlining allows."""
    return cast(Function, njit(inline="always", **_OPTIONS)(function))


def subroutine(function: Function) -> Function:
    """Compile a long function that only kernels call, once for all its callers."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def instruction(
    emit: Callable[..., Any], result: Callable[..., Any]
) -> Callable[[Function], Function]:
    """Give kernels some LLVM code in place of a function, unless the JIT is off.

    result maps the types of the arguments to that of the result.
    """

    def replace(function: Function) -> Function:
        type_callable(function)(lambda _: result)
        lower_builtin(function, VarArg(Anything))(emit)
        return function

    return replace


def operation(
    emit: Callable[..., Any], result: Callable[..., Any] = lambda a, b: b
) -> Callable[[Function], Function]:
    """Do as instruction does, for code that needs only a builder and the values."""
    return instruction(lambda _, builder, __, values: emit(builder, *values), result)
