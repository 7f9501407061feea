"""Parsing, printing and exact evaluation."""

from contextlib import suppress
from fractions import Fraction
from math import factorial, prod

import pytest
import sympy
from flint import fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import checked, outcome

import walkcheck
from walkcheck.conjectures.checker import UNFORESEEN
from walkcheck.conjectures.claims.results import Formula
from walkcheck.conjectures.formula.evaluation import arithmetic
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.evaluation.values import NeedsExact, residue_of
from walkcheck.conjectures.formula.syntax.parser import parse
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, call, name, number
from walkcheck.oracle.counts import Oracle

VARIABLES = ["n", "E", "lambda", "k_1"]


SHAPES = [(op, 2, "") for op in (Op.ADD, Op.MUL, Op.DIV, Op.POW, Op.RISING)]
SHAPES += [("neg", 1, ""), ("factorial", 1, ""), ("add", 3, ""), ("sum", 3, "n"), ("product", 3, "n")]
SHAPES += [("call", 2, "binomial"), ("call", 1, "floor"), ("call", 1, "sqrt"), ("call", 2, "F")]


@st.composite
def trees(draw, depth):
    if depth == 0 or draw(st.integers(0, 3)) == 0:
        return draw(st.integers(0, 99).map(number) | st.sampled_from(VARIABLES).map(name))
    op, count, text = draw(st.sampled_from(SHAPES))
    args = tuple(draw(trees(depth - 1)) for _ in range(count))
    if op in (Op.SUM, Op.PRODUCT):
        first, last = (Node(Op.STRICT, (end,)) if draw(st.booleans()) else end for end in args[:2])
        ends = [(first, last), (first, Node(Op.INFINITY)), (number(1), Node(Op.MULTIPLE, args[1:2]))]
        args = (*draw(st.sampled_from(ends)), args[2])
    return call("F", args[0], Node(Op.STAR), args[1]) if text == "F" else Node(op, args, text)


values = trees(3)
relations = st.one_of(
    st.builds(
        lambda a, sign, b: Node(Op.RELATION, (a, b), sign),
        values,
        st.sampled_from(["=", "!=", "<", ">=", "|"]),
        values,
    ),
    st.tuples(values, values, values).map(lambda args: Node(Op.CONGRUENCE, args)),
)
statements = st.recursive(
    relations,
    lambda inner: (
        st.builds(
            lambda op, a, b: Node(op, (a, b)), st.sampled_from(["and", "or", "implies", "iff"]), inner, inner
        )
        | inner.map(lambda arg: Node(Op.NOT, (arg,)))
    ),
    max_leaves=3,
)


@settings(max_examples=400)
@given(values | statements)
def test_printing_then_parsing_gives_the_same_tree(tree):
    assert parse(show(tree), variables=VARIABLES) == tree
    assert Formula.of(tree).node() == tree


def value(text, moduli=(), **env):
    scope = Scope()
    node = scope.parse(text, "claim", env)
    return Evaluator(scope, Oracle(), moduli).value(node, {key: fmpq(x) for key, x in env.items()})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2**-1", fmpq(1, 2)),
        ("n(n+1)^2", 48),
        ("2^n(n+1)", 32),
        ("(n+1)(n+2)", 20),
        ("2n!", 12),
        ("n!^2 + 7!!", 141),
        ("n/2*4", 6),
        ("2·n² − 1×n⁻¹", fmpq(53, 3)),
        ("2ⁿ⁺¹", 16),
        ("(1/2)_n", fmpq(15, 8)),
        ("(-10)_5 + (-2)_{n}", -30240),
        ("(4)_(-2)", fmpq(1, 6)),
        ("binomial(1/2, 2) + C(n, 5) + C(-1, -1)", fmpq(-1, 8)),
        ("binomial(10^30, 10^30 - 1)", 10**30),
        ("floor(-n/2) + ceiling(n/2) + floor(sqrt(10))", 3),
        ("Sum_{k=0..n} k^2 + 1", 15),
        ("Sum_{k=1..0} k + Product_{k=1..0} k", 1),
        ("Sum_{k>=0} C(n, k) C(n+k, n-k)", 1 + 3 * 6 + 3 * 5 + 1),
        ("Sum_{d|12} d + Sum_{k=1..9, k odd} 1", 33),
        ("sum(k=1, n, k) + sum(k, k=1..n) + Sum_{k=1}^n k", 18),
        ("Product_{1 <= i <= j <= n} 2 + Sum_{1 <= i, j <= n} 1", 73),
        ("(27/8)^(2/3) + 0^0 + 0.25", fmpq(7, 2)),
        ("hypergeom([-n, 1], [2], 1) + 2F1(-1, 2; 4; 2)", fmpq(1, 4)),
        ("C(n, 1/2) (1 + (-1)^n)", 0),
        ("[n odd] + [n > 3] + if(n = 3, 5, 1/0) + (7 mod 4) + 7 % 5", 11),
        ("9 - 7 % 5 + -mod(7, 5) + √4 n + √4√9 + √(4)n + 2^2 3^2", 59),
        ("coefficient(1/sqrt(1-4x), x, n)", 20),
        ("F(4; 0, 0) + F(2, *, *) + F(-1; 0, 0) + F(2; -1, 0) + F(2; 10^9, 0)", 18),
    ],
)
def test_values(text, expected):
    assert value(text, n=3) == expected


