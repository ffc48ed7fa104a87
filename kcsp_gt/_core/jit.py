"""How kernels are compiled."""

import ast
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba.extending import lower_builtin, type_callable

from .numba_insides import ANY_ARGUMENTS, compiled, compiled_once

Function = TypeVar("Function", bound=Callable[..., Any])

#: Gives a literal or an unsigned number numba's usual type. numba compiles a helper
#: again for each type that it is called with, and each literal counts as a type.
signed = cast(Callable[[Any], int], np.int64)


@cache
def _sources(file: Path) -> frozenset[Path]:
    """Return a module's file, and those of all that it imports from the package."""
    found = {file}
    for node in ast.parse(file.read_bytes()).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            home = file.parents[node.level - 1].joinpath(
                *(node.module or "").split(".")
            )
            for module in (home, *(home / name.name for name in node.names)):
                if module.with_suffix(".py").is_file():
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
    return cast(Function, compiled_once(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, into each of its callers."""
    return cast(Function, compiled(function, forceinline=True, no_cpython_wrapper=True))


def accessor(function: Function) -> Function:
    """Compile a helper that returns part of an array, which only inlining allows."""
    return cast(Function, compiled(function, inline="always"))


def subroutine(function: Function) -> Function:
    """Compile a long function that only kernels call, once for all its callers."""
    return cast(Function, compiled(function, no_cpython_wrapper=True))


def instruction(
    emit: Callable[..., Any], result: Callable[..., Any]
) -> Callable[[Function], Function]:
    """Give kernels some LLVM code in place of a function, unless the JIT is off.

    result maps the types of the arguments to that of the result.
    """

    def replace(function: Function) -> Function:
        type_callable(function)(lambda _: result)
        lower_builtin(function, ANY_ARGUMENTS)(emit)
        return function

    return replace


def operation(
    emit: Callable[..., Any], result: Callable[..., Any] = lambda a, b: b
) -> Callable[[Function], Function]:
    """Do as instruction does, for code that needs only a builder and the values."""
    return instruction(lambda _, builder, __, values: emit(builder, *values), result)
