"""Processor instructions that numba does not offer by name."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from .arrays import Array
from .jit import instruction, operation


@operation(ir.IRBuilder.ctpop, lambda word: types.int64)
def count_bits(word: np.uint64) -> int:
    """Count the set bits of a word."""
    return int(word).bit_count()


def _lowest_bit(builder: Any, word: Any) -> Any:
    return builder.cttz(word, ir.IntType(1)(0))


@operation(_lowest_bit, lambda word: types.int64)
def lowest_bit(word: np.uint64) -> int:
    """Return the position of the lowest set bit of a word."""
    return (int(word) & -int(word)).bit_length() - 1


def _is_raised(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    byte = builder.load_atomic(data, "monotonic", 1, typ=ir.IntType(8))
    return builder.icmp_unsigned("!=", byte, byte.type(0))


@instruction(_is_raised, lambda flag: types.boolean)
def is_raised(flag: Array) -> bool:
    """Read a one-byte array that another thread may set at any moment."""
    return bool(flag[0])


def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, word = signature.args[0], ir.IntType(32)
    data = context.make_array(kind)(context, builder, args[0]).data
    index = context.cast(builder, args[1], signature.args[1], types.int64)
    item = builder.gep(data, [index], source_etype=context.get_data_type(kind.dtype))
    address = builder.bitcast(item, ir.PointerType(ir.IntType(8)))
    form = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
    hint = builder.module.declare_intrinsic("llvm.prefetch", [address.type], form)
    builder.call(hint, [address, word(0), word(3), word(1)])  # to read, and keep, data


@instruction(_prefetch, lambda array, index: types.void)
def prefetch(array: Array, index: int) -> None:
    """Have the processor begin to fetch an item that will soon be read."""
