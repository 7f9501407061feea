"""A rational invariant, a decoupling, and a polynomial in the two with no pole: all by linear algebra."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from walkcheck.conjectures.algebra.combinations import Combination, Ring, coefficients_in, evaluated
from walkcheck.conjectures.proofs.search.linear import Dependence, System, Vector
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import Obstacle
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.sequences.ring import cleared
from walkcheck.conjectures.proofs.verify.walks.invariants.equation import (
    PLANE,
    Side,
    U,
    X,
    Z,
    on_axis,
    ring_of,
)
from walkcheck.oracle.model import Model, Point

_MOST_POLE_ORDER = 6
_MOST_SYMBOLS = 5
"""On each axis."""
_MOST_MONOMIALS = 24
_BY_X_AND_Y = fmpq_mpoly_ctx.get(("x", "y", "s"), "lex")
"""With s = 1/t last, the kernel's leading term has no s, so remainders are linear over the polynomials in s.
"""


def _fractions(model: Model, order: int) -> Iterator[tuple[int, Combination]]:
    """Partial fractions in x or in y with a pole of this order: at infinity, at 0, or where the kernel
    degenerates.
    """
    for axis in (0, 1):
        v = PLANE.variables[X + axis]
        rows = (
            sum(w * v ** (step[axis] + 1) for step, w in model.weights.items() if step[1 - axis] == side)
            for side in (-1, 1)
        )
        poles = {str(f): f for row in rows for f, _ in (row * v).factor()[1]}
        for pole in sorted(poles.values(), key=len):
            yield from ((axis, PLANE.of(v**k, pole**order)) for k in range(pole.total_degree()))
        yield axis, PLANE.of(v**order)


def _remainders(model: Model, functions: list[Combination]) -> list[Vector]:
    x, y, s = _BY_X_AND_Y.gens()
    kernel = s * x * y - sum(w * x ** (i + 1) * y ** (j + 1) for (i, j), w in model.weights.items())
    common = reduce(lambda a, b: a * b / a.gcd(b), (f.denominator for f in functions))
    vectors: list[Vector] = []
    for f in functions:
        vector: dict[tuple[int, int], fmpq_poly] = {}
        for (i, j, k), c in ((f * common).numerator.compose(s, x, y, ctx=_BY_X_AND_Y) % kernel).terms():
            vector[i, j] = vector.get((i, j), 0) + fmpq_poly([c]).left_shift(int(k))
        vectors.append(dict(vector.items()))
    return vectors


def _by_axis(basis: list[tuple[int, Combination]], found: Dependence) -> list[Combination]:
    """The parts in x and in y of a combination with coefficients in s."""
    t = PLANE.variables[0]

    def in_t(polynomial: fmpq_poly) -> Combination:
        return PLANE.of(evaluated(fmpq_poly(polynomial.coeffs()[::-1]), t), t ** polynomial.degree())

    parts = [
        PLANE.sum(basis[j][1] * in_t(w) for j, w in found.weights.items() if basis[j][0] == axis)
        for axis in (0, 1)
    ]
    return [part * in_t(found.factor).reciprocal() for part in parts]


def _rational_parts(proof: Proof) -> tuple[list[Combination], list[Combination]]:
    model, (_, x, y) = proof.scope.model, PLANE.variables
    start, basis = PLANE.of(x ** (model.start[0] + 1) * y ** (model.start[1] + 1)), [(0, PLANE.of(1))]
    for order in range(1, _MOST_POLE_ORDER + 1):
        basis += _fractions(model, order)
        system = System(_remainders(model, [*(f for _, f in basis), start]), proof.tick)
        dependent = [j for j in range(len(basis) + 1) if j not in system.pivots]
        if len(dependent) > 1 and dependent[-1] == len(basis):
            invariant, decoupling = (
                _by_axis(basis, found) for found in system.solve([dependent[0], dependent[-1]])
            )
            axis, function = basis[dependent[0]]
            invariant[axis] -= function
            return [invariant[0], -invariant[1]], decoupling
    raise Obstacle("the orbit sum does not give these counts, and no decoupling was found for the invariants")


def _principal_part(side: Side, value: Combination) -> list[Combination]:
    """The coefficients of v^0, v^-1, v^-2, ..."""
    ring, (pole, numerator) = value.ring, side.expansion(value)
    below = coefficients_in(value.denominator, X + side.axis)[pole:]
    quotient: list[Combination] = []
    for k in range(pole + 1):
        known = ring.sum(q * below[k - i] for i, q in enumerate(quotient) if k - i < len(below))
        quotient.append((-known + (numerator[k] if k < len(numerator) else 0)).over(below[0]))
    return quotient[::-1]


def _pole_free(proof: Proof, ring: Ring, sides: Sequence[Side]) -> list[fmpq_mpoly]:
    """The first combination of monomials in the invariants with no pole, less either constant term."""
    u, z = ring.variables[U], ring.variables[Z]
    orders = [[len(_principal_part(side, f)) - 1 for f in (side.rational, side.second)] for side in sides]
    exponents = sorted(
        product(range(4), range(9)), key=lambda e: (max(a * e[0] + b * e[1] for a, b in orders), e)
    )
    echelon: list[tuple[tuple[int, int], dict[tuple[int, int], Combination], Combination]] = []
    for a, b in exponents[1:_MOST_MONOMIALS]:
        proof.tick()
        row = {
            (side.axis, k): c
            for side in sides
            for k, c in enumerate(_principal_part(side, side.cleared(u**a * z**b)))
            if c
        }
        polynomial = ring.of(u**a * z**b)
        for pivot, other, its_polynomial in echelon:
            if pivot in row:
                scale = row[pivot] * other[pivot].reciprocal()
                row = {
                    key: c
                    for key in {**row, **other}
                    if (c := row.get(key, ring.of(0)) - scale * other.get(key, 0))
                }
                polynomial -= scale * its_polynomial
        if poles := [key for key in row if key[1]]:
            echelon.append((max(poles, key=lambda key: key[1]), row, polynomial))
        else:
            return [(polynomial - row.get((axis, 0), 0)).numerator for axis in (0, 1)]
    raise Obstacle("no polynomial in the invariants was found that has no pole")


def _quotient(value: Combination) -> lemmas.Quotient:
    scale = reduce(fmpz.lcm, (c.q for p in (value.numerator, value.denominator) for c in p.coeffs()))
    return lemmas.Quotient(
        numerator=lemmas.as_sparse(value.numerator * scale),
        denominator=lemmas.as_sparse(value.denominator * scale),
    )


def invariants(proof: Proof) -> lemmas.Invariants:
    rational, decoupling = _rational_parts(proof)
    points: list[Point] = [
        (0, 0),
        *(on_axis(axis, k) for k in range(1, _MOST_SYMBOLS + 1) for axis in (0, 1)),
    ]
    ring = ring_of(points)
    sides = [
        Side.of(proof.scope.model, ring, points, axis, rational[axis], decoupling[axis]) for axis in (0, 1)
    ]

    def needed(polynomial: fmpq_mpoly) -> list[Point]:
        used = [
            point for point, degree in zip(points, polynomial.degrees()[Z + 1 :], strict=True) if degree > 0
        ]
        return [
            point
            for point in points
            if all(x <= max((p[k] for p in used), default=0) for k, x in enumerate(point))
        ]

    polynomial = min(_pole_free(proof, ring, sides), key=lambda p: (len(needed(p)), len(p)))
    kept = needed(polynomial)
    return lemmas.Invariants(
        lemma="invariants",
        rational=(_quotient(rational[0]), _quotient(rational[1])),
        decoupling=(_quotient(decoupling[0]), _quotient(decoupling[1])),
        points=[(i, j) for i, j in kept],
        polynomial=lemmas.as_sparse(cleared(polynomial.project_to_context(ring_of(kept).context))),
    )
