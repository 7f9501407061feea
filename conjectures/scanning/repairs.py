"""Cheap ways to mend a refuted claim about a sequence. Each is checked before it is suggested."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from flint import fmpq, fmpq_mat, fmpq_poly

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.results import Finding, Formula, Repair
from walkcheck.conjectures.formula.syntax.polynomials import factored, multiplied, plus, shifted
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.formula.syntax.tree import Node, Op, all_of, call, name, number, relation
from walkcheck.conjectures.guessing.forms import closed_form, equation_node
from walkcheck.conjectures.guessing.guess import guess_equation
from walkcheck.conjectures.guessing.terms import FormulaTerms
from walkcheck.conjectures.scanning.probe import Probe
from walkcheck.conjectures.scanning.scan import Scan
from walkcheck.oracle.errors import WalkcheckError

Candidate = tuple[str, Node, int | None]
"""A description, the mended statement, and the index from which it is claimed if that changes."""

_POINTS = 50
_SECONDS = 1.0


def repairs(claim: Claim, finding: Finding) -> list[Repair]:
    if len(claim.variables) != 1 or not finding.witness:
        return []
    (witness,) = finding.witness.values()
    probe = Probe(claim)
    with suppress(WalkcheckError):
        bound = depth.affordable(
            abs(witness) + _POINTS,
            abs(witness),
            lambda b: depth.cost_at(probe.evaluator, claim.formula, [probe.domain.env((b,))]) < _SECONDS / 3,
        )
        if abs(witness) + 12 <= bound <= 400 and depth.nesting(claim.scope, claim.formula) < 3:
            return first_that_holds(claim, _candidates(probe, bound), bound)
    return []


def first_that_holds(claim: Claim, candidates: Iterable[Candidate], bound: int) -> list[Repair]:
    for description, statement, start in candidates:
        mended = replace(claim, statement=statement)
        if start is not None:
            kept = [
                part
                for part in (claim.where.conjuncts() if claim.where else ())
                if part.text not in (">=", ">") or part.args[0].op is not Op.NAME
            ]
            mended = replace(
                mended, where=all_of([relation(name(claim.variables[0]), ">=", number(start)), *kept])
            )
        with suppress(WalkcheckError):
            finding = Scan(mended, tentative=True).run(bound)
            if finding.verdict == "holds" and finding.coverage.points >= 6:
                where = show(mended.where) if mended.where else None
                return [
                    Repair(
                        description=description,
                        claim=Formula.of(statement),
                        where=where,
                        checked=finding.coverage.summary,
                    )
                ]
    return []


def _candidates(probe: Probe, bound: int) -> Iterator[Candidate]:
    claim, statement, (n,) = probe.claim, probe.statement, probe.claim.variables
    points = list(probe.domain.points(bound))
    probe.fetch(probe.needs(points))
    failures = [point[0] for point in points if probe.test(point).stops]
    later = [point for point in points if point[0] > max(failures, default=bound)]
    if len(later) >= max(12, len(points) // 2):
        yield f"it holds from {n} = {later[0][0]} on", statement, later[0][0]
    if statement.op is not Op.RELATION or statement.text != "=":
        return

    # The side that counts walks is taken as the truth, and the other is mended.
    truth, formula = statement.args if _is_data(claim, statement.args[0]) else statement.args[::-1]
    if not _is_data(claim, formula):
        for shift in (1, -1, 2, -2):
            yield (
                f"it is off by a shift of {n}",
                relation(truth, "=", formula.substitute({n: shifted(n, shift)})),
                None,
            )
    values = []
    for point in points:
        with suppress(WalkcheckError):
            left, right = (probe.evaluator.value(side, probe.domain.env(point)) for side in (truth, formula))
            values += [(point[0], left, right)] if type(left) is type(right) is fmpq else []
    if len(differences := {left - right for _, left, right in values}) == 1 and formula != number(0):
        yield (
            "it is off by a constant",
            relation(truth, "=", plus([formula, number(differences.pop())])),
            None,
        )
    if factor := _rational_factor(values):
        top, bottom = factor
        constant = top.degree() == bottom.degree() == 0
        mended = multiplied(formula, factored(top, n), factored(bottom, n))
        yield (
            f"it is off by a {'constant' if constant else 'rational'} factor",
            relation(truth, "=", mended),
            None,
        )
    yield from _guesses(claim, truth, points[0][0], bound)


def _is_data(claim: Claim, node: Node) -> bool:
    return claim.scope.counts_walks(node) or bool(claim.scope.reached(node) & claim.scope.listed.keys())


def _rational_factor(values: list[tuple[int, fmpq, fmpq]]) -> tuple[fmpq_poly, fmpq_poly] | None:
    """top / bottom = left / right, of degree at most 4."""
    telling = [(n, left, right) for n, left, right in values if left or right]
    for degree in range(min(4, (len(telling) - 10) // 2) + 1):
        rows = [
            [side * n**j for side in (right, -left) for j in range(degree + 1)]
            for n, left, right in islice(telling, 24)
        ]
        kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
        if nullity:
            column = [kernel[i, 0] for i in range(2 * degree + 2)]
            top, bottom = fmpq_poly(column[: degree + 1]), fmpq_poly(column[degree + 1 :])
            if not top or not bottom:
                return None
            scale = fmpq(top.numer().content().gcd(bottom.numer().content())) * (
                -1 if bottom.leading_coefficient() < 0 else 1
            )
            return top / scale, bottom / scale
    return None


def _guesses(claim: Claim, side: Node, first: int, bound: int) -> Iterator[Candidate]:
    """A formula for the side itself, or else for the function that the claim is about."""
    (n,) = claim.variables
    counted = [
        node
        for node in claim.formula.walk()
        if node.op is Op.CALL and _is_data(claim, replace(node, args=()))
    ]
    if not counted:
        return
    if len(counted) > 1 or side.op is not Op.CALL:
        side = call(counted[0].text, name(n)) if len(counted[0].args) == 1 else counted[0]
    if side.free_names() != {n}:
        return
    if listed := claim.scope.listed.get(side.text):
        bound = min(bound, listed.offset + len(listed.terms) - 1)
    terms = FormulaTerms(claim.scope, claim.run.oracle, side, n, range(first, bound + 1))
    if (equation := guess_equation(terms, "recurrence", max_order=8)).outcome != "found":
        return
    if closed := closed_form(equation, terms.exact(1), n):
        yield (
            "a guessed formula fits",
            relation(side, "=", closed[0]),
            closed[1] if closed[1] > first else None,
        )
    recurrence = equation_node(equation, n).rewrite(
        lambda node: side.substitute({n: node.args[0]}) if node.text == "a" and node.op is Op.CALL else node
    )
    yield "a guessed recurrence fits", recurrence, None
