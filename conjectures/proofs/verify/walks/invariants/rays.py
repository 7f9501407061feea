"""Walks that end on an axis, nearly as far out as their length allows.

Say that no walk to height j on the axis is shorter than j a/c. Put t^c for t and v/t^a for the axis's
variable. Its series stays a power series, whose coefficient of t^w counts the walks that waste w:
c · length = a j + w. The equation of the axis then gives each such coefficient as an algebraic series in v.
"""

from collections.abc import Callable
from functools import partial
from math import gcd

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from walkcheck.conjectures.algebra.combinations import Combination, Ring, evaluated
from walkcheck.conjectures.algebra.operators import ShiftOperator
from walkcheck.conjectures.formula.syntax.polynomials import over
from walkcheck.conjectures.formula.syntax.tree import name, number
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.proof import Holonomic, Piece, Proof
from walkcheck.conjectures.proofs.verify.sequences.tail import Tail
from walkcheck.conjectures.proofs.verify.series.coefficients import recurrence_of, vanishing_factor
from walkcheck.conjectures.proofs.verify.series.ring import DifferentialRing
from walkcheck.conjectures.proofs.verify.walks.invariants.equation import (
    Equation,
    T,
    X,
    Z,
    on_axis,
    substituted,
)
from walkcheck.conjectures.proofs.verify.walks.invariants.expansion import (
    UNKNOWN,
    Expansion,
    TooShort,
    V,
)
from walkcheck.oracle.model import Model

MAX_WASTE = 40
MAX_SLOPE = 40
_PLANE = fmpq_mpoly_ctx.get(("v", "z"), "lex")


def _is_edge(model: Model, axis: int, pace: fmpq) -> bool:
    """Whether some λ has pace · (along the axis) + λ · (across it) <= 1 for every step."""
    room = {
        side: [1 - pace * step[axis] for step in model.weights if step[1 - axis] == side]
        for side in (-1, 0, 1)
    }
    return bool(min(room[0], default=0) >= 0 and min(room[1]) + min(room[-1]) >= 0)


def ray(
    proof: Proof,
    equation: Callable[[], Equation],
    axis: int,
    length: tuple[int, int],
    height: tuple[int, int],
) -> Holonomic:
    """The length and the height are each a slope and a constant."""
    require(max(length[0], height[0]) <= MAX_SLOPE, f"rays are followed with slopes up to {MAX_SLOPE}")
    common = gcd(length[0], height[0])
    a, c = length[0] // common, height[0] // common
    require(
        _is_edge(proof.scope.model, axis, fmpq(a, c)),
        "the end point does not move along an edge of where walks can be",
    )
    waste = c * length[1] - a * height[1]
    require(waste <= MAX_WASTE, f"rays are followed up to {MAX_WASTE} steps inside the edge")
    if waste < 0:
        proof.say("A ray", "No walk is short enough for these ends, so the counts are 0.")
        return Holonomic((Piece(ShiftOperator([1]), 0),))

    def counts(lost: int, below: int) -> list[fmpq]:
        ends = [((lost + a * j) // c, on_axis(axis, j)) for j in range(below)]
        proof.oracle.fetch(proof.scope.model, ends)
        return [
            fmpq(0 if (lost + a * j) % c else proof.oracle.count(proof.scope.model, *ends[j]))
            for j in range(below)
        ]

    ring, series = _coefficient(proof, equation(), axis, (a, c), waste, counts)
    ends = [number(0), name("n")] if axis else [name("n"), number(0)]
    term = wording.moving_count([over(wording.linear(a, waste), number(c)), *ends])
    text = (
        f"In the equation of the axis, scale ${'xy'[axis]}$ by a power of $t$, and expand in $t$. That shows"
        " the generating function of {} to be algebraic."
    )
    proof.say("A ray", text, term)
    piece, tail = recurrence_of(ring, series, partial(counts, waste), term), Tail()
    if height != (1, 0):
        operator = tail.annihilator(proof, tail.term(Holonomic((piece,)), height[0] * tail.m + height[1]))
        piece = Piece.of(operator, tail.start)
    return Holonomic((piece,), algebraic=True)


def _coefficient(
    proof: Proof,
    equation: Equation,
    axis: int,
    scales: tuple[int, int],
    waste: int,
    counts: Callable[[int, int], list[fmpq]],
) -> tuple[DifferentialRing, Combination]:
    (a, c), variables = scales, equation.ring.variables
    t = variables[T]
    polynomial = equation.sides[axis].cleared(equation.polynomial).numerator
    polynomial = substituted(substituted(polynomial, T, t**c), X + axis, variables[X + axis], t**a)
    polynomial /= t ** polynomial.term_content().degrees()[T]
    for precision in (2 * waste + 12, 4 * waste + 40):
        ring = DifferentialRing(proof, "t")
        known = [evaluated(series, t**c) for series in equation.first_terms(proof, precision)]
        truncated = polynomial.compose(*variables[: Z + 1], *known) % t**precision
        monomials = (
            ring.atom(V, int(e[T]))
            * ring.atom(UNKNOWN, int(e[Z]))
            * (ring.variables[0] ** e[X + axis] * coefficient)
            for e, coefficient in truncated.terms()
        )
        try:
            return ring, Expansion(
                ring, ring.sum(monomials), [], partial(_chosen, ring, counts), precision
            ).coefficient(waste)
        except TooShort:
            continue
    raise Obstacle("the equation of the axis says too little along this ray")


def _chosen(
    ring: DifferentialRing, counts: Callable[[int, int], list[fmpq]], k: int, coefficients: list[Combination]
) -> Combination:
    require(
        not any(c.atoms for c in coefficients), "the equation of the axis leaves a second choice of branch"
    )
    free, (v, z) = Ring(_PLANE.names()), _PLANE.gens()
    polynomial: fmpq_mpoly = free.sum(
        c.mapped(free, [v], free.atom) * z**i for i, c in enumerate(coefficients)
    ).numerator
    return ring.root_of(k, vanishing_factor(polynomial, partial(counts, k)))
