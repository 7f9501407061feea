"""Linear recurrence and differential operators with polynomial coefficients.

Both are polynomials in a symbol ∂ that does not commute with the variable: S n = (n + 1) S, and
D x = x D + 1. Division needs rational functions, so it is done up to a polynomial factor on the left.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Self, TypeAlias

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from flint.utils.flint_exceptions import DomainError

from walkcheck.conjectures.algebra.polynomials import integer_roots, shifted_by

Coefficient: TypeAlias = fmpq_poly | fmpz_poly | Sequence[int] | int


def _integral(polynomials: Sequence[fmpq_poly]) -> list[fmpz_poly]:
    """A multiple of them all. Division and gcds are far quicker over the integers."""
    scale = reduce(fmpz.lcm, (p.denom() for p in polynomials), fmpz(1))
    return [p.numer() * (scale // p.denom()) for p in polynomials]


def _coprime(polynomials: list[fmpz_poly]) -> list[fmpz_poly]:
    """Without their common factor and their last zeros, and with a positive leading term."""
    while polynomials and not polynomials[-1]:
        polynomials = polynomials[:-1]
    if not polynomials:
        return []
    # One gcd with a mixture of them nearly always gives the common factor.
    common = polynomials[-1].gcd(sum((k * p for k, p in enumerate(polynomials, 1)), fmpz_poly()))
    try:
        quotients = [p / common for p in polynomials]
    except DomainError:
        common = reduce(fmpz_poly.gcd, polynomials, common)
        quotients = [p / common for p in polynomials]
    return quotients if quotients[-1].leading_coefficient() > 0 else [-p for p in quotients]


class Operator(ABC):
    """Σ coefficients[i] ∂^i. The last coefficient is not zero, so the zero operator has none."""

    def __init__(self, coefficients: Iterable[Coefficient]) -> None:
        polynomials = [c if isinstance(c, fmpq_poly) else fmpq_poly(c) for c in coefficients]
        while polynomials and not polynomials[-1]:
            polynomials.pop()
        self.coefficients: tuple[fmpq_poly, ...] = tuple(polynomials)

    @abstractmethod
    def raised(self) -> Self:
        """∂ · self."""

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max((c.degree() for c in self.coefficients), default=-1)

    @property
    def leading(self) -> fmpq_poly:
        return self.coefficients[-1]

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(tuple(tuple(c.coeffs()) for c in self.coefficients))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({[c.coeffs() for c in self.coefficients]})"

    def __add__(self, other: Self) -> Self:
        return type(self)(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=0))

    def __sub__(self, other: Self) -> Self:
        return self + other.scaled(-1)

    def scaled(self, factor: fmpq_poly | fmpq | int) -> Self:
        """factor · self."""
        return type(self)(factor * c for c in self.coefficients)

    def __mul__(self, other: Self) -> Self:
        """The operator that applies `other` first.

        >>> DifferentialOperator([0, 1]) * DifferentialOperator([[0, 1]])
        DifferentialOperator([[1], [0, 1]])
        """
        total = type(self)([])
        for coefficient in self.coefficients:
            total += other.scaled(coefficient)
            other = other.raised()
        return total

    def content(self) -> fmpq_poly:
        """The factor that leaves coprime integer coefficients, with a positive leading term."""
        common = reduce(fmpq_poly.gcd, self.coefficients, fmpq_poly())
        rest = [c // common for c in self.coefficients]
        top = reduce(fmpz.gcd, (c.numer().content() for c in rest))
        bottom = reduce(fmpz.lcm, (c.denom() for c in rest))
        return common * fmpq(top if rest[-1].leading_coefficient() > 0 else -top, bottom)

    def primitive(self) -> Self:
        """Without its content. A recurrence may then fail at the content's roots."""
        return type(self)(_coprime(_integral(self.coefficients)))

    def right_divide(self, divisor: Self) -> tuple[fmpq_poly, Self, Self]:
        """u, Q and R with u · self = Q · divisor + R, where R has lower order than the divisor."""
        if not divisor:
            raise ZeroDivisionError("division by the zero operator")
        multiples = [divisor]
        while multiples[-1].order < self.order:
            multiples.append(multiples[-1].raised())
        factor, quotient, remainder = fmpq_poly(1), type(self)([]), self
        while (excess := remainder.order - divisor.order) >= 0:
            multiple = multiples[excess]
            common = remainder.leading.gcd(multiple.leading)
            ours, theirs = multiple.leading // common, remainder.leading // common
            factor *= ours
            quotient = quotient.scaled(ours) + type(self)([0] * excess + [theirs])
            remainder = remainder.scaled(ours) - multiple.scaled(theirs)
        return factor, quotient, remainder

    def remainders(self, divisor: Self) -> Iterator[Self]:
        """Right division step by step, each remainder up to a factor. That keeps them far smaller."""
        multiples = [divisor]
        while multiples[-1].order < self.order:
            multiples.append(multiples[-1].raised())
        yield self
        rest = _integral(self.coefficients)
        while (excess := len(rest) - 1 - divisor.order) >= 0:
            multiple = _integral(multiples[excess].coefficients)
            common = rest[-1].gcd(multiple[-1])
            ours, theirs = multiple[-1] / common, rest[-1] / common
            rest = _coprime([ours * a - theirs * b for a, b in zip(rest[:-1], multiple[:-1], strict=True)])
            yield type(self)(rest)

    def gcrd(self, other: Self) -> Self:
        """The greatest common right divisor: its solutions are those that both operators have."""
        a, b = self, other
        while b:
            a, b = b, deque(a.remainders(b), maxlen=1).pop()
        return a.primitive()

    def lclm(self, other: Self) -> Self:
        """The least common left multiple: its solutions are the sums of theirs."""
        # Euclid's algorithm on multiples of `self`, each kept beside its remainder modulo `other`.
        (a, multiple_a), (b, multiple_b) = (self, self), (other, type(self)([]))
        while b:
            factor, quotient, remainder = a.right_divide(b)
            multiple = multiple_a.scaled(factor) - quotient * multiple_b
            content = type(self)([*remainder.coefficients, *multiple.coefficients, 0])
            common = content.content() if content else fmpq_poly(1)
            a, multiple_a = b, multiple_b
            b, multiple_b = (type(self)(c // common for c in x.coefficients) for x in (remainder, multiple))
        return multiple_b.primitive()


class ShiftOperator(Operator):
    """Σ coefficients[i](n) a(n + i)."""

    def raised(self) -> Self:
        return type(self)([0, *(shifted_by(c, 1) for c in self.coefficients)])

    def residual(self, terms: Sequence[fmpq], first: int, n: int) -> fmpq:
        """Its value at n, on the sequence whose terms from index `first` on are given."""
        window = terms[n - first : n - first + self.order + 1]
        return sum((c(n) * term for c, term in zip(self.coefficients, window, strict=True)), fmpq())

    def singular_indices(self) -> list[int]:
        """The indices of the terms that it does not determine from earlier ones."""
        return [root + self.order for root in integer_roots(self.leading)]

    def unroll(self, terms: Sequence[fmpq], count: int, first: int = 0) -> list[fmpq]:
        """Continue a solution to `count` terms. The given ones must reach past every singular index.

        >>> ShiftOperator([[-2, -4], [2, 1]]).unroll([fmpq(1)], 6)
        [1, 1, 2, 5, 14, 42]
        """
        if len(terms) < min(self.order, count):
            raise ValueError(f"a recurrence of order {self.order} needs as many terms, not {len(terms)}")
        values = list(terms[:count])
        while len(values) < count:
            n = first + len(values) - self.order
            values.append(fmpq())
            values[-1] = -self.residual(values, first, n) / self.leading(n)
        return values

    def to_differential(self) -> "DifferentialOperator":
        """It takes Σ a(n) x^n to Σ residual(n) x^(n + order), with both sums over all integers."""
        euler, total = DifferentialOperator([0, [0, 1]]), DifferentialOperator([])
        for i, coefficient in enumerate(self.coefficients):
            part = DifferentialOperator([])
            for c in reversed(shifted_by(coefficient, -i).coeffs()):
                part = euler * part + DifferentialOperator([c])
            total += part.scaled(fmpq_poly(1).left_shift(self.order - i))
        return total


class DifferentialOperator(Operator):
    """Σ coefficients[i](x) A^(i)(x)."""

    def raised(self) -> Self:
        return type(self)([0, *self.coefficients]) + type(self)(c.derivative() for c in self.coefficients)

    def applied(self, series: fmpq_poly) -> fmpq_poly:
        total = fmpq_poly()
        for coefficient in self.coefficients:
            total += coefficient * series
            series = series.derivative()
        return total

    def to_recurrence(self) -> ShiftOperator:
        """It holds at every integer n for the coefficients of each Laurent series solution.

        >>> DifferentialOperator([-2, [1, -4]]).to_recurrence()
        ShiftOperator([[-2, -4], [1, 1]])
        """
        # x^j D^i takes x^m to m (m-1) ... (m-i+1) x^(m-i+j). Gather by how far it lowers the power.
        by_drop: dict[int, fmpq_poly] = {}
        falling = fmpq_poly(1)
        for i, coefficient in enumerate(self.coefficients):
            for j, c in enumerate(coefficient.coeffs()):
                if c:
                    by_drop[i - j] = by_drop.get(i - j, 0) + c * falling
            falling *= fmpq_poly([-i, 1])
        drops = range(min(by_drop, default=0), max(by_drop, default=0) + 1)
        return ShiftOperator(shifted_by(by_drop.get(drop, fmpq_poly()), k) for k, drop in enumerate(drops))

    def indicial(self) -> fmpq_poly:
        """The least exponent of a non-zero series solution is among its roots."""
        recurrence = self.to_recurrence()
        return shifted_by(recurrence.leading, -recurrence.order)
