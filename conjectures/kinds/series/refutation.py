"""Where a series claim fails, and what it may have meant."""

from contextlib import suppress
from math import inf

from flint import fmpq

from walkcheck.conjectures.algebra.series.limits import NeedsOrder, NoSuchSeries
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.coverage import covered
from walkcheck.conjectures.claims.results import Comparison, Finding, Formula, Repair
from walkcheck.conjectures.formula.evaluation.points import point_text
from walkcheck.conjectures.formula.evaluation.series import Shear
from walkcheck.conjectures.formula.syntax.polynomials import plus, raised, scaled, times
from walkcheck.conjectures.formula.syntax.tree import Op, name, number, relation
from walkcheck.conjectures.kinds.series.expansion import Equation, Expander, Expansion
from walkcheck.oracle.errors import WalkcheckError


def extent(names: tuple[str, ...], degree: float) -> str:
    if degree == inf:
        return "all orders"
    return f"up to {names[0]}^{int(degree)}" if len(names) == 1 else f"up to total degree {int(degree)}"


def refutation(equation: Equation, shear: Shear, parameters: dict[str, int], *, least: bool) -> Finding:
    left, right, difference = equation.left, equation.right, equation.difference
    names, cleared = left.ring.names, ""
    try:
        exponents = difference.first_term()
        values = left.coefficient(exponents), right.coefficient(exponents)
    except NoSuchSeries:  # the sides are fractions with no expansion
        left, right = left.cleared(right), right.cleared(left)
        exponents, cleared = (left - right).first_term(), ", once denominators are cleared"
        values = left.coefficient(exponents), right.coefficient(exponents)
    nearby = []
    for step in range(-2, 3):
        near = (*exponents[:-1], exponents[-1] + step)
        with suppress(NeedsOrder, NoSuchSeries):
            a, b = left.coefficient(near), right.coefficient(near)
            if (near[-1] >= 0 or a or b) and not any(e % shear.index for e in near):
                nearby.append(
                    Comparison(
                        at=dict(zip(names, (e // shear.index for e in shear.undone(near)), strict=True)),
                        left=str(a),
                        right=str(b),
                        agrees=a == b,
                    )
                )
    exponents = shear.undone(exponents)
    powers = {variable: fmpq(e, shear.index) for variable, e in zip(names, exponents, strict=True)}
    monomial = " ".join(
        f"{variable}^{e}" if e.q == 1 else f"{variable}^({e})" for variable, e in powers.items()
    )
    degree = (sum(max(e, 0) for e in exponents) if shear.pole else sum(exponents)) // shear.index
    return Finding(
        verdict="refuted",
        evidence="proof" if difference.exact else "exact",
        witness=parameters | {variable: int(e.ceil()) for variable, e in powers.items()},
        least=least,
        left=str(values[0]),
        right=str(values[1]),
        message=f"the coefficients of {monomial} differ{equation.aspect}{cleared}"
        + (f" at {point_text(parameters)}" if parameters else ""),
        nearby=nearby,
        coverage=covered({}, extent=extent(names, degree), order=degree),
    )


def repairs(claim: Claim, expander: Expander, expansion: Expansion) -> list[Repair]:
    """The right side may be off by a monomial factor, which shifts the terms, or by its constant term."""
    (equation, *others), names = expansion.equations, expander.names
    left, right = equation.left, equation.right
    if others or len(names) > 1 or claim.variables or left.vanishes or right.vanishes:
        return []
    if claim.formula.op is not Op.RELATION or equation.aspect or expander.shear.index > 1:
        return []
    x, (stated_left, stated_right) = name(names[0]), claim.formula.args
    with suppress(WalkcheckError, NeedsOrder):
        (i,), (j,) = left.first_term(), right.first_term()
        factor: fmpq = left.coefficient((i,)) / right.coefficient((j,))
        candidates = {
            "it is off by a factor": scaled(times(raised(x, i - j), stated_right), factor),
            "it is off by a constant": plus([stated_right, number(equation.difference.coefficient((0,)))]),
        }
        for description, mended in candidates.items():
            statement = relation(stated_left, "=", mended)
            trial = expander.expand(statement, {}, expansion.degree)
            if not trial.wrong and trial.verified >= i + 10:
                checked = extent(names, trial.verified)
                return [Repair(description=description, claim=Formula.of(statement), checked=checked)]
    return []
