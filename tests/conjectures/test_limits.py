"""A range that a limit cuts short holds only points that were checked, and the limit is named."""

import pytest
from support import checked


def test_a_counterexample_behind_a_point_past_a_limit_is_found():
    result = checked("2^(10^9 [i=3][j=3][u=0]) = 1 + [i=3][j=2][u=3]", where="0 <= i, j, u <= 3")
    assert (result.verdict, result.witness, result.least) == ("refuted", {"i": 3, "j": 2, "u": 3}, False)


@pytest.mark.parametrize(
    ("claim", "where", "last", "place"),
    [
        ("2^(10^9 [i=9][j=8]) = 1", "0 <= i, j <= 9", 8, "i = 9, j = 8"),
        ("2^(10^9 ([i=9][j=0] + [i=6][j=6])) = 1", "0 <= i, j <= 9", 5, "i = 6, j = 6"),
        ("2^(10^9 [i=33][j=33]) = 1", "0 <= i, j <= 50", 32, "i = 33, j = 33"),
        ("2^(10^9 [n=150]) = 1", "0 <= n <= 3000", 149, "n = 150"),
    ],
)
def test_the_range_stops_short_of_a_limit_and_names_it(claim, where, last, place):
    result = checked(claim, where=where)
    ranges = result.coverage.ranges
    assert (result.verdict, set(ranges.values())) == ("holds", {(0, last)})
    assert result.coverage.points == (last + 1) ** len(ranges)
    assert f"{place} is past a limit" in result.message
    assert "dear" not in result.message


def test_a_limit_that_leaves_no_range_is_an_error():
    result = checked("2^(10^9 [i=2][j=2][u=2][v=2]) = 1", where="1 <= i, j, u, v <= 3")
    assert result.verdict == "error"


def test_a_family_reports_only_what_every_member_reached():
    result = checked(
        "p(k, n) = n^(30 k) * 2^(10^9 [k = 0][n >= 61])",
        where="0 <= k <= 1, n >= 0",
        unknowns={"p(k, n)": {"degree": "30 k"}},
    )
    assert (result.verdict, result.coverage.ranges["n"]) == ("holds", (0, 60))
    assert "k = 0, n = 61 is past a limit" in result.message


def test_a_family_of_sequences_reports_only_members_that_were_tried():
    result = checked(kind="holonomic", sequence="n + i j", where="i >= 0, j >= 0", up_to=20)
    (_, i), (_, j) = result.coverage.ranges["i"], result.coverage.ranges["j"]
    tried = int(result.message.split("followed for ")[1].split()[0].replace(",", ""))
    assert 1 < (i + 1) * (j + 1) <= tried
