"""The step recurrence on dictionaries of exact integers: the reference for the tuned engine."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from walkcheck.oracle.executors import Tick, ignore
from walkcheck.oracle.model import End, Model, Point, Query
from walkcheck.oracle.region import Region

Layer = dict[Point, int]
"""The counts of one length, by end point padded with zeros to three coordinates."""


def _padded(point: Point) -> Point:
    return (*point, 0, 0)[:3]


def layers(model: Model, region: Region | None = None) -> Iterator[Layer]:
    """The counts of length 0, 1, 2, ...; with a region, only those inside it."""
    steps = [(*_padded(step), weight) for step, weight in model.weights.items()]
    layer, time = {_padded(model.start): 1}, 0
    while True:
        yield layer
        time += 1
        following: Layer = defaultdict(int)
        for dx, dy, dz, weight in steps:
            for (x, y, z), ways in layer.items():
                following[x + dx, y + dy, z + dz] += ways if weight == 1 else ways * weight
        top_x, top_y, top_z = _padded(region.top(time)) if region else (float("inf"),) * 3
        layer = {
            point: ways
            for point, ways in following.items()
            if 0 <= point[0] <= top_x and 0 <= point[1] <= top_y and 0 <= point[2] <= top_z
        }


def read_layer(layer: Layer, end: End) -> int:
    fixed = [(axis, x) for axis, x in enumerate(end) if x is not None]
    if len(fixed) == len(end):
        return layer.get(_padded(tuple(x for _, x in fixed)), 0)
    cells: Collection[Point] = layer
    for axis, x in fixed:
        cells = [point for point in cells if point[axis] == x]
    return sum(layer[point] for point in cells)


def count_by_recurrence(model: Model, queries: Collection[Query], tick: Tick = ignore) -> dict[Query, int]:
    """Answer all the queries in one pass.

    >>> count_by_recurrence(Model.of("gessel"), [(6, (0, 0)), (3, (None, None))])
    {(3, (None, None)): 21, (6, (0, 0)): 85}
    """
    ends = defaultdict(list)
    for length, end in queries:
        ends[length].append(end)
    region, counts = Region.of(model, queries), {}
    for length, layer in zip(range(region.length + 1), layers(model, region), strict=False):
        counts.update({(length, end): read_layer(layer, end) for end in ends.get(length, ())})
        tick(1 / (region.length + 1))
    return counts
