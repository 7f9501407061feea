"""Creative telescoping, by an ansatz for G: a likely denominator, over unknown polynomials in k."""

from collections.abc import Hashable
from functools import reduce
from math import prod

from flint import fmpq_mpoly, fmpq_poly, fmpz

from walkcheck.conjectures.algebra.combinations import (
    Combination,
    Monomial,
    coefficients_in,
    constant_term,
    evaluated,
    univariate,
)
from walkcheck.conjectures.proofs.search.linear import System, Vector
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import Obstacle
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.sequences.strip import Strip
from walkcheck.conjectures.proofs.verify.sequences.sums import Summand

_ORDERS = (0, 1, 2, 3, 4, 6, 8, 12)
_WIDEST_GAP = 60


def _lcm(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    return a * (b / a.gcd(b))


def _likely_denominator(strip: Strip, denominators: list[fmpq_mpoly]) -> fmpq_mpoly:
    """The factors with k, and all shifts in k between any two of them: 1/(k (k+2)) needs k + 1 too."""
    factors = [item for item in reduce(_lcm, denominators).factor()[1] if item[0].degrees()[1]]
    result = prod((f**times for f, times in factors), start=strip.unit)
    for f, times in factors:
        for g, others in factors:
            *_, second, top = coefficients_in(f, 1)
            *_, their_second, their_top = coefficients_in(g, 1)
            gap, rest = divmod(their_second - second, top * f.degrees()[1])
            if top == their_top and not rest and gap.is_constant() and 1 < constant_term(gap) <= _WIDEST_GAP:
                for j in range(1, int(constant_term(gap).floor())):
                    result = _lcm(result, f.compose(strip.m, strip.k + j) ** min(times, others))
    return result


def _vectors(values: list[Combination]) -> list[Vector]:
    """Over one denominator, by monomial and by power of k."""
    common = reduce(_lcm, (value.denominator for value in values))
    vectors: list[Vector] = []
    for value in values:
        cofactor = common / value.denominator
        vector: dict[Hashable, fmpq_poly] = {}
        for monomial, coefficient in value.terms.items():
            vector |= {
                (monomial, j): univariate(c)
                for j, c in enumerate(coefficients_in(coefficient * cofactor, 1))
                if c
            }
        vectors.append(vector)
    return vectors


def telescoper(proof: Proof, strip: Strip, summand: Summand, basis: list[Monomial]) -> lemmas.Telescoper:
    strip = strip.scratch()
    m, k = strip.m, strip.k
    for order in _ORDERS:
        shifts = [summand(strip, m + i, k) for i in range(order + 1)]
        # Poles of G come from the terms, and from stepping the other atoms back.
        backward = [strip.next_in_k(value, -1) for value in shifts] if len(basis) > 1 else []
        denominator = _likely_denominator(strip, [value.denominator for value in shifts + backward])
        excess = max(
            c.degrees()[1] - value.denominator.degrees()[1] for value in shifts for c in value.terms.values()
        )
        degree = int(denominator.degrees()[1] + max(excess, 0)) + order + 2
        unknowns, columns = [(monomial, j) for monomial in basis for j in range(degree + 1)], []
        for monomial in basis:
            here = Combination(strip, {monomial: strip.unit}, denominator)
            there = strip.moved(here, strip, [m, k + 1])
            columns += [there * (k + 1) ** j - here * k**j for j in range(degree + 1)]
            proof.tick()
        system = System(_vectors(columns + shifts), proof.tick)
        target = next(
            (j for j in range(len(columns), len(columns) + len(shifts)) if j not in system.pivots), None
        )
        if target is None:
            continue
        (found,) = system.solve([target])
        operator = [*(-found.weights.get(j, fmpq_poly()) for j in range(len(columns), target)), found.factor]
        numerators = dict.fromkeys(basis, 0 * m)
        for position, (monomial, j) in enumerate(unknowns):
            numerators[monomial] += evaluated(found.weights.get(position, fmpq_poly()), m) * k**j
        antidifference = Combination(strip, numerators, denominator)
        parts = [
            antidifference.denominator,
            *(antidifference.terms.get(monomial, 0 * m) for monomial in basis),
        ]
        scale = reduce(fmpz.lcm, (c.q for part in parts for c in part.coeffs()))
        below, *above = (lemmas.as_sparse(part * scale) for part in parts)
        return lemmas.Telescoper(
            lemma="telescoper", operator=lemmas.as_coefficients(operator), numerators=above, denominator=below
        )
    raise Obstacle(f"no telescoper of order up to {_ORDERS[-1]} was found for a sum in it")
