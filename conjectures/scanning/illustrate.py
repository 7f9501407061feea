"""The data behind a report's pictures and tables. None of it affects a verdict."""

from itertools import islice

from flint import fmpq

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.results import Comparison, Finding, Grid, Walks
from walkcheck.conjectures.formula.evaluation.values import written
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Op
from walkcheck.conjectures.scanning.scan import Scan
from walkcheck.oracle.enumeration import ends_at, longest_enumerable, walks
from walkcheck.oracle.errors import LimitError
from walkcheck.oracle.model import Query

_GRID_SIDE = 32
_MOST_WALKS = 24
_SECONDS = 1.0


def illustrated(claim: Claim, finding: Finding) -> Finding:
    if not finding.witness:
        return finding
    scan, witness = Scan(claim), tuple(finding.witness.values())
    try:
        grid = _grid(scan, witness) if len(witness) == 2 else None
        return finding.but(
            grid=grid, nearby=_nearby(scan, witness), walks=_walks(claim, scan.needs([witness]))
        )
    except (FormulaError, LimitError):
        return finding


def _cheap(scan: Scan, queries: set[Query]) -> bool:
    if cheap := scan.oracle.cost(scan.model, queries) < _SECONDS:
        scan.fetch(queries)
    return cheap


def _nearby(scan: Scan, witness: tuple[int, ...]) -> list[Comparison]:
    points = [point for step in range(-2, 3) if (point := (*witness[:-1], witness[-1] + step)) in scan.domain]
    rows = []
    for point in points if _cheap(scan, scan.needs(points)) else []:
        passed: list[tuple[int, ...]] = []
        stop = scan.test(point, passed)
        sides = scan.evaluator.judge.sides
        if (
            sides
            and scan.statement.op in (Op.RELATION, Op.CONGRUENCE)
            and (passed or (stop and not stop.error))
        ):
            left, right = map(written, sides)
            rows.append(Comparison(at=scan.domain.named(point), left=left, right=right, agrees=bool(passed)))
    return rows


def _grid(scan: Scan, witness: tuple[int, ...]) -> Grid | None:
    points = list(scan.domain.points(min(max(12, *(abs(x) + 4 for x in witness)), _GRID_SIDE)))
    if not points or not _cheap(scan, scan.needs(points)):
        return None
    marks = {}
    for point in points:
        passed: list[tuple[int, ...]] = []
        stop = scan.test(point, passed)
        marks[point] = "+" if passed else "x" if stop and not stop.error else "?" if stop else " "
    xs, ys = (range(min(axis), max(axis) + 1) for axis in zip(*points, strict=True))
    rows = ["".join(marks.get((x, y), " ") for x in xs) for y in ys]
    return Grid(variables=(scan.claim.variables[0], scan.claim.variables[1]), first=(xs[0], ys[0]), rows=rows)


def _walks(claim: Claim, queries: set[Query]) -> Walks | None:
    """The walks behind the longest of these counts, if they are few enough to draw."""
    model = claim.scope.model
    if not queries or model.dimension > 2:
        return None
    length, end = max(queries, key=lambda query: (query[0], [x or 0 for x in query[1]]))
    if not 0 < length <= longest_enumerable(model, 20_000):
        return None
    paths = list(
        islice((list(walk) for walk in walks(model, length) if ends_at(walk[-1], end)), _MOST_WALKS + 1)
    )
    shown = ", ".join("*" if x is None else str(fmpq(x)) for x in end)
    return Walks(count=f"F({length}; {shown})", paths=paths) if 0 < len(paths) <= _MOST_WALKS else None
