"""A polynomial equation for the walks that end on an axis.

Work with power series in x, y and t, and allow poles of bounded order at 0. Let K = x y (1 - t S). The
step recurrence says that K Q = x y · start - R(x) - T(y). Call I(x), J(y) an invariant if K divides I - J.
Sums and products of invariants are invariants, and so is any series in t alone.

Lemma: an invariant with no pole at x = 0 or y = 0 is a constant. For K is prime to x, y and t, so
I - J = K H with no pole in H. The lowest power of t has the coefficient x y H₀ on the right, and no term
with both x and y on the left. So H₀ = 0, and H = 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_mpoly, fmpq_poly

from walkcheck.conjectures.algebra.combinations import Combination, Ring, coefficients_in, constant_term
from walkcheck.conjectures.formula.syntax.tree import call, name, number
from walkcheck.conjectures.proofs.verify import lemmas, wording
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.walks.sizes import bounded_polynomial
from walkcheck.oracle.model import Model, Point

T, X, Y, U, Z = range(5)
"""The first variables. The polynomial is in U and Z, for the two invariants; on an axis, Z is its series."""
PLANE = Ring(["t", "x", "y"])

MAX_UNKNOWNS = 7
MAX_START = 12
_MOST_DEGREE = 16
_MOST_DIGITS = 100
_MOST_TERMS = 500
_MOST_DEGREE_IN = {U: 3, Z: 8}
_MOST_DISCRIMINANT_TERMS = 10**12
"""Before like terms are gathered."""


def ring_of(points: Sequence[Point]) -> Ring:
    return Ring(["t", "x", "y", "u", "z", *(f"Q{i}_{j}" for i, j in points)])


def on_axis(axis: int, k: int) -> Point:
    return (k, 0) if axis == 0 else (0, k)


def kernel(model: Model) -> fmpq_mpoly:
    t, x, y = PLANE.variables
    return x * y - t * sum(weight * x ** (i + 1) * y ** (j + 1) for (i, j), weight in model.weights.items())


def substituted(
    polynomial: fmpq_mpoly, axis: int, top: fmpq_mpoly, bottom: fmpq_mpoly | int = 1
) -> fmpq_mpoly:
    """With top / bottom for one variable, times the power of `bottom` that clears it."""
    total, scale = 0 * top, top**0
    for coefficient in reversed(coefficients_in(polynomial, axis)):
        total, scale = total * top + coefficient * scale, scale * bottom
    return total


@dataclass(frozen=True)
class Side:
    """The two invariants on one axis. The second is linear in Z, which is Q(x, 0) or Q(0, y)."""

    axis: int
    rational: Combination
    second: Combination
    known: list[fmpq_mpoly]
    """The symbols for the first coefficients of Z."""

    @staticmethod
    def of(
        model: Model,
        ring: Ring,
        points: Sequence[Point],
        axis: int,
        rational: Combination,
        decoupled: Combination,
    ) -> "Side":
        t, v, z = ring.variables[T], ring.variables[X + axis], ring.variables[Z]
        symbols = dict(zip(points, ring.variables[Z + 1 :], strict=True))
        rational, decoupled = (f.mapped(ring, ring.variables[:3], ring.atom) for f in (rational, decoupled))
        leaving = (
            t * z * sum(w * v ** (step[axis] + 1) for step, w in model.weights.items() if step[1 - axis] < 0)
        )
        if axis == 0:  # the step SW from the origin is counted with T
            second = decoupled - (leaving - t * model.weights[-1, -1] * symbols[0, 0])
        else:
            second = -decoupled + leaving
        count = sum(point[1 - axis] == 0 for point in points)
        require(all(on_axis(axis, k) in symbols for k in range(count)), "the end points have a gap")
        return Side(axis, rational, second, [symbols[on_axis(axis, k)] for k in range(count)])

    def cleared(self, polynomial: fmpq_mpoly) -> Combination:
        """The polynomial at the two invariants."""
        ring, degrees = self.rational.ring, polynomial.degrees()
        top = substituted(polynomial, Z, self.second.numerator, self.second.denominator)
        top = substituted(top, U, self.rational.numerator, self.rational.denominator)
        return ring.of(
            top,
            self.second.denominator ** max(degrees[Z], 0) * self.rational.denominator ** max(degrees[U], 0),
        )

    def expansion(self, value: Combination) -> tuple[int, list[fmpq_mpoly]]:
        """The order of the denominator at 0, and the numerator's coefficients. In those, Z is the unknown
        rest.
        """
        variables = value.ring.variables
        v, z = variables[X + self.axis], variables[Z]
        series = sum((q * v**k for k, q in enumerate(self.known)), z * v ** len(self.known))
        pole = int(value.denominator.term_content().degrees()[X + self.axis])
        return pole, coefficients_in(substituted(value.numerator, Z, series), X + self.axis)


@dataclass(frozen=True)
class Equation:
    ring: Ring
    points: list[Point]
    polynomial: fmpq_mpoly
    """It vanishes at the invariants of either side."""
    sides: tuple[Side, Side]

    def first_terms(self, proof: Proof, count: int) -> list[fmpq_poly]:
        """The symbols' series, modulo t^count."""
        proof.oracle.fetch(proof.scope.model, [(n, point) for n in range(count) for point in self.points])
        return [fmpq_poly(proof.counts(point, count)) for point in self.points]


