"""The geometry of a request: which cells can be reached, and which can still matter."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import gcd, prod

from flint import fmpz_mat

from walkcheck.oracle.model import Model, Point, Query


@dataclass(frozen=True)
class Region:
    """A box that shrinks with time, and holds every cell from which a query can be reached."""

    model: Model
    length: int
    ceiling: tuple[int | None, ...]

    @staticmethod
    def of(model: Model, queries: Collection[Query]) -> "Region":
        ceiling = []
        for axis, down in enumerate(model.fall):
            tops = [None if (x := end[axis]) is None else x + length * down for length, end in queries]
            ceiling.append(None if None in tops else max(top for top in tops if top is not None))
        return Region(model, max(length for length, _ in queries), tuple(ceiling))

    def top(self, time: int) -> Point:
        """The largest useful value of each coordinate after `time` steps."""
        model = self.model
        return tuple(
            start + time * up if ceiling is None else min(start + time * up, ceiling - time * down)
            for start, up, down, ceiling in zip(
                model.start, model.rise, model.fall, self.ceiling, strict=True
            )
        )

    def bottom(self, time: int) -> Point:
        return tuple(
            max(0, x - time * down) for x, down in zip(self.model.start, self.model.fall, strict=True)
        )

    def extent(self) -> Point:
        """The largest useful value of each coordinate at any time."""
        model, times = self.model, {0, self.length}
        for start, up, down, ceiling in zip(model.start, model.rise, model.fall, self.ceiling, strict=True):
            if ceiling is not None and up + down:
                turn = (ceiling - start) // (up + down)
                times |= {min(max(time, 0), self.length) for time in (turn, turn + 1)}
        return tuple(max(axis) for axis in zip(model.start, *map(self.top, times), strict=True))


@lru_cache(maxsize=256)
def lattice_periods(model: Model) -> Point:
    """The diagonal of the Hermite form of the lattice spanned by differences of steps.

    At a fixed time, and with the earlier coordinates fixed, reachable values of a coordinate
    are congruent modulo its period. A period of 0 means that there is only one value.

    >>> lattice_periods(Model.of("gessel")), lattice_periods(Model.of("kreweras"))
    ((2, 1), (1, 3))
    """
    first = model.steps[0]
    differences = fmpz_mat([[x - y for x, y in zip(step, first, strict=True)] for step in model.weights])
    periods = [0] * model.dimension
    for row in differences.hnf().tolist():
        axis = next((i for i, x in enumerate(row) if x), None)
        if axis is not None:
            periods[axis] = int(row[axis])
    return tuple(periods)


def cells_in_box(region: Region, time: int, axes: int) -> int:
    """An upper bound on the reachable cells at one time, projected on the first `axes` axes."""
    sides = zip(region.bottom(time), region.top(time), lattice_periods(region.model)[:axes], strict=False)
    return prod(max(0, high - low) // period + 1 if period else 1 for low, high, period in sides)


def half_spaces(model: Model, queries: Collection[Query]) -> list[tuple[Point, int, int]]:
    """Triples (c, M, K): a cell p at time t can reach a query only if c·p >= K + t M.

    One step adds at most M to c·p. That is sound for every c, so the choice of directions
    (the axes, and small normals to faces of the steps' convex hull) affects speed alone.
    """
    spaces = []
    for c in product(range(-2, 3), repeat=model.dimension):
        if gcd(*c) != 1:
            continue
        gains = [sum(ci * x for ci, x in zip(c, step, strict=True)) for step in model.weights]
        most = max(gains)
        if min(c) >= 0 or (gains.count(most) < model.dimension and sum(map(abs, c)) > 1):
            continue
        bounds = []
        for length, end in queries:
            if any(x is None and ci < 0 for ci, x in zip(c, end, strict=True)):
                break
            bounds.append(sum(ci * x for ci, x in zip(c, end, strict=True) if x) - length * most)
        else:
            spaces.append((c, most, min(bounds)))
    return spaces
