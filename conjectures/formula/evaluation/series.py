"""Exact truncated power series in one or several variables, which know their own precision.

A series is a fraction: an exact polynomial below, and above either an exact polynomial or one
that is known up to some total degree. So rational functions stay exact, and their identities are
decided outright. Every variable carries a factor t, whose exponent is therefore the total degree.
"""

from collections.abc import Callable, Iterator
from math import inf

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    NeedsOrder,
    OutOfData,
    Residue,
    TooLarge,
    Undefined,
    Value,
    describe,
    require_size,
)

MAX_DEGREE = 100_000
_MOST_EXACT_TERMS = 3_000

Exponents = tuple[int, ...]


class Ring:
    """Series in `names`. Infinite expansions are carried to `order` terms."""

    def __init__(self, names: tuple[str, ...], order: int) -> None:
        self.names, self.order = names, order
        self.context = fmpq_mpoly_ctx.get(("v", len(names) + 1), "lex")
        self.t, self.one = self.context.gen(0), self.context.constant(1)

    def variable(self, name: str) -> "Series":
        return Series(self, self.t * self.context.gen(1 + self.names.index(name)))

    def of(self, value: Value) -> "Series":
        if type(value) is Series:
            if value.ring is not self:
                raise Undefined("this operation works on series in one variable only")
            return value
        if type(value) is Residue:
            raise NeedsExact
        if type(value) is not fmpq:
            raise Undefined(f"series need rational coefficients, and {describe(value)} is not rational")
        return Series(self, self.one * value)

    def unknown(self, degree: float) -> "Series":
        """O(t^degree)."""
        return Series(self, 0 * self.one, precision=degree)


def _valuation(polynomial: fmpq_mpoly) -> float:
    return int(polynomial.monomial(len(polynomial) - 1)[0]) if polynomial else inf


