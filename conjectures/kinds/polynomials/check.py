"""For each k there are polynomials of this degree, leading coefficient and factor, such that ..."""

from math import inf
from typing import Any

from flint import fmpq_poly

from walkcheck.conjectures.claims.claim import Claim, Kind, Sign, Wording
from walkcheck.conjectures.claims.coverage import covered, ranges_of
from walkcheck.conjectures.claims.domain import radius
from walkcheck.conjectures.claims.meter import Meter
from walkcheck.conjectures.claims.results import Coverage, Finding, Formula
from walkcheck.conjectures.formula.evaluation.points import at, point_text
from walkcheck.conjectures.formula.evaluation.rational_functions import as_polynomial
from walkcheck.conjectures.formula.evaluation.values import rational
from walkcheck.conjectures.formula.syntax.polynomials import factored
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.formula.syntax.tree import Node, number, relation
from walkcheck.conjectures.kinds.polynomials.family import SPARE, Family, Fit, Member, read_family
from walkcheck.conjectures.kinds.polynomials.search import FamilySearch
from walkcheck.conjectures.kinds.polynomials.widening import Along, later_members
from walkcheck.conjectures.registry.conjecture import Verdict


def check(claim: Claim) -> Finding:
    return _Check(claim).run()


class _Check:
    def __init__(self, claim: Claim) -> None:
        self.meter = Meter()
        self.family = Family(claim, self.meter)
        self.search = FamilySearch(self.family)
        self.members = self.search.members()
        self.seen: list[Member] = []
        self.fits: list[tuple[Member, Fit]] = []
        self.equations: list[Formula] = []

    def run(self) -> Finding:
        family, search = self.family, self.search
        points = list(map(search.fitting_points, self.members))
        family.fetch(zip(self.members, points, strict=True))
        unsettled: list[str] = []
        for member, values in zip(self.members, points, strict=True):
            fit = family.fit(member, values)
            self.seen += [member | {family.variable: n} for n in values]
            if fit.confirmed:
                self.fits.append((member, fit))
                self.equations += [
                    Formula.of(relation(self._head(name, member), "=", factored(polynomial, family.variable)))
                    for name, polynomial in fit.confirmed.items()
                ]
            if refutation := self._refutation(member, fit, least=not unsettled):
                return refutation
            if not fit.confirmed:
                reason = f"has {fit.spare} spare points, and needs {SPARE}"
                unsettled.append(
                    f"the fit{_place(member)} {'is not unique' if fit.polynomials is None else reason}"
                )
        if unsettled:
            return self._finding("undecided", unsettled[0])
        if refutation := self._later_members():
            return refutation
        along = Along(family, self.fits)
        miss = along.first_miss()
        self.seen += map(along.tally.domain.named, along.tally.passed)
        if miss:
            self.seen.append(miss[0] | {family.variable: miss[1].points[0]})
            refutation = self._refutation(*miss, least=along.tally.certain_before(tuple(miss[1].points)))
        if refutation := refutation or self._search(along.bound):
            return refutation
        spare = min(fit.spare for _, fit in self.fits)
        message = f"unique polynomials, each confirmed on {spare} or more unused points"
        coverage = self._coverage(self._first_gap())
        message += f", fit for {coverage.summary}{along.limit}"
        return self._finding("holds", message, unchecked=along.tally.unchecked()).but(coverage=coverage)

    def _first_gap(self) -> float:
        """The least |n| that some member was not taken to. Those of higher degree are fitted further out."""
        family, reached = self.family, dict[tuple[int, ...], int]()
        for point in self.seen:
            key = tuple(point[name] for name in family.parameters)
            reached[key] = max(reached.get(key, 0), abs(point[family.variable]))
        furthest, gap = max(reached.values()), inf
        for key, last in reached.items():
            if last < furthest:
                member = dict(zip(family.parameters, key, strict=True))
                further = range(last + 1, int(min(furthest + 1, gap)))
                left = (n for n in further for x in (n, -n) if family.has(member | {family.variable: x}))
                gap = next(left, gap)
        return gap

    def _later_members(self) -> Finding | None:
        """Nobody asked for these, so one that cannot be settled only ends the range."""
        for layer in later_members(self.search, self.meter):
            seen = [member | {self.family.variable: n} for member, fit in layer for n in fit.points]
            for position, (member, fit) in enumerate(layer):
                # In several parameters the layers are not in the order of witnesses.
                if refutation := self._refutation(member, fit, least=len(member) == 1 and not position):
                    self.seen += seen
                    return refutation.but(coverage=self._coverage())
            if not all(fit.confirmed for _, fit in layer):
                break
            self.seen += seen
            self.fits += layer
            self.search.bound = radius(tuple(layer[0][0].values()))
        return None

    def _search(self, bound: int) -> Finding | None:
        budget = self.search.budget(*self.fits[-1])
        if conflict := self.search.far_conflict(self.fits, bound, budget):
            return self._refutation(*conflict, least=True)
        for member, fit in self.search.further_members(budget):
            if refutation := self._refutation(member, fit, least=False):
                return refutation
            self.search.samples += [member | {self.family.variable: n} for n in fit.points if fit.confirmed]
        return None

    def _head(self, name: str, member: Member) -> Node:
        return self.family.unknowns[name].head.substitute({key: number(x) for key, x in member.items()})

    def _refutation(self, member: Member, fit: Fit, *, least: bool) -> Finding | None:
        variable = self.family.variable
        if fit.conflict is not None:
            left, right = map(str, fit.sides) if fit.sides else (None, None)
            return self._finding(
                "refuted",
                f"no polynomials of those degrees fit{_place(member)} up to {variable} = {fit.conflict}",
                witness=dict(sorted((member | {variable: fit.conflict}).items())),
                least=least and not member,
                left=left,
                right=right,
            )
        for name, polynomial in fit.confirmed.items():
            if fault := _fault(self.family, member, name, polynomial):
                message, left, right = fault
                message = f"{show(self._head(name, member))} {message}"
                return self._finding("refuted", message, witness=member, least=least, left=left, right=right)
        return None

    def _coverage(self, gap: float = inf) -> Coverage:
        variable = self.family.variable
        samples, ranges, names = self.search.samples, ranges_of(self.seen), self.family.claim.variables
        ranges |= ranges_of({variable: p[variable]} for p in self.seen if abs(p[variable]) < gap)
        return covered(
            {name: ranges[name] for name in names},
            points=len({tuple(point[name] for name in names) for point in self.seen}),
            samples=len(samples),
            largest_index=max(abs(x) for point in self.seen + samples for x in point.values()),
        )

    def _finding(self, verdict: Verdict, message: str, **details: Any) -> Finding:
        return Finding(
            verdict=verdict,
            evidence="exact",
            message=message,
            coverage=self._coverage(),
            equations=self.equations,
            **details,
        )


