from fractions import Fraction
from math import comb
from random import Random

import pytest
from flint import fmpq, fmpz_poly, nmod_mat
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import checked, outcome

import walkcheck
from walkcheck.conjectures.algebra.approximants import relation_basis


def satisfied(answer, terms):
    polynomials = [fmpz_poly(list(map(int, row))) for row in answer.coefficients]
    return all(
        sum(int(p(n + answer.offset)) * terms[n + i] for i, p in enumerate(polynomials)) == 0
        for n in range(len(terms) - answer.order)
    )


@given(st.integers(0, 10**9), st.integers(2, 4), st.integers(0, 4), st.booleans())
def test_the_basis_agrees_with_elimination(seed, size, degree, as_series):
    random, prime, count = Random(seed), 101, 14
    rows = [[random.choice([0, 0, 1, 5]) for _ in range(count)] for _ in range(size)]
    columns = [
        ([0] * j + row)[:count] if as_series else [x * n**j for n, x in enumerate(row)]
        for row in rows
        for j in range(degree + 1)
    ]
    basis = relation_basis(rows, None if as_series else range(count), prime, [degree] * size)
    assert sum(relation.slack + 1 for relation in basis) == len(columns) - nmod_mat(columns, prime).rank()


@settings(max_examples=25)
@given(st.integers(0, 10**9), st.integers(1, 3), st.integers(0, 3), st.integers(0, 2))
def test_planted_recurrences_are_recovered(seed, order, degree, offset):
    random = Random(seed)
    polynomials = [fmpz_poly([random.randint(1, 10**6) for _ in range(degree + 1)]) for _ in range(order + 1)]
    terms = [Fraction(random.randint(1, 10**6)) for _ in range(order)]
    for n in range(40):
        terms.append(
            -sum(int(p(n + offset)) * terms[n + i] for i, p in enumerate(polynomials[:-1]))
            / int(polynomials[-1](n + offset))
        )
    answer = walkcheck.guess(terms, kind="recurrence", offset=offset)
    assert (answer.order, answer.degree) == (order, degree)
    assert satisfied(answer, terms)


@settings(max_examples=12)
@given(
    st.integers(0, 10**9),
    st.sampled_from([2, 10, 10**20]),
    st.sampled_from([1, 2, 3]),
    st.sampled_from([0, 25]),
)
def test_random_data_yields_nothing(seed, size, period, zeros):
    random = Random(seed)
    terms = [0] * zeros + [random.randrange(size) * (n % period == 0) for n in range(50)]
    assume(any(terms))
    assert not any(search.found for search in walkcheck.guess(terms).searches)


@pytest.mark.parametrize(
    ("formula", "keys", "kind", "size"),
    [
        ("F(2n; 2, 0)", {"up_to": 99}, "recurrence", (4, 14)),
        ("F(2n; 0, 0)", {"up_to": 119}, "algebraic", (8, 7)),
        ("F(n; *, *)", {"up_to": 199, "steps": "W S NE"}, "recurrence", (6, 4)),
        ("F(n; 0, 0)", {"up_to": 60}, "recurrence", (2, 2)),
        ("F(n; 0, 0)", {"up_to": 90, "steps": "kreweras"}, "recurrence", (3, 2)),
        ("F(2n; 0, n)", {"up_to": 40}, "algebraic", (2, 1)),
        ("n!", {"up_to": 40}, "ode", (2, 2)),
    ],
)
def test_known_equations_and_their_entries(formula, keys, kind, size, tmp_path):
    answer = walkcheck.guess(formula, kind=kind, **keys)
    assert (answer.order, answer.degree) == size
    assert answer.confirmed >= 10
    (tmp_path / "found.conj.toml").write_text(answer.entry)
    assert walkcheck.check(tmp_path, up_to=30).ok


def test_leading_zeros_give_no_degenerate_answer():
    """x^5 A = 0 and the like meet the first conditions, and A^k starts ever later."""
    recurrence, _, algebraic = walkcheck.guess("binomial(2n, n - 5)", up_to=60).searches
    assert (recurrence.order, recurrence.degree, algebraic.order) == (1, 2, 2)
    assert satisfied(recurrence, [comb(2 * n, n - 5) if n >= 5 else 0 for n in range(200)])


@pytest.mark.parametrize("terms", [[0] * 60, [1, 4, 6, 4, 1] + [0] * 60, [0] * 60 + [1], [1, 1, 2, 5, 14]])
def test_too_little_data_is_not_called_none(terms):
    assert {search.outcome for search in walkcheck.guess(terms).searches} == {"too-few-terms"}


def test_none_within_bounds_says_which():
    terms = walkcheck.terms("F(2n; 2, 0)", up_to=99)
    answer = walkcheck.guess(terms, kind="recurrence", max_order=4, max_degree=13)
    assert (answer.outcome, [(corner.order, corner.degree) for corner in answer.excluded]) == (
        "none",
        [(4, 13)],
    )
    assert (
        walkcheck.guess(terms[:60], kind="recurrence", max_order=4, max_degree=13).outcome == "too-few-terms"
    )


def test_a_wrong_last_term_is_noticed():
    terms = [comb(2 * n, n) for n in range(60)]
    searches = walkcheck.guess([*terms[:-1], terms[-1] + 1]).searches
    assert [(search.found, search.broken_at) for search in searches] == [(False, 59)] * 3


