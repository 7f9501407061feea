"""walkcheck beside NumPy, pickle and spreadsheets."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import walkcheck
from walkcheck.conjectures.files.oeis_entry import read_entries
from walkcheck.conjectures.files.terms import read_terms
from walkcheck.conjectures.files.text import FileError
from walkcheck.oracle.errors import Disagreement, LimitError
from walkcheck.oracle.model import Model


def test_numpy_integers():
    three, steps = np.int32(3), np.array([[1, 0], [-1, 0], [1, 1], [-1, -1]])
    assert repr(Model.of(steps, np.array([3, 0], np.uint8))) == repr(Model.of("gessel", (3, 0)))
    assert Model.of(np.array([1, -1]), three) == Model.of("1 -1", "3")
    assert walkcheck.terms("F(2n; 0, 0)", up_to=three, steps=steps, mod=np.int64(10)) == [1, 2, 1, 5]
    assert len(list(walkcheck.walks(np.int8(4), end=np.zeros(2, int)))) == 11
    found = walkcheck.guess(
        2 ** np.arange(30), kind="recurrence", offset=three, max_order=three, max_degree=three
    )
    assert '"offset": 3' in found.to_json()
    report = walkcheck.check(walkcheck.Conjecture(id="a", claim="n = n"), up_to=three, seed=three)
    assert "up_to=3, seed=3" in report.command


@pytest.mark.parametrize("steps", [np.array([[1.0, 0.0]]), np.array([[True, False]]), [1.5], 7])
def test_what_only_resembles_an_integer_is_refused(steps):
    with pytest.raises(walkcheck.WalkcheckError):
        Model.of(steps)


@pytest.mark.parametrize(
    "error", [FileError(Path("b.txt"), 3, "a gap"), Disagreement("at 1"), LimitError("far")]
)
def test_errors_can_be_pickled(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


@pytest.mark.parametrize(
    "comment", ["# was #N/A", "// #DIV/0!", "% #REF!", "#N/A marks a gap", "#N/A: none here", "## #NAME?"]
)
def test_a_spreadsheets_error_in_a_comment_is_a_comment(comment, tmp_path):
    (file := tmp_path / "b.txt").write_text(f"{comment}\n0 1\n1 2  # not #N/A\n2 11\n")
    assert read_terms(file).terms == (1, 2, 11)


@pytest.mark.parametrize("line", ["#N/A", "2 #N/A", '2,"#VALUE!"', "2;#DIV/0!;", "#REF! 5", "2 #N/A # why?"])
def test_a_spreadsheets_error_in_place_of_a_term_names_its_line(line, tmp_path):
    (file := tmp_path / "b.txt").write_text(f"0 1\n1 2\n{line}\n")
    with pytest.raises(FileError, match="spreadsheet's error") as raised:
        read_terms(file)
    assert (raised.value.path, raised.value.line) == (file, 3)


@pytest.mark.parametrize("read", [read_terms, read_entries])
def test_a_fault_of_a_whole_file_has_no_line(read, tmp_path):
    (file := tmp_path / "empty").touch()
    with pytest.raises(FileError) as raised:
        read(file)
    assert (raised.value.line, str(raised.value)) == (None, f"{file}: {raised.value.cause}")
