"""No proof assumes the orthant, or unit weights, of a model that has neither."""

from random import Random

import pytest
from proving import as_data, obstacle, prove, refusal
from support import GESSEL

import walkcheck
from walkcheck.conjectures.claims.claim import Claim, scope_of
from walkcheck.conjectures.claims.run import Run
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.proofs.verify.failures import Obstacle
from walkcheck.conjectures.proofs.verify.models.restating import restated

LINE = {"steps": "1 -1"}
STRIP = LINE | {"region": "0 <= x <= 3"}


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        (f"F(2n; 0, 0) = {GESSEL}", {"steps": "simple", "region": "y >= 0 and x + y >= 0"}),
        ("F(2n; 0, 0) = Catalan(n)^2", {"steps": "simple", "region": "abs(y) <= x"}),
        ("F(2n; 0, 0) = C(2n, n)^2", {"steps": "simple", "region": "all"}),
        ("F(n; *, *) = C(2n+1, n)", {"steps": "simple", "region": "half-plane"}),
        ("F(2n; 0, 0) = Catalan(n) C(2n+1, n)", {"steps": "simple", "region": "half-plane"}),
        ("F(3n; 0) = C(3n, n)", {"steps": "2 -1", "region": "all"}),
        ("F(2n; 0) = Catalan(n) (2/9)^n", {"steps": {"1": "1/3", "-1": "2/3"}}),
        ("F(2n; -3) = Catalan(n)", LINE | {"region": "x <= h", "start": [-3], "define": {"h": "-3"}}),
        ("F(n; *) = Fibonacci(n+1)", STRIP),
        ("F(2n+2; 0) = 3^n 2", LINE | {"region": "x^2 <= 4"}),
        ("F(n; *, *) = 3^n", {"steps": "simple", "region": "0 <= y <= 1"}),
        ("F(2n+k; k) = Fibonacci(2n+2k-1)", STRIP | {"where": "n >= 0, 0 <= k <= 1"}),
        ("F(2n; 0) = 1", STRIP | {"avoid": ["1 1"]}),
    ],
)
def test_proved_and_not_when_it_fails_far_out(claim, keys):
    assert prove(claim, **keys).verdict == "holds"
    assert obstacle(f"{claim} + [n = 70]", **keys)


def test_series_and_properties():
    prove("G(t, 1) = 1/(1 - t - t^2)", kind="series", **STRIP)
    prove("G(t, 0) = (1 - sqrt(1 - t^2)) 2/t^2", kind="series", steps={"1": "1/2", "-1": "1/2"})
    prove(kind="algebraic", sequence="F(n; *)", steps={"1": "1/3", "-1": "2/3"})
    prove(kind="not-holonomic", sequence="F(n; 0, 0)", steps="x + 1/(2x) + y + 1/y + x y")


@pytest.mark.parametrize(
    "keys",
    [
        {"region": "0 <= x <= 12"},
        {"region": "0 <= x <= 100000"},
        {"region": "x >= 0 and x != 1000"},
        {"region": "x >= 0 and x^2 != 10^6"},
        {"weight": "2^[x = 1000]"},
        {"weight": "2^[t = 1000]"},
        {"weight": "w^[x = 1000]"},
        {"avoid": ["1 " * 100]},
        {"steps": {"1": "1", "-1": "1 + 1/10^30"}},
        {"steps": {"1": "1", "-1": "-1"}},
    ],
)
def test_a_certificate_for_the_orthant_proves_nothing_about_another_model(keys):
    claim = "F(2n; 0) = Catalan(n)"
    assert obstacle(claim, **LINE | keys)
    data = as_data(prove(claim, **LINE))
    assert refusal(data | {"statement": data["statement"] | keys})


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        ("F(n; 1/2, 1/2) = F(n; 1/2, 1/2)", {"steps": "simple", "region": "-x <= y <= x"}),
        ("g(1/2) = 0", STRIP | {"define": {"g(n)": "F(2; n)"}}),
        (
            "F(2k; n, n) = 0",
            {"steps": "simple", "region": "-x <= y <= x", "where": "k >= 0", "define": {"n": "1/2"}},
        ),
        ("F(*; 0) = F(*; 0)", LINE),
        ("G(1/2, 1) = 4", STRIP),
        ("F(n; *, 0) = F(n; 0, *)", {"steps": "simple", "region": "x + y >= 0 and x + 2y >= 0"}),
    ],
)
def test_what_is_undefined_or_slanting_is_not_proved(claim, keys):
    assert obstacle(claim, **keys)


def test_restating_keeps_every_value():
    random, done = Random(1), 0
    regions = ["all", "y >= -1", "x + y >= 0", "-x <= y <= x + 1", "y <= 0 and 2x >= y", "x^2 + y^2 <= 3"]
    regions += ["-1 <= y <= 2"]
    for region in regions * 6:
        steps = {
            name: random.choice(["1", "2", "1/3"])
            for name in random.sample(["E", "W", "N", "SW", "(2, -1)"], 3)
        }
        end = ", ".join(random.choice(["*", "0", "-1", "n - 2"]) for _ in range(2))
        entry = walkcheck.Conjecture(id="a", claim=f"F(n; {end}) = 0", steps=steps, region=region)
        claim = Claim(entry, Run(), scope_of(entry)).over_own_domain().stating()
        try:
            new, _ = restated(claim)
        except Obstacle:
            continue
        assert new.scope.model.rules is None
        old_values, new_values = (
            [side.evaluator().value(side.formula.args[0], at({"n": n})) for n in range(6)]
            for side in (claim, new)
        )
        assert old_values == new_values, entry
        done += 1
    assert done > 20


def test_the_theorem_states_the_model():
    result = walkcheck.prove(
        "F(n; *) = Fibonacci(n+1)", **LINE, region="0 <= x <= h", define={"h": 3}, up_to=5
    )
    assert {"0 <= x <= h", "h = 3"} <= {formula.text for formula in result.proof.theorem.formulas}
