"""Numerical sums, definitions by patterns, irrational and Laurent series, and refined asymptotics."""

import pytest
from support import checked, outcome

CATALAN = "Catalan(n) ~ 4^n/(sqrt(Pi) n^(3/2))"
NUMBERS = [
    ("Sum_{k>=0} 1/binomial(2k, k)", "4/3 + 2 Pi sqrt(3)/27"),
    ("Sum_{k>=0} (k-3)^2/k!", "5e"),
    ("Sum_{k>=1} 1/k^3", "zeta(3)"),
    ("Sum_{k>=0} (-1)^k/(2k+1)", "Pi/4"),
    ("Sum_{k>=1} 1/(k (k+2))", "3/4"),
    ("Sum_{k>=0} 1/(k^2+1)", "(1 + Pi coth(Pi))/2"),
    ("Sum_{k>=0} Catalan(k)/4^k", "2"),
    ("Int(1/(1+t^2), t=0..1)", "Pi/4"),
    ("Int(sqrt(1+t), t=0..3)", "14/3"),
    ("Int(cos(t)^4, t=0..Pi)", "3Pi/8"),
]
SERIES = [
    ("G(sqrt(x), 0, 0)", "hypergeom([5/6, 1/2, 1], [2, 5/3], 16x)"),
    ("(1 + x^(1/3))^3", "1 + 3x^(1/3) + 3x^(2/3) + x"),
    ("coefficient(G(x, y, 0), y, 1)", "Sum_{m>=0} F(m; 1, 0) x^m"),
    ("coefficient(1/(1 - x (y + 1/y)), y, 0)", "1/sqrt(1 - 4x^2)"),
    ("coefficient(1/(1 - t (x + 1/x)), t, 3)", "(x + 1/x)^3"),
    ("Sum_{m>=0} x^m (y + 1/y)^m", "1/(1 - x (y + 1/y))"),
    ("positive_part(x (y + 1/y)^3, y)", "x y^3 + 3x y"),
    ("sqrt(1 + sqrt(1+4x)) sqrt(1 + sqrt(1-4x))", "sqrt((1 + sqrt(1+4x))(1 + sqrt(1-4x)))"),
    ("(1/(1 - x (1+sqrt(5))/2) - 1/(1 - x (1-sqrt(5))/2))/sqrt(5)", "x/(1 - x - x^2)"),
    ("exp(sqrt(2) x) + exp(-sqrt(2) x)", "2 Sum_{k>=0} 2^k x^(2k)/(2k)!"),
    ("2/Pi * EllipticK(4x)", "Sum_{k>=0} binomial(2k, k)^2 x^(2k)"),
]


@pytest.mark.parametrize(("left", "right"), NUMBERS)
def test_sums_and_integrals_of_numbers(left, right):
    result = checked(f"{left} = {right}", where="n = 0")
    assert (result.verdict, result.evidence) == ("holds", "numeric")
    assert outcome(f"{left} = {right} + 1/10^40", where="n = 0")[0] == "refuted"


@pytest.mark.parametrize(
    "left",
    ["Sum_{k>=1} 1/k", "Sum_{k>=0} (-1)^k", "Sum_{k>=0} 2^k", "Sum_{k>=0} 1/(k-7)^2", "Int(1/t^2, t=-1..1)"],
)
def test_what_diverges_has_no_value(left):
    assert outcome(f"{left} = -2", where="n = 0") == "error"


@pytest.mark.parametrize(("left", "right"), SERIES)
def test_series(left, right):
    assert outcome(f"{left} = {right}", kind="series", up_to=9) == "holds"
    verdict, witness = outcome(f"{left} = {right} + x^7", kind="series", up_to=9)
    assert (verdict, witness["x"]) == ("refuted", 7)


def test_an_irrational_part_counts():
    assert outcome("sqrt(2) x + 1 = sqrt(3) x + 1", kind="series") == ("refuted", {"x": 1})