@given(st.fractions(-9, 9, max_denominator=6), st.integers(-3, 40))
def test_rising_and_binomial_against_their_definitions(a, k):
    exact = fmpq(a.numerator, a.denominator)
    falling = prod((a - j for j in range(k)), start=Fraction(1)) / factorial(k) if k >= 0 else 0
    assert str(arithmetic.binomial(exact, fmpq(k))) == str(falling)
    assume(k >= 0)
    assert str(arithmetic.rising(exact, fmpq(k))) == str(prod((a + j for j in range(k)), start=Fraction(1)))


@pytest.mark.parametrize(
    "text", ["3^n (5/6)_n / n!", "F(2n; 0, 1)^2 / (F(n; *, *) + 1)", "(-70)_n + (2/3)^n"]
)
@given(n=st.integers(0, 80))
@settings(max_examples=10)
def test_residues_agree_with_exact_values(text, n):
    prime = 2**61 - 1
    assert residue_of(value(text, (prime,), n=n), prime) == residue_of(value(text, n=n), prime)


def test_a_residue_is_never_used_as_a_number():
    with pytest.raises(NeedsExact):
        value("floor(F(4; 0, 0) / 2)", (7,))


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("n = 1/2n", "write 1/(2*n) or (1/2)*n"),
        ("n = 4^2n", "write 4^(2*n) or 4^2*n"),
        ("n!=n", "n! = ... or n != ..."),
        ("n = 1 mod 2", "(mod 2)"),
        ("n = Product_{k=1..n} k / n!", "ambiguous"),
        ("n = 1 000", "operator is missing"),
        ("n = 2^1 0", "operator is missing"),
        ("n = max(1,000, n)", "thousands separator"),
        ("n > 1e-3", "write 1*10^(-3) or 1*e-3"),
        ("n = 2|n-1| + 1", "abs(...)"),
        ("n = -7 % 5", "write mod(-7, 5) or -mod(7, 5)"),
        ("n = √2n", "write sqrt(2n) or sqrt(2)n"),
        ("n = √n!", "write sqrt(n!) or sqrt(n)!"),
        ("n = binomal(n, 1)", "Did you mean 'binomial'?"),
        ("n = nn", "Did you mean 'n*n'?"),
        ("n = (n", "never closed"),
        ("n = n +", "cannot end with '+'"),
        ("n + 1", "a statement"),
        ("n = __import__('os')", "unexpected"),
        ("F(n; 0) = 1", "2 dimensions"),
        ("F(*; 0, 0) = 1", "coordinate of F"),
        ("F(n/2; 0, 0) >= 0", "at n = 1: the length of a walk must be an integer"),
        ("1/(n-3) = 1/(n-3)", "at n = 3: division by zero"),
        ("(n-1)! > 0", "pole"),
        ("n = 9^9^9^9", "digits"),
        ("n = (10^12)!", "digits"),
        ("n = binomial(10^12, 10^11)", "digits"),
        ("n = (1/2)_(10^30)", "digits"),
        ("n = exp(10^9)", "digits"),
        ("n = Sum_{k=0..10^12} k", "1,000,000 terms"),
        ("n = Sum_{k>=0} 1/2^k", "infinite range"),
        ("F(10^9; 0, 0) = n", "--max-cost"),
        ("n = " + "(" * 500 + "n" + ")" * 500, "nested"),
        ("n = " + "-" * 500 + "n", "nested"),
        ("n = " + "1+" * 200_000 + "1", "longer than"),
    ],
    ids=lambda text: text[:30],
)
def test_errors_name_their_cause(claim, words):
    result = checked(claim)
    assert result.verdict == "error"
    assert words in result.message


def test_an_error_marks_its_place():
    *_, line, marks = checked("F(a; a, b) = binomal(a, b)", where="0 <= b <= a").message.split("\n")
    assert line[marks.index("^") : len(marks)] == "binomal"


