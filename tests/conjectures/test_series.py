import pytest
from flint import ctx, fmpq, fmpq_series
from hypothesis import given
from hypothesis import strategies as st
from support import checked, outcome

from walkcheck.conjectures.formula.evaluation import arithmetic
from walkcheck.conjectures.formula.evaluation.series import Ring

CATALAN = {"kind": "series", "sequence": "F(2n; 0, n)"}


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("A(x) = 1 + x A(x)^2", "holds"),
        ("A(x) = 1 + x A(x)^2 + x^33", {"x": 33}),
        ("A(x) = 1 + x A(x)^2 + x^70", {"x": 70}),
        ("A(t) = (1 - sqrt(1-4t))/(2t) = 2F1(1/2, 1; 2; 4t)", "holds"),
        ("A(x) = (1 + sqrt(1-4x))/(2x)", {"x": -1}),
        ("A(x(1-x)) = 1/(1-x)", "holds"),
        ("x(1-4x) A'(x) + (1-2x) A(x) = 1", "holds"),
        ("diff(x A(x), x) = (1-4x)^(-1/2)", "holds"),
        ("A''(x^2) = 4 + 30x^2 + O(x^4)", "holds"),
        ("Int(1/sqrt(1-4t), t=0..x) = x A(x) = Int((1-4x)^(-1/2), x)", "holds"),
        ("log(A(x)) = Sum_{n>=1} C(2n, n) x^n / (2n)", "holds"),
        ("EGF(x) = exp(2x) (BesselI(0, 2x) - BesselI(1, 2x))", "holds"),
        ("A(x) = solve(T = 1 + x T^2, T, 1)", "holds"),
        ("Product_{k>=1} (1 + x^k) = Product_{k>=1} 1/(1 - x^(2k-1))", "holds"),
        ("Sum_{n>=0} [n > 20] x^n = 0", {"x": 21}),
        ("G(x, 1, 1) = Sum_{n>=0} F(n; *, *) x^n", "holds"),
        ("G(x, 2, 0) = 1 + 2x + 6x^2 + O(x^3)", "holds"),
        ("G(x, y, z) = G(x, y, 0)", {"x": 1, "y": 1, "z": 1}),
        ("x A(x y) = x A(x y) + x^2 y + x y^2", {"x": 1, "y": 2}),
        ("A(x) = sqrt(2) sqrt(1 - 2x - sqrt(1-4x))/(2x) = (1 - 2x - sqrt(1-4x))^(1/2)/sqrt(2)/x", "holds"),
        ("A(x) = -sqrt(2) sqrt(1 - 2x - sqrt(1-4x))/(2x)", {"x": 0}),
        ("A(x) = Pi x", "error"),
        ("A(x) = A(x + 1)", "error"),
        ("A(x) = sqrt(x)", "error"),
        ("A(x) = 1/(A(x) - A(x))", "error"),
        ("A(x) = Sum_{n>=0} x", "error"),
        ("A(x) = x^n", "error"),
        ("A(x) = O(1 + x)", "error"),
        ("A(x) <= 1", "error"),
    ],
)
def test_verdicts(claim, expected):
    assert outcome(claim, **CATALAN) == (expected if isinstance(expected, str) else ("refuted", expected))


def test_rational_functions_are_decided_outright():
    proved = checked("1/(1-x) - 1/(1-y) = (x-y)/((1-x)(1-y))", kind="series")
    assert (proved.verdict, proved.evidence) == ("holds", "proof")
    assert outcome("1/(1-x) = (1 - x^900)/(1-x)", kind="series") == ("refuted", {"x": 900})
    assert checked("1/(x+y) = 1/(x-y)", kind="series").verdict == "refuted"
    assert checked("sqrt(1+x)^2 = 1 + x", kind="series").evidence == "exact"


def test_lost_precision_is_made_up_or_stated():
    assert checked("(A(x) - 1 - x)/x^2 = (x A(x)^2 - x)/x^2", up_to=20, **CATALAN).coverage.order >= 20
    listed = {"kind": "series", "terms": [1, 1, 2, 5, 14, 42]}
    assert checked("(A(x) - 1)/x = A(x)^2 + x^5", **listed).coverage.order == 4
    assert outcome("(A(x) - 1)/x = A(x)^2 + x^4", **listed) == ("refuted", {"x": 4})
    assert outcome("diff(A(x), x, 7) = 0", **listed) == "error"


def test_integer_parameters():
    claim = "A(x)^k = Sum_{n>=0} k/(2n+k) * C(2n+k, n) x^n"
    assert outcome(claim, where="k >= 1", up_to=10, **CATALAN) == "holds"
    assert checked(claim, where="k >= 20", up_to=10, **CATALAN).coverage.ranges == {"k": (20, 26)}
    assert outcome(claim + " + [k = 3] x^2", where="k >= 1", up_to=10, **CATALAN) == (
        "refuted",
        {"k": 3, "x": 2},
    )


OPERATIONS = {
    "product": lambda a, b, _: a * b,
    "quotient": lambda a, b, _: arithmetic.divide(a, b),
    "difference of quotients": lambda a, b, x: arithmetic.divide(a, x**2 + x**3) - arithmetic.divide(x, b),
    "derivative": lambda a, b, _: arithmetic.divide(a, b).derivative("x"),
    "integral": lambda a, b, _: (a * b).integral("x"),
    "root": lambda a, b, x: arithmetic.power(x**2 + x**3 * a, fmpq(3, 2)),
    "substitution": lambda a, b, x: arithmetic.substitute(a, x * b),
}
coefficients = st.lists(st.integers(-2, 2), min_size=12, max_size=12)


@pytest.mark.parametrize("operation", OPERATIONS.values(), ids=OPERATIONS)
@given(coefficients, coefficients.filter(lambda c: any(c[:3])), st.integers(1, 8), st.integers(3, 8))
def test_unknown_terms_never_reach_a_known_coefficient(operation, first, second, first_known, second_known):
    ring = Ring(("x",), 14)
    x = ring.variable("x")
    a, b = (sum((fmpq(c) * x**k for k, c in enumerate(values)), fmpq(0)) for values in (first, second))
    cut = operation(a + ring.unknown(first_known), b + ring.unknown(second_known), x)
    assert not (cut - operation(a, b, x)).top


@given(coefficients)
def test_analytic_functions_agree_with_flint(values):
    ring = Ring(("x",), ctx.cap)
    ours = sum((fmpq(c) * ring.variable("x") ** (k + 1) for k, c in enumerate(values)), ring.of(fmpq(0)))
    theirs = fmpq_series([0, *values])
    pairs = [
        (arithmetic.exp(ours), theirs.exp()),
        (arithmetic.log(ours + fmpq(1)), (1 + theirs).log()),
        (arithmetic.power(ours + fmpq(1), fmpq(-1, 2)), (1 + theirs).rsqrt()),
    ]
    for series, reference in pairs:
        assert [series.coefficient((k,)) for k in range(ctx.cap)] == [reference[k] for k in range(ctx.cap)]


def test_a_series_repair():
    (repair,) = checked("A(x) = 1 - sqrt(1-4x)", **CATALAN).repairs
    assert outcome(repair.claim.text, **CATALAN) == "holds"