class Series:
    __slots__ = ("bottom", "precision", "ring", "top")

    def __init__(
        self, ring: Ring, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None, precision: float = inf
    ) -> None:
        """top / bottom, where the terms of `top` of total degree below `precision` are known."""
        bottom = ring.one if bottom is None else bottom
        if precision == inf and not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        if precision == inf and len(top) > _MOST_EXACT_TERMS:
            precision = _valuation(top) + ring.order
        if max(top.degrees()[0], bottom.degrees()[0]) > MAX_DEGREE or len(bottom) > _MOST_EXACT_TERMS:
            raise TooLarge(
                f"a series is limited to degree {MAX_DEGREE}, and {_MOST_EXACT_TERMS} terms in a denominator"
            )
        if top:
            require_size(top.leading_coefficient().height_bits())
        if bottom.is_constant() and not bottom.is_one():
            top, bottom = top / bottom, ring.one
        self.ring, self.bottom, self.precision = ring, bottom, precision
        self.top = top if precision == inf else top % ring.t ** max(int(precision), 0)

    @property
    def exact(self) -> bool:
        return self.precision == inf

    @property
    def known_below(self) -> float:
        """Coefficients of lower total degree than this are known."""
        return self.precision - _valuation(self.bottom)

    @property
    def valuation(self) -> float:
        """A lower bound on the total degree of every term."""
        return self._top_valuation - _valuation(self.bottom)

    @property
    def _top_valuation(self) -> float:
        return min(_valuation(self.top), self.precision)

    def _lowest(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial % self.ring.t ** int(_valuation(polynomial) + 1)

    def __add__(self, value: Value) -> "Series":
        other = self.ring.of(value)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = other.bottom / common, self.bottom / common
        precision = min(self.precision + _valuation(mine), other.precision + _valuation(theirs))
        return Series(self.ring, self.top * mine + other.top * theirs, self.bottom * mine, precision)

    def __mul__(self, value: Value) -> "Series":
        other = self.ring.of(value)
        precision = min(self.precision + other._top_valuation, other.precision + self._top_valuation)
        return Series(self.ring, self.top * other.top, self.bottom * other.bottom, precision)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Series":
        return Series(self.ring, -self.top, self.bottom, self.precision)

    def __sub__(self, value: Value) -> "Series":
        return self + -value

    def inverse(self) -> "Series":
        if not self.top:
            raise Undefined("division by zero") if self.exact else NeedsOrder
        if self.exact:
            return Series(self.ring, self.bottom, self.top)
        lead, terms = self._lowest(self.top), self.precision - _valuation(self.top)
        unit = self._quotient(lead, self.top, self.precision)
        return Series(self.ring, unit * self.bottom, lead, terms + _valuation(self.bottom))

    def __pow__(self, exponent: int) -> "Series":
        square, result = self.inverse() if exponent < 0 else self, self.ring.of(fmpq(1))
        for bit in bin(abs(exponent))[2:]:
            result = result * result * square if bit == "1" else result * result
        return result

    def _quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly, precision: float) -> fmpq_mpoly:
        """Long division from the lowest degree up, of a `top` that is known below `precision`."""
        lead, cut, quotient = self._lowest(bottom), self.ring.t ** max(int(precision), 0), 0 * top
        while top := top % cut:
            piece, remainder = divmod(self._lowest(top), lead)
            if remainder:
                raise Undefined("this quotient is not a power series")
            quotient, top = quotient + piece, top - piece * bottom
        return quotient

    def expanded(self, below: float | None = None) -> "Series":
        """The same series over a monomial, to the ring's order or else to total degree `below`."""
        if len(self.bottom) == 1:
            return self
        monomial = self.bottom.term_content()
        rest = self.bottom / monomial
        # The monomial must carry its own total degree in t, not that of the whole denominator.
        surplus = self.ring.t ** int(2 * monomial.monomial(0)[0] - sum(monomial.monomial(0)))
        monomial, rest = monomial / surplus, rest * surplus
        wanted = max(self.valuation, 0) + self.ring.order if below is None else below
        precision = min(self.precision, wanted + _valuation(self.bottom))
        return Series(
            self.ring, self._quotient(self.top, rest, precision), monomial, precision - _valuation(rest)
        )

    def regular(self) -> "Series":
        """The same series with no denominator; an error if it has a pole."""
        series = self.expanded()
        top, remainder = divmod(series.top, series.bottom)
        if remainder:
            raise Undefined("this has a pole, so it is not a power series")
        if series.known_below <= 0:
            raise NeedsOrder
        return Series(self.ring, top, precision=series.known_below)

    def truncated(self, below: float) -> "Series":
        return self.expanded(below) + self.ring.unknown(below)

    def terms(self, below: float | None = None) -> dict[Exponents, fmpq]:
        """The known non-zero coefficients, by the exponents of the variables."""
        series = self.expanded(below)
        ((shift, scale),) = series.bottom.terms()
        return {
            tuple(int(e - s) for e, s in zip(exponents[1:], shift[1:], strict=True)): coefficient / scale
            for exponents, coefficient in series.top.terms()
        }

    def first_term(self) -> Exponents:
        """The first exponents of a non-zero series: by total degree, then variable by variable."""
        return min(self.terms(self.valuation + 1), key=lambda exponents: (sum(exponents), exponents))

    def coefficient(self, exponents: Exponents) -> fmpq:
        if sum(exponents) >= self.known_below:
            raise NeedsOrder
        return self.terms(sum(exponents) + 1).get(exponents, fmpq(0))

    def split_constant(self) -> tuple[fmpq, "Series"]:
        """The constant term and the rest."""
        series = self.regular()
        constant = series.coefficient((0,) * len(self.ring.names))
        return constant, series - constant

    def is_variable(self) -> str | None:
        names = (name for name in self.ring.names if self.top == self.ring.variable(name).top)
        return next(names, None) if self.exact and self.bottom.is_one() else None

    def mentions(self, name: str) -> bool:
        axis = 1 + self.ring.names.index(name)
        return not self.exact or self.top.degrees()[axis] > 0 or self.bottom.degrees()[axis] > 0

    def derivative(self, name: str) -> "Series":
        axis, t = 1 + self.ring.names.index(name), self.ring.t
        top = (self.top.derivative(axis) * self.bottom - self.top * self.bottom.derivative(axis)) / t
        if self.precision < 1:
            raise NeedsOrder
        return Series(self.ring, top, self.bottom**2, self.precision - 1 + _valuation(self.bottom))

    def integral(self, name: str) -> "Series":
        """Term by term, with no constant."""
        axis, series = self.ring.names.index(name), self.expanded()
        pole = series.bottom.monomial(0)[1 + axis]
        if pole and series.known_below < 0:
            raise NeedsOrder
        terms = {}
        for exponents, coefficient in series.top.terms():
            if exponents[1 + axis] - pole == -1:
                raise Undefined(f"the integral of 1/{name} is not a power series")
            terms[exponents] = coefficient / (exponents[1 + axis] - pole + 1)
        scaled = Series(self.ring, self.ring.context.from_dict(terms), series.bottom, series.precision)
        return scaled * self.ring.variable(name)

    def compose(self, coefficients: Callable[[int], Iterator[fmpq]]) -> "Series":
        """Σ c_k self^k, where `coefficients(count)` yields c_0, c_1, ... and is told how many are needed."""
        constant, series = self.split_constant()
        if constant:
            raise Undefined(
                f"an infinite series needs an argument with no constant term, not {describe(constant)}"
            )
        precision, step = min(series.precision, self.ring.order), series.valuation
        count, known = 1 if step == inf else int(-(-precision // step)), []
        try:
            for _, coefficient in zip(range(count), coefficients(count), strict=False):
                known.append(coefficient)
        except OutOfData:
            precision = len(known) * step if known else 0
        total, cut = 0 * self.top, self.ring.t ** int(precision)
        for coefficient in reversed(known):
            total = total * series.top % cut + coefficient
        return Series(self.ring, total, precision=inf if step == inf and known else precision)