def _place(member: Member) -> str:
    return f" for {point_text(member)}" * bool(member)


def _fault(family: Family, member: Member, name: str, polynomial: fmpq_poly) -> tuple[str, str, str] | None:
    """How a fitted polynomial differs from the claim: a message, the fact, and what was claimed."""
    unknown, evaluator, degree = family.unknowns[name], family.evaluator(), family.degrees(member)[name]
    if polynomial.degree() != degree:
        actual = f"has degree {polynomial.degree()}" if polynomial else "is zero"
        return f"{actual}, but degree {degree} is claimed", str(polynomial.degree()), str(degree)
    if unknown.leading:
        leading = rational(evaluator.value(unknown.leading, at(member)), "a leading coefficient")
        if (actual_leading := polynomial[max(degree, 0)]) != leading:
            return "has another leading coefficient", str(actual_leading), str(leading)
    if unknown.factor:
        factor = as_polynomial(evaluator, unknown.factor, family.variable, at(member))
        if remainder := polynomial % factor if factor else polynomial:
            return (
                f"leaves a remainder on division by {show(factored(factor, family.variable))}",
                show(factored(remainder, family.variable)),
                "0",
            )
    return None


def _fitted(claim: Claim, member: Member) -> list[fmpq_poly]:
    family = Family(claim)
    return list(family.fit(member, FamilySearch(family).fitting_points(member)).confirmed.values())


KINDS = {
    "polynomials": Kind(
        read_family,
        check,
        ("claim", "where", "unknowns", "family"),
        sign=lambda conjecture: Sign.KEYS if conjecture.unknowns and conjecture.claim else Sign.NONE,
        wording=Wording(previews_equations=True),
        parameters=lambda claim: Family(claim).parameters,
        fitted=_fitted,
    )
}
