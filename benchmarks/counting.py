"""Counting speed, each figure beside its baseline in one run.

    python benchmarks/counting.py --baseline gessel_gmp.c

The baseline is a C program on GMP that, given a length, prints the lines "n F(2n;0,0)".
Without one, the rows that need it have no ratio.
"""

import argparse
import subprocess
import tempfile
import time
import tracemalloc
from collections import defaultdict
from itertools import product
from math import log
from pathlib import Path

from measure import WALKCHECK, Measured, header, median_run, row, run, verdict

from walkcheck.oracle.engine.sweep import Sweep
from walkcheck.oracle.executors import ignore
from walkcheck.oracle.model import GESSEL, Model

PRIME = 2**61 - 1
GESSEL_TERMS = [*WALKCHECK, "terms", "F(2n; 0, 0)", "--up-to"]
MODELS = {
    "king": (Model.of("king"), 500, 125),
    "3D king (26 steps)": (Model.of([step for step in product((-1, 0, 1), repeat=3) if any(step)]), 120, 30),
    "3D simple (6 steps)": (
        Model.of([s for s in product((-1, 0, 1), repeat=3) if sum(map(abs, s)) == 1]),
        120,
        60,
    ),
}


def dictionary_totals(model: Model, length: int) -> list[int]:
    """The textbook recurrence."""
    layer, totals = {model.start: 1}, [1]
    for _ in range(length):
        following: dict[tuple[int, ...], int] = defaultdict(int)
        for point, ways in layer.items():
            for step in model.steps:
                if min(target := tuple(x + dx for x, dx in zip(point, step))) >= 0:  # noqa: B905
                    following[target] += ways
        layer = following
        totals.append(sum(layer.values()))
    return totals


def c_baseline(source: Path) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            ["cc", "-O3", "-march=native", source, "-o", f"{folder}/baseline", "-lgmp"], check=True
        )
        return run(f"{folder}/baseline", 2000)


def against_c(source: Path | None) -> None:
    baseline = c_baseline(source) if source else None
    exact, modular = median_run(*GESSEL_TERMS, 1000), median_run(*GESSEL_TERMS, 2000, "--mod", PRIME)
    assert not baseline or baseline.output == exact.output
    assert int(modular.output.splitlines()[1000].split()[1]) == int(exact.output.split()[-1]) % PRIME
    for work, measured, target in (
        ("Exact F(2n;0,0), n ≤ 1000", exact, 8),
        ("One prime, n ≤ 2000", modular, 15),
    ):
        ours = f"{measured.seconds:.2f} s, {measured.megabytes:.0f} MB"
        if not baseline:
            row(work, ours, "none given", "", "")
            continue
        ratio = baseline.seconds / measured.seconds
        met = verdict(ratio >= target and measured.megabytes < 400)
        row(
            work, ours, f"C, n ≤ 1000: {baseline.seconds:.1f} s", f"{ratio:.1f}×", f"{target}×, 400 MB: {met}"
        )


def against_dictionary() -> None:
    for name, (model, length, short) in MODELS.items():
        began = time.perf_counter()
        expected = dictionary_totals(model, short)
        seconds = time.perf_counter() - began
        # By the number of cells visited, which ignores that the numbers grow too.
        cells = [sum((t + 1) ** model.dimension for t in range(last)) for last in (short, length)]
        baseline = seconds * cells[1] / cells[0]
        formula = f"F(n; {', '.join('*' * model.dimension)})"
        measured = median_run(*WALKCHECK, "terms", formula, "--up-to", length, "--steps", model)
        assert [int(line.split()[1]) for line in measured.output.splitlines()][: short + 1] == expected
        ratio = baseline / measured.seconds
        theirs = f"dictionary: {baseline:.0f} s, extrapolated from length {short}"
        row(
            f"Totals, {name}, length {length}",
            f"{measured.seconds:.2f} s",
            theirs,
            f"{ratio:.0f}×",
            f"50×: {verdict(ratio >= 50)}",
        )


def growth() -> None:
    """Of the engine alone: the start of the process would hide the small end."""
    costs = []
    for length in (10, 1000, 10_000):
        sweep = Sweep(GESSEL, [(length, (0, 0))])
        tracemalloc.start()
        began = time.perf_counter()
        sweep.residues([PRIME], ignore)
        costs.append((time.perf_counter() - began, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
    for what, unit, small, large, target in zip(
        ("Time", "Memory"), ("s", "MB"), costs[1], costs[2], (3, 2), strict=True
    ):
        exponent = log(large / small, 10)
        ours = f"{small:.3g} to {large:.3g} {unit}"
        row(
            f"{what}, one prime, length 1000 to 10000",
            ours,
            "",
            f"exponent {exponent:.2f}",
            f"{target}: {verdict(exponent < target + 0.15)}",
        )


def checking() -> None:
    with tempfile.TemporaryDirectory() as folder:
        claim = "F(2n; 0, 0) = 16^n (1/2)_n (5/6)_n / ((2)_n (5/3)_n)"
        Path(folder, "small.conj.toml").write_text(f'[[conjecture]]\nid = "gessel"\nclaim = "{claim}"\n')
        small, deep = (
            median_run(*WALKCHECK, "check", folder),
            run(*WALKCHECK, "check", folder, "--up-to", 1000),
        )
    row("One small file", f"{small.seconds:.2f} s", "", "", f"about 2 s: {verdict(small.seconds < 2.5)}")
    row("Gessel's formula, exactly to n = 1000", f"{deep.seconds:.1f} s", "", "", "holds")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", type=Path, help="the C source of the baseline")
    options = parser.parse_args()
    run(*GESSEL_TERMS, 5, "--method", "engine")  # compiles the kernels, if they are not yet
    header("Work", "walkcheck", "Baseline", "Ratio", "Target")
    against_c(options.baseline)
    against_dictionary()
    growth()
    checking()
