"""Finite and infinite sums and products. An infinite one is cut only where its form shows that it may be."""

from collections.abc import Iterator
from itertools import count
from math import inf
from typing import TYPE_CHECKING

from flint import fmpq
from walkcheck.conjectures.formula.arithmetic import ONE, ZERO
from walkcheck.conjectures.formula.series import Ring, Series
from walkcheck.conjectures.formula.shape import degree_in, factors
from walkcheck.conjectures.formula.tree import Node
from walkcheck.conjectures.formula.values import (
    NeedsOrder,
    OutOfData,
    TooLarge,
    Undefined,
    Value,
    integer,
    is_integer,
    is_zero,
    rational,
    require_size,
)

if TYPE_CHECKING:
    from walkcheck.conjectures.formula.evaluator import Compiled, Env, Evaluator

MAX_TERMS = 1_000_000


def compile_iterated(evaluator: "Evaluator", node: Node) -> "Compiled":
    def iterate(env: "Env") -> Value:
        body, total = evaluator.compile(node.args[2]), ZERO if node.op == "sum" else ONE
        if (steps := indices(evaluator, node, env)) is None:
            return _formal(evaluator, node, env)
        for k in steps:
            term = body({**env, node.text: fmpq(k)})
            total = total + term if node.op == "sum" else total * term
            if type(total) is fmpq:
                require_size(total.height_bits())
            evaluator.check_clock()
        return total

    return iterate


def indices(evaluator: "Evaluator", node: Node, env: "Env") -> range | None:
    """The indices that matter, or None if there are infinitely many. A fractional end is rounded down."""
    first = integer(evaluator.compile(node.args[0])(env), f"the first value of {node.text}")
    last: int | None
    if node.args[1].op != "infinity":
        last = int(evaluator.judge.floor(evaluator.compile(node.args[1])(env)).p)
    elif node.op == "product" or (last := _support(evaluator, node, env)) is None:
        return None
    if last - first >= MAX_TERMS:
        raise TooLarge(f"a sum or product is limited to {MAX_TERMS:,} terms")
    return range(first, last + 1)


def _support(evaluator: "Evaluator", node: Node, env: "Env") -> int | None:
    """The index past which a binomial factor is zero for good."""
    ends = []
    for factor, side in factors(node.args[2]):
        if side < 0 or factor.op != "call" or evaluator.scope.builtin(factor.text) != "binomial":
            continue
        if any(degree_in(arg, node.text) > 1 for arg in factor.args):
            continue
        (a, b), (a1, b1) = (
            [evaluator.compile(arg)({**env, node.text: k}) for arg in factor.args] for k in (ZERO, ONE)
        )
        if not all(map(is_integer, (a, b, a1, b1))):
            continue
        if b1 < b:  # the lower index turns negative
            ends.append((b / (b - b1)).floor())
        elif a >= 0 and a1 == a and b1 > b:  # it passes the upper one
            ends.append(((a - b) / (b1 - b)).floor())
    return int(min(ends)) if ends else None


def _formal(evaluator: "Evaluator", node: Node, env: "Env") -> Series:
    """An infinite sum or product of power series, in which the terms' degrees grow without bound."""
    ring = next((value.ring for value in env.values() if type(value) is Series), None)
    if ring is None:
        raise Undefined("cannot tell where this infinite range may be cut; give its last index")
    total, known_below = ring.of(ZERO if node.op == "sum" else ONE), ring.order
    # Listed first, so that divergence is noticed before any coefficient is computed.
    for inner, order in list(_until_negligible(evaluator, node, env, ring)):
        try:
            term = ring.of(evaluator.compile(node.args[2])(inner)).truncated(ring.order)
        except OutOfData:
            known_below = int(min(known_below, order))
            continue
        total = total + term if node.op == "sum" else total * term
    return total.truncated(known_below + (0 if node.op == "sum" else min(total.valuation, 0)))


def _until_negligible(
    evaluator: "Evaluator", node: Node, env: "Env", ring: Ring
) -> Iterator[tuple["Env", float]]:
    """The terms that reach below the ring's order, each with a lower bound on its degree.

    The bound comes from the powers of series in the term, never from coefficients that happen to
    vanish. It must be past the order and growing for eight terms in a row.
    """
    first, previous, past = integer(evaluator.compile(node.args[0])(env), "the first index"), -inf, 0
    for k in count(first):
        inner = {**env, node.text: fmpq(k)}
        if node.op == "sum":
            order = _order(evaluator, node.args[2], inner, ring)
        else:
            order = (ring.of(evaluator.compile(node.args[2])(inner)) - ONE).valuation
        if order < ring.order:
            yield inner, order
        if order < inf:
            past, previous = past + 1 if ring.order <= order >= previous else 0, order
        if past >= 8:
            return
        if k - first > 10 * ring.order + 100:
            raise Undefined("this does not converge as a power series: the degrees of its terms do not grow")
        evaluator.check_clock()


def _order(evaluator: "Evaluator", node: Node, env: "Env", ring: Ring) -> float:
    args = node.args
    if node.op == "mul":
        return sum(_order(evaluator, arg, env, ring) for arg in args)
    if (
        node.op == "pow" and args[0].op == "name" and is_zero(env.get(args[0].text))
    ):  # a section, as in f(0, y)
        return ring.order * int(rational(evaluator.compile(args[1])(env), "an exponent").ceil())
    if not any(type(env.get(name)) is Series for name in node.free_names()):
        return 0
    if node.op in ("add", "neg") or (node.op == "call" and node.text == "if"):
        return min(_order(evaluator, arg, env, ring) for arg in args[node.op == "call" :])
    if node.op == "div":
        return _order(evaluator, args[0], env, ring) - _valuation(evaluator, args[1], env, ring)
    if node.op == "pow" and type(exponent := evaluator.compile(args[1])(env)) is not Series:
        exponent = rational(exponent, "an exponent")
        return int((int(_valuation(evaluator, args[0], env, ring)) * exponent).floor())
    if node.op == "sum":
        first = integer(evaluator.compile(args[0])(env), "the first index")
        steps = indices(evaluator, node, env)
        inner = (
            {**env, node.text: fmpq(k)}
            for k in (range(first, first + ring.order) if steps is None else steps)
        )
        return min((_order(evaluator, args[2], point, ring) for point in inner), default=inf)
    return ring.of(evaluator.compile(node)(env)).valuation


def _valuation(evaluator: "Evaluator", node: Node, env: "Env", ring: Ring) -> float:
    """Exact, where `_order` gives only a lower bound."""
    if not any(type(env.get(name)) is Series for name in node.free_names()):
        return 0
    series = ring.of(evaluator.compile(node)(env))
    if not series.top and not series.exact:
        raise NeedsOrder
    return series.valuation if series.top else 0
