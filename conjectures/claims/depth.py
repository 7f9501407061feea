"""How far to check when nobody says: as far as is cheap. The choice depends on the claim alone."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import islice
from math import inf
from typing import TYPE_CHECKING

from walkcheck.conjectures.formula.evaluation.evaluator import Env, Evaluator
from walkcheck.conjectures.formula.evaluation.needs import needs
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.oracle.cost import ENGINE_START
from walkcheck.oracle.errors import LimitError

if TYPE_CHECKING:  # `walkcheck terms` comes here too, and should not wait for pydantic
    from walkcheck.conjectures.claims.domain import Domain, Indices

_BOUNDS = (0, 100, 30, 14, 7, 4, 3, 2, 2)
"""By the number of variables plus the depth of nested sums beyond the first."""
_REACHES = (10_000, 400, 80, 30)
"""By the depth of nested sums."""
_SLOW_FUNCTIONS = {"Ftilde", "f", "universal", "minorA", "detH", "abar"}
_QUICK = 0.45
_FEW_POINTS = 2_000
CHEAP_SECONDS = 0.35
"""The estimated work that goes into widening a check that has no end in reach."""


def patience(max_cost: float) -> float:
    """The estimated seconds that the end of a finite domain, or of the listed terms, is worth."""
    return max(min(10, max_cost), min(max_cost / 60, 3600))


def cost_at(evaluator: Evaluator, node: Node, envs: Iterable[Env]) -> float:
    try:
        return evaluator.oracle.cost(evaluator.scope.model, needs(evaluator, node, envs), evaluator.moduli)
    except LimitError:
        return inf


def affordable(bound: int, least: int, fits: Callable[[int], bool]) -> int:
    """The largest that fits, of the bounds that fall from this one to `least` by an eighth at a time."""
    if bound <= least or fits(bound):
        return bound
    trials = []
    while (bound := bound - max(1, (bound - least) // 8)) > least:
        trials.append(bound)
    # By bisection, as an estimate for a far bound is itself slow.
    return [*trials, least][bisect_left(trials, True, key=fits)]


def is_opaque(scope: Scope, node: Node) -> bool:
    """Whether it calls a slow function whose work no meter sees."""
    reached = scope.reached(node)
    return bool(reached & scope.fitted or _SLOW_FUNCTIONS & set(map(scope.builtin, reached)))


def nesting(scope: Scope, node: Node) -> int:
    """How deeply sums, and things as slow as sums, are nested."""
    if is_opaque(scope, node):
        return 3
    reached = scope.reached(node)

    def depth(part: Node) -> int:
        slow = part.op in (Op.SUM, Op.PRODUCT) or (
            part.op is Op.CALL and scope.builtin(part.text) == "hypergeom"
        )
        return max(map(depth, part.args), default=0) + (
            2 if part.op is Op.CALL and part.bound_variable() else slow
        )

    bodies = [clause.body for name in reached for clause in scope.definitions.get(name, ())]
    recursive = any(
        name in scope.reached(c.body) for name in reached for c in scope.definitions.get(name, ())
    )
    return min(depth(node) + max(map(depth, bodies), default=0) + recursive, 3)


def _far_points(points: list[Indices], bound: int) -> list[Indices]:
    """A few points like the outermost of these, stretched to the bound. They serve to estimate cost."""
    outer = points[-3:] + [max(points, key=lambda point: abs(point[axis])) for axis in range(len(points[0]))]
    size = max(1, *(abs(x) for point in outer for x in point), 0)
    return [tuple(x * bound // size for x in point) for point in outer]


def cost_out_to(evaluator: Evaluator, node: Node, domain: Domain, points: list[Indices], bound: int) -> float:
    """The cost of the counts if a check of these points went on to the bound."""
    return cost_at(evaluator, node, map(domain.env, _far_points(points, bound)))


def default_bound(evaluator: Evaluator, statement: Node, domain: Domain) -> int:
    box = domain.box()
    if not box:
        return 0
    near = domain.nearest()
    span = _BOUNDS[min(len(box) + max(0, nesting(evaluator.scope, statement) - 1), len(_BOUNDS) - 1)]
    if evaluator.moduli and span == _BOUNDS[1]:
        span *= 5
    bound = max(span, near + span // 2)
    finite = domain.size(inf) <= _FEW_POINTS
    if finite:
        bound = int(domain.farthest())
    while not (points := list(domain.points(bound))):
        if finite or domain.size(2 * bound) > 20 * _FEW_POINTS:
            return bound
        bound *= 2

    def fits(trial: int) -> bool:
        patient = finite or evaluator.moduli or trial - near <= span // 3
        return cost_out_to(evaluator, statement, domain, points, trial) <= (5 if patient else _QUICK)

    return affordable(bound, max(map(abs, points[min(2, len(points) - 1)])), fits)


def search_reach(
    evaluator: Evaluator, statement: Node, domain: Domain, points: list[Indices], bound: int, asked: bool
) -> int:
    """How far to sample. A small check stays too small to need the tuned engine."""

    def cost(trial: int) -> float:
        return cost_out_to(evaluator, statement, domain, points, trial)

    if bound < _BOUNDS[4]:  # too few points to show the domain's shape
        points = list(islice(domain.points(_BOUNDS[4], within={}), _FEW_POINTS))
    spent = cost(bound)
    budget = 0.9 * ENGINE_START if spent < (0.15 if asked else _QUICK + 0.01) else max(2.0, 1.4 * spent)
    reach = max(
        _REACHES[nesting(evaluator.scope, statement)] // max(1, len(domain.variables)) ** 2,
        bound * 5 // 4 + 2,
    )
    return affordable(reach, bound + 1, lambda trial: cost(trial) <= budget)
