"""The group of a model, and which of its walls matter."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from math import prod

from flint import nmod

from walkcheck.conjectures.algebra.combinations import Combination, Ring
from walkcheck.conjectures.models.coordinates import coordinate_names
from walkcheck.oracle.model import Model

MAX_ORDER = 200
_MOST_DEGREE = 24
"""The degrees of an infinite group's elements grow, and soon pass this."""
_PRIME = (1 << 61) - 1


def walls(model: Model) -> list[int]:
    """The coordinates that must be watched. Any other is >= 0 throughout a walk if it is at its end."""
    columns = [(start, *axis) for start, *axis in zip(model.start, *model.weights, strict=True)]
    kept = [k for k, (_, *steps) in enumerate(columns) if min(steps) < 0 < max(steps)]
    for k in list(kept):
        if any(j != k and all(a >= b for a, b in zip(columns[k], columns[j], strict=True)) for j in kept):
            kept.remove(k)  # it is never below coordinate j
    return kept


def monomial(point: tuple[Combination, ...], exponents: tuple[int, ...]) -> Combination:
    powers = ((x if e >= 0 else x.reciprocal()) ** abs(e) for x, e in zip(point, exponents, strict=True))
    return prod(powers, start=point[0].ring.of(1))


@dataclass(frozen=True)
class Element:
    point: tuple[Combination, ...]
    """The image of (x, y, ...)."""
    sign: int


@lru_cache(maxsize=1024)
def group(model: Model) -> list[Element] | None:
    """The identity first. None if it is not found to be finite with a sign, or a wall has a long step.

    The variables are n, which none of this holds, and then the coordinates.
    """
    axes, ring = walls(model), Ring(["n", *coordinate_names(model.dimension)])
    if any(abs(step[axis]) > 1 for step in model.weights for axis in axes):
        return None
    if any(_has_long_orbit(model, pair) for pair in combinations(axes, 2)):
        return None
    elements = [Element(tuple(map(ring.of, ring.variables[1:])), 1)]
    signs = {_key(elements[0].point): 1}
    for element in elements:
        for axis in axes:
            point = _reflected(model, element.point, axis)
            if _key(point) not in signs:
                elements.append(Element(point, -element.sign))
            if signs.setdefault(_key(point), -element.sign) != -element.sign:
                return None
            degree = max(p.total_degree() for x in point for p in (x.numerator, x.denominator))
            if len(elements) > MAX_ORDER or degree > _MOST_DEGREE:
                return None
    return elements


def _has_long_orbit(model: Model, pair: tuple[int, int]) -> bool:
    """A quick test on one point modulo a prime. Its orbit is no larger than the group."""
    first = [nmod(1_000_003 + axis, _PRIME) ** 5 for axis in range(model.dimension)]
    point = list(first)
    with suppress(ZeroDivisionError):  # the point is a pole, and tells nothing
        for _ in range(MAX_ORDER // 2):
            for axis in pair:
                down, up = (
                    sum(w * prod(map(pow, point, s)) for s, w in model.weights.items() if s[axis] == side)
                    for side in (-1, 1)
                )
                point[axis] *= down / up
            if point == first:
                return False
        return True
    return False


def _key(point: tuple[Combination, ...]) -> tuple[str, ...]:
    return tuple(x.key() for x in point)


def _reflected(model: Model, point: tuple[Combination, ...], axis: int) -> tuple[Combination, ...]:
    """With S = A/x + B + C x, the other solution x' of S(x') = S(x) is A / (C x)."""
    down, up = (
        point[0].ring.sum(
            monomial(point, step) * weight for step, weight in model.weights.items() if step[axis] == side
        )
        for side in (-1, 1)
    )
    return (*point[:axis], point[axis] * down * up.reciprocal(), *point[axis + 1 :])
