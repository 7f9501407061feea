"""What a check looked at, in the same words for every kind."""

from collections.abc import Iterable, Mapping

from walkcheck.conjectures.claims.results import Coverage, plural
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator

Ranges = dict[str, tuple[int, int]]
"""The least and the greatest value of each variable."""


def ranges_of(points: Iterable[Mapping[str, int]]) -> Ranges:
    """
    >>> ranges_of([{"k": 2, "n": 5}, {"k": 2, "n": 0}])
    {'k': (2, 2), 'n': (0, 5)}
    """
    ranges: Ranges = {}
    for point in points:
        for variable, value in point.items():
            low, high = ranges.get(variable, (value, value))
            ranges[variable] = min(low, value), max(high, value)
    return ranges


def span_text(low: int, high: int) -> str:
    return f"{low}..{high}" if low < high else f"{low}"


def ranges_text(ranges: Ranges) -> str:
    """
    >>> ranges_text({"k": (2, 2), "n": (0, 5)})
    'k = 2, n = 0..5'
    """
    return ", ".join(f"{variable} = {span_text(*ends)}" for variable, ends in ranges.items())


def covered(
    ranges: Ranges,
    *,
    points: int = 0,
    extent: str = "",
    order: int | None = None,
    samples: int = 0,
    largest_index: int | None = None,
    evaluator: Evaluator | None = None,
) -> Coverage:
    """The coverage of a check, with its summary.

    `extent` leads the summary with what ranges cannot say. `largest_index` is by default the `order`
    of a series, or else the far end of the ranges.
    The `evaluator` that did the work knows the longest walk and the primes.

    >>> covered({"k": (0, 6)}, extent="up to x^40", order=40).summary
    'up to x^40, k = 0..6'
    >>> covered({"n": (0, 100)}, points=101, samples=30, largest_index=9000).summary
    'n = 0..100, and 30 samples up to 9000'
    """
    if largest_index is None:
        far_end = max((abs(end) for ends in ranges.values() for end in ends), default=None)
        largest_index = far_end if order is None else order
    sampled = f"and {plural(samples, 'sample')} up to {largest_index}" if samples else ""
    return Coverage(
        summary=", ".join(filter(None, [extent, ranges_text(ranges), sampled])),
        ranges=ranges,
        points=points,
        samples=samples,
        largest_index=largest_index,
        longest_walk=evaluator.longest if evaluator and evaluator.longest >= 0 else None,
        order=order,
        primes=list(map(str, evaluator.moduli)) if evaluator and evaluator.used_residues else [],
    )
