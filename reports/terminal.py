"""The terminal report. Users' text is always wrapped in `Text`, so it is never read as markup."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import PurePath

from rich.console import Console
from rich.text import Text

from walkcheck.conjectures.claims.coverage import span_text
from walkcheck.conjectures.claims.results import CrossCheck, Described, Outcome, Proof, plural
from walkcheck.conjectures.formula.evaluation.points import point_text
from walkcheck.conjectures.kinds import wording_of
from walkcheck.reports import text
from walkcheck.reports.proofs import proofs_of, written
from walkcheck.reports.record import RunRecord, by_heading
from walkcheck.reports.text import one_line, visible

STYLES = {
    "proved": "bold green",
    "holds": "green",
    "expected": "cyan",
    "open": "yellow",
    "surprise": "bold red",
    "error": "bold magenta",
}


def print_report(
    console: Console, report: RunRecord, *, verbose: bool = False, errors: Console | None = None
) -> None:
    """The details of errors go to `errors`, if that is given."""

    widths = sorted(len(item.id) for item in [*report.results, *report.skipped]) or [0]
    id_width = min(max(widths[len(widths) * 9 // 10], 12), max(12, (console.width - 20) // 2))
    for heading, items in by_heading(report):
        console.print()
        _put(console, [Text(one_line(heading or "Conjectures"), "bold")])
        for item in items:
            _put(console, _row(console, item, id_width))
            if isinstance(item, Outcome) and item.as_expected:
                _put(console, details(item) if verbose else _glimpse(item, console.width - 4), 4, 9)
    for result in (result for result in report.results if not result.as_expected):
        print_surprise(errors if errors and result.verdict == "error" else console, result)
    console.print()
    _put(console, _cross_check_lines(report.cross_checks))
    surprises = sum(not result.as_expected and result.verdict != "error" for result in report.results)
    verdict = f". {surprises} unexpected" if surprises else ". All as expected" if report.ok else ""
    console.print(
        Text(
            f"{text.tally(report.results, len(report.skipped))}{verdict}.",
            "bold green" if report.ok else "bold red",
        )
    )
    console.print(
        Text(
            f"Seed {report.seed}, {report.seconds:.1f} s. To hold in a range is not to be proved.",
            "dim",
        )
    )


def print_surprise(console: Console, result: Outcome) -> None:
    mark, word, style = text.badge(result)
    console.print()
    _put(console, [Text.assemble((f"{mark} {word} ", STYLES[style]), (one_line(result.id), "bold"))])
    if result.verdict != "error":
        _put(console, details(result), 2, 9)
        return
    # Unbroken and unindented, so that editors can follow `file:line:` and the marks stay in place.
    for line in details(result):
        console.print(line, soft_wrap=True)


def _put(console: Console, lines: Iterable[Text], indent: int = 0, hanging: int = 0) -> None:
    for line in lines:
        for position, part in enumerate(_wrapped(console, line, console.width - indent, hanging)):
            console.print(Text(" " * (indent + hanging * (position > 0))) + part, soft_wrap=True)


def _wrapped(console: Console, line: Text, width: int, hanging: int = 0) -> list[Text]:
    parts = [line] if line.cell_len <= width else list(line.wrap(console, max(width - hanging, 10)))
    for part in parts:
        part.rstrip()
    return parts


def _row(console: Console, item: Described, id_width: int) -> Iterator[Text]:
    """Verdict, id, range and time. What is too long for its column goes on below."""
    badge, notes, seconds = Text("– skipped", "dim"), "runs with --deep", ""
    width = max(10, console.width - id_width - 19)
    if isinstance(item, Outcome):
        mark, word, style = text.badge(item)
        extent = point_text(item.witness or {}) if item.verdict == "refuted" else _extent(item, width)
        if item.verdict == "error":
            extent = f"{PurePath(item.file).name}:{item.line or 1}" if item.file else ""
        if item.proof:
            extent = f"{extent}; " * bool(item.witness) + f"by {item.proof.method}"
        asides = [
            extent,
            item.evidence if item.evidence != "exact" and not item.proof else "",
            text.expectation(item),
        ]
        badge, notes = Text(f"{mark} {word}", STYLES[style]), one_line("; ".join(filter(None, asides)))
        seconds = text.seconds(item.seconds)
    head = Text.assemble(badge, " " * (12 - badge.cell_len), one_line(item.id))
    if head.cell_len > 12 + id_width:
        yield head
        head = Text()
    for part in _wrapped(console, Text(notes), width):
        head.pad_right(13 + id_width - head.cell_len)
        part.pad_right(width - part.cell_len)
        yield Text.assemble(head, part, (seconds.rjust(6), "dim"))
        head, seconds = Text(), ""


def _extent(result: Outcome, width: int) -> str:
    """The coverage in short: variables with one range share it, and the samples' reach goes if it must."""
    coverage, names = result.coverage, defaultdict(list)
    if not coverage.ranges or coverage.order is not None:
        return coverage.summary
    for name, (low, high) in coverage.ranges.items():
        names[span_text(low, high)].append(name)
    extent = ", ".join(f"{','.join(group)} = {span}" for span, group in names.items())
    extent += f" + {coverage.samples} samples" if coverage.samples else ""
    reach = f" ≤ {coverage.largest_index}" if coverage.samples else ""
    return extent + reach if len(extent + reach) <= width else extent


