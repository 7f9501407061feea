"""Walks with few states, each a point and a part of a pattern: their series are rational."""

from collections import defaultdict
from operator import add, mul

from flint import fmpq, fmpq_mat, fmpq_poly

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.functions import CONSTANTS
from walkcheck.conjectures.formula.syntax.polynomials import factored
from walkcheck.conjectures.formula.syntax.tree import Node, Op, all_of, call, name, number, relation
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.models.ends import (
    STAR,
    end_of,
    is_only_in_the_statement,
    require_integers,
)
from walkcheck.conjectures.proofs.verify.proof import Step
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.walks.bounded import MAX_POINTS
from walkcheck.oracle.model import End, Model, Point
from walkcheck.oracle.patterns import automaton
from walkcheck.oracle.recurrence import count_by_recurrence

_MOST_CASES = 24
_MOST_BITS = 64
"""Of a weight."""


class Transfer:
    def __init__(self, claim: Claim, points: list[Point], matrix: fmpq_mat) -> None:
        self.claim, self.model, self.points, self.size = claim, claim.scope.model, points, len(points)
        self.denominator = fmpq_poly(matrix.charpoly().coeffs()[::-1])
        """det(1 - z M)."""
        self.steps: list[Step] = []
        self._series: dict[End, Node] = {}

    @staticmethod
    def of(claim: Claim, counts: list[Node]) -> "Transfer | None":
        model = claim.scope.model
        if model.rules is None or model.rules.is_timed:
            return None
        kept, transitions, states = _axes_that_matter(model, counts), automaton(model), [(0, model.start)]
        entries: dict[tuple[int, int], fmpq] = defaultdict(fmpq)
        for row, (run, point) in enumerate(states):
            for step, following in transitions[run].items():
                reached = tuple(map(add, point, map(mul, step, kept)))
                if model.allows(reached, step) and (weight := fmpq(model.rules.factor(reached, step, 0))):
                    require(weight.height_bits() <= _MOST_BITS, "its weights are too large")
                    states += [] if (following, reached) in states else [(following, reached)]
                    entries[row, states.index((following, reached))] += weight * model.weights[step]
                if len(states) > MAX_POINTS:
                    return None
        indices = range(len(states))
        matrix = fmpq_mat([[entries.get((i, j), 0) for j in indices] for i in indices])
        return Transfer(claim, [point for _, point in states], matrix)

    def count(self, count: Node) -> Node:
        end = end_of(self.model, count)
        require_integers(self.claim, count)
        if any(x.free_names() for x in end):
            return self._by_cases(count.args[0], end)
        value = self.claim.evaluator().integer
        fixed = tuple(None if x == STAR else value(x, {}, "a coordinate") for x in end)
        if count.text == "F":
            return self._coefficient(count.args[0], fixed)
        # G has no value at a number, though a fraction has.
        require(self._is_at_a_series_variable(count), "in a bounded region, G is covered only at a variable")
        return self._fraction(fixed).substitute({"z": count.args[0]})

    def _coefficient(self, length: Node, end: End) -> Node:
        return call("coefficient", self._fraction(end), name("z"), length)

    def _by_cases(self, length: Node, end: list[Node]) -> Node:
        """One for each end that a walk can have."""
        cases = {tuple(None if x == STAR else c for x, c in zip(end, p, strict=True)): 0 for p in self.points}
        require(len(cases) <= _MOST_CASES, f"its end can be any of more than {_MOST_CASES} points")
        require(self.claim.scope.builtin("if"), "it gives if another meaning")
        result = call("coefficient", number(0), name("z"), length)  # which still asks for an integer length
        for case in cases:
            tests = [relation(x, "=", number(c)) for x, c in zip(end, case, strict=True) if c is not None]
            result = call("if", all_of(tests), self._coefficient(length, case), result)
        return result

    def _is_at_a_series_variable(self, count: Node) -> bool:
        claim, argument = self.claim, count.args[0]
        bound = {part.bound_variable() for part in claim.formula.walk()}
        return (
            claim.conjecture.kind == "series"
            and argument.op is Op.NAME
            and argument.text not in {*claim.variables, *claim.scope.definitions, *CONSTANTS, *bound}
            and is_only_in_the_statement(claim, count)
        )

    def _fraction(self, end: End) -> Node:
        """By Cramer's rule the numerator has a lower degree than the size, so that many counts give it."""
        if end not in self._series:
            counts = count_by_recurrence(self.model, [(length, end) for length in range(self.size)])
            series = fmpq_poly([counts[length, end] for length in range(self.size)])
            fraction = factored(series.mul_low(self.denominator, self.size), "z", self.denominator)
            equation = relation(
                wording.count(name("n"), end), "=", call("coefficient", fraction, name("z"), name("n"))
            )
            text = (
                f"A walk can be in only {self.size} states. The matrix of the steps between them gives {{}}."
            )
            self.steps.append(Step("The transfer matrix", text, (equation,), (Theorem.CAYLEY_HAMILTON,)))
            self._series[end] = fraction
        return self._series[end]


def _axes_that_matter(model: Model, counts: list[Node]) -> list[bool]:
    """Along a strip, the place does not: no rule looks at it, and every count sums over it."""
    table = model.rules.arrangement if model.rules else None
    if table is None:
        return [True] * model.dimension
    ends = [end_of(model, count) for count in counts]
    return [
        any(direction[axis] for direction, _ in table.forms) or any(end[axis] != STAR for end in ends)
        for axis in range(model.dimension)
    ]
