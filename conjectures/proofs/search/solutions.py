"""The unknown series of the invariants: many terms by Newton's method, then their equations by guessing."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mpoly, fmpq_poly, nmod_poly

from walkcheck.conjectures.algebra.approximants import PRIME_BITS, relation_basis
from walkcheck.conjectures.algebra.combinations import evaluated
from walkcheck.conjectures.algebra.reconstruction import integer_multiple
from walkcheck.conjectures.guessing.guess import guess_equation
from walkcheck.conjectures.guessing.terms import ListedTerms
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import Obstacle
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.series.coefficients import at_series
from walkcheck.conjectures.proofs.verify.walks.invariants.critical import determinant
from walkcheck.conjectures.proofs.verify.walks.invariants.equation import Equation
from walkcheck.conjectures.proofs.verify.walks.invariants.solution import CURVE, at_terms, jacobian
from walkcheck.oracle.primes import chinese_remainder, random_primes

_COUNTS = (90, 220, 500, 1100)
_SPARE = 12
_MOST_PRIMES = 200


def _inverse(series: fmpq_poly, count: int) -> fmpq_poly:
    result, known = fmpq_poly([1 / series[0]]), 1
    while known < count:
        known *= 2
        result = result.mul_low(2 - series.mul_low(result, known), known)
    return result.truncate(count)


def _newton(
    system: list[fmpq_mpoly], series: list[fmpq_poly], known: int, order: int
) -> tuple[list[fmpq_poly], int]:
    """One step, by Cramer's rule. It doubles the known terms, less the order of the Jacobian."""
    count = 2 * known
    rows, errors = jacobian(system, series, known + order), [at_terms(p, series, count) for p in system]
    scale = _inverse(determinant(rows).right_shift(order), known)
    improved = []
    for k, value in enumerate(series):
        replaced = [[*row[:k], error, *row[k + 1 :]] for row, error in zip(rows, errors, strict=True)]
        improved.append(
            (value - determinant(replaced).right_shift(order).mul_low(scale, count)).truncate(count - order)
        )
    return improved, count - order


def _relation(proof: Proof, series: Sequence[fmpq_poly], count: int) -> list[fmpq_poly] | None:
    """Polynomials of least degree with Σ c_i series_i = 0 and c_0 ≠ 0, if spare terms confirm them."""
    degree, images = (count - _SPARE) // len(series) - 1, []
    moduli: list[int] = []
    for prime in random_primes("relation", PRIME_BITS):
        proof.tick()
        rows = [[*map(int, nmod_poly(s.numer(), prime).coeffs()), *[0] * count][:count] for s in series]
        basis = relation_basis(rows, None, prime, [degree] * len(series), with_coefficients=True)
        if len(basis) != 1 or not basis[0].coefficients[0] or len(moduli) > _MOST_PRIMES:
            break
        polynomials, degree = basis[0].coefficients, degree - basis[0].slack
        scale = 1 / polynomials[0].leading_coefficient()
        images.append([int(p[k] * scale) for p in polynomials for k in range(degree + 1)])
        moduli.append(prime)
        if integers := integer_multiple(*chinese_remainder(images, moduli)):
            found = [fmpq_poly(integers[k : k + degree + 1]) for k in range(0, len(integers), degree + 1)]
            if not sum(c.mul_low(s, count) for c, s in zip(found, series, strict=True)):
                return found
    return None


def _expressed(
    proof: Proof, series: list[fmpq_poly], generator: list[int], count: int
) -> lemmas.Solution | None:
    t, root = CURVE.gens()
    theta = sum((c * s for c, s in zip(generator, series, strict=True)), fmpq_poly()).truncate(count)
    found = guess_equation(ListedTerms([fmpq(theta[k]) for k in range(count)]), "algebraic", max_order=24)
    if found.outcome != "found":
        return None
    minimal: fmpq_mpoly = sum(evaluated(fmpq_poly(c), t) * root**i for i, c in enumerate(found.coefficients))
    powers = [theta.pow_trunc(k, count) for k in range(minimal.degrees()[1])]
    values = []
    for k, value in enumerate(series):
        top, bottom = root, root**0
        if generator != [int(j == k) for j in range(len(series))]:
            # Over the derivative of the minimal polynomial, the numerators have a low degree.
            bottom = minimal.derivative(1)
            relation = _relation(
                proof, [at_series(bottom, theta, count).mul_low(value, count), *powers], count
            )
            if relation is None:
                return None
            top, bottom = (
                -sum(evaluated(c, t) * root**i for i, c in enumerate(relation[1:])),
                bottom * evaluated(relation[0], t),
            )
        values.append(lemmas.Quotient(numerator=lemmas.as_sparse(top), denominator=lemmas.as_sparse(bottom)))
    return lemmas.Solution(
        lemma="solution", minimal=lemmas.as_sparse(minimal), generator=generator, values=values
    )


def solution(proof: Proof, equation: Equation, system: list[fmpq_mpoly], order: int) -> lemmas.Solution:
    known = 2 * order + 20
    series = equation.first_terms(proof, known)
    size = len(series)
    for count in _COUNTS:
        while known < count:
            proof.tick()
            series, known = _newton(system, series, min(known, (count + order + 1) // 2), order)
        for generator in ([1, *[0] * (size - 1)], [*range(1, size + 1)])[
            : 1 + (count > _COUNTS[1] and size > 1)
        ]:
            if found := _expressed(proof, series, generator, count):
                return found
    raise Obstacle("the series of the invariants are algebraic of too high a degree")