@pytest.mark.parametrize("variable", ["E", "N", "S", "lambda", "e", "C", "F", "a", "pi", "gamma", "μ"])
def test_any_name_can_be_a_variable(variable):
    claim = "2 F(v+2; v, 0) = v(v+5) + 4".replace("v", variable)
    assert outcome(claim, where=f"{variable} >= 0", up_to=4) == "holds"
    assert outcome(f"2{variable}+1 odd", where=f"2{variable}+1 >= 1, {variable} < 4") == "holds"
    for where in (f"{variable} >= 0, n >= 0", f"0 <= {variable} <= n"):
        assert outcome(f"{variable} > 0", where=where) == ("refuted", {variable: 0, "n": 0})


def test_definitions_recurse_deeply_from_base_cases():
    define = {"g(n)": "g(n-1) + two", "g(0)": "0", "two": "2"}
    assert outcome("g(n + 3000) = 2n + 6000", define=define, up_to=3) == "holds"


@pytest.mark.parametrize(
    "define",
    [
        {"g(n)": "h(n)", "h(n)": "g(n)"},
        {"g(n)": "g(n-1)"},
        {"g(n)": "if(n > 5, 1, g(n))"},
        {"g(n)": "c", "c": "c + 1"},
    ],
)
def test_circular_definitions(define):
    assert "circular" in checked("g(n) = 1", define=define).message


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("Gamma(n + 1/2) = sqrt(Pi) (1/2)_n", "holds"),
        ("Gamma(n + 1/2) = sqrt(Pi) (1/2)_n + 10^(-400)", ("refuted", {"n": 0})),
        ("sqrt(2)^2 = 2 + exp(-900)", ("refuted", {"n": 0})),
        ("sqrt(10^100 + 1) = 10^50 + 1/(2*10^50)", ("refuted", {"n": 0})),
        ("((1 + sqrt(5))^n - (1 - sqrt(5))^n) / (2^n sqrt(5)) = Fibonacci(n)", "holds"),
        ("floor(log(2^n) / log(2)) = n", "holds"),
        ("max(n, sqrt(2), sqrt(8)/2) = if(n < 2, sqrt(2), n)", "holds"),
        ("min(n, sqrt(n + 6)) = n", ("refuted", {"n": 4})),
        ("sqrt(2)^2 < 2", "undecided"),
        ("1/(sqrt(2)^2 - 2) = 0", "undecided"),
    ],
)
def test_irrational_values(claim, expected):
    assert outcome(claim, where="0 <= n <= 30") == expected


def test_a_sample_past_the_precision_limit_leaves_the_verdict_alone():
    result = checked("Catalan(n) = 4^n Gamma(n + 1/2) / (sqrt(Pi) Gamma(n + 2))")
    assert result.verdict == "holds"
    assert 100 < result.coverage.largest_index < 5000


def test_sympy_expressions():
    n, k, count = *sympy.symbols("n k"), sympy.Function("F")
    half, catalan = sympy.Rational(1, 2), sympy.binomial(2 * n, n) / (n + 1)
    assert (
        outcome(
            sympy.Eq(count(2 * n, 0, n), 4**n * sympy.rf(half, n) / sympy.rf(2, n)), where=n >= 0, up_to=9
        )
        == "holds"
    )
    assert outcome(sympy.Eq(count(2 * n, 0, n), catalan + sympy.Sum(k - 1, (k, 1, n)))) == (
        "refuted",
        {"n": 2},
    )
    assert walkcheck.terms(count(n, sympy.Symbol("*"), 0), up_to=3) == [1, 1, 3, 6]
    with pytest.raises(walkcheck.WalkcheckError, match="not exact"):
        walkcheck.Conjecture(id="float", claim=sympy.Eq(n, 0.5 * n))


PIECES = [
    *"()()[]{}+-*/^!_,;=<>|nnkx012 .'",
    "F(",
    "Sum_{k=0..n}",
    "binomial(",
    "sqrt(",
    " mod ",
    "..",
    "=>",
    "if(",
    "²",
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=8))
def test_any_text_is_parsed_or_clearly_refused(text):
    with suppress(FormulaError):
        tree = Scope().parse(text, "claim", ["n", "x"])
        assert parse(show(tree), variables=["n", "x", "k"]) == tree


@settings(max_examples=150)
@given(statements)
def test_any_statement_gets_a_verdict(tree):
    result = checked(show(tree), where="0 <= n <= 1, E = 2, lambda = -1, k_1 = 3", options={"max_cost": 1})
    assert UNFORESEEN not in result.message
