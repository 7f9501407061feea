"""left ~ right: the ratio tends to 1. The evidence is numerical, so the verdicts leave a wide margin."""

from collections.abc import Iterator
from dataclasses import replace
from math import exp, inf

from flint import arb, ctx, fmpq

from walkcheck.conjectures.algebra.extrapolation import Limit, extrapolate, fit
from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim, Kind
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.claims.results import Coverage, Finding
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.needs import prefetch
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.evaluation.truth import Imprecise
from walkcheck.conjectures.formula.evaluation.values import OutOfData, Undefined, is_zero, real, written
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, number
from walkcheck.conjectures.registry.conjecture import EntryError, Verdict

_MOST_TERMS = 600
_PERIODS = (1, 2, 3, 4, 5, 6, 8, 12)
_REFUTES = 100
"""A deviation of this many estimated errors refutes."""
_AGREES = 5
_TOLERANCE = 1e-4
"""The claim holds only if the constant is confirmed at least this well."""
_FLOOR = 1e-40


def read(claim: Claim) -> Claim:
    claim = claim.over_own_domain()
    statement = claim.scope.read(claim.required("claim"), "claim", claim.variables)
    if statement.op is not Op.RELATION or statement.text != "~":
        raise FormulaError("an asymptotic claim is written left ~ right", statement)
    for side in statement.args:
        claim.scope.check(side, claim.variables)
    return replace(claim, statement=statement)


def check(claim: Claim) -> Finding:
    domain, evaluator = Domain(claim), claim.evaluator()
    box = domain.box()
    if len(claim.variables) != 1 or not box or box[0][1] != inf:
        raise EntryError("where", "an asymptotic claim needs one variable that grows without bound")
    (variable,) = claim.variables
    most = _MOST_TERMS if depth.nesting(claim.scope, claim.formula) < 2 else 100
    cheap = depth.affordable(
        most, 12, lambda n: depth.cost_at(evaluator, claim.formula, [at({variable: n})]) < 3
    )
    bound = claim.conjecture.up_to if claim.conjecture.up_to is not None else cheap
    indices = [n for (n,) in domain.points(max(bound, claim.run.up_to or 0)) if n > 0]
    prefetch(evaluator, claim.formula, (at({variable: n}) for n in indices))
    with ctx.workprec(640):
        return _Ratios(claim, evaluator, indices).judge()