def _glimpse(result: Outcome, width: int) -> Iterator[Text]:
    if wording_of(result.kind).previews_equations:
        yield from (
            Text(text.shortened(one_line(formula.text), width), "dim") for formula in result.equations[:4]
        )
    if result.obstacle:
        yield Text(text.shortened(f"not proved: {one_line(result.obstacle)}", 3 * width), "dim")
    if result.partial_proof:
        yield Text(text.shortened(one_line(result.message.rpartition("; ")[2]), 3 * width), "dim")
    if result.corrected_by:
        yield Text(f"corrected by {one_line(', '.join(result.corrected_by))}", "dim")


def details(result: Outcome) -> Iterator[Text]:
    """All that a reader needs about one result. pytest shows the same lines for a failure."""

    def line(label: str, value: object) -> Text:
        return Text.assemble((f"{label:<8} ", "dim"), text.shortened(one_line(value), 600))

    if result.verdict == "error":
        yield from (Text(visible(part)) for part in result.message.split("\n"))
        return
    asides = "; ".join(filter(None, [f"evidence: {result.evidence}", text.expectation(result)]))
    if result.title:
        yield line("title", result.title)
    yield line("claim", result.claim or (result.statement.text if result.statement else ""))
    if result.rules:
        yield line("model", text.rules(result))
    if result.file:
        yield line("from", f"{result.file}:{result.line}" + (f" ({result.source})" if result.source else ""))
    yield line(
        "result",
        f"{result.message} ({asides})",
    )
    if result.witness:
        yield line(
            "witness",
            point_text(result.witness) + (f" ({least})" if (least := text.leastness(result)) else ""),
        )
    if result.left is not None and result.right is not None:
        for label, (before, here, after) in zip(
            ("left", "right"), text.marked_pair(result.left, result.right), strict=True
        ):
            yield Text.assemble(
                (f"{label:<8} ", "dim"), visible(before), (visible(here), "bold underline"), visible(after)
            )
        if len(before) > 6:
            yield Text(" " * (9 + len(before)) + "^")
    for formula in result.equations:
        yield line("found", formula.text)
    for repair in result.repairs:
        yield line("repair", f"{repair.description} (checked: {repair.checked})")
        yield line("", repair.claim.text + (f", where {repair.where}" if repair.where else ""))
    for label, value in (
        ("corrects", result.corrects),
        ("see", ", ".join(result.corrected_by)),
        ("note", result.note),
    ):
        if value:
            yield line(label, value)
    for proof in proofs_of(result):
        yield from proof_lines(proof)


def proof_lines(proof: Proof) -> Iterator[Text]:
    for paragraph in (proof.theorem, *proof.steps):
        yield Text.assemble((f"{one_line(paragraph.title)}. ", "bold"), one_line(written(paragraph)))
    if proof.certificate:
        yield Text(f"Certificate: {one_line(proof.certificate)}", "dim")


def print_claim(console: Console, result: Outcome, *, verbose: bool) -> None:
    """The answer of `prove`."""
    if result.proof:
        mark, word = ("∎", "Proved") if result.verdict == "holds" else ("⊘", "Disproved")
        console.print(
            Text(f"{mark} {word} by {result.proof.method}.", STYLES["proved" if mark == "∎" else "surprise"])
        )
        print_proof(console, result.proof, verbose=verbose)
        return
    console.print(Text("✗ Refuted." if result.is_certain else "✗ Not proved.", STYLES["surprise"]))
    _put(console, details(result if verbose else result.but(partial_proof=None)), 2, 9)


def print_proof(console: Console, proof: Proof, *, verbose: bool) -> None:
    """Its theorem, and with `verbose` its steps."""
    _put(console, proof_lines(proof if verbose else proof.but(steps=[])), 2, 2)


def _cross_check_lines(checks: Sequence[CrossCheck]) -> Iterator[Text]:
    for check in (check for check in checks if not check.agrees):
        yield Text(f"Cross-check FAILED for {one_line(check.model)}: {one_line(check.mismatch)}", "bold red")
    if agreeing := [check for check in checks if check.agrees]:
        models = len({check.model for check in agreeing})
        methods = ", ".join(dict.fromkeys(check.method for check in agreeing))
        counts = sum(check.counts for check in agreeing)
        yield Text(
            f"Cross-check: the recurrence agrees with {one_line(methods)}"
            f" on {counts:,} short counts of {plural(models, 'model')}.",
            "dim",
        )
