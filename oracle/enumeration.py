"""Counting by generating every walk.

Exponential on purpose: it shares no logic with the recurrence, so each checks the other.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from walkcheck.oracle.model import End, Model, Point
from walkcheck.oracle.rules import Weight

Walk = tuple[Point, ...]
"""The points that a walk visits, its start included."""


def walks(model: Model, length: int) -> Iterator[Walk]:
    """Every walk of this length; once for each way to choose among repeated steps.

    >>> list(walks(Model.of("gessel"), 1))
    [((0, 0), (1, 0)), ((0, 0), (1, 1))]
    """
    unfinished: list[Walk] = [(model.start,)] if length >= 0 else []
    while unfinished:
        walk = unfinished.pop()
        if len(walk) == length + 1:
            yield walk
            continue
        for step in reversed(model.steps):
            point = tuple(x + dx for x, dx in zip(walk[-1], step, strict=True))
            if model.allows(point, step) and not _ends_in_a_pattern(model, (*walk, point)):
                unfinished.append((*walk, point))


def _steps_of(walk: Walk) -> tuple[Point, ...]:
    return tuple(tuple(b - a for a, b in zip(*pair, strict=True)) for pair in pairwise(walk))


def _ends_in_a_pattern(model: Model, walk: Walk) -> bool:
    patterns = model.rules.avoid if model.rules else ()
    return any(_steps_of(walk[-len(pattern) - 1 :]) == pattern for pattern in patterns)


def weight_of(model: Model, walk: Walk) -> Weight:
    if model.rules is None or model.rules.is_unweighted:
        return 1
    total: Weight = 1
    for time, (point, step) in enumerate(zip(walk[1:], _steps_of(walk), strict=True), 1):
        total = total and total * model.rules.factor(point, step, time)  # nothing lies beyond a weight of 0
    return total


def ends_at(point: Point, end: End) -> bool:
    return all(wanted is None or wanted == x for x, wanted in zip(point, end, strict=True))


def count_by_enumeration(model: Model, length: int) -> dict[Point, Weight]:
    """Count walks by end point.

    >>> count_by_enumeration(Model.of("gessel"), 4)[0, 0]
    11
    """
    counts: dict[Point, Weight] = defaultdict(int)
    for walk in walks(model, length):
        counts[walk[-1]] += weight_of(model, walk)
    return counts


def longest_enumerable(model: Model, budget: int) -> int:
    """The greatest length at which there are at most `budget` sequences of steps."""
    length = 0
    while max(2, len(model.steps)) ** (length + 1) <= budget:
        length += 1
    return length
