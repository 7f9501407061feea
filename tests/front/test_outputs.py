"""Nothing of the user's is overwritten, and nothing that is finished is lost."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support import COMMAND, cli, entries

import walkcheck
from walkcheck.commands import checking, options
from walkcheck.conjectures.checker import Checker

HANDWRITTEN = entries(a="n = n", b="n < n + 1", c="n = 1", d="n = n")
CHECK = ["check", "mine.conj.toml", "--up-to", 2, "-k", "a"]
GUESS = ["guess", "b.txt", "--kind", "recurrence"]
WRITERS = [
    [*CHECK, "--json"],
    [*CHECK, "--markdown"],
    [*CHECK, "--html"],
    [*GUESS, "--json"],
    [*GUESS, "--toml"],
    ["oeis", "A000079.seq", "--up-to", 3, "--toml"],
    ["hyper", "a(n+1) = 2 a(n)", "--json"],
    ["survey", "tandem", "--up-to", 10, "--json"],
]


@pytest.fixture(autouse=True)
def _among_a_users_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.conj.toml").write_text(HANDWRITTEN)
    Path("b.txt").write_text("".join(f"{n} {2**n}\n" for n in range(30)))
    Path("A000079.seq").write_text(
        "%S A000079 1,2,4,8,16\n%N A000079 Powers.\n%F A000079 a(n) = 2^n.\n%O A000079 0,2"
    )


@pytest.mark.parametrize("words", WRITERS, ids=lambda words: words[0] + words[-1])
def test_only_walkchecks_own_output_is_replaced(words):
    for text in (
        HANDWRITTEN,
        '{"format": 1, "results": []}',
        "# walkcheck report\n\nMy notes",
        "<!doctype html>",
        "\0",
    ):
        Path("out").write_text(text)
        done = cli(*words, "out")
        assert (done.exit_code, done.stdout, Path("out").read_text()) == (2, "", text)
        assert "out: exists already" in done.stderr
    Path("out").write_text("")
    assert cli(*words, "out").exit_code == 0
    Path("out").write_bytes(Path("out").read_bytes().replace(b"\n", b"\r\n"))
    assert cli(*words, "out").exit_code == 0
    assert b"\r" not in Path("out").read_bytes()


@pytest.mark.parametrize("words", [[*GUESS, "--toml"], [*CHECK, "--markdown"]])
def test_output_that_was_edited_is_the_users(words):
    cli(*words, "out")
    Path("out").write_text(edited := Path("out").read_text() + "# my remark\n")
    assert (cli(*words, "out").exit_code, Path("out").read_text()) == (2, edited)


def test_reports_saved_from_python_are_walkchecks_own():
    report = walkcheck.check("mine.conj.toml", up_to=2)
    for text in (report.to_json(), report.to_markdown(), report.to_html()):
        Path("out").write_text(text, encoding="utf-8")
        assert cli(*CHECK, "--json", "out").exit_code == 0


def test_an_input_is_never_an_output():
    cli(*CHECK, "--json", "run.json")
    os.link("b.txt", "alias.txt")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for words in (
        [*GUESS, "--json", "./b.txt"],
        [*GUESS, "--toml", "alias.txt"],
        ["report", "run.json", "--html", "run.json"],
    ):
        assert "is an input" in cli(*words).stderr
    assert cli("report", "run.json", "--json", "run.json").exit_code == 0
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    "words",
    [
        ["--html", "b.txt/report.html"],
        ["--html", "x" * 300],
        ["--html", "new/"],
        ["--json", "out", "--html", "out/report.html"],
        ["--json", "out", "--html", "./out"],
    ],
)
def test_a_bad_destination_is_noticed_before_the_run(words, monkeypatch):
    monkeypatch.setattr(checking, "check_entries", None)
    assert cli(*CHECK, *words).exit_code == 2


def test_a_read_only_disk_is_noticed_before_the_run(monkeypatch):
    def refuse(**_):
        raise OSError(30, "Read-only file system")

    monkeypatch.setattr(checking, "check_entries", None)
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    assert "r.json: cannot be written: Read-only" in cli(*CHECK, "--json", "r.json").stderr


def test_one_failed_report_does_not_lose_the_others(monkeypatch):
    check = Checker.check

    def while_the_user_works(self, entry):
        Path("r.json").mkdir()
        Path("r.md").write_text("notes")
        return check(self, entry)

    monkeypatch.setattr(Checker, "check", while_the_user_works)
    done = cli(*CHECK, "--json", "r.json", "--markdown", "r.md", "--html", "r.html")
    assert (done.exit_code, Path("r.md").read_text(), Path("r.html").exists()) == (2, "notes", True)
    assert all(name in done.stderr for name in ("r.json", "r.md"))
    assert "holds" in done.stdout


@pytest.fixture
def _interrupted_at_c(monkeypatch):
    check = Checker.check

    def until_c(self, entry):
        if entry.id == "c":
            raise KeyboardInterrupt
        return check(self, entry)

    monkeypatch.setattr(Checker, "check", until_c)


@pytest.mark.usefixtures("_interrupted_at_c")
def test_ctrl_c_keeps_the_finished_verdicts_and_does_not_pass():
    done = cli("check", "mine.conj.toml", "--up-to", 2, "--json", "r.json")
    report = walkcheck.Report.load("r.json")
    assert (done.exit_code, "2 hold" in done.stdout, report.ok) == (130, True, False)
    assert [result.verdict for result in report.results] == ["holds", "holds", "error"]
    assert report["c"].message == "not checked, as the run was interrupted; nor was 1 later claim"


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
@pytest.mark.parametrize(
    "words", [["--help"], [*CHECK, "--html", "r"], [*CHECK, "--json", "-", "--html", "r"]]
)
def test_a_closed_pipe_is_not_a_verdict(words):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *map(str, words)], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr, Path("r").exists()) == (141, b"", "r" in words)


def test_on_windows_paths_are_patterns_and_formulas_are_not(monkeypatch, capsys):
    import click

    from walkcheck.cli import main

    Path("notation").touch()
    monkeypatch.setattr(options, "SHELL_EXPANDS", False)
    assert len(json.loads(cli("check", "*.conj.toml", "--up-to", 2, "--json", "-").stdout)["results"]) == 4
    windows = type("Windows", (), {"name": "nt", "__getattr__": lambda _, name: getattr(os, name)})()
    monkeypatch.setattr(click.core, "os", windows)
    monkeypatch.setattr(sys, "argv", ["walkcheck", "terms", "n*n", "--up-to", "2"])
    main(standalone_mode=False)
    assert capsys.readouterr().out == "0 0\n1 1\n2 4\n"
