"""A second look from far out, where both sides are formulas.

Up to n = 600, 2^n + n^100 is n^100 to over a hundred digits, and no extrapolation can know better.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf, log

from flint import acb, fmpq

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.values import TooLarge, Undefined, Value, real
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op
from walkcheck.conjectures.kinds.asymptotic.judgement import FLOOR, REFUTES, Judgement, judge
from walkcheck.conjectures.kinds.asymptotic.ratios import Class, Fit, Ratios, index_text

_FARTHEST = (10**100, 8_000)
"""By the depth of nested sums. The limit on a number's size usually comes first."""
_FARTHEST_EXACT = 40_000
"""For a formula that takes only integers, so that it cannot be evaluated on balls."""
_SCALES = (10**4, 10**7, 10**15, inf)
"""Where far fits are tried. The nearest that will do gives the plainest witness."""
_STRIDE = 120
"""A multiple of every period that is tried, so that far indices stay in their classes."""
_WINDOW = 20
"""How many indices of a class are fitted far out."""
_SMOOTH = {"sqrt", "exp", "log", "Gamma", "binomial", "Catalan", "Fibonacci", "Pochhammer"}


def _nodes(claim: Claim) -> list[Node]:
    scope = claim.scope
    clauses = [c for name in scope.reached(claim.formula) for c in scope.definitions.get(name, ())]
    return [node for body in (claim.formula, *(c.body for c in clauses)) for node in body.walk()]


def _is_smooth(claim: Claim) -> bool:
    """Whether its values at a few indices speak for those in between."""
    calls = set(map(claim.scope.builtin, claim.scope.reached(claim.formula))) - {None}
    return calls <= _SMOOTH and not any(node.op in (Op.LIST, Op.MULTIPLE) for node in _nodes(claim))


def _has_rival_terms(claim: Claim) -> bool:
    """Whether it adds terms of which one may overtake another, outside exponents."""
    nodes = _nodes(claim)
    in_exponents = {id(part) for node in nodes if node.op is Op.POW for part in node.args[1].walk()}
    return any(
        node.op is Op.ADD and id(node) not in in_exponents and node.free_names() & {*claim.variables}
        for node in nodes
    )


def reviewed(near: Ratios, first: Judgement) -> tuple[Judgement, Ratios | None]:
    """The judgement after that look, and the far ratios if it rests on them."""
    claim, scope = near.claim, near.claim.scope
    if scope.counts_walks(claim.formula) or scope.reached(claim.formula) & scope.listed.keys():
        return first, None
    far = _Far(near, first)
    if first.verdict == "undecided" and (far.nesting or not _is_smooth(claim)):
        return first, None
    probes = far.probes()
    if first.verdict != "undecided" and all(far.foresees(probes, n) for n in probes.indices):
        if first.verdict == "refuted" and _has_rival_terms(claim) and far.has_yet_to_cross(probes):
            last = probes if probes.indices else near
            return Judgement("undecided", f"another term may yet take over; {last.at_last()}"), None
        return first, None
    if not probes.indices:
        return first, None

    window, second = far.settled(probes)
    place = f"near {near.variable} = {index_text(max(window.indices, default=0))}"
    # Far indices are sparse. They can show only a smooth claim to hold, and they refute only what the
    # near ones found regular: slow convergence, such as 1/log(n), looks ever more like a limit.
    if second and second.verdict == "holds" and _is_smooth(claim):
        return replace(second, message=f"{second.message}, {place}"), window
    if first.verdict == "undecided":
        return first, None
    if second and second.verdict == "refuted":
        return replace(second, message=f"{second.message}, {place}"), window
    return Judgement("undecided", f"the terms change their behaviour far out; {probes.at_last()}"), None


