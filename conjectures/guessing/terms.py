"""The data that guessing works on: listed terms, or a formula that the oracle evaluates."""

from collections.abc import Sequence
from typing import Protocol

from flint import fmpq

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator
from walkcheck.conjectures.formula.evaluation.needs import prefetch
from walkcheck.conjectures.formula.evaluation.points import at_point
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.evaluation.values import NeedsExact, Value, rational, residue_of
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node
from walkcheck.oracle.counts import Moduli, Oracle


class Terms(Protocol):
    first: int
    count: int

    def residues(self, prime: int) -> list[int]:
        """Raises BadPrime if the prime divides a denominator."""
        ...

    def exact(self, needed: int) -> Sequence[fmpq]:
        """At least the first `needed` terms, and all of them if that is cheap."""
        ...


class ListedTerms:
    def __init__(self, terms: Sequence[fmpq], first: int = 0) -> None:
        self.terms, self.first, self.count = terms, first, len(terms)

    def residues(self, prime: int) -> list[int]:
        return [residue_of(term, prime) for term in self.terms]

    def exact(self, needed: int) -> Sequence[fmpq]:
        return self.terms


class FormulaTerms:
    """A formula at index = first, first + 1, ...; `env` holds its other variables."""

    def __init__(
        self, scope: Scope, oracle: Oracle, node: Node, index: str, indices: range, env: Env | None = None
    ) -> None:
        self.scope, self.oracle, self.node, self.index, self.env = scope, oracle, node, index, env or {}
        self.first, self.count = indices.start, len(indices)
        self._residues: dict[int, list[int]] = {}
        self._exact: list[fmpq] = []

    def envs(self, count: int) -> list[Env]:
        return [{**self.env, self.index: fmpq(self.first + k)} for k in range(count)]

    def values(self, count: int, moduli: Moduli = ()) -> list[Value]:
        evaluator, envs, values = Evaluator(self.scope, self.oracle, moduli), self.envs(count), []
        prefetch(evaluator, self.node, envs)
        with self.oracle.progress(f"{count} terms") as tick:
            for k, env in enumerate(envs):
                try:
                    value = evaluator.value(self.node, env)
                    values.append(residue_of(value, moduli[0]) if moduli else rational(value, "a term"))
                except FormulaError as error:
                    error.span = error.span or self.node.span
                    raise at_point(error, {self.index: self.first + k}) from None
                tick(1 / count)
        return values

    def cost(self, count: int, moduli: Moduli = ()) -> float:
        last = [{**self.env, self.index: fmpq(self.first + k)} for k in range(max(0, count - 3), count)]
        return depth.cost_at(Evaluator(self.scope, self.oracle, moduli), self.node, last)

    def residues(self, prime: int) -> list[int]:
        if prime not in self._residues:
            try:
                self._residues[prime] = self.values(self.count, (prime,))
            except NeedsExact:
                self._residues[prime] = [residue_of(term, prime) for term in self.exact(self.count)]
        return self._residues[prime]

    def exact(self, needed: int) -> Sequence[fmpq]:
        if len(self._exact) < needed:
            self._exact = self.values(self.count if self.cost(self.count) < 3 else needed)
        return self._exact


def default_count(terms: FormulaTerms, most: int = 200) -> int:
    """As many terms as are cheap."""
    most = most if depth.nesting(terms.scope, terms.node) < 2 else min(most, 80)
    return depth.affordable(most, 20, lambda count: terms.cost(count) < 3)
