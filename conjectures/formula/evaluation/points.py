"""An integer point, by its variables' names: as an environment, as text, and as the place of an error."""

from collections.abc import Mapping

from flint import fmpq

from walkcheck.oracle.errors import WalkcheckError


def at(point: Mapping[str, int]) -> dict[str, fmpq]:
    return {name: fmpq(value) for name, value in point.items()}


def point_text(point: Mapping[str, int]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())


def at_point(error: WalkcheckError, point: Mapping[str, int]) -> WalkcheckError:
    if point:
        error.args = (f"at {point_text(point)}: {error}",)
    return error
