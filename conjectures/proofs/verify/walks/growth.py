"""The growth of walks to a fixed point, and what it rules out.

If the steps lie in no half-plane, S has one critical point with x, y > 0. There let ρ = S and
c = S_xy / sqrt(S_xx S_yy). On the residue class of lengths where they exist, the walks between two points
grow as C ρ^n n^α with C > 0 and α = -1 - π / arccos(-c), provided that the start leads to the far interior
and the end can be reached from there. An integer sequence of such growth is holonomic only if α is rational.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import gcd

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from walkcheck.conjectures.algebra.combinations import coefficients_in, constant_term, evaluated, univariate
from walkcheck.conjectures.algebra.precision import working_precision
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.values import ball
from walkcheck.conjectures.formula.syntax.shape import degree_in, factors
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.sequences.induction import read_count
from walkcheck.conjectures.proofs.verify.sequences.ring import integer_slopes
from walkcheck.conjectures.proofs.verify.sequences.tail import Tail, with_period
from walkcheck.conjectures.proofs.verify.sequences.terms import Terms
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.walks.growth_wording import say_growth
from walkcheck.oracle.model import Model, Point

_BITS = 400
_SPACE = fmpq_mpoly_ctx.get(("x", "y", "w", "e"), "lex")


@dataclass(frozen=True)
class Growth:
    rate: arb
    exponent: arb
    rate_polynomial: fmpz_poly
    square_polynomial: fmpz_poly
    """The minimal polynomial of c²."""

    @property
    def has_rational_exponent(self) -> bool:
        """arccos(-c) is a rational multiple of π just if 4c² - 2 = z + 1/z for a root of unity z."""
        z, degree = fmpz_poly([0, 1]), self.square_polynomial.degree()
        terms = (
            c * (z + 1) ** (2 * k) * (4 * z) ** (degree - k)
            for k, c in enumerate(self.square_polynomial.coeffs())
        )
        return any(factor.is_cyclotomic() for factor, _ in sum(terms, fmpz_poly()).factor()[1])


def _at(polynomial: fmpq_mpoly, x: arb, y: arb) -> arb:
    return sum((arb(c) * x ** int(i) * y ** int(j) for (i, j, *_), c in polynomial.terms()), arb(0))


def _irreducibles(polynomial: fmpq_mpoly, axis: int) -> list[fmpz_poly]:
    require(polynomial, "the critical points of its steps are not isolated")
    return [factor for factor, _ in univariate(polynomial, axis).numer().factor()[1]]


def _positive_roots(polynomial: fmpq_mpoly, axis: int) -> list[tuple[fmpz_poly, arb]]:
    """Every root that may be positive, with its minimal polynomial."""
    roots = [(f, root) for f in _irreducibles(polynomial, axis) if f[0] for root, _ in f.complex_roots()]
    return [(f, root.real) for f, root in roots if root.imag.contains(0) and not root.real < 0]


def growth(model: Model) -> Growth:
    steps = list(model.weights)
    require(
        model.dimension == 2 and max(*model.rise, *model.fall) <= 1,
        "growth is known only for small steps in the plane",
    )
    normals = (c for c in product((-1, 0, 1), repeat=2) if any(c))
    require(
        all(min(a * i + b * j for i, j in steps) < 0 for a, b in normals), "its steps lie in a half-plane"
    )
    x, y, w, e = _SPACE.gens()

    def moment(a: int, b: int) -> fmpq_mpoly:
        """x y (x ∂x)^a (y ∂y)^b S. At the critical point these give the same c as plain derivatives do."""
        return sum(m * i**a * j**b * x ** (i + 1) * y ** (j + 1) for (i, j), m in model.weights.items())

    common = moment(1, 0).gcd(moment(0, 1))
    require(min(common.coeffs()) > 0, "the critical points of its steps are not isolated")
    gradient = moment(1, 0) / common, moment(0, 1) / common
    with working_precision(_BITS):
        roots = (
            _positive_roots(gradient[0].resultant(gradient[1], other), axis)
            for axis, other in enumerate("yx")
        )
        points = [(a, b) for a, b in product(*roots) if all(_at(g, a[1], b[1]).contains(0) for g in gradient)]
        require(len(points) == 1, "the critical point of its steps could not be isolated")
        (of_x, at_x), (of_y, at_y) = points[0]

        def norm_of(p: fmpq_mpoly) -> fmpq_mpoly:
            in_x, in_y = evaluated(fmpq_poly(of_x), x), evaluated(fmpq_poly(of_y), y)
            return p.resultant(in_y, "y").resultant(in_x, "x")

        def minimal(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpz_poly, arb]:
            value = _at(top, at_x, at_y) / _at(bottom, at_x, at_y)
            level = w * bottom - top
            # The lowest power of e leaves out any conjugate points where the quotient is 0/0.
            norm = norm_of(level) or next(filter(None, coefficients_in(norm_of(level + e), 3)))
            candidates = [f for f in _irreducibles(norm, 2) if f(value).contains(0)]
            require(len(candidates) == 1, "a minimal polynomial of its growth could not be isolated")
            return candidates[0], value

        rate_polynomial, rate = minimal(moment(0, 0), x * y)
        square_polynomial, _ = minimal(moment(1, 1) ** 2, moment(2, 0) * moment(0, 2))
        c = _at(moment(1, 1), at_x, at_y) / _at(moment(2, 0) * moment(0, 2), at_x, at_y).sqrt()
        return Growth(rate, -1 - arb.pi() / (-c).acos(), rate_polynomial, square_polynomial)


def _escapes(point: Point, steps: Sequence[Point]) -> bool:
    """A walk that gains in both coordinates can be repeated for ever."""
    layer = {point}
    for _ in range(12):
        layer = {(x + i, y + j) for x, y in layer for i, j in steps if x + i >= 0 and y + j >= 0}
        if any(x > point[0] and y > point[1] for x, y in layer):
            return True
    return False


def growth_of(proof: Proof, term: Node, index: str) -> tuple[Growth, int]:
    """For term = F(a n + b; i, j): the growth, and a. Some residue class of n then has that growth."""
    model = proof.scope.model
    length, *end = read_count(
        proof, term, [index], "the exponent is known only for the walks to one fixed point"
    )
    (slope,), shift = integer_slopes(length), int(constant_term(length).p)
    require(
        slope > 0 and all(x.is_constant() for x in end),
        "the exponent is known only for the walks to one fixed point",
    )
    found, target = growth(model), tuple(int(constant_term(x).p) for x in end)
    backward = [(-i, -j) for i, j in model.weights]
    is_joined = min(target) >= 0 and _escapes(model.start, list(model.weights)) and _escapes(target, backward)
    require(is_joined, "its start or its end is cut off from the interior")
    # The lengths of these walks are one residue class. Do the a n + b meet it?
    counts = proof.counts(target, 2 * (sum(target) + sum(model.start)) + 25)
    period = gcd(*_cycle_lengths(model))
    lengths = {n % period for n, count in enumerate(counts) if count}
    require(
        any((slope * n + shift) % period in lengths for n in range(period)),
        "no walk to that point has such a length",
    )
    return found, slope


def _cycle_lengths(model: Model) -> list[int]:
    """Of the short closed walks in the whole plane. Their gcd is a multiple of the period."""
    layer, lengths = {(0, 0)}, []
    for length in range(1, 13):
        layer = {(x + i, y + j) for x, y in layer for i, j in model.weights}
        lengths += [length] * ((0, 0) in layer)
    return lengths


def show_not_holonomic(proof: Proof, term: Node, index: str) -> None:
    found, _ = growth_of(proof, term, index)
    require(
        not found.has_rational_exponent,
        "the only method for that needs an irrational exponent of growth, and this one is rational",
    )
    say_growth(proof, found.rate, found.exponent, found.rate_polynomial, found.square_polynomial)
    proof.say(
        "Conclusion",
        "By the minimal polynomial of $c^2$, no root of unity $z$ has $z + 1/z = 4 c^2 - 2$. So $alpha$ is"
        " irrational, and {} is not holonomic.",
        term,
        quoting=[Theorem.G_FUNCTIONS],
    )


def refute_asymptotic(proof: Proof, claim: Claim) -> None:
    require(len(claim.variables) == 1, "an asymptotic claim has one variable")
    (index,), sides = claim.variables, claim.formula.args
    count, formula = sides if proof.scope.counts_walks(sides[0]) else sides[::-1]
    found, slope = growth_of(proof, count, index)

    def is_unbounded(period: int) -> bool:
        tails = [Tail() for _ in range(period)]
        envs = [{index: tail.of(period * tail.m + r)} for r, tail in enumerate(tails)]
        return any(
            claim.where is None or Terms(proof, t).truth(claim.where, env)
            for t, env in zip(tails, envs, strict=True)
        )

    require(with_period(is_unbounded), "its domain is finite")
    with working_precision(_BITS):
        log_rate, exponent = _claimed(proof, formula, index)
        wrong = {"growth rate": log_rate - slope * found.rate.log(), "exponent": exponent - found.exponent}
        require(all(gap.is_finite() for gap in wrong.values()), "a factor of its formula may be 0")
        what = next((word for word, gap in wrong.items() if not gap.contains(0)), None)
    require(what, "its growth rate and its exponent are right, and no method gives its constant")
    say_growth(proof, found.rate, found.exponent, found.rate_polynomial, found.square_polynomial)
    proof.say(
        "Conclusion",
        f"So where it is not 0, {{}} has the growth rate $rho{f'^{slope}' * (slope > 1)}$ and the exponent"
        f" $alpha$. But {{}} has another {what}, so their ratio does not tend to 1.",
        *(count, formula),
    )


def _claimed(proof: Proof, formula: Node, index: str) -> tuple[arb, arb]:
    """log ρ and β, for a product of constants, of powers c^(a n + b), and of powers (a n + b)^c."""

    def value(node: Node, n: int) -> arb:
        bodies = [
            node,
            *(c.body for word in proof.scope.reached(node) for c in proof.scope.definitions.get(word, ())),
        ]
        is_rounded = any("." in part.text for body in bodies for part in body.walk() if part.op is Op.NUMBER)
        require(not is_rounded, "a decimal in it may stand for a rounded constant")
        found = ball(proof.evaluator.value(node, {index: fmpq(n)}))
        require(found.imag.is_zero(), "a constant in it may not be real")
        return found.real

    def slope(node: Node) -> arb:
        require(degree_in(node, index) <= 1, "its formula is not of the form C ρ^n n^β")
        return value(node, 1) - value(node, 0)

    def parts(node: Node) -> tuple[arb, arb]:
        log_rate, exponent = arb(0), arb(0)
        for factor, side in factors(node):
            is_root = factor.op is Op.CALL and proof.scope.builtin(factor.text) == "sqrt"
            if index not in factor.free_names():
                require(
                    not ball(proof.evaluator.value(factor, {})).contains(0),
                    "a factor of its formula may be 0",
                )
            elif is_root or (factor.op is Op.POW and index not in factor.args[1].free_names()):
                power, inner = arb(fmpq(1, 2)) if is_root else value(factor.args[1], 0), parts(factor.args[0])
                log_rate, exponent = log_rate + side * power * inner[0], exponent + side * power * inner[1]
            elif factor.op is Op.POW and index not in factor.args[0].free_names():
                log_rate += side * slope(factor.args[1]) * abs(value(factor.args[0], 0)).log()
            elif slope(factor).contains(0):
                raise Obstacle("its formula is not of the form C ρ^n n^β")
            else:
                exponent += side
        return log_rate, exponent

    return parts(formula)
