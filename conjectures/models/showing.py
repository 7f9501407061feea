"""What a report needs to describe and draw a model."""

from contextlib import suppress

from walkcheck.conjectures.formula.syntax.tree import Node
from walkcheck.conjectures.models.formulas import Formulas, UndefinedRule
from walkcheck.oracle.model import Model, Point

RADIUS = 5


def _formulas_of(model: Model) -> Formulas | None:
    source = model.rules.source if model.rules else None
    return source if isinstance(source, Formulas) else None


def model_definitions(model: Model) -> list[Node]:
    """Those that its region and its `weight` use."""
    return formulas.definitions() if (formulas := _formulas_of(model)) else []


def step_weights(model: Model) -> list[str]:
    """For each of the model's steps; none if they have no weights of their own."""
    if not (formulas := _formulas_of(model)) or not formulas.step_weights:
        return []
    return [str(formulas.of_step(step)) for step in model.steps]


def region_rows(model: Model) -> tuple[tuple[int, int], list[str]] | None:
    """The lower left point, and rows of marks: + in the region, and x where `weight` applies too.

    A line is one row. In more dimensions, this is the plane through the start.
    """
    if model.rules is None:
        return None
    x, y, *rest = (*model.start, 0)[: max(2, model.dimension)]
    xs, ys = (
        range(x - RADIUS, x + RADIUS + 1),
        range(y - RADIUS, y + RADIUS + 1) if model.dimension > 1 else range(1),
    )
    rows = ["".join(_mark(model, (i, j, *rest)[: model.dimension]) for i in xs) for j in ys]
    return (xs[0], ys[0]), rows


def _mark(model: Model, point: Point) -> str:
    formulas = _formulas_of(model)
    with suppress(UndefinedRule):
        steps = [step for step in list(model.weights)[:30] if model.allows(point, step)]
        if not steps:
            return " "
        is_weighted = formulas and any(formulas.at(point, step, 1) != 1 for step in steps)
        return "x" if is_weighted else "+"
    return "?"
