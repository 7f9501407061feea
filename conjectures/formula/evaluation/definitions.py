"""Calls of the functions in `define`: cases, memory, and recursion deeper than Python's stack."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from flint import acb, fmpq

from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    Residue,
    TooLarge,
    Undefined,
    Value,
    describe,
)
from walkcheck.conjectures.formula.syntax.tree import Node

if TYPE_CHECKING:
    from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator

Call = tuple[str, tuple[Value, ...]]

MAX_RECURSION = 100_000
_NESTED_CALLS = 12


class _Deferred(Exception):
    """A recursive definition has gone deep. Its caller evaluates this call first, then tries again."""


class Definitions:
    def __init__(self, evaluator: "Evaluator") -> None:
        self._evaluator = evaluator
        self._memo: dict[Call, Value] = {}
        self._depth = 0

    def forget_balls(self) -> None:
        """They are too wide once the precision is raised."""
        self._memo = {call: value for call, value in self._memo.items() if type(value) is not acb}

    def call(self, name: str, values: tuple[Value, ...]) -> Value:
        if any(type(value) is not fmpq for value in values):
            return self._enter(name, values)
        if (known := self._memo.get((name, values))) is not None:
            return known
        if self._depth > _NESTED_CALLS:
            raise _Deferred((name, values))
        if self._depth:
            known = self._memo[name, values] = self._enter(name, values)
            return known
        return self._call_with_own_stack((name, values))

    def _call_with_own_stack(self, wanted: Call) -> Value:
        pending = {wanted: None}
        while pending:
            call = next(reversed(pending))
            try:
                self._memo[call] = self._enter(*call)
                del pending[call]
            except _Deferred as deferred:
                name, values = call = deferred.args[0]
                if call in pending:
                    shown = f"{name}({', '.join(map(describe, values))})"
                    raise Undefined(f"circular definition: {shown} depends on itself") from None
                if len(pending) * _NESTED_CALLS > MAX_RECURSION:
                    raise TooLarge(f"the definition of {name} recurses over {MAX_RECURSION:,} deep") from None
                pending[call] = None
        return self._memo[wanted]

    def _enter(self, name: str, values: tuple[Value, ...]) -> Value:
        if self._depth > 3 * _NESTED_CALLS:
            raise Undefined(f"circular definition: {name} depends on itself")
        self._evaluator.check_clock()
        body, env = next(self.matching(name, values), (None, {}))
        if body is None:
            raise Undefined(f"no definition covers {name}({', '.join(map(describe, values))})")
        self._depth += 1
        try:
            return self._evaluator.compile(body)(env)
        except _Deferred as deferred:
            if self._depth > 1 or all(type(value) is fmpq for value in values):
                raise
            wanted = deferred.args[0]
        finally:
            self._depth -= 1
        self._call_with_own_stack(wanted)
        return self._enter(name, values)

    def matching(self, name: str, values: tuple[Value, ...]) -> Iterator[tuple[Node, "Env"]]:
        for clause in self._evaluator.scope.definitions[name]:
            pairs = list(zip(clause.patterns, values, strict=True))
            cases = [(pattern, value) for pattern, value in pairs if isinstance(pattern, int)]
            if any(type(value) is Residue for _, value in cases):
                raise NeedsExact
            if any(type(value) is acb for _, value in cases):
                raise Undefined(f"{name} is defined by cases, so it needs exact arguments")
            if all(type(value) is fmpq and value == pattern for pattern, value in cases):
                yield clause.body, {pattern: value for pattern, value in pairs if isinstance(pattern, str)}
