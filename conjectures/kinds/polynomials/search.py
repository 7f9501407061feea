"""Where a polynomial family is tried: its members in order, then samples beyond them and far along them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, takewhile

from flint import fmpq_poly

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.domain import Domain, rank
from walkcheck.conjectures.claims.listed import lists_of
from walkcheck.conjectures.formula.evaluation.points import at, point_text
from walkcheck.conjectures.formula.evaluation.values import OutOfData, TooLarge
from walkcheck.conjectures.kinds.polynomials.family import MAX_EXACT_UNKNOWNS, SPARE, Family, Fit, Member
from walkcheck.conjectures.registry.conjecture import EntryError
from walkcheck.conjectures.scanning.search import Search, first_where
from walkcheck.oracle.cost import ENGINE_START
from walkcheck.oracle.errors import LimitError

_DEFAULT_SPAN = 10
_FEWEST_POINTS = 61
_FURTHER_MEMBERS = 4
_MOST_SAMPLED_UNKNOWNS = 64
_REACHES = (1000, 200, 0, 0)
"""By the depth of nested sums."""
PAST_A_LIMIT = (LimitError, TooLarge, OutOfData)
"""Such a sample is no fault of the claim."""


class FamilySearch:
    def __init__(self, family: Family) -> None:
        self.family, self.claim = family, family.claim
        self.samples: list[Member] = []
        """The points beyond the exhaustive range that were tried."""
        self.parameters = self._projected(family.parameters)
        span = _DEFAULT_SPAN // max(1, len(family.parameters))
        self.bound = self.parameters.nearest() + span if self.claim.up_to is None else self.claim.up_to

    def _projected(self, names: list[str]) -> Domain:
        """The box that holds these variables' values."""
        if (box := self.family.domain.box()) is None:
            raise EntryError("where", "the domain is empty, so there is nothing to check")
        conditions = list(names)
        for name, (low, high) in zip(self.claim.variables, box, strict=True):
            ends = ((">=", low), ("<=", high)) if name in names else ()
            conditions += [f"{name} {sign} {end}" for sign, end in ends if isinstance(end, int)]
        return Domain(self.claim.within(self.claim.scope.read(" and ".join(conditions) or "0 = 0", "where")))

    def _search(self, domain: Domain, bound: int, reach: int) -> list[Member]:
        samples = Search(domain, bound, reach, self.claim.seed, quick=False).samples()
        return list(map(domain.named, sorted(samples, key=rank)))

    def inhabited(self, members: Iterable[Member]) -> list[Member]:
        return [member for member in members if next(self.family.points(member), None) is not None]

    def members(self) -> list[Member]:
        """The parameters' values up to the bound, for which the variable has any value at all."""
        if members := self.inhabited(map(self.parameters.named, self.parameters.points(self.bound))):
            return members
        raise EntryError("where", "the domain has no point in the range, so there is nothing to check")

    def fitting_points(self, member: Member) -> list[int]:
        # Twice the number of unknowns, as some points may say nothing about them.
        count = 2 * self.family.size(member, MAX_EXACT_UNKNOWNS) + SPARE
        points = islice(self.family.points(member), max(count, _FEWEST_POINTS, (self.claim.up_to or 0) + 1))
        if not lists_of(self.claim):
            return list(points)
        if listed := [n for n in points if self._is_listed(member, n)]:
            return listed
        raise OutOfData(f"no point{f' for {point_text(member)}' * bool(member)} has all its terms listed")

    def _is_listed(self, member: Member, n: int) -> bool:
        try:
            self.family.sides(member, n, {})
        except OutOfData:
            return False
        return True

    def further_members(self, budget: float) -> Iterator[tuple[Member, Fit]]:
        """A few members past the bound, as long as they are cheap to fit."""
        drawn = self._search(self.parameters, self.bound, self.bound + _FURTHER_MEMBERS)
        for member in self.inhabited(drawn)[:_FURTHER_MEMBERS]:
            with suppress(*PAST_A_LIMIT):
                self.family.size(member, _MOST_SAMPLED_UNKNOWNS)
                if self.cost(member, (points := self.fitting_points(member))[-1]) <= budget:
                    yield member, self.family.fit(member, points)

    def cost(self, member: Member, n: int) -> float:
        points = (at(member | {self.family.variable: m}) for m in (n - 1, n))  # both parities
        return depth.cost_at(self.family.evaluator(), self.claim.formula, points)

    def budget(self, member: Member, fit: Fit) -> float:
        """A small check stays too small to need the tuned engine."""
        return max(0.9 * ENGINE_START, 1.4 * self.cost(member, fit.points[-1]))

    def far_conflict(
        self, fits: list[tuple[Member, Fit]], bound: int, budget: float
    ) -> tuple[Member, Fit] | None:
        """Hold fitted polynomials against samples past the bound; a miss is traced back to the first."""
        family, variable = self.family, self.family.variable
        most = _REACHES[depth.nesting(self.claim.scope, self.claim.formula)]
        reach = depth.affordable(
            max(most, bound + 2, bound * 5 // 4 if most else 0),
            bound + 2,
            lambda n: self.cost(fits[-1][0], n) <= budget,
        )
        drawn = [point[variable] for point in self._search(self._projected([variable]), bound, reach)]
        wanted = [
            [n for n in drawn if n not in fit.points and family.has(member | {variable: n})]
            for member, fit in fits
        ]
        with suppress(*PAST_A_LIMIT):
            family.fetch((member, points) for (member, _), points in zip(fits, wanted, strict=True))
            trials = [(*pair, n) for pair, points in zip(fits, wanted, strict=True) for n in points]
            stop = first_where(trials, lambda trial: self._stops(*trial))
            passed = takewhile(lambda trial: trial is not stop, trials)
            self.samples += [member | {variable: n} for member, _, n in passed]
            if stop:
                member, fit, n = stop
                if miss := family.first_miss(member, fit.confirmed, [n]):
                    miss = self._traced_back(member, fit.confirmed, miss)
                    self.samples.append(member | {variable: miss.conflict or 0})
                    return member, miss
        return None

    def _stops(self, member: Member, fit: Fit, n: int) -> bool:
        try:
            return self.family.first_miss(member, fit.confirmed, [n]) is not None
        except PAST_A_LIMIT:
            return True

    def _traced_back(self, member: Member, polynomials: Mapping[str, fmpq_poly], miss: Fit) -> Fit:
        before = list(takewhile(lambda n: n != miss.conflict, self.family.points(member)))
        self.family.fetch([(member, before)])
        if lists_of(self.claim):
            before = [n for n in before if self._is_listed(member, n)]
        return self.family.first_miss(member, polynomials, before) or miss
