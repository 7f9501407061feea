"""Guesses against later terms, families, and the words that stand for sequences."""

from math import comb, isqrt

import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st
from support import checked, cli

import walkcheck
from walkcheck.conjectures.algebra.reconstruction import integer_multiple, rational_from_residue

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(1100)]


def spoiled(terms, *indices):
    return [term + (n in indices) for n, term in enumerate(terms)]


def b_file(path, terms):
    path.write_text("".join(f"{n} {term}\n" for n, term in enumerate(terms)))
    return path


@pytest.mark.parametrize("index", [1000, 1001, 1050, 1099])
def test_the_first_late_term_that_breaks_a_guess_is_named(index):
    for search in walkcheck.guess(spoiled(CATALAN, index, 1099), max_order=2).searches:
        assert (search.found, search.broken_at, search.entry) == (False, index, None)
        assert f"a({index})" in search.message


def test_every_term_of_a_long_file_is_checked(tmp_path):
    squares = [n * n for n in range(6000)]
    good = walkcheck.guess(b_file(tmp_path / "good.txt", squares), kind="recurrence")
    assert (good.found, good.terms, good.further) == (True, 1001, 4999)
    bad = b_file(tmp_path / "bad.txt", spoiled(squares, 5000))
    assert "a(5000), which breaks it" in " ".join(cli("guess", bad, "--kind", "recurrence").output.split())
    for kind in ("holonomic", "not-holonomic", "hypergeometric", "algebraic"):
        result = checked(kind=kind, file=str(bad), up_to=50)
        assert result.verdict == "undecided"
        assert "a(5000)" in result.message


def test_a_list_behind_a_formula_is_checked_to_its_end(tmp_path):
    file = b_file(tmp_path / "b.txt", spoiled([n * n for n in range(2600)], 2599))
    keys = {"kind": "holonomic", "sequence": "2 A999999(n)"}
    assert "a(2599)" in checked(**keys, sequences={"A999999": str(file)}).message
    assert checked(**keys, sequences={"A999999": str(b_file(file, CATALAN[:40]))}).verdict == "holds"


def test_a_guess_on_part_of_a_list_says_what_the_rest_does():
    answer = walkcheck.guess(spoiled(CATALAN, 700), kind="recurrence", up_to=50)
    assert (answer.found, answer.broken_at) == (True, 700)
    assert "a(700), past the last index asked for, breaks it" in answer.message
    nothing = walkcheck.guess([n**n for n in range(80)], kind="recurrence", up_to=30)
    assert "a(31) to a(79) were not used" in nothing.message


@pytest.mark.parametrize(
    ("kind", "terms"),
    [
        # The last conditions on A need terms that are not listed.
        ("ode", [fmpq(1, (n + 1) ** 2) for n in range(60)]),
        # A = x^5 (1 + C(x)): the derivative of its equation starts at x^5, so errors show late.
        ("algebraic", [0] * 5 + [2, *CATALAN[1:55]]),
    ],
)
def test_the_very_last_term_of_a_series_is_checked(kind, terms):
    assert walkcheck.guess(terms, kind=kind).found
    answer = walkcheck.guess(spoiled(terms, 59), kind=kind)
    assert (answer.found, answer.broken_at) == (False, 59)


def test_a_term_that_a_recurrence_passes_over_is_named():
    answer = walkcheck.guess(spoiled(CATALAN[:150], 30), kind="recurrence")
    assert (answer.found, answer.degree, answer.broken_at) == (True, 3, 30)


def test_listed_terms_do_not_confirm_a_fraction_with_a_monomial_for_each_jump():
    steps = [sum(n >= jump for jump in (2, 7, 20, 54)) for n in range(130)]
    assert not walkcheck.guess(steps, kind="algebraic", max_order=2).found


@pytest.mark.parametrize(
    ("kind", "sequence", "index"),
    [
        ("not-holonomic", "floor(n e)", 213),
        ("holonomic", "floor(n (1/3 + 1/10^4))", 3335),
        ("not-algebraic", "if(n < 900, 2^n, n^n)", 900),
        ("hypergeometric", "n + floor(log(n + 1)/7)", 1096),
    ],
)
def test_an_accident_on_200_terms_decides_nothing(kind, sequence, index):
    result = checked(kind=kind, sequence=sequence)
    assert result.verdict == "undecided"
    assert f"a({index}), which breaks it" in result.message


