"""Identities between power series, coefficient by coefficient; between rational functions, outright."""

import re
from contextlib import suppress
from dataclasses import replace
from math import inf

from flint import fmpq

from walkcheck.conjectures.claims.claim import Claim, Kind
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.claims.results import Comparison, Coverage, Finding, Formula, Repair
from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.evaluation.generating import MAX_ORDER
from walkcheck.conjectures.formula.evaluation.points import at_point, point_text
from walkcheck.conjectures.formula.evaluation.roots import without_roots
from walkcheck.conjectures.formula.evaluation.series import Ring, Series
from walkcheck.conjectures.formula.evaluation.values import NeedsOrder, Undefined
from walkcheck.conjectures.formula.syntax.polynomials import plus, raised, scaled, times
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, name, number, relation
from walkcheck.conjectures.registry.conjecture import EntryError
from walkcheck.conjectures.scanning.scan import zero_counts
from walkcheck.oracle.errors import LimitError, WalkcheckError

_ORDERS = {1: 40, 2: 24, 3: 16}
"""The default total degree, by the number of variables."""
_PARAMETER_SPAN = 6


def series_variables(claim: Claim) -> tuple[str, ...]:
    """The free names that are one letter, perhaps with digits. `n` is too likely to be a slip."""
    free = claim.formula.free_names() - {
        *claim.variables,
        *CONSTANTS,
        *claim.scope.definitions,
        *claim.scope.own_functions,
        "n",
    }
    return tuple(sorted(name for name in free if re.fullmatch(r"[^\W\d_]_?\d*", name)))


def read(claim: Claim) -> Claim:
    claim = claim.over(claim.conjecture.where)
    claim = replace(claim, statement=claim.scope.read(claim.required("claim"), "claim", claim.variables))
    return claim.stating(series_variables(claim))


def check(claim: Claim) -> Finding:
    names = series_variables(claim)
    for part in claim.formula.conjuncts():
        if part.op is not Op.RELATION or set(part.text.split()) != {"="}:
            raise FormulaError("a series claim is an equation, or several joined by 'and'", part)
    if not 1 <= len(names) <= 6:
        raise FormulaError(
            f"a series claim needs 1 to 6 variables, such as x, not {len(names)}", claim.formula
        )
    degree = _default_degree(claim, names) if claim.up_to is None else claim.up_to
    if degree >= MAX_ORDER:
        raise LimitError(f"series are compared up to order {MAX_ORDER - 1}, not {degree}")

    domain, evaluator = Domain(claim), claim.evaluator()
    points = list(domain.points(domain.nearest() + _PARAMETER_SPAN if domain.size(inf) > 200 else 10**18))
    if not points:
        raise EntryError("where", "the domain has no point in the range, so there is nothing to check")
    verified = inf
    for point in points:
        parameters = domain.named(point)
        try:
            pairs = _expand(evaluator, claim.formula, names, domain.env(point), degree)
        except WalkcheckError as error:
            raise at_point(error, parameters) from None
        if wrong := [(left, right) for left, right in pairs if (left - right).top]:
            finding = _refutation(*min(wrong, key=lambda pair: (pair[0] - pair[1]).valuation), parameters)
            return finding.but(repairs=_repairs(claim, evaluator, pairs, degree))
        verified = min(verified, *((left - right).known_below - 1 for left, right in pairs))

    axes = zip(claim.variables, zip(*points, strict=True), strict=False)
    ranges = {variable: (min(values), max(values)) for variable, values in axes}
    family = "".join(f", {variable} = {low}..{high}" for variable, (low, high) in ranges.items())
    if verified == inf:
        coverage = Coverage(summary="all orders" + family, ranges=ranges, points=len(points))
        message = "both sides are the same rational function" + family
        return Finding(
            verdict="holds", evidence="exact" if family else "proof", message=message, coverage=coverage
        )
    coverage = Coverage(
        summary=_extent(names, int(verified)) + family,
        ranges=ranges,
        points=len(points),
        order=int(verified),
        largest_index=int(verified),
        longest_walk=evaluator.longest if evaluator.longest >= 0 else None,
    )
    return Finding(
        verdict="holds",
        evidence="exact",
        message=f"the coefficients agree {coverage.summary}{zero_counts(evaluator)}",
        coverage=coverage,
    )


def _extent(names: tuple[str, ...], degree: int) -> str:
    return f"up to {names[0]}^{degree}" if len(names) == 1 else f"up to total degree {degree}"


