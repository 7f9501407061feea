"""The engine's cross-check: short counts from the recurrence, which it must reproduce before each piece."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from walkcheck.oracle.cost import estimate
from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.recurrence import count_by_recurrence, layers

_LENGTHS = (64, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 1)
_SECONDS = 0.02
_POINTS = 24


@dataclass(frozen=True)
class Agreement:
    """The outcome of holding one method against the step recurrence."""

    method: str
    length: int
    counts: int
    mismatch: str = ""


@lru_cache(maxsize=256)
def trials(model: Model) -> list[dict[Query, int]]:
    """Requests with their answers: sums, which take in every cell, and points, for which rows are cut short.

    >>> sums, points = trials(Model.of("gessel"))
    >>> sums[3, (None, None)], points[len(sums), (0, 0)] > 0
    (21, True)
    """
    anywhere = (None,) * model.dimension
    longest = next((m for m in _LENGTHS if _is_quick(model, (m, anywhere))), 0)
    sums: list[Query] = [(m, anywhere) for m in range(1, longest + 1)]
    points: list[Query] = [
        (m, point[: model.dimension])
        for m, layer in enumerate(islice(layers(model), longest + 1))
        if m > max(0, longest - 3)
        for point in sorted(layer, key=sum)[:_POINTS]
    ]
    if not longest:  # with steps so long, only a request that stays near the start is small
        points = [(1, model.start), (2, model.start)]
        points = points if _is_quick(model, points[-1]) else []
    return [count_by_recurrence(model, queries) for queries in (sums, points) if queries]


def _is_quick(model: Model, query: Query) -> bool:
    costs = estimate(model, [query], 1)
    return max(costs.plain.seconds, costs.engine.seconds) < _SECONDS and costs.engine.memory < 2**22


def engine_agreement(model: Model, mismatch: str = "") -> Agreement:
    lengths = [length for trial in trials(model) for length, _ in trial]
    return Agreement("engine", max(lengths, default=0), len(lengths), mismatch)
