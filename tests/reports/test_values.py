"""Conjectures, reports and errors as Python values."""

import ast
import pickle
from fractions import Fraction
from graphlib import TopologicalSorter

import numpy as np
import pytest
from support import ROOT

import walkcheck
from walkcheck import Conjecture
from walkcheck.conjectures.kinds import all_kinds


def test_a_report_knows_its_ids():
    report = walkcheck.check(
        Conjecture(id="one", claim="n < 3"), Conjecture(id="slow", claim="0 = 0", deep=True)
    )
    assert ("one" in report, report["one"] in report) == (True, True)
    assert ("two" in report, "slow" in report, "results" in report) == (False, False, False)
    assert pickle.loads(pickle.dumps(report)) == report


@pytest.mark.parametrize("keys", [{"clam": "n = n"}, {"up_to": -1}, {"witness": {"n": 1}}])
def test_errors_in_entries_survive_pickling(keys):
    with pytest.raises(walkcheck.WalkcheckError) as caught:
        Conjecture(id="one", **keys)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), copy.key) == (caught.type, str(caught.value), caught.value.key)


def test_numpy_integers_are_integers():
    keys = {"steps": [[1], [-1]], "start": [0], "terms": [1, 2, 5, 15], "offset": 1, "up_to": 4}
    rest = {"id": "one", "sequence": "F(2n; 0)", "expect": "refuted"}
    arrays = {key: np.array(value)[()] for key, value in keys.items()}
    conjecture = Conjecture(**arrays, **rest, witness={"n": np.uint8(4)})
    assert conjecture == Conjecture(**keys, **rest, witness={"n": 4})
    report = walkcheck.check(conjecture, seed=np.int64(7), up_to=np.int32(9), jobs=np.int8(1))
    assert (report.ok, '"seed": 7' in report.to_json()) == (True, True)


def test_terms_may_be_fractions_but_not_floats():
    assert Conjecture(id="one", terms=[Fraction(-1, 3), np.int64(2)]).terms == ("-1/3", "2")
    with pytest.raises(walkcheck.WalkcheckError, match="not exact"):
        Conjecture(id="one", terms=np.array([1.0, 2.0]))
    with pytest.raises(walkcheck.WalkcheckError, match="integer"):
        Conjecture(id="one", up_to=np.True_)


def test_the_reports_import_each_other_in_one_order():
    def imported(path):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("walkcheck.reports"):
                yield from node.module.split(".")[2:3] or (alias.name for alias in node.names)

    graph = {path.stem: set(imported(path)) for path in (ROOT / "reports").glob("*.py")}
    order = list(TopologicalSorter(graph).static_order())  # raises on a circle
    assert order.index("record") < order.index("html") < order.index("report")


def test_neither_the_checker_nor_a_report_names_a_kind():
    files = [ROOT / "conjectures/checker.py", ROOT / "reports/terminal.py", *ROOT.glob("reports/*/*.jinja")]
    text = "".join(path.read_text(encoding="utf-8") for path in files)
    # These two are also keys of the file format.
    assert [kind for kind in all_kinds() if f'"{kind}"' in text or f"'{kind}'" in text] == ["terms", "table"]


@pytest.mark.parametrize(
    ("keys", "kind", "aside"),
    [
        ({"claim": "n < 3"}, "identity", "for <"),
        ({"claim": "n ∼ 2n", "up_to": 30}, "asymptotic", "for <"),
        ({"claim": "2^n = p(n)", "unknowns": {"p(n)": {"degree": 1}}}, "polynomials", "for <"),
        ({"sequence": "n", "terms": [0, 2]}, "terms", None),
        ({"sequence": "2^n", "kind": "not-holonomic", "up_to": 40}, "not-holonomic", "is not holonomic"),
    ],
)
def test_a_kind_is_inferred_and_worded_as_it_declares(keys, kind, aside):
    (result,) = (report := walkcheck.check(Conjecture(id="one", **keys))).results
    assert result.kind == kind
    assert (f'<span class="aside">{aside or ""}' in report.to_html()) == bool(aside)
