"""SIMD for kernels: a value of 32 lanes, held in vector registers.

Lanes come from the rows of an array made by `new_lanes`, and have its type: uint16, int32, int64
or float32. They support + - * / & and comparisons, which give a mask for `where` and `bits`. LLVM
splits them to fit the CPU, and every operation is exact, so results are the same on any CPU.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

WIDTH = 32
# `transpose_rows` moves this many columns at a time.
COLUMNS = 8

Lanes = Any
LaneRows = NDArray[Any]

_ALIGNMENT = 64
_INT32 = ir.IntType(32)


def new_lanes(rows: int, dtype: DTypeLike) -> LaneRows:
    """Zeros of shape (rows, WIDTH), placed so that no row straddles a cache line needlessly."""
    size = rows * WIDTH * np.dtype(dtype).itemsize
    raw = np.zeros(size + _ALIGNMENT, np.uint8)
    start = -raw.ctypes.data % _ALIGNMENT
    return raw[start : start + size].view(dtype).reshape(rows, WIDTH)


def packed(values: NDArray[Any], dtype: DTypeLike) -> NDArray[np.uint32]:
    """Values for `splat_packed`. A 16-bit one is doubled, as CPUs spread 32 bits for free."""
    return np.asarray(values * (0x10001 if np.dtype(dtype).itemsize == 2 else 1), np.uint32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _LanesType) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, WIDTH))


_MASK, _FLOATS = _LanesType(types.boolean), _LanesType(types.float32)


def _primitive(define: Callable[..., Any]) -> Callable[..., Any]:
    function: Callable[..., Any] = intrinsic(define)
    return function


def _compare(builder: Any, dtype: Any, symbol: str, left: Any, right: Any) -> Any:
    if isinstance(dtype, types.Float):
        return builder.fcmp_ordered(symbol, left, right)
    return (builder.icmp_signed if dtype.signed else builder.icmp_unsigned)(symbol, left, right)


def _define_operator(function: Any, emit: Callable[..., Any], result: Any = None) -> None:
    def typer(left: Any, right: Any) -> Any:
        return (result or left) if isinstance(left, _LanesType) and left == right else None

    def lower(_context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, signature.args[0].dtype, *values)

    type_callable(function)(lambda _context: typer)
    lower_builtin(function, _LanesType, _LanesType)(lower)


def _arithmetic(integer: str, real: str) -> Callable[..., Any]:
    return lambda builder, dtype, *values: getattr(
        builder, real if isinstance(dtype, types.Float) else integer
    )(*values)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, dtype, *values: _compare(builder, dtype, symbol, *values)


for _function, _instructions in {
    operator.add: ("add", "fadd"),
    operator.iadd: ("add", "fadd"),
    operator.sub: ("sub", "fsub"),
    operator.mul: ("mul", "fmul"),
    operator.truediv: ("udiv", "fdiv"),
    operator.and_: ("and_", "and_"),
    operator.or_: ("or_", "or_"),
}.items():
    _define_operator(_function, _arithmetic(*_instructions))
for _name, _symbol in {
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
    "eq": "==",
    "ne": "!=",
}.items():
    _define_operator(getattr(operator, _name), _comparison(_symbol), _MASK)


def _address(
    context: Any, builder: Any, array_type: Any, array: Any, offset: Any, count: int
) -> Any:
    element = builder.gep(context.make_array(array_type)(context, builder, array).data, [offset])
    vector = ir.VectorType(context.get_value_type(array_type.dtype), count)
    return builder.bitcast(element, vector.as_pointer())


def _check_index(
    context: Any, builder: Any, array_type: Any, array: Any, axis: int, index: Any
) -> None:
    if context.enable_boundscheck:
        shape = context.make_array(array_type)(context, builder, array).shape
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(shape, axis))


def _row_address(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    _check_index(context, builder, array_type, array, 0, row)
    return _address(context, builder, array_type, array, builder.mul(row, row.type(WIDTH)), WIDTH)


def _shuffle(builder: Any, left: Any, right: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_INT32, len(picks))(picks))


def _repeat(builder: Any, value: Any, count: int) -> Any:
    single = builder.insert_element(ir.VectorType(value.type, 1)(ir.Undefined), value, _INT32(0))
    return _shuffle(builder, single, single, [0] * count)


@_primitive
def load(_typing: Any, array: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_row_address(context, builder, array, *values), align=2)

    return _LanesType(array.dtype)(array, types.int64), generate


@_primitive
def store(_typing: Any, array: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        builder.store(values[2], _row_address(context, builder, array, *values[:2]), align=2)

    return types.void(array, types.int64, _LanesType(array.dtype)), generate


@_primitive
def splat(_typing: Any, array: Any, value: Any) -> Any:
    """`value` in every lane, in the type of `array`."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _repeat(builder, values[1], WIDTH)

    return _LanesType(array.dtype)(array, array.dtype), generate


