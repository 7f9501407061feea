"""Whatever is proved among random changes to true claims must hold far beyond the proof's own values."""

import random
import re

import pytest
from flint import fmpq
from proving import obstacle

from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.oracle.counts import Oracle

IDENTITIES = [
    ("Sum_{k=0..n+0} binomial(n, k)^2", "binomial(2*n, n+0)"),
    ("Sum_{k=0..n+1} k*binomial(n+0, k)", "n*2^(n-1)"),
    ("Sum_{k=0..n+2} binomial(n, 2*k+0)*0^0", "2^(n-1) + [n = 0]/2"),
    ("Sum_{k=0..n} floor((k+0)/2)", "floor((n^2+0)/4)"),
    ("Fibonacci(n+1)*Fibonacci(n-1) - Fibonacci(n)^2", "(-1)^(n+2)"),
    ("Product_{k=1..n} (4*k-2)/(k+1)", "Catalan(n+0)"),
    ("binomial(n-3, 2) + max(n, 4) + min(n, 4)", "(n-3)*(n-4)/2 + n + 4"),
    ("Pochhammer(-5, n)*(-1)^(n+0)", "n!*binomial(5, n)"),
    ("coefficient(1/sqrt(1 - 4*x), x, n+0)", "binomial(2*n, n)"),
    ("gcd(n+1, 2) + 4^(n/2)", "1 + mod(n+0, 2) + 2^n"),
]
EQUATIONS = [
    ("Sum_{k>=0} Catalan(k)*x^(k+1)", "(1 - sqrt(1 - 4*x))/2"),
    ("solve(T = 1 + x*T^2, T, 1)", "hypergeom([1/2, 1], [2], 4*x)"),
    ("sin(2*x)", "2*sin(1*x)*cos(1*x)"),
    ("Int(1/(1 - t), t, 0, x^2)", "-log(1 - x) - log(1 + x^1)"),
    ("diff((1 + x)^(3/2), x, 1)", "3*sqrt(1 + x)/2"),
]
# For a point p, each is 0 before p. Some stay 0, so that true claims are among the changed ones.
LATE_TERMS = [
    "binomial(n, {p})",
    "binomial(n, n + {p})",
    "[n = {p}]",
    "[2*n = {p}]",
    "0/(2*n - {p})",
    "0^abs(2*n - {p})",
    "Sum_{{j={p}..n}} (-1)^j",
    "Sum_{{j=0..n}} binomial(j - n, 0)*[j = n + {p}]",
    "Sum_{{j=0..n}} [3*j = 3*n - {p}]",
    "floor(n/{p})*[n < {p}]",
]
LATE_SERIES = ["x^{p}*exp(x)", "sqrt(x^{p}) - sqrt(x^{p})", "Sum_{{j>={p}}} binomial(25, j)*x^j"]
FAR = 70


def mutated(rng, sides, late):
    left, right = sides
    if rng.random() < 0.5:
        return left, f"{right} + ({rng.choice(late).format(p=rng.randint(12, 40))})"
    text = f"{left} == {right}"
    digit = rng.choice(list(re.finditer(r"\d", text)))
    value = abs(int(digit[0]) + rng.choice([-1, 1, 2]))
    return f"{text[: digit.start()]}{value}{text[digit.end() :]}".split(" == ")


def holds_far(left, right, kind):
    scope = Scope()
    difference = f"{left} - ({right})"
    node = scope.parse(f"coefficient({difference}, x, n)" if kind == "series" else difference, "claim", ["n"])
    evaluator = Evaluator(scope, Oracle())
    return not any(evaluator.value(node, {"n": fmpq(n)}) for n in range(-3 * (kind == "series"), FAR))


def outcomes(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        kind = rng.choice(["identity", "identity", "series"])
        claims, late = (EQUATIONS, LATE_SERIES) if kind == "series" else (IDENTITIES, LATE_TERMS)
        left, right = mutated(rng, rng.choice(claims), late)
        is_proved = obstacle(f"{left} = {right}", kind=kind) is None
        assert not is_proved or holds_far(left, right, kind), (left, right)
        yield is_proved


def test_the_claims_are_proved_before_they_are_changed():
    for kind, claims in (("identity", IDENTITIES), ("series", EQUATIONS)):
        assert [obstacle(f"{left} = {right}", kind=kind) for left, right in claims] == [None] * len(claims)


@pytest.mark.parametrize("seed", range(3))
def test_no_changed_claim_is_proved_wrongly(seed):
    assert {*outcomes(seed, 20)} == {True, False}


@pytest.mark.deep
def test_no_changed_claim_among_many_is_proved_wrongly():
    assert {*outcomes(100, 600)} == {True, False}
