"""Rational functions of a model's letters: the values of counts whose weights are indeterminates."""

from math import comb, log2
from typing import Any

from flint import fmpq, fmpq_mpoly

from walkcheck.conjectures.algebra.series.limits import NoSuchSeries, require_degree, require_room
from walkcheck.conjectures.formula.syntax.polynomials import over, plus, raised, scaled, times
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.formula.syntax.tree import Node, name
from walkcheck.oracle.rules import polynomials

_TERM_BITS = 2_000
"""What a term costs besides its coefficient, so that no product has over half a million."""


class Symbolic:
    """In lowest terms, with a monic denominator, and never a constant: that is an `fmpq`.

    >>> p, q = Symbolic.letters("pq").values()
    >>> str((p + q) ** 2 * (2 * p) ** -1), p - p
    ('(p^2/2 + p*q + q^2/2)/p', 0)
    """

    __slots__ = ("bottom", "names", "top")

    def __init__(self, names: tuple[str, ...], top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.names, self.top, self.bottom = names, top, bottom

    @staticmethod
    def letters(names: Any) -> dict[str, "Symbolic"]:
        names = tuple(names)
        ring = polynomials(names)
        return {x: Symbolic(names, ring.gen(k), ring.constant(1)) for k, x in enumerate(names)}

    @staticmethod
    def of(names: tuple[str, ...], top: Any, bottom: Any = 1) -> "Symbolic | fmpq":
        one = polynomials(names).constant(1)
        top, bottom = one * top, one * bottom
        if not bottom.is_one():
            common = top.gcd(bottom)
            common *= (bottom / common).leading_coefficient()
            top, bottom = top / common, bottom / common
        if top.is_constant() and bottom.is_one():
            return top.leading_coefficient() if top else fmpq(0)
        return Symbolic(names, top, bottom)

    def _sides(self, other: object) -> tuple[Any, Any]:
        if isinstance(other, Symbolic):
            return other.top, other.bottom
        if not isinstance(other, fmpq | int):
            raise NoSuchSeries(f"{', '.join(self.names)} can be combined with rational numbers only")
        return other, 1

    def __add__(self, other: object) -> "Symbolic | fmpq":
        top, bottom = self._sides(other)
        if self.bottom == bottom:
            return Symbolic.of(self.names, self.top + top, bottom)
        total = _product(self.top, bottom) + _product(self.bottom, top)
        return Symbolic.of(self.names, total, _product(self.bottom, bottom))

    def __mul__(self, other: object) -> "Symbolic | fmpq":
        top, bottom = self._sides(other)
        return Symbolic.of(self.names, _product(self.top, top), _product(self.bottom, bottom))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Symbolic":
        return Symbolic(self.names, -self.top, self.bottom)

    def __sub__(self, other: Any) -> "Symbolic | fmpq":
        return self + -other

    def __rsub__(self, other: object) -> "Symbolic | fmpq":
        return -self + other

    def __pow__(self, exponent: int) -> "Symbolic | fmpq":
        size, variables = abs(exponent), len(self.names)
        for side in (self.top, self.bottom):
            degree = size * int(side.total_degree())
            require_degree(degree)
            terms = min(comb(size + len(side) - 1, size), comb(degree + variables, variables))
            require_room(terms, size * (_height(side) - 1 + log2(len(side))) + _TERM_BITS)
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Symbolic.of(self.names, top**size, bottom**size)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Symbolic) and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        return hash((len(self.top), len(self.bottom), tuple(self.top.degrees())))

    def derivative(self, letter: str) -> "Symbolic | fmpq":
        axis, top, bottom = self.names.index(letter), self.top, self.bottom
        return Symbolic.of(
            self.names, top.derivative(axis) * bottom - top * bottom.derivative(axis), bottom**2
        )

    def coefficient(self, letter: str, exponent: int) -> "Symbolic | fmpq | None":
        """None unless it is a Laurent polynomial in that letter."""
        axis = self.names.index(letter)
        pole = self.bottom.degrees()[axis]
        if self.bottom.term_content().degrees()[axis] != pole:
            return None
        terms = {e: c for e, c in self.top.terms() if e[axis] == exponent + pole}
        top, bottom = self.top.context().from_dict(terms), self.bottom
        return Symbolic.of(self.names, top.subs({axis: 1}), bottom.subs({axis: 1}))

    def tree(self) -> Node:
        def side(polynomial: fmpq_mpoly) -> Node:
            return plus(
                scaled(times(*(raised(name(x), int(k)) for x, k in zip(self.names, e, strict=True))), c)
                for e, c in polynomial.terms()
            )

        return over(side(self.top), side(self.bottom))

    def __str__(self) -> str:
        return show(self.tree())


def _height(polynomial: fmpq_mpoly) -> int:
    return max(map(fmpq.height_bits, polynomial.coeffs()), default=0)


def _product(left: fmpq_mpoly, right: Any) -> fmpq_mpoly:
    if isinstance(right, fmpq_mpoly) and (pairs := len(left) * len(right)) > 10_000:
        degree, variables = int(left.total_degree() + right.total_degree()), left.context().nvars()
        require_room(
            min(pairs, comb(degree + variables, variables)), _height(left) + _height(right) + _TERM_BITS
        )
    return left * right
