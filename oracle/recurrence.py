"""The step recurrence on dictionaries of exact integers: the reference for the tuned engine."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import lru_cache
from operator import add, le

from walkcheck.oracle.executors import Tick, ignore
from walkcheck.oracle.model import End, Model, Point, Query
from walkcheck.oracle.patterns import automaton
from walkcheck.oracle.rules import Rules, Weight
from walkcheck.oracle.window import Window

Layer = dict[Point, Weight]
"""The counts of one length, by end point padded with zeros to at least three coordinates."""

_MOST_REMEMBERED = 1 << 20


def _padded(point: Point) -> Point:
    return (*point, 0, 0)[: max(3, len(point))]


def layers(model: Model, window: Window | None = None) -> Iterator[Layer]:
    """The counts of length 0, 1, 2, ...; with a window, only those inside it."""
    return _ruled_layers(model, model.rules, window) if model.rules else _plain_layers(model, window)


def _plain_layers(model: Model, window: Window | None) -> Iterator[Layer]:
    steps = [(*_padded(step), weight) for step, weight in model.weights.items()]
    layer, time = {_padded(model.start): 1}, 0
    while True:
        yield layer
        time += 1
        following: Layer = defaultdict(int)
        for dx, dy, dz, weight in steps:
            for (x, y, z), ways in layer.items():
                following[x + dx, y + dy, z + dz] += ways if weight == 1 else ways * weight
        top_x, top_y, top_z = _padded(window.top(time)) if window else (float("inf"),) * 3
        layer = {
            point: ways
            for point, ways in following.items()
            if 0 <= point[0] <= top_x and 0 <= point[1] <= top_y and 0 <= point[2] <= top_z
        }


def _ruled_layers(model: Model, rules: Rules, window: Window | None) -> Iterator[Layer]:
    """One layer for each state of the patterns' automaton."""
    transitions, time = automaton(model), 0
    states: list[Layer] = [{model.start: 1}, *({} for _ in transitions[1:])]

    table = rules.arrangement
    weights_at = table and lru_cache(maxsize=_MOST_REMEMBERED)(table.at)
    columns = {step: k for k, step in enumerate(table.steps)} if table else {}

    def weight(point: Point, step: Point) -> Weight:
        if weights_at:
            return weights_at(point)[columns[step]]
        return rules.allows(point, step) and rules.factor(point, step, time) * model.weights[step]

    while True:
        merged: Layer = defaultdict(int)
        for layer in states:
            for point, ways in layer.items():
                merged[_padded(point)] += ways
        yield dict(merged)
        time += 1
        low, high = (window.bottom(time), window.top(time)) if window else ((), ())
        following: list[Layer] = [defaultdict(int) for _ in transitions]
        for layer, leads in zip(states, transitions, strict=True):
            for step, state in leads.items():
                for point, ways in layer.items():
                    reached = tuple(map(add, point, step))
                    is_useful = all(map(le, low, reached)) and all(map(le, reached, high))
                    if is_useful and (factor := weight(reached, step)):
                        following[state][reached] += ways if factor == 1 else ways * factor
        states = following


def read_layer(layer: Layer, end: End) -> Weight:
    fixed = [(axis, x) for axis, x in enumerate(end) if x is not None]
    if len(fixed) == len(end):
        return layer.get(_padded(tuple(x for _, x in fixed)), 0)
    cells: Collection[Point] = layer
    for axis, x in fixed:
        cells = [point for point in cells if point[axis] == x]
    return sum(layer[point] for point in cells)


def count_by_recurrence(model: Model, queries: Collection[Query], tick: Tick = ignore) -> dict[Query, Weight]:
    """Answer all the queries in one pass.

    >>> count_by_recurrence(Model.of("gessel"), [(6, (0, 0)), (3, (None, None))])
    {(3, (None, None)): 21, (6, (0, 0)): 85}
    """
    ends = defaultdict(list)
    for length, end in queries:
        ends[length].append(end)
    window, counts = Window.of(model, queries), {}
    for length, layer in zip(range(window.length + 1), layers(model, window), strict=False):
        counts.update({(length, end): read_layer(layer, end) for end in ends.get(length, ())})
        tick(1 / (window.length + 1))
    return counts
