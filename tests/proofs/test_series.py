"""Equations between series: true ones, wrong branches, far terms, and formulas that are no series."""

import pytest
from proving import obstacle, prove

from walkcheck.conjectures.proofs.verify.failures import Counterexample

CASES = {"f(0)": "1", "f(t)": "2", "g(t)": "f(t)"}


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        ("Sum_{k>=0} Catalan(k) x^k = (1 - sqrt(1 - 4x))/(2x)", {}),
        ("Sum_{k>0} x^k/k = -log(1 - x)", {}),
        ("Sum_{0<k<4} x^k = x + x^2 + x^3", {}),
        ("sin(2x) = 2 sin(x) cos(x)", {}),
        ("(1 + x)^(1/2) = exp(log(1 + x)/2)", {}),
        ("Int(1/(1 - t), t, 0, x^2) = -log(1 - x^2)", {}),
        ("hypergeom([1/3, 1/4], [13/12], x)^2 = hypergeom([2/3, 1/2, 7/12], [7/6, 13/12], x)", {}),
        ("solve(T = 1 + x T^3, T, 1) = Sum_{k>=0} x^k binomial(3k, k)/(2k + 1)", {}),
        ("BesselI(0, 2x)^2 = Sum_{k>=0} x^(2k) binomial(2k, k)/k!^2", {}),
        ("A(x) = 1 + x A(x)^2", {"sequence": "Catalan(n)"}),
        ("A'(x) = A(x)^2", {"sequence": "1"}),
        ("EGF(x) = exp(x + x^2/2)", {"define": {"a(0)": "1", "a(1)": "1", "a(n)": "a(n-1) + (n-1) a(n-2)"}}),
        ("(1 - x)^(-j-1) = Sum_{k>=0} binomial(k + j, j) x^k", {"where": "0 <= j <= 2"}),
        ("G(t, x) = 1 + t x G(t, x) + t (G(t, x) - G(t, 0))/x", {"steps": [[1], [-1]]}),
    ],
)
def test_true_equations_are_proved(claim, keys):
    assert prove(claim, kind="series", **keys).verdict == "holds"


@pytest.mark.parametrize(
    ("claim", "keys", "exponent"),
    [
        ("sqrt((x - 1)^2) = x - 1", {}, 0),
        ("A(x) = (1 + sqrt(1 - 4x))/(2x)", {"sequence": "Catalan(n)"}, -1),
        ("solve(T^2 = 1 + x, T, -1) = sqrt(1 + x)", {}, 0),
        # The two branches agree up to x^59.
        ("1 + sqrt(x^120 (1 + x)) = 1 - x^60 sqrt(1 + x)", {}, 60),
        ("exp(x) + x^200 sin(x) = exp(x)", {}, 201),
        ("A(x) = 1/(1 - x)", {"sequence": "1 + [n = 70]"}, 70),
        ("A(x) = 1 + x A(x)^2", {"sequence": "Catalan(n) + [n = 12]"}, 12),
        ("Sum_{k>=100} x^k/k! = 0", {}, 100),
        ("Int(exp(x), x) = exp(x)", {}, 0),
        ("hypergeom([-30], [-30], x) = exp(x)", {}, 31),
    ],
)
def test_a_wrong_equation_is_refuted_at_its_lowest_term(claim, keys, exponent):
    found = obstacle(claim, kind="series", **keys)
    assert isinstance(found, Counterexample)
    assert found.point == {"x": exponent}


@pytest.mark.parametrize(
    ("claim", "kind"),
    [
        ("sqrt(x) = 2 sqrt(x)", "series"),
        ("x^(201/2) exp(x) = 0", "series"),
        ("Sum_{k>=100} x^k x^(1/2) = 0", "series"),
        ("Sum_{k>=100} x^(k + 1/2) = 0", "series"),
        ("coefficient(Sum_{k>=100} x^k x^(1/2), x, n) = 0", "identity"),
    ],
)
def test_fractional_exponents_never_hide_a_difference(claim, kind):
    assert obstacle(claim, kind=kind) is not None


@pytest.mark.parametrize("body", ["Int(c t + d t^2, t)", "solve(T = c t + d t^2, T, 0)"])
def test_one_formula_with_other_variables_is_another_series(body):
    define = {"c": "1", "d": "2", "f(c, t)": body, "g(d, t)": body}
    assert isinstance(obstacle("f(5, x) = g(5, x)", kind="series", define=define), Counterexample)


@pytest.mark.parametrize(
    ("claim", "keys"),
    [
        ("exp(x) + x^9000 exp(2x) = exp(x)", {}),
        ("1 + O(x^50) = 1", {}),
        ("0 * A(x) = 0", {"sequence": "1/(n - 200)"}),
        ("G(x, 0, 0) = 1", {"define": {"F(n, i, j)": "[n = 0]"}}),
        ("x = 2x", {"define": {"coefficient(a, b, c)": "0"}}),
        ("x^5 f(x - x) = x^5", {"define": CASES}),
        ("y g(x - x) = y", {"define": CASES}),
        ("x = 2x", {"where": "j > 1, j < 1"}),
        ("G(t, x) = 1 + t x G(t, x) + t G(t, x)/x", {"steps": [[1], [-1]]}),
    ],
)
def test_other_false_equations_are_not_proved(claim, keys):
    assert obstacle(claim, kind="series", **keys) is not None
