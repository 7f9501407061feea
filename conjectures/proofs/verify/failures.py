"""The ways in which a derivation stops short of a proof."""

from collections.abc import Mapping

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
        place = ", ".join(f"{name} = {value}" for name, value in self.point.items())
        return f"the statement is false at {place}" if place else "the statement is false"


def require(hypothesis: object, otherwise: str) -> None:
    if not hypothesis:
        raise Obstacle(otherwise)
