"""Polynomials in named atoms, with rational functions as coefficients.

An atom stands for a sequence or a series, such as Γ(2n + 1) or sqrt(1 - 4x). What it means, and
which relations it meets, is up to the ring. With no atom, a combination is a rational function.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly
from flint.utils.flint_exceptions import DomainError

Atom: TypeAlias = tuple[Any, ...]
"""A word, then integers and tuples of them. So atoms sort alike in every run."""
Monomial: TypeAlias = tuple[tuple[Atom, int], ...]
Scalar: TypeAlias = int | fmpq | fmpq_mpoly


def monomial_product(a: Monomial, b: Monomial) -> Monomial:
    if not a or not b:
        return a or b
    exponents = dict(a)
    for atom, exponent in b:
        exponents[atom] = exponents.get(atom, 0) + exponent
    return tuple(sorted(item for item in exponents.items() if item[1]))


def _add_to(terms: dict[Monomial, fmpq_mpoly], monomial: Monomial, coefficient: fmpq_mpoly) -> None:
    terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient


def _cancelled(
    terms: dict[Monomial, fmpq_mpoly], denominator: fmpq_mpoly
) -> tuple[dict[Monomial, fmpq_mpoly], fmpq_mpoly]:
    """One gcd with a mixture of the coefficients nearly always gives their common factor."""
    common = denominator
    if not common.is_constant():
        common = common.gcd(sum((c * k for k, c in enumerate(terms.values(), 1)), 0 * common))
    while not common.is_constant():
        try:
            return {monomial: c / common for monomial, c in terms.items()}, denominator / common
        except DomainError:
            common = reduce(fmpq_mpoly.gcd, terms.values(), common)
    return terms, denominator


class Ring:
    """Combinations over the rational functions of `names`, with no relation among the atoms."""

    def __init__(self, names: Sequence[str]) -> None:
        self.context = fmpq_mpoly_ctx.get(tuple(names), "lex")
        self.variables: tuple[fmpq_mpoly, ...] = tuple(self.context.gens())
        self.unit = self.context.constant(1)

    def of(self, value: "Scalar | Combination", denominator: Scalar = 1) -> "Combination":
        if isinstance(value, Combination):
            return value if denominator == 1 else value.over(denominator)
        return Combination(self, {(): self.unit * value}, self.unit * denominator)

    def atom(self, atom: Atom, exponent: int = 1) -> "Combination":
        return Combination(self, {((atom, exponent),) if exponent else (): self.unit}, self.unit)

    def sum(self, parts: Iterable["Combination"]) -> "Combination":
        """Over one common denominator, so that only one fraction is reduced."""
        summands, denominator = [part for part in parts if part], self.unit
        if len(summands) == 1 and summands[0].ring is self:
            return summands[0]
        for part in summands:
            if part.denominator != denominator:
                denominator *= part.denominator / denominator.gcd(part.denominator)
        terms: dict[Monomial, fmpq_mpoly] = {}
        for part in summands:
            cofactor = denominator / part.denominator
            for monomial, coefficient in part.terms.items():
                _add_to(terms, monomial, coefficient if cofactor.is_one() else coefficient * cofactor)
        return Combination(self, terms, denominator)

    def reduced(self, value: "Combination") -> "Combination":
        """The normal form of a product."""
        return value


class Combination:
    """Σ terms[monomial] · monomial / denominator, in lowest terms and with a monic denominator."""

    __slots__ = ("denominator", "ring", "terms")

    def __init__(self, ring: Ring, terms: Mapping[Monomial, fmpq_mpoly], denominator: fmpq_mpoly) -> None:
        kept = {monomial: coefficient for monomial, coefficient in terms.items() if coefficient}
        if not denominator.is_one():
            kept, denominator = _cancelled(kept, denominator)
            if (scale := 1 / denominator.leading_coefficient()) != 1:
                kept, denominator = {m: c * scale for m, c in kept.items()}, denominator * scale
        self.ring, self.terms, self.denominator = ring, kept, denominator

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Scalar | Combination") -> "Combination":
        return self.ring.sum([self, self.ring.of(other)])

    def __neg__(self) -> "Combination":
        negative = Combination(self.ring, {m: -c for m, c in self.terms.items()}, self.ring.unit)
        negative.denominator = self.denominator  # nothing can cancel
        return negative

    def __sub__(self, other: "Scalar | Combination") -> "Combination":
        return self + -other

    def __mul__(self, other: "Scalar | Combination") -> "Combination":
        return self.ring.reduced(self.free_product(self.ring.of(other)))

    def free_product(self, other: "Combination") -> "Combination":
        """With no relation applied."""
        terms: dict[Monomial, fmpq_mpoly] = {}
        for a, x in self.terms.items():
            for b, y in other.terms.items():
                _add_to(terms, monomial_product(a, b), x * y)
        return Combination(self.ring, terms, self.denominator * other.denominator)

    def __pow__(self, exponent: int) -> "Combination":
        assert exponent >= 0, "an inverse is the ring's business"
        result = self.ring.of(1)
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    def over(self, divisor: Scalar) -> "Combination":
        return Combination(self.ring, self.terms, self.denominator * divisor)

    def reciprocal(self) -> "Combination":
        """Of a single term, whose atoms get negative exponents."""
        ((monomial, coefficient),) = self.terms.items()
        inverse = tuple((atom, -exponent) for atom, exponent in monomial)
        return self.ring.reduced(Combination(self.ring, {inverse: self.denominator}, coefficient))

    @property
    def atoms(self) -> set[Atom]:
        return {atom for monomial in self.terms for atom, _ in monomial}

    @property
    def numerator(self) -> fmpq_mpoly:
        """Of a rational function."""
        assert not self.atoms
        return self.terms.get((), 0 * self.denominator)

    def polynomial(self) -> fmpq_mpoly | None:
        return self.numerator if not self.atoms and self.denominator.is_one() else None

    def constant(self) -> fmpq | None:
        polynomial = self.polynomial()
        return constant_term(polynomial) if polynomial is not None and polynomial.is_constant() else None

    def key(self) -> str:
        """The same for equal combinations, and only for those."""
        return repr((sorted((m, str(c)) for m, c in self.terms.items()), str(self.denominator)))

    def by_power(self, atom: Atom) -> dict[int, "Combination"]:
        """The coefficient of each power of one atom."""
        groups: dict[int, dict[Monomial, fmpq_mpoly]] = {}
        for monomial, coefficient in self.terms.items():
            rest = tuple(item for item in monomial if item[0] != atom)
            groups.setdefault(dict(monomial).get(atom, 0), {})[rest] = coefficient
        return {k: Combination(self.ring, terms, self.denominator) for k, terms in groups.items()}

    def mapped(
        self, ring: Ring, values: Sequence[fmpq_mpoly], image: Callable[[Atom, int], "Combination"]
    ) -> "Combination":
        """With `values` for the variables, and `image(atom, exponent)` for each power of an atom."""
        parts = []
        for monomial, coefficient in self.terms.items():
            part = ring.of(coefficient.compose(*values, ctx=ring.context))
            for atom, exponent in monomial:
                part *= image(atom, exponent)
            parts.append(part)
        return ring.sum(parts).over(self.denominator.compose(*values, ctx=ring.context))

    def partial(self, axis: int) -> "Combination":
        """The derivative of the coefficients alone."""
        below, slope = self.denominator, self.denominator.derivative(axis)
        common = below.gcd(slope)
        below, slope = below / common, slope / common
        terms = {m: c.derivative(axis) * below - c * slope for m, c in self.terms.items()}
        return Combination(self.ring, terms, self.denominator * below)


def constant_term(polynomial: fmpq_mpoly) -> fmpq:
    return polynomial[(0,) * polynomial.context().nvars()]


def univariate(polynomial: fmpq_mpoly, axis: int = 0) -> fmpq_poly:
    """Of a polynomial in that variable alone."""
    coefficients = [fmpq()] * (int(polynomial.degrees()[axis]) + 1)
    for exponents, coefficient in polynomial.terms():
        assert sum(exponents) == exponents[axis]
        coefficients[exponents[axis]] = coefficient
    return fmpq_poly(coefficients)


def evaluated(polynomial: fmpq_poly, at: fmpq_mpoly) -> fmpq_mpoly:
    total = 0 * at
    for coefficient in reversed(polynomial.coeffs()):
        total = total * at + coefficient
    return total


def coefficients_in(polynomial: fmpq_mpoly, axis: int) -> list[fmpq_mpoly]:
    """The coefficient of each power of one variable."""
    groups: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(int(polynomial.degrees()[axis]) + 1)]
    for exponents, coefficient in polynomial.terms():
        groups[exponents[axis]][(*exponents[:axis], 0, *exponents[axis + 1 :])] = coefficient
    return [polynomial.context().from_dict(group) for group in groups]


def horner(coefficients: Sequence[Scalar | Combination], at: Combination) -> Combination:
    total = at.ring.of(0)
    for coefficient in reversed(coefficients):
        total = total * at + coefficient
    return total
