"""How far a check goes: ranges in claims, supplied terms, finite domains and cheap claims."""

import time
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import checked, outcome

import walkcheck
from walkcheck import Conjecture
from walkcheck.conjectures.claims.claim import Claim, scope_of
from walkcheck.conjectures.claims.domain import Domain, radius
from walkcheck.conjectures.claims.run import Run
from walkcheck.conjectures.oeis.audit import audit

DOUBLING = "2^n = 2 floor(2^(n-1))"
"""False at n = 0 alone."""
FIBONACCI = [1, 1, 2, 3, 5, 8, 13]


def b_file(folder, terms, name="b.txt"):
    (path := folder / name).write_text("".join(f"{n} {term}\n" for n, term in enumerate(terms)))
    return str(path)


@pytest.mark.parametrize(
    "form",
    [
        *("{}, n >= 2", "{}; n > 1.", "{} for n ≥ 2", "{}, for all n >= 2", "{} if n > 1", "{} when 2 <= n"),
        *("{} (n >= 2)", "{}  (for n > 1)", "{}, n = 2..50", "{}, n > 1, n != 5", "{}, n even, n > 0"),
        *("n >= 2, {}", "For n >= 2, {}", "for all n >= 2: {}", "1 = 1, {}, n >= 2", "{}, n >= 2, 1 = 1"),
    ],
)
def test_a_range_in_the_claim_is_its_range(form):
    result = checked(form.format(DOUBLING), up_to=9)
    assert (result.verdict, result.coverage.ranges["n"][0]) == ("holds", 2)
    assert "is read as the claim's range" in result.message
    assert outcome(form.format(DOUBLING + " + [n = 6]"), up_to=9) == ("refuted", {"n": 6})


@pytest.mark.parametrize(
    ("claim", "keys", "expected"),
    [
        (f"{DOUBLING}, n odd", {}, "holds"),
        (f"{DOUBLING}, n < 5", {}, {"n": 0}),
        (f"{DOUBLING} and n >= 2", {}, {"n": 0}),
        (f"{DOUBLING} or (n >= 2)", {}, {"n": 0}),
        ("2^n >= 1, n >= -3", {}, {"n": -1}),
        ("2n > n + 1, n >= 2", {}, "holds"),
        ("n > 1 for n > 2", {}, "holds"),
        ("C(n, k) > 1, 0 < k < n", {}, "holds"),
        ("C(n, k) <= C(n, k+1), 0 <= k < floor(n/2)", {}, "holds"),
        ("C(i + j, i) > 1, i, j >= 1", {}, "holds"),
        ("C(n, k) > 1, k > 0", {"where": "0 <= k < n"}, "holds"),
        ("2^m > m + 1, m >= 2", {}, "holds"),
        ("2^n > n, 2^n > n^2", {}, {"n": 2}),
        ("gcd(n, n+1) = 1, gcd(n, n+2) = 1", {}, {"n": 0}),
        ("if (n = 0, 1, 2) = 2, n > 0", {}, "holds"),
        ("2^n > n, n > 5, n < 3", {}, "error"),
        ("(-1)^n = 1, n even; (-1)^n = -1, n odd", {}, "error"),
        ("C(n, k) > 0 => k <= n, k <= 2", {"where": "n, k >= 0"}, "error"),
        ("x^k/x = x^abs(k-1), k >= 1", {"kind": "series"}, "holds"),
        ("C(n, 2) + [n = 0] = p(n), n >= 1", {"unknowns": {"p(n)": {"degree": 2}}}, "holds"),
    ],
)
def test_ranges_and_their_lookalikes(claim, keys, expected):
    assert outcome(claim, up_to=7, **keys) == (
        expected if isinstance(expected, str) else ("refuted", expected)
    )


