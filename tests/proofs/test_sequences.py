"""Statements about sequences: true ones of each class, and false ones that are true at first."""

import pytest
from proving import obstacle, prove

from walkcheck.conjectures.proofs.verify.failures import Counterexample, Obstacle

INVOLUTIONS = {"u(0)": "1", "u(1)": "1", "u(n)": "u(n-1) + (n-1) u(n-2)"}


@pytest.mark.parametrize(
    "claim",
    [
        "binomial(2n, n) = (-4)^n binomial(-1/2, n)",
        "(2n-1)!! = (2n)!/(2^n n!)",
        "Fibonacci(n+1) Fibonacci(n-1) - Fibonacci(n)^2 = (-1)^n",
        "floor(n/2) + ceiling(n/2) = n",
        "(-1)^(n(n+1)/2) = (-1)^floor((n+1)/2)",
        "abs(n - 50) = max(n, 50) - min(n, 50)",
        "gcd(n^2 + 1, 10) = gcd(n + 1, 2) * if(mod(n^2, 5) = 4, 5, 1)",
        "4^(n/2) = 2^n",
        "6 | n^3 - n",
        "Product_{k=1..n} (4k-2)/(k+1) = Catalan(n)",
        "Product_{k=1..n} ((k+1)^2 + 1)/(k^2 + 1) = ((n+1)^2 + 1)/2",
        "round((n+3)^2/12) = coefficient(1/((1-x)(1-x^2)(1-x^3)), x, n)",
        "binomial(n, n/2) (1 + (-1)^n) = 2 [2 | n] binomial(n, floor(n/2))",
        "(binomial(n, n/2) - binomial(n, n/2 - 1))/2 * (1 + (-1)^n) = [2 | n] Catalan(floor(n/2))",
        "n > 5 => binomial(5, n) = 0",
        "Catalan(n) != 42 => Fibonacci(2n) = Fibonacci(n) (2 Fibonacci(n+1) - Fibonacci(n))",
    ],
)
def test_true_identities_are_proved(claim):
    assert prove(claim).verdict == "holds"


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        ("u(n) = Sum_{k>=0} binomial(n, 2k) (2k-1)!!", {"define": INVOLUTIONS}),
        ("g(n) = floor(n/2)", {"define": {"g(0)": "0", "g(n)": "g(n-1) + [2 | n]"}}),
        ("binomial(n, k) = binomial(n-1, k) + binomial(n-1, k-1)", {"where": "n, k"}),
        ("Sum_{k=0..n} binomial(k, j) = binomial(n+1, j+1)", {"where": "n >= 0, 0 <= j <= 2"}),
        ("binomial(n, 2) = n(n-1)/2", {"where": "n < 0"}),
        (None, {"kind": "holonomic", "sequence": "floor(n/3)! + Sum_{k=1..n} 1/k"}),
        (None, {"kind": "hypergeometric", "sequence": "Sum_{k=0..n} binomial(n, k)^2"}),
        (None, {"kind": "algebraic", "sequence": "binomial(3n, n)"}),
        (None, {"kind": "not-holonomic", "sequence": "n! + 2^n", "verdict": "refuted"}),
        ("a(n+2) = a(n+1) + n a(n)", {"kind": "no-hypergeometric-solution"}),
    ],
)
def test_true_statements_of_other_forms_are_proved(claim, keys):
    assert prove(claim, **keys).verdict == keys.get("verdict", "holds")


@pytest.mark.parametrize(
    ("claim", "first_failure"),
    [
        ("Catalan(n) + binomial(n, 120) = Catalan(n)", 120),
        ("2^n + [n = 7919] = 2^n", 7919),
        ("floor(n/100) = 0", 100),
        ("min(n, 4000) = n", 4001),
        ("0^abs(n - 900) = 0", 900),
        ("Product_{k=1..n} (k - 80)/(k - 80 + [k = 80]) = 1", 80),
        ("coefficient(x^150 exp(x), x, n) = 0", 150),
        # A root of the leading coefficient: the difference is 0 at first, and (n - 90) 2^n vanishes again.
        ("[n > 89] (n - 90) 2^n = 0", 91),
    ],
)
def test_a_far_counterexample_is_found(claim, first_failure):
    found = obstacle(claim)
    assert isinstance(found, Counterexample)
    assert found.point == {"n": first_failure}


