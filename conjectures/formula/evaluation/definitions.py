"""Calls of the functions in `define`: cases, memory, and recursion deeper than Python's stack."""

from collections.abc import Hashable, Iterator

from flint import acb, fmpq

from walkcheck.conjectures.formula.evaluation.context import Context, Env
from walkcheck.conjectures.formula.evaluation.indeterminates import Symbolic
from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    NeedsPrecision,
    Residue,
    TooLarge,
    Undefined,
    Value,
    describe,
)
from walkcheck.conjectures.formula.syntax.tree import Node

Key = tuple[str, tuple[Hashable, ...]]

MAX_RECURSION = 100_000
_NESTED_CALLS = 12
"""How many calls stand on Python's stack at once."""


class _Deferred(Exception):
    """A recursive definition has gone deep. Its caller evaluates this call first, then tries again."""

    def __init__(self, key: Key, values: tuple[Value, ...], level: int) -> None:
        self.key, self.values, self.level = key, values, level


class Definitions:
    def __init__(self, evaluator: Context) -> None:
        self._evaluator = evaluator
        self._memo: dict[Key, Value] = {}
        """The calls with rational arguments."""
        self._passing: dict[Key, Value] = {}
        """The other calls, which are kept only until the outermost one returns."""
        self._depth = self._base = 0
        """The calls on Python's stack, and those below them that wait on our own."""

    def forget_balls(self) -> None:
        """They are too wide once the precision is raised."""
        self._memo = {key: value for key, value in self._memo.items() if not isinstance(value, acb)}

    def call(self, name: str, values: tuple[Value, ...]) -> Value:
        if letters := self._evaluator.letters.values:  # they are passed on as further arguments
            values = (*values, *letters.values())
        memo = self._memo_for(values)
        key = name, tuple(map(_fingerprint, values))
        if (known := memo.get(key)) is not None:
            return known
        if not self._depth:
            try:
                return self._call_with_own_stack(key, values)
            finally:
                self._passing.clear()
        if (level := self._base + self._depth) > MAX_RECURSION:
            raise TooLarge(f"the definition of {name} recurses over {MAX_RECURSION:,} deep")
        if self._depth > _NESTED_CALLS:
            raise _Deferred(key, values, level)
        known = memo[key] = self._enter(name, values)
        return known

    def _memo_for(self, values: tuple[Value, ...]) -> dict[Key, Value]:
        for value in values:
            if not isinstance(value, fmpq | Symbolic):
                return self._passing
        return self._memo

    def _call_with_own_stack(self, wanted: Key, arguments: tuple[Value, ...]) -> Value:
        pending = {wanted: (arguments, 0)}
        while True:
            key, (values, self._base) = next(reversed(pending.items()))
            try:
                value = self._memo_for(values)[key] = self._enter(key[0], values)
            except _Deferred as deferred:
                if deferred.key in pending:
                    shown = _shown(deferred.key[0], deferred.values)
                    raise Undefined(f"circular definition: {shown} depends on itself") from None
                pending[deferred.key] = deferred.values, deferred.level
                continue
            pending.popitem()
            if not pending:
                return value

    def _enter(self, name: str, values: tuple[Value, ...]) -> Value:
        self._evaluator.check_clock()
        letters, outer = self._evaluator.letters, self._evaluator.letters.values
        own = len(values) - len(outer)
        values, passed = values[:own], values[own:]
        body, env = next(self.matching(name, values), (None, {}))
        if body is None:
            raise Undefined(f"no definition covers {_shown(name, values)}")
        self._depth += 1
        if passed:
            letters.values = dict(zip(outer, passed, strict=True))
        try:
            return self._evaluator.compile(body)(env)
        finally:
            self._depth -= 1
            letters.values = outer

    def matching(self, name: str, values: tuple[Value, ...]) -> Iterator[tuple[Node, Env]]:
        for clause in self._evaluator.scope.definitions[name]:
            pairs = list(zip(clause.patterns, values, strict=True))
            for pattern, value in pairs:
                if isinstance(pattern, int) and isinstance(value, Symbolic):
                    self._evaluator.letters.compared(value)
            if all(_fits(name, pattern, value) for pattern, value in pairs if isinstance(pattern, int)):
                yield clause.body, {pattern: value for pattern, value in pairs if isinstance(pattern, str)}


def _fits(name: str, case: int, value: Value) -> bool:
    match value:
        case fmpq():
            return value == case
        case Residue():
            raise NeedsExact
        case acb():
            raise Undefined(f"{name} is defined by cases, so it needs exact arguments")
    return False


def _fingerprint(value: Value) -> Hashable:
    """The same whenever an argument is computed again in the same way."""
    match value:
        case fmpq():  # whose own hash is several times as slow
            return int(value.p) if value.q == 1 else (int(value.p), int(value.q))
        case acb() if not value.is_finite():
            raise NeedsPrecision
        case acb():
            return tuple(x.man_exp() for part in (value.real, value.imag) for x in (part.mid(), part.rad()))
        case Residue():
            return "residue", value.value
    return value


def _shown(name: str, values: tuple[Value, ...]) -> str:
    return f"{name}({', '.join(map(describe, values))})"
