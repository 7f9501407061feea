"""The 79 essentially different small-step models of the quadrant, derived from all 256 step sets.

The classification is that of Bousquet-Mélou and Mishna, arXiv:0810.4387.
"""

from itertools import combinations

from walkcheck.oracle.model import COMPASS, NAMED, Model, Point


def _is_essential(steps: tuple[Point, ...]) -> bool:
    """False if no walk can start, or if one wall never matters, which leaves a half-plane problem."""
    if {-1, 1} - {x for x, _ in steps} or {-1, 1} - {y for _, y in steps}:
        return False
    if not any(x >= 0 and y >= 0 for x, y in steps):
        return False
    return any(x < y for x, y in steps) and any(x > y for x, y in steps)


def name_of(model: Model) -> str:
    """The model's well-known name, or else its steps."""
    return next((name for name in NAMED if Model.of(name) == model), str(model))


def quadrant_models() -> list[Model]:
    """One model from each pair of mirror images, the named one if there is one.

    >>> len(quadrant_models())
    79
    """
    named = {Model.of(name) for name in NAMED}
    models: dict[Model, None] = {}
    for size in range(1, 9):
        for steps in filter(_is_essential, combinations(COMPASS.values(), size)):
            model, mirror = Model.of(steps), Model.of([(y, x) for x, y in steps])
            if mirror not in models and (mirror not in named or mirror == model):
                models[model] = None
    return list(models)
