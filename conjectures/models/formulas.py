"""A region and weights as formulas, which the oracle calls at each point and step."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq

from walkcheck.conjectures.formula.evaluation.equations import definitions_of
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.indeterminates import Symbolic
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.evaluation.values import TooLarge, Undefined, Value, describe
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op
from walkcheck.conjectures.models.coordinates import TIME, axes
from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.errors import InputError
from walkcheck.oracle.polyhedra import Point
from walkcheck.oracle.rules import Weight, polynomials

_LETTER = re.compile(r"(?<![^\W\d])[^\W\d_](?:_?\d+)?(?!\w)")
_MOST_REMEMBERED = 1 << 18
_GREEK = "alpha beta delta epsilon lambda mu nu omega rho sigma tau theta xi"


class UndefinedRule(InputError):
    """A region or a weight has no value at a point that a walk reaches. No claim can be checked past that."""


def read_formula(scope: Scope, text: str, key: str, variables: Collection[str] = ()) -> Node:
    """Any single letter may be an indeterminate, so p(1-p) is a product."""
    letters = set(_LETTER.findall(text)) - scope.own_functions - {"C", "F", "G", "O", "Γ"}
    node = scope.read(text, key, {*variables, *letters})
    if scope.counts_walks(node):
        raise FormulaError(f"`{key}` cannot depend on counts of walks", node)
    return node


def letters_in(scope: Scope, node: Node, known: Collection[str] = ()) -> list[str]:
    """The names that nothing gives a value. A longer word is more likely a slip, and is left unknown."""
    free = node.free_names() - {*known}
    for name in scope.reached(node) & scope.definitions.keys():
        free.update(*(clause.body.free_names() - {*clause.parameters} for clause in scope.definitions[name]))
    names = free - scope.definitions.keys() - scope.own_functions - {"π"}
    return sorted(name for name in names if _LETTER.fullmatch(name) or name in _GREEK.split())


def refuse_hidden_coordinates(scope: Scope, node: Node, variables: Collection[str]) -> None:
    """A definition does not see the point or the time, and would take them for indeterminates."""
    for name in sorted(scope.reached(node) & scope.definitions.keys()):
        for clause in scope.definitions[name]:
            free = clause.body.free_names() - {*clause.parameters, *scope.definitions}
            if hidden := sorted(free & {*variables}):
                raise FormulaError(
                    f"a definition does not see {hidden[0]}; pass it to {name} as an argument", clause.body
                )


def refuse_compared_letters(node: Node, letters: Collection[str]) -> None:
    """[y = 0] in one dimension would silently be 0."""
    for part in node.walk():
        if part.op in (Op.RELATION, Op.CONGRUENCE) and (compared := sorted(part.free_names() & {*letters})):
            raise FormulaError(f"'{compared[0]}' is neither a coordinate of this model nor defined", part)


def as_weight(value: Value, what: str = "a weight") -> fmpq | Symbolic:
    if not isinstance(value, fmpq | Symbolic):
        raise Undefined(f"{what} must be rational, not {describe(value)}")
    return value


def cleared(value: fmpq | Symbolic, divisor: Any, letters: tuple[str, ...]) -> Weight:
    """The value times the divisor, in the oracle's types."""
    product = value * Symbolic.of(letters, divisor) if letters else value
    if isinstance(product, Symbolic):
        if not product.bottom.is_one():
            raise Undefined(
                f"the weight {product} is no polynomial. A letter may stand in a denominator only if"
                " the weights take few values, between hyperplanes"
            )
        return product.top
    return int(product.p) if product.q == 1 else product


def common_denominator(values: Collection[fmpq | Symbolic], letters: tuple[str, ...]) -> Weight:
    bottoms = [value.bottom for value in values if isinstance(value, Symbolic) and not value.bottom.is_one()]
    if not bottoms:
        return 1
    multiple = polynomials(letters).constant(1)
    for bottom in bottoms:
        multiple *= bottom / bottom.gcd(multiple)
    return multiple


@dataclass
class Formulas:
    scope: Scope
    """Its model is not used."""
    dimension: int
    region: Node
    weight: Node | None
    step_weights: Mapping[Point, Node]
    divisor: Weight = 1
    _step_values: dict[Point, fmpq | Symbolic] = field(default_factory=dict, init=False)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Formulas, (
            self.scope,
            self.dimension,
            self.region,
            self.weight,
            self.step_weights,
            self.divisor,
        )

    @cached_property
    def is_timed(self) -> bool:
        return bool(self.weight and TIME in self.weight.free_names())

    @cached_property
    def _remembered(self) -> tuple[Callable[[Point, Point], bool], Callable[[Point, Point, int], Weight]]:
        remember = lru_cache(maxsize=_MOST_REMEMBERED)
        return remember(self._allows), remember(self._factor)

    def allows(self, point: Point, step: Point) -> bool:
        return self._remembered[0](point, step)

    def factor(self, point: Point, step: Point, time: int) -> Weight:
        return self._remembered[1](point, step, time if self.is_timed else 0)

    @cached_property
    def evaluator(self) -> Evaluator:
        evaluator = Evaluator(self.scope, Oracle())
        evaluator.letters.may_be_compared = False
        return evaluator

    @cached_property
    def axes(self) -> dict[str, int]:
        return axes(self.dimension)

    def definitions(self) -> list[Node]:
        return definitions_of(self.scope, self.region, self.weight)

    def of_step(self, step: Point) -> fmpq | Symbolic:
        if step not in self._step_values:
            node = self.step_weights.get(step)
            self._step_values[step] = as_weight(self.evaluator.value(node, {})) if node else fmpq(1)
        return self._step_values[step]

    def step_env(self, step: Point) -> dict[str, fmpq]:
        return {f"d{name}": fmpq(step[axis]) for name, axis in self.axes.items()}

    def _env(self, point: Point, step: Point) -> dict[str, fmpq]:
        return {name: fmpq(point[axis]) for name, axis in self.axes.items()} | self.step_env(step)

    def _allows(self, point: Point, step: Point) -> bool:
        try:
            return self.evaluator.truth(self.region, self._env(point, step)).holds
        except FormulaError as error:
            raise UndefinedRule(f"the region is undefined at {_shown(point)}: {error}") from None

    def at(self, point: Point, step: Point, time: int) -> fmpq | Symbolic:
        """The value of `weight`."""
        with _placing(point, step, time):
            env = self._env(point, step) | {TIME: fmpq(time)}
            return as_weight(self.evaluator.value(self.weight, env)) if self.weight else fmpq(1)

    def _factor(self, point: Point, step: Point, time: int) -> Weight:
        if (own := self.of_step(step)) == 0:
            return 0
        with _placing(point, step, time):
            return cleared(own * self.at(point, step, time), self.divisor, self.scope.letters)


@contextmanager
def _placing(point: Point, step: Point, time: int) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise UndefinedRule(
            f"the weight is {'too large' if isinstance(error, TooLarge) else 'undefined'} where the"
            f" step {_shown(step)} reaches {_shown(point)}"
            f"{f', as step number {time}' if time else ''}: {error}"
        ) from None


def _shown(point: Point) -> str:
    return f"({', '.join(map(str, point))})"
