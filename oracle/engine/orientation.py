"""The order of the axes that suits the engine. The counts are the same in every order."""

from collections.abc import Sequence
from itertools import permutations
from math import prod

from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.window import Window, lattice_periods


def oriented(model: Model, queries: Sequence[Query]) -> tuple[Model, list[Query]]:
    """With the fewest rows, which are then the longest: a row costs as much to set up as to add.

    >>> oriented(Model.of("N S NE SW"), [(9, (0, 3))]) == (Model.of("gessel"), [(9, (3, 0))])
    True
    """
    if model.rules or model.dimension == 1:
        return model, list(queries)
    extent = Window.of(model, queries).extent()

    def permuted(order: tuple[int, ...]) -> Model:
        steps = sorted(tuple(step[k] for k in order) for step in model.steps)
        return Model(tuple(steps), tuple(model.start[k] for k in order))

    def rows(order: tuple[int, ...]) -> int:
        period = lattice_periods(permuted(order))[0]
        return (extent[order[0]] // period + 1 if period else 1) * prod(extent[k] + 1 for k in order[1:-1])

    order = min(permutations(range(model.dimension)), key=rows)
    return permuted(order), [(length, tuple(end[k] for k in order)) for length, end in queries]
