"""Residues of g H^n in one variable, where H may have poles anywhere.

Forms and primitives are powers of x over the denominator of g. With enough of them, the exact terms
lower every pole that a factor H adds.
"""

from flint import fmpq_poly

from walkcheck.conjectures.algebra.combinations import Combination, coefficients_in, evaluated, univariate
from walkcheck.conjectures.proofs.search.linear import Dependence, System
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import Obstacle
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.walks.residues import exact_term


def residues(proof: Proof, integrand: Combination, base: Combination) -> lemmas.Residues:
    parts = (integrand.numerator, integrand.denominator, base.numerator, base.denominator)
    reach = sum(int(part.total_degree()) for part in parts) + 1
    for margin in (reach, 2 * reach):
        if lemma := _within(proof, integrand, base, margin):
            return lemma
    raise Obstacle("integration by parts did not reduce its residues to finitely many")


def _within(proof: Proof, integrand: Combination, base: Combination, margin: int) -> lemmas.Residues | None:
    ring, (n, x) = base.ring, base.ring.variables
    poles = integrand.denominator / integrand.denominator.term_content()
    poles /= poles.factor()[0]
    denominator, size = poles * x**margin, 2 * margin + int(poles.total_degree())
    powers = [ring.of(x**k, denominator) for k in range(size)]
    common = (denominator * base.denominator) ** 2

    def column(value: Combination) -> dict[tuple[int, ...], fmpq_poly]:
        rows = coefficients_in((value * common).numerator, 1)
        return {(k,): univariate(c) for k, c in enumerate(rows) if c}

    # The most central powers come first, so that they are the ones left as forms.
    order = sorted(range(size), key=lambda k: abs(2 * k + 2 - size))
    columns = [*(column(exact_term(powers[k], base, 1)) for k in order), *(column(powers[k]) for k in order)]
    chosen = [j for j in System(columns, proof.tick).pivots if j >= size]
    products = [column(powers[order[j - size]] * base) for j in chosen]
    system = System([*columns, column(integrand), *products], proof.tick)
    forms, targets = [], [len(columns)]
    for target in targets:
        support = [j for j in system.support(target) if j >= size and j not in forms]
        if any(j >= len(columns) for j in support):
            return None
        forms += support
        targets += [len(columns) + 1 + chosen.index(j) for j in support]

    def reduction(found: Dependence) -> lemmas.Reduction:
        primitive = sum(
            (evaluated(w, n) * x ** order[j] for j, w in found.weights.items() if j < size), 0 * x
        )
        return lemmas.Reduction(
            factor=lemmas.as_dense(found.factor),
            weights=[lemmas.as_dense(found.weights.get(j, fmpq_poly())) for j in forms],
            primitives=[lemmas.as_sparse(primitive)],
        )

    return lemmas.Residues(
        lemma="residues",
        denominator=lemmas.as_sparse(denominator),
        forms=[lemmas.as_sparse(x ** order[j - size]) for j in forms],
        reductions=list(map(reduction, system.solve(targets))),
    )
