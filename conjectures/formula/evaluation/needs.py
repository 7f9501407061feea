"""The counts that a formula will ask for, found ahead so that the oracle can make them in one pass.

A count that is missed here, say one whose index is itself a count, is fetched when it is used.
"""

from collections.abc import Callable, Iterable

from flint import fmpq

from walkcheck.conjectures.algebra.series.limits import NeedsOrder, SeriesError
from walkcheck.conjectures.formula.evaluation import sums
from walkcheck.conjectures.formula.evaluation.context import Context, Env
from walkcheck.conjectures.formula.evaluation.values import NeedsExact, NeedsPrecision, TooLarge
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op
from walkcheck.oracle.errors import LimitError
from walkcheck.oracle.model import Query

MAX_QUERIES = 3_000_000

Visit = Callable[[Env], None]


def needs(evaluator: Context, node: Node, envs: Iterable[Env]) -> set[Query]:
    finder = _Finder(evaluator)
    if not finder.visits(node):
        return set()
    for env in envs:
        evaluator.start_clock()
        finder.pending.append((node, env))
        while finder.pending and len(finder.entered) < MAX_QUERIES:
            body, inner = finder.pending.pop()
            for visit in finder.visits(body):
                try:
                    visit(inner)
                except TooLarge:
                    return finder.queries
                except (FormulaError, SeriesError, NeedsExact, NeedsOrder, NeedsPrecision):
                    continue  # the evaluation proper reports it, in its turn
        if len(finder.queries) > MAX_QUERIES:
            raise LimitError(
                f"more than {MAX_QUERIES:,} different counts are needed; ask for a smaller range"
            )
    return finder.queries


def prefetch(evaluator: Context, node: Node, envs: Iterable[Env]) -> None:
    evaluator.oracle.fetch(evaluator.scope.model, needs(evaluator, node, envs), evaluator.moduli)


class _Finder:
    def __init__(self, evaluator: Context) -> None:
        self.evaluator, self.scope = evaluator, evaluator.scope
        self.queries: set[Query] = set()
        self.pending: list[tuple[Node, Env]] = []
        self.entered: set[tuple[str, ...]] = set()
        self._visits: dict[int, list[Visit]] = {}

    def visits(self, node: Node) -> list[Visit]:
        if id(node) not in self._visits:
            self._visits[id(node)] = self._find(node) if self.scope.counts_walks(node) else []
        return self._visits[id(node)]

    def _find(self, node: Node) -> list[Visit]:
        evaluator, scope = self.evaluator, self.scope
        if node.op is Op.CALL and node.bound_variable():
            return []
        inner = [visit for arg in node.args for visit in self.visits(arg)]
        if node.is_iterated:
            return [] if self.visits(node.args[0]) or self.visits(node.args[1]) else [self._loop(node, inner)]
        if node.op is Op.IMPLIES or scope.called(node) == "if":
            return inner if self.visits(node.args[0]) else [self._branch(node)]
        if node.op is not Op.CALL or inner:
            return inner
        if scope.builtin(node.text) == "F":
            queries = evaluator.compile_queries(node)
            return [lambda env: self.queries.update(queries(env))]
        if (external := scope.externals.get(node.text)) and (wanted := external.needs):
            args = [evaluator.compile(arg) for arg in node.args]
            return [lambda env: self.queries.update(wanted(evaluator, *(arg(env) for arg in args)))]
        return [self._enter(node)] if node.text in scope.definitions else []

    def _loop(self, node: Node, inner: list[Visit]) -> Visit:
        def loop(env: Env) -> None:
            for k in sums.indices(self.evaluator, node, env) or ():
                point = {**env, node.text: fmpq(k)}
                for visit in inner:
                    visit(point)
                self.evaluator.check_clock()

        return loop

    def _branch(self, node: Node) -> Visit:
        def branch(env: Env) -> None:
            taken = node.args[1:2] if self.evaluator.judge.certain(node.args[0], env) else node.args[2:]
            self.pending += [(arg, env) for arg in taken]

        return branch

    def _enter(self, node: Node) -> Visit:
        args = [self.evaluator.compile(arg) for arg in node.args]

        def enter(env: Env) -> None:
            values = tuple([arg(env) for arg in args])
            if not all(isinstance(value, fmpq) for value in values):
                return
            if (key := (node.text, *map(str, values))) not in self.entered:  # a rational is slow to hash
                self.entered.add(key)
                self.pending += list(self.evaluator.definitions.matching(node.text, values))[:1]
                self.evaluator.check_clock()

        return enter
