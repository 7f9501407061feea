"""The names that `region` and `weight` have for a point, a step and its number."""

import re

TIME = "t"
_NAME = re.compile(r"d?([xyz]|x[1-9][0-9]?)")


def axes(dimension: int) -> dict[str, int]:
    """
    >>> axes(2)
    {'x1': 0, 'x2': 1, 'x': 0, 'y': 1}
    """
    numbered = {f"x{axis + 1}": axis for axis in range(dimension)}
    return numbered | {name: axis for axis, name in enumerate("xyz"[:dimension])}


def is_coordinate(name: str) -> bool:
    """In some dimension, of a point or of a step."""
    return bool(_NAME.fullmatch(name))


def listed(dimension: int) -> str:
    return ", ".join("xyz"[:dimension]) if dimension <= 3 else f"x1 to x{dimension}"


def coordinate_names(dimension: int) -> list[str]:
    return list("xyz"[:dimension]) if dimension <= 3 else [f"x{k + 1}" for k in range(dimension)]