def test_a_result_says_where_listed_terms_let_the_check_start():
    keys = {"claim": "a(n) = a(n-1) + a(n-2)", "offset": 2}
    result = checked(terms=FIBONACCI, **keys)
    assert (result.verdict, result.unchecked) == ("holds", "")
    assert "the check starts at n = 4" in result.message
    assert "the check starts at n = 4" in checked(terms=[*FIBONACCI, 22], **keys).message
    assert "leaves out 1 point" in checked("a(if(n = 2, 9, n)) > 0", terms=FIBONACCI).message


@pytest.mark.parametrize(
    ("claim", "witness"),
    [
        ("a(n) = n", 299),
        ("a(n+1) = a(n) + 1", 298),
        ("a(n-1) = n-1, n > 0", 300),
        ("a(floor(n/2)) <= n/2", 598),
    ],
)
def test_the_last_listed_term_is_checked(claim, witness):
    result = checked(claim, terms=[*range(299), 300])
    assert (result.witness, result.least) == ({"n": witness}, True)
    assert checked(claim, terms=list(range(300))).unchecked == ""


def test_a_long_file_is_checked_to_its_end(tmp_path):
    file = b_file(tmp_path, [n * n + (n == 7001) for n in range(7003)])
    assert outcome("a(n) = n^2", file=file) == ("refuted", {"n": 7001})
    assert outcome("b(n) = n^2", sequences={"b": file}, id="other") == ("refuted", {"n": 7001})


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"claim": "a(n) = n", "up_to": 9},
            "290 of the 300 listed terms were not checked, except by samples",
        ),
        ({"claim": "a(n) = n", "where": "n >= 1"}, "1 of the 300 listed terms was not checked (index 0)"),
        ({"claim": "a(2n) = 2n"}, "150 of the 300 listed terms were not checked (index 1, 3, 5, …, 299)"),
        ({"claim": "g(n) = g(n + 200) - 200", "define": {"g(n)": "a(n)"}}, "(index 100..199)"),
        ({"claim": "a(n) = n", "define": {"a(n)": "n"}, "up_to": 3}, "as the claim does not use them"),
        ({"sequence": "n", "options": {"up_to": 99}}, "(index 100..299)"),
    ],
)
def test_terms_that_are_left_out_are_named(keys, words):
    result = checked(terms=list(range(300)), **keys)
    assert (result.verdict, words in result.unchecked) == ("holds", True)
    assert result.message.endswith(result.unchecked)


def test_a_table_says_which_entries_it_lacks_the_terms_for(tmp_path):
    keys = {"kind": "table", "entry": "b(i + j)", "sequences": {"b": b_file(tmp_path, [0, 1])}}
    assert "only 3 of the 4 entries" in checked(rows=[[0, 1], [1, 7]], **keys).message


def test_a_family_is_held_against_every_listed_term(tmp_path):
    def result(terms):
        return checked(
            "b(n) = p(n)", unknowns={"p(n)": {"degree": 1}}, sequences={"b": b_file(tmp_path, terms)}
        )

    assert result([*range(1200), 0, 1201]).witness == {"n": 1200}
    assert (result(range(30)).verdict, result(range(300)).unchecked) == ("holds", "")


def test_an_oeis_formula_is_held_against_the_b_file(tmp_path):
    lines = [
        "%I A999999",
        "%S A999999 0,1,4,9,16",
        "%N A999999 Squares.",
        "%F A999999 a(n) = n^2.",
        "%O A999999 0,3",
    ]
    (tmp_path / "A999999.seq").write_text("\n".join(lines))
    b_file(tmp_path, [n * n + (n == 250) for n in range(251)], "b999999.txt")
    assert walkcheck.check(audit([tmp_path]))["A999999-formula-1"].witness == {"n": 250}


