"""Series claims beside the same computation in bare FLINT.

python benchmarks/series.py
"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from flint import fmpq_series
from measure import WALKCHECK, header, median_run, row, verdict

import walkcheck
from walkcheck.conjectures.algebra.precision import series_cap

ORDER = 2_000
MOST_RATIO = 3


def exp_of_log(x: fmpq_series) -> fmpq_series:
    return (1 / (1 - 4 * x).sqrt()).log().exp() - 1 / (1 - 4 * x).sqrt()


def pythagoras(x: fmpq_series) -> fmpq_series:
    return x.sin() ** 2 + x.cos() ** 2 - 1


WORK = {"exp(log(1/sqrt(1-4x))) = 1/sqrt(1-4x)": exp_of_log, "sin(x)^2 + cos(x)^2 = 1": pythagoras}


def seconds_of(work: Callable[[], None]) -> float:
    """Processor time: the median of three runs, after one that loads what it needs."""
    times = []
    for _ in range(4):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return median(times[1:])


def bare(difference: Callable[[fmpq_series], fmpq_series]) -> None:
    with series_cap(ORDER + 1):
        assert not difference(fmpq_series([0, 1])).coeffs()


def checked(claim: str) -> None:
    (result,) = walkcheck.check(walkcheck.Conjecture(id="s", kind="series", claim=claim, up_to=ORDER)).results
    assert result.verdict == "holds"
    assert (result.coverage.order or 0) >= ORDER


def whole_process(claim: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "series.conj.toml")
        file.write_text(f'[[conjecture]]\nid = "s"\nkind = "series"\nclaim = "{claim}"\nup_to = {ORDER}\n')
        return median_run(*WALKCHECK, "check", file).seconds


if __name__ == "__main__":
    header(f"Claim, to order {ORDER:,}", "Bare FLINT", "walkcheck", "Ratio", "Target", "Whole process")
    for claim, difference in WORK.items():
        theirs, ours = seconds_of(partial(bare, difference)), seconds_of(partial(checked, claim))
        ratio = ours / theirs
        target = f"{MOST_RATIO}: {verdict(ratio <= MOST_RATIO)}"
        row(
            f"`{claim}`",
            f"{theirs:.2f} s",
            f"{ours:.2f} s",
            f"{ratio:.1f}",
            target,
            f"{whole_process(claim):.1f} s",
        )
