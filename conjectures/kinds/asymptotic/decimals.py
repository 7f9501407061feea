"""Decimals that may stand for rounded constants, and how far they can move the limit."""

from dataclasses import dataclass, replace
from decimal import Decimal
from math import ceil, log10

from flint import fmpq

from walkcheck.conjectures.algebra.extrapolation import extrapolate
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.syntax.tree import Node, Op, number
from walkcheck.conjectures.kinds.asymptotic.ratios import Ratios

ENOUGH_DIGITS = 4
"""With fewer significant digits, agreement with a rounded constant may well be chance."""
_SAMPLES = 40
_NO_EFFECT = 1e-100

Triple = tuple[float, ...]
"""For log ρ, β and log C."""


@dataclass(frozen=True)
class Rounded:
    """A decimal, and what a step of one in its last place does to the limit of the ratio."""

    text: str
    up: Triple
    down: Triple
    governs: int
    """The first of log ρ, β and log C that it moves."""

    @property
    def is_long_enough(self) -> bool:
        return len(self.text.replace(".", "").lstrip("0")) >= ENOUGH_DIGITS

    def step_against(self, deviation: float) -> tuple[int, Triple]:
        """The direction that makes this deviation smaller, and its effect."""
        return (1, self.up) if self.up[self.governs] * deviation < 0 else (-1, self.down)

    def fitted(self, steps: float, error: float) -> str:
        """Its value after so many steps, to two more places than it has, if the error allows."""
        places = _places(self.text)
        more = min(2, -ceil(log10(max(error, 1e-3))))
        millionths = int(self.text.replace(".", "")) * 10**6 + round(10**6 * steps)
        value = Decimal(f"{millionths}e-{places + 6}")
        return f"{value:.{max(0, places + more)}f}"


def _places(text: str) -> int:
    return len(text.partition(".")[2])


def _decimals_in(claim: Claim, side: Node) -> set[Node]:
    """Those like 1.5 and n^0.75 are exact, and so are those that define a sequence."""
    scope = claim.scope
    reached = scope.reached(side)
    names = reached - {"a"} - {name for c in scope.definitions.get("a", ()) for name in scope.reached(c.body)}
    bodies = [side, *(clause.body for name in names for clause in scope.definitions.get(name, ()))]
    nodes = [node for body in bodies for node in body.walk()]
    in_exponents = {id(part) for node in nodes if node.op is Op.POW for part in node.args[1].walk()}
    return {
        node
        for node in nodes
        if node.op is Op.NUMBER and _places(node.text) > (2 if id(node) in in_exponents else 1)
    }


def rounded_constants(ratios: Ratios, indices: list[int]) -> list[Rounded]:
    """The decimals of the right side that move the limit; or those of the left, if the right has none."""
    claim = ratios.claim
    left, right = claim.formula.args
    side, sign = (right, -1) if _decimals_in(claim, right) else (left, 1)
    sample = indices[:: -max(1, len(indices) // _SAMPLES)][::-1]
    found = []
    for decimal in sorted(_decimals_in(claim, side), key=lambda node: node.text):
        effects = []
        for step in (1, -1):
            moved = number(decimal.value() + fmpq(step, 10 ** _places(decimal.text)))
            evaluator = replace(claim, scope=_scope_with(claim, decimal, moved)).evaluator()
            changed = _with(side, decimal, moved)
            changes = {n: sign * (ratios.log(changed, n, evaluator) - ratios.log(side, n)) for n in sample}
            if all(change.is_finite() for change in changes.values()) and (
                limit := extrapolate(changes, sample)
            ):
                # In (n + 0.75)^2 the decimal has no effect on the limit, but for the error of the fit.
                pairs = zip(limit.values, limit.errors, strict=True)
                effects.append(tuple(x if abs(x) > 100 * error + _NO_EFFECT else 0.0 for x, error in pairs))
        if len(effects) == 2 and (moves := [k for k in range(3) if effects[0][k] and effects[1][k]]):
            found.append(Rounded(decimal.text, effects[0], effects[1], moves[0]))
    return found


def _with(node: Node, decimal: Node, moved: Node) -> Node:
    return node.rewrite(lambda part: moved if part == decimal else part)


def _scope_with(claim: Claim, decimal: Node, moved: Node) -> Scope:
    definitions = {
        name: tuple(replace(clause, body=_with(clause.body, decimal, moved)) for clause in clauses)
        for name, clauses in claim.scope.definitions.items()
    }
    return replace(claim.scope, definitions=definitions)