@pytest.mark.parametrize(
    "formula",
    [
        "F(2n; 0, 0)",
        "(n^2 + 1) 3^n / n!^2",
        "Product_{k=1..n} (k^2 + 1)",
        "(-1)^n C(n, 4)",
        "C(30, n)",
        "(n - 5)/(n^2 + 3)",
        "7",
    ],
)
def test_closed_forms_are_right(formula):
    answer = walkcheck.guess(formula, kind="recurrence", up_to=50)
    keys = {"sequence": formula, "where": f"n >= {answer.closed_form_from}", "up_to": 60}
    assert outcome(answer.closed_form.text, **keys) == "holds"


@pytest.mark.parametrize(
    ("kind", "keys", "verdict"),
    [
        ("holonomic", {"sequence": "F(2n+1; 1, 0)"}, "holds"),
        ("not-holonomic", {"sequence": "F(2n+1; 1, 0)"}, "refuted"),
        ("hypergeometric", {"sequence": "F(2n+1; 1, 0)"}, "undecided"),
        ("not-hypergeometric", {"sequence": "F(2n+1; 1, 0)"}, "undecided"),
        ("not-hypergeometric", {"sequence": "F(2n; 0, 0)"}, "refuted"),
        ("not-algebraic", {"sequence": "F(2n; 0, n)"}, "refuted"),
        ("algebraic", {"sequence": "n!"}, "undecided"),
        ("not-holonomic", {"sequence": "2^(n^2)"}, "undecided"),
        ("holonomic", {"sequence": "if(j = 2, n^n, j^n)", "where": "1 <= j <= 3"}, "undecided"),
        ("holonomic", {"terms": list(range(30))}, "holds"),
        ("not-holonomic", {"sequence": "Sum_{j=0..k} C(k, j)^2 n^j", "index": "k"}, "refuted"),
        ("holonomic", {"sequence": "(n + k)^k", "index": "k"}, "undecided"),
    ],
)
def test_kinds_about_guessing(kind, keys, verdict):
    result = checked(kind=kind, up_to=50, **keys)
    assert (result.verdict, result.evidence) == (verdict, "guessed")


def test_a_familys_polynomials_are_followed_in_k():
    unknowns = {"s(k, n)": {"degree": "k"}}
    family = walkcheck.Conjecture(id="f", claim="F(n+k; n+k, k) = s(k, n)", unknowns=unknowns)
    assert outcome(kind="not-holonomic", family=family, sequence="s(k, n)", index="k", up_to=25) == (
        "refuted",
        {"order": 1, "degree": 1},
    )
    assert outcome("s(2, n) = C(n+2, 2)", family=family, up_to=5) == "holds"


def two_terms(n):
    """A sum of two hypergeometric terms, whose least recurrence has order 2 and degree 25."""
    return (n**12 + n + 1) * 2**n + (n**13 - 5 * n**2 + 3) * 3**n


def test_an_order_is_lowered_that_the_terms_show_only_as_a_multiple():
    terms = [two_terms(n) for n in range(300)]
    ample, scarce = (walkcheck.guess(terms[:count], kind="recurrence") for count in (120, 80))
    assert "right factor" not in ample.message
    assert "right factor" in scarce.message
    assert (scarce.order, scarce.degree, scarce.coefficients) == (2, 25, ample.coefficients)
    assert satisfied(scarce, terms)
    multiple = walkcheck.guess(terms[:80], kind="recurrence", max_degree=20)
    assert multiple.order > 2
    assert multiple.degree <= 20
    # The terms that went into the multiples do not confirm their factor.
    assert 10 <= scarce.confirmed <= multiple.confirmed


@pytest.mark.parametrize(
    ("formula", "coefficients"),
    [
        ("2^n", [[-1, 0], [1, -2]]),
        ("Fibonacci(n)", [[0, -1, 0], [1, -1, -1]]),
        ("binomial(2n, n)", [[-1, 0], [0, 0], [1, -4]]),
        ("binomial(1/3, n)", [[-1, -1], [0, 0], [0, 0], [1, 0]]),
        ("[n == 0 (mod 3)]", [[-1, 0, 0, 0], [1, 0, 0, -1]]),
    ],
)
def test_algebraic_equations_are_irreducible(formula, coefficients):
    found = walkcheck.guess(formula, kind="algebraic", up_to=60)
    rows = [list(map(int, row)) for row in found.coefficients]
    assert coefficients in (rows, [[-c for c in row] for row in rows])


def test_the_square_of_a_broken_equation_is_not_an_answer():
    terms = [2**n + (n == 70) for n in range(100)]
    answer = walkcheck.guess(terms, kind="algebraic")
    assert (answer.found, answer.broken_at) == (False, 70)


def test_fractions_are_terms_too():
    assert walkcheck.guess([fmpq(1, n + 1) for n in range(20)], kind="recurrence").degree == 1


@pytest.mark.parametrize(
    "sequence", ["floor(log(n+1))", "floor(log(n+1)/log(2))", "floor(n^(1/3))", "floor(n Pi)"]
)
@pytest.mark.parametrize("kind", ["not-holonomic", "not-hypergeometric", "not-algebraic"])
def test_an_equation_patched_at_each_jump_is_not_confirmed(sequence, kind):
    assert outcome(kind=kind, sequence=sequence) == "undecided"


def test_a_recurrence_that_predicts_the_jumps_is_found():
    found = walkcheck.guess("floor(n/20)", kind="recurrence", up_to=199)
    assert (found.order, found.degree) == (20, 1)


def test_early_exceptions_are_allowed():
    assert outcome(kind="hypergeometric", sequence="if(n < 12, 7, n!)") == "holds"
