"""The growth of walks to a point, the classification of the 79 models, and asymptotic claims."""

from collections import Counter
from math import log

import pytest
from walking import SMALL_STEP_SETS, certified, derivation

from walkcheck.conjectures.proofs.search.prover import search
from walkcheck.conjectures.proofs.verify.failures import Obstacle
from walkcheck.conjectures.proofs.verify.walks.group import group, walls
from walkcheck.conjectures.proofs.verify.walks.growth import growth
from walkcheck.conjectures.proofs.verify.walks.orbit_sum import applies
from walkcheck.oracle.model import Model

CONSTANT = "(2^(2/3) Gamma(1/3) / (3 Pi))"


def _quadrant_models():
    """Those with two walls and a first step, one of each pair of mirror images."""
    found = {}
    for model in map(Model.of, SMALL_STEP_SETS):
        if len(walls(model)) == 2 and any(min(step) >= 0 for step in model.steps):
            found.setdefault(min(model.steps, tuple(sorted(step[::-1] for step in model.steps))), model)
    return list(found.values())


def _class_of(model):
    try:
        is_rational = growth(model).has_rational_exponent
    except Obstacle as obstacle:
        assert "half-plane" in str(obstacle) and not group(model)
        return "singular"
    assert is_rational == bool(group(model))
    return ("orbit sum" if applies(model) else "invariants") if is_rational else "irrational"


def test_the_79_models():
    classes = Counter(map(_class_of, _quadrant_models()))
    assert classes == {"orbit sum": 19, "invariants": 4, "irrational": 51, "singular": 5}


@pytest.mark.deep
def test_the_excursions_of_74_models_are_settled_by_a_certificate():
    settled = Counter()
    for model in _quadrant_models():
        for verdict in ("holds", "refuted"):
            try:
                certified(verdict, kind="holonomic", steps=str(model), sequence="F(n; 0, 0)")
            except Obstacle:
                continue
            settled[verdict] += 1
    # The five singular models never return, so their excursions are 1, 0, 0, ...
    assert settled == {"holds": 23 + 5, "refuted": 51}


@pytest.mark.parametrize(
    ("steps", "rate", "exponent"),
    [
        ("simple", 4, -3),
        ("gessel", 4, -7 / 3),
        ("kreweras", 3, -5 / 2),
        ("tandem", 3, -4),
        ("gouyou-beauchamps", 4, -5),
        ("E E E E W N S", 6, -3),
    ],
)
def test_known_growth(steps, rate, exponent):
    found = growth(Model.of(steps))
    assert (float(found.rate), float(found.exponent)) == pytest.approx((rate, exponent))
    assert found.rate_polynomial.coeffs() == [-rate, 1]
    assert found.has_rational_exponent


@pytest.mark.parametrize("steps", ["E W N S NE", "W N SW SE NE", "NE NE NW SE SW", "W S NE NE NW (0,0)"])
def test_the_exponent_is_that_of_the_counts(steps):
    found, counts = growth(Model.of(steps)), derivation(steps).counts((0, 0), 97)
    logs = {n: log(int(counts[n])) - n * log(float(found.rate)) for n in (24, 48, 96)}
    early, late = ((logs[2 * n] - logs[n]) / log(2) for n in (24, 48))
    assert 2 * late - early == pytest.approx(float(found.exponent), abs=0.06)
    assert not found.has_rational_exponent


@pytest.mark.parametrize(
    ("steps", "sequence"),
    [
        ("E W N S NE", "F(3n + 1; 2, 5)"),
        ("NE NE NW SE SW", "F(2n + 1; 1, 1)"),
        ("E W N S NE", "F(n - 7; 0, 0)"),
    ],
)
def test_an_irrational_exponent_rules_out_holonomy(steps, sequence):
    assert certified(kind="not-holonomic", steps=steps, sequence=sequence).verdict == "holds"


@pytest.mark.parametrize(
    ("steps", "sequence", "cause"),
    [
        ("gessel", "F(n; 0, 0)", "is rational"),
        ("NE NE NW SE SW", "F(2n + 1; 0, 0)", "no walk"),
        ("NE NE NW SE SW", "F(n; 1, 0)", "no walk"),
        ("NW N SE", "F(n; 1, 1)", "half-plane"),
        ("E W N S (2,1)", "F(n; 0, 0)", "small steps"),
        ("{1, -1}", "F(n; 0)", "small steps in the plane"),
        ("E W N S NE", "F(n; -1, 0)", "cut off"),
        *(
            ("E W N S NE", sequence, "one fixed point")
            for sequence in (
                "F(n; *, 0)",
                "F(n; n, 0)",
                "F(-n; 0, 0)",
                "F(3; 0, 0)",
                "0 F(n; 0, 0)",
                "F(n; 0, 0)^0",
                "F(min(n, 5); 0, 0)",
                "if(n < 5, F(n; 0, 0), 0)",
            )
        ),
    ],
)
def test_nothing_is_ruled_out_without_the_hypotheses(steps, sequence, cause):
    with pytest.raises(Obstacle, match=cause):
        search({"kind": "not-holonomic", "steps": steps, "sequence": sequence}, "holds", 20)


@pytest.mark.parametrize(
    "formula", ["15^n / n^(7/3)", "16^n / n^(5/2)", "(16 + 10^(-50))^n / n^(7/3)", "4^(2n) / sqrt(n + 1)^5"]
)
def test_a_wrong_rate_or_exponent_is_refuted(formula):
    assert certified("refuted", kind="asymptotic", claim=f"F(2n; 0, 0) ~ {formula}").verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "where", "cause"),
    [
        (f"F(2n; 0, 0) ~ {CONSTANT} * 16^n / n^(7/3)", "n >= 1", "are right"),
        (f"{CONSTANT} * 2^(4n) * (n + 3)^(-7/3) ~ F(2n; 0, 0)", "n >= 1", "are right"),
        (f"F(2n; 0, 0) ~ {CONSTANT} * (-16)^n / n^(7/3)", "n >= 1, mod(n, 2) = 0", "are right"),
        (f"F(2n; 0, 0) ~ {CONSTANT} * (8 + sqrt(-192))^n / n^(7/3)", "n >= 1, mod(n, 6) = 0", "not be real"),
        (f"F(2n; 0, 0) ~ {CONSTANT} * 16^n / n^2.3333", "n >= 1", "rounded"),
        (f"F(2n; 0, 0) ~ {CONSTANT} * (16^n + n) / n^(7/3)", "n >= 1", "not of the form"),
        ("F(n; 0, 0) ~ 0^n", "n >= 1, mod(n, 2) = 1", "may be 0"),
        ("F(n; 0, 0) ~ 0 * 3^n", "n >= 1, mod(n, 2) = 1", "may be 0"),
        ("F(2n; 0, 0) ~ 15^n", "1 <= n <= 100", "finite"),
    ],
)
def test_a_claim_that_may_be_true_is_not_refuted(claim, where, cause):
    with pytest.raises(Obstacle, match=cause):
        search({"kind": "asymptotic", "claim": claim, "where": where}, "refuted", 20)