def _default_degree(claim: Claim, names: tuple[str, ...]) -> int:
    """Past every power that is written out, so that no printed term goes unchecked."""
    powers = [
        node.args[1] for node in claim.formula.walk() if node.op is Op.POW and node.args[0].text in names
    ]
    written = [int(exponent.value().floor()) + 5 for exponent in powers if exponent.op is Op.NUMBER]
    usual = 24 if claim.scope.model.dimension == 3 and len(names) == 1 else _ORDERS.get(len(names), 8)
    return max([usual, *(degree for degree in written if degree <= 5 * usual)])


def _expand(
    evaluator: Evaluator, statement: Node, names: tuple[str, ...], env: Env, degree: int
) -> list[tuple[Series, Series]]:
    """Both sides of each equation, with more working terms as long as that makes up for lost precision."""
    order, best, pairs = degree + 1, -inf, []
    statement = without_roots(statement, evaluator.scope.own_functions)
    for _ in range(4):
        ring = Ring(names, order)
        inner = {**env, **{variable: ring.variable(variable) for variable in names}}
        try:
            sides = {
                id(side): ring.of(evaluator.value(side, inner))
                for part in statement.conjuncts()
                for side in part.args
            }
        except NeedsOrder:
            order = min(2 * order + 4, MAX_ORDER)
            continue
        pairs = [(sides[id(a)], sides[id(b)]) for part in statement.conjuncts() for a, _, b in part.links()]
        known = min((left - right).known_below for left, right in pairs)
        if known > degree or known <= best or any((left - right).top for left, right in pairs):
            break
        order, best = min(order + int(degree + 1 - known), MAX_ORDER), known
    if not pairs:
        raise FormulaError("this divides by a series that is zero as far as it is known", statement)
    if not any((a - b).top for a, b in pairs) and min((a - b).known_below for a, b in pairs) <= 0:
        raise FormulaError("no coefficient is known on both sides, so nothing was checked", statement)
    return pairs


def _refutation(left: Series, right: Series, parameters: dict[str, int]) -> Finding:
    difference, names, cleared = left - right, left.ring.names, ""
    try:
        exponents = difference.first_term()
        values = left.coefficient(exponents), right.coefficient(exponents)
    except Undefined:  # the sides are fractions with no expansion
        left, right = (
            Series(left.ring, a.top, precision=a.precision) * Series(left.ring, b.bottom)
            for a, b in ((left, right), (right, left))
        )
        exponents, cleared = (left - right).first_term(), ", once denominators are cleared"
        values = left.coefficient(exponents), right.coefficient(exponents)
    nearby = []
    for step in range(-2, 3):
        near = (*exponents[:-1], exponents[-1] + step)
        with suppress(NeedsOrder, Undefined):
            a, b = left.coefficient(near), right.coefficient(near)
            if near[-1] >= 0 or a or b:
                nearby.append(
                    Comparison(
                        at=dict(zip(names, near, strict=True)), left=str(a), right=str(b), agrees=a == b
                    )
                )
    monomial = " ".join(f"{variable}^{exponent}" for variable, exponent in zip(names, exponents, strict=True))
    return Finding(
        verdict="refuted",
        evidence="proof" if difference.exact else "exact",
        witness=parameters | dict(zip(names, exponents, strict=True)),
        least=True,
        left=str(values[0]),
        right=str(values[1]),
        message=f"the coefficients of {monomial} differ{cleared}"
        + (f" at {point_text(parameters)}" if parameters else ""),
        nearby=nearby,
        coverage=Coverage(
            summary=_extent(names, sum(exponents)), order=sum(exponents), largest_index=sum(exponents)
        ),
    )


def _repairs(
    claim: Claim, evaluator: Evaluator, pairs: list[tuple[Series, Series]], degree: int
) -> list[Repair]:
    """The right side may be off by a monomial factor, which shifts the terms, or by its constant term."""
    (left, right), names = pairs[0], pairs[0][0].ring.names
    if len(pairs) > 1 or len(names) > 1 or claim.variables or not (left.top and right.top):
        return []
    x, (stated_left, stated_right) = name(names[0]), claim.formula.args
    with suppress(WalkcheckError, NeedsOrder):
        (i,), (j,) = left.first_term(), right.first_term()
        factor: fmpq = left.coefficient((i,)) / right.coefficient((j,))
        candidates = {
            "it is off by a factor": scaled(times(raised(x, i - j), stated_right), factor),
            "it is off by a constant": plus([stated_right, number((left - right).coefficient((0,)))]),
        }
        for description, mended in candidates.items():
            ((a, b),) = _expand(evaluator, statement := relation(stated_left, "=", mended), names, {}, degree)
            if not (a - b).top and (known := (a - b).known_below) > i + 10:
                checked = "all orders" if known == inf else _extent(names, int(known) - 1)
                return [Repair(description=description, claim=Formula.of(statement), checked=checked)]
    return []


KINDS = {"series": Kind(read, check, ("claim", "where", "terms", "file", "offset", "family"))}
