"""Special functions, each against an independent formula."""

import pytest
from support import outcome

VALUES = [
    "4 arctan(1) = Pi and 6 asin(1/2) = Pi and 3 arccos(1/2) = Pi and tan(Pi/4) = 1",
    "zeta(2) = Pi^2/6 and zeta(-3) = 1/120 and zeta(0) = -1/2",
    "EllipticK(1/2) = elliptic_k(1/4) = Pi/(2 AGM(1, sqrt(3)/2))",
    "elliptic_e(1/3) = Pi/2 * 2F1(-1/2, 1/2; 1; 1/3)",
    "LegendreP(n, 3) = Sum_{k=0..n} C(n, k) C(n+k, k) = JacobiP(n, 0, 0, 3)",
    "ChebyshevU(n, 3/2) = Fibonacci(2n+2) and 2 ChebyshevT(n, 3/2) = Lucas(2n)",
    "LaguerreL(n, 2, -1) = Sum_{k=0..n} C(n+2, n-k)/k!",
    "HermiteH(2n, 0) = (-1)^n (2n)!/n!",
    "Multinomial(n, n, n) = multinomial(3n, n, n, n) = (3n)!/n!^3",
    "det([[Catalan(n), 1], [2, n]]) = n Catalan(n) - 2",
    "Sum_{k>=0} binomial(n+k, 2k) = Fibonacci(2n+1)",
    "Sum_{i>=0} Sum_{j>=0} F(n; i, j) = F(n; *, *)",
]
SERIES = [
    "tan(arctan(x)) = sin(arcsin(x)) = tanh(arctanh(x)) = sinh(arcsinh(x)) = x",
    "1/AGM(1+4x, 1-4x) = Sum_{k>=0} C(2k, k)^2 x^(2k)",
    "det([[1, x, 0], [x, 1, x], [0, x, 1]]) = 1 - 2x^2",
    "e^x = exp(x)",
]


@pytest.mark.parametrize("claim", VALUES)
def test_values(claim):
    assert outcome(claim, where="0 <= n <= 5") == "holds"


@pytest.mark.parametrize("claim", SERIES)
def test_series(claim):
    assert outcome(claim, kind="series", up_to=12) == "holds"


@pytest.mark.parametrize("claim", ["tan(1/10^30) = 1/10^30", "EllipticK(1/2) = elliptic_k(1/2)"])
def test_near_misses_are_refuted(claim):
    assert outcome(claim, where="n = 0")[0] == "refuted"


@pytest.mark.parametrize("claim", ["zeta(1) = 0", "multinomial(1, 2, 3) = 60", "det([[1, 2]]) = 1"])
def test_what_has_no_value_is_an_error(claim):
    assert outcome(claim, where="n = 0") == "error"
