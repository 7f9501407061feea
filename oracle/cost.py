"""What a request will cost each counting method, before any of it is done.

The rates are those of a 2023 server core. Estimates depend on the request alone, so that the
depths chosen from them, and with them the verdicts, are the same on every machine.
"""

from collections.abc import Collection
from dataclasses import dataclass
from math import comb, prod

from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.primes import WORD_BITS
from walkcheck.oracle.region import Region, cells_in_box, lattice_periods

ENGINE_START = 0.8
"""Seconds to import the engine. Requests that cost the plain recurrence less do not use it."""
_SLICES = 16
_ASTRONOMICAL = 10**15


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float


@dataclass(frozen=True)
class Estimate:
    plain: Cost
    engine: Cost
    """On one core, without the start; the memory is for one modulus."""

    @property
    def seconds(self) -> float:
        return min(self.plain.seconds, self.engine.seconds + ENGINE_START)


def count_bound(model: Model, length: int) -> int:
    """No count can exceed the number of all sequences of steps."""
    return len(model.steps) ** length


def _bits(model: Model, length: int) -> int:
    return length * (len(model.steps) - 1).bit_length() + 1


def primes_needed(model: Model, length: int) -> int:
    """At most so many for exact counts."""
    return _bits(model, length) // (WORD_BITS - 1) + 1


def estimate(model: Model, queries: Collection[Query], moduli: int = 0) -> Estimate:
    """The cost of exact counts or, if `moduli` is positive, of that many residues of each."""
    if not queries:
        return Estimate(Cost(0, 0), Cost(0, 0))
    region = Region.of(model, queries)
    length, kinds, dimension = region.length, len(model.weights), model.dimension
    if length > _ASTRONOMICAL:
        return Estimate(Cost(1e30, 1e30), Cost(1e30, 1e30))
    bits = _bits(model, length)
    times = [length * (2 * k + 1) // (2 * _SLICES) for k in range(_SLICES)]
    dense = [cells_in_box(region, time, dimension) for time in times]
    sparse = [
        min(cells, comb(time + min(kinds, 9) - 1, time)) for cells, time in zip(dense, times, strict=True)
    ]
    sums = sum(None in end for _, end in queries) / max(length, 1)

    cells = sum(sparse) / _SLICES * length
    plain = Cost(
        cells * (0.5e-6 + (0.2e-6 + bits * 2e-11) * kinds + 0.1e-6 * sums) + 5e-6 * length,
        max(sparse) * (400 + bits / 4) + len(queries) * bits / 8,
    )

    words = moduli or primes_needed(model, length)
    passes = (kinds + 1) // 3 + max(model.weights.values()).bit_length() - 1 + min(sums, 2) / 2
    extent, periods = region.extent(), lattice_periods(model)
    rows = prod(x + 1 for x in extent[:-1])
    idle = 130 * max(model.rise[0], model.fall[0]) if dimension > 1 else 0
    engine = Cost(
        sum(dense) / _SLICES * length * max(passes, 1) * words * 0.3e-9
        + length * (rows * kinds * 6e-9 + idle * 2e-9 + 1e-6) * -(-words // 8)
        + len(queries) * (3e-6 + words * (1e-6 + words * 5e-9)),
        2 * rows * (8 * (extent[-1] + 2 * max(model.rise[-1], model.fall[-1])) / (periods[-1] or 1) + 200)
        + 24 * length
        + len(queries) * 200,
    )
    return Estimate(plain, engine)


def in_words(seconds: float) -> str:
    """
    >>> in_words(42), in_words(4e8)
    ('42 s', '13 years')
    """
    for unit, size in (("years", 3.15e7), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.2g} {unit}" if seconds >= 1e6 * size else f"{seconds / size:.0f} {unit}"
    return f"{seconds:.2g} s" if seconds < 10 else f"{seconds:.0f} s"
