"""Changes of coordinates that make a region an orthant.

If the region is a cone with independent facets, their values are the coordinates of a walk in an orthant.
With fewer facets than dimensions, that forgets the rest of the point, which only some counts can afford.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from operator import mul

from flint import fmpz_mat

from walkcheck.oracle.model import MAX_COORDINATE, MAX_STEPS, End, Model, Point, Query
from walkcheck.oracle.polyhedra import Form, is_inside
from walkcheck.oracle.rules import Weight


@dataclass(frozen=True)
class Cone:
    """A model whose only rule, beside the steps' weights, is that these forms stay >= 0."""

    facets: list[Form]
    weights: dict[Point, Weight]

    def image(self, point: Point) -> Point:
        return tuple(sum(map(mul, c, point)) + b for c, b in self.facets)

    def step_image(self, step: Point) -> Point:
        return tuple(sum(map(mul, c, step)) for c, _ in self.facets)

    def end_image(self, end: End) -> End | None:
        """The end in the new coordinates, if it is exactly the same set of walks."""
        fixed = [axis for axis, x in enumerate(end) if x is not None]
        known = [all(axis in fixed for axis, a in enumerate(c) if a) for c, _ in self.facets]
        if sum(known) != len(fixed):  # independent forms in the fixed coordinates must determine them
            return None
        values = self.image(tuple(x or 0 for x in end))
        return tuple(value if is_known else None for value, is_known in zip(values, known, strict=True))


@lru_cache(maxsize=256)
def cone_of(model: Model) -> Cone | None:
    """Its facets are independent, and its start is inside. The whole space has none."""
    if model.rules is None:
        units = [tuple(int(i == j) for j in range(model.dimension)) for i in range(model.dimension)]
        return Cone([(unit, 0) for unit in units], dict(model.weights))
    arrangement = model.rules.arrangement
    if arrangement is None or arrangement.uniform is None or model.rules.avoid:
        return None
    facets = arrangement.walls
    is_independent = not facets or fmpz_mat([list(c) for c, _ in facets]).rank() == len(facets)
    if not is_independent or not all(is_inside(form, model.start) for form in facets):
        return None
    return Cone(facets, {step: weight for step, weight in arrangement.uniform.items() if weight})


@lru_cache(maxsize=256)
def _plain(model: Model) -> tuple[Cone, Model] | None:
    cone = cone_of(model) if model.rules else None
    if cone is None or not 1 <= len(cone.facets) <= 3:
        return None
    if (
        not all(isinstance(w, int) and w > 0 for w in cone.weights.values())
        or sum(cone.weights.values()) > MAX_STEPS
    ):
        return None
    steps = sorted(cone.step_image(step) for step, weight in cone.weights.items() for _ in range(weight))
    start = cone.image(model.start)
    return (
        (cone, Model(tuple(steps), start))
        if max(abs(x) for p in (*steps, start) for x in p) <= MAX_COORDINATE
        else None
    )


def straightened(model: Model, queries: Collection[Query]) -> tuple[Model, dict[Query, Query]] | None:
    """A plain model with the same counts, and each query's counterpart; None unless all have one."""
    if (found := _plain(model)) is None:
        return None
    cone, plain = found
    ends = {end: cone.end_image(end) for end in {end for _, end in queries}}
    images = {query: (query[0], image) for query in queries if (image := ends[query[1]]) is not None}
    return (plain, images) if None not in ends.values() else None
