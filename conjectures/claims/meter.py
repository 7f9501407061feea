"""What evaluation costs, estimated from the operations done and the sizes of their results.

No clock is read, so a depth that is chosen by this estimate is the same on every machine. The rates
are those of a 2023 server core, as in `oracle/cost.py`, and are right to a factor of about three.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from math import inf

from flint import acb, fmpq

from walkcheck.conjectures.formula.evaluation.evaluator import Compiled, Env, Evaluator
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.evaluation.values import Residue, TooLarge, Value
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.oracle.counts import Moduli, Oracle

POINT_SECONDS = 3e-5
"""To list a point, decide a relation there, and keep the outcome."""
_NODE_SECONDS = 2e-6
_WORD_SECONDS = 1e-8


class Spent(TooLarge):
    """The meter has passed its limit."""


class Meter:
    def __init__(self, limit: float = inf) -> None:
        self.limit = limit
        self.seconds = 0.0
        self.nodes = 0
        """How many nodes have been evaluated."""

    @contextmanager
    def limited_to(self, limit: float) -> Iterator[None]:
        outer, self.limit = self.limit, limit
        try:
            yield
        finally:
            self.limit = outer

    def charge(self, seconds: float) -> None:
        self.seconds += seconds
        if self.seconds > self.limit:
            raise Spent("this takes longer than a check may by default")


class MeteredEvaluator(Evaluator):
    """Charges a meter, if it has one, for every node. Notes which listed terms it reads."""

    def __init__(self, scope: Scope, oracle: Oracle, moduli: Moduli = (), meter: Meter | None = None) -> None:
        super().__init__(scope, oracle, moduli)
        self.meter = meter
        self.read: set[tuple[str, int]] = set()
        """Each as the sequence's name and the index."""
        self._lists = scope.listed.keys() - scope.definitions.keys()

    def call(self, name: str, values: tuple[Value, ...]) -> Value:
        value = super().call(name, values)
        if name in self._lists and isinstance(index := values[0], fmpq):
            self.read.add((name, int(index.p)))
        return value

    def compile(self, node: Node) -> Compiled:
        compiled, meter = super().compile(node), self.meter
        if meter is None:
            return compiled
        accumulates = node.op in (Op.SUM, Op.PRODUCT)
        hides_a_sum = node.op is Op.CALL and self.scope.builtin(node.text) == "hypergeom"

        def metered(env: Env) -> Value:
            before = meter.nodes
            value = compiled(env)
            meter.nodes += 1
            seconds = _seconds(value, env)
            if accumulates and isinstance(value, fmpq):
                # Each term, of some four nodes, was added to a total of about half this size.
                seconds += (meter.nodes - before) / 8 * value.height_bits() / 64 * _WORD_SECONDS
            elif hides_a_sum:
                seconds += _largest_index(env) * (2 * _NODE_SECONDS + seconds)
            meter.charge(seconds)
            return value

        return metered


def _seconds(value: Value, env: Env) -> float:
    """For one operation with this result. A product of w words takes about w^1.5 steps."""
    if isinstance(value, fmpq):
        if not (words := value.height_bits() >> 6):
            return _NODE_SECONDS
        # A fraction is reduced after each operation, and a gcd costs several products.
        return _NODE_SECONDS + _WORD_SECONDS * words**1.5 * (1 if value.q == 1 else 8)
    if isinstance(value, acb):
        return 3 * _NODE_SECONDS + 10 * _WORD_SECONDS * (value.bits() >> 6) ** 1.5
    if isinstance(value, Residue):
        return 2 * _NODE_SECONDS
    # A series, which is needed to about the order of the point's indices.
    return 30 * _NODE_SECONDS + 15 * _WORD_SECONDS * _largest_index(env) ** 2


def _largest_index(env: Mapping[str, Value]) -> int:
    sizes = (abs(int(value.floor())) for value in env.values() if isinstance(value, fmpq))
    return min(max(sizes, default=0), 10**9)
