"""Polynomials graded by total degree: what series are made of.

All that depends on how terms are stored is behind `Graded`, and series arithmetic uses nothing else.
So another ring of coefficients is another subclass: a parameter, or an algebraic number, is a
generator of degree 0. For exponents in Z/q, let `variable` be the q-th power of a generator.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from math import comb, inf
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpq_series, fmpz

from walkcheck.conjectures.algebra.precision import series_cap
from walkcheck.conjectures.algebra.series.limits import NoSuchSeries, require_degree, require_room

Polynomial: TypeAlias = fmpq_poly | fmpq_mpoly
Exponents = tuple[int, ...]
Spend = Callable[[float], None]
"""Is told the estimated seconds of each step before it is taken, and may raise an error to prevent it."""

# As elsewhere, the rates are those of a 2023 server core, and right to a factor of about three.
_CALL_SECONDS = 1e-5
_BIT_SECONDS = 1.5e-9
"""For each bit of a dense product."""
_WORD_SECONDS = 5e-9
"""For each word that is added or scaled."""
_PAIR_SECONDS = 1e-8
"""For each pair of small terms in a sparse product."""
_TERM_SECONDS = 5e-7
"""For each term that passes through Python."""
_PRODUCTS_IN_A_FUNCTION = 6


class Graded(ABC):
    one: Polynomial

    def __init__(self, spend: Spend) -> None:
        self.spend = spend

    @abstractmethod
    def variable(self, axis: int) -> Polynomial: ...

    @abstractmethod
    def from_terms(self, terms: Mapping[Exponents, fmpq]) -> Polynomial: ...

    @abstractmethod
    def terms(self, p: Polynomial) -> dict[Exponents, fmpq]: ...

    @abstractmethod
    def coefficient(self, p: Polynomial, exponents: Exponents) -> fmpq: ...

    @abstractmethod
    def count(self, p: Polynomial) -> int:
        """The number of non-zero terms."""

    @abstractmethod
    def height(self, p: Polynomial) -> int:
        """The bits of the largest numerator or denominator."""

    @abstractmethod
    def degree(self, p: Polynomial, axis: int | None = None) -> int:
        """The total degree, or that in one variable; -1 for 0."""

    @abstractmethod
    def valuation(self, p: Polynomial) -> float:
        """The least total degree of a term; infinite for 0."""

    @abstractmethod
    def cut(self, p: Polynomial, below: float) -> Polynomial:
        """The terms of total degree less than `below`."""

    @abstractmethod
    def gcd(self, p: Polynomial, q: Polynomial) -> Polynomial: ...

    @abstractmethod
    def monomial_factor(self, p: Polynomial) -> Polynomial:
        """The largest monic monomial that divides p."""

    @abstractmethod
    def derivative(self, p: Polynomial, axis: int) -> Polynomial: ...

    @abstractmethod
    def sum(self, p: Polynomial, q: Polynomial) -> Polynomial: ...

    @abstractmethod
    def product(self, p: Polynomial, q: Polynomial, below: float = inf) -> Polynomial: ...

    @abstractmethod
    def quotient(self, top: Polynomial, bottom: Polynomial, known: int) -> Polynomial:
        """The power series top / bottom, as far as the terms of `top` below degree `known` decide it."""

    def lowest(self, p: Polynomial) -> Polynomial:
        """The terms of least total degree."""
        return self.cut(p, self.valuation(p) + 1)

    def _common_denominator(self, terms: Mapping[Exponents, fmpq]) -> fmpz:
        """Given fractions one by one, FLINT would rescale all the earlier terms for each."""
        denominator = fmpz(1)
        for coefficient in terms.values():
            denominator = denominator.lcm(coefficient.q)
            require_room(len(terms), denominator.bit_length())
        self.spend(_CALL_SECONDS + len(terms) * (4 * _TERM_SECONDS + denominator.bit_length() * _BIT_SECONDS))
        return denominator


class OneVariable(Graded):
    """Dense polynomials, for FLINT's fast products and its Newton iterations."""

    one = fmpq_poly([1])

    def variable(self, axis: int) -> fmpq_poly:
        return fmpq_poly([0, 1])

    def from_terms(self, terms: Mapping[Exponents, fmpq]) -> fmpq_poly:
        (first,), (last,) = min(terms, default=(0,)), max(terms, default=(0,))
        require_degree(last)
        denominator = self._common_denominator(terms)
        numerators = [0] * (last - first + 1)
        for (k,), coefficient in terms.items():
            numerators[k - first] = coefficient.p * (denominator // coefficient.q)
        return fmpq_poly(numerators, denominator).left_shift(first)

    def terms(self, p: fmpq_poly) -> dict[Exponents, fmpq]:
        return {(k,): coefficient for k, coefficient in enumerate(p.coeffs()) if coefficient}

    def coefficient(self, p: fmpq_poly, exponents: Exponents) -> fmpq:
        return p[exponents[0]] if 0 <= exponents[0] < len(p) else fmpq(0)

    def count(self, p: fmpq_poly) -> int:
        return sum(map(bool, self._unit(p)[0].numer().coeffs())) if p else 0

    def height(self, p: fmpq_poly) -> int:
        return max(p.numer().height_bits(), p.denom().bit_length())

    def degree(self, p: fmpq_poly, axis: int | None = None) -> int:
        return p.degree()

    def valuation(self, p: fmpq_poly) -> float:
        if not p:
            return inf
        # FLINT does not tell it, so gallop and then bisect. Short truncations are cheap.
        low, high = 0, 1
        while not p.truncate(high):
            low, high = high, 4 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if p.truncate(middle) else (middle, high)
        return low

    def _unit(self, p: fmpq_poly) -> tuple[fmpq_poly, int]:
        """u and v such that p = u x^v and u(0) is not 0."""
        shift = int(self.valuation(p))
        return (p.right_shift(shift) if shift else p), shift

    def cut(self, p: fmpq_poly, below: float) -> fmpq_poly:
        return p if below >= len(p) else p.truncate(max(int(below), 0))

    def gcd(self, p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
        self.spend(_CALL_SECONDS + (len(p) + len(q)) * _TERM_SECONDS)
        return p.gcd(q)

    def monomial_factor(self, p: fmpq_poly) -> fmpq_poly:
        return self.one.left_shift(int(self.valuation(p)))

    def derivative(self, p: fmpq_poly, axis: int) -> fmpq_poly:
        return p.derivative()

    def sum(self, p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
        total = p + q
        height, terms = self.height(total), len(total)
        if terms * height > 1 << 20:  # enough to be worth leaving out the zeros
            terms = self.count(total)
            require_room(terms, height)
        self.spend(_CALL_SECONDS + (len(total) + terms * height / 64) * _WORD_SECONDS)
        return total

    def product(self, p: fmpq_poly, q: fmpq_poly, below: float = inf) -> fmpq_poly:
        if not (p and q):
            return 0 * self.one
        (p, i), (q, j) = self._unit(p), self._unit(q)
        if (length := int(min(len(p) + len(q) - 1, below - i - j))) <= 0:
            return 0 * self.one
        p, q = self.cut(p, length), self.cut(q, length)
        height = self.height(p) + self.height(q)
        require_degree(i + j + length - 1)
        require_room(length, height)
        rate = min(_BIT_SECONDS, min(len(p), len(q)) * _WORD_SECONDS / 64)  # a short factor only scales
        self.spend(_CALL_SECONDS + length * (height + 64) * rate + (i + j) * _WORD_SECONDS)
        return p.mul_low(q, length).left_shift(i + j)

    def quotient(self, top: fmpq_poly, bottom: fmpq_poly, known: int) -> fmpq_poly:
        if not (top := self.cut(top, known)):
            return top
        (top, i), (bottom, j) = self._unit(top), self._unit(bottom)
        if i < j:
            raise NoSuchSeries("this quotient is not a power series")
        inverse = self.applied(fmpq_series.inv, bottom, known - i)
        return self.product(top, inverse, known - i).left_shift(i - j)

    def applied(self, function: Callable[[fmpq_series], fmpq_series], p: fmpq_poly, below: int) -> fmpq_poly:
        """One of FLINT's functions of a series, below this degree."""
        p = self.cut(p, below)
        given = self.height(p)
        height = below * (given + below.bit_length())
        if below > 2 and below * height > 1 << 20:
            # That bound is far too high as a rule. Heights grow about linearly, so a short run tells more.
            short = max(2, below // 4)
            height = given + self.height(self.applied(function, p, short)) * below // short
        require_room(below, height if below > 2 else given)
        self.spend(_CALL_SECONDS + _PRODUCTS_IN_A_FUNCTION * below * (height + 64) * _BIT_SECONDS)
        with series_cap(below):
            result = function(fmpq_series(p.numer().coeffs(), p.denom(), prec=below))
            return fmpq_poly(result.numer().coeffs(), result.denom())


class SeveralVariables(Graded):
    """Sparse polynomials. Each variable carries a factor t, whose exponent is therefore the total degree.

    Terms are ordered by t first, so that truncation is a remainder modulo a power of t.
    """

    def __init__(self, variables: int, spend: Spend) -> None:
        super().__init__(spend)
        self._variables = variables
        self._context = fmpq_mpoly_ctx.get(("v", variables + 1), "lex")
        self._t, self.one = self._context.gen(0), self._context.constant(1)

    def variable(self, axis: int) -> fmpq_mpoly:
        return self._t * self._context.gen(1 + axis)

    def from_terms(self, terms: Mapping[Exponents, fmpq]) -> fmpq_mpoly:
        denominator = self._common_denominator(terms)
        numerators = {(sum(e), *e): coefficient * denominator for e, coefficient in terms.items()}
        return self._context.from_dict(numerators) / denominator

    def terms(self, p: fmpq_mpoly) -> dict[Exponents, fmpq]:
        return {tuple(map(int, exponents[1:])): coefficient for exponents, coefficient in p.terms()}

    def coefficient(self, p: fmpq_mpoly, exponents: Exponents) -> fmpq:
        return p[(sum(exponents), *exponents)] if min(exponents) >= 0 else fmpq(0)

    def count(self, p: fmpq_mpoly) -> int:
        return len(p)

    def height(self, p: fmpq_mpoly) -> int:
        return max(map(fmpq.height_bits, p.coeffs()), default=0)

    def degree(self, p: fmpq_mpoly, axis: int | None = None) -> int:
        return int(p.degrees()[0 if axis is None else 1 + axis])

    def valuation(self, p: fmpq_mpoly) -> float:
        return int(p.monomial(len(p) - 1)[0]) if p else inf

    def cut(self, p: fmpq_mpoly, below: float) -> fmpq_mpoly:
        return p if not p or below > int(p.monomial(0)[0]) else p % self._t ** max(int(below), 0)

    def _regraded(self, factor: fmpq_mpoly) -> fmpq_mpoly:
        """Without the powers of t that belong to no variable: t divides both x and y."""
        degree, *exponents = factor.monomial(0)
        return factor / self._t ** int(degree - sum(exponents))

    def gcd(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        self.spend(_CALL_SECONDS + (len(p) + len(q)) * 4 * _TERM_SECONDS)
        return self._regraded(p.gcd(q))

    def monomial_factor(self, p: fmpq_mpoly) -> fmpq_mpoly:
        return self._regraded(p.term_content())

    def derivative(self, p: fmpq_mpoly, axis: int) -> fmpq_mpoly:
        return p.derivative(1 + axis) / self._t

    def sum(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        self.spend(_CALL_SECONDS + (len(p) + len(q)) * 4 * _WORD_SECONDS)
        return p + q

    def product(self, p: fmpq_mpoly, q: fmpq_mpoly, below: float = inf) -> fmpq_mpoly:
        if not (p and q):
            return 0 * self.one
        p, q = self.cut(p, below - self.valuation(q)), self.cut(q, below - self.valuation(p))
        degree, pairs = max(self.degree(p) + self.degree(q), 0), len(p) * len(q)
        heights = self.height(p), self.height(q)
        require_degree(int(min(degree, below)))
        # A term takes a few words even when its coefficient is small.
        require_room(min(pairs, comb(degree + self._variables, degree)), sum(heights) + 128)
        words = (1 + heights[0] / 256) * (1 + heights[1] / 256)
        self.spend(_CALL_SECONDS + (len(p) + len(q)) * _TERM_SECONDS + pairs * words**0.75 * _PAIR_SECONDS)
        return self.cut(p * q, below)

    def quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly, known: int) -> fmpq_mpoly:
        """Long division from the lowest degree up. The lowest part of `bottom` may be x + y."""
        lead, quotient = self.lowest(bottom), 0 * self.one
        while top := self.cut(top, known):
            piece, remainder = divmod(self.lowest(top), lead)
            if remainder:
                raise NoSuchSeries("this quotient is not a power series")
            quotient, top = self.sum(quotient, piece), top - self.product(piece, bottom, known)
        return quotient
