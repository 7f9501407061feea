"""Finitely many forms, to which integration by parts reduces the residues of g H^n.

All forms are monomials over one denominator. The exact terms that fit in a box of monomials span all
but a few of them, and those few are chosen as central as can be. If their products with H stay in the
box, they are the forms that are wanted. Otherwise the box grows.
"""

from collections.abc import Iterable
from itertools import product
from math import prod

from flint import fmpq_mpoly, fmpq_poly

from walkcheck.conjectures.algebra.combinations import Combination, evaluated
from walkcheck.conjectures.proofs.search import hermite
from walkcheck.conjectures.proofs.search.linear import Dependence, System
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.proof import Proof

Exponents = tuple[int, ...]
Laurent = dict[Exponents, fmpq_poly]
"""In the coordinates, with polynomials in n as coefficients."""

_MOST_ROUNDS = 5


def _laurent(numerator: fmpq_mpoly, monomial: fmpq_mpoly) -> Laurent:
    (below,) = monomial.monoms()
    terms: Laurent = {}
    for (power, *exponents), c in numerator.terms():
        key = tuple(int(e - b) for e, b in zip(exponents, below[1:], strict=True))
        terms[key] = terms.get(key, 0) + fmpq_poly([c]).left_shift(int(power))
    return terms


def _moved(terms: Laurent, by: Exponents) -> Laurent:
    return {tuple(map(int.__add__, key, by)): c for key, c in terms.items()}


def _span(points: Iterable[Exponents]) -> list[tuple[int, int]]:
    return [(min(axis), max(axis)) for axis in zip(*points, strict=True)]


class _Reducer:
    def __init__(self, integrand: Combination, base: Combination) -> None:
        self.ring = ring = base.ring
        monomial = integrand.denominator.term_content()
        self.poles = integrand.denominator / monomial
        """The denominator of every form, but for a monomial."""
        self.scale = self.poles.factor()[0]
        self.integrand, self.base = (
            _laurent(integrand.numerator, monomial),
            _laurent(base.numerator, base.denominator),
        )
        self.guards: list[fmpq_mpoly] = []
        """A primitive in one variable is a multiple of these, so that its derivative has no further pole."""
        self._exact: list[tuple[Laurent, Laurent]] = []
        for axis, x in enumerate(ring.variables[1:], 1):
            guard = prod((f for f, _ in self.poles.factor()[1] if f.degrees()[axis]), start=x)
            # For h = x^e guard / poles, the exact term is x^e (fixed + e · rate) / poles.
            h = ring.of(guard, self.poles)
            fixed = (h.partial(axis) * base + h * base.partial(axis) * (ring.variables[0] + 1)) * self.poles
            rate = (base * guard).over(x)
            self.guards.append(guard)
            self._exact.append(
                (_laurent(fixed.numerator, fixed.denominator), _laurent(rate.numerator, rate.denominator))
            )

    def exact_terms(self, box: list[tuple[int, int]]) -> dict[tuple[int, Exponents], Laurent]:
        terms = {}
        for axis, (fixed, rate) in enumerate(self._exact):
            reach = _span([*fixed, *rate])
            for e in product(
                *(range(low - a, high - b + 1) for (low, high), (a, b) in zip(box, reach, strict=True))
            ):
                term = {
                    key: c
                    for key in {**fixed, **rate}
                    if (c := fixed.get(key, 0) + e[axis] * rate.get(key, 0))
                }
                terms[axis, e] = _moved(term, e)
        return terms


def residues(proof: Proof, integrand: Combination, base: Combination) -> lemmas.Residues:
    if len(base.ring.variables) == 2:
        return hermite.residues(proof, integrand, base)
    reducer = _Reducer(integrand, base)
    # The residue reads the exponent -1, and the poles shift that by half their degree.
    degrees = [int(d) for d in reducer.poles.degrees()[1:]]
    core = _span([*reducer.integrand, (-1,) * len(degrees), tuple(d - 1 for d in degrees)])
    reach = [max(-low, high, 1) for low, high in _span(reducer.base)]

    def distance(e: Exponents) -> tuple[int, int]:
        return sum((2 * x + 2 - d) ** 2 for x, d in zip(e, degrees, strict=True)), sum(e)

    for rounds in range(1, _MOST_ROUNDS + 1):
        inner = [
            (min(low, -1 - rounds * r), max(high, d - 1 + rounds * r))
            for (low, high), d, r in zip(core, degrees, reach, strict=True)
        ]
        box = [(low - r, high + r) for (low, high), r in zip(inner, reach, strict=True)]
        require(prod(high - low + 1 for low, high in box) <= 4_000, "its residues need too many forms")
        exact = dict(sorted(reducer.exact_terms(box).items(), key=lambda item: distance(item[0][1])))
        monomials = sorted(product(*(range(low, high + 1) for low, high in inner)), key=distance)
        columns = [*exact.values(), *({e: fmpq_poly(1)} for e in monomials)]
        if (found := _closed(proof, reducer, columns, monomials)) is not None:
            return _lemma(reducer, list(exact), monomials, *found)
    raise Obstacle("integration by parts did not reduce its residues to finitely many")


def _closed(
    proof: Proof, reducer: _Reducer, columns: list[Laurent], monomials: list[Exponents]
) -> tuple[list[int], list[Dependence]] | None:
    """The columns of the forms that the integrand leads to, and the reductions."""
    first = len(columns) - len(monomials)
    candidates = [j for j in System(columns, proof.tick).pivots if j >= first]
    products = [_moved(reducer.base, monomials[j - first]) for j in candidates]
    system = System([*columns, reducer.integrand, *products], proof.tick)
    forms, targets = [], [len(columns)]
    for target in targets:
        support = [j for j in system.support(target) if j >= first and j not in forms]
        if any(j >= len(columns) for j in support):
            return None
        forms += support
        targets += [len(columns) + 1 + candidates.index(j) for j in support]
    return forms, system.solve(targets)


def _lemma(
    reducer: _Reducer,
    exact: list[tuple[int, Exponents]],
    monomials: list[Exponents],
    forms: list[int],
    found: list[Dependence],
) -> lemmas.Residues:
    ring, used = reducer.ring, {j for dependence in found for j in dependence.weights}
    n, places = ring.variables[0], [e for _, e in exact] + monomials
    lift = [max(0, -low) for low, _ in _span([(0,) * len(reducer.guards), *(places[j] for j in used)])]

    def monomial(e: Iterable[int]) -> fmpq_mpoly:
        return ring.context.from_dict({(0, *map(int.__add__, e, lift)): 1})

    def reduction(dependence: Dependence) -> lemmas.Reduction:
        primitives = [0 * n for _ in reducer.guards]
        for j, weight in dependence.weights.items():
            if j < len(exact):
                primitives[exact[j][0]] += evaluated(weight, n) * monomial(places[j])
        return lemmas.Reduction(
            factor=lemmas.as_dense(dependence.factor),
            weights=[lemmas.as_dense(dependence.weights.get(j, fmpq_poly())) for j in forms],
            primitives=[
                lemmas.as_sparse(h * guard * scale)
                for h, guard in zip(primitives, reducer.guards, strict=True)
            ],
        )

    scale = 1 / reducer.scale
    return lemmas.Residues(
        lemma="residues",
        denominator=lemmas.as_sparse(reducer.poles * monomial([0] * len(lift)) * scale),
        forms=[lemmas.as_sparse(monomial(places[j]) * scale) for j in forms],
        reductions=list(map(reduction, found)),
    )
