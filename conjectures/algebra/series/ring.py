"""Rings of series, and their arithmetic.

A series is a fraction: an exact polynomial below, and above either an exact polynomial or one that is
known up to some total degree. So rational functions stay exact, and their identities are decided outright.
"""

from math import comb, inf, log2
from operator import add, sub

from flint import fmpq

from walkcheck.conjectures.algebra.series.graded import (
    Exponents,
    Graded,
    OneVariable,
    Polynomial,
    SeveralVariables,
    Spend,
)
from walkcheck.conjectures.algebra.series.limits import (
    MAX_BITS,
    NeedsOrder,
    NoSuchSeries,
    SeriesTooLarge,
    require_degree,
    require_room,
)

_MOST_EXACT_TERMS = 3_000
"""A longer numerator is cut to the ring's order."""


class Ring:
    """Series in `names`. Infinite expansions are carried to `order` terms.

    >>> x = Ring(("x",), 5).variable("x")
    >>> (x / (1 - x - x**2)).coefficient((30,))
    832040
    """

    def __init__(self, names: tuple[str, ...], order: int, spend: Spend = lambda _seconds: None) -> None:
        self.names, self.order = names, order
        self.graded: Graded = OneVariable(spend) if len(names) == 1 else SeveralVariables(len(names), spend)

    def variable(self, name: str) -> "Series":
        return Series(self, self.graded.variable(self.names.index(name)))

    def monomial(self, exponents: Exponents, coefficient: fmpq) -> "Series":
        """The exponents may be negative."""
        above, below = (tuple(max(side * e, 0) for e in exponents) for side in (1, -1))
        require_degree(max(sum(above), sum(below)))
        top, bottom = self.graded.from_terms({above: coefficient}), self.graded.from_terms({below: fmpq(1)})
        return Series(self, top, bottom)

    def scalar(self, value: object) -> fmpq:
        """A value as a coefficient."""
        if not isinstance(value, fmpq | int):
            raise NoSuchSeries("series need rational coefficients")
        return fmpq(value)

    def of(self, value: object) -> "Series":
        if not isinstance(value, Series):
            return Series(self, self.graded.one * self.scalar(value))
        if value.ring is not self:
            raise NoSuchSeries("this operation works on series in one variable only")
        return value

    def unknown(self, degree: float) -> "Series":
        """Any series with no term of lower total degree: O(x^degree)."""
        return Series(self, 0 * self.graded.one, precision=degree)


