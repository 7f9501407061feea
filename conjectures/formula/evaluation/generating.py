"""Generating functions of the model and of sequences, and the operators that act on series."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, product
from math import prod

from flint import fmpq

from walkcheck.conjectures.algebra.series.composition import simple_root, substituted
from walkcheck.conjectures.algebra.series.limits import NeedsOrder
from walkcheck.conjectures.algebra.series.ring import Series
from walkcheck.conjectures.formula.evaluation import needs
from walkcheck.conjectures.formula.evaluation.arithmetic import ONE, ZERO, factorial, power, substitute
from walkcheck.conjectures.formula.evaluation.context import Compiled, Context, Env
from walkcheck.conjectures.formula.evaluation.roots import without_roots
from walkcheck.conjectures.formula.evaluation.series import (
    MAX_ORDER,
    MAX_WORKING_ORDER,
    Ring,
    composed,
    ring_among,
)
from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    OutOfData,
    TooLarge,
    Undefined,
    Value,
    integer,
    is_zero,
    rational,
)
from walkcheck.conjectures.formula.syntax.tree import Node, call, name

OPERATORS = ("diff", "Int", "coefficient", "solve")
MAX_COEFFICIENTS = 1_000_000
_QUERY_SECONDS = 3e-6


def sequence_series(
    evaluator: Context, function: str, offset: int, x: Value, *, exponential: bool = False
) -> Value:
    """Σ function(n) x^n from n = offset, or that with x^n / n!."""

    def coefficients(wanted: int) -> Iterator[fmpq]:
        needs.prefetch(evaluator, call(function, name("n")), ({"n": fmpq(offset + k)} for k in range(wanted)))
        for n in map(fmpq, count(offset)):
            term = rational(evaluator.call(function, (n,)), "a coefficient")
            yield term / factorial(n) if exponential else term

    if is_zero(x):
        return next(coefficients(1)) * power(x, fmpq(offset))
    if not isinstance(x, Series):
        raise Undefined('a generating function takes a series; is kind = "series" missing?')
    return composed(coefficients, x) * x**offset


def walk_series(evaluator: Context, values: Sequence[Value]) -> Value:
    """G(x, y, z) = Σ F(m; i, j) x^m y^i z^j. A coordinate's variable may be any constant or power series."""
    ring = next((value.ring for value in values if isinstance(value, Series)), None)
    model = evaluator.scope.model
    if ring is None and not is_zero(values[0]):
        raise Undefined('G takes a series; is kind = "series" missing?')
    if ring is None or is_zero(values[0]):
        total: Value = ONE
        for value, start in zip(values[1:], model.start, strict=True):
            total = total * power(value, fmpq(start))
        return total
    x, *marks = series = [ring.of(value).regular() for value in values]
    if x.split_constant()[0]:
        raise Undefined("the first argument of G must have no constant term")
    order = int(min(ring.order, *(value.precision for value in series)))

    def coordinates(axis: int, length: int) -> Sequence[int | None]:
        mark, top = marks[axis], model.start[axis] + length * model.rise[axis]
        if mark == ring.of(ONE):
            return [None]
        return range(1 + int(min(top, (order - 1) // mark.valuation) if mark.valuation else top))

    lengths = range(max(1, int(-(-order // x.valuation))))
    queries = []
    for length in lengths:
        evaluator.check_clock(
            _QUERY_SECONDS * prod(len(coordinates(k, length)) for k in range(model.dimension))
        )
        for end in product(*(coordinates(axis, length) for axis in range(model.dimension))):
            if sum(e * value.valuation for e, value in zip((length, *end), series, strict=True) if e) < order:
                queries.append((length, end))
            if len(queries) > MAX_COEFFICIENTS:
                raise TooLarge(f"G is limited to {MAX_COEFFICIENTS:,} coefficients; lower up_to")
    evaluator.oracle.fetch(model, queries)

    counts = {}
    for length, end in queries:
        if walks := rational(evaluator.count(length, end), "a count"):
            counts[length, *(coordinate or 0 for coordinate in end)] = walks
    return substituted(counts, series, order)


def compile_operator(evaluator: Context, node: Node) -> Compiled:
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


def _expand(evaluator: Context, body: Node, variable: str, env: Env, order: int) -> Series:
    if evaluator.moduli:
        raise NeedsExact
    ring = Ring((variable,), min(order, MAX_WORKING_ORDER), evaluator.check_clock)
    return ring.of(evaluator.compile(body)({**env, variable: ring.variable(variable)}))


def _in_one_variable(
    evaluator: Context, body: Node, variable: str, env: Env, operation: Operation, value: Value
) -> Value:
    """Apply the operation to the body as a series of its own, and only then substitute the value."""
    if isinstance(value, Series):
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


def _along(evaluator: Context, body: Node, variable: str, env: Env, operation: Operation) -> Value:
    """Apply an operation in a variable, which inside a definition may stand for any series."""
    value = env.get(variable, ZERO)
    if isinstance(value, Series) and (axis := value.is_variable()):
        others = [env.get(other) for other in body.free_names() - {variable}]
        if not any(isinstance(other, Series) and other.mentions(axis) for other in others):
            return operation(value.ring.of(evaluator.compile(body)(env)), axis)
    return _in_one_variable(evaluator, body, variable, env, operation, value)


def _diff(evaluator: Context, body: Node, variable: str, env: Env, times: Value = ONE) -> Value:
    return _along(
        evaluator, body, variable, env, _differentiating(integer(times, "the order of a derivative"))
    )


def _integral(evaluator: Context, body: Node, variable: str, env: Env, *ends: Value) -> Value:
    if not ends:
        return _along(evaluator, body, variable, env, Series.integral)
    lower, upper = (_in_one_variable(evaluator, body, variable, env, Series.integral, end) for end in ends)
    return upper - lower


def _coefficient(evaluator: Context, body: Node, variable: str, env: Env, exponent: Value) -> Value:
    n = integer(exponent, "the exponent of a coefficient")
    if n > MAX_ORDER:
        raise TooLarge(f"series are limited to order {MAX_ORDER:,}")
    return _with_enough_order(
        lambda order: _expand(evaluator, body, variable, env, order).coefficient((n,)), max(n, 0) + 2
    )


def _solve(evaluator: Context, equation: Node, unknown: str, env: Env, constant: Value) -> Value:
    """The power series with this constant term that solves the equation, if that is a simple root."""
    ring = ring_among(env)
    if ring is None or len(ring.names) != 1:
        raise Undefined("solve works on series in one variable")

    def residual(value: Series) -> Series:
        left, right = (ring.of(evaluator.compile(side)({**env, unknown: value})) for side in equation.args)
        return left - right

    if isinstance(constant, Series):
        constant, rest = constant.split_constant()
        if not rest.vanishes:
            raise Undefined("the last argument of solve is the constant term, so it must be a number")
    return simple_root(residual, ring.of(constant))
