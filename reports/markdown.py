"""The Markdown report."""

import re
from collections.abc import Iterator

from walkcheck.conjectures.claims.results import Outcome
from walkcheck.conjectures.formula.evaluation.points import point_text
from walkcheck.reports import text
from walkcheck.reports.proofs import proofs_of, written
from walkcheck.reports.record import RunRecord, by_heading

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}


def escaped(value: object) -> str:
    r"""
    >>> print(escaped("<b>a|b</b> [x](y)"))
    &lt;b&gt;a\|b&lt;/b&gt; \[x\](y)
    """
    return re.sub(r"[&<>\\`*_|\[\]#$~!]", lambda m: _ENTITIES.get(m[0], "\\" + m[0]), text.one_line(value))


def markdown_report(report: RunRecord) -> str:
    lines = [
        "# walkcheck report",
        "",
        f"**{text.tally(report.results, len(report.skipped))}.** {text.CAVEAT}",
    ]
    if surprises := [result for result in report.results if not result.as_expected]:
        lines += ["", "## Surprises and errors"]
        lines += [line for result in surprises for line in _details(result)]
    for heading, items in by_heading(report):
        lines += ["", f"## {escaped(heading or 'Conjectures')}", ""]
        lines += ["| Verdict | Id | Claim | Result | Evidence | Time |", "|---|---|---|---|---|--:|"]
        for item in items:
            cells = ["– skipped", item.id, item.title or item.claim or "", "runs with --deep", "", ""]
            if isinstance(item, Outcome):
                mark, word, _ = text.badge(item)
                cells[0] = f"{mark} {word}" + (
                    f" ({expected})" if (expected := text.expectation(item)) else ""
                )
                cells[3:] = item.message.partition("\n")[0], item.evidence or "", text.seconds(item.seconds)
            lines.append("| " + " | ".join(escaped(text.shortened(cell, 300)) for cell in cells) + " |")
        for item in items:
            if (
                isinstance(item, Outcome)
                and item.as_expected
                and (item.verdict == "refuted" or item.equations or proofs_of(item))
            ):
                lines += _details(item)
    lines += ["", "## This run", ""]
    for check in report.cross_checks:
        outcome = (
            f"agrees with the recurrence on {check.counts} counts, to length {check.length}"
            if check.agrees
            else check.mismatch
        )
        lines.append(f"- Cross-check of {escaped(check.model)}, {escaped(check.method)}: {escaped(outcome)}")
    lines.append(f"- walkcheck {escaped(report.version)}, seed {report.seed}: {escaped(report.command)}")
    return "\n".join(lines) + "\n"


def _details(result: Outcome) -> Iterator[str]:
    facts = [
        ("Title", result.title),
        ("Claim", result.claim),
        ("Model", text.rules(result)),
        ("Source", result.source),
        ("Result", result.message.partition("\n")[0]),
    ]
    if result.witness:
        facts.append(
            (
                "Witness",
                point_text(result.witness) + (f" ({least})" if (least := text.leastness(result)) else ""),
            )
        )
    if result.left is not None and result.right is not None:
        facts += zip(
            ("Left", "Right"), map("".join, text.marked_pair(result.left, result.right)), strict=True
        )
    facts += [("Found", formula.text) for formula in result.equations]
    facts += [("Repair", f"{r.description}: {r.claim.text} (checked: {r.checked})") for r in result.repairs]
    facts += [("Corrected by", ", ".join(result.corrected_by)), ("Note", result.note)]
    yield from ("", f"### {escaped(result.id)}", "")
    yield from (f"- {label}: {escaped(value)}" for label, value in facts if value)
    for proof in proofs_of(result):
        for paragraph in (proof.theorem, *proof.steps):
            yield from ("", f"**{escaped(paragraph.title)}.** {escaped(written(paragraph))}")
