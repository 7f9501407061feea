"""Widen an exhaustive check whose bound nobody set, for as long as that is worth its estimated cost.

The end of a finite domain, or of the listed terms, is a goal that is worth some seconds. Without a
goal in reach the check goes on only while it is cheap. It widens by layers, each of the points at one
radius, so that what has been covered is always a whole box.
"""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from itertools import groupby
from math import inf

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Indices, radius, rank
from walkcheck.conjectures.claims.listed import lists_of
from walkcheck.conjectures.claims.meter import POINT_SECONDS, Meter, Spent
from walkcheck.conjectures.claims.results import plural
from walkcheck.conjectures.formula.evaluation.points import point_text
from walkcheck.conjectures.formula.evaluation.truth import Imprecise
from walkcheck.conjectures.formula.evaluation.values import TooLarge
from walkcheck.conjectures.scanning.probe import Probe, Standing, Trial
from walkcheck.oracle.counts import Moduli
from walkcheck.oracle.errors import LimitError

_CHEAP_POINTS = 5_000
_LISTING_SECONDS = 4e-6
"""For each point of a box, whether or not it is in the domain."""
_DRY_LAYERS = 16
"""After this many layers in a row that lack their terms, the listed terms have run out."""


def limit_remark(cause: object, point: Mapping[str, int]) -> str:
    place = point_text(point) or "the next point"
    return f"; the range ends there, as {place} is past a limit: {cause}"


