"""Walks with few states, each a point and a part of a pattern: their series are rational."""

from operator import add

from flint import fmpq, fmpq_mat, fmpq_poly

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.syntax.polynomials import factored
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name, relation
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.models.ends import STAR, end_of
from walkcheck.conjectures.proofs.verify.proof import Step
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.walks.bounded import MAX_POINTS
from walkcheck.oracle.model import End
from walkcheck.oracle.patterns import automaton
from walkcheck.oracle.recurrence import count_by_recurrence

_MOST_BITS = 64
"""Of a weight."""


class Transfer:
    def __init__(self, claim: Claim, matrix: fmpq_mat) -> None:
        self.claim, self.model, self.size = claim, claim.scope.model, matrix.nrows()
        self.denominator = fmpq_poly(matrix.charpoly().coeffs()[::-1])
        """det(1 - z M)."""
        self.steps: list[Step] = []
        self._series: dict[End, Node] = {}

    @staticmethod
    def of(claim: Claim) -> "Transfer | None":
        model = claim.scope.model
        if model.rules is None or model.rules.is_timed:
            return None
        transitions, states, entries = automaton(model), [(0, model.start)], {}
        for row, (run, point) in enumerate(states):
            for step, following in transitions[run].items():
                reached = tuple(map(add, point, step))
                if model.allows(reached, step) and (weight := fmpq(model.rules.factor(reached, step, 0))):
                    require(weight.height_bits() <= _MOST_BITS, "its weights are too large")
                    states += [] if (following, reached) in states else [(following, reached)]
                    entries[row, states.index((following, reached))] = weight * model.weights[step]
                if len(states) > MAX_POINTS:
                    return None
        indices = range(len(states))
        return Transfer(claim, fmpq_mat([[entries.get((i, j), 0) for j in indices] for i in indices]))

    def count(self, count: Node) -> Node:
        end = end_of(self.model, count)
        require(not any(x.free_names() for x in end), "in a bounded region, only fixed ends are covered")
        require(not any(part.op is Op.CALL for x in end for part in x.walk()), "an end in it is not a number")
        value = self.claim.evaluator().integer
        series = self._fraction(tuple(None if x == STAR else value(x, {}, "a coordinate") for x in end))
        if count.text == "F":
            return call("coefficient", series, name("z"), count.args[0])
        # G has no value at a number, though a fraction has.
        require(
            count.args[0].op is Op.NAME and self._is_series_variable(count), "G is not taken at a variable"
        )
        return series.substitute({"z": count.args[0]})

    def _is_series_variable(self, count: Node) -> bool:
        claim = self.claim
        is_stated = any(part == count for part in claim.formula.walk())
        others = {
            *claim.variables,
            *claim.scope.definitions,
            *(p.bound_variable() for p in claim.formula.walk()),
        }
        in_definitions = any(
            part == count
            for clauses in claim.scope.definitions.values()
            for c in clauses
            for part in c.body.walk()
        )
        return (
            claim.conjecture.kind == "series"
            and is_stated
            and not in_definitions
            and count.args[0].text not in others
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
