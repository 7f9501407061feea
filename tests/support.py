"""Helpers that the tests share."""

import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import walkcheck
from walkcheck.cli import main

ROOT = Path(__file__).parent.parent
GESSEL = "16^n (1/2)_n (5/6)_n / ((2)_n (5/3)_n)"
COMMAND = [sys.executable, "-m", "walkcheck"]


def checked(claim=None, *, options=None, **keys):
    """The result of one entry."""
    keys |= {} if claim is None else {"claim": claim}
    return walkcheck.check(
        walkcheck.Conjecture(**{"id": "claim"} | keys), **{"seed": 1} | (options or {})
    ).results[0]


def outcome(claim=None, **keys):
    result = checked(claim, **keys)
    return (result.verdict, result.witness) if result.verdict == "refuted" else result.verdict


def cli(*words):
    """The command line, in this process. Any exception but an exit fails the test."""
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, env={"COLUMNS": "80"})


def process(*words, **options):
    return subprocess.run(
        [*COMMAND, *map(str, words)], capture_output=True, text=True, timeout=120, **options
    )


def entries(**claims):
    return "".join(f'[[conjecture]]\nid = "{name}"\nclaim = "{claim}"\n' for name, claim in claims.items())


def few_or_many(few, many):
    """Parametrize `examples`, the size of a property-based test: `many` only with --deep."""
    return pytest.mark.parametrize("examples", [few, pytest.param(many, marks=pytest.mark.deep)])
