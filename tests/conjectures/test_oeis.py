"""Formula lines and entries. The lines are written for these tests, in the OEIS's style."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import checked, cli, outcome

import walkcheck
from walkcheck.conjectures.checker import UNFORESEEN
from walkcheck.conjectures.claims.a_numbers import A_NUMBERS

MOTZKIN = {"steps": [[1], [0], [-1]], "sequence": "F(n; 0)"}
CATALAN = {"steps": [[1], [-1]], "sequence": "F(2n; 0)"}
RECURRENCE = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2)"
TRUE_OF_MOTZKIN = [
    f"Conjecture: {RECURRENCE}. - _Some Name_, Jan 01 2020",
    f"D-finite with recurrence {RECURRENCE} for n > 1, with a(0) = a(1) = 1."
    " - Some Name (a(AT)example.org), May 5 2001",
    f"For n >= 2, {RECURRENCE} [corrected by _Some Name_, Feb 02 2021].",
    "a(0) = 1; a(n+1) = a(n) + Sum_{k=0..n-1} a(k)*a(n-1-k).",
    f"a(0) = a(1) = 1 and for n>1 {RECURRENCE}.",
    f"a(n) <= 3^n; for n > 1, {RECURRENCE}.",
    "a(n) == 1 (mod 2) if a(n) <= 1. a(n) <= 3^n/2 for odd n.",
    "a(m) = sum{k=0..[m/2]} C(m, 2k)*C(k) (conjectured).",
    "a(n) = Sum_{k>=0} binomial(n,2*k)*b(k) where b(k) = A000108(k).",
    "a(n) = 2F1((1-n)/2, -n/2; 2; 4) = GegenbauerC(n, -n-1, -1/2)/(n+1).",
    "a(n) = (1/(n+1))*[x^n] (1+x+x^2)^(n+1).",
    "G.f.: (1 - z - sqrt(1 - 2z - 3z^2))/(2z^2).",
    "G.f.: [1 - z - sqrt(1 - 2z - 3z^2)]/(2z^2).",
    "a(n) = [(2n+1)*a(n-1) + 3*(n-1)*a(n-2)]/(n+2) (n >= 2).",
    "O.g.f.: c(x^2/(1-x)^2)/(1-x), where c(x) is the g.f. of A000108.",
    "G.f. A(x) satisfies 1 + xA(x) + (xA)^2 = A.",
    "na(n) + 2a(n) = 2na(n-1) + a(n-1) + 3(n-1)a(n-2). - _Some Name_, Jan 01 2020"
    " (Proved later. - _Other Name_, May 05 2021)",
    "G.f. M(x) satisfies M = 1 + x*M + x^2*M^2.",
    "G.f. satisfies: x = B - 1 - x*(B-1) - x^2*A(x)^2 where B = A(x).",
    "G.f. y=A(x) satisfies 0 = x*(1-2x-3x^2)*y'' + (3-7x-12x^2)*y' - 3*(1+2x)*y.",
    "G.f.: (T(x) - 1)/x where T(x) satisfies (T-1)*(1-x) = x + x*(T-1)^2.",
    "G.f.: T^2 where T satisfies T^2 = 1 + x*T^2 + x^2*T^4, T(0) = 1.",
    "G.f.: Series_Reversion(x/(1+x+x^2))/x.",
    "G.f. = 1 + x + 2*x^2 + 4*x^3 + 9*x^4 + ...",
    "E.g.f.: exp(x)*BesselI(1,2*x)/x.",
    "E.g.f. Sum_{n>=0} a(n)*x^(2n)/n! = exp(x^2)*BesselI(1,2*x^2)/x^2.",
    "a(n) ~ c * 3^n / n^(3/2), where c = 1.46580753... as n -> infinity.",
]


def first_terms(keys):
    return walkcheck.terms(keys["sequence"], steps=keys["steps"], up_to=30)


@pytest.mark.parametrize("line", TRUE_OF_MOTZKIN)
def test_true_lines_hold_and_fail_for_another_sequence(line):
    # Listed terms keep this quick, but an asymptotic formula needs more of them.
    motzkin, catalan = (keys if "~" in line else {"terms": first_terms(keys)} for keys in (MOTZKIN, CATALAN))
    assert outcome(oeis=line, **motzkin) == "holds"
    assert checked(oeis=line, **catalan).verdict == "refuted"


@pytest.mark.parametrize(
    ("line", "witness"),
    [
        (f"a(0) = 1, a(1) = 2, {RECURRENCE}.", {"n": 1}),
        (f"{RECURRENCE} + [n = 2].", {"n": 2}),
        ("a(n) = 2^(n-1) for n > 0.", {"n": 4}),
        ("a(n) = 1 if n is even, 0 otherwise.", {"n": 1}),
        ("a(n) = 1 for n < 2; a(n) = 2 for n >= 2.", {"n": 3}),
        ("G.f. = 1 + x + 2*x^2 + 9*x^3 + ...", {"x": 3}),
        ("G.f.: (1 - t - sqrt(1 - 2t - 3t^2))/(2t^2) + t^9.", {"t": 9}),
        ("G.f. A(x) satisfies A = 1 + x*A + x^2*A^2, A(0) = 2.", {"x": 0}),
    ],
)
def test_false_lines(line, witness):
    assert outcome(oeis=line, **MOTZKIN) == ("refuted", witness)


def test_a_recurrence_starts_where_its_terms_exist():
    keys = {"sequence": "A001006(n)", "up_to": 20}
    result = checked(oeis=RECURRENCE, **keys)
    assert (result.coverage.ranges["n"][0], "from n = 2" in result.message) == (2, True)
    assert checked(oeis=RECURRENCE, offset=3, **keys).coverage.ranges["n"][0] == 5
    assert outcome(oeis="a(0) = 1, a(n) = binomial(2n, n-1)/n.", terms=first_terms(CATALAN)) == "holds"
    assert checked(oeis=f"{RECURRENCE} for n < 20.", **keys).coverage.ranges["n"] == (2, 19)


@pytest.mark.parametrize(
    "line",
    [
        "E.g.f.: exp(x)*BesselI(1, 2*sqrt(3)*x)/(sqrt(3)*x).",
        "E.g.f.: exp(x)*(BesselI(0, sqrt(12)*x) - BesselI(2, 2*3^(1/2)*x)).",
        "a(n) = n!*[x^n] exp(x)*BesselI(1, 2*sqrt(3)*x)/(sqrt(3)*x).",
    ],
)
def test_square_roots_that_cancel(line):
    keys = {"steps": [[1], [1], [1], [0], [-1]], "sequence": "F(n; 0)", "up_to": 12}
    assert outcome(oeis=line, **keys) == "holds"
    for wrong in (line.replace("3", "2"), line.replace("BesselI", "BesselJ")):
        assert checked(oeis=wrong, **keys).verdict == "refuted"


def test_a_convolution_starts_where_it_has_a_term():
    keys = {"sequence": "Catalan(n)", "up_to": 9}
    result = checked(oeis="a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k).", **keys)
    assert (result.verdict, result.coverage.ranges["n"]) == ("holds", (1, 9))
    assert outcome(oeis="a(n) = 2*Sum_{k=0..n-1} a(k)*a(n-1-k).", **keys) == ("refuted", {"n": 1})
    assert outcome(oeis="a(n) = 2*a(n-1) + Sum_{k=1..n-2} a(k)*a(n-1-k).", **keys) == ("refuted", {"n": 1})


@pytest.mark.parametrize(
    "line",
    [
        "a(n) is the number of Motzkin paths.",
        "a(n) = A999999(n).",
        "a(n) = F(n; 0).",
        "a(n) = 1*2*...*n.",
        "a(n) = (n+1.",
        "a(n) = n for large n.",
        "a(n) = 1 for n = 0, 1.",
        "a(n) = 2*a(n-1), n = 2.",
        "a(n) <= 1 if n is even, 0 otherwise.",
        "a(p) == 2 (mod p).",
        "a(0) = 1 and for n > 0",
        "a(n) = 1/2n.",
        "a(n) = [1/(n+1)]*binomial(2n, n).",
        "a(n) = [3^n/2].",
        "a(n) = A001006(n) or a(n) = 2^n.",
        "a(-1) = 1/2, a(n) = a(n-1).",
        "a(n) = 1 mod 2.",
        "a(n) = round(1.618...^n).",
        "With offset 1: a(n) = n.",
        "Dirichlet g.f.: 1/(1-x).",
        "G.f. for a(2n): 1/(1-x).",
        "G.f.: 1/(1-x-x^2/(1-x-x^2/(1-...))).",
        "G.f.: 1/(1 - x*z).",
        "G.f.: T^2 where T satisfies T^2 = 1 + x*T^2.",
        "1 + x*h(z) = h(x).",
        "Sum_{n>=0} 1/a(n) = 3.",
        "binomial(n, 0) = 1.",
        "",
    ],
)
def test_what_cannot_be_read_is_reported_with_its_place(line):
    result = checked(oeis=line, **MOTZKIN)
    assert result.verdict == "error"
    assert "cannot read this line" in result.message
    assert "^" in result.message.rpartition("\n")[2]


WORDS = [
    "a(n)",
    "a(n-1)",
    "a(0)",
    "A(x)",
    "T",
    "T(x)",
    "y'",
    "x",
    "n",
    "1",
    "=",
    "=",
    "~",
    ">",
    "+",
    "*",
    "(",
    ")",
    ",",
    ";",
    "[n/2]",
]
WORDS += [
    "G.f.:",
    "E.g.f.",
    "where",
    "for",
    "with",
    "satisfies",
    "otherwise",
    "if",
    "...",
    "[x^n]",
    "Sum_{k>=0}",
    ".",
]


@settings(max_examples=150)
@given(
    st.sampled_from([*TRUE_OF_MOTZKIN[:-1], ""]),
    st.integers(0, 12),
    st.integers(0, 3),
    st.lists(st.sampled_from(WORDS), max_size=7),
)
def test_any_line_gives_a_result_or_a_clear_error(line, position, dropped, inserted):
    words = line.split()
    words[position : position + dropped] = inserted
    result = checked(oeis=" ".join(words), terms=[1, 1, 2, 4, 9, 21], up_to=5)
    assert result.message
    assert UNFORESEEN not in result.message


FIRST_TERMS = {
    "A000032": [2, 1, 3, 4, 7],
    "A000129": [0, 1, 2, 5, 12],
    "A000172": [1, 2, 10, 56, 346],
    "A000891": [1, 3, 20, 175, 1764],
    "A001003": [1, 1, 3, 11, 45],
    "A001045": [0, 1, 1, 3, 5],
    "A001147": [1, 1, 3, 15, 105],
    "A001700": [1, 3, 10, 35, 126],
    "A001850": [1, 3, 13, 63, 321],
    "A002426": [1, 1, 3, 7, 19],
    "A005043": [1, 0, 1, 1, 3],
    "A006318": [1, 2, 6, 22, 90],
    "A056040": [1, 1, 2, 6, 6],
    "A126120": [1, 0, 1, 0, 2],
}


@pytest.mark.parametrize("a_number", A_NUMBERS)
def test_built_in_sequences_are_integers_that_start_right(a_number):
    assert outcome(f"denominator({a_number}(n)) = 1", where="0 <= n <= 12") == "holds"
    if a_number in FIRST_TERMS:
        assert outcome(sequence=f"{a_number}(n)", terms=FIRST_TERMS[a_number]) == "holds"


WITHIN = "Number of walks within N^2 (the first quadrant of Z^2) starting"
STEPS = "steps taken from {(-1, -1), (-1, 0), (1, 0), (1, 1)}."
ENTRY = f"""%I A900001
%S A900001 1,2,11,85,
%T A900001 782,8004
%N A900001 {WITHIN} and ending at (0,0) and consisting of 2 n {STEPS}
%F A900001 From _Some Name_, Jan 01 2020: (Start)
%F A900001 (n+2)*(3*n+5)*a(n+1) =
%F A900001   4*(2*n+1)*(6*n+5)*A900001(n).
%F A900001 G.f. A(x) satisfies:
%F A900001 (1) A(x) = hypergeom([1/2, 5/6, 1], [5/3, 2], 16*x).
%F A900001 (2) A(x) = 1/(1 - 2*x). (End)
%F A900001 a(n) >= A900002(n).
%O A900001 0,2
"""


def audited(*words):
    report = json.loads(cli(*words, "--up-to", 8, "--json", "-").stdout)
    return {result["id"].removeprefix("A900001-"): result for result in report["results"]}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "A900001.seq").write_text(ENTRY.replace("\n", "\r\n"), encoding="utf-16", newline="")
    (tmp_path / "b900001.txt").write_text("0 1\n1 2\n2 11\n3 85\n4 782\n5 8004\n6 88045\n")
    (tmp_path / "b900002.txt").write_text("0 1\n1 1\n")
    return tmp_path


def test_an_entry_is_audited_and_written_out(folder):
    results = audited("oeis", folder, "--toml", folder / "out.conj.toml")
    verdicts = {name: (result["verdict"], result["witness"]) for name, result in results.items()}
    assert verdicts == {
        "terms": ("holds", None),
        "b-file": ("refuted", {"n": 6}),
        "formula-1": ("holds", None),
        "formula-2": ("holds", None),
        "formula-3": ("refuted", {"x": 2}),
        "formula-4": ("holds", None),
    }
    assert results["formula-3"]["line"] == 10
    assert {
        name: (r["verdict"], r["witness"]) for name, r in audited("check", folder / "out.conj.toml").items()
    } == verdicts


def test_without_a_model_the_listed_terms_are_used_and_that_is_said(folder):
    (folder / "A900001.seq").write_text(ENTRY.replace("(1, 1)}.", "(1, 1)} that avoid the diagonal."))
    results = audited("oeis", folder)
    assert "terms" not in results
    assert "listed terms only" in results["formula-1"]["message"]
    assert results["formula-1"]["coverage"]["ranges"] == {"n": [0, 5]}  # the b-file has one term more
    assert audited("oeis", folder, "--steps", "simple", "--sequence", "F(2n; 0, 0)")["terms"]["witness"] == {
        "n": 2
    }


@pytest.mark.parametrize(
    ("title", "sequence"),
    [
        (f"{WITHIN} at (0,0) and consisting of n {STEPS}", "F(n; *, *)"),
        (f"{WITHIN} at (0, 0), ending on the vertical axis and consisting of 2*n {STEPS}", "F(2n; 0, *)"),
        (f"{WITHIN} at (0,0), ending on the horizontal axis and consisting of n {STEPS}", "F(n; *, 0)"),
        (f"{WITHIN} at (0,0), ending at (1,0) and consisting of 2n+1 {STEPS}", "F(2n+1; 1, 0)"),
    ],
)
def test_titles(tmp_path, title, sequence):
    terms = ",".join(map(str, walkcheck.terms(sequence, up_to=6)))
    (tmp_path / "entry.txt").write_text(f"%S A900001 {terms}\n%N A900001 {title}\n%O A900001 0,1\n")
    assert audited("oeis", tmp_path)["terms"]["verdict"] == "holds"


@settings(max_examples=25)
@given(st.integers(0, len(ENTRY)), st.integers(0, 30), st.text("%SFO ,\n1A(", max_size=5))
def test_any_damaged_entry_gives_results(tmp_path, position, dropped, inserted):
    (tmp_path / "A900001.seq").write_text(ENTRY[:position] + inserted + ENTRY[position + dropped :])
    assert cli("oeis", tmp_path, "--up-to", 3, "-k", "terms", "--max-cost", 0.2).exit_code in (0, 1, 2)


def test_a_further_label_starts_a_new_formula(tmp_path):
    lines = ["%S A900001 1,2,4,8", "%F A900001 a(n) = 2^n. G.f.: 1/(1-3*x). - _Some Name_", "%O A900001 0"]
    (tmp_path / "A900001.seq").write_text("\n".join(lines))
    assert [result["verdict"] for result in audited("oeis", tmp_path).values()] == ["holds", "refuted"]
