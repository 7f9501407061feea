"""Walks in a cone, with positive rational weights, as walks in an orthant with repeated steps.

The new coordinates are the values of the cone's facets. If those are too few to tell the claim's end
points apart, further ones are x - start + fall · m after m steps: they never fall, so they bound nothing.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import lcm
from operator import mul

from flint import fmpq, fmpz_mat

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.syntax.polynomials import over, plus, times
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name, number
from walkcheck.conjectures.models.coordinates import coordinate_names
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.models.ends import STAR, end_of, require_integers
from walkcheck.conjectures.proofs.verify.proof import Step
from walkcheck.oracle.model import MAX_STEPS, Model, Point
from walkcheck.oracle.straightening import Cone


@dataclass(frozen=True)
class _Coordinate:
    """direction · point + constant + drift · length."""

    direction: Point
    constant: int
    drift: int = 0

    def formula(self, length: Node, end: Sequence[Node]) -> Node:
        """A star if it depends on a coordinate that is summed over."""
        terms = [(c, x) for c, x in zip((*self.direction, self.drift), (*end, length), strict=True) if c]
        if any(x == STAR for _, x in terms):
            return STAR
        constant = self.constant + sum(c * x.value() for c, x in terms if x.op is Op.NUMBER)
        return plus([*(times(number(c), x) for c, x in terms if x.op is not Op.NUMBER), number(constant)])


@dataclass(frozen=True)
class Straightening:
    old: Model
    model: Model
    coordinates: list[_Coordinate]
    denominator: int

    @staticmethod
    def of(claim: Claim, cone: Cone, counts: list[Node]) -> "Straightening":
        old, weights = claim.scope.model, {step: fmpq(weight) for step, weight in cone.weights.items()}
        require(weights and min(weights.values()) > 0, "no method covers negative weights")
        denominator = lcm(*(int(weight.q) for weight in weights.values()))
        require(sum(weights.values()) * denominator <= MAX_STEPS, "its weights are too large, as integers")
        coordinates = _coordinates(old, cone, counts)
        steps: Counter[Point] = Counter()
        for step, weight in weights.items():
            image = tuple(sum(map(mul, x.direction, step)) + x.drift for x in coordinates)
            steps[image] += int(weight * denominator)
        start = [sum(map(mul, x.direction, old.start)) + x.constant for x in coordinates]
        change = Straightening(old, Model.of(list(steps.elements()), start), coordinates, denominator)
        if not _is_unimodular(coordinates):
            for count in counts:
                require_integers(claim, count)
        return change

    def unscaled(self, count: Node) -> Node:
        first = count.args[0]
        if count.text == "G" and _keeps(self.coordinates, self.old):
            return count
        end = [x.formula(first, end_of(self.old, count)) for x in self.coordinates]
        if count.text == "F":
            return call("F", first, *end)
        require(all(x in (STAR, number(0)) for x in end), "G is not covered for this end in this region")
        return call("G", first, *(number(int(x == STAR)) for x in end))

    def count(self, count: Node) -> Node:
        new, scale = self.unscaled(count), number(self.denominator)
        if self.denominator == 1:
            return new
        if count.text == "G":
            return call("G", over(new.args[0], scale), *new.args[1:])
        return Node(Op.DIV, (new, Node(Op.POW, (scale, count.args[0]))))

    def step(self, statement: Node, is_bare: bool) -> Step:
        formulas, text = [], ""
        if not _keeps(self.coordinates, self.old):
            old = list(map(name, coordinate_names(self.old.dimension)))
            formulas = [x.formula(name("m"), old) for x in self.coordinates]
            text = f"Take {', '.join(['{}'] * len(formulas))} as the coordinates after m steps. "
        if self.denominator > 1:
            text += f"Multiply each weight by {self.denominator}. "
            text += "The geometric factor that this makes is of no account. " * is_bare
        steps = ", ".join(
            f"({', '.join(map(str, step))})" + f" {count} times" * (count > 1)
            for step, count in self.model.weights.items()
        )
        text += (
            f"The walks are then those in the orthant from ({', '.join(map(str, self.model.start))}) with the"
            f" steps {steps}. From here on F counts these, and the statement is about {{}}."
        )
        return Step("A change of coordinates", text, (*formulas, statement), ())


def _keeps(coordinates: list[_Coordinate], model: Model) -> bool:
    return coordinates == [_Coordinate(_unit(axis, model), 0) for axis in range(model.dimension)]


def _unit(axis: int, model: Model) -> Point:
    return tuple(int(k == axis) for k in range(model.dimension))


def _coordinates(model: Model, cone: Cone, counts: list[Node]) -> list[_Coordinate]:
    """Independent, and as few as will do."""
    facets = [_Coordinate(*form) for form in cone.facets]
    if _keeps(facets, model):
        return facets
    ends = [end_of(model, count) for count in counts]
    free = [_Coordinate(_unit(k, model), -model.start[k], model.fall[k]) for k in range(model.dimension)]
    for more in range(int(not facets), model.dimension - len(facets) + 1):
        for extra in combinations(free, more):
            chosen = [*facets, *extra]
            is_independent = fmpz_mat([list(x.direction) for x in chosen]).rank() == len(chosen)
            if is_independent and all(_determines(chosen, end) for end in ends):
                return chosen
    raise Obstacle("in the coordinates that make its region an orthant, its ends lie on a slanting line")


def _determines(coordinates: list[_Coordinate], end: list[Node]) -> bool:
    """Independent forms in just the fixed coordinates determine them if there are as many."""
    known = [x for x in coordinates if x.formula(number(0), end) != STAR]
    return len(known) == sum(x != STAR for x in end)


def _is_unimodular(coordinates: list[_Coordinate]) -> bool:
    """Then a new end is an integer point only if the old one is."""
    columns = [column for column in zip(*(x.direction for x in coordinates), strict=True) if any(column)]
    return len(columns) == len(coordinates) and abs(fmpz_mat(list(map(list, columns))).det()) == 1
