"""`check`, `oeis` and `report`: the commands that end in a report."""

import shlex
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from walkcheck.api import check_entries
from walkcheck.commands.options import (
    BOUND,
    Outputs,
    combined,
    console,
    oracle_options,
    output_option,
    paths_argument,
    watched_run,
)
from walkcheck.conjectures.oeis.audit import audit
from walkcheck.conjectures.registry.conjecture import Conjecture, Entry
from walkcheck.conjectures.registry.loading import CATALOG, load_paths, matching
from walkcheck.conjectures.registry.writer import to_toml
from walkcheck.oracle.errors import InputError
from walkcheck.outputs import Render
from walkcheck.reports.report import Report
from walkcheck.reports.terminal import print_report, print_surprise

_report_options = combined(
    output_option("json", "the JSON report"),
    output_option("markdown", "the Markdown report"),
    output_option("html", "the HTML report"),
    click.option(
        "-v", "--verbose", is_flag=True, help="Show the details of every claim, not only of surprises."
    ),
)
_check_options = combined(
    click.option("-k", "keyword", metavar="TEXT", help="Only claims whose id or title holds this text."),
    click.option(
        "--up-to", type=BOUND, metavar="N", help="Take every variable up to N, whatever the entries say."
    ),
    click.option(
        "--modular", is_flag=True, help="Count modulo large random primes, which reaches much further."
    ),
    click.option("--deep", is_flag=True, help="Also run the entries that take minutes."),
    click.option(
        "--seed", type=int, metavar="N", help="Repeat a run's random choices.  [default: a new one]"
    ),
    oracle_options,
    _report_options,
)


class _Rendering:
    def __init__(self, options: dict[str, Any], inputs: Sequence[Path], toml: str | None = None) -> None:
        files = {name: options.pop(f"{name}_file") for name in ("json", "markdown", "html")}
        self.verbose, self.outputs = options.pop("verbose"), Outputs(inputs, toml=toml, **files)

    def show(self, report: Report, **others: Render) -> None:
        try:
            self.outputs.deliver(
                lambda: print_report(console(), report, verbose=self.verbose, errors=console(stderr=True)),
                json=report.to_json,
                markdown=report.to_markdown,
                html=report.to_html,
                **others,
            )
        finally:
            for result in report.results:
                if self.outputs.uses_stdout and result.verdict == "error":
                    print_surprise(console(stderr=True), result)


def _check(
    entries: Sequence[Entry], words: list[str], show: Callable[[Report], None], options: dict[str, Any]
) -> None:
    keyword = options.pop("keyword")
    run = watched_run(**options)
    words += ["-k", keyword] if keyword else []
    command = shlex.join(["walkcheck", *words, *run.flags()])
    report = check_entries(matching(entries, keyword), run, command, on_interrupt=show)
    show(report)
    if not report.results:
        raise InputError("nothing was checked: every selected entry needs --deep")
    errors = any(result.verdict == "error" for result in report.results)
    click.get_current_context().exit(2 if errors else 0 if report.ok else 1)


@click.command("check")
@paths_argument()
@_check_options
def check_command(paths: tuple[Path, ...], **options: Any) -> None:
    """Check conjecture files and folders, or else the bundled catalog.

    Each claim is checked exhaustively and in order, and then on samples beyond that range. The exit
    code is 0 if every verdict is the expected one, 1 if one is not, and 2 on any error.

    \b
    walkcheck check mine.conj.toml --html report.html
    walkcheck check -k gessel --up-to 1000
    """
    rendering = _Rendering(options, paths)
    _check(load_paths(paths or [CATALOG]), ["check", *map(str, paths)], rendering.show, options)


@click.command("oeis")
@paths_argument("ENTRY...", required=True)
@click.option("--steps", metavar="STEPS", help="The steps, where the title does not give them.")
@click.option("--start", metavar="POINT", help="The start point.")
@click.option("--sequence", metavar="FORMULA", help='What a(n) counts, as in "F(2n; 0, 0)".')
@output_option("toml", "the claims as a conjecture file")
@_check_options
def oeis_command(paths: tuple[Path, ...], toml_file: str | None, **options: Any) -> None:
    """Audit saved OEIS entries, or folders of them.

    An entry is a file in the OEIS's internal format. Its terms, a b-file beside it, and every
    formula line are checked against the walks that its title describes, or else against its terms.
    """
    rendering = _Rendering(options, paths, toml_file)
    model = {key: options.pop(key) for key in ("steps", "start", "sequence")}
    entries = audit(paths, **model)
    conjectures = [entry for entry in entries if isinstance(entry, Conjecture)]
    show = partial(rendering.show, toml=lambda: to_toml(conjectures))
    flags = [word for key, value in model.items() if value for word in (f"--{key}", value)]
    _check(entries, ["oeis", *map(str, paths), *flags], show, options)


@click.command("report")
@click.argument("file", type=click.Path(path_type=Path))
@_report_options
def report_command(file: Path, **options: Any) -> None:
    """Render a saved JSON report again, without computing."""
    # To write the JSON back where it came from loses nothing, unlike any other format.
    rewritten = options["json_file"] is not None and Path(options["json_file"]) == file
    _Rendering(options, [] if rewritten else [file]).show(Report.load(file))
