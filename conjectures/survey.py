"""Count and guess over many models, a model at a time on each worker, and keep each finished row."""

from collections.abc import Sequence
from math import exp

from flint import arb, fmpq

from walkcheck.conjectures.algebra.extrapolation import extrapolate
from walkcheck.conjectures.algebra.precision import working_precision
from walkcheck.conjectures.claims.results import Evidence, Exclusion, Record
from walkcheck.conjectures.claims.run import Run
from walkcheck.conjectures.guessing.guess import guess_equation
from walkcheck.conjectures.guessing.terms import ListedTerms
from walkcheck.conjectures.models.compiling import written_keys
from walkcheck.oracle.cache import VERSION, digest
from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.errors import InputError, WalkcheckError
from walkcheck.oracle.executors import Threads, Tick
from walkcheck.oracle.methods import count_by
from walkcheck.oracle.model import End, Model, Query
from walkcheck.oracle.quadrant import name_of

ENDS = ("total", "origin")
TRIVIAL = "only the empty walk returns to the origin"


class Row(Record):
    name: str
    steps: list[tuple[int, ...]]
    terms: int
    found: bool
    outcome: str
    order: int | None
    degree: int | None
    excluded: list[Exclusion]
    growth: float | None
    """ρ in a(n) ~ C ρ^n n^β, if extrapolation settles it to three places."""
    exponent: float | None
    """β, if to two places."""
    holonomic: bool | None = None
    """As proved; None where no proof was sought or found."""
    evidence: Evidence = "guessed"
    group: int | None = None
    """The order of the model's group, where proofs were sought and it was found to be finite."""
    method: str = ""
    remark: str = ""
    """What stood in the way of a proof, or that the sequence is trivial."""


Piece = tuple[Model, list[Query], float]


def survey(models: Sequence[Model], terms: int, ends: str, oracle: Oracle) -> list[Row]:
    rows: dict[Model, Row] = {}
    pieces: list[Piece] = []

    def file(model: Model) -> str:
        return f"surveys-v{VERSION}/{digest((*model.identity, terms, ends))}.json"

    for model in dict.fromkeys(models):
        if model.letters:
            raise InputError(f"a survey needs numbers for weights, not the letter {model.letters[0]}")
        end: End = (None if ends == "total" else 0,) * model.dimension
        if kept := oracle.cache.read(file(model)):
            rows[model] = Row(**kept)
        else:
            oracle.require_affordable(model, queries := [(n, end) for n in range(terms)])
            pieces.append((model, queries, oracle.max_cost))
    with oracle.progress(f"{len(pieces)} models") as tick:
        for (model, _, _), row in oracle.executor.run(_row, pieces, lambda share: tick(share / len(pieces))):
            rows[model] = row
            oracle.cache.write(file(model), row.model_dump())
    return [rows[model] for model in dict.fromkeys(models)]


def counted(models: Sequence[Model], ends: str, up_to: int) -> str:
    formulas = " or ".join(dict.fromkeys(_sequence(ends, model.dimension) for model in models))
    start = f"{list(models[0].start)}" if any(models[0].start) else "the origin"
    where = (
        "end anywhere" if ends == "total" else "end at the origin" if any(models[0].start) else "return there"
    )
    return f"the walks of length n <= {up_to} that start at {start} and {where}, {formulas}"


def _sequence(ends: str, dimension: int) -> str:
    return f"F(n; {', '.join(('*' if ends == 'total' else '0') * dimension)})"


def classified(rows: list[Row], models: Sequence[Model], ends: str, run: Run) -> list[Row]:
    """Each with a proof that its sequence is holonomic, or that it is not."""
    done = []
    with run.progress(f"proofs for {len(rows)} models") as tick:
        for row, model in zip(rows, dict.fromkeys(models), strict=True):
            done.append(_classified(row, model, ends, run))
            tick(1 / len(rows))
    return done


def _classified(row: Row, model: Model, ends: str, run: Run) -> Row:
    from walkcheck.conjectures.proofs.guesses import proof_of
    from walkcheck.conjectures.proofs.verify.walks.group import group

    statement = {"sequence": _sequence(ends, model.dimension), **written_keys(model)}
    elements, obstacles = None if model.rules else group(model), []
    row = row.but(group=len(elements) if elements else None)
    for kind in ("holonomic", "not-holonomic"):
        try:
            proof = proof_of(
                {"kind": kind, **statement}, run, f"{row.name}-{ends}", f"is {kind.replace('-', ' ')}"
            )
        except WalkcheckError as error:
            obstacles.append(str(error))
            continue
        # Any step from the origin raises the sum of the coordinates, and none lowers it again.
        is_trivial = ends == "origin" and not (model.rules or any(model.start))
        is_trivial &= all(sum(step) >= 0 and any(step) for step in row.steps)
        remark = TRIVIAL if is_trivial else ""
        return row.but(holonomic=kind == "holonomic", evidence="proof", method=proof.method, remark=remark)
    return row.but(remark=obstacles[0] if elements else "; ".join(obstacles))


def _row(piece: Piece, tick: Tick) -> Row:
    model, queries, max_cost = piece
    counts = count_by("auto", Oracle(max_cost=max_cost, executor=Threads(1)), model, queries)
    terms = [fmpq(counts[query]) for query in queries]
    tick(0.5)
    equation = guess_equation(ListedTerms(terms), "recurrence")
    found, (growth, exponent) = equation.outcome == "found", _growth(terms)
    tick(0.5)
    return Row(
        name=name_of(model),
        steps=list(model.steps),
        terms=len(terms),
        found=found,
        outcome=equation.outcome,
        order=equation.order if found else None,
        degree=equation.degree if found else None,
        excluded=equation.excluded,
        growth=growth,
        exponent=exponent,
    )


def _growth(terms: list[fmpq]) -> tuple[float | None, float | None]:
    with working_precision(640):
        logs = {n: arb(term).log() for n, term in enumerate(terms) if n and term > 0}
        fits = [extrapolate(logs, [n for n in logs if n % period == 0]) for period in (2, 3, 4, 12)]
    best = min(filter(None, fits), key=lambda limit: limit.errors[1], default=None)
    if best is None or best.errors[0] > 1e-4:
        return None, None
    return round(exp(best.values[0]), 4), round(best.values[1], 3) + 0.0 if best.errors[1] < 2e-3 else None
