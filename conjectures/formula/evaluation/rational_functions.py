"""Formulas read as exact rational functions of one variable."""

from flint import fmpq_poly

from walkcheck.conjectures.algebra.series.limits import NeedsOrder
from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator
from walkcheck.conjectures.formula.evaluation.series import Ring
from walkcheck.conjectures.formula.evaluation.values import Undefined
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node


def as_fraction(evaluator: Evaluator, node: Node, variable: str, env: Env) -> tuple[fmpq_poly, fmpq_poly]:
    ring = Ring((variable,), 2, evaluator.check_clock)
    try:
        value = ring.of(evaluator.value(node, {**env, variable: ring.variable(variable)}))
    except (Undefined, NeedsOrder) as error:
        raise FormulaError(
            f"a rational function of {variable} is needed here", getattr(error, "span", node)
        ) from None
    if not value.exact:
        raise FormulaError(f"a rational function of {variable} is needed here", node)
    return fmpq_poly(value.top), fmpq_poly(value.bottom)


def as_polynomial(evaluator: Evaluator, node: Node, variable: str, env: Env) -> fmpq_poly:
    top, bottom = as_fraction(evaluator, node, variable, env)
    if bottom.degree():
        raise FormulaError(f"a polynomial in {variable} is needed here", node)
    return top / bottom[0]