class _Ratios:
    def __init__(self, claim: Claim, evaluator: Evaluator, indices: list[int]) -> None:
        self.claim, self.evaluator, self.variable = claim, evaluator, claim.variables[0]
        self.ratios: dict[int, arb] = {}
        self.sides: dict[int, tuple[str, str]] = {}
        undefined = []
        for n in indices:
            try:
                left, right = (evaluator.value(side, at({self.variable: n})) for side in claim.formula.args)
            except OutOfData:
                continue
            except (Undefined, Imprecise) as error:
                undefined.append((n, error))  # a few poles at the start do not matter to a limit
                continue
            x, y = real(left), real(right)
            if not (is_zero(left) and y.contains(0)):
                self.ratios[n] = arb(0) if is_zero(left) else arb(inf) if y.contains(0) else x / y
                self.sides[n] = written(left), written(right)
        if undefined and (not self.ratios or undefined[-1][0] > max(self.ratios) // 3):
            n, last = undefined[-1]
            raise FormulaError(f"at {self.variable} = {n}: {last}", last.span)
        if not self.ratios:
            raise EntryError("", "there is no index at which either side is not zero, so nothing was checked")
        self.indices = [n for n in self.ratios if not undefined or n > undefined[-1][0]]
        self.logs = {n: abs(r).log() for n, r in self.ratios.items() if r.is_finite() and not r.contains(0)}

    def _finding(self, verdict: Verdict, message: str, at_index: int | None = None) -> Finding:
        first, last = self.indices[0], self.indices[-1]
        shown = [
            n
            for k, n in enumerate(self.indices)
            if k < 40 or k // 2 % (len(self.indices) // 60 + 1) == 0 or n == last
        ]
        left, right = self.sides[at_index] if at_index else (None, None)
        return Finding(
            verdict=verdict,
            evidence="numeric",
            message=message,
            witness={self.variable: at_index} if at_index else None,
            left=left,
            right=right,
            ratios=[(n, float(self.ratios[n])) for n in shown if abs(float(self.ratios[n])) < 1e300],
            coverage=Coverage(
                summary=f"{self.variable} = {first}..{last}",
                ranges={self.variable: (first, last)},
                points=len(self.indices),
                largest_index=last,
            ),
        )

    def _classes(self, period: int) -> Iterator[tuple[str, list[int]]]:
        for residue in range(period):
            if indices := [n for n in self.indices if n % period == residue and n > self.indices[-1] // 4]:
                yield f" for {self.variable} == {residue} (mod {period})" * (period > 1), indices

    def judge(self) -> Finding:
        best: list[tuple[str, list[int], Limit]] = []
        for period in _PERIODS:
            limits = []
            for label, indices in self._classes(period):
                if len(indices) >= 12 and not any(n in self.logs for n in indices):
                    hint = "; if that is meant, restrict the claim with `where`" * (period > 1)
                    return self._finding("refuted", f"just one side is zero{label}{hint}", indices[-1])
                steady = all(
                    n in self.logs and (self.ratios[n] > 0) == (self.ratios[indices[-1]] > 0) for n in indices
                )
                limits.append((label, indices, extrapolate(self.logs, indices) if steady else None))
            settled = [(label, indices, limit) for label, indices, limit in limits if limit]
            if len(settled) == len(limits) and (not best or _error(settled) < _error(best) / 10):
                best = settled
            if best and _error(best) < 1e-9:
                break
        ratio = (
            f"the ratio is {float(self.ratios[self.indices[-1]]):.6g} at {self.variable} = {self.indices[-1]}"
        )
        if not best:
            return self._finding("undecided", f"too few or too irregular terms to extrapolate; {ratio}")

        worst = 0.0
        for label, indices, limit in best:
            slack = self._slack(indices)
            # In n + 10^9 the n shows only as a faint growth, beside the exponent of the other term.
            faint = slack[0] + _REFUTES * limit.errors[0] + _FLOOR < abs(limit.values[0]) < 0.01 / indices[-1]
            if faint and abs(limit.values[1]) > slack[1] + 0.01:
                return self._finding("undecided", f"another term seems yet to take over; {ratio}")
            for k, (value, error) in enumerate(zip(limit.values, limit.errors, strict=True)):
                if abs(value) > _REFUTES * error + slack[k] + _FLOOR and error < 0.01 and limit.converging[k]:
                    return self._finding(
                        "refuted", self._deviation(k, value, error, indices) + label, indices[-1]
                    )
                worst = max(
                    worst, inf if abs(value) > _AGREES * error + slack[k] + _FLOOR else _AGREES * error
                )
            if self.ratios[indices[-1]] < 0:
                if limit.errors[2] < 0.01 and limit.converging[2]:
                    return self._finding("refuted", f"the two sides have opposite signs{label}", indices[-1])
                worst = inf
        if worst > _TOLERANCE:
            return self._finding("undecided", f"the ratio converges too slowly to tell; {ratio}")
        precision = max(worst, *self._slack(best[0][1]), _FLOOR)
        return self._finding(
            "holds", f"the ratio extrapolates to 1, with an estimated error of {precision:.0e}"
        )

    def _deviation(self, which: int, value: float, error: float, indices: list[int]) -> str:
        """With the estimated true value, where the right side plainly has the form C ρ^n n^β."""
        name = ("growth rate", "exponent", "constant")[which]
        shown = value if which == 1 else exp(min(value, 700))
        text = f"the {name} is wrong: it should be " + (
            f"{'more' if value > 0 else 'less'} by {abs(shown):.8g}"
            if which == 1
            else f"multiplied by {shown:.10g}"
        )
        right = self.claim.formula.args[1]
        claimed = extrapolate({n: self._log(right, n) for n in indices}, indices)
        if claimed and claimed.errors[which] < 1e-6 and abs(total := claimed.values[which] + value) < 700:
            text += f", to about {round(total, 7) + 0.0 if which == 1 else exp(total):.8g}"
        return f"{text} (estimated error {max(error, 1e-16):.0e})"

    def _log(self, node: Node, n: int, evaluator: Evaluator | None = None) -> arb:
        return abs(real((evaluator or self.evaluator).value(node, at({self.variable: n})))).log()

    def _slack(self, indices: list[int]) -> list[float]:
        """How far log ρ, β and log C can move when each decimal constant moves by one in its last place."""
        scope, statement, slack = self.claim.scope, self.claim.formula, [0.0] * 3
        bodies = [
            statement,
            *(c.body for name in scope.reached(statement) for c in scope.definitions.get(name, ())),
        ]
        exponents = {
            id(part)
            for body in bodies
            for node in body.walk()
            if node.op is Op.POW
            for part in node.args[1].walk()
        }
        for decimal in {
            n
            for body in bodies
            for n in body.walk()
            if n.op is Op.NUMBER and len(n.text.partition(".")[2]) > (2 if id(n) in exponents else 1)
        }:
            moved = number(decimal.value() + fmpq(1, 10 ** len(decimal.text.partition(".")[2])))

            def nudged(node: Node, decimal: Node = decimal, moved: Node = moved) -> Node:
                return node.rewrite(lambda part: moved if part == decimal else part)

            definitions = {
                name: tuple(replace(c, body=nudged(c.body)) for c in group)
                for name, group in scope.definitions.items()
            }
            other = replace(self.claim, scope=replace(scope, definitions=definitions)).evaluator()
            ratio = Node(Op.DIV, statement.args)
            changed = nudged(ratio)
            changes = {n: self._log(changed, n, other) - self._log(ratio, n) for n in indices}
            slack = [s + abs(float(change)) for s, change in zip(slack, fit(changes, indices), strict=True)]
        return slack


def _error(limits: list[tuple[str, list[int], Limit]]) -> float:
    return max(limit.errors[2] for _, _, limit in limits)


KINDS = {"asymptotic": Kind(read, check, ("claim", "where", "terms", "file", "offset"))}
