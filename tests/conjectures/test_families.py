import pytest
from flint import fmpq
from support import checked, outcome

from walkcheck import Conjecture
from walkcheck.conjectures.claims.claim import Claim, scope_of
from walkcheck.conjectures.claims.run import Run
from walkcheck.conjectures.formula.evaluation.values import Residue, residue_of
from walkcheck.conjectures.kinds.polynomials.family import Family, read_family

HORIZONTAL = "F(n+2k; n, 0) = s(k, n)"
TWO = "F(2n; 0, k) = 16^n (1/2)_n / (k+2)_n * ((7/6)_n / (k+4/3)_n * p(k, n) + (5/6)_n / (k+5/3)_n * q(k, n))"
TWO_UNKNOWNS = {"p(k, n)": {"degree": "2k-2"}, "q(k, n)": {"degree": "2k"}}


def family(claim=HORIZONTAL, where="k >= 1, n >= 0", **unknown):
    return {"claim": claim, "where": where, "up_to": 3, "unknowns": {"s(k, n)": {"degree": "2k"} | unknown}}


def test_polynomials_are_shown_factored():
    result = checked(**family(leading="1/(k! (k+1)!)", factor="n+1"))
    assert result.verdict == "holds"
    assert result.equations[0].text == "s(1, n) = (n + 1)*(n + 4)/2"


def test_two_unknowns():
    result = checked(TWO, unknowns=TWO_UNKNOWNS, up_to=2)
    assert result.equations[0].text == "p(0, n) = 0"
    assert result.equations[5].text == "q(2, n) = (3531*n^4 + 11676*n^3 - 4169*n^2 - 22414*n + 6800)/58320"


@pytest.mark.parametrize(
    ("keys", "witness"),
    [
        (family(degree="2k-1"), {"k": 1, "n": 2}),
        (family(degree="2k+1"), {"k": 1}),
        (family(leading="1/(k!^2 2^k)"), {"k": 2}),
        (family(factor="n+4"), {"k": 2}),
        (family(factor="n+1", where="k >= 0, n >= 0"), {"k": 0}),
        (family(HORIZONTAL + " + [k = 3] C(n, 37)"), {"k": 3, "n": 37}),
        (family(HORIZONTAL + " + [k = 2] C(n, 150)"), {"k": 2, "n": 150}),
        (family(HORIZONTAL + " + [k = 6] 2^n"), {"k": 6, "n": 13}),
        (family(leading="1/(k! (k+1)!) + [k > 4]"), {"k": 5}),
    ],
)
def test_subtly_wrong_families_are_refuted(keys, witness):
    assert outcome(**keys) == ("refuted", witness)


@pytest.mark.parametrize(
    "keys",
    [
        family(where="k >= 1, 0 <= n <= 2k"),
        family(where="k >= 1, 0 <= n <= 2k + 9"),
        family("[n <= 2k] F(n+2k; n, 0) = [n <= 2k] s(k, n)"),
        {"claim": "n = p(n) + q(n)", "unknowns": {"p(n)": {"degree": 1}, "q(n)": {"degree": 1}}},
    ],
)
def test_a_fit_without_spare_points_or_uniqueness_does_not_hold(keys):
    assert outcome(**keys) == "undecided"


@pytest.mark.parametrize(
    "claim", ["n = s(k, n)^2", "n = 1/s(k, n)", "n = s(k, n+1)", "n = n", "n <= s(k, n)"]
)
def test_malformed_families(claim):
    assert outcome(**family(claim)) == "error"


def test_the_modular_fit_agrees_with_the_exact_one():
    conjecture, prime = Conjecture(id="two", claim=TWO, unknowns=TWO_UNKNOWNS), 268435399
    claim = read_family(Claim(conjecture, Run(), scope_of(conjecture)))
    for polynomial in Family(claim).externals().values():
        for k in map(fmpq, (0, 1, 7, 20)):
            modular = polynomial.apply(claim.evaluator((prime,)), k, Residue(12345, prime))
            assert modular.value == residue_of(polynomial.apply(claim.evaluator(), k, fmpq(12345)), prime)