class _Far:
    def __init__(self, near: Ratios, first: Judgement) -> None:
        self.near, self.first, self.claim, self.domain = near, first, near.claim, Domain(near.claim)
        self.nesting = depth.nesting(self.claim.scope, self.claim.formula)
        # Each class is followed from its last near index.
        self.fits = {fit.on.indices[-1]: fit for fit in first.fits if first.verdict != "undecided"}
        self.anchors = sorted(self.fits) or ([first.at] if first.at else near.indices[-4:])

    def _value(self, evaluator: Evaluator, node: Node, n: int) -> Value:
        """On a ball, 1.001^n takes no longer for a large n."""
        variable = self.near.variable
        if not self.nesting:
            with suppress(Undefined):
                value = evaluator.value(node, {variable: acb(n)})
                if not real(value).contains(0):
                    return value
        if n > _FARTHEST_EXACT:
            raise TooLarge("too far for exact evaluation")
        return evaluator.value(node, {variable: fmpq(n)})

    def _shifts(self) -> Iterator[int]:
        shift = _STRIDE * max(_WINDOW * 2, self.near.indices[-1] // _STRIDE)
        while self.nesting < len(_FARTHEST) and shift <= _FARTHEST[self.nesting]:
            yield shift
            shift *= 2 if shift < 10**7 else 1000

    def probes(self) -> Ratios:
        """The ratio on each class at ever larger indices, for as long as it can be evaluated."""
        probes = Ratios(self.claim, self._value)
        with suppress(FormulaError):
            for shift in self._shifts():
                for n in (anchor + shift for anchor in self.anchors):
                    if (n,) in self.domain:
                        probes.add(n)
        return probes

    def _fit_for(self, n: int) -> Fit | None:
        return next((fit for anchor, fit in self.fits.items() if (n - anchor) % _STRIDE == 0), None)

    def foresees(self, probes: Ratios, n: int) -> bool:
        """Whether the near indices told what the ratio is at this one."""
        if not (fit := self._fit_for(n)):  # just one side was zero
            return n not in probes.logs
        last = fit.on.indices[-1]
        if n not in probes.logs or (probes.values[n] > 0) != (self.near.values[last] > 0):
            return False
        is_one = self.first.verdict == "holds" and not self.first.is_rounded
        values, errors = ((0.0,) * 3,) * 2 if is_one else (fit.limit.values, fit.limit.errors)

        def surprise(ratios: Ratios, index: int) -> float:
            return abs(float(ratios.logs[index]) - _weighted(values, index))

        # Far enough out the errors would excuse anything, but not a ratio that has come to 1 after all.
        if self.first.verdict == "refuted" and abs(probes.logs[n]) < min(
            0.01, abs(_weighted(_clear(fit), n)) / 100
        ):
            return False
        rounding = 1e-9 * _weighted(tuple(map(abs, values)), n)
        # The corrections that the limiting form leaves out only shrink from the near indices on.
        corrections = max(surprise(self.near, index) for index in fit.on.indices)
        return surprise(probes, n) <= 2 * corrections + REFUTES * _weighted(errors, n) + rounding + 1e-30

    def has_yet_to_cross(self, probes: Ratios) -> bool:
        """Whether the ratio is still heading for 1 at the last index, where a smaller term would surface."""
        ratios = probes if probes.indices else self.near
        n = ratios.indices[-1]
        if not (fit := self._fit_for(n)) or n not in ratios.logs:
            return False
        rate, exponent, _ = _clear(fit)
        trend = rate or exponent
        return trend * float(ratios.logs[n]) < 0 and 1 < abs(float(ratios.logs[n])) < inf

    def settled(self, probes: Ratios) -> tuple[Ratios, Judgement | None]:
        """The judgement at the first of a few scales from which all the later probes are foreseen."""
        scales = {
            max(n for n in probes.indices if n <= limit) for limit in _SCALES if probes.indices[0] <= limit
        }
        for scale in sorted(scales):
            window, judgement = self.judged(scale)
            if judgement and judgement.verdict != "undecided":
                later = _Far(window, judgement)
                if all(later.foresees(probes, n) for n in probes.indices if n > scale):
                    return window, judgement
        return window, None

    def judged(self, last: int) -> tuple[Ratios, Judgement | None]:
        """The judgement on the upper half of the indices up to `last`, if they can be evaluated."""
        stride = max(1, (last - self.anchors[-1]) // (2 * _WINDOW * _STRIDE)) * _STRIDE
        window, classes = Ratios(self.claim, self._value), []
        with suppress(FormulaError):
            for anchor in self.anchors:
                indices = [anchor + stride * m for m in range(_WINDOW + 1, 2 * _WINDOW + 1)]
                for n in indices:
                    if (n,) in self.domain:
                        window.add(n)
                label = self.fits[anchor].on.label if self.fits else ""
                classes.append(Class(label, [n for n in indices if n in window.values]))
            if all(group.indices for group in classes):
                vanishing = next(filter(window.vanishes_on, classes), None)
                return window, judge(window, vanishing or window.fits_on(classes))
        return window, None


def _clear(fit: Fit) -> tuple[float, ...]:
    """log ρ, β and log C, with 0 for those that are lost in their errors."""
    pairs = zip(fit.limit.values, fit.limit.errors, strict=True)
    return tuple(value if abs(value) > REFUTES * error + FLOOR else 0.0 for value, error in pairs)


def _weighted(triple: tuple[float, ...], n: int) -> float:
    return triple[0] * n + triple[1] * log(n) + triple[2]
