"""The prose around an OEIS formula: signatures, labels, and the words that join its clauses.

Only listed words are dropped. Any others reach the formula parser, which reports their place.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from walkcheck.conjectures.oeis import prose

CASES = ("for", "if", "when")
_LONGEST_ENDING = 300


@dataclass(frozen=True)
class Phrase:
    joint: str
    """The word or mark before it."""
    start: int
    end: int
    opens: bool
    """Whether it begins a sentence, so that a range in it speaks of what follows."""


@dataclass(frozen=True)
class Layout:
    generating: str | None
    """If the line is labelled as a generating function: the name of that, A or EGF."""
    clauses: list[Phrase]


def is_conjectural(line: str) -> bool:
    return bool(prose.CONJECTURAL.search(line))


def lay_out(line: str) -> Layout:
    """
    >>> line = "Conjecture: a(n) = C(n, 2) for n > 0, with a(0) = 1. - _Some Name_, Jan 01 2020"
    >>> [(clause.joint, line[clause.start : clause.end]) for clause in lay_out(line).clauses]
    [('', 'a(n) = C(n, 2)'), ('for', 'n > 0'), ('with', 'a(0) = 1')]
    """
    start, end, generating = len(line) - len(line.lstrip()), len(line.rstrip()), None
    while ending := _ending(line[:end], start):
        end = len(line[: ending.start()].rstrip())
    while True:
        if label := prose.HEDGE.match(line, start, end):
            start = label.end()
        elif generating is None and (label := prose.GENERATING.match(line, start, end)):
            start, generating = label.end(), "EGF" if label["exponential"] else "A"
        else:
            break
    return Layout(generating, list(_clauses(line, start, end)))


def _ending(line: str, start: int) -> re.Match[str] | None:
    matches = (pattern.search(line, max(start, len(line) - _LONGEST_ENDING)) for pattern in prose.ENDINGS)
    return next(filter(None, matches), None)


def _clauses(line: str, start: int, end: int) -> Iterator[Phrase]:
    joint, opens = "", True
    for word, stop, resume in _joints(line, start, end):
        text = line[start:stop]
        first, last = start + len(text) - len(text.lstrip()), start + len(text.rstrip())
        if joint in CASES and (bound := prose.RANGE_THEN_FORMULA.match(line, first, last)):
            yield Phrase(joint, first, bound.end("range"), opens)
            joint, first = ",", bound.end()
        if aside := prose.RANGE_IN_PARENTHESES.search(line, first, last):
            yield Phrase(joint, first, aside.start(), opens)
            joint, opens, (first, last) = "for", False, aside.span("range")
        if first < last or joint in ("otherwise", "else"):
            yield Phrase(joint, min(first, last), last, opens)
            joint, opens = word, word in (";", ".", "and")
        elif word not in (",", ":", "and"):  # of ", for" the more telling joint is kept
            joint = word
        else:
            opens |= word == "and"
        start = resume


def _joints(line: str, start: int, end: int) -> Iterator[tuple[str, int, int]]:
    """Each joint outside all brackets, with where it starts and ends; then the end itself."""
    depth = 0
    for match in prose.JOINT.finditer(line, start, end):
        depth += bool(match["opening"]) - bool(match["closing"])
        if depth == 0 and not match["closing"]:
            yield match[0].lower().split()[0].rstrip(":") or ":", match.start(), match.end()
    yield "", end, end
