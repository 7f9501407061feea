"""The integer points of several variables, cut into cones on which every question has one answer."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeVar

from flint import fmpq_mpoly

from walkcheck.conjectures.algebra.combinations import Combination, constant_term
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.sequences.ring import NeedsPeriod, ShiftRing

Answer = TypeVar("Answer")


class _NeedsSplit(Exception):
    """Each part replaces one variable, and together they cover each point once."""

    def __init__(self, *parts: tuple[int, fmpq_mpoly]) -> None:
        self.parts = parts


class Cone(ShiftRing):
    """The points `forms(v)`, for all v with coordinates >= 0."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__([f"v{axis}" for axis in range(len(names))])
        self.names = names
        self.forms: Sequence[fmpq_mpoly] = self.variables

    @property
    def env(self) -> dict[str, Combination]:
        return {name: self.of(form) for name, form in zip(self.names, self.forms, strict=True)}

    @property
    def corner(self) -> dict[str, int]:
        return {name: int(constant_term(form).p) for name, form in zip(self.names, self.forms, strict=True)}

    @property
    def free_axes(self) -> list[int]:
        return [
            axis for axis in range(len(self.names)) if any(form.degrees()[axis] > 0 for form in self.forms)
        ]

    def _is_nonnegative(self, slopes: tuple[int, ...], constant: int) -> bool:
        if min(slopes) >= 0 and constant >= 0:
            return True
        if max(slopes) <= 0 and constant < 0:
            return False
        v, up, down = self.variables, slopes.index(max(slopes)), slopes.index(min(slopes))
        if slopes[up] > 0 > slopes[down]:  # as in Euclid's algorithm, either slope can offset the other
            raise _NeedsSplit((up, v[up] + v[down]), (down, v[down] + v[up] + 1))
        axis = up if slopes[up] > 0 else down
        raise _NeedsSplit((axis, 0 * self.unit), (axis, v[axis] + 1))


def in_cones(names: Sequence[str], task: Callable[[Cone], Answer], most: int) -> list[Answer]:
    """Do the task on cones that cover all integer points. Where one splits, it starts again."""
    v = Cone(names).variables
    pending = list(product(*((-1 - x, x) for x in v)))
    answers: list[Answer] = []
    attempts = 0
    while pending:
        attempts += 1
        require(attempts <= most, "its domain falls into too many cases")
        cone = Cone(names)
        cone.forms = pending.pop()
        try:
            answers.append(task(cone))
            continue
        except _NeedsSplit as split:
            parts = list(split.parts)
        except NeedsPeriod as finer:
            require(finer.period <= most, "its domain falls into too many cases")
            parts = [(finer.axis, finer.period * v[finer.axis] + r) for r in range(finer.period)]
        for axis, form in reversed(parts):
            pending.append(tuple(old.compose(*v[:axis], form, *v[axis + 1 :]) for old in cone.forms))
    return answers
