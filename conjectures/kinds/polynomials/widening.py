"""A family beyond its default range: more members, and more points along each, as far as is worth it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.domain import radius
from walkcheck.conjectures.claims.listed import lists_of
from walkcheck.conjectures.claims.meter import POINT_SECONDS, Meter
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.points import at_point
from walkcheck.conjectures.formula.evaluation.scope import External
from walkcheck.conjectures.formula.evaluation.values import Value, integer
from walkcheck.conjectures.formula.syntax.tree import Node, Op, all_of, name, number
from walkcheck.conjectures.kinds.polynomials.family import MAX_EXACT_UNKNOWNS, Family, Fit, Member
from walkcheck.conjectures.kinds.polynomials.search import PAST_A_LIMIT, FamilySearch
from walkcheck.conjectures.scanning.probe import Probe
from walkcheck.conjectures.scanning.sweep import Sweep
from walkcheck.conjectures.scanning.tally import Tally

_MOST_MEMBERS = 5_000
_CHEAP_MEMBERS = 100

Plan = list[tuple[Member, list[int]]]
"""Members, each with the points to fit it on."""


def later_members(search: FamilySearch, meter: Meter) -> Iterator[list[tuple[Member, Fit]]]:
    """The members past the default bound, a layer at a time: all of them, or else those that are cheap."""
    family, parameters = search.family, search.parameters
    if search.claim.up_to is not None or depth.is_opaque(search.claim.scope, search.claim.formula):
        return
    layers: list[Plan] = []
    whole, seconds = False, depth.patience(search.claim.run.max_cost)
    if parameters.size(end := parameters.farthest()) <= _MOST_MEMBERS:
        layers, whole = _plan(search, int(end), seconds)
    if not whole:
        seconds = depth.CHEAP_SECONDS / 2
        most = depth.affordable(
            search.bound + _CHEAP_MEMBERS, search.bound, lambda b: parameters.size(b) <= 2 * _CHEAP_MEMBERS
        )
        layers, _ = _plan(search, most, seconds)
    limit = meter.seconds + seconds
    with suppress(*PAST_A_LIMIT):
        family.fetch(item for layer in layers for item in layer)
        for layer in layers:
            with meter.limited_to(limit):
                fits = [(member, family.fit(member, points)) for member, points in layer]
            yield fits


def _plan(search: FamilySearch, outer: int, seconds: float) -> tuple[list[Plan], bool]:
    """The layers up to `outer` whose counting and solving fit in this time, and whether that is all."""
    family, parameters = search.family, search.parameters
    layers: list[Plan] = []
    solving = 0.0
    with suppress(*PAST_A_LIMIT):
        for _, points in groupby(sorted(parameters.ring(search.bound, outer), key=radius), key=radius):
            layer = [(m, search.fitting_points(m)) for m in search.inhabited(map(parameters.named, points))]
            solving += sum(_solving_seconds(family, *item) for item in layer)
            counting = max((search.cost(member, values[-1]) for member, values in layer), default=0)
            if solving + counting > seconds:
                return layers, False
            layers += [layer] if layer else []
        return layers, True
    return layers, False


def _solving_seconds(family: Family, member: Member, points: list[int]) -> float:
    """To build the system, and to eliminate in it, where the entries grow with its size."""
    size = family.size(member, MAX_EXACT_UNKNOWNS)
    return len(points) * (4 * POINT_SECONDS + 2e-6 * size) + 1e-9 * size**4


class Along:
    """The claim with its fitted polynomials put in. That is an identity, and is widened as one."""

    def __init__(self, family: Family, fits: list[tuple[Member, Fit]]) -> None:
        self._family, self._fits = family, fits
        self._polynomials = {
            tuple(member[p] for p in family.parameters): fit.confirmed for member, fit in fits
        }
        claim, arity = family.claim, len(family.parameters) + 1
        fitted = {unknown: External(arity, partial(self._value, unknown)) for unknown in family.unknowns}
        bound = max(map(radius, self._polynomials))
        fitted_only = [
            Node(Op.RELATION, (number(-bound), name(parameter), number(bound)), "<= <=")
            for parameter in family.parameters
        ]
        conditions = [*([claim.where] if claim.where else []), *fitted_only]
        self._claim = replace(
            claim,
            scope=replace(claim.scope, externals={**claim.scope.externals, **fitted}),
            where=all_of(conditions) if conditions else None,
        )
        self.tally = Tally(Probe(self._claim))
        self.bound = min(abs(fit.points[-1]) for _, fit in fits)
        """How far every member has been followed, as each is fitted on its smallest points."""
        self.limit = ""
        """A remark on the limit that ended the widening, if one did."""

    def _value(self, unknown: str, _caller: Evaluator, *values: Value) -> Value:
        member = tuple(integer(value, "a parameter") for value in values[:-1])
        return self._polynomials[member][unknown](values[-1])

    def first_miss(self) -> tuple[Member, Fit] | None:
        family, probe, claim = self._family, self.tally.probe, self._claim
        seen = [
            tuple((member | {family.variable: n})[variable] for variable in claim.variables)
            for member, fit in self._fits
            for n in fit.points
        ]
        if lists_of(claim):  # to learn which terms the fits have used
            for point in seen:
                self.tally.add(probe.test(point))
        if claim.up_to is not None:
            return None
        sweep = Sweep(claim, self.bound - 1, seen)  # the fits may have ended between -n and n
        fault, self.bound = sweep.run(self.tally.add), max(self.bound, sweep.bound)
        self.limit = sweep.limit
        if not fault:
            return None
        member = probe.domain.named(fault.point)
        if fault.error:
            raise at_point(fault.error, member)
        n = member.pop(family.variable)
        return member, Fit([n], conflict=n, sides=fault.sides)