@pytest.mark.parametrize(
    "claim",
    [
        "Catalan(n) + binomial(n, 5000) = Catalan(n)",
        "binomial(0, n - 7919) = 0",
        "[n > 10^30] = 0",
        "floor(n/1000) = 0",
        "Fibonacci(n) [n > 10^6] = 0",
    ],
)
def test_an_exceptional_index_out_of_reach_gives_no_proof(claim):
    assert isinstance(obstacle(claim), Obstacle)


@pytest.mark.parametrize(
    "claim",
    [
        "(n - 901)/(n - 901) = 1",
        "0 * (100 - n)! = 0",
        "0 * 0^(200 - n) = 0",
        "0/binomial(100, n) = 0",
        # A factor 0 excuses a fractional index, and nothing else.
        "(binomial(n, 1/2) + 1/(n - 300)) * 0 = 0",
        "(1/(binomial(n, 1/2) * (n - 300))) * 0 = 0",
        "(Sum_{k=0..n} (1/(k - 100) + [k = n] binomial(n, n - k + 1/2))) * 0 = 0",
        "Sum_{k>=n+1} binomial(n, k) binomial(1/(n - 300), k) = 0",
        "[2^n = 5] + 1/(n - 300) = 1 => n = n",
    ],
)
def test_a_claim_that_is_undefined_far_out_is_not_proved(claim):
    assert obstacle(claim) is not None


@pytest.mark.parametrize("claim", ["2^n = 2^100 => n = 7", "Catalan(n) = 42 => 2^n = 0"])
def test_a_premise_that_fails_at_first_gives_no_initial_values(claim):
    assert "its conclusion does not hold everywhere" in str(obstacle(claim))


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        ("g(n) = 2^n", {"define": {"g(0)": "1", "g(150)": "0", "g(n)": "2 g(n-1)"}}),
        ("g(n) = 0", {"define": {"g(0)": "0", "g(n)": "g(n-1)/(n - 150)"}}),
        ("g(n) = h(n)", {"define": {"g(0)": "1", "g(n)": "2 g(n-1)", "h(0)": "2", "h(n)": "2 h(n-1)"}}),
        ("Sum_{k=0..n} solve(k, k, 0) = 0", {"define": {"solve(a, b, c)": "a", "k": "0"}}),
        ("binomial(n, k) = binomial(n, n - k)", {"where": "n, k"}),
        ("[n = 2k + 30] [k > 20] = 0", {"where": "n, k >= 0"}),
        ("1 = 2", {"where": "n > 3, n < 2"}),
        (None, {"kind": "hypergeometric", "sequence": "2^n + 3^n"}),
        (None, {"kind": "hypergeometric", "sequence": "diff(k^2, k) 2^n + 3^n", "where": "k = 1"}),
        (None, {"kind": "holonomic", "sequence": "1/(n - 500)"}),
        (None, {"kind": "algebraic", "sequence": "binomial(2n, n)^2"}),
        (None, {"kind": "algebraic", "sequence": "F(n; 0)/(n + 1)", "steps": [[1], [-1]]}),
        (None, {"kind": "algebraic", "sequence": "F(n; 0)^2", "steps": [[1], [-1]]}),
        ("a(n+2) = a(n+1) + a(n)", {"kind": "no-hypergeometric-solution"}),
        ("a(n+1) = floor(n/2) a(n)", {"kind": "no-hypergeometric-solution"}),
        ("a(n+2) = a(n+1) + n a(n) + 2 a(5)", {"kind": "no-hypergeometric-solution"}),
    ],
)
def test_false_statements_of_other_forms_are_not_proved(claim, keys):
    assert obstacle(claim, **keys) is not None


@pytest.mark.parametrize("claim", ["n < 0 => 1 = 2", "2^n = 3 => n = n", "n > 5 => (n < 3 => 1 = 2)"])
def test_a_premise_that_is_never_true_proves_nothing(claim):
    assert "may say nothing" in str(obstacle(claim))


def test_a_premise_may_first_be_true_far_out():
    assert prove("n > 500 => abs(n - 400) = n - 400").verdict == "holds"