def test_polynomials_are_tried_on_later_terms_too():
    result = checked(kind="hypergeometric", sequence="x^k (1 + [k > 250])", index="k")
    assert result.verdict == "undecided"
    assert "a(251)" in result.message


def test_later_terms_end_at_a_pole():
    result = checked(kind="hypergeometric", sequence="1/(n - 300)")
    assert (result.verdict, result.coverage.summary) == ("holds", "n = 0..299")


@pytest.mark.parametrize(("where", "odd_one"), [("j >= 1", 12), ("1 <= j <= 130", 110)])
def test_a_family_is_followed_far(where, odd_one):
    sequence = f"if(j = {odd_one}, n^n, j^n)"
    result = checked(kind="hypergeometric", sequence=sequence, where=where, up_to=20)
    assert result.verdict == "undecided"
    assert result.message.startswith(f"for j = {odd_one}:")


def test_a_late_member_refutes_a_negative_claim():
    result = checked(kind="not-hypergeometric", sequence="if(j = 9, 2^n, n^n)", where="j >= 1", up_to=30)
    assert (result.verdict, result.witness) == ("refuted", {"j": 9, "order": 1, "degree": 0})


def test_a_family_is_not_followed_past_what_its_terms_can_show():
    result = checked(kind="hypergeometric", sequence="(n + 1)^j", where="j >= 0", up_to=60)
    assert result.verdict == "holds"
    assert result.coverage.ranges["j"][1] > 3
    assert "members only" in result.message


def test_a_finite_family_gets_the_terms_that_its_members_need():
    result = checked(kind="hypergeometric", sequence="(n + 1)^(20 j)", where="1 <= j <= 5")
    assert (result.verdict, result.found) == ("holds", (1, 100))
    assert "only" not in result.message


def test_an_a_number_means_its_sequence(tmp_path):
    assert walkcheck.terms("A000108", up_to=5) == CATALAN[:6]
    assert walkcheck.terms("A000108(k)^2", up_to=3) == [1, 1, 4, 25]
    assert walkcheck.terms("A135404", up_to=4, steps="king") == [1, 2, 11, 85, 782]
    assert walkcheck.terms("A006335", up_to=3) == [1, 2, 16, 192]
    answer = walkcheck.guess("A001006", kind="recurrence", up_to=30)
    assert (answer.order, answer.degree) == (2, 1)
    (tmp_path / "found.conj.toml").write_text(answer.entry)
    assert walkcheck.check(tmp_path, up_to=30).ok


@pytest.mark.parametrize("command", ["terms", "guess"])
@pytest.mark.parametrize(
    ("word", "hint"),
    [
        ("b000108", "the sequence A000108"),
        ("A108", "the sequence A000108"),
        ("A999999", "b999999.txt"),
        ("2 A000108", "A000108(n)"),
        ("kreweras", "--steps kreweras"),
        ("double-tandem", "--steps double-tandem"),
        ("2*gessel", "--steps gessel"),
        ("fibonaci", "Fibonacci(n)"),
        ("mine", "guess mine.txt"),
        ("(walks)", "no formula in n"),
        ("F", "F(2n; 0, 0)"),
    ],
)
def test_a_bare_word_is_not_the_index(command, word, hint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    b_file(tmp_path / "mine.txt", CATALAN[:20])
    done = cli(command, word)
    assert done.exit_code == 2
    assert hint in " ".join(done.output.split())


@pytest.mark.parametrize("formula", ["n", "k", "2 len - len"])
def test_an_index_may_have_any_other_name(formula):
    assert walkcheck.terms(formula, up_to=3) == [0, 1, 2, 3]


@given(st.lists(st.fractions(-50, 50, max_denominator=30), min_size=1, max_size=4))
def test_fractions_are_reconstructed(fractions):
    prime, wanted = fmpz(2**89 - 1), [fmpq(x.numerator, x.denominator) for x in [*fractions, 1]]
    residues = [x.p * pow(x.q, -1, prime) % prime for x in wanted]
    assert [rational_from_residue(residue, prime) for residue in residues] == wanted
    integers = integer_multiple(residues, prime)
    assert [fmpq(x, integers[-1]) for x in integers] == wanted


def test_a_modulus_that_is_too_small_gives_no_fraction():
    prime = 2**89 - 1
    assert rational_from_residue(isqrt(prime * prime // 2), prime) is None
