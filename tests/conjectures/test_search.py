"""The search beyond the range: the same for one seed, and a good neighbour to other users of Hypothesis."""

import random
from concurrent.futures import ThreadPoolExecutor

import hypothesis
import pytest
from hypothesis import configuration, given, settings
from hypothesis import strategies as st
from support import checked, entries, process

from walkcheck.conjectures.scanning.search import first_where

RARE = {"claim": "mod(a^2 + b^3, 29) > 0 or a + b < 900", "where": "a, b >= 0", "up_to": 2}
"""One sample in 29 refutes this, so its verdict turns on the very points that are drawn."""


def found(seed, id="claim"):
    result = checked(**RARE, id=id, options={"seed": seed})
    return result.verdict, result.witness, result.least, result.coverage


@pytest.mark.parametrize("other_seed", [1, 2, None])
def test_no_result_depends_on_what_hypothesis_draws(other_seed, monkeypatch, tmp_path):
    def results(folder):
        monkeypatch.setenv("WALKCHECK_CACHE", str(tmp_path / folder))
        return [found(seed, f"claim-{seed}") for seed in range(4)]

    expected, find, calls = results("first"), hypothesis.find, []

    def other_version(*arguments, **options):
        calls.append(arguments)
        if other_seed is not None:
            find(*arguments, **options | {"random": random.Random(other_seed)})

    monkeypatch.setattr(hypothesis, "find", other_version)
    assert results("second") == expected
    assert calls
    assert {verdict for verdict, *_ in expected} == {"holds", "refuted"}


@pytest.mark.parametrize("marked", [set(), {0}, {99}, {17, 18, 60}, set(range(40, 100))])
def test_the_search_finds_the_first_item_and_tries_none_twice(marked):
    tried = []

    def is_marked(item):
        tried.append(item)
        return item in marked

    assert first_where(range(100), is_marked) == min(marked, default=None)
    assert len(tried) == len(set(tried))


def test_an_exception_counts_only_before_the_first_item():
    assert first_where(range(50), lambda item: item == 3 or (item > 3 and 1 / 0)) == 3
    with pytest.raises(ZeroDivisionError):
        first_where(range(50), lambda item: item > 3 or (item == 3 and 1 / 0))


@settings(max_examples=3, suppress_health_check=[])
@given(st.integers(200, 5000))
def test_a_check_inside_a_property_test(limit):
    assert checked(f"n < {limit}", up_to=3).witness == {"n": limit}


def test_checks_in_threads_leave_hypothesis_alone(monkeypatch, tmp_path):
    monkeypatch.setattr(configuration, "set_hypothesis_home_dir", None)
    state, names = random.getstate(), [f"claim-{k}" for k in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda name: found(1, name), names))
    monkeypatch.setenv("WALKCHECK_CACHE", str(tmp_path))
    assert together == [found(1, name) for name in names]
    assert random.getstate() == state


def test_a_run_leaves_no_folder_of_hypothesis(tmp_path):
    (tmp_path / "a.conj.toml").write_text(entries(far="n < 7000"))
    assert "n = 7000" in process("check", "a.conj.toml", cwd=tmp_path).stdout
    assert [path.name for path in tmp_path.iterdir()] == ["a.conj.toml"]
