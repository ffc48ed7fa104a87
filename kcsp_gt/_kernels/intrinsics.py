"""Processor instructions that numba does not offer by name."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

#: How many sources one sweep carries side by side.
LANES = 32


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """Count the set bits of a word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), emit


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """Return the position of the lowest set bit of a word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(0))

    return types.int64(types.uint64), emit


@intrinsic
def is_raised(_: Any, flag: Any) -> Any:
    """Read a one-byte array that another thread may set at any moment."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(flag)(context, builder, args[0]).data
        byte = builder.load_atomic(data, "monotonic", 1)
        return builder.icmp_unsigned("!=", byte, byte.type(0))

    return types.boolean(flag), emit


@intrinsic
def relax_lanes(_: Any, keys: Any, u: Any, v: Any, cost: Any) -> Any:
    """Lower keys[v] to keys[u] + cost in all lanes at once; tell if any changed."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        row = ir.VectorType(context.get_value_type(keys.dtype), LANES)
        data = context.make_array(keys)(context, builder, args[0]).data
        rows = builder.bitcast(data, row.as_pointer())
        tail, head = builder.gep(rows, [args[1]]), builder.gep(rows, [args[2]])
        index = ir.IntType(32)
        costs = builder.shuffle_vector(
            builder.insert_element(row(None), args[3], index(0)),
            row(None),
            ir.VectorType(index, LANES)(None),
        )
        new = builder.add(builder.load(tail, align=4), costs)
        old = builder.load(head, align=4)
        lower = builder.icmp_signed("<", new, old)
        builder.store(builder.select(lower, new, old), head, align=4)
        mask = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(lower, mask), mask(0))

    return types.boolean(keys, types.int64, types.int64, keys.dtype), emit
