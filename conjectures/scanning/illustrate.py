"""The data behind a report's pictures and tables. None of it affects a verdict."""

from itertools import islice

from flint import fmpq

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.results import Comparison, Finding, Grid, Walks
from walkcheck.conjectures.formula.evaluation.values import written
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Op
from walkcheck.conjectures.scanning.probe import Probe, Standing
from walkcheck.oracle.enumeration import ends_at, longest_enumerable, walks
from walkcheck.oracle.errors import LimitError
from walkcheck.oracle.model import Query

_GRID_SIDE = 32
_MOST_WALKS = 24
_SECONDS = 1.0
_MARKS = {
    Standing.TRUE: "+",
    Standing.CLOSE: "+",
    Standing.FALSE: "x",
    Standing.UNDEFINED: "?",
    Standing.PAST_A_LIMIT: "?",
}


def illustrated(claim: Claim, finding: Finding) -> Finding:
    if not finding.witness:
        return finding
    probe, witness = Probe(claim), tuple(finding.witness.values())
    try:
        grid = _grid(probe, witness) if len(witness) == 2 else None
        return finding.but(
            grid=grid, nearby=_nearby(probe, witness), walks=_walks(claim, probe.needs([witness]))
        )
    except (FormulaError, LimitError):
        return finding


def _nearby(probe: Probe, witness: tuple[int, ...]) -> list[Comparison]:
    around = ((*witness[:-1], witness[-1] + step) for step in range(-2, 3))
    points = [point for point in around if point in probe.domain]
    if probe.statement.op not in (Op.RELATION, Op.CONGRUENCE) or not probe.fetch_within(points, _SECONDS):
        return []
    rows = []
    for trial in map(probe.test, points):
        if trial.sides and (trial.holds or trial.standing is Standing.FALSE):
            left, right = map(written, trial.sides)
            rows.append(
                Comparison(at=probe.domain.named(trial.point), left=left, right=right, agrees=trial.holds)
            )
    return rows


def _grid(probe: Probe, witness: tuple[int, ...]) -> Grid | None:
    points = list(probe.domain.points(min(max(12, *(abs(x) + 4 for x in witness)), _GRID_SIDE)))
    if not points or not probe.fetch_within(points, _SECONDS):
        return None
    marks = {point: _MARKS.get(probe.test(point).standing, " ") for point in points}
    xs, ys = (range(min(axis), max(axis) + 1) for axis in zip(*points, strict=True))
    rows = ["".join(marks.get((x, y), " ") for x in xs) for y in ys]
    across, up = probe.claim.variables
    return Grid(variables=(across, up), first=(xs[0], ys[0]), rows=rows)


def _walks(claim: Claim, queries: set[Query]) -> Walks | None:
    """The walks behind the longest of these counts, if they are few enough to draw."""
    model = claim.scope.model
    if not queries or model.dimension > 2 or (model.rules and not model.rules.is_unweighted):
        return None
    length, end = max(queries, key=lambda query: (query[0], [x or 0 for x in query[1]]))
    if not 0 < length <= longest_enumerable(model, 20_000):
        return None
    paths = list(
        islice((list(walk) for walk in walks(model, length) if ends_at(walk[-1], end)), _MOST_WALKS + 1)
    )
    shown = ", ".join("*" if x is None else str(fmpq(x)) for x in end)
    return Walks(count=f"F({length}; {shown})", paths=paths) if 0 < len(paths) <= _MOST_WALKS else None
