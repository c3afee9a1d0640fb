"""Processor instructions that numba has no words for. LLVM provides them on every processor.

They can be called only from kernels, and check no bounds.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic

_BYTE, _LANE, _WORD = ir.IntType(8), ir.IntType(32), ir.IntType(64)


def _load(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    address = builder.gep(array.data, [arguments[1]])
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=1)


def _word_at(_: Any, text: Any, at: Any) -> Any:
    """The 8 bytes from `at` as one number, the first of them lowest."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _load(context, builder, signature, arguments, _WORD)

    return types.uint64(text, types.uint64), build


def _places_of(_: Any, text: Any, at: Any, letter: Any) -> Any:
    """A bit for each of the 64 bytes from `at`, set where that byte is `letter`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(_BYTE, 64)
        first = builder.insert_element(vector(None), arguments[2], _LANE(0))
        wanted = builder.shuffle_vector(first, first, ir.VectorType(_LANE, 64)(None))
        letters = _load(context, builder, signature, arguments, vector)
        return builder.bitcast(builder.icmp_unsigned("==", letters, wanted), _WORD)

    return types.uint64(text, types.uint64, types.uint8), build


def _trailing_zeros(_: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.uint64(types.uint64), build


def _count_ones(_: Any, word: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.uint64(types.uint64), build


def _multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c, rounded only once."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return types.float64(types.float64, types.float64, types.float64), build


word_at: Any = intrinsic(_word_at)
places_of: Any = intrinsic(_places_of)
trailing_zeros: Any = intrinsic(_trailing_zeros)
count_ones: Any = intrinsic(_count_ones)
multiply_add: Any = intrinsic(_multiply_add)
