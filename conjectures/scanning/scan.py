"""Check a statement point by point: exhaustively and in order, then by search beyond that range."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from math import inf

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.coverage import covered, ranges_of
from walkcheck.conjectures.claims.domain import Domain, Indices, rank
from walkcheck.conjectures.claims.results import Coverage, Evidence, Finding, plural
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.needs import needs
from walkcheck.conjectures.formula.evaluation.points import at_point, point_text
from walkcheck.conjectures.formula.evaluation.truth import Imprecise, Truth
from walkcheck.conjectures.formula.evaluation.values import BadPrime, NeedsExact, OutOfData, TooLarge, written
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, all_of
from walkcheck.conjectures.registry.conjecture import EntryError
from walkcheck.conjectures.scanning.search import Search, save_witness, saved_witnesses
from walkcheck.oracle.counts import Moduli
from walkcheck.oracle.errors import LimitError, WalkcheckError
from walkcheck.oracle.model import Query
from walkcheck.oracle.primes import random_primes

_FIRST_LOOK = 12
"""Most false claims fail this early, before any long count is made."""
_MOST_RESCANNED = 30_000


@dataclass(frozen=True)
class _Stop:
    """A point at which the statement is false, or has no truth value."""

    point: Indices
    sides: tuple[str, str] | None = None
    error: WalkcheckError | None = None


def scan(claim: Claim, bound: int | None) -> Finding:
    """With --modular, work modulo two primes wherever residues can decide."""
    primes = random_primes(claim.run.seed)
    for _ in range(3 if claim.run.modular and claim.scope.counts_walks(claim.formula) else 0):
        try:
            return Scan(claim, tuple(islice(primes, 2))).run(bound)
        except BadPrime:
            continue
        except NeedsExact:
            break
    return Scan(claim).run(bound)


def counts_to_announce(claim: Claim) -> set[Query]:
    """What a long scan in one variable will need, where that is quickly listed."""
    bound = claim.up_to or 0
    if len(claim.variables) != 1 or bound <= 100 or depth.nesting(claim.scope, claim.formula):
        return set()
    domain = Domain(claim)
    if domain.size(bound) >= 20_000:
        return set()
    return needs(claim.evaluator(), claim.formula, map(domain.env, domain.points(bound)))


class Scan:
    def __init__(self, claim: Claim, moduli: Moduli = (), *, trial: bool = False) -> None:
        """A `trial` is of a claim that nobody made, such as a repair: it stays cheap and leaves no trace."""
        self.trial = trial
        self.claim, self.statement, self.domain = claim, claim.formula, Domain(claim)
        self.evaluator, self.oracle, self.model = claim.evaluator(moduli), claim.run.oracle, claim.scope.model
        self._work = all_of([self.statement, claim.where]) if claim.where else self.statement
        """What a point costs: `where` may hold counts and sums too."""
        self.passed: list[Indices] = []
        self.sampled: list[Indices] = []
        self.unsettled: Indices | None = None
        self._unmet = [premise for part in self.statement.conjuncts() if (premise := _premise(part))]
        self._deadline = time.monotonic() - self.oracle.seconds + claim.run.max_cost

    def needs(self, points: Iterable[Indices]) -> set[Query]:
        return needs(self.evaluator, self.statement, map(self.domain.env, points))

    def fetch(self, queries: set[Query]) -> None:
        self.oracle.fetch(self.model, queries, self.evaluator.moduli)

    def _cheap(self, queries: set[Query], seconds: float) -> bool:
        return self.oracle.cost(self.model, queries, self.evaluator.moduli) <= min(
            seconds, self.oracle.max_cost
        )

    def test(self, point: Indices, record: list[Indices]) -> _Stop | None:
        """Add the point to `record` if the statement holds there."""
        env = self.domain.env(point)
        try:
            truth = self.evaluator.truth(self.statement, env)
            sides = self.evaluator.judge.sides
            self._unmet = [premise for premise in self._unmet if not self.evaluator.truth(premise, env).holds]
        except OutOfData:
            return None
        except Imprecise:
            if record is not self.passed:  # a sample that is too large to settle is no fault of the claim
                return None
            truth = Truth.LIKELY_FALSE
        except (FormulaError, LimitError) as error:
            return _Stop(point, error=error)
        if truth == Truth.LIKELY_FALSE:
            if self.evaluator.moduli:
                raise NeedsExact
            self.unsettled = point if self.unsettled is None else self.unsettled
        elif truth == Truth.FALSE:
            return _Stop(point, sides and (written(sides[0]), written(sides[1])))
        else:
            record.append(point)
        return None

    def first_stop(self, points: Sequence[Indices], record: list[Indices]) -> _Stop | None:
        with self.claim.run.progress(f"{self.claim.conjecture.id}: {plural(len(points), 'point')}") as tick:
            for point in points:
                if stop := self.test(point, record):
                    return stop
                if time.monotonic() - self.oracle.seconds > self._deadline:
                    message = f"evaluation has taken over {self.claim.run.max_cost:g} s; see --max-cost"
                    return _Stop(point, error=LimitError(message))
                tick(1 / len(points))
        return None

    def run(self, asked: int | None) -> Finding:
        bound = depth.default_bound(self.evaluator, self._work, self.domain) if asked is None else asked
        if self.domain.size(bound) > _MOST_RESCANNED:  # refuse before even listing the points
            farthest = Search(self.domain, bound // 2, bound, "", quick=False).far_ends()
            self.oracle.require_affordable(self.model, self.needs(farthest), self.evaluator.moduli)
        if not (points := list(self.domain.points(bound))):
            reason = (
                "is empty" if self.domain.box() is None else f"has no point with every variable up to {bound}"
            )
            raise EntryError("where", f"the domain {reason}, so there is nothing to check")
        if early := self.first_stop(points[:1], self.passed):
            return self._conclude(early, bound)
        wanted = self.needs(points)
        self.oracle.require_affordable(self.model, wanted, self.evaluator.moduli)
        self.fetch(self.needs(points[:_FIRST_LOOK]))
        if early := self.first_stop(points[1:_FIRST_LOOK], self.passed):
            return self._conclude(early, bound, beyond_default=asked is None)

        reach = depth.search_reach(
            self.evaluator, self._work, self.domain, points, bound, asked is not None and not self.trial
        )
        if len(self.domain.variables) == 1 and wanted and self.domain.size(reach) < 20_000:
            # The same request whatever the seed, so that the cache can serve or resume it.
            everything = self.needs(self.domain.points(reach))
            if self._cheap(
                everything, max(3, 2 * self.oracle.cost(self.model, wanted, self.evaluator.moduli))
            ):
                wanted = everything
        self.fetch(wanted)
        if stop := self.first_stop(points[_FIRST_LOOK:], self.passed):
            return self._conclude(stop, bound, beyond_default=asked is None)
        return self._conclude(self._search(bound, reach), bound)

    def _search(self, bound: int, reach: int) -> _Stop | None:
        quick = depth.nesting(self.claim.scope, self.statement) == 0
        search = Search(self.domain, bound, reach, self.claim.seed, quick=quick)
        saved = [
            p for p in saved_witnesses(self.claim) if max(map(abs, p), default=0) > bound and p in self.domain
        ]
        stop = self._sample([point for point in saved if self._cheap(self.needs([point]), 30)])
        if stop or not (stop := self._sample(search.samples())):
            return stop
        budget = 2_000 if quick and not self.claim.scope.counts_walks(self.statement) else 100
        smaller = search.shrink(stop.point, lambda point: _is_fault(self.test(point, [])), budget)
        return self.test(smaller, []) or stop

    def _sample(self, points: list[Indices]) -> _Stop | None:
        """A sample that is past a limit ends the search: it is no fault of the claim."""
        points = sorted(points, key=rank)
        try:
            self.fetch(self.needs(points))
        except LimitError:
            return None
        stop = self.first_stop(points, self.sampled)
        return stop if _is_fault(stop) else None

    def _least(self, stop: _Stop, bound: int) -> tuple[_Stop, bool]:
        """Go through the points that come before this one but lie outside the exhaustive range."""
        norm = rank(stop.point)[0]
        if norm > bound and self.domain.size(norm) > _MOST_RESCANNED * max(1, len(stop.point)) ** 2:
            return stop, False
        done = set(self.passed)
        before = [point for point in self.domain.points(norm, up_to_rank=stop.point) if point not in done]
        if norm > bound:
            if not self._cheap(wanted := self.needs(before), 30):
                return stop, False
            self.fetch(wanted)
            earlier = self.first_stop(before, self.passed)
            if not _is_fault(earlier):
                return stop, False
            stop = earlier or stop
        return stop, self.unsettled is None or rank(self.unsettled) > rank(stop.point)

    def _conclude(self, stop: _Stop | None, bound: int, *, beyond_default: bool = False) -> Finding:
        if stop and beyond_default and not _is_fault(stop) and len(self.passed) >= _FIRST_LOOK:
            stop = None  # nobody asked for this much: the coverage says how far it got
        least = False
        if stop and _is_fault(stop):
            stop, least = self._least(stop, bound)
        if stop and stop.error:
            raise at_point(stop.error, self.domain.named(stop.point))
        coverage = self._coverage(stop)
        if stop:
            return self._refutation(stop, least, bound, coverage)
        if self.unsettled is not None:
            place = point_text(self.domain.named(self.unsettled))
            message = f"at {place} ball arithmetic cannot separate the two sides, or meets a possible pole"
            return Finding(verdict="undecided", evidence="numeric", message=message, coverage=coverage)
        if not self.passed:
            raise EntryError("", "no point of the domain has all its terms listed, so nothing was checked")
        if self._unmet:
            raise FormulaError(
                "this premise is true nowhere in the range, so nothing was checked", self._unmet[0]
            )
        message = (
            f"no counterexample for {coverage.summary}" if self.domain.variables else "the statement is true"
        )
        message += zero_counts(self.evaluator)
        return Finding(verdict="holds", evidence=self._evidence(), message=message, coverage=coverage)

    def _refutation(self, stop: _Stop, least: bool, bound: int, coverage: Coverage) -> Finding:
        if self.evaluator.used_residues:
            # The mismatch is certain, but earlier agreement is not, and residues tell a reader little.
            exact, before = (
                Scan(self.claim),
                [p for p in self.passed if rank(p) < rank(stop.point)] + [stop.point],
            )
            if exact._cheap(wanted := exact.needs(before), 5):
                exact.fetch(wanted)
                return exact._conclude(exact.first_stop(sorted(before, key=rank), exact.passed), bound)
            least = False
        if not self.trial and max(map(abs, stop.point), default=0) > bound:
            save_witness(self.claim, stop.point)
        witness, (left, right) = self.domain.named(stop.point), stop.sides or (None, None)
        message = f"false at {point_text(witness)}" if witness else "the statement is false"
        if any(
            x < 0 and low == -inf for x, (low, _) in zip(stop.point, self.domain.box() or (), strict=False)
        ):
            message += ", as `where` sets no lower bound"
        return Finding(
            verdict="refuted",
            evidence=self._evidence(),
            witness=witness,
            least=least,
            left=left,
            right=right,
            message=message,
            coverage=coverage,
        )

    def _evidence(self) -> Evidence:
        return (
            "numeric" if self.evaluator.used_balls else "modular" if self.evaluator.used_residues else "exact"
        )

    def _coverage(self, stop: _Stop | None) -> Coverage:
        tried = self.passed + ([stop.point] if stop else [])
        return covered(
            ranges_of(map(self.domain.named, tried)),
            points=len(tried),
            samples=0 if stop else len(self.sampled),
            largest_index=max((abs(x) for point in tried + self.sampled for x in point), default=None),
            evaluator=self.evaluator,
        )


def _is_fault(stop: _Stop | None) -> bool:
    return stop is not None and not isinstance(stop.error, TooLarge | LimitError)


def _premise(node: Node) -> Node | None:
    premises = []
    while node.op is Op.IMPLIES:
        premise, node = node.args
        premises.append(premise)
    return all_of(premises) if premises else None


def zero_counts(evaluator: Evaluator) -> str:
    """A warning for a claim that holds only of zeros, as one with a length of the wrong parity does."""
    return "; note that every count in it is 0" * (evaluator.longest >= 0 and not evaluator.met_walks)
