"""Series as values of formulas. The mathematics is in `algebra/series`."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from operator import add

from flint import fmpq

from walkcheck.conjectures.algebra.series import composition, ring
from walkcheck.conjectures.algebra.series.graded import Exponents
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


class NeedsShear(Undefined):
    """G is a Laurent series here. It is a power series once the variable that marks the length, one of
    those in the monomial `length`, is multiplied by the monomial `pole`."""

    def __init__(self, length: Exponents, pole: Exponents) -> None:
        super().__init__("G has negative powers here, so its first argument needs a variable of its own")
        self.length, self.pole = length, pole

    def __reduce__(self) -> tuple[type, tuple[Exponents, Exponents], dict[str, object]]:
        return type(self), (self.length, self.pole), vars(self)


class NeedsRoot(Undefined):
    """A variable has a fractional exponent, with this denominator."""

    index = 1


@dataclass(frozen=True)
class Shear:
    """The substitution t -> t x^a y^b, which turns a Laurent series in x and y into a power series.

    It is one to one, so it keeps every identity true or false.
    """

    axis: int = 0
    pole: Exponents = ()
    index: int = 1
    """Each variable is first replaced by this power of itself, which clears fractional exponents."""

    @property
    def stretch(self) -> int:
        """The total degree that t then has."""
        return (1 + sum(self.pole)) * self.index

    def undone(self, exponents: Exponents) -> Exponents:
        return tuple(e - exponents[self.axis] * a for e, a in zip_longest(exponents, self.pole, fillvalue=0))

    def widened(self, need: NeedsShear) -> "Shear | None":
        free = [k for k, e in enumerate(self.undone(need.length)) if e and not need.pole[k]]
        if not free or (self.pole and self.axis not in free):
            return None
        pole = tuple(max(pair) for pair in zip_longest(need.pole, self.pole, fillvalue=0))
        pole = pole if pole != self.pole else tuple(map(add, pole, need.pole))
        return Shear(self.axis if self.pole else free[0], pole, self.index)


class Ring(ring.Ring):
    """A ring whose series may meet any value of a formula."""

    shear = Shear()

    def variables(self) -> dict[str, Series]:
        """What each name stands for."""
        values = {name: self.variable(name) for name in self.names}
        if self.shear.pole:
            values[self.names[self.shear.axis]] *= self.monomial(self.shear.pole, fmpq(1))
        return {name: value**self.shear.index for name, value in values.items()}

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
    if isinstance(x.ring, Ring) and x.ring.shear.pole:
        raise Undefined("O(...) bounds the total degree, so it cannot stand beside a G with negative powers")
    return x.ring.unknown(x.valuation)
