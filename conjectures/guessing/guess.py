"""Find a recurrence, a differential equation or an algebraic equation that the terms satisfy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from typing import Any, Literal

from flint import fmpq, fmpq_poly, fmpz_poly, nmod_poly

from walkcheck.conjectures.algebra.approximants import PRIME_BITS, Relation, relation_basis
from walkcheck.conjectures.algebra.operators import DifferentialOperator, ShiftOperator
from walkcheck.conjectures.algebra.reconstruction import integer_multiple
from walkcheck.conjectures.claims.results import Exclusion
from walkcheck.conjectures.formula.evaluation.values import BadPrime, residue_of
from walkcheck.conjectures.guessing.terms import Terms
from walkcheck.oracle.errors import InputError, LimitError
from walkcheck.oracle.primes import chinese_remainder, random_primes

Shape = Literal["recurrence", "ode", "algebraic"]
SHAPES: tuple[Shape, ...] = ("recurrence", "ode", "algebraic")
NOUNS = {"recurrence": "recurrence", "ode": "differential equation", "algebraic": "algebraic equation"}

SPARE = 10
"""An equation counts once this many unused terms, not all of them trivially, confirm it."""
DEFAULT_MAX_ORDER = 60
MAX_GUESSED = 10_001
_MOST_PRIMES = 4096


@dataclass(frozen=True)
class Equation:
    """The outcome of one search."""

    shape: Shape
    outcome: Literal["found", "none", "too-few-terms"]
    first: int
    terms: int
    excluded: list[Exclusion]
    operator: ShiftOperator | DifferentialOperator | None = None
    """A recurrence, which holds from n = first on, or a differential equation."""
    polynomial: tuple[fmpz_poly, ...] = ()
    """An algebraic equation, by the powers of A."""
    confirmed: int = 0
    exact_terms: int = 0
    """How many terms it was verified on exactly; the others it meets modulo a prime."""

    @property
    def coefficients(self) -> list[fmpz_poly]:
        """The i-th multiplies a(n+i), the i-th derivative of A, or A^i."""
        return [c.numer() for c in self.operator.coefficients] if self.operator else list(self.polynomial)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def degree(self) -> int:
        return max(coefficient.degree() for coefficient in self.coefficients)

    def describe(self) -> str:
        noun, order = NOUNS[self.shape], "degree in A" if self.shape == "algebraic" else "order"
        if self.outcome == "found":
            size = (
                f"degree {self.order} in A and {self.degree} in x"
                if self.shape == "algebraic"
                else f"order {self.order} and degree {self.degree}"
            )
            partly = (
                f" (past the first {self.exact_terms}, modulo a prime)"
                if self.exact_terms < self.terms
                else ""
            )
            spare = f"confirmed on {self.confirmed} terms that the fit did not use"
            return f"{noun} of {size}, from {self.terms} terms, {spare}{partly}"
        corners = (
            self.excluded
            if len(self.excluded) <= 8
            else [*self.excluded[: -1 : len(self.excluded) // 6], self.excluded[-1]]
        )
        bounds = ", ".join(f"({corner.order}, {corner.degree})" for corner in corners)
        excluded = f"excluded ({order}, degree) up to {bounds}" if bounds else "nothing is excluded"
        if self.outcome == "none":
            return f"no {noun} within these bounds, from {self.terms} terms: {excluded}"
        return f"too few terms ({self.terms}), or too few non-zero ones, for a confirmed {noun}: {excluded}"


def guess_equation(
    terms: Terms, shape: Shape, *, max_order: int | None = None, max_degree: int | None = None
) -> Equation:
    """The equation of least order that the terms can show, and then of least degree.

    The search is modulo a prime. What it finds is lifted to the integers and verified exactly;
    what it excludes is excluded over the rationals too.

    >>> from flint import fmpz
    >>> from walkcheck.conjectures.guessing.terms import ListedTerms
    >>> catalan = [fmpq(fmpz.bin_uiui(2 * n, n), n + 1) for n in range(20)]
    >>> guess_equation(ListedTerms(catalan), "recurrence").coefficients
    [(-4)*x + (-2), x + 2]
    """
    if terms.count > MAX_GUESSED:
        raise LimitError(f"guessing takes up to {MAX_GUESSED:,} terms, not {terms.count:,}")
    if shape != "recurrence" and not 0 <= terms.first <= 1000:
        raise InputError(f"A(x) needs a first index from 0 to 1000, not {terms.first}")
    primes = random_primes("guess", PRIME_BITS)
    for _ in range(4):
        try:
            return _Search(terms, shape, primes).run(max_order, max_degree)
        except BadPrime:
            continue
    raise InputError("the terms have denominators that vanish modulo every prime that was tried")


def _rows(shape: Shape, values: Sequence[Any], first: int, order: int, polynomial: Any) -> list[list[Any]]:
    """What each coefficient multiplies, equation by equation."""
    if shape == "recurrence":
        return [list(values[i : len(values) - order + i]) for i in range(order + 1)]
    series, known = polynomial([0] * first + list(values)), first + len(values)
    parts = [series if shape == "ode" else polynomial([1])]
    for _ in range(order):
        parts.append(parts[-1].derivative() if shape == "ode" else (parts[-1] * series).truncate(known))
    count = known - order * (shape == "ode")
    return [(part.coeffs() + [0] * count)[:count] for part in parts]


def _summands(
    shape: Shape, rows: list[list[Any]], first: int, coefficients: Sequence[Any], polynomial: Any
) -> list[tuple[Any, ...]]:
    """For each equation, the terms that must add up to zero."""
    count = len(rows[0])
    pairs = list(zip(coefficients, rows, strict=True))
    if shape == "recurrence":
        return [tuple(c(first + k) * row[k] for c, row in pairs) for k in range(count)]
    products = [((c * polynomial(row)).coeffs() + [0] * count)[:count] for c, row in pairs]
    return list(zip(*products, strict=True))


class _Search:
    def __init__(self, terms: Terms, shape: Shape, primes: Iterator[int]) -> None:
        self.terms, self.shape, self.primes, self.prime = terms, shape, primes, next(primes)
        self.residues = terms.residues(self.prime)
        self.excluded: dict[int, int] = {}
        self.unconfirmed = False
        self.surprise: int | None = None
        """The last equation that a patched relation had to be fitted to. Any other must predict it."""

    def _equations(self, order: int) -> int:
        return (
            self.terms.count
            - order * (self.shape != "algebraic")
            + self.terms.first * (self.shape != "recurrence")
        )

    def run(self, max_order: int | None, max_degree: int | None) -> Equation:
        def reach(order: int) -> int:
            """The greatest degree at which the unknowns still leave spare equations."""
            most = (self._equations(order) - SPARE + 1) // (order + 1) - 1
            return most if max_degree is None else min(most, max_degree)

        orders = [order for order in range(1, (max_order or DEFAULT_MAX_ORDER) + 1) if reach(order) >= 0]
        searched = 0
        for order in orders:
            # A search also covers all lower orders, so only the corners of the staircase are tried.
            if order > 8 and order != orders[-1] and reach(order + 1) == reach(order):
                continue
            if found := self._try(order, reach(order)):
                lower = (self._try(less, reach(less)) for less in range(searched + 1, order))
                return next(filter(None, lower), found)
            searched = order
        wanted = (max_order or (1 if max_degree is not None else 2), 2 if max_degree is None else max_degree)
        enough = any(order >= wanted[0] and degree >= wanted[1] for order, degree in self.excluded.items())
        return self._equation("none" if enough and not self.unconfirmed else "too-few-terms")

    def _equation(self, outcome: Any, coefficients: Sequence[fmpz_poly] = (), **found: Any) -> Equation:
        if self.shape == "algebraic":
            found["polynomial"] = tuple(coefficients)
        elif coefficients:
            found["operator"] = (ShiftOperator if self.shape == "recurrence" else DifferentialOperator)(
                coefficients
            )
        known = sorted(self.excluded.items())
        corners = [(r, d) for r, d in known if d >= 0 and not any(s > r and e >= d for s, e in known)]
        excluded = [Exclusion(order=order, degree=degree) for order, degree in corners]
        return Equation(self.shape, outcome, self.terms.first, self.terms.count, excluded, **found)

    def _basis(
        self, residues: Sequence[int], prime: int, order: int, degree: int, tracked: bool
    ) -> tuple[list[Relation], list[list[int]]]:
        rows = _rows(self.shape, residues, self.terms.first, order, lambda values: nmod_poly(values, prime))
        rows = rows if self.shape == "recurrence" else [list(map(int, row)) for row in rows]
        points = (
            range(self.terms.first, self.terms.first + len(rows[0])) if self.shape == "recurrence" else None
        )
        return relation_basis(rows, points, prime, [degree] * (order + 1), with_coefficients=tracked), rows

    def _try(self, order: int, reach: int) -> Equation | None:
        basis, _ = self._basis(self.residues, self.prime, order, reach, False)
        self.excluded[order] = reach - max((relation.slack + 1 for relation in basis), default=0)
        degrees = [reach - relation.slack for relation in basis if relation.quiet >= SPARE]
        if not degrees:
            return None
        basis, rows = self._basis(self.residues, self.prime, order, max(degrees), True)
        for relation in sorted(basis, key=lambda relation: -relation.slack):
            if relation.quiet < SPARE:
                continue
            summands = _summands(
                self.shape,
                rows,
                self.terms.first,
                relation.coefficients,
                lambda values: nmod_poly(values, self.prime),
            )
            used = len(summands) - relation.quiet
            telling = [k for k in range(used, len(summands)) if any(summands[k])]
            if len(telling) < SPARE:
                self.unconfirmed |= order == 1
                continue
            if len(telling) < 2 * self._patched_stretch(relation, summands[:used]):
                self.unconfirmed, self.surprise = True, self.surprise or used - 1
                continue
            if self.surprise is not None and used + order > self.surprise:
                continue
            needed = self.terms.count - (len(summands) - 1 - telling[SPARE - 1])
            exact = self.terms.exact(needed)
            coefficients = self._lift(relation, max(degrees), exact) if exact else None
            if coefficients:
                return self._equation(
                    "found", coefficients=coefficients, confirmed=len(telling), exact_terms=len(exact)
                )
            if not exact:  # the terms exist only modulo this prime
                return self._equation(
                    "found",
                    coefficients=[fmpz_poly(list(map(int, c.coeffs()))) for c in relation.coefficients],
                    confirmed=len(telling),
                )
        return None

    def _patched_stretch(self, relation: Relation, fitted: list[tuple[Any, ...]]) -> int:
        """For how many equations a simpler relation held, before an exception had to be patched into it.

        floor(log(n)) meets (n-2)(n-7)(n-20)(n-54)(a(n+1) - a(n)) = 0 for 93 terms more, and then does not.
        """
        polynomials, telling = relation.coefficients, [any(terms) for terms in fitted]
        idle = sum(telling) - len(polynomials) * (max(p.degree() for p in polynomials) + 1)
        if self.shape != "recurrence":
            return idle
        common = reduce(nmod_poly.gcd, polynomials)
        last = max((k for k in range(len(fitted)) if not common(self.terms.first + k)), default=0)
        return max(idle, sum(telling[:last]))

    def _lift(self, relation: Relation, bound: int, exact: Sequence[fmpq]) -> list[fmpz_poly] | None:
        """Repeat the computation modulo more primes, until the fractions settle and verify."""
        order, degree = len(relation.coefficients) - 1, bound - relation.slack
        top = relation.coefficients[-1].degree()
        if top < 0:
            return None  # of lower order, so it fails on the last terms

        def normalised(found: Relation) -> list[int]:
            scale = 1 / found.coefficients[-1][top]
            return [int(c[j] * scale) for c in found.coefficients for j in range(degree + 1)]

        images, moduli, misses = [normalised(relation)], [self.prime], 0
        rows = _rows(self.shape, exact, self.terms.first, order, fmpq_poly)
        while len(moduli) <= _MOST_PRIMES and misses < 3:
            if integers := integer_multiple(*chinese_remainder(images, moduli)):
                polynomials = [
                    fmpz_poly(integers[i * (degree + 1) : (i + 1) * (degree + 1)]) for i in range(order + 1)
                ]
                if not any(
                    map(
                        sum,
                        _summands(
                            self.shape, rows, self.terms.first, [fmpq_poly(p) for p in polynomials], fmpq_poly
                        ),
                    )
                ):
                    return polynomials
            for prime in islice(self.primes, max(1, len(moduli) // 3)):
                basis, _ = self._basis(
                    [residue_of(term, prime) for term in exact], prime, order, degree, True
                )
                same = [
                    r
                    for r in basis
                    if r.row == relation.row and not r.slack and r.coefficients[-1].degree() == top
                ]
                if same:
                    images.append(normalised(same[0]))
                    moduli.append(prime)
                misses += not same
        return None
