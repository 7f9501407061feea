"""The limiting form C ρ^n n^β of a slowly varying positive sequence, with an estimate of its error.

log r(n) is fitted by n log ρ + β log n + log C + Σ c_j n^(-jθ), on one residue class of n. The
error is the spread between fits of two lengths on two stretches of the data, together with the
misfit at terms that no fit used. It can be trusted only where the value is converging, and is an
estimate, not a bound: it fails where the terms have not yet reached their asymptotic regime
and give no sign of it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import arb, arb_mat, arb_poly, fmpq

_STEPS = (fmpq(1), fmpq(1, 2), fmpq(1, 3), fmpq(1, 4))
_CORRECTIONS = (0, 2, 5, 10, 18)
_SETTLED = 1e-14


@dataclass(frozen=True)
class Limit:
    values: tuple[float, ...]
    """log ρ, β and log C."""
    errors: tuple[float, ...]
    converging: tuple[bool, ...]
    """Whether more terms move the value less and less, about as fast as 1/n or faster."""


def _basis(n: int, step: fmpq, corrections: int, scale: int) -> list[arb]:
    small = (arb(scale) / n) ** arb(step)
    return [arb(n), arb(n).log(), *(small**j for j in range(corrections + 1))]


def _value(coefficients: list[arb], n: int, step: fmpq, scale: int) -> arb:
    rate, exponent, *corrections = coefficients
    return rate * n + exponent * arb(n).log() + arb_poly(corrections)((arb(scale) / n) ** arb(step))


def _nodes(indices: list[int], corrections: int) -> list[int]:
    """Where to interpolate: evenly spread over the upper half of these, from the last one down."""
    size = corrections + 3
    return indices[:: -max(1, len(indices) // 2 // size)][:size]


def fit(
    logs: Mapping[int, arb], indices: list[int], step: fmpq = _STEPS[0], corrections: int = 0
) -> list[arb]:
    nodes = _nodes(indices, corrections)
    matrix = arb_mat([_basis(n, step, corrections, indices[-1]) for n in nodes])
    return matrix.solve(arb_mat([[logs[n]] for n in nodes]), algorithm="approx").entries()


def extrapolate(logs: Mapping[int, arb], indices: list[int]) -> Limit | None:
    """The best-behaved fit of logs[n] over increasing positive indices; None if they are too few."""
    best, shorter = None, indices[: len(indices) * 3 // 4]
    for step in _STEPS:
        for corrections in (count for count in _CORRECTIONS if 3 * (count + 5) <= 2 * len(shorter)):
            fits = [
                fit(logs, part, step, count)
                for part in (indices, shorter)
                for count in (corrections + 2, corrections)
            ]
            spreads = [max(float(abs(other[k] - fits[0][k])) for other in fits) for k in range(3)]
            if best and spreads[2] >= best.errors[2]:
                continue
            # At every term between the nodes, as the sequence may step out of line only now and then.
            start = min(*indices[-13:], _nodes(indices, corrections + 2)[-1])
            misfit = max(
                float(abs(_value(fits[0], n, step, indices[-1]) - logs[n])) for n in indices if n >= start
            )
            errors = tuple(max(misfit, spread) for spread in spreads)
            if best is None or errors[2] < best.errors[2]:
                earliest = fit(
                    logs, shorter[: max(len(shorter) * 3 // 4, corrections + 5)], step, corrections + 2
                )
                moves = [(abs(fits[0][k] - fits[2][k]), abs(fits[2][k] - earliest[k])) for k in range(3)]
                converging = tuple(
                    bool(last < 0.85 * before) or error < _SETTLED
                    for (last, before), error in zip(moves, errors, strict=True)
                )
                best = Limit(tuple(float(value) for value in fits[0][:3]), errors, converging)
        if best and best.errors[2] < _SETTLED:
            break
    return best
