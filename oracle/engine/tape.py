"""The arithmetic of the engine: a tape of operations on rows of words, played tile by tile.

An operation adds four rows into a fifth, or adds a row to a probe's sum. Playing the whole tape
on one narrow tile of the rows, then on the next, keeps what it touches in the processor's caches.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from walkcheck.oracle.engine.compiling import called

Words = NDArray[np.uint64]
Integers = NDArray[np.int64]

LANES = 8
TILE = 512
"""In words: three tiles of rows fit in the first-level cache."""
TARGET, LOW, HIGH, LAG, A, B, C, D, FIELDS = range(9)
"""An operation works on words LOW to HIGH of its rows. A TARGET of -1 - k is probe k.

Its tiles lie LAG words to the left, so that the cells that it needs from earlier times are ready.
"""
CLEAR, SCALE = -1, -2
"""In place of B, for the slower operations, whose words need not be whole vectors.

One sets them to 0. The other adds row A times factor number C.
"""
unsigned = np.uint64
"""For indices in the inner loops: it spares the test for a negative one, which would count from the end."""


# The two loops below are written in vector instructions, as the compiler will not vectorise a
# loop whose output may be one of its inputs. It splits them up for narrower processors.
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)


def _vector_at(context: Any, builder: Any, kind: Any, array: Any, *offsets: Any) -> Any:
    pointer = context.make_array(kind)(context, builder, array).data
    for offset in offsets:
        pointer = builder.gep(pointer, [offset])
    return builder.bitcast(pointer, _VECTOR.as_pointer())


def _reduced(builder: Any, value: Any, multiple: Any) -> Any:
    less = builder.sub(value, multiple)  # wraps round to a huge value if negative
    return builder.select(builder.icmp_unsigned("<", less, value), less, value)


@intrinsic
def _add_four(_typing: Any, cells: Any, out: Any, a: Any, b: Any, c: Any, d: Any, size: Any, p: Any) -> Any:
    """cells[out + i] = (cells[a + i] + ... + cells[d + i]) mod p[i % LANES], for i < size."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        modulus = builder.load(_vector_at(context, builder, p, args[7]), align=8)

        def load(row: int, i: Any) -> Any:
            return builder.load(_vector_at(context, builder, cells, args[0], args[row], i), align=8)

        def store(i: Any, total: Any) -> None:
            target = _vector_at(context, builder, cells, args[0], args[1], i)
            builder.store(_reduced(builder, total, modulus), target, align=8)

        def pair(first: int, second: int, i: Any) -> Any:
            return builder.add(load(first, i), load(second, i))

        # Where a and c are b and d moved by one vector, a + c is the next b + d: half the work.
        moved = [builder.icmp_signed("==", builder.sub(args[k], args[k + 1]), _WORD(LANES)) for k in (2, 4)]
        with builder.if_else(builder.and_(*moved)) as (shared, general):
            with shared:
                kept = cgutils.alloca_once_value(builder, _reduced(builder, pair(3, 5, _WORD(0)), modulus))
                with cgutils.for_range_slice(builder, _WORD(0), args[6], _WORD(LANES)) as (i, _):
                    fresh = _reduced(builder, pair(2, 4, i), modulus)
                    store(i, builder.add(fresh, builder.load(kept)))
                    builder.store(fresh, kept)
            with general, cgutils.for_range_slice(builder, _WORD(0), args[6], _WORD(LANES)) as (i, _):
                total = builder.add(pair(2, 3, i), pair(4, 5, i))
                store(i, _reduced(builder, total, builder.add(modulus, modulus)))

    return types.void(cells, *[types.int64] * 6, p), generate


@intrinsic
def _add_up(_typing: Any, cells: Any, begin: Any, size: Any, sums: Any, p: Any) -> Any:
    """Add cells[begin + i] to sums[i % LANES], modulo p[i % LANES], for i < size."""

    def generate(context: Any, builder: Any, _signature: Any, args: Any) -> None:
        modulus = builder.load(_vector_at(context, builder, p, args[4]), align=8)
        target = _vector_at(context, builder, sums, args[3])
        total = cgutils.alloca_once_value(builder, builder.load(target, align=8))
        with cgutils.for_range_slice(builder, _WORD(0), args[2], _WORD(LANES)) as (i, _):
            cell = builder.load(_vector_at(context, builder, cells, args[0], args[1], i), align=8)
            builder.store(_reduced(builder, builder.add(builder.load(total), cell), modulus), total)
        builder.store(builder.load(total), target, align=8)

    return types.void(cells, types.int64, types.int64, sums, p), generate


@intrinsic
def _high_word(_typing: Any, a: Any, b: Any) -> Any:
    """Of the product a b."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(arg, wide) for arg in args))
        return builder.trunc(builder.lshr(product, wide(64)), _WORD)

    return types.uint64(types.uint64, types.uint64), generate


@called
def _add_multiple(cells: Words, out: int, a: int, size: int, factor: Words, moduli: Words) -> None:
    """By Shoup's method: for each lane, `factor` holds c and the floor of 2^64 c / p, which spares a
    division.
    """
    for i in range(size):
        lane, value = unsigned((out + i) & (LANES - 1)), cells[unsigned(a + i)]
        p = moduli[lane]
        product = factor[lane, 0] * value - _high_word(factor[lane, 1], value) * p
        total = cells[unsigned(out + i)] + min(product, product - p)
        cells[unsigned(out + i)] = min(total, total - p)


@called
def play(tape: Integers, size: int, cells: Words, sums: Words, moduli: Words, factors: Words) -> None:
    """Carry out the first `size` operations. `sums` has a vector's worth of words for each probe."""
    reach = 0
    for k in range(size):
        reach = max(reach, tape[k, HIGH] + tape[k, LAG])
    for edge in range(0, reach, TILE):
        for k in range(size):
            low = max(tape[k, LOW], edge - tape[k, LAG])
            high = min(tape[k, HIGH], edge - tape[k, LAG] + TILE)
            if low >= high:
                continue
            target, a = tape[k, TARGET], tape[k, A] + low
            if target >= 0 and tape[k, B] == CLEAR:
                for word in range(target + low, target + high):
                    cells[unsigned(word)] = 0
                continue
            if target >= 0 and tape[k, B] == SCALE:
                _add_multiple(cells, target + low, a, high - low, factors[tape[k, C]], moduli)
                continue
            if target >= 0:
                b, c, d = tape[k, B] + low, tape[k, C] + low, tape[k, D] + low
                _add_four(cells, target + low, a, b, c, d, high - low, moduli)
                continue
            total, whole = sums[-1 - target], (high - low) & -LANES
            _add_up(cells, a, whole, total, moduli)
            for lane in range(high - low - whole):
                total[lane] += cells[a + whole + lane]
                total[lane] = min(total[lane], total[lane] - moduli[lane])
