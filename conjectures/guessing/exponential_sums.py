"""Recurrences with constant coefficients, and their solutions as sums of terms P(n) r^n."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpq_poly

from walkcheck.conjectures.formula.syntax.polynomials import plus, raised, scaled, times
from walkcheck.conjectures.formula.syntax.tree import Node, Op, name, number

MAX_ORDER = 16


def characteristic_polynomial(terms: Sequence[fmpq], spare: int) -> fmpq_poly | None:
    """Of the shortest recurrence that all the terms meet, if `spare` more are there than its fit takes."""
    for order in range(1, min(MAX_ORDER, (len(terms) - spare) // 2) + 1):
        hankel = fmpq_mat([list(terms[i : i + order]) for i in range(order)])
        if not hankel.det():
            continue
        weights = hankel.solve(fmpq_mat(order, 1, list(terms[order : 2 * order]))).entries()
        if all(
            sum(weight * terms[n + i] for i, weight in enumerate(weights)) == terms[n + order]
            for n in range(len(terms) - order)
        ):
            return fmpq_poly([*(-weight for weight in weights), 1])
    return None


def exponential_sum(
    terms: Sequence[fmpq], first: int, spare: int, index: str = "n"
) -> tuple[Node, int] | None:
    """A sum of terms c n^j r^n with rational r, and the index from which it gives every one of the terms."""
    if abs(first) > 1000 or (polynomial := characteristic_polynomial(terms, spare)) is None:
        return None
    roots = sorted(polynomial.roots(), key=lambda pair: (abs(pair[0]), pair[0]), reverse=True)
    if sum(multiplicity for _, multiplicity in roots) < polynomial.degree():
        return None
    # A root 0 stands for early terms that do not follow the pattern.
    skipped = sum(multiplicity for root, multiplicity in roots if not root)
    basis = [(root, j) for root, multiplicity in roots if root for j in reversed(range(multiplicity))]
    if not basis:
        return None
    size, start = len(basis), first + skipped
    rows = [[root**n * n**j for root, j in basis] for n in range(start, first + len(terms))]
    weights = fmpq_mat(rows[:size]).solve(fmpq_mat(size, 1, list(terms[skipped : skipped + size])))
    if (fmpq_mat(rows) * weights).entries() != list(terms[skipped:]):
        return None
    summands = []
    for (root, j), weight in zip(basis, weights.entries(), strict=True):
        factors = [raised(name(index), j)] if j else []
        factors += [Node(Op.POW, (number(root), name(index)))] if root != 1 else []
        if weight:
            summands.append(scaled(times(*factors), weight) if factors else number(weight))
    return plus(summands), start
