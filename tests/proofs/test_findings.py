"""What the search for a proof finds beyond the checked range, and proofs on narrow domains."""

import pytest
from proving import obstacle, prove
from support import checked

import walkcheck

BALLOT = "F(2m+i; i) = (i+1) C(2m+i+1, m)/(2m+i+1)"
HOLE = "(n-700)/(n-700)"


@pytest.mark.parametrize(
    "keys",
    [
        {"claim": f"{HOLE} = 1", "up_to": 3},
        {"claim": "A(x) = 1/(1-x)", "kind": "series", "sequence": HOLE, "up_to": 10},
        {"claim": f"Sum_{{n>=0}} ({HOLE}) x^n = 1/(1-x)", "kind": "series", "up_to": 10},
        {"kind": "holonomic", "sequence": HOLE, "up_to": 40},
    ],
)
def test_a_point_with_no_value_is_an_error(keys):
    result = checked(prove=True, **keys)
    assert result.verdict == "error"
    assert "at n = 700" in result.message


def test_a_pole_outside_the_domain_is_no_error():
    assert checked("(n-7)/(n-7) = 1", where="n >= 8", prove=True).evidence == "proof"


def test_a_member_that_fails_far_out_refutes_its_family():
    unknowns = {"p(k, n)": {"degree": "k"}}
    result = checked("p(k, n) = n^k + [n = 1777]", where="k, n >= 0", unknowns=unknowns, up_to=1, prove=True)
    assert (result.verdict, result.witness) == ("refuted", {"k": 0, "n": 1777})


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("a(n) = Sum_{k=0..n} binomial(n,k) + binomial(n,30).", "contradict each other at n = 30"),
        ("G.f.: 1/(1-2*x) + x^30.", "contradict each other at the coefficient of x^30"),
        ("a(n) = 2^n*(n-30)/(n-30).", "undefined at n = 30"),
    ],
)
def test_a_line_that_fails_under_the_definition_is_undecided(line, reason):
    terms = [2**n for n in range(12)]
    result = checked(oeis=line, terms=terms, defined_by=["a(n) = 2^n."], prove=True)
    assert result.verdict == "undecided"
    assert reason in result.message


@pytest.mark.parametrize("where", ["m >= 1, i >= 0", "m >= 3, i >= 2", "m > i >= 0", "m, i >= 0, 2 | m"])
def test_a_narrower_domain_keeps_the_proof(where):
    assert prove(BALLOT, steps="1 -1", where=where).lemmas == []


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        (f"{BALLOT} + [i = -2][m = 5]", "m >= 3, i >= -2"),  # true in the orthant, which does not hold it
        (f"{BALLOT} + [m = 4][i = 9]", "m >= 1, i >= 0"),
        (BALLOT, "m >= 1, i >= 0, m + i <= 0"),
    ],
)
def test_a_wider_domain_proves_nothing_false_or_empty(claim, where):
    assert obstacle(claim, steps="1 -1", where=where)


def test_a_fault_outside_the_domain_refutes_nothing():
    result = checked(f"{BALLOT} + [m = 0][i = 0]", steps="1 -1", where="m >= 1, i >= 0", up_to=3, prove=True)
    assert result.verdict == "holds"


@pytest.mark.parametrize("path", [None, {}, 3, b"claim.json"])
def test_verify_names_a_wrong_type(path):
    with pytest.raises(walkcheck.WalkcheckError, match=f"certificate's file, not {type(path).__name__}"):
        walkcheck.verify(path)


def test_verify_names_a_folder_and_a_wrong_limit(tmp_path):
    with pytest.raises(walkcheck.WalkcheckError, match="is a folder"):
        walkcheck.verify(tmp_path)
    with pytest.raises(walkcheck.WalkcheckError, match="max_cost"):
        walkcheck.verify(tmp_path / "claim.json", max_cost="3")
