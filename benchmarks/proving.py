"""How long proofs take to find and to verify: whole processes, from the steps alone, with an empty cache.

usage: python benchmarks/proving.py
"""

import json
import tempfile
from pathlib import Path

from measure import WALKCHECK, Measured, header, row, run, unit, verdict

from walkcheck.conjectures.proofs.verify.walks import orbit_sum
from walkcheck.oracle.quadrant import quadrant_models

GESSEL = "F(2n; 0, 0) = 16^n (1/2)_n (5/6)_n / ((2)_n (5/3)_n)"


def orbit_sum_entries() -> str:
    """Too few terms for any guess, so that the time is that of the proofs."""
    models = list(filter(orbit_sum.applies, quadrant_models()))
    assert len(models) == 19
    keys = 'kind = "holonomic"\nup_to = 5\nprove = true\n'
    return "".join(
        f'[[conjecture]]\nid = "{model} {name}"\nsteps = "{model}"\nsequence = "F(n; {end})"\n{keys}'
        for model in models
        for name, end in (("excursions", "0, 0"), ("total", "*, *"))
    )


def main() -> None:
    one = unit()
    header("Work", "Seconds", f"In U = {one:.2f} s", "Aim")

    def show(work: str, measured: Measured, aim: float) -> None:
        seconds = measured.seconds
        row(work, f"{seconds:.1f}", f"{seconds / one:.0f}", f"{aim:g} s: {verdict(seconds <= aim)}")

    with tempfile.TemporaryDirectory() as scratch:
        gessel, orbits, entries = (Path(scratch, name) for name in ("gessel", "orbits", "orbits.conj.toml"))
        show(
            "Gessel's formula: check, find and verify",
            run(*WALKCHECK, "prove", GESSEL, "--certificates", gessel),
            10,
        )
        show("Gessel's formula: verify", run(*WALKCHECK, "verify", gessel), 2)
        entries.write_text(orbit_sum_entries(), encoding="utf-8")
        found = run(*WALKCHECK, "check", entries, "--certificates", orbits)
        assert len(list(orbits.iterdir())) == 38
        show("Excursions and totals of the 19 orbit-sum models: find and verify", found, 60)
        show("The same 38 certificates: verify", run(*WALKCHECK, "verify", orbits), 12)
    survey = run(*WALKCHECK, "survey", "--ends", "origin", "--prove", "--json", "-")
    assert all(model["evidence"] == "proof" for model in json.loads(survey.output)["models"])
    show("`survey --ends origin --prove`, 79 models", survey, 180)
    show("The whole catalog, with its proofs", run(*WALKCHECK, "check"), 90)


if __name__ == "__main__":
    main()
