"""Series as values of formulas. The mathematics is in `algebra/series`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from flint import fmpq

from walkcheck.conjectures.algebra.series import composition, ring
from walkcheck.conjectures.algebra.series.ring import Series
from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    OutOfData,
    Residue,
    Undefined,
    Value,
    describe,
)

MAX_ORDER = 5_000
"""The highest degree whose coefficient may be asked for."""
MAX_WORKING_ORDER = MAX_ORDER + 600
"""With room for the terms that divisions and derivatives use up."""


class Ring(ring.Ring):
    """A ring whose series may meet any value of a formula."""

    def scalar(self, value: object) -> fmpq:
        if isinstance(value, Residue):
            raise NeedsExact
        if not isinstance(value, fmpq | int):
            raise Undefined(f"series need rational coefficients, and {describe(value)} is not rational")
        return fmpq(value)


def ring_among(values: Mapping[str, Value]) -> ring.Ring | None:
    return next((value.ring for value in values.values() if isinstance(value, Series)), None)


def composed(coefficients: Callable[[int], Iterator[fmpq]], inner: Series) -> Series:
    """Σ c_k inner^k, as far as the data for the coefficients go."""

    def known(count: int) -> Iterator[fmpq]:
        with suppress(OutOfData):
            yield from coefficients(count)

    return composition.composed(known, inner)


def big_o(x: Value) -> Series:
    if not isinstance(x, Series) or not x.exact or x.vanishes or x.valuation < 0:
        raise Undefined("O(...) takes a power of a series variable, as in O(x^10)")
    return x.ring.unknown(x.valuation)
