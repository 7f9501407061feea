"""G(t, x, y) = Σ F(m; i, j) t^m x^i y^j, in which i and j are negative where the region allows it."""

from collections.abc import Sequence
from itertools import product
from math import prod

from flint import fmpq, fmpq_mpoly

from walkcheck.conjectures.algebra.series.composition import substituted
from walkcheck.conjectures.algebra.series.limits import NoSuchSeries
from walkcheck.conjectures.algebra.series.ring import Series
from walkcheck.conjectures.formula.evaluation.arithmetic import ONE, divide, power
from walkcheck.conjectures.formula.evaluation.context import Context
from walkcheck.conjectures.formula.evaluation.series import NeedsShear
from walkcheck.conjectures.formula.evaluation.values import TooLarge, Undefined, Value, is_zero
from walkcheck.oracle.model import Model

MAX_COEFFICIENTS = 1_000_000
_QUERY_SECONDS = 3e-6


class _Mark:
    """The argument for one coordinate, as top / bottom, and its powers without negative exponents.

    After m steps, mark^i is top^(i - lowest) bottom^(highest - i), times a factor that depends on m
    as scale^m does. So G is `offset` times a power series in t · scale and the tops and bottoms.
    """

    def __init__(self, model: Model, axis: int, value: Series) -> None:
        series = value.expanded()
        try:
            self.top, self.bottom = series.regular(), value.ring.of(ONE)
        except NoSuchSeries:
            self.top = Series(value.ring, series.top, precision=series.precision)
            self.bottom = Series(value.ring, series.bottom)
        self.is_summed = value == value.ring.of(ONE)
        self.start, self.rise, self.fall = model.start[axis], model.rise[axis], model.fall[axis]
        self.floor, self.ceiling = model.bounds[axis]
        self.lowest = self._line(min(self.floor, 0), self.start, -self.fall)
        self.highest = self._line(self.ceiling, self.start, self.rise)
        if self.top.vanishes and self.floor < 0 and min(self.start, -self.fall) < 0:
            raise Undefined("G has negative powers of this variable, so it cannot be 0")

    @staticmethod
    def _line(bound: float, start: int, slope: int) -> tuple[int, int]:
        """A bound on the coordinate: its value at the start, and its change for each step."""
        if abs(bound) != float("inf"):
            return int(bound), 0
        return (start, slope) if slope else (min(start, 0) if bound < 0 else start, 0)

    def factor(self, which: int) -> Value:
        """The offset for 0, and the scale for 1."""
        return divide(
            power(self.top, fmpq(self.lowest[which])), power(self.bottom, fmpq(self.highest[which]))
        )

    def exponents(self, length: int, x: int | None) -> tuple[int, int]:
        if x is None:
            return 0, 0
        low, high = (first + length * slope for first, slope in (self.lowest, self.highest))
        return x - low, high - x if self.bottom.valuation else 0

    def coordinates(self, length: int, order: int) -> Sequence[int | None]:
        if self.is_summed:
            return [None]
        last = min(self.ceiling, self.start + length * self.rise)
        if self.top.valuation:
            last = min(last, self.lowest[0] + length * self.lowest[1] + (order - 1) // self.top.valuation)
        return range(int(max(self.floor, self.start - length * self.fall)), int(last) + 1)


def walk_series(evaluator: Context, values: Sequence[Value]) -> Value:
    model, letters = evaluator.scope.model, evaluator.letters
    ring = next((value.ring for value in values if isinstance(value, Series)), None)
    if ring is None and not is_zero(values[0]):
        raise Undefined('G takes a series; is kind = "series" missing?')
    if ring is None or is_zero(values[0]):
        return prod((power(x, fmpq(i)) for x, i in zip(values[1:], model.start, strict=True)), start=ONE)
    marks = [_Mark(model, axis, ring.of(value)) for axis, value in enumerate(values[1:])]
    t, offset = ring.of(values[0]), ring.of(ONE)
    if t.split_constant()[0]:
        raise Undefined("the first argument of G must have no constant term")
    scale = divide(prod((mark.factor(1) for mark in marks), start=offset), letters.evaluated(letters.divisor))
    offset = ring.of(prod((mark.factor(0) for mark in marks), start=offset))
    arguments = [_scaled(t, ring.of(scale)), *(side for mark in marks for side in (mark.top, mark.bottom))]
    weights = [ring.of(value).regular() for value in letters.values.values()]
    order = int(min(ring.order - min(offset.valuation, 0), *(x.precision for x in (*arguments, *weights))))

    queries = {}
    for length in range(max(1, int(-(-order // arguments[0].valuation)))):
        left = order - length * int(min(arguments[0].valuation, order))
        axes = [mark.coordinates(length, left) for mark in marks]
        evaluator.check_clock(_QUERY_SECONDS * prod(map(len, axes)))
        for end in product(*axes):
            pairs = (mark.exponents(length, x) for mark, x in zip(marks, end, strict=True))
            exponents = (length, *(e for pair in pairs for e in pair))
            if sum(e * x.valuation for e, x in zip(exponents, arguments, strict=True) if e) < order:
                queries[length, end] = exponents
            if len(queries) > MAX_COEFFICIENTS:
                raise TooLarge(f"G is limited to {MAX_COEFFICIENTS:,} coefficients; lower up_to")
    evaluator.oracle.fetch(model, queries)

    terms: dict[tuple[int, ...], fmpq] = {}
    for query, exponents in queries.items():
        if isinstance(count := evaluator.counted(*query), fmpq_mpoly):
            terms |= {(*exponents, *map(int, powers)): c for powers, c in count.terms()}
        elif count:
            terms[*exponents, *(0 for _ in weights)] = fmpq(count)
    return _substituted(terms, [*arguments, *weights], order) * offset


def _scaled(t: Series, scale: Series) -> Series:
    """t · scale, which must vanish at 0. If it has a pole, the variable in t must be made to clear that."""
    try:
        scale.expanded()
    except NoSuchSeries:
        raise Undefined(
            "G needs weights and arguments that are Laurent series, which 1/(p+q) is not"
        ) from None
    scaled = (t * scale).expanded()
    if scale.valuation >= 0 and scale.expanded().bottom.is_one():
        return scaled.regular()
    (pole,) = scaled.ring.graded.terms(scaled.bottom)
    if not any(pole) and scaled.valuation > 0:
        return scaled
    raise NeedsShear(t.first_term(), next(iter(scaled.ring.graded.terms(scale.expanded().bottom))))


def _substituted(terms: dict[tuple[int, ...], fmpq], arguments: list[Series], order: int) -> Series:
    """Without the arguments that no term uses, as fewer are quicker."""
    used = [0, *(k for k in range(1, len(arguments)) if any(exponents[k] for exponents in terms))]
    kept = {tuple(exponents[k] for k in used): c for exponents, c in terms.items()}
    return substituted(kept, [arguments[k] for k in used], order)
