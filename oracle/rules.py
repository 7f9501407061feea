"""What a model has beyond its steps: a region, weights and forbidden patterns, all compiled.

The oracle only calls these functions and reads these tables. Whoever reads formulas makes them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from walkcheck.oracle.polyhedra import Form, Point, is_inside, is_plainly_empty, negated

Weight: TypeAlias = int | fmpq | fmpq_mpoly
"""A count too: a polynomial in the model's letters, if it has any."""

_MOST_CELLS_TO_PRUNE = 512


def polynomials(letters: Sequence[str]) -> fmpq_mpoly_ctx:
    """FLINT takes only ASCII names, so the variables are known by their places."""
    return fmpq_mpoly_ctx.get(("w", len(letters)), "lex")


def cells_of(forms: Sequence[Form]) -> Iterator[int]:
    """Each as a mask, whose bit k says that it lies in half-space k. Parallel ones must not contradict."""
    families: dict[Point, list[int]] = {}
    for k in sorted(range(len(forms)), key=lambda k: -forms[k][1]):
        families.setdefault(forms[k][0], []).append(1 << k)
    choices = ([sum(bits[:count]) for count in range(len(bits) + 1)] for bits in families.values())
    return map(sum, product(*choices))


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Weights that are constant on each cell into which some hyperplanes cut space.

    No two forms have opposite directions. Outside the region, every weight is 0.
    """

    forms: tuple[Form, ...]
    steps: tuple[Point, ...]
    table: Mapping[int, tuple[Weight, ...]]
    """For each cell, the weight of each step that arrives in it, summed over the step's repeats."""

    @staticmethod
    def of_polyhedron(forms: Sequence[Form], weights: Mapping[Point, Weight]) -> "Arrangement":
        inside, values = (1 << len(forms)) - 1, tuple(weights.values())
        table = {cell: values if cell == inside else (0,) * len(values) for cell in cells_of(forms)}
        return Arrangement(tuple(forms), tuple(weights), table)

    def at(self, point: Point) -> tuple[Weight, ...]:
        return self.table[sum(1 << k for k, form in enumerate(self.forms) if is_inside(form, point))]

    @cached_property
    def _inhabited(self) -> dict[int, tuple[Weight, ...]]:
        """The table without cells that are known to have no point."""
        return {
            cell: weights
            for cell, weights in self.table.items()
            if len(self.table) > _MOST_CELLS_TO_PRUNE
            or not is_plainly_empty(
                form if cell >> k & 1 else negated(form) for k, form in enumerate(self.forms)
            )
        }

    @cached_property
    def _live(self) -> list[int]:
        return [cell for cell, weights in self._inhabited.items() if any(weights)]

    @cached_property
    def _common_bits(self) -> dict[int, int]:
        """The forms on whose one side all live cells lie, each with that side."""
        sides = ({cell >> k & 1 for cell in self._live} for k in range(len(self.forms)))
        return {k: side.pop() for k, side in enumerate(sides) if len(side) == 1}

    @cached_property
    def facets(self) -> list[Form]:
        """Half-spaces that hold every point after the start; the tightest in each direction."""
        tightest: dict[Point, int] = {}
        for k, side in self._common_bits.items():
            direction, constant = self.forms[k] if side else negated(self.forms[k])
            tightest[direction] = min(constant, tightest.get(direction, constant))
        return sorted(tightest.items(), reverse=True)

    @cached_property
    def walls(self) -> list[Form]:
        """The facets, less those that follow from the others."""
        kept = list(self.facets)
        for form in self.facets:
            others = [other for other in kept if other != form]
            kept = others if is_plainly_empty([*others, negated(form)]) else kept
        return kept

    @cached_property
    def uniform(self) -> dict[Point, Weight] | None:
        """The steps' weights, if they are the same all over a region that only the facets bound."""
        bits = self._common_bits.items()
        inside = [
            weights
            for cell, weights in self._inhabited.items()
            if all(cell >> k & 1 == side for k, side in bits)
        ]
        if not self._live or any(weights != inside[0] for weights in inside):
            return None
        return dict(zip(self.steps, inside[0], strict=True))

    @cached_property
    def usual(self) -> tuple[Weight, ...]:
        """The weights in a live cell that is squeezed between as few neighbouring hyperplanes as any."""
        position = {form: k for k, form in enumerate(self.forms)}
        pairs = [(k, position[c, b - 1]) for (c, b), k in position.items() if (c, b - 1) in position]
        widest = min(
            self._live, key=lambda cell: sum(cell >> a & 1 != cell >> b & 1 for a, b in pairs), default=None
        )
        return (0,) * len(self.steps) if widest is None else self.table[widest]

    @cached_property
    def has_other_wide_cells(self) -> bool:
        """Whether unusual weights may fill more than boundaries."""
        position = {form: k for k, form in enumerate(self.forms)}
        pairs = [(k, position[c, b - 1]) for (c, b), k in position.items() if (c, b - 1) in position]
        wide = (cell for cell in self._live if all(cell >> a & 1 == cell >> b & 1 for a, b in pairs))
        return any(self.table[cell] != self.usual for cell in wide)


@dataclass(frozen=True)
class Rules:
    """Two models are equal, and share their cached counts, if their steps, starts and descriptions are."""

    description: tuple[tuple[str, str], ...]
    """All that the rest is made from, as pairs such as ("region", "y >= 0")."""
    allows: Callable[[Point, Point], bool] = field(compare=False)
    """Of the point that is reached, and the step."""
    factor: Callable[[Point, Point, int], Weight] = field(compare=False)
    """Of those and the step's number, for one copy of an allowed step."""
    arrangement: Arrangement | None = field(compare=False, default=None)
    """The same as a table, where that is possible."""
    avoid: tuple[tuple[Point, ...], ...] = ()
    letters: tuple[str, ...] = ()
    """The indeterminates."""
    is_timed: bool = False
    """Whether the factor depends on the step's number."""
    is_unweighted: bool = False
    source: object = field(compare=False, default=None)
    """What it was compiled from, for whoever describes it."""
    divisor: Weight = field(compare=False, default=1)
    """A polynomial by which every weight was multiplied, to clear its denominator."""

    @staticmethod
    def of_table(
        description: Sequence[tuple[str, str]],
        arrangement: Arrangement,
        avoid: tuple[tuple[Point, ...], ...] = (),
    ) -> "Rules":
        """For a model with no repeated step."""
        table = _Table(arrangement)
        return Rules(tuple(description), table.allows, table.factor, arrangement, avoid)

    @cached_property
    def has_integer_counts(self) -> bool:
        if self.arrangement is None:
            return self.is_unweighted
        return all(isinstance(w, int) for weights in self.arrangement.table.values() for w in weights)


@dataclass(frozen=True)
class _Table:
    arrangement: Arrangement

    def allows(self, point: Point, step: Point) -> bool:
        return bool(self.factor(point, step, 0))

    def factor(self, point: Point, step: Point, _time: int) -> Weight:
        return self.arrangement.at(point)[self.arrangement.steps.index(step)]
