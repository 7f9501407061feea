"""The ways in which a derivation stops short of a proof."""

from collections.abc import Mapping

from walkcheck.conjectures.formula.evaluation.points import point_text
from walkcheck.conjectures.formula.evaluation.values import Undefined
from walkcheck.oracle.errors import WalkcheckError


class NoProof(WalkcheckError):
    """Its message is one sentence on what stood in the way."""


class Obstacle(NoProof):
    """A method does not apply, or a hypothesis of a lemma fails."""


class OutOfTime(NoProof):
    """Not an `Obstacle`, so that which method is tried next never depends on the clock."""


class Counterexample(NoProof):
    """The statement is false at this point."""

    def __init__(self, point: Mapping[str, int]) -> None:
        super().__init__(dict(point))
        self.point = dict(point)

    def __str__(self) -> str:
        place = point_text(self.point)
        return f"the statement is false at {place}" if place else "the statement is false"


class MemberFails(Obstacle):
    """The statement is false at this point, with the polynomials that a lemma gave."""

    def __init__(self, point: Mapping[str, int]) -> None:
        super().__init__(f"with these polynomials the statement is false at {point_text(point)}")
        self.point = dict(point)


class NoValue(Undefined):
    """A formula is undefined at this point. It may be a part that the statement does not need there."""

    def __init__(self, cause: Undefined, point: Mapping[str, int]) -> None:
        super().__init__(f"at {point_text(point)}: {cause}" if point else str(cause), cause.span)
        self.cause, self.point = cause, dict(point)


class UndefinedStatement(NoValue):
    """The whole statement is undefined at this point of its domain."""


def require(hypothesis: object, otherwise: str) -> None:
    if not hypothesis:
        raise Obstacle(otherwise)
