"""Half-spaces of integer points, and a test that some have no point in common."""

from collections.abc import Iterable, Sequence
from itertools import product
from math import gcd
from operator import mul

Point = tuple[int, ...]
Form = tuple[Point, int]
"""(c, b) stands for the half-space c · p + b >= 0."""

_MOST_FORMS = 200


def negated(form: Form) -> Form:
    """The other integer points."""
    return tuple(-c for c in form[0]), -form[1] - 1


def is_inside(form: Form, point: Sequence[int]) -> bool:
    return sum(map(mul, form[0], point)) + form[1] >= 0


def is_plainly_empty(forms: Iterable[Form]) -> bool:
    """By Fourier-Motzkin elimination. True is certain; False only means that no contradiction was found.

    >>> is_plainly_empty([((1, -1), 0), ((0, 1), 0), ((-1, 0), -1)])
    True
    """
    system = set(forms)
    for axis in range(len(next(iter(system))[0]) if system else 0):
        above, below = ([form for form in system if side * form[0][axis] > 0] for side in (1, -1))
        system -= {*above, *below}
        if len(above) * len(below) <= _MOST_FORMS:
            system.update(_without(axis, *pair) for pair in product(above, below))
    return any(constant < 0 for _, constant in system)


def _without(axis: int, above: Form, below: Form) -> Form:
    """The positive combination in which this coordinate cancels."""
    p, q = -below[0][axis], above[0][axis]
    direction = [p * a + q * b for a, b in zip(above[0], below[0], strict=True)]
    common = gcd(*direction) or 1
    return tuple(c // common for c in direction), (p * above[1] + q * below[1]) // common