def _read(data: lemmas.Sparse, ring: Ring) -> fmpq_mpoly:
    return bounded_polynomial(data, ring.context, _MOST_DEGREE, digits=_MOST_DIGITS)


def _pair(data: tuple[lemmas.Quotient, lemmas.Quotient]) -> list[Combination]:
    """A function of x and one of y, each with a denominator that is a monomial times a unit."""
    pair = []
    for quotient, absent in zip(data, (Y, X), strict=True):
        top = _read(quotient.numerator, PLANE)
        bottom = _read(quotient.denominator, PLANE)
        require(bottom, "a denominator is zero")
        require(max(top.degrees()[absent], bottom.degrees()[absent]) <= 0, "an invariant holds both x and y")
        require(constant_term(bottom / bottom.term_content()), "an invariant has a pole that moves with t")
        pair.append(PLANE.of(top, bottom))
    return pair


def invariant_equation(proof: Proof) -> Equation:
    model, (_, x, y) = proof.scope.model, PLANE.variables
    require(max(model.start) <= MAX_START, f"invariants are taken from starts up to {MAX_START}")
    lemma = proof.take(lemmas.Invariants)
    rational, decoupling = _pair(lemma.rational), _pair(lemma.decoupling)
    require(not (rational[0] - rational[1]).numerator % kernel(model), "the rational invariant is not one")
    rest = decoupling[0] + decoupling[1] - x ** (model.start[0] + 1) * y ** (model.start[1] + 1)
    require(not rest.numerator % kernel(model), "the decoupling does not hold")

    points: list[Point] = list(lemma.points)
    is_sound = len(set(points)) == len(points) and (0, 0) in points and all(0 in point for point in points)
    require(is_sound, "the end points must be distinct, on the axes, and hold the origin")
    require(len(points) <= MAX_UNKNOWNS, "the invariants leave too many unknown series")
    ring = ring_of(points)
    polynomial = _read(lemma.polynomial, ring)
    require(
        max(polynomial.degrees()[X : Y + 1]) == 0 and polynomial.degrees()[Z] >= 2,
        "the polynomial has the wrong variables",
    )
    degrees = polynomial.degrees()
    require(
        all(degrees[k] <= most for k, most in _MOST_DEGREE_IN.items())
        and len(polynomial) <= _MOST_TERMS
        and len(polynomial) ** (2 * degrees[Z] - 2) <= _MOST_DISCRIMINANT_TERMS,
        "the polynomial in the invariants is too large",
    )
    require(
        [times for _, times in polynomial.factor()[1]] == [1], "the polynomial in the invariants has a factor"
    )
    first, second = (Side.of(model, ring, points, axis, rational[axis], decoupling[axis]) for axis in (0, 1))
    vanishes = False
    for side in (first, second):
        pole, coefficients = side.expansion(side.cleared(polynomial))
        require(not any(coefficients[:pole]), "the polynomial in the invariants has a pole")
        vanishes |= not any(coefficients[: pole + 1])
        proof.tick()
    require(vanishes, "the polynomial in the invariants is not 0 at 0")

    equation = Equation(ring, points, polynomial, (first, second))
    _say(proof, rational, decoupling, equation)
    return equation


def _say(proof: Proof, rational: list[Combination], decoupling: list[Combination], found: Equation) -> None:
    model, (_, x, y), names = proof.scope.model, PLANE.variables, found.ring.context.names()
    text, formulas = wording.vanishing(found.polynomial, (*names[:U], "I", "J", *names[Z + 1 :]))
    axes = call("Q", name("x"), number(0)), call("Q", number(0), name("y"))
    proof.say(
        "Invariants",
        "Let $Q(x, y)$ be the generating function of the walks, in which $t$ marks the length, and let Qi_j"
        " be its coefficient of $x^i y^j$. Let {} and $K = 1 - t S$. An invariant is a pair of a series in"
        " $x$ and a series in $y$ that are congruent modulo $K$. The pair $I$ of {} and {} is one. As {}"
        " is congruent to {}, the functional equation shows that the pair $J$ of {} and {} is another. The"
        f" left side of {text} is then an invariant with no pole at $x = 0$ or $y = 0$. Such an invariant is"
        " a constant, which is 0 here. So the equation holds on both axes.",
        wording.step_polynomial(model, "xy"),
        *map(wording.fraction, rational),
        wording.polynomial(x ** (model.start[0] + 1) * y ** (model.start[1] + 1)),
        wording.total(*map(wording.fraction, decoupling)),
        *(wording.fraction(side.second).substitute({"z": axes[side.axis]}) for side in found.sides),
        *formulas,
        quoting=[Theorem.INVARIANTS],
    )
