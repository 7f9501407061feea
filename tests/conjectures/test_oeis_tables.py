"""Tables, continued fractions, further terms and titles. The entries are written for these tests."""

import json
from math import comb

import pytest
from support import checked

from walkcheck.conjectures.files.oeis_entry import read_entries
from walkcheck.conjectures.oeis.titles import suggested

PASCAL = {"terms": [comb(n, k) for n in range(8) for k in range(n + 1)], "table": "triangle"}
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(16)]


@pytest.mark.parametrize(
    ("line", "right", "wrong"),
    [
        ("T(n,k) = n!/(k!*(n-k)!).", "(n-k)!", "(n-k+[n=6])!"),
        ("T(n,0) = 1, T(n,k) = T(n-1,k-1) + T(n-1,k).", "+ T", "+ 2*T"),
        ("Sum_{k=0..n} T(n,k) = 2^n. [_Some Name_, Jan 01 2020]", "2^n", "2^n + [n=7]"),
        ("G.f.: 1/(1-x-xy).", "xy", "xy-x^5"),
        ("G.f.: 1/(1-z-t*z).", "t*z", "t*z^2"),
    ],
)
def test_a_triangle(line, right, wrong):
    result = checked(oeis=line, prove=True, **PASCAL)
    assert (result.verdict, result.proof) == ("holds", None)
    assert checked(oeis=line.replace(right, wrong), **PASCAL).verdict == "refuted"


def test_the_other_lines_say_where_columns_start():
    lines = ["T(n,k) = binomial(n-1,k-1).", "T(n,k) = (n-1)!/((k-1)!*(n-k)!).", "T(n,k) = binomial(n-1,k)."]
    verdicts = [checked(oeis=line, defined_by=lines, offset=1, **PASCAL).verdict for line in lines]
    assert verdicts == ["holds", "holds", "refuted"]
    assert checked(oeis=lines[0], defined_by=lines[::2], offset=1, **PASCAL).verdict == "error"


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        ("G.f.: 1/(1-x/(1-x/(1-x/(1-... (continued fraction).", "holds"),
        ("G.f.: 1/(1-x/(1-2x/(1-2x/(1-2x/(1-... (continued fraction).", "refuted"),
        ("G.f.: 1/(1-x/(1-x/(1-2x/(1-2x/(1-... (continued fraction).", "error"),
        ("G.f.: 1/G(0), where G(k) = 1 - q/G(k+1); (continued fraction).", "holds"),
        ("G.f.: 1/G(0), where G(k) = 1 - (k+1)*x/G(k+1).", "refuted"),
        ("G.f.: 1/G(0), where G(k) = 1 + x + 1/G(k+1).", "error"),
    ],
)
def test_continued_fractions(line, verdict):
    assert checked(oeis=line, terms=CATALAN).verdict == verdict


def test_terms_are_extended_by_a_line_that_fits():
    keys = {"terms": CATALAN, "defined_by": ["a(n) = 4*a(n-1).", "(n+1)*a(n) = (4*n-2)*a(n-1)."]}
    result = checked(oeis="a(n) ~ 4^n/(sqrt(Pi)*n^(3/2)).", prove=True, **keys)
    assert (result.verdict, result.proof, "by '(n+1)" in result.message) == ("holds", None, True)
    assert checked(oeis="a(n) ~ 4^n/(sqrt(3)*n^(3/2)).", **keys).verdict == "refuted"


@pytest.mark.parametrize(
    ("title", "terms"),
    [
        ("Number of Dyck paths of semilength n with no UUU.", [1, 1, 2, 4, 9, 21]),
        ("Number of lattice paths from (0,0) to (n,n) using steps (1,0), (0,1), (1,1).", [1, 3, 13, 63]),
    ],
)
def test_a_title_gives_a_model_only_if_the_terms_agree(tmp_path, title, terms):
    for listed in (terms, [*terms, 7]):
        path = tmp_path / "A999999.seq"
        path.write_text(f"%S A999999 {json.dumps(listed)[1:-1]}\n%N A999999 {title}\n%O A999999 0\n")
        assert bool(suggested(read_entries(path)[0])) == (listed == terms)
