"""Rows of a table, held in vector registers: one lane for each source.

Each operation is written twice: in numpy, which says what it means and runs when
the JIT is off, and as the LLVM instructions that kernels get.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from .arrays import Array
from .jit import instruction, operation

#: How many sources go side by side.
LANES = 32


class _Lanewise(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Row({dtype})")


@register_model(_Lanewise)
class _LanewiseModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row: _Lanewise) -> None:
        lane = manager.lookup(row.dtype).get_value_type()
        super().__init__(manager, row, ir.VectorType(lane, LANES))


def _address(context: Any, builder: Any, kind: Any, table: Any, v: Any) -> Any:
    """Return the address of a row, and its type."""
    data = context.make_array(kind)(context, builder, table).data
    row = context.get_value_type(_Lanewise(kind.dtype))
    index = v if v.type.width == 64 else builder.zext(v, ir.IntType(64))
    # Naming each type keeps this working whether or not LLVM's pointers carry one.
    first = builder.bitcast(data, ir.PointerType(row))
    return builder.gep(first, [index], source_etype=row), row


def _is_float(row: Any) -> bool:
    return isinstance(row.type.element, ir.FloatType)


def _less(builder: Any, a: Any, b: Any) -> Any:
    compare = builder.fcmp_ordered if _is_float(a) else builder.icmp_signed
    return compare("<", a, b)


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address, row = _address(context, builder, signature.args[0], *args)
    return builder.load(address, align=4, typ=row)


@instruction(_load, lambda table, v: _Lanewise(table.dtype))
def load(table: Array, v: int) -> Array:
    """Read a row."""
    return table[v].copy()


def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address, _ = _address(context, builder, signature.args[0], *args[:2])
    builder.store(args[2], address, align=4)


@instruction(_store, lambda table, v, row: types.void)
def store(table: Array, v: int, row: Array) -> None:
    """Write a row."""
    table[v] = row


def _each(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    row, index = ir.VectorType(args[0].type, LANES), ir.IntType(32)
    first = builder.insert_element(row(None), args[0], index(0))
    return builder.shuffle_vector(first, row(None), ir.VectorType(index, LANES)(None))


@instruction(_each, lambda value: _Lanewise(value))
def each(value: Any) -> Array:
    """Put an int32 or a float32 in every lane."""
    return np.full(LANES, value)


@operation(lambda builder, a, b: (builder.fadd if _is_float(a) else builder.add)(a, b))
def plus(a: Array, b: Array) -> Array:
    """Add two rows."""
    return a + b


@operation(ir.IRBuilder.or_)
def either(a: Array, b: Array) -> Array:
    """Keep the bits that are set in either of two rows."""
    return a | b


@operation(ir.IRBuilder.fmul)
def times(a: Array, b: Array) -> Array:
    """Multiply two rows of floats."""
    return a * b


@operation(lambda builder, a, b: builder.select(_less(builder, a, b), a, b))
def lesser(a: Array, b: Array) -> Array:
    """Take the lesser in each lane."""
    return np.minimum(a, b)


@operation(lambda builder, a, b: builder.select(_less(builder, b, a), a, b))
def greater(a: Array, b: Array) -> Array:
    """Take the greater in each lane."""
    return np.maximum(a, b)


def _if_below(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(_less(builder, a, b), then, otherwise)


@operation(_if_below, lambda a, b, then, otherwise: then)
def if_below(a: Array, b: Array, then: Array, otherwise: Array) -> Array:
    """Choose between two rows, lane by lane."""
    return np.where(a < b, then, otherwise)


def _below(builder: Any, a: Any, b: Any) -> Any:
    bits = builder.bitcast(_less(builder, a, b), ir.IntType(LANES))
    return builder.zext(bits, ir.IntType(64))


@operation(_below, lambda a, b: types.int64)
def below(a: Array, b: Array) -> int:
    """Return a bit for each lane in which a is less than b."""
    return sum(1 << int(lane) for lane in np.flatnonzero(a < b))


def _only(builder: Any, lanes: Any, row: Any) -> Any:
    bits = builder.trunc(lanes, ir.IntType(LANES))
    chosen = builder.bitcast(bits, ir.VectorType(ir.IntType(1), LANES))
    return builder.select(chosen, row, row.type(None))


@operation(_only)
def only(lanes: int, row: Array) -> Array:
    """Clear each lane whose bit is not set in an int64."""
    return np.where(lanes >> np.arange(LANES) & 1, row, 0).astype(row.dtype)