def test_congruences_of_series():
    keys = {"kind": "series", "sequence": "Catalan(n)", "up_to": 20}
    assert outcome("A(x) == 1 + x A(x^2) (mod 2)", **keys) == "holds"
    assert outcome("A(x) == 1 + x A(x^2) (mod 4)", **keys) == ("refuted", {"x": 2})


@pytest.mark.parametrize(
    ("claim", "define"),
    [
        ("g(n) = n!", {"g(0)": "1", "g(n+1)": "(n+1) g(n)"}),
        ("g(n) = n", {"g(0)": "0", "g(2n)": "2 g(n)", "g(2n+1)": "g(2n) + 1"}),
        ("T(2n, n) = C(2n, n)", {"T(n, 0)": "1", "T(n, n)": "1", "T(n, k)": "T(n-1, k) + T(n-1, k-1)"}),
    ],
)
def test_definitions_by_patterns(claim, define):
    assert outcome(claim, define=define, where="0 <= n <= 9") == "holds"


def test_a_series_may_be_defined_without_its_variable():
    define = {"W": "solve(T = x*(2+T^3), T, 0)"}
    assert outcome("W = x(2+W^3)", kind="series", define=define, up_to=9) == "holds"


@pytest.mark.parametrize(
    ("claim", "verdict", "said"),
    [
        (CATALAN + " * (1 - 9/(8n) + O(1/n^2))", "holds", "within its O"),
        (CATALAN + " * (1 - 7/(8n) + O(1/n^2))", "refuted", "n^1"),
        (CATALAN + " * (1 - 7/(8n))", "holds", "was not checked"),
        ("Catalan(n) ~ c * 4^n/n^(3/2)", "holds", "0.564189"),
        ("Catalan(n) ~ c * 4^n/n^2", "refuted", "exponent"),
        ("(2 + (-1)^n) Catalan(n) ~ c * 4^n/n^(3/2)", "refuted", "no one value"),
        ("Catalan(n) = c * 4^n/n^(3/2) * (1 - 9/(8n) + O(1/n^2))", "holds", "within its O"),
        ("Catalan(n) = c * 4^n/n^(3/2) * (1 + O(1/n^2))", "refuted", "exceeds"),
        ("n^2 + n = n^2 + O(1)", "refuted", "exceeds"),
        ("n^2 + n = n^2 + O(n)", "holds", "within its O"),
    ],
)
def test_asymptotics(claim, verdict, said):
    result = checked(claim, up_to=120)
    assert result.verdict == verdict
    assert said in result.message


def test_a_result_names_the_convention():
    assert "modulus k" in checked("EllipticK(0) = Pi/2", where="n = 0").message


@pytest.mark.parametrize(
    "keys",
    [
        {"claim": "Sum_{k>=0} 1/2^k = 2"},
        {"claim": "floor(Int(exp(t), t=0..1)) = 1", "where": "n = 0"},
        {"claim": "isprime(n^2 + n + 41) = 1", "up_to": 5},
        {"claim": "Bernoulli(2n + 3) = 0", "up_to": 5},
        {"claim": "g(n) = 1", "define": {"g(2n)": "1"}},
        {"claim": "1/(1-x) == 1/(1+x) (mod 2)", "kind": "series"},
        {"claim": "positive_part(1/x + x, x) = 1/x + x", "kind": "series"},
        {"claim": "tan(x) = x + x^3/3", "kind": "series", "up_to": 4},
        {"claim": "sqrt(x) = sqrt(x + x^50)", "kind": "series", "up_to": 4},
        {"claim": "F(2n; 0, 0) ~ c * 16^n/n^(7/3)", "up_to": 60},
    ],
)
def test_nothing_new_is_proved_from_finite_or_numerical_evidence(keys):
    result = checked(**keys, prove=True)
    assert result.verdict != "proved"
    assert result.evidence != "proof" or result.verdict == "refuted"
