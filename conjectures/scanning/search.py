"""Hypothesis's search beyond the exhaustive range, and the witnesses saved from earlier runs."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Domain, Indices, Interval, rank
from walkcheck.oracle.cache import VERSION, digest

SAMPLES = 30
_NEAR = 100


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
        drawn: list[Indices] = []

        def record(point: Indices) -> bool:
            drawn.append(point)
            return False

        if self.regions:
            self._find(record)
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

        self._find(failing)  # the same draws again, and this time Hypothesis shrinks the first failure
        point = min((point for point, failed in tried.items() if failed), key=rank)
        # It shrinks bit by bit, which leaves the low bits to be settled by bisection.
        for axis in range(len(point)):
            passing = 0
            while abs(point[axis] - passing) > 1:
                middle = (point[axis] + passing) // 2
                trial = (*point[:axis], middle, *point[axis + 1 :])
                point, passing = (trial, passing) if failing(trial) else (point, middle)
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

    def _find(self, condition: Callable[[Indices], bool]) -> Indices | None:
        with _storage_out_of_the_way():
            import hypothesis
            from hypothesis import strategies as st

            @st.composite
            def points(draw: Any) -> Indices | None:
                def pick(low: int, high: int) -> int:
                    # Bit by bit, because st.integers mixes in constants from whatever modules
                    # happen to be imported, and then a seed would not reproduce a run.
                    bits = (high - low).bit_length() + 1
                    share = sum(draw(st.booleans()) << bit for bit in reversed(range(bits)))
                    offset = share * (high - low + 1) >> bits
                    return low + offset if high > 0 else high - offset

                return self._point(
                    self.regions[pick(0, len(self.regions) - 1) if self.regions[1:] else 0], pick
                )

            settings = hypothesis.settings(
                hypothesis.settings.get_profile("default"),
                max_examples=SAMPLES,
                deadline=None,
                database=None,
                derandomize=False,
                verbosity=hypothesis.Verbosity.quiet,
                phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
                suppress_health_check=list(hypothesis.HealthCheck),
            )
            with suppress(hypothesis.errors.NoSuchExample):
                return hypothesis.find(
                    points(),
                    lambda point: point is not None and condition(point),
                    settings=settings,
                    random=Random(self.seed),
                )
        return None


def _far_end(back: int, low: int, high: int) -> int:
    return max(high - back, low) if high > 0 else min(low + back, high)


@contextmanager
def _storage_out_of_the_way() -> Iterator[None]:
    """Hypothesis would make a `.hypothesis` folder in the user's directory."""
    from hypothesis import configuration

    before = vars(configuration).get("__hypothesis_home_directory")
    with tempfile.TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(Path(scratch))
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(before)


def _witness_file(claim: Claim) -> str:
    """By id rather than by formula: after an edit, the old witness is the first thing to try."""
    return f"witnesses-v{VERSION}/{digest((claim.conjecture.id, claim.variables))}.json"


def saved_witnesses(claim: Claim) -> list[Indices]:
    return [tuple(point) for point in claim.run.oracle.cache.read(_witness_file(claim)) or ()]


def save_witness(claim: Claim, point: Indices) -> None:
    if point not in (saved := saved_witnesses(claim)):
        claim.run.oracle.cache.write(_witness_file(claim), [point, *saved[:4]])
