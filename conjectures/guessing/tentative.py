"""Candidates from too few terms to confirm one. They are only shown: no check or proof reads them."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from walkcheck.conjectures.algebra.polynomials import first_regular
from walkcheck.conjectures.claims.results import Formula, Record
from walkcheck.conjectures.formula.syntax.tree import call, name, relation
from walkcheck.conjectures.guessing.equation import Equation
from walkcheck.conjectures.guessing.exponential_sums import exponential_sum
from walkcheck.conjectures.guessing.forms import closed_form, equation_node

_SIZES = sorted(
    ((order, degree) for order in range(1, 7) for degree in range(5)),
    key=lambda size: ((size[0] + 1) * (size[1] + 1), size),
)


class Tentative(Record):
    equation: Formula
    confirmed: int
    """How many more terms it meets than its fit takes."""
    closed_form: Formula | None = None
    closed_form_from: int | None = None


def tentative(terms: Sequence[fmpq], first: int, searched: Equation) -> Tentative | None:
    """The recurrence with the fewest unknowns that meets all the terms, with at least one to spare."""
    for order, degree in _SIZES:
        unknowns = (order + 1) * (degree + 1)
        rows = [
            [terms[k + i] * (first + k) ** j for i in range(order + 1) for j in range(degree + 1)]
            for k in range(len(terms) - order)
        ]
        rows = [row for row in rows if any(row)]  # 0 = 0 confirms nothing
        if len(rows) < unknowns:
            continue
        kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
        if nullity != 1:
            continue
        coefficients = [
            fmpz_poly([kernel[i * (degree + 1) + j, 0] for j in range(degree + 1)]) for i in range(order + 1)
        ]
        # Where the leading coefficient vanishes, it would fit any term.
        if (
            not coefficients[0]
            or not coefficients[-1]
            or first_regular(first, fmpq_poly(coefficients[-1])) > first
        ):
            continue
        operator = searched.having(coefficients).operator
        assert operator
        equation = searched.having([c.numer() for c in operator.primitive().coefficients])
        candidate = Tentative(
            equation=Formula.of(equation_node(equation)), confirmed=len(rows) - unknowns + 1
        )
        if closed := exponential_sum(terms, first, 1) or closed_form(equation, terms):
            form = Formula.of(relation(call("a", name("n")), "=", closed[0]))
            return candidate.but(closed_form=form, closed_form_from=closed[1])
        return candidate
    return None
