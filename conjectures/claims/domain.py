"""The integer points that `where` allows, in the order that defines the least witness."""

from collections.abc import Iterator, Mapping
from math import inf, prod
from operator import mul

from flint import fmpq

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.meter import Meter, MeteredEvaluator
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.syntax.shape import degree
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.conjectures.registry.conjecture import EntryError
from walkcheck.oracle.counts import DEFAULT_MAX_COST
from walkcheck.oracle.errors import LimitError

Indices = tuple[int, ...]
"""A point of a domain: a value for each variable. A `Point` is where a walk stands."""
Interval = tuple[float, float]
"""Integer ends, or infinite ones."""

MAX_POINTS = 3_000_000


def rank(point: Indices) -> tuple[int, Indices]:
    """Least by the sum of the absolute values, then by the values in the variables' order."""
    return sum(map(abs, point)), point


def radius(point: Indices) -> int:
    """The least bound whose box holds the point."""
    return max(map(abs, point), default=0)


class Domain:
    def __init__(self, claim: Claim, meter: Meter | None = None) -> None:
        """A `meter` is charged for evaluating the conditions."""
        self.variables, self.where = claim.variables, claim.where
        self._evaluator = MeteredEvaluator(claim.scope, claim.run.oracle, meter=meter)
        self._most_points = MAX_POINTS * min(max(1, claim.run.max_cost / DEFAULT_MAX_COST), 20)
        self._inequalities: list[tuple[list[int], int]] = []
        self._all_linear = True
        """Whether the inequalities say all that `where` does."""
        for condition in self.where.conjuncts() if self.where else ():
            learnt = [self._learn(*link) for link in condition.links()] if condition.op is Op.RELATION else []
            self._all_linear &= bool(learnt) and all(learnt)
        if self.nearest() > 10**18:
            raise EntryError("where", "the domain lies beyond 10^18, which is the limit for a variable")

    def _learn(self, left: Node, sign: str, right: Node) -> bool:
        """Note a linear condition as Σ c_i x_i + c >= 0. Other conditions only filter."""
        difference = Node(Op.ADD, (left, Node(Op.NEG, (right,))))
        if (
            sign in ("!=", "|")
            or degree(difference, lambda node: node.op is Op.NAME and node.text in self.variables) > 1
        ):
            return False
        size = len(self.variables)
        units = [tuple(int(i == j) for j in range(size)) for i in range(-1, size)]
        found = [self._evaluator.value(difference, self.env(unit)) for unit in units]
        rationals: list[fmpq] = [value for value in found if isinstance(value, fmpq)]
        if len(rationals) < len(found):
            return False
        constant, *values = rationals
        scale = prod(value.q for value in (constant, *values))  # so that > 0 is the same as >= 1
        for side in (1,) if ">" in sign else (-1,) if "<" in sign else (1, -1):
            slopes = [int((value - constant) * side * scale) for value in values]
            self._inequalities.append((slopes, int(constant * side * scale) - ("=" not in sign)))
        return True

    def named(self, point: Indices) -> dict[str, int]:
        return dict(zip(self.variables, point, strict=True))

    def env(self, point: Indices) -> dict[str, fmpq]:
        return at(self.named(point))

    def __contains__(self, point: Indices) -> bool:
        for slopes, constant in self._inequalities:
            if sum(map(mul, slopes, point)) + constant < 0:
                return False
        return (
            self.where is None or self._all_linear or self._evaluator.truth(self.where, self.env(point)).holds
        )

    def box(self, bound: float = inf, within: Mapping[int, Interval] | None = None) -> list[Interval] | None:
        """Intervals that hold every point up to `bound`; None if there is plainly no such point."""
        box = [(within or {}).get(axis, (-bound, bound)) for axis in range(len(self.variables))]
        for _ in range(len(box) + 2):
            for slopes, constant in self._inequalities:
                used = [axis for axis, slope in enumerate(slopes) if slope]
                if not used and constant < 0:
                    return None
                for axis in used:
                    ends = [(slopes[other], box[other][slopes[other] > 0]) for other in used if other != axis]
                    if all(abs(end) != inf for _, end in ends):
                        edge = fmpq(-constant - sum(slope * int(end) for slope, end in ends), slopes[axis])
                        low, high = box[axis]
                        box[axis] = (
                            (max(low, int(edge.ceil())), high)
                            if slopes[axis] > 0
                            else (low, min(high, int(edge.floor())))
                        )
        return None if any(low > high for low, high in box) else box

    def nearest(self) -> int:
        """The least bound whose box is not empty, as far as each variable's own interval tells."""
        return max(map(_nearest, self.box() or ()), default=0)

    def farthest(self) -> float:
        """The least bound whose box holds the whole domain; infinite unless that is plainly finite."""
        return max((max(-low, high) for low, high in self.box() or ()), default=0)

    def size(self, bound: float) -> float:
        """An upper bound on the number of points."""
        box = self.box(bound)
        return (
            0
            if box is None
            else inf
            if any(abs(x) == inf for side in box for x in side)
            else prod(high - low + 1 for low, high in box)
        )

    def points(
        self, bound: int, *, up_to_rank: Indices | None = None, within: Mapping[int, Interval] | None = None
    ) -> Iterator[Indices]:
        if (box := self.box(bound, within)) is None:
            return
        if up_to_rank is None and within is None and self.size(bound) > self._most_points:
            raise LimitError(
                f"the range up to {bound} has more than {self._most_points:,.0f} points;"
                " lower up_to, or raise --max-cost"
            )
        sides = [(int(low), int(high)) for low, high in box]
        for norm in range(sum(map(_nearest, sides)), sum(map(_farthest, sides)) + 1):
            for point in _shell(sides, norm):
                if up_to_rank is not None and rank(point) > rank(up_to_rank):
                    return
                if point in self:
                    yield point

    def ring(self, inner: int, outer: int) -> Iterator[Indices]:
        """The points with inner < radius <= outer, grouped by the first coordinate that is past `inner`."""
        for axis in range(len(self.variables)):
            for side in ((inner + 1, outer), (-outer, -inner - 1)):
                yield from self.points(
                    outer, within=dict.fromkeys(range(axis), (-inner, inner)) | {axis: side}
                )


def _nearest(side: Interval) -> int:
    return int(max(side[0], -side[1], 0))


def _farthest(side: tuple[int, int]) -> int:
    return max(-side[0], side[1])


def _shell(sides: list[tuple[int, int]], norm: int) -> Iterator[Indices]:
    """The points of a box whose absolute values add up to `norm`, in lexicographic order."""
    if not sides:
        yield from [()] if norm == 0 else []
        return
    (low, high), rest = sides[0], sides[1:]
    least, most = max(norm - sum(map(_farthest, rest)), 0), norm - sum(map(_nearest, rest))
    for part in (
        range(max(low, -most), min(high, -max(least, 1)) + 1),
        range(max(low, least), min(high, most) + 1),
    ):
        for x in part:
            for tail in _shell(rest, norm - abs(x)):
                yield (x, *tail)