@pytest.mark.parametrize(
    ("claim", "where", "witness"),
    [
        ("gcd(n^2+1000, (n+1)^2+1000) = 1", "0 <= n <= 3000", {"n": 2000}),
        ("n != 11111", "0 <= n <= 12000", {"n": 11111}),
        ("n != 83 or k != 71", "0 <= k <= n <= 110", {"k": 71, "n": 83}),
        ("2^(n-1) == 1 (mod n) => Sum_{d|n} 1 = 2", "n >= 2", {"n": 341}),
        ("2^(n-1) == 1 (mod n^2) => n < 1100", "n >= 2", {"n": 3511}),
        ("n != -1234", "n <= 0", {"n": -1234}),
        ("n != 10^9 + 2345", "n >= 10^9", {"n": 10**9 + 2345}),
        ("n != 47 or k != 41", "n, k >= 0", {"k": 41, "n": 47}),
    ],
)
def test_lone_counterexamples_far_out_are_found(claim, where, witness):
    result = checked(claim, where=where)
    assert (result.witness, result.least) == (witness, True)


@pytest.mark.parametrize(
    ("claim", "where", "witness"),
    [
        ("C(n, k) (k-20) = p(k, n)", "0 <= k <= 25, n >= 0", {"k": 20}),
        ("C(n, k) (k-16) = p(k, n)", "k, n >= 0", {"k": 16}),
        ("C(n, k) + [k = 1 and n = 1777] = p(k, n)", "0 <= k <= 2, 0 <= n <= 2000", {"k": 1, "n": 1777}),
        ("C(n, k) + [k = 1 and n = 777] = p(k, n)", "0 <= k <= 1, n >= 0", {"k": 1, "n": 777}),
    ],
)
def test_families_go_as_far_as_identities(claim, where, witness):
    assert outcome(claim, where=where, unknowns={"p(k, n)": {"degree": "k"}}) == ("refuted", witness)


def test_a_finite_domain_is_exhausted_unless_that_is_dear():
    coverage = checked("n^2 >= n", where="-3000 <= n <= 3000").coverage
    assert (coverage.points, coverage.samples) == (6001, 0)
    result = checked("n^2 >= n", where="0 <= n <= 10^12")
    assert (result.coverage.ranges, result.coverage.samples > 0) == ({"n": (0, 4999)}, True)
    assert f"needs up_to = {10**12}" in result.message


def test_a_widened_check_is_modular_too():
    keys = {"steps": [[1], [-1]], "where": "0 <= k <= n <= 70", "options": {"modular": True}}
    result = checked("F(n + k; n + k) = 1", **keys)
    assert (result.evidence, result.coverage.points) == ("modular", 71 * 72 // 2)
    assert outcome("F(n + k; n + k) = 1 + [n = 50 and k = 9]", **keys) == ("refuted", {"k": 9, "n": 50})


def test_depth_follows_the_work_and_not_the_clock(monkeypatch):
    claim = "Sum_{k=0..n} Sum_{j=0..k} 1 = C(n+2, 2)"
    coverage = checked(claim).coverage
    assert 30 < coverage.ranges["n"][1] < 300
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    assert checked(claim).coverage == coverage


@pytest.mark.parametrize(
    ("claim", "least"),
    [
        ("exp(log(n + 1)) - 1 = n + [n = 5]", False),
        ("n = n + [n = 5] + [n = 5] sqrt(2)", True),
        ("n < 5 and Pi > 3", True),
        ("n < 5 and floor(exp(log(2))) = 2", False),
    ],
)
def test_no_witness_is_least_after_points_that_were_only_close(claim, least):
    result = checked(claim)
    assert (result.witness, result.least) == ({"n": 5}, least)


@settings(max_examples=25)
@given(st.tuples(*[st.integers(-3, 3)] * 3), st.sampled_from(["<", ">=", "=", "!="]), st.integers(0, 3))
def test_a_ring_holds_just_the_points_between_its_bounds(line, sign, inner):
    conjecture = Conjecture(id="ring", where="a, b, ({})*a/2 + ({})*b {} {}".format(*line[:2], sign, line[2]))
    claim = Claim(conjecture, Run(), scope_of(conjecture)).over_own_domain()
    domain, evaluator = Domain(claim), claim.evaluator()
    between = (point for point in product(range(-5, 6), repeat=2) if radius(point) > inner)
    expected = [point for point in between if evaluator.truth(claim.where, domain.env(point)).holds]
    assert sorted(domain.ring(inner, 5)) == expected
