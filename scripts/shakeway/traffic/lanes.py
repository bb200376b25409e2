"""Vector instructions for numba: one operation on the same row of several problems.

A lane array is either one-dimensional (one problem) or has `LANES` columns (that many problems
side by side). A kernel written with these functions compiles for both, and gives each problem the
same bits either way. Numba's own vectoriser leaves such short, indirectly indexed loops scalar.
LLVM splits the vectors to fit the processor. Nothing here checks bounds.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model
from numpy.typing import DTypeLike, NDArray

LANES = 8
_CACHE_LINE_BYTES = 64


def lane_array(rows: int, lanes: int, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Zeros for one problem or for `LANES`, placed so that no row straddles two cache lines."""
    size = rows * lanes * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE_BYTES, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE_BYTES
    return memory[start : start + size].view(dtype).reshape(rows if lanes == 1 else (rows, LANES))


class Row(types.Type):
    """One row of a lane array, held in a register."""

    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Row({dtype}, {lanes})")


@register_model(Row)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: Any, row: Row) -> None:
        element = manager.lookup(row.dtype).get_value_type()
        super().__init__(manager, row, ir.VectorType(element, row.lanes))


def _row_of(array: Any) -> Row:
    if array.layout != "C":
        raise TypeError("a lane array must be contiguous")
    return Row(array.dtype, 1 if array.ndim == 1 else LANES)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, arguments[0]).data
    rows = builder.bitcast(data, context.get_value_type(_row_of(array)).as_pointer())
    return builder.gep(rows, [context.cast(builder, arguments[1], index, types.intp)])


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """array[index]"""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _row_of(array)(array, index), build


@intrinsic
def store(_: Any, array: Any, index: Any, row: Any) -> Any:
    """array[index] = row"""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(array, index, _row_of(array)), build


@intrinsic
def spread(_: Any, array: Any, value: Any) -> Any:
    """A row that fits `array`, with `value` in every lane."""
    row = _row_of(array)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        element = context.cast(builder, arguments[1], value, row.dtype)
        result = ir.Constant(context.get_value_type(row), ir.Undefined)
        for lane in range(row.lanes):
            result = builder.insert_element(result, element, ir.IntType(32)(lane))
        return result

    return row(array, value), build


def _arithmetic(instruction: str) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return left(left, right), build

    return intrinsic(operation)


add = _arithmetic("fadd")
multiply = _arithmetic("fmul")


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where left < right, and `otherwise` in the rest."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return then(left, right, then, otherwise), build


@intrinsic
def any_less(_: Any, left: Any, right: Any) -> Any:
    """Whether left < right in any lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = ir.IntType(left.lanes)
        mask = builder.bitcast(builder.fcmp_ordered("<", *arguments), bits)
        return builder.icmp_unsigned("!=", mask, bits(0))

    return types.boolean(left, right), build