class Series:
    __slots__ = ("_below", "_lowest", "bottom", "precision", "ring", "top")

    def __init__(
        self, ring: Ring, top: Polynomial, bottom: Polynomial | None = None, precision: float = inf
    ) -> None:
        """top / bottom, where the terms of `top` of total degree below `precision` are known."""
        graded = ring.graded
        if bottom is None or bottom.is_one():
            bottom = graded.one
        else:
            if precision == inf and not bottom.is_constant():
                common = graded.gcd(top, bottom)
                top, bottom = top / common, bottom / common
            if bottom.is_constant():
                top, bottom = top / bottom.leading_coefficient(), graded.one
            elif len(bottom) > _MOST_EXACT_TERMS and graded.count(bottom) > _MOST_EXACT_TERMS:
                raise SeriesTooLarge(f"a denominator is limited to {_MOST_EXACT_TERMS:,} terms")
        if precision == inf and len(top) > _MOST_EXACT_TERMS and graded.count(top) > _MOST_EXACT_TERMS:
            precision = graded.valuation(top) + ring.order
        self.ring, self.top, self.bottom, self.precision = ring, graded.cut(top, precision), bottom, precision
        # The valuations of the numerator, as far as it is known, and of the denominator.
        self._lowest = min(graded.valuation(self.top), precision)
        self._below = 0 if bottom is graded.one else int(graded.valuation(bottom))

    @property
    def exact(self) -> bool:
        return self.precision == inf

    @property
    def vanishes(self) -> bool:
        """Whether it is zero as far as it is known."""
        return not self.top

    @property
    def known_below(self) -> float:
        """Coefficients of lower total degree than this are known."""
        return self.precision - self._below

    @property
    def valuation(self) -> float:
        """A lower bound on the total degree of every term."""
        return self._lowest - self._below

    def __eq__(self, other: object) -> bool:
        """Whether they are stored alike. For equality as series, ask whether the difference `vanishes`."""
        return (
            isinstance(other, Series)
            and other.ring is self.ring
            and (other.precision, other.top, other.bottom) == (self.precision, self.top, self.bottom)
        )

    def __hash__(self) -> int:
        return hash((self.precision, self._lowest, len(self.top), len(self.bottom)))

    def __add__(self, value: object) -> "Series":
        other, graded = self.ring.of(value), self.ring.graded
        if self.bottom == other.bottom:
            precision = min(self.precision, other.precision)
            return Series(self.ring, graded.sum(self.top, other.top), self.bottom, precision)
        common = graded.gcd(self.bottom, other.bottom)
        mine, theirs = other.bottom / common, self.bottom / common
        precision = min(self.precision + graded.valuation(mine), other.precision + graded.valuation(theirs))
        parts = graded.product(self.top, mine, precision), graded.product(other.top, theirs, precision)
        return Series(self.ring, graded.sum(*parts), graded.product(self.bottom, mine), precision)

    def __mul__(self, value: object) -> "Series":
        other, graded = self.ring.of(value), self.ring.graded
        precision = min(self.precision + other._lowest, other.precision + self._lowest)
        bottom = self.bottom if other.bottom.is_one() else graded.product(self.bottom, other.bottom)
        return Series(self.ring, graded.product(self.top, other.top, precision), bottom, precision)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Series":
        return Series(self.ring, -self.top, self.bottom, self.precision)

    def __sub__(self, value: object) -> "Series":
        return self + -self.ring.of(value)

    def __rsub__(self, value: object) -> "Series":
        return -self + value

    def __truediv__(self, value: object) -> "Series":
        return self * self.ring.of(value).inverse()

    def inverse(self) -> "Series":
        graded = self.ring.graded
        if self.vanishes:
            raise NoSuchSeries("division by zero") if self.exact else NeedsOrder
        if self.exact:
            return Series(self.ring, self.bottom, self.top)
        lead = graded.lowest(self.top)
        unit = graded.quotient(lead, self.top, int(self.precision))
        precision = self.precision - self._lowest + self._below
        return Series(self.ring, graded.product(unit, self.bottom, precision), lead, precision)

    def __pow__(self, exponent: int) -> "Series":
        if exponent <= 0:
            return self.inverse() ** -exponent if exponent else self.ring.of(1)
        graded = self.ring.graded
        if self.exact and self.top:
            self._require_room_for_power(exponent)
            if self.bottom.is_one() and graded.count(self.top) == 1:
                ((exponents, coefficient),) = graded.terms(self.top).items()
                return self.ring.monomial(tuple(exponent * e for e in exponents), coefficient**exponent)
        result = self
        for bit in bin(exponent)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def _require_room_for_power(self, exponent: int) -> None:
        """Refuse at once what repeated squaring would refuse only after its largest steps."""
        graded, variables = self.ring.graded, len(self.ring.names)
        for side in (self.top, self.bottom):
            count = graded.count(side)
            # A sum stays exact only while it is short, which it is not after this many factors.
            factors = min(exponent, MAX_BITS + 1 if count == 1 else _MOST_EXACT_TERMS)
            monomials = comb(factors * graded.degree(side) + variables, variables)
            terms = min(comb(factors + count - 1, count - 1), monomials, _MOST_EXACT_TERMS)
            require_room(terms, factors * (graded.height(side) - 1 + log2(count)))

    def expanded(self, below: float | None = None) -> "Series":
        """The same series over a monomial, to the ring's order or else to total degree `below`."""
        graded = self.ring.graded
        if self.bottom.is_one():
            return self
        monomial = graded.monomial_factor(self.bottom)
        rest = self.bottom / monomial
        if rest.is_constant():
            return Series(self.ring, self.top / rest.leading_coefficient(), monomial, self.precision)
        wanted = max(self.valuation, 0) + self.ring.order if below is None else below
        known = int(min(self.precision, wanted + self._below))
        top = graded.quotient(self.top, rest, known)
        return Series(self.ring, top, monomial, known - graded.valuation(rest))

    def regular(self) -> "Series":
        """The same series with no denominator; an error if it has a pole."""
        series = self.expanded()
        top, remainder = (series.top, 0) if series.bottom.is_one() else divmod(series.top, series.bottom)
        if remainder:
            raise NoSuchSeries("this has a pole, so it is not a power series")
        if series.known_below <= 0:
            raise NeedsOrder
        return Series(self.ring, top, precision=series.known_below)

    def truncated(self, below: float) -> "Series":
        series = self.expanded(below)
        return Series(self.ring, series.top, series.bottom, min(series.precision, below + series._below))

    def cleared(self, other: "Series") -> "Series":
        """This numerator times the other's denominator."""
        return Series(self.ring, self.top, precision=self.precision) * Series(self.ring, other.bottom)

    def _pole(self) -> Exponents:
        """The exponents of the denominator of an expanded series."""
        (exponents,) = self.ring.graded.terms(self.bottom)
        return exponents

    def terms(self, below: float | None = None) -> dict[Exponents, fmpq]:
        """The known non-zero coefficients, by the exponents of the variables."""
        series = self.expanded() if below is None else self.truncated(below)
        pole = series._pole()
        return {tuple(map(sub, e, pole)): c for e, c in self.ring.graded.terms(series.top).items()}

    def first_term(self) -> Exponents:
        """The first exponents of a non-zero series: by total degree, then variable by variable."""
        return min(self.terms(self.valuation + 1))

    def coefficient(self, exponents: Exponents) -> fmpq:
        if sum(exponents) >= self.known_below:
            raise NeedsOrder
        series = self.expanded(sum(exponents) + 1)
        return self.ring.graded.coefficient(series.top, tuple(map(add, exponents, series._pole())))

    def split_constant(self) -> tuple[fmpq, "Series"]:
        """The constant term and the rest."""
        series = self.regular()
        constant = series.coefficient((0,) * len(self.ring.names))
        return constant, series - constant

    def is_variable(self) -> str | None:
        return next((name for name in self.ring.names if self == self.ring.variable(name)), None)

    def mentions(self, name: str) -> bool:
        axis, degree = self.ring.names.index(name), self.ring.graded.degree
        return not self.exact or degree(self.top, axis) > 0 or degree(self.bottom, axis) > 0

    def derivative(self, name: str) -> "Series":
        axis, graded = self.ring.names.index(name), self.ring.graded
        if self.precision < 1:
            raise NeedsOrder
        top = graded.product(graded.derivative(self.top, axis), self.bottom)
        top -= graded.product(self.top, graded.derivative(self.bottom, axis))
        bottom = graded.product(self.bottom, self.bottom)
        return Series(self.ring, top, bottom, self.precision - 1 + self._below)

    def integral(self, name: str) -> "Series":
        """Term by term, with no constant."""
        axis, series, graded = self.ring.names.index(name), self.expanded(), self.ring.graded
        pole = series._pole()[axis]
        if pole and series.known_below < 0:
            raise NeedsOrder
        terms = {}
        for exponents, coefficient in graded.terms(series.top).items():
            if exponents[axis] - pole == -1:
                raise NoSuchSeries(f"the integral of 1/{name} is not a power series")
            terms[exponents] = coefficient / (exponents[axis] - pole + 1)
        scaled = Series(self.ring, graded.from_terms(terms), series.bottom, series.precision)
        return scaled * self.ring.variable(name)


class Total:
    """A sum of many series, added as a balanced tree. Each addition rescales both of its sides, so a
    running total of n terms would cost n passes over the whole, and this costs log n."""

    def __init__(self) -> None:
        self._parts: list[Series] = []
        self._count = 0

    def add(self, term: Series) -> None:
        self._count += 1
        carries = self._count
        while carries % 2 == 0:  # as in a binary counter
            term, carries = self._parts.pop() + term, carries // 2
        self._parts.append(term)

    def parts(self) -> list[Series]:
        """A few series with the same sum, shortest first."""
        return self._parts[::-1]
