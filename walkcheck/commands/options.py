"""Options and output that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from rich.console import Console

from walkcheck.conjectures.claims.run import Run
from walkcheck.oracle.counts import DEFAULT_MAX_COST
from walkcheck.oracle.errors import InputError
from walkcheck.oracle.storage import write_atomically
from walkcheck.reports.progress import ProgressDisplay

Command = Callable[..., Any]
BOUND = click.IntRange(0, 10**18)
FORMULA_SETTINGS = {"ignore_unknown_options": True}
"""So that a formula may begin with a minus sign."""


def combined(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def output_option(name: str, what: str) -> Callable[[Command], Command]:
    return click.option(
        f"--{name}", f"{name}_file", metavar="FILE", help=f"Write {what}; - is standard output."
    )


model_options = combined(
    click.option(
        "--steps",
        default="E W NE SW",
        show_default=True,
        metavar="STEPS",
        help="Compass steps, a name such as kreweras, or vectors.",
    ),
    click.option("--start", metavar="POINT", help='The start point, as in "1, 0".  [default: the origin]'),
)
oracle_options = combined(
    click.option(
        "--max-cost",
        type=click.FloatRange(0, min_open=True),
        default=DEFAULT_MAX_COST,
        metavar="SECONDS",
        help=f"Refuse work that is estimated to take longer on one core.  [default: {DEFAULT_MAX_COST:g}]",
    ),
    click.option(
        "--jobs",
        type=click.IntRange(1, 4096),
        metavar="N",
        help="Threads for counting.  [default: all cores]",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Count on this Dask cluster."),
)


def watched_run(**options: Any) -> Run:
    return Run(
        **{key: value for key, value in options.items() if value is not None}, progress=ProgressDisplay()
    )


def console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, highlight=False, emoji=False, markup=False)


class Outputs:
    """The files that a command will write. They are tried first, so that a slip does not cost a long run."""

    def __init__(self, *files: str | None) -> None:
        named = [file for file in files if file is not None]
        if len({file if file == "-" else Path(file).resolve() for file in named}) < len(named):
            raise InputError("two outputs go to the same place")
        for path in (Path(file) for file in named if file != "-"):
            if path.is_dir():
                raise InputError(f"{path}: cannot be written, as it is a folder")
            if not (parent := next(above for above in path.resolve().parents if above.exists())).is_dir():
                raise InputError(f"{path}: cannot be written, as {parent} is not a folder")
        self.uses_stdout = "-" in named

    @staticmethod
    def write(file: str | None, text: Callable[[], str]) -> None:
        if file == "-":
            click.echo(text().encode(errors="replace"), nl=False)
        elif file is not None:
            try:
                write_atomically(Path(file), text())
            except OSError as error:
                raise InputError(f"{file}: cannot be written: {error.strerror}") from None