@_primitive
def splat_packed(_typing: Any, array: Any, value: Any) -> Any:
    """As `splat`, but faster, for a value from `packed`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = _repeat(builder, values[1], WIDTH * array.dtype.bitwidth // 32)
        return builder.bitcast(words, context.get_value_type(signature.return_type))

    return _LanesType(array.dtype)(array, types.uint32), generate


@_primitive
def maximum(_typing: Any, left: Any, right: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(_compare(builder, left.dtype, ">", *values), *values)

    return left(left, left), generate


@_primitive
def where(_typing: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    return chosen(_MASK, chosen, chosen), lambda _c, builder, _s, values: builder.select(*values)


@_primitive
def bits(_typing: Any, mask: Any) -> Any:
    """A mask as a number, with lane 0 as its lowest bit."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(_MASK), generate


@_primitive
def lowest_bit(_typing: Any, number: Any) -> Any:
    """The first lane that is set in the result of `bits`."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@_primitive
def to_floats(_typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        convert = builder.sitofp if lanes.dtype.signed else builder.uitofp
        return convert(values[0], context.get_value_type(_FLOATS))

    return _FLOATS(lanes), generate


@_primitive
def widened(_typing: Any, array: Any, lanes: Any) -> Any:
    """Whole numbers that are not negative, in the type of `array`, which is at least as wide."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(values[1], context.get_value_type(signature.return_type))

    return _LanesType(array.dtype)(array, lanes), generate


@_primitive
def rough_reciprocal(_typing: Any, lanes: Any) -> Any:
    """1/x within 6%, by negating the exponent. Unlike the CPU's own estimate, it is portable."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        words = ir.VectorType(_INT32, WIDTH)
        negated = builder.sub(words([0x7EF311C7] * WIDTH), builder.bitcast(values[0], words))
        return builder.bitcast(negated, values[0].type)

    return _FLOATS(_FLOATS), generate


@_primitive
def transpose_rows(_typing: Any, table: Any, offsets: Any, column: Any, out: Any) -> Any:
    """`out[column + c, lane] = table[offsets[lane] + column + c]`, for c below `COLUMNS`."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        table_value, offsets_value, first_column, out_value = values

        def piece(lane: int) -> Any:
            data = context.make_array(offsets)(context, builder, offsets_value).data
            offset = builder.add(builder.load(builder.gep(data, [_INT32(lane)])), first_column)
            last = builder.add(offset, offset.type(COLUMNS - 1))
            _check_index(context, builder, table, table_value, 0, last)
            address = _address(context, builder, table, table_value, offset, COLUMNS)
            return builder.load(address, align=2)

        rows = [_join(builder, [*map(piece, range(k, WIDTH, COLUMNS))]) for k in range(COLUMNS)]
        for at, row in enumerate(_transpose_squares(builder, rows)):
            index = builder.add(first_column, first_column.type(at))
            builder.store(row, _row_address(context, builder, out, out_value, index), align=2)

    return types.void(table, offsets, types.int64, out), generate


def _join(builder: Any, pieces: list[Any]) -> Any:
    while len(pieces) > 1:
        both = list(range(2 * pieces[0].type.count))
        pieces = [
            _shuffle(builder, a, b, both) for a, b in zip(pieces[::2], pieces[1::2], strict=True)
        ]
    return pieces[0]


def _transpose_squares(builder: Any, rows: list[Any]) -> list[Any]:
    """Transpose each group of `COLUMNS` lanes across the rows, by repeated interleaving."""
    half = COLUMNS // 2
    low = [
        g + k + side for g in range(0, WIDTH, COLUMNS) for k in range(half) for side in (0, WIDTH)
    ]
    high = [pick + half for pick in low]
    for _ in range(int(math.log2(COLUMNS))):
        rows = [
            _shuffle(builder, rows[k], rows[k + half], picks)
            for k in range(half)
            for picks in (low, high)
        ]
    return rows
