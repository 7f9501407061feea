"""Counts as residues, by the orbit sum.

Let Q count walks by end point, and X be the product of the variables. The step recurrence says that
(1 - t S) X Q is X times the start's monomial, less terms that each lack the variable of a wall. Those
cancel in the signed sum over the group, which fixes S. So Σ sign(g) g(X Q) = orbit sum / (1 - t S).
Rational functions are expanded in falling powers, with the variables in some order of rank. If no
g(X Q) but X Q itself has a term that is positive in all the walls' variables, the counts can be read off.
"""

from collections.abc import Sequence
from itertools import permutations, product
from math import prod

from walkcheck.conjectures.algebra.combinations import Combination
from walkcheck.conjectures.formula.syntax.tree import name
from walkcheck.conjectures.models.coordinates import coordinate_names
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.proof import Holonomic, Proof
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.walks.group import Element, group, monomial, walls
from walkcheck.conjectures.proofs.verify.walks.residues import residue_recurrence
from walkcheck.oracle.model import End, Model

MAX_COORDINATE = 40
_MOST_TERMS = 20_000
"""Of a power of S, were all terms up to its degrees there."""


def applies(model: Model) -> bool:
    elements, axes = group(model), walls(model)
    return elements is not None and any(
        all(_is_never_positive(element, axes, ranks) for element in elements[1:])
        for ranks in permutations(range(model.dimension))
    )


def _is_never_positive(element: Element, axes: list[int], ranks: Sequence[int]) -> bool:
    """Whether some weights >= 0 on the walls give no positive degree to a term of any image of a wall's
    variable.
    """
    return any(
        all(
            _has_no_positive_degree(element.point[axis], dict(zip(axes, weights, strict=True)), ranks)
            for axis in axes
        )
        for weights in product(range(3), repeat=len(axes))
        if any(weights)
    )


def _has_no_positive_degree(fraction: Combination, weights: dict[int, int], ranks: Sequence[int]) -> bool:
    """Its terms are those above, times products of those below, each over the leading one below."""
    above, below = (
        [exponents[1:] for exponents in p.monoms()] for p in (fraction.numerator, fraction.denominator)
    )
    leading = max(below, key=lambda exponents: [exponents[axis] for axis in ranks])
    return all(
        sum(w * (term[axis] - leading[axis]) for axis, w in weights.items()) <= 0 for term in above + below
    )


def orbit_sum(proof: Proof, slopes: tuple[int, ...], length: int, end: End) -> Holonomic:
    """For n ↦ F((length, *end) + n · slopes), from where that length and that end are >= 0."""
    model = proof.scope.model
    elements = group(model)
    assert elements is not None
    sizes = (*model.start, *model.rise, *model.fall, *(x or 0 for x in end), *slopes, length)
    require(
        max(map(abs, sizes)) <= MAX_COORDINATE, f"orbit sums are taken for coordinates up to {MAX_COORDINATE}"
    )
    forms = [(a, x) for a, x in zip(slopes, (length, *end), strict=True) if x is not None]
    require(all(form >= (0, 0) for form in forms), "a count in it ends outside the orthant")
    power = max(slopes[0], abs(length), *model.start)
    require(
        prod(power * (up + down) + 1 for up, down in zip(model.rise, model.fall, strict=True)) <= _MOST_TERMS,
        "its orbit sum has too many terms",
    )
    variables, ring = elements[0].point, elements[0].point[0].ring
    steps = ring.sum(monomial(variables, step) * weight for step, weight in model.weights.items())
    total = ring.sum(monomial(g.point, tuple(x + 1 for x in model.start)) * g.sign for g in elements)

    # The residue is the coefficient of 1/X. The sum of x^(-j-2) over j >= 0 is 1/(x (x-1)).
    integrand = total * monomial((steps,), (length,))
    for x, coordinate in zip(variables, end, strict=True):
        integrand *= (x * (x - 1)).reciprocal() if coordinate is None else monomial((x,), (-coordinate - 2,))
    base = steps ** slopes[0] * monomial(variables, tuple(-slope for slope in slopes[1:]))

    term = wording.moving_count(
        [None if x is None else wording.linear(a, x) for a, x in zip(slopes, (length, *end), strict=True)]
    )
    proof.say(
        "The orbit sum",
        f"The group of the step polynomial {{}} has order {len(elements)}, and no other member of the orbit"
        " adds a positive term. So {} is the residue of {}, expanded in falling powers.",
        wording.step_polynomial(model, coordinate_names(model.dimension)),
        term,
        wording.geometric(integrand, name("S") if slopes == (1, *[0] * len(end)) else wording.fraction(base)),
        quoting=[Theorem.ORBIT_SUM],
    )
    first = max([0, *(-(x // a) for a, x in forms if a)])
    return Holonomic((residue_recurrence(proof, integrand, base, first, term),))
