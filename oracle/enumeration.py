"""Counting by generating every walk.

Exponential on purpose: it shares no logic with the recurrence, so each checks the other.
"""

from collections import Counter
from collections.abc import Iterator

from walkcheck.oracle.model import End, Model, Point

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
            if min(point) >= 0:
                unfinished.append((*walk, point))


def ends_at(point: Point, end: End) -> bool:
    return all(wanted is None or wanted == x for x, wanted in zip(point, end, strict=True))


def count_by_enumeration(model: Model, length: int) -> Counter[Point]:
    """Count walks by end point.

    >>> count_by_enumeration(Model.of("gessel"), 4)[0, 0]
    11
    """
    return Counter(walk[-1] for walk in walks(model, length))


def longest_enumerable(model: Model, budget: int) -> int:
    """The greatest length at which there are at most `budget` sequences of steps."""
    length = 0
    while max(2, len(model.steps)) ** (length + 1) <= budget:
        length += 1
    return length
