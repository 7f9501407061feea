"""Coefficients and positive parts of series in several variables."""

from flint import fmpq

from walkcheck.conjectures.algebra.series import ring as algebra
from walkcheck.conjectures.algebra.series.graded import Exponents
from walkcheck.conjectures.algebra.series.limits import NeedsOrder, NoSuchSeries
from walkcheck.conjectures.algebra.series.ring import Series
from walkcheck.conjectures.formula.evaluation.context import Context, Env
from walkcheck.conjectures.formula.evaluation.formal_sums import CannotCut
from walkcheck.conjectures.formula.evaluation.series import MAX_WORKING_ORDER, NeedsShear, Ring, Shear
from walkcheck.conjectures.formula.evaluation.values import Undefined, Value
from walkcheck.conjectures.formula.syntax.shape import inverted
from walkcheck.conjectures.formula.syntax.tree import Node

_SHEARS = (0, 1, 2, 4)


def _from_terms(ring: algebra.Ring, terms: dict[Exponents, fmpq], known_below: float) -> Series:
    pole = tuple(max([0, *(-e[axis] for e in terms)]) for axis in range(len(ring.names)))
    raised = {tuple(a + b for a, b in zip(e, pole, strict=True)): c for e, c in terms.items()}
    return Series(
        ring, ring.graded.from_terms(raised), ring.graded.from_terms({pole: fmpq(1)}), known_below + sum(pole)
    )


def _lifted(series: Series, ring: Ring, shear: int) -> Series:
    """In a ring with one more variable y, where each of the others is multiplied by y^shear."""
    top, bottom = (
        ring.graded.from_terms({(*e, shear * sum(e)): c for e, c in series.ring.graded.terms(side).items()})
        for side in (series.top, series.bottom)
    )
    return Series(ring, top, bottom, series.precision * (1 + shear))


def coefficient(
    evaluator: Context, body: Node, variable: str, env: Env, outer: algebra.Ring, n: int
) -> Series:
    """Of variable^n, as a series in the others. A variable that is inverted, as y is in y + 1/y, is
    taken to be far larger than those that are not."""
    others = {word for word in body.free_names() - {variable} if isinstance(env.get(word), Series)}
    poles = inverted(body)
    if others & poles and (
        variable in poles or getattr(outer, "shear", Shear()).pole or len(outer.names) > 1
    ):
        raise Undefined("a coefficient in several variables allows negative powers of only one of them")
    failure: Exception = NeedsOrder()
    for shear in _SHEARS if poles & {variable, *others} else (0,):
        try:
            if others & poles:
                return _of_the_small_variable(evaluator, body, variable, env, outer, n, shear)
            ring = _wider(evaluator, outer, outer.order * (1 + shear) + max(n, 0))
            inner = {word: _lifted(x, ring, shear) if isinstance(x, Series) else x for word, x in env.items()}
            series = ring.of(
                evaluator.compile(body)({**inner, variable: ring.variable(ring.names[-1])})
            ).expanded()
        except (Undefined, NoSuchSeries) as error:
            failure = error
            continue
        terms = {e[:-1]: c for e, c in series.terms().items() if e[-1] - shear * sum(e[:-1]) == n}
        known = series.known_below if series.exact else -((n - int(series.known_below)) // (1 + shear))
        return _from_terms(outer, terms, known)
    # Its exponents are those of the wider ring, and would mislead whoever shears the outer one.
    raise Undefined(str(failure)) if isinstance(failure, NeedsShear | CannotCut) else failure


def _wider(evaluator: Context, outer: algebra.Ring, order: int) -> Ring:
    return Ring((*outer.names, f"#{len(outer.names)}"), min(order, MAX_WORKING_ORDER), evaluator.check_clock)


def _of_the_small_variable(
    evaluator: Context, body: Node, variable: str, env: Env, outer: algebra.Ring, n: int, shear: int
) -> Series:
    """[t^n] f(t, y), where f has negative powers of y that t -> t y^shear clears."""
    used = max(n, 0) * (1 + shear)
    ring = _wider(evaluator, outer, outer.order + used)
    inner = {word: _lifted(x, ring, 0) if isinstance(x, Series) else x for word, x in env.items()}
    series = ring.of(
        evaluator.compile(body)({**inner, variable: ring.monomial((shear, 1), fmpq(1))})
    ).expanded()
    terms: dict[Exponents, fmpq] = {(i - shear * n,): c for (i, j), c in series.terms().items() if j == n}
    return _from_terms(outer, terms, series.known_below - n * (1 + shear))


def part(least: int, value: Value, variable: Value) -> Series:
    """The terms in which the variable has at least this exponent."""
    ring = variable.ring if isinstance(variable, Series) else None
    axes = (
        [k for k, x in enumerate(ring.variables().values()) if x == variable]
        if isinstance(ring, Ring)
        else []
    )
    if not isinstance(ring, Ring) or not axes:
        raise Undefined("the second argument of a positive part must be a variable of the series")
    series = ring.of(value).expanded()
    terms = {e: c for e, c in series.terms().items() if ring.shear.undone(e)[axes[0]] >= least}
    return _from_terms(ring, terms, series.known_below)
