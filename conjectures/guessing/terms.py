"""The data that guessing works on: listed terms, or a formula that the oracle evaluates."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import sqrt
from random import Random
from typing import Protocol

from flint import fmpq

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator
from walkcheck.conjectures.formula.evaluation.needs import prefetch
from walkcheck.conjectures.formula.evaluation.points import at_point
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    OutOfData,
    Residue,
    rational,
    residue_of,
)
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op
from walkcheck.oracle.counts import Moduli, Oracle
from walkcheck.oracle.errors import LimitError

DEFAULT_LISTED = 1_001
"""How many terms of a long list are guessed from, unless more are asked for."""

_FARTHEST = (2_000, 300, 100, 0)
"""How many terms of a formula a guess is tried on, by the depth of nested sums."""
_FARTHEST_STEPWISE = (20_000, 800, 120, 0)
"""The same for a formula with floors or cases, which can follow a false pattern for much longer."""
_STEPWISE = {"floor", "ceiling", "round", "if", "mod", "min", "max", "abs", "gcd"}
_MOST_BITS = 8_000_000
"""In all the terms that are evaluated for that."""
_COUNTING_SECONDS = 0.2


class Terms(Protocol):
    first: int
    count: int
    """How many are guessed from."""

    def residues(self, prime: int) -> list[int]:
        """Raises BadPrime if the prime divides a denominator."""
        ...

    def exact(self, needed: int) -> Sequence[fmpq]:
        """At least the first `needed` terms, and all of them if that is cheap."""
        ...

    def continued(self, prime: int) -> list[int]:
        """The residues, followed by those of every later term that is supplied, or is cheap."""
        ...


class ListedTerms:
    """The first `count` of these terms are guessed from; by default all.

    With `only_these`, a guess is about them alone: a later term that breaks it is named, and no more.
    """

    def __init__(
        self, terms: Sequence[fmpq], first: int = 0, count: int | None = None, *, only_these: bool = False
    ) -> None:
        self.supplied, self.terms, self.only_these = terms, terms[:count], only_these
        self.first, self.count = first, len(self.terms)

    def continued(self, prime: int) -> list[int]:
        return [residue_of(term, prime) for term in self.supplied]

    def residues(self, prime: int) -> list[int]:
        return [residue_of(term, prime) for term in self.terms]

    def exact(self, needed: int) -> Sequence[fmpq]:
        return self.terms


class FormulaTerms:
    """A formula at index = first, first + 1, ...; `env` holds its other variables."""

    def __init__(
        self,
        scope: Scope,
        oracle: Oracle,
        node: Node,
        index: str,
        indices: range,
        env: Env | None = None,
        effort: float = 1.0,
    ) -> None:
        self.scope, self.oracle, self.node, self.index, self.env = scope, oracle, node, index, env or {}
        self.first, self.count = indices.start, len(indices)
        self._residues: dict[int, list[int]] = {}
        self._exact: list[fmpq] = []
        self._continued: dict[int, list[int]] = {}
        self.effort = effort
        """The share of the usual number of later terms that `continued` evaluates."""

    def envs(self, count: int) -> list[Env]:
        return [{**self.env, self.index: fmpq(self.first + k)} for k in range(count)]

    def values(self, count: int, moduli: Moduli = ()) -> list[int | fmpq]:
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
        if len(self._exact) == self.count:
            return [residue_of(term, prime) for term in self._exact]
        if prime not in self._residues:
            try:
                self._residues[prime] = self.values(self.count, (prime,))
            except NeedsExact:
                if not (exact := self.exact(self.count)):
                    raise
                self._residues[prime] = [residue_of(term, prime) for term in exact]
        return self._residues[prime]

    def exact(self, needed: int) -> Sequence[fmpq]:
        if len(self._exact) < needed:
            self._exact = self.values(self.count if self.cost(self.count) < 3 else needed)
        return self._exact

    def continued(self, prime: int) -> list[int]:
        if prime not in self._continued:
            self._continued[prime] = [*self.residues(prime), *self._later(prime)]
        return self._continued[prime]

    def _later(self, prime: int) -> Iterator[int]:
        envs = self.envs(self._farthest(prime))[self.count :]
        modular, exact = (Evaluator(self.scope, self.oracle, moduli) for moduli in ((prime,), ()))
        prefetch(modular, self.node, envs)
        # The terms end where the formula does: at a pole, a limit on size, or the last of a list.
        with suppress(FormulaError, LimitError, NeedsExact):
            for env in envs:
                try:
                    value = modular.value(self.node, env)
                except NeedsExact:
                    value = exact.value(self.node, env)
                yield residue_of(value, prime)

    def _farthest(self, prime: int) -> int:
        """How many terms are cheap. It is an estimate, and no clock, so that verdicts repeat."""
        reached = self.scope.reached(self.node)
        bodies = [self.node, *(c.body for name in reached for c in self.scope.definitions.get(name, ()))]
        stepwise = _STEPWISE & set(map(self.scope.builtin, reached)) or any(
            part.op is Op.LIST for body in bodies for part in body.walk()
        )
        most = (_FARTHEST_STEPWISE if stepwise else _FARTHEST)[depth.nesting(self.scope, self.node)]
        # Terms are taken to grow in length as n does, so that N of them have about N² times this many bits.
        bits_per_index = max((term.height_bits() for term in self._exact), default=1) / self.count
        most = int(self.effort * min(most, sqrt(_MOST_BITS / max(bits_per_index, 1e-3))))
        if self.scope.counts_walks(self.node):
            most = min(most, 2 * self.count)
            return depth.affordable(most, self.count, lambda n: self.cost(n, (prime,)) < _COUNTING_SECONDS)
        listed = [self.scope.listed[name] for name in reached & self.scope.listed.keys()]
        return max([most, *(data.offset + len(data.terms) - self.first for data in listed)])

    def is_supplied(self, count: int) -> bool:
        """Whether the lists that the formula uses reach this far."""
        if not self.scope.reached(self.node) & self.scope.listed.keys():
            return True
        try:
            Evaluator(self.scope, self.oracle).value(self.node, self.envs(count)[-1])
        except OutOfData:
            return False
        except (FormulaError, NeedsExact):
            pass  # the evaluation proper reports it
        return True


class TermsAtRandomPoint(FormulaTerms):
    """A sequence of polynomials, at values of their variables that are drawn modulo the prime."""

    def __init__(self, terms: FormulaTerms, symbols: Sequence[str], seed: str) -> None:
        indices = range(terms.first, terms.first + terms.count)
        super().__init__(terms.scope, terms.oracle, terms.node, terms.index, indices, terms.env, terms.effort)
        self.symbols, self.seed = symbols, seed

    def residues(self, prime: int) -> list[int]:
        random = Random(self.seed)
        point = {symbol: Residue(random.randrange(prime), prime) for symbol in self.symbols}
        self.env = {**self.env, **point}
        try:
            return super().residues(prime)
        except NeedsExact:
            raise FormulaError(
                f"the terms must be rational functions of {', '.join(self.symbols)}", self.node
            ) from None

    def exact(self, needed: int) -> Sequence[fmpq]:
        return []


def default_count(terms: FormulaTerms, most: int = 200) -> int:
    """As many terms as are cheap."""
    most = most if depth.nesting(terms.scope, terms.node) < 2 else min(most, 80)
    most = depth.affordable(most, 20, lambda count: terms.cost(count) < 3)
    return next((count for count in range(most, 1, -1) if terms.is_supplied(count)), 1)
