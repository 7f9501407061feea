"""Count and guess over many models, a model at a time on each worker, and keep each finished row."""

from collections.abc import Sequence
from math import exp

from flint import arb, fmpq

from walkcheck.conjectures.algebra.extrapolation import extrapolate
from walkcheck.conjectures.algebra.precision import working_precision
from walkcheck.conjectures.claims.results import Exclusion, Record
from walkcheck.conjectures.guessing.guess import guess_equation
from walkcheck.conjectures.guessing.terms import ListedTerms
from walkcheck.oracle.cache import VERSION, digest
from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.executors import Threads, Tick
from walkcheck.oracle.methods import count_by
from walkcheck.oracle.model import End, Model, Query
from walkcheck.oracle.quadrant import name_of

ENDS = ("total", "origin")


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


Piece = tuple[Model, list[Query], float]


def survey(models: Sequence[Model], terms: int, ends: str, oracle: Oracle) -> list[Row]:
    rows: dict[Model, Row] = {}
    pieces: list[Piece] = []

    def file(model: Model) -> str:
        return f"surveys-v{VERSION}/{digest((model.steps, model.start, terms, ends))}.json"

    for model in dict.fromkeys(models):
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


def _row(piece: Piece, tick: Tick) -> Row:
    model, queries, max_cost = piece
    counts = count_by("auto", Oracle(max_cost=max_cost, executor=Threads(1)), model, queries)
    terms = [counts[query] for query in queries]
    tick(0.5)
    equation = guess_equation(ListedTerms(list(map(fmpq, terms))), "recurrence")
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


def _growth(terms: list[int]) -> tuple[float | None, float | None]:
    with working_precision(640):
        logs = {n: arb(term).log() for n, term in enumerate(terms) if n and term}
        fits = [extrapolate(logs, [n for n in logs if n % period == 0]) for period in (2, 3, 4, 12)]
    best = min(filter(None, fits), key=lambda limit: limit.errors[1], default=None)
    if best is None or best.errors[0] > 1e-4:
        return None, None
    return round(exp(best.values[0]), 4), round(best.values[1], 3) + 0.0 if best.errors[1] < 2e-3 else None
