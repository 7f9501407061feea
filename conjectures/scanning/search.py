"""The search beyond the exhaustive range, and the witnesses saved from earlier runs.

What Hypothesis draws for a seed changes between its versions, and it shrinks to a local minimum only.
So the seed alone fixes the points that it searches among, and those that it passes over are tried too.
"""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from random import Random
from typing import TypeVar

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Domain, Indices, Interval
from walkcheck.oracle.cache import VERSION, digest

SAMPLES = 30
_NEAR = 100
_ATTEMPTS = 4 * SAMPLES
"""A draw may miss a sparse domain."""

Item = TypeVar("Item")


class Search:
    """Points of the domain with some |coordinate| above `bound`, and none above `reach`.

    `quick` says that the claim has no sums, so that a point is cheap to evaluate.
    """

    def __init__(self, domain: Domain, bound: int, reach: int, seed: str, *, quick: bool) -> None:
        self.domain, self.bound, self.reach, self.seed = domain, bound, reach, seed
        self.quick = quick
        sides = [
            (axis, side)
            for axis in range(len(domain.variables))
            for side in ((bound + 1, reach), (-reach, -bound - 1))
        ]
        self.regions = [(axis, side) for axis, side in sides if domain.box(reach, {axis: side})]

    def samples(self) -> list[Indices]:
        """Drawn before any is evaluated, so that one pass of the oracle serves them all."""
        random = Random(self.seed)
        attempts = range(_ATTEMPTS if self.regions else 0)
        points = (self._point(random.choice(self.regions), partial(_draw, random)) for _ in attempts)
        drawn = list(islice(filter(None, points), SAMPLES))
        # In one variable the points just past the bound cost little, as their counts are made anyway.
        line = self.domain.points(self.reach, within={}) if len(self.domain.variables) == 1 else ()
        past = (point for point in line if abs(point[0]) > self.bound)
        rest = islice(past, _NEAR if self.quick else _NEAR // 10)
        return list(dict.fromkeys([*drawn, *self.far_ends(), *rest]))

    def far_ends(self) -> list[Indices]:
        """Many false claims fail from some index on, so the far end is always tried, at both parities."""
        ends = (self._point(region, partial(_far_end, back)) for region in self.regions for back in (0, 1))
        return list(filter(None, ends))

    def shrink(self, found: Indices, fails: Callable[[Indices], bool], budget: int) -> Indices:
        """A failing point no greater than `found`, from at most `budget` trials: a local minimum only."""
        tried = {found: True}

        def failing(point: Indices) -> bool:
            if point not in tried:
                tried[point] = len(tried) < budget and point in self.domain and fails(point)
            return tried[point]

        point, before = found, None
        while point != before:  # lowering one coordinate may leave room to lower another
            before = point
            for axis in range(len(point)):
                point = _lowered(point, axis, failing)
        return point

    def _point(self, region: tuple[int, Interval], pick: Callable[[int, int], int]) -> Indices | None:
        """Fix one coordinate after another, each within what the earlier ones leave."""
        fixed = dict([region])
        for axis in sorted(range(len(self.domain.variables)), key=lambda axis: axis != region[0]):
            if (box := self.domain.box(self.reach, fixed)) is None:
                return None
            x = pick(int(box[axis][0]), int(box[axis][1]))
            fixed[axis] = x, x
        point = tuple(int(fixed[axis][0]) for axis in sorted(fixed))
        return point if point in self.domain else None


def _lowered(point: Indices, axis: int, failing: Callable[[Indices], bool]) -> Indices:
    """With one coordinate brought towards 0 in steps that halve, for as long as the point still fails."""
    sign = 1 if point[axis] > 0 else -1
    for power in reversed(range(abs(point[axis]).bit_length())):
        # Multiples of 3 too, so that a failure in one residue class is followed down.
        for step in (3 << power, 1 << power):
            trial = (*point[:axis], point[axis] - sign * step, *point[axis + 1 :])
            if step <= abs(point[axis]) and failing(trial):
                point = trial
    return point


def _draw(random: Random, low: int, high: int) -> int:
    """Mostly uniform, but one time in four on a logarithmic scale, as claims often fail near an edge."""
    width = high - low
    if not random.getrandbits(2):
        width >>= random.randrange(width.bit_length() + 1)
    offset = random.randrange(width + 1)
    return low + offset if high > 0 else high - offset


def _far_end(back: int, low: int, high: int) -> int:
    return max(high - back, low) if high > 0 else min(low + back, high)


def first_where(items: Sequence[Item], condition: Callable[[Item], bool]) -> Item | None:
    """The first item that meets the condition, which is evaluated at most once for each.

    >>> first_where(range(100), lambda n: n * n % 91 == 1 and n > 1)
    27
    """
    first, cleared = len(items), set()

    def reaches_one(position: int) -> bool:
        """Whether an item at this position or before it is known to meet the condition."""
        nonlocal first
        if position < first and position not in cleared:
            if condition(items[position]):
                first = position
            else:
                cleared.add(position)
        return position >= first

    if items:
        _explore(len(items), reaches_one)
    return next((item for position, item in enumerate(items) if reaches_one(position)), None)


def _explore(count: int, condition: Callable[[int], bool]) -> None:
    """Let Hypothesis look for a number below `count` that meets the condition, and shrink it.

    It reseeds the `random` module and cannot be nested, so it stays out of threads and of users' tests.
    """
    if threading.current_thread() is not threading.main_thread():
        return
    import hypothesis
    from hypothesis import strategies as st

    if hypothesis.currently_in_test_context():
        return

    def meets(bits: tuple[bool, ...]) -> bool:
        share = sum(bit << power for power, bit in enumerate(reversed(bits)))
        try:
            return condition(share * count >> len(bits))
        except Exception:  # the pass in order meets it again, unless an earlier item ends the search
            return False

    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=min(count, SAMPLES),
        deadline=None,
        database=None,
        derandomize=False,
        verbosity=hypothesis.Verbosity.quiet,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    # Bit by bit: st.integers collects constants from the user's modules, into a folder `.hypothesis`.
    numbers = st.tuples(*[st.booleans()] * count.bit_length())
    with suppress(hypothesis.errors.NoSuchExample):
        hypothesis.find(numbers, meets, settings=settings, random=Random(0))


def _witness_file(claim: Claim) -> str:
    """By id rather than by formula: after an edit, the old witness is the first thing to try."""
    model = claim.scope.model
    key = (claim.conjecture.id, claim.variables, *(model.identity if model.rules else ()))
    return f"witnesses-v{VERSION}/{digest(key)}.json"


def saved_witnesses(claim: Claim) -> list[Indices]:
    return [tuple(point) for point in claim.run.oracle.cache.read(_witness_file(claim)) or ()]


def save_witness(claim: Claim, point: Indices) -> None:
    if point not in (saved := saved_witnesses(claim)):
        claim.run.oracle.cache.write(_witness_file(claim), [point, *saved[:4]])
