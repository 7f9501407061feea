"""Generating functions of the model and of sequences, and the operators that act on series."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, product
from math import inf
from typing import TYPE_CHECKING

from flint import fmpq

from walkcheck.conjectures.formula.evaluation import needs
from walkcheck.conjectures.formula.evaluation.arithmetic import ONE, ZERO, factorial, power, substitute
from walkcheck.conjectures.formula.evaluation.roots import without_roots
from walkcheck.conjectures.formula.evaluation.series import Ring, Series
from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    NeedsOrder,
    OutOfData,
    TooLarge,
    Undefined,
    Value,
    integer,
    is_zero,
    rational,
)
from walkcheck.conjectures.formula.syntax.tree import Node, call, name

if TYPE_CHECKING:
    from walkcheck.conjectures.formula.evaluation.evaluator import Compiled, Env, Evaluator

OPERATORS = ("diff", "Int", "coefficient", "solve")
MAX_ORDER = 5_000
MAX_COEFFICIENTS = 1_000_000


def sequence_series(
    evaluator: "Evaluator", function: str, offset: int, x: Value, *, exponential: bool = False
) -> Value:
    """Σ function(n) x^n from n = offset, or that with x^n / n!."""

    def coefficients(wanted: int) -> Iterator[fmpq]:
        needs.prefetch(evaluator, call(function, name("n")), ({"n": fmpq(offset + k)} for k in range(wanted)))
        for n in map(fmpq, count(offset)):
            yield rational(evaluator.call(function, (n,)), "a coefficient") / (
                factorial(n) if exponential else 1
            )

    if is_zero(x):
        return next(coefficients(1)) * power(x, fmpq(offset))
    if type(x) is not Series:
        raise Undefined('a generating function takes a series; is kind = "series" missing?')
    return x.compose(coefficients) * x**offset


def walk_series(evaluator: "Evaluator", values: Sequence[Value]) -> Value:
    """G(x, y, z) = Σ F(m; i, j) x^m y^i z^j. A coordinate's variable may be any constant or power series."""
    ring = next((value.ring for value in values if type(value) is Series), None)
    model = evaluator.scope.model
    if ring is None and not is_zero(values[0]):
        raise Undefined('G takes a series; is kind = "series" missing?')
    if ring is None or is_zero(values[0]):
        total = ONE
        for value, start in zip(values[1:], model.start, strict=True):
            total = total * power(value, fmpq(start))
        return total
    x, *marks = series = [ring.of(value).regular() for value in values]
    if x.split_constant()[0]:
        raise Undefined("the first argument of G must have no constant term")
    order = int(min(ring.order, *(value.precision for value in series)))

    def coordinates(axis: int, length: int) -> Sequence[int | None]:
        mark, top = marks[axis], model.start[axis] + length * model.rise[axis]
        if mark.exact and mark.top.is_one():
            return [None]
        return range(1 + int(min(top, (order - 1) // mark.valuation) if mark.valuation else top))

    lengths = range(max(1, int(-(-order // x.valuation))))
    queries = []
    for length in lengths:
        for end in product(*(coordinates(axis, length) for axis in range(model.dimension))):
            if sum(e * value.valuation for e, value in zip((length, *end), series, strict=True) if e) < order:
                queries.append((length, end))
            if len(queries) > MAX_COEFFICIENTS:
                raise TooLarge(f"G is limited to {MAX_COEFFICIENTS:,} coefficients; lower up_to")
    evaluator.oracle.fetch(model, queries)

    cut, total = ring.t**order, 0 * ring.one
    powers = [[ring.one] for _ in series]
    for length, end in queries:
        if term := rational(evaluator.count(length, end), "a count"):
            for table, value, exponent in zip(powers, series, (length, *end), strict=True):
                while len(table) <= (exponent or 0):
                    table.append(table[-1] * value.top % cut)
                term = term * table[exponent or 0] % cut
            total += term
            evaluator.check_clock()
    return Series(ring, total, precision=order)


def compile_operator(evaluator: "Evaluator", node: Node) -> "Compiled":
    if node.text.endswith("'"):
        function, argument = node.text.rstrip("'"), evaluator.compile(node.args[0])
        body, times = call(function, name("x")), len(node.text) - len(function)
        return lambda env: _in_one_variable(evaluator, body, "x", {}, _differentiating(times), argument(env))
    operator: dict[str, Callable[..., Value]] = {
        "diff": _diff,
        "Int": _integral,
        "coefficient": _coefficient,
        "solve": _solve,
    }
    apply = operator[str(evaluator.scope.builtin(node.text))]
    operand = without_roots(node.args[0], evaluator.scope.own_functions)
    return lambda env: apply(
        evaluator,
        operand,
        node.args[1].text,
        env,
        *(evaluator.compile(arg)(env) for arg in node.args[2:]),
    )


Operation = Callable[[Series, str], Series]


def _differentiating(times: int) -> Operation:
    if not 0 <= times <= 1000:
        raise Undefined("the order of a derivative must be from 0 to 1000")

    def differentiate(series: Series, variable: str) -> Series:
        for _ in range(times):
            series = series.derivative(variable)
        return series

    return differentiate


def _expand(evaluator: "Evaluator", body: Node, variable: str, env: "Env", order: int) -> Series:
    if order > MAX_ORDER:
        raise TooLarge(f"series are limited to order {MAX_ORDER}")
    if evaluator.moduli:
        raise NeedsExact
    ring = Ring((variable,), order)
    return ring.of(evaluator.compile(body)({**env, variable: ring.variable(variable)}))


def _in_one_variable(
    evaluator: "Evaluator", body: Node, variable: str, env: "Env", operation: Operation, value: Value
) -> Value:
    """Apply the operation to the body as a series of its own, and only then substitute the value."""
    if type(value) is Series:
        return substitute(
            operation(_expand(evaluator, body, variable, env, value.ring.order), variable), value
        )
    return _with_enough_order(
        lambda order: substitute(operation(_expand(evaluator, body, variable, env, order), variable), value),
        8,
    )


def _with_enough_order(compute: Callable[[int], Value], order: int) -> Value:
    for extra in (0, 8, 64, 512):
        try:
            return compute(order + extra)
        except NeedsOrder:
            continue
    raise OutOfData("too few coefficients of this series are known")


def _along(evaluator: "Evaluator", body: Node, variable: str, env: "Env", operation: Operation) -> Value:
    """Apply an operation in a variable, which inside a definition may stand for any series."""
    value = env.get(variable, ZERO)
    if type(value) is Series and (axis := value.is_variable()):
        others = [env.get(other) for other in body.free_names() - {variable}]
        if not any(type(other) is Series and other.mentions(axis) for other in others):
            return operation(value.ring.of(evaluator.compile(body)(env)), axis)
    return _in_one_variable(evaluator, body, variable, env, operation, value)


def _diff(evaluator: "Evaluator", body: Node, variable: str, env: "Env", times: Value = ONE) -> Value:
    return _along(
        evaluator, body, variable, env, _differentiating(integer(times, "the order of a derivative"))
    )


def _integral(evaluator: "Evaluator", body: Node, variable: str, env: "Env", *ends: Value) -> Value:
    if not ends:
        return _along(evaluator, body, variable, env, Series.integral)
    lower, upper = (_in_one_variable(evaluator, body, variable, env, Series.integral, end) for end in ends)
    return upper + -lower


def _coefficient(evaluator: "Evaluator", body: Node, variable: str, env: "Env", exponent: Value) -> Value:
    n = integer(exponent, "the exponent of a coefficient")
    return _with_enough_order(
        lambda order: _expand(evaluator, body, variable, env, order).coefficient((n,)), max(n, 0) + 2
    )


def _solve(evaluator: "Evaluator", equation: Node, unknown: str, env: "Env", constant: Value) -> Value:
    """The power series with this constant term that solves the equation, if that is a simple root."""
    ring = next((value.ring for value in env.values() if type(value) is Series), None)
    if ring is None or len(ring.names) != 1:
        raise Undefined("solve works on series in one variable")

    def residual(value: Series) -> Series:
        left, right = (ring.of(evaluator.compile(side)({**env, unknown: value})) for side in equation.args)
        return (left - right).regular()

    root, x = ring.of(constant), ring.variable(ring.names[0])
    slope = (residual(root + x) - residual(root)).coefficient((1,))
    if residual(root).coefficient((0,)) or not slope:
        raise Undefined(f"{unknown} = {constant} at 0 is not a simple root of this equation")
    # Each correction by the constant slope makes at least one more coefficient right.
    valuation = 0.0
    while (error := residual(root + ring.unknown(ring.order))).top:
        if not valuation < (valuation := error.valuation) < inf:
            raise Undefined("this equation has no power series solution with that constant term")
        root = Series(ring, root.top - error.top / slope)
    return root + ring.unknown(min(ring.order, error.known_below))
