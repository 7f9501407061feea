"""Where a polynomial family is tried: its members in order, then samples beyond them and far along them."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, takewhile

from flint import fmpq_poly

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.domain import Domain, rank
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.evaluation.values import OutOfData, TooLarge
from walkcheck.conjectures.kinds.polynomials.family import MAX_EXACT_UNKNOWNS, SPARE, Family, Fit, Member
from walkcheck.conjectures.registry.conjecture import EntryError
from walkcheck.conjectures.scanning.search import Search
from walkcheck.oracle.cost import ENGINE_START
from walkcheck.oracle.errors import LimitError

_DEFAULT_SPAN = 10
_FEWEST_POINTS = 61
_FURTHER_MEMBERS = 4
_MOST_SAMPLED_UNKNOWNS = 64
_REACHES = (1000, 200, 0, 0)
"""By the depth of nested sums."""
_PAST_A_LIMIT = (LimitError, TooLarge, OutOfData)
"""Such a sample is no fault of the claim."""


class FamilySearch:
    def __init__(self, family: Family) -> None:
        self.family, self.claim = family, family.claim
        self.samples: list[Member] = []
        """The points beyond the exhaustive range that were tried."""
        self._parameters = self._projected(family.parameters)
        span = _DEFAULT_SPAN // max(1, len(family.parameters))
        self._bound = self._parameters.nearest() + span if self.claim.up_to is None else self.claim.up_to

    def _projected(self, names: list[str]) -> Domain:
        """The box that holds these variables' values."""
        if (box := self.family.domain.box()) is None:
            raise EntryError("where", "the domain is empty, so there is nothing to check")
        conditions = list(names)
        for name, (low, high) in zip(self.claim.variables, box, strict=True):
            ends = ((">=", low), ("<=", high)) if name in names else ()
            conditions += [f"{name} {sign} {end}" for sign, end in ends if isinstance(end, int)]
        return Domain(self.claim.over(" and ".join(conditions) or "0 = 0"))

    def _search(self, domain: Domain, bound: int, reach: int) -> list[Member]:
        samples = Search(domain, bound, reach, self.claim.seed, quick=False).samples()
        return list(map(domain.named, sorted(samples, key=rank)))

    def _inhabited(self, members: Iterable[Member]) -> list[Member]:
        return [member for member in members if next(self.family.points(member), None) is not None]

    def members(self) -> list[Member]:
        """The parameters' values up to the bound, for which the variable has any value at all."""
        if members := self._inhabited(map(self._parameters.named, self._parameters.points(self._bound))):
            return members
        raise EntryError("where", "the domain has no point in the range, so there is nothing to check")

    def fitting_points(self, member: Member) -> list[int]:
        # Twice the number of unknowns, as some points may say nothing about them.
        count = 2 * self.family.size(member, MAX_EXACT_UNKNOWNS) + SPARE
        return list(
            islice(self.family.points(member), max(count, _FEWEST_POINTS, (self.claim.up_to or 0) + 1))
        )

    def further_members(self, budget: float) -> Iterator[tuple[Member, Fit]]:
        """A few members past the bound, as long as they are cheap to fit."""
        drawn = self._search(self._parameters, self._bound, self._bound + _FURTHER_MEMBERS)
        for member in self._inhabited(drawn)[:_FURTHER_MEMBERS]:
            with suppress(*_PAST_A_LIMIT):
                self.family.size(member, _MOST_SAMPLED_UNKNOWNS)
                if self.cost(member, (points := self.fitting_points(member))[-1]) <= budget:
                    yield member, self.family.fit(member, points)

    def cost(self, member: Member, n: int) -> float:
        points = (at(member | {self.family.variable: m}) for m in (n - 1, n))  # both parities
        return depth.cost_at(self.family.evaluator(), self.claim.formula, points)

    def budget(self, member: Member, fit: Fit) -> float:
        """A small check stays too small to need the tuned engine."""
        return max(0.9 * ENGINE_START, 1.4 * self.cost(member, fit.points[-1]))

    def far_conflict(self, fits: list[tuple[Member, Fit]], budget: float) -> tuple[Member, Fit] | None:
        """Hold fitted polynomials against samples of the variable; a miss is traced back to the first one."""
        family, variable = self.family, self.family.variable
        bound = min(abs(fit.points[-1]) for _, fit in fits)
        most = _REACHES[depth.nesting(self.claim.scope, self.claim.formula)]
        reach = depth.affordable(
            max(most, bound + 2), bound + 2, lambda n: self.cost(fits[-1][0], n) <= budget
        )
        drawn = [point[variable] for point in self._search(self._projected([variable]), bound, reach)]
        wanted = [
            [n for n in drawn if n not in fit.points and family.has(member | {variable: n})]
            for member, fit in fits
        ]
        with suppress(*_PAST_A_LIMIT):
            family.fetch((member, points) for (member, _), points in zip(fits, wanted, strict=True))
            for (member, fit), points in zip(fits, wanted, strict=True):
                if miss := family.first_miss(member, fit.confirmed, points):
                    miss = self._traced_back(member, fit.confirmed, miss)
                    self.samples.append(member | {variable: miss.conflict or 0})
                    return member, miss
                self.samples += [member | {variable: n} for n in points]
        return None

    def _traced_back(self, member: Member, polynomials: Mapping[str, fmpq_poly], miss: Fit) -> Fit:
        before = list(takewhile(lambda n: n != miss.conflict, self.family.points(member)))
        self.family.fetch([(member, before)])
        return self.family.first_miss(member, polynomials, before) or miss
