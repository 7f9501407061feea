"""Sums and products. An infinite one is cut only where its form shows that it may be."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from walkcheck.conjectures.formula.evaluation import formal_sums
from walkcheck.conjectures.formula.evaluation.arithmetic import ONE, ZERO
from walkcheck.conjectures.formula.evaluation.values import (
    TooLarge,
    Undefined,
    Value,
    integer,
    is_integer,
    require_size,
)
from walkcheck.conjectures.formula.syntax.shape import degree_in, factors
from walkcheck.conjectures.formula.syntax.tree import Node, Op

if TYPE_CHECKING:
    from walkcheck.conjectures.formula.evaluation.evaluator import Compiled, Env, Evaluator

MAX_SUMMANDS = 1_000_000
MAX_FACTORED = 10**24


def compile_iterated(evaluator: "Evaluator", node: Node) -> "Compiled":
    def iterate(env: "Env") -> Value:
        body, total = evaluator.compile(node.args[2]), ZERO if node.op is Op.SUM else ONE
        if (steps := indices(evaluator, node, env)) is None:
            return formal_sums.evaluate(evaluator, node, env)
        for k in steps:
            term = body({**env, node.text: fmpq(k)})
            total = total + term if node.op is Op.SUM else total * term
            if type(total) is fmpq:
                require_size(total.height_bits())
            evaluator.check_clock()
        return total

    return iterate


def first_index(evaluator: "Evaluator", node: Node, env: "Env") -> int:
    return _inside(evaluator, node.args[0], env, -1)


def _inside(evaluator: "Evaluator", end: Node, env: "Env", side: int) -> int:
    """The nearest integer inside an upper (side 1) or a lower (side -1) end."""
    if end.op is Op.STRICT:
        return _inside(evaluator, end.args[0], env, -side) - side
    value = evaluator.compile(end)(env)
    return side * int(evaluator.judge.floor(value if side > 0 else -value).p)


def indices(evaluator: "Evaluator", node: Node, env: "Env") -> Sequence[int] | None:
    """The indices that matter, or None if there are infinitely many."""
    end, last = node.args[1], None
    if end.op is Op.MULTIPLE:
        return _divisors(integer(evaluator.compile(end.args[0])(env), f"a multiple of {node.text}"))
    first = first_index(evaluator, node, env)
    if end.op is not Op.INFINITY:
        last = _inside(evaluator, end, env, 1)
    elif node.op is Op.SUM:
        last = min(_support_ends(evaluator, node, env), default=None)
    if last is None:
        return None
    if last - first >= MAX_SUMMANDS:
        raise TooLarge(f"a sum or product is limited to {MAX_SUMMANDS:,} terms")
    return range(first, last + 1)


def _divisors(n: int) -> list[int]:
    """
    >>> _divisors(-12)
    [1, 2, 3, 4, 6, 12]
    """
    if not n:
        raise Undefined("0 has infinitely many divisors")
    if abs(n) > MAX_FACTORED:
        raise TooLarge("divisors are listed for numbers up to 10^24")
    divisors = [1]
    for prime, power in fmpz(n).factor():
        divisors = [d * int(prime) ** k for d in divisors for k in range(power + 1)]
    return sorted(divisors)


def _support_ends(evaluator: "Evaluator", node: Node, env: "Env") -> Iterator[int]:
    """Indices past which a factor, a binomial or a count of walks, is zero for good."""
    model = evaluator.scope.model
    for factor, side in factors(node.args[2]):
        function = evaluator.scope.builtin(factor.text) if factor.op is Op.CALL and side > 0 else None
        if function not in ("binomial", "F") or any(degree_in(arg, node.text) > 1 for arg in factor.args):
            continue
        starts, nexts = (
            [
                ZERO if arg.op is Op.STAR else evaluator.compile(arg)({**env, node.text: k})
                for arg in factor.args
            ]
            for k in (ZERO, ONE)
        )
        if not all(map(is_integer, starts + nexts)):
            continue
        (a, slope), *others = lines = [(x, y - x) for x, y in zip(starts, nexts, strict=True)]
        # The factor is zero wherever one of these lines, each a value at 0 and a slope, is negative.
        if function == "binomial":
            lines = others + [(a - b, -rate) for b, rate in others if a >= 0 and not slope]
        else:
            reaches = zip(model.start, model.rise, others, strict=True)
            lines += [(start + a * up - x, slope * up - rate) for start, up, (x, rate) in reaches]
        yield from (int((value / -rate).floor()) for value, rate in lines if rate < 0)
