"""How far a series claim is taken, in degree and in its parameters. Estimates decide, not the clock."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from math import inf

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Domain, Indices, radius, rank
from walkcheck.conjectures.claims.listed import lists_of
from walkcheck.conjectures.claims.meter import POINT_SECONDS
from walkcheck.conjectures.formula.evaluation.formal_sums import CannotCut
from walkcheck.conjectures.formula.evaluation.points import at_point
from walkcheck.conjectures.formula.evaluation.series import MAX_ORDER
from walkcheck.conjectures.formula.evaluation.values import Undefined
from walkcheck.conjectures.formula.syntax.tree import Op
from walkcheck.conjectures.kinds.series.expansion import Expander, Expansion
from walkcheck.conjectures.registry.conjecture import EntryError
from walkcheck.oracle.errors import WalkcheckError

_DEGREES = {1: 40, 2: 24, 3: 16}
"""The least total degree by default, by the number of variables."""
_MARGIN = 5
"""How far to go past the last term that is written or listed."""
_PARAMETER_SPAN = 6
_FEW_POINTS = 200
_CHEAP_SECONDS = depth.CHEAP_SECONDS / 3
"""An OEIS entry may have dozens of series, so each gets less than a scan."""


class Reach:
    """Takes a claim through its points, until one fails or the work allowed is done."""

    def __init__(self, claim: Claim, names: tuple[str, ...]) -> None:
        self.claim, self.names, self.domain = claim, names, Domain(claim)
        self.expander = Expander(claim.scope, claim.run.oracle, names)
        self.degree = self._least_degree() if claim.up_to is None else claim.up_to
        self.passed: dict[Indices, float] = {}
        """The degree verified at each point."""
        self.last: Expansion
        """The expansion at the last point that counts."""
        self.missed_degree = 0
        """The highest degree that the formula builds and the check did not get to."""
        self.missed_bound = 0
        """The bound that the parameters should have reached, if they did not."""
        self._patience = depth.patience(claim.run.max_cost)
        self._opaque = depth.is_opaque(claim.scope, claim.formula)
        self._listed = max((indices[-1] for indices in lists_of(claim).values() if indices), default=0)

    def _least_degree(self) -> int:
        """Past every small power that is written out, whatever it costs."""
        names, nodes = self.names, self.claim.formula.walk()
        powers = [node.args[1] for node in nodes if node.op is Op.POW and node.args[0].text in names]
        written = [int(exponent.value().floor()) + _MARGIN for exponent in powers if exponent.op is Op.NUMBER]
        is_slow = self.claim.scope.model.dimension >= 3 and len(names) == 1
        usual = 24 if is_slow else _DEGREES.get(len(names), 8)
        return max([usual, *(degree for degree in written if degree <= 5 * usual)])

    @cached_property
    def _threshold(self) -> int:
        """The largest number in a condition: in Sum_{n>=0} [n < 90] x^n the terms change there."""
        scope, formula = self.claim.scope, self.claim.formula
        bodies = [c.body for name in scope.reached(formula) for c in scope.definitions.get(name, ())]
        bodies += [side for part in formula.conjuncts() for side in part.args]
        tests = [n for body in bodies for n in body.walk() if n.op is Op.RELATION or n.is_call("min", "max")]
        tests = [test for test in tests if test.free_names() - {*self.claim.variables}]
        numbers = [int(arg.value().floor()) for test in tests for arg in test.args if arg.op is Op.NUMBER]
        return max((number for number in numbers if number <= MAX_ORDER), default=0)

    def first_fault(self) -> Indices | None:
        """The point at which `last` is wrong, if one is found."""
        domain = self.domain
        is_small = domain.size(inf) <= _FEW_POINTS
        bound = int(domain.farthest()) if is_small else domain.nearest() + _PARAMETER_SPAN
        points = list(domain.points(bound))
        if not points:
            raise EntryError("where", "the domain has no point in the range, so there is nothing to check")
        for point in points:
            if self._fails(point, self._deepened(point, self._expand(point, self.degree), self._patience)):
                return point
        return self._widened(bound)

    def _widened(self, bound: int) -> Indices | None:
        """Go on ring by ring: to the end of a finite domain, else to `up_to`, else while it is cheap."""
        end, work = self.domain.farthest(), self.expander.work
        if end == inf and self.claim.up_to is not None:
            end = self.claim.up_to
        limit = self._patience if end < inf else 0 if self._opaque else _CHEAP_SECONDS
        while bound < end:
            work.seconds += POINT_SECONDS  # a ring may be empty
            if work.seconds > limit:
                break
            done, fault = self._try(sorted(self.domain.ring(bound, bound + 1), key=rank), limit)
            if fault is not None:
                return fault
            if not done:
                break
            bound += 1
        # Only whole rings count, so that the ranges reported have no holes.
        self.passed = {point: degree for point, degree in self.passed.items() if radius(point) <= bound}
        self.missed_bound = int(end) if bound < end < inf else 0
        return None

    def least(self, fault: Indices) -> tuple[Indices, bool]:
        """With several parameters, a point outside the box that was checked may come before this one."""
        before = self.domain.points(rank(fault)[0], up_to_rank=fault)
        left = (point for point in before if point not in self.passed and point != fault)
        expansion = self.last
        done, earlier = self._try(left, self.expander.work.seconds + self._patience / 5)
        if earlier is not None:
            return earlier, True
        self.last = expansion
        return fault, done

    def _try(self, points: Iterable[Indices], limit: float) -> tuple[bool, Indices | None]:
        """Whether these further points could all be checked, and the first that fails."""
        for point in points:
            if not (expansion := self._within(point, self.degree, limit)):
                return False, None
            expansion = self._deepened(point, expansion, limit)
            if self._falls_short(expansion) and not self.missed_degree:
                return False, None
            if self._fails(point, expansion):
                return True, point
        return True, None

    def _falls_short(self, expansion: Expansion) -> bool:
        return self.claim.up_to is None and not expansion.is_final and expansion.verified < expansion.written

    def _fails(self, point: Indices, expansion: Expansion) -> bool:
        self.last = expansion
        if expansion.wrong:
            return True
        self.passed[point] = expansion.verified
        if self._falls_short(expansion):
            self.missed_degree = max(self.missed_degree, expansion.written)
        return False

    def _expand(self, point: Indices, degree: int) -> Expansion:
        try:
            return self.expander.expand(self.claim.formula, self.domain.env(point), degree)
        except WalkcheckError as error:
            raise at_point(error, self.domain.named(point)) from None

    def _within(self, point: Indices, degree: int, limit: float) -> Expansion | None:
        """An expansion that nobody asked for. To be past a limit, or out of data, is then no error."""
        longest = self.expander.longest
        try:
            with self.expander.work.limited_to(limit):
                return self._expand(point, degree)
        except WalkcheckError as error:
            if isinstance(error, Undefined) and not isinstance(error, CannotCut):
                raise
            self.expander.longest = longest
            return None

    def _deepened(self, point: Indices, expansion: Expansion, patience: float) -> Expansion:
        """Go on past all that is written or listed if that is affordable, and further while it is cheap."""
        if self.claim.up_to is not None or self._opaque or expansion.is_final:
            return expansion
        written, reads_more = expansion.written, bool(expansion.read)
        goal = max(written * (written <= MAX_ORDER), self._listed, self._threshold) + _MARGIN
        while not expansion.is_final and (degree := expansion.degree) < MAX_ORDER:
            # In steps, as most false claims fail long before the goal.
            if degree < goal:
                higher, limit = min(4 * degree, goal), patience
            elif reads_more:  # as A(x^2) does
                higher, limit = 2 * degree, patience
            elif not self.domain.variables:
                higher, limit = 2 * degree, _CHEAP_SECONDS
            else:
                break
            higher = min(higher, MAX_ORDER)
            if self.expander.work.seconds + self._foreseen(expansion, higher) > limit:
                break
            if not (deeper := self._within(point, higher, limit)):
                break
            reads_more, expansion = deeper.read != expansion.read, replace(deeper, written=written)
        return expansion

    def _foreseen(self, expansion: Expansion, degree: int) -> float:
        """The least that this degree is likely to cost. Counting cannot be stopped once it has begun."""
        ratio = degree / expansion.degree
        counting = self.expander.counting_seconds(int(expansion.longest * ratio))
        return expansion.seconds * ratio ** len(self.names) + counting
