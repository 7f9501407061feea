"""A recurrence with initial values, and perhaps a right-hand side, solved in closed form."""

import re

from flint import fmpq

from walkcheck.conjectures.algebra.polynomials import first_regular
from walkcheck.conjectures.claims.results import Formula
from walkcheck.conjectures.files.term_lines import exact_number
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.syntax.tree import Node, call, name, relation
from walkcheck.conjectures.guessing.exponential_sums import MAX_ORDER, exponential_sum
from walkcheck.conjectures.guessing.forms import hypergeometric_term
from walkcheck.conjectures.guessing.recurrences import Basis, Recurrence, read_recurrence, solve
from walkcheck.oracle.errors import InputError

_INITIAL = re.compile(r"[,;]\s*(\w+)\(\s*(-?[0-9]{1,9})\s*\)\s*=([^,;=]*)$")  # , u(0) = 1


def solve_text(text: str) -> Basis:
    given = []
    while match := _INITIAL.search(text):
        given.append((int(match[2]), match[1], exact_number(match[3])))
        text = text[: match.start()]
    recurrence = read_recurrence(text, Scope(), right_side=bool(given))
    if not given:
        return solve(recurrence)
    given.sort()
    first, order, sequence = given[0][0], len(recurrence.written) - 1, recurrence.sequence
    if [entry[:2] for entry in given] != [(first + k, sequence) for k in range(max(order, len(given)))]:
        raise InputError(f"give {order} or more initial values of {sequence}, at consecutive indices")
    basis = solve(recurrence)
    if recurrence.rest:
        basis = basis.but(message=f"without its right-hand side, {basis.message}")
    if not (closed := _closed_form(recurrence, first, [value for *_, value in given])):
        return basis.but(message=f"{basis.message}; no closed form was found, though one may exist")
    form = relation(call(sequence, name(recurrence.index)), "=", closed[0])
    return basis.but(closed_form=Formula.of(form), closed_form_from=closed[1])


def _closed_form(recurrence: Recurrence, first: int, values: list[fmpq]) -> tuple[Node, int] | None:
    """The recurrence gives the terms after the last of the values."""
    *lower, leading = recurrence.written
    order, rest = len(lower), recurrence.rest
    start = first + len(values) - order
    if first_regular(start, leading, recurrence.denominator) > start:
        raise InputError("the recurrence divides by zero at a later term; give initial values up to that one")
    # Put into the recurrence, a sum of order at most MAX_ORDER leaves a sum of order below this bound.
    # That is zero for good once it is zero so many times in a row, so agreement on these terms is a proof.
    bound = (MAX_ORDER + 1) * (max(p.degree() for p in (*lower, leading, rest)) + 2)
    terms = list(values)
    if bound <= 400:
        for n in range(start, start + bound + MAX_ORDER):
            known = sum(p(n) * terms[n - first + i] for i, p in enumerate(lower))
            terms.append(-(known + rest(n)) / leading(n))
        if closed := exponential_sum(terms, first, 1, recurrence.index):
            return closed
    if order == 1 and not rest and values[-1] and first_regular(start, lower[0]) == start:
        return hypergeometric_term(-lower[0], leading, start, values[-1], recurrence.index), start
    return None
