"""The ratio of the two sides at many indices, and its limiting form on each residue class."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import inf

from flint import arb, fmpq

from walkcheck.conjectures.algebra.extrapolation import Limit, extrapolate
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.truth import Imprecise
from walkcheck.conjectures.formula.evaluation.values import OutOfData, Undefined, Value, is_zero, real
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node
from walkcheck.conjectures.registry.conjecture import EntryError

_PERIODS = (1, 2, 3, 4, 5, 6, 8, 12)
_FEWEST_ZEROS = 12
"""One side is taken to vanish on a class only if it does at this many indices."""

Evaluate = Callable[[Evaluator, Node, int], Value]


@dataclass(frozen=True)
class Class:
    """The later indices of one residue class."""

    label: str
    indices: list[int]


@dataclass(frozen=True)
class Fit:
    on: Class
    limit: Limit


class Ratios:
    """left / right, by index. `evaluate` gives a formula's value at an index; by default exactly."""

    def __init__(self, claim: Claim, evaluate: Evaluate | None = None) -> None:
        self.claim, self.evaluator, self.variable = claim, claim.evaluator(), claim.variables[0]
        self.evaluate: Evaluate = evaluate or self._exactly
        self.values: dict[int, arb] = {}
        self.logs: dict[int, arb] = {}
        """Of the absolute values, where neither side is zero."""
        self.indices: list[int] = []

    def _exactly(self, evaluator: Evaluator, node: Node, n: int) -> Value:
        return evaluator.value(node, {self.variable: fmpq(n)})

    def sides(self, n: int) -> list[Value]:
        return [self.evaluate(self.evaluator, side, n) for side in self.claim.formula.args]

    def log(self, node: Node, n: int, evaluator: Evaluator | None = None) -> arb:
        return abs(real(self.evaluate(evaluator or self.evaluator, node, n))).log()

    def add(self, n: int) -> None:
        left, right = self.sides(n)
        x, y = real(left), real(right)
        if is_zero(left) and y.contains(0):
            return
        ratio = arb(0) if is_zero(left) else arb(inf) if y.contains(0) else x / y
        self.values[n] = ratio
        self.indices.append(n)
        if ratio.is_finite() and not ratio.contains(0):
            self.logs[n] = abs(ratio).log()

    def add_all(self, indices: Iterable[int]) -> None:
        """In increasing order. Those past the listed terms are left out."""
        pole: tuple[int, FormulaError] | None = None
        for n in indices:
            try:
                self.add(n)
            except OutOfData:
                continue
            except (Undefined, Imprecise) as error:
                pole = n, error
        if pole:  # a few poles at the start do not matter to a limit
            last, cause = pole
            if not self.indices or last > self.indices[-1] // 3:
                raise FormulaError(f"at {self.variable} = {last}: {cause}", cause.span)
            self.indices = [n for n in self.indices if n > last]
        if not self.indices:
            raise EntryError("", "there is no index at which either side is not zero, so nothing was checked")

    def classes(self, period: int) -> Iterator[Class]:
        later = [n for n in self.indices if n > self.indices[-1] // 4]
        for residue in range(period):
            if indices := [n for n in later if n % period == residue]:
                yield Class(f" for {self.variable} == {residue} (mod {period})" * (period > 1), indices)

    def vanishes_on(self, group: Class) -> bool:
        """Whether just one side is zero, all along this class."""
        return len(group.indices) >= _FEWEST_ZEROS and not any(n in self.logs for n in group.indices)

    def fits_on(self, classes: Iterable[Class]) -> list[Fit]:
        """One for each class, or else none."""
        fits = []
        for group in classes:
            signs = {self.values[n] > 0 if n in self.logs else None for n in group.indices}
            limit = extrapolate(self.logs, group.indices) if signs in ({True}, {False}) else None
            if not limit:
                return []
            fits.append(Fit(group, limit))
        return fits

    def best_fits(self) -> list[Fit] | Class:
        """The fits for the period that suits best, or a class on which just one side is zero."""
        best: list[Fit] = []
        for period in _PERIODS:
            classes = list(self.classes(period))
            if vanishing := next(filter(self.vanishes_on, classes), None):
                return vanishing
            fits = self.fits_on(classes)
            # A longer period has fewer terms in each class, and must be much better to be preferred.
            if fits and (not best or _error(fits) < _error(best) / 10):
                best = fits
            if best and _error(best) < 1e-9:
                break
        return best

    def at_last(self) -> str:
        last = self.indices[-1]
        ratio = self.values[last]
        in_range = last not in self.logs or abs(self.logs[last]) < 600
        shown = f"{float(ratio):.6g}" if in_range else ratio.str(6, radius=False)
        return f"the ratio is {shown} at {self.variable} = {index_text(last)}"


def index_text(n: int) -> str:
    return str(n) if n < 10**9 else f"{n:.0e}".replace("+", "")


def _error(fits: list[Fit]) -> float:
    return max(fit.limit.errors[2] for fit in fits)