class Sweep:
    def __init__(self, claim: Claim, bound: int, shape: list[Indices], moduli: Moduli = ()) -> None:
        """All up to `bound` has been checked. `shape` holds points from there, to estimate counting by."""
        self.bound, self._shape, self._meter = bound, shape, Meter()
        self.probe = Probe(claim, moduli, self._meter)
        self._domain, self._patience = self.probe.domain, depth.patience(claim.run.max_cost)
        self._counts = claim.scope.counts_walks(self.probe.work)
        self._rate = _LISTING_SECONDS
        """The seconds for each point of the box, as last seen."""
        self.limit = ""
        """A remark on the limit that ended the sweep, unless its cost did."""
        self._at: Indices | None = None
        """The point that is being tried."""
        self._dry = 0
        self._fresh = False
        """Whether the last ring met a listed term for the first time."""
        self._read: set[tuple[str, int]] = set()
        lists = lists_of(claim)
        own = [lists["a"]] if "a" in lists else lists.values()
        self._last_index = max((abs(end) for indices in own for end in (indices[0], indices[-1])), default=0)

    def run(self, keep: Callable[[Trial], None], counted: int = 0) -> Trial | None:
        """Hand each trial of a whole layer to `keep`, and return the first fault.

        The counts up to the bound `counted` have been made, so they cost nothing more.
        """
        if depth.is_opaque(self.probe.claim.scope, self.probe.work):
            return None
        try:
            for advance in (self._to_the_end, self._through_the_terms):
                if fault := advance(keep):
                    return fault
            return self._while_cheap(keep, counted)
        except Spent:
            return None
        except (LimitError, TooLarge, Imprecise) as error:  # nobody asked for this much
            self.limit = limit_remark(error, self._domain.named(self._at) if self._at else {})
            return None

    def _to_the_end(self, keep: Callable[[Trial], None]) -> Trial | None:
        end = self._domain.farthest()
        if not self._in_reach(end) or self._countable(int(end), self._patience) < end:
            return None
        return self._towards(int(end), keep)

    def _through_the_terms(self, keep: Callable[[Trial], None]) -> Trial | None:
        goal = self._last_index
        while self._in_reach(goal) and (goal := self._countable(goal, self._patience)) > self.bound:
            if fault := self._towards(goal, keep):
                return fault
            if not self._fresh or self.bound < max(goal, self._last_index):
                break
            goal += max(_DRY_LAYERS, goal // 4)  # as in a(n - 1) or a(n/2), the index may lag behind
        return None

    def _towards(self, goal: int, keep: Callable[[Trial], None]) -> Trial | None:
        self._meter.limit = self._patience
        while self._in_reach(goal):
            size = self._domain.size(self.bound)
            # No last small step, as each ring has its counts made from the start.
            outer = goal if self._domain.size(goal) <= 3 * size else min(goal, self._widest(2 * size))
            if fault := self._ring(max(outer, self.bound + 1), self._patience, keep):
                return fault
        return None

    def _while_cheap(self, keep: Callable[[Trial], None], counted: int) -> Trial | None:
        # A claim with counts has had its share of the time in making them.
        seconds = min(depth.CHEAP_SECONDS / (4 if self._counts else 1), self._patience)
        most = min(self._widest(_CHEAP_POINTS), self._domain.farthest())
        if self._meter.seconds > seconds or most <= self.bound:
            return None
        most = min(most, max(counted, self._countable(int(most), seconds)))
        self._meter.limit = seconds
        while self._dry < _DRY_LAYERS:
            size = self._domain.size(self.bound)
            affordable = (seconds - self._meter.seconds) / self._rate
            outer = int(min(most, self._widest(size + min(affordable, max(size, 100)))))
            if outer <= self.bound:
                break
            if fault := self._ring(outer, inf if outer <= counted else 2 * seconds, keep):
                return fault
        return None

    def _in_reach(self, goal: float) -> bool:
        if not self.bound < goal < inf or self._dry >= _DRY_LAYERS:
            return False
        remaining = self._domain.size(goal) - self._domain.size(self.bound)
        return (
            self.bound < self._domain.farthest()
            and self._meter.seconds + remaining * self._rate <= self._patience
        )

    def _widest(self, points: float) -> int:
        """The largest bound whose box has at most this many points."""
        bounds = range(self.bound + 1, self.bound + 1 + int(points))
        return self.bound + bisect_right(bounds, points, key=self._domain.size)

    def _countable(self, goal: int, seconds: float) -> int:
        """How far towards the goal this much counting reaches."""

        def fits(bound: int) -> bool:
            probe = self.probe
            return depth.cost_out_to(probe.evaluator, probe.work, self._domain, self._shape, bound) <= seconds

        # By doubling, as even the estimate for a far bound can be slow.
        reached = self.bound if self._counts else goal
        while reached < goal:
            if not fits(trial := min(goal, 2 * reached + 1)):
                return depth.affordable(trial, reached, fits)
            reached = trial
        return goal

    def _ring(self, outer: int, counting_seconds: float, keep: Callable[[Trial], None]) -> Trial | None:
        probe, meter, began = self.probe, self._meter, self._meter.seconds
        size = self._domain.size(outer) - self._domain.size(self.bound)
        meter.charge(size * _LISTING_SECONDS)
        points = sorted(self._domain.ring(self.bound, outer), key=lambda point: (radius(point), rank(point)))
        if not probe.fetch_within(points, counting_seconds):
            raise Spent("the counts cost more than was estimated")
        known = len(self._read)
        with probe.claim.run.progress(f"{probe.claim.conjecture.id}: {plural(len(points), 'point')}") as tick:
            for distance, layer in groupby(points, key=radius):
                trials = self._layer(list(layer))
                for trial in trials:
                    keep(trial)
                    self._read.update(trial.read)
                if trials[-1].is_fault:
                    return trials[-1]
                dry = all(trial.standing is Standing.UNLISTED for trial in trials)
                self._dry = self._dry + 1 if dry and (self._read or distance > self._last_index) else 0
                self.bound = distance
                tick(len(trials) / len(points))
        self.bound, self._fresh = outer, len(self._read) > known
        self._rate = max((meter.seconds - began) / max(size, 1), _LISTING_SECONDS)
        return None

    def _layer(self, points: list[Indices]) -> list[Trial]:
        """Up to the first fault. A layer that cannot be finished ends the sweep, and counts for nothing."""
        trials = []
        for point in points:
            self._meter.charge(POINT_SECONDS)
            self._at = point
            trials.append(trial := self.probe.test(point))
            if trial.standing in (Standing.PAST_A_LIMIT, Standing.IMPRECISE):
                raise trial.error or Imprecise("no allowed precision gives it a value")
            self._at = None
            if trial.is_fault:
                break
        return trials
