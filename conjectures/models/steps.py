"""Steps with weights: a table, the text of a table, or a Laurent polynomial."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq

from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.indeterminates import Symbolic
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.evaluation.values import Value
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, number
from walkcheck.conjectures.models.coordinates import axes
from walkcheck.conjectures.models.formulas import letters_in, read_formula
from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.errors import InputError
from walkcheck.oracle.model import COMPASS, MAX_DIMENSION, Point, read_steps

_POLYNOMIAL = re.compile(r"(?<![A-Za-z_])(?:[xyz]+|x[1-9])(?![A-Za-z_])")
_ITEM = re.compile(
    r"""\s* ["']? (?P<step> [(\[] [^()\[\]]* [)\]] | [+\-−]?\w+ ) ["']?   # E, "E" or (1, 1)
        \s* [=:] \s* (?P<weight> .+? ) \s*""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class WeightedStep:
    step: Point
    weight: Node


def has_weights(steps: object) -> bool:
    return isinstance(steps, Mapping) or (
        isinstance(steps, str) and bool(re.search("[=:]", steps) or _POLYNOMIAL.search(steps))
    )


def weighted_steps(steps: str | Mapping[str, str], scope: Scope) -> list[WeightedStep]:
    if isinstance(steps, str) and not re.search("[=:]", steps):
        return _terms(steps, scope)
    found = []
    for written, weight in _items(steps) if isinstance(steps, str) else steps.items():
        vectors = read_steps(
            f"({written})" if re.fullmatch(r"[-+\d\s]+,[-+\d\s,]+", written) else _round(written)
        )
        if len(vectors) != 1:
            raise InputError(f"'{written}' is not one step, such as E or \"(1, -1)\"")
        found.append(WeightedStep(vectors[0], read_formula(scope, weight, "steps")))
    return found


def _round(step: str) -> str:
    """As a key, [1, 1] can only be one step."""
    return step.replace("[", "(").replace("]", ")")


def _items(text: str) -> list[tuple[str, str]]:
    """
    >>> _items('{E = 2, (1, 1) = "max(1, 2)"}')
    [('E', '2'), ('(1, 1)', 'max(1, 2)')]
    """
    parts, depth = [""], 0
    for character in text.strip().removeprefix("{").removesuffix("}"):
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    items = []
    for part in filter(str.strip, parts):
        if not (item := _ITEM.fullmatch(part)):
            raise InputError(f"cannot read '{part.strip()}' as a step with its weight, such as E = 1/2")
        items.append((item["step"], item["weight"].strip("\"'")))
    return items


def _terms(text: str, scope: Scope) -> list[WeightedStep]:
    """Each monomial in the coordinates is a step, and its coefficient the weight."""
    every = axes(MAX_DIMENSION)
    spaced = re.sub(r"(?<![A-Za-z_])[xyz]{2,}(?![A-Za-z_])", lambda run: " ".join(run[0]), text)
    node = read_formula(scope, spaced, "steps", every)
    coordinates = sorted(node.free_names() & every.keys(), key=every.__getitem__)
    if len({every[name] for name in coordinates}) != len(coordinates) or not coordinates:
        raise FormulaError("a polynomial of steps is in x, y and z, or else in x1, x2, ...", node)
    names = (*coordinates, *letters_in(scope, node, coordinates))
    scope.check(node, names)
    value = Evaluator(Scope(definitions=scope.definitions, letters=names), Oracle()).value(node, {})
    pole = value.bottom.degrees()[: len(coordinates)] if isinstance(value, Symbolic) else None
    if not isinstance(value, Symbolic) or value.bottom.term_content().degrees()[: len(coordinates)] != pole:
        raise FormulaError("steps need a Laurent polynomial, such as x + 1/x + x y", node)
    steps = []
    for exponents in sorted({exponents[: len(coordinates)] for exponents in value.top.monoms()}):
        step = [0] * (every[coordinates[-1]] + 1)
        weight: Value | None = value
        for name, exponent, below in zip(coordinates, exponents, pole, strict=True):
            step[every[name]] = power = int(exponent - below)
            weight = weight.coefficient(name, power) if isinstance(weight, Symbolic) else weight
        assert isinstance(weight, Symbolic | fmpq)
        steps.append(
            WeightedStep(tuple(step), weight.tree() if isinstance(weight, Symbolic) else number(weight))
        )
    return steps


def step_text(step: Point) -> str:
    """
    >>> step_text((1, 1)), step_text((2, -1)), step_text((-1,))
    ('NE', '(2, -1)', '-1')
    """
    named = next((name for name, vector in COMPASS.items() if vector == step), None)
    return named or (str(step[0]) if len(step) == 1 else str(step))
