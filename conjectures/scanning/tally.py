"""The account of a scan: where the statement held, and what stands between that and certainty."""

from walkcheck.conjectures.claims.coverage import covered, ranges_of
from walkcheck.conjectures.claims.domain import Indices, radius, rank
from walkcheck.conjectures.claims.listed import unchecked_terms
from walkcheck.conjectures.claims.results import Coverage, plural
from walkcheck.conjectures.formula.evaluation.points import point_text
from walkcheck.conjectures.formula.evaluation.values import NeedsExact
from walkcheck.conjectures.formula.syntax.tree import Node, Op, all_of
from walkcheck.conjectures.scanning.probe import Probe, Standing, Trial


class Tally:
    def __init__(self, probe: Probe) -> None:
        self.probe, self.domain = probe, probe.domain
        self.passed: list[Indices] = []
        self.sampled: list[Indices] = []
        self.unsettled: list[Indices] = []
        self.passed_over: list[Indices] = []
        """Those that are past a limit."""
        self.unmet = [premise for part in probe.statement.conjuncts() if (premise := _premise(part))]
        """The premises that have been true nowhere so far."""
        self._close: list[Indices] = []
        self._unlisted: set[Indices] = set()
        self._read: set[tuple[str, int]] = set()
        self._read_by_samples: set[tuple[str, int]] = set()

    def add(self, trial: Trial) -> None:
        """A point of the exhaustive check."""
        if trial.holds:
            self.passed.append(trial.point)
            self._read.update(trial.read)
        elif trial.standing is Standing.UNLISTED:
            self._unlisted.add(trial.point)
        elif trial.standing is Standing.IMPRECISE:
            if self.probe.evaluator.moduli:
                raise NeedsExact
            self.unsettled.append(trial.point)
        self._note(trial)

    def add_sample(self, trial: Trial) -> None:
        """One that is too large to settle is no fault of the claim, and is left out."""
        if trial.holds:
            self.sampled.append(trial.point)
            self._read_by_samples.update(trial.read)
        self._note(trial)

    def _note(self, trial: Trial) -> None:
        if trial.standing is Standing.CLOSE:
            self._close.append(trial.point)
        elif trial.standing is Standing.UNSETTLED:
            self.unsettled.append(trial.point)
        if self.unmet and trial.holds:
            self.unmet = [premise for premise in self.unmet if not self.probe.meets(premise, trial.point)]

    def keep_within(self, bound: int) -> None:
        """A range is reported by its ends, so a layer that was not finished must not count."""
        self.passed = [point for point in self.passed if radius(point) <= bound]

    def certain_before(self, point: Indices) -> bool:
        """Whether no earlier point was merely close, or left open: any of those may be a witness too."""
        return all(rank(other) > rank(point) for other in self._close + self.unsettled + self.passed_over)

    def coverage(self, witness: Indices | None = None) -> Coverage:
        tried = self._tried(witness)
        return covered(
            ranges_of(map(self.domain.named, tried)),
            points=len(tried),
            samples=len(self.sampled) if witness is None else 0,
            largest_index=max((abs(x) for point in tried + self.sampled for x in point), default=None),
            evaluator=self.probe.evaluator,
        )

    def _tried(self, witness: Indices | None) -> list[Indices]:
        return self.passed if witness is None else [*self.passed, witness]

    def left_out(self, witness: Indices | None = None) -> str:
        """A remark on the points, before the range or within it, that needed terms which are not listed."""
        if not self._unlisted or not (tried := self._tried(witness)):
            return ""
        first, remark = min(tried, key=rank), ""
        if any(rank(point) < rank(first) for point in self._unlisted):
            start = point_text(self.domain.named(first))
            remark = f"; the check starts at {start}, as earlier points need terms that are not listed"
        box = [(min(axis), max(axis)) for axis in zip(*tried, strict=True)]
        gaps = sum(
            all(low <= x <= high for x, (low, high) in zip(point, box, strict=True))
            for point in self._unlisted
        )
        return remark + f"; it leaves out {plural(gaps, 'point')} in that range for lack of terms" * bool(
            gaps
        )

    def unchecked(self) -> str:
        sampled = not self._read_by_samples <= self._read
        return unchecked_terms(self.probe.claim, self._read, sampled=sampled)


def _premise(node: Node) -> Node | None:
    premises = []
    while node.op is Op.IMPLIES:
        premise, node = node.args
        premises.append(premise)
    return all_of(premises) if premises else None
