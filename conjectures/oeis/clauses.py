"""The prose around an OEIS formula: signatures, labels, and the words that join its clauses.

Only listed words are dropped. Any others reach the formula parser, which reports their place.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_DATE = r"[A-Z][a-z]{2} +\d{1,2},? +\d{4}"
_PERSON = r"(?:_[^_=]+_|[A-Z][^\W\d_]*\.?(?:[ '’-]?[^\W\d_]+\.?)*(?: \([^()]*(?:@|\(AT\))[^()]*\))?)"
_EDITED = (
    r"(?:[Cc]orrected|[Ee]dited|[Ss]implified|[Aa]dapted|[Aa]dded|[Pp]roved|[Cc]onjectured|[Ff]rom|after)"
)
_TAILS = [
    re.compile(rf"(?:{pattern})$")
    for pattern in (
        r"\(End\)\.?",
        rf"(?<=\d{{4}}) +(?:\([A-Z][a-z]+ [^()=<>]*{_DATE}\.?\)|\[[A-Z][a-z]+ [^\[\]=<>]*{_DATE}\.?\])\.?",
        rf"\s[-–—]+\s*(?:{_EDITED} (?:by )?)?_[^_=]+_(?:(?:,| and|, and) _[^_=]+_)*"
        rf"(?:,? +{_DATE})?(?:[,;] *{_EDITED} [^=]*)?\.?",
        rf"\s[-–—]+\s*(?>{_PERSON}), +{_DATE}\.?",
        rf"\[{_EDITED}\b[^\[\]=]*\]\.?|\({_EDITED} by [^()=]*\)\.?",
        r"\((?:[Cc]onjectured?|[Ee]mpirical(?:ly)?|[Pp]roved|see [^()=]*)\)\.?",
        r"(?<=[.,])\s+(?:[Cc]f\.|[Ss]ee) (?:(?!\b[aA]\().)*",
        r"(?<=\s)(?:\((?!Gamma|Catalan[^)])[A-Z][a-z]{3,}[\w\s.,&']*\)|\[[A-Z][a-z]{3,}[\w\s.,&']*\])\.?",
        r",? +for all n in Z\.?",
        r",? +(?:as|when|for) +n *(?:->|→) *\+?(?:oo|inf|infinity|∞)\.?",
        r"(?<!\.)\.|[;,]|(?<=\.\.\.)\s*\.",
    )
]
_HEDGES = (
    r"conjectur(?:e|es|ed|al)|empirical(?:ly)?|it (?:appears|seems) that|apparently|also|equivalently|theorem"
    r"|(?:d-finite|p-recursive|holonomic)(?: with)?|(?:linear )?recurrence(?: relation| equation)?|recursion"
    r"|asymptotics?|asymptotically|closed form|(?:explicit )?formula|\(of order \d+\)"
    r"|the(?: [a-z]+){0,2} conjecture is that|this sequence is given by the(?: simple)?"
    r"|the following|for this sequence is(?: apparently)? due to _[^_]+_"
)
_HEDGE = re.compile(rf"\s*(?:(?:{_HEDGES})(?![\w(])\s*[:,]?|\(\d{{1,2}}\)(?=\s+[A-Za-z0][^=]*=))\s*", re.I)
_GENERATING = re.compile(
    r"(?:the\s+)?(?:(?P<exponential>e\. ?g\. ?f\.?|egf\b|exponential generating function)"
    r"|(?:o\. ?)?g\. ?f\.?|o?gf\b|(?:ordinary )?generating function)\s*"
    r"(?:\((?:conjectured?|empirical)\)|in Maple notation|denoted by)?\s*(?:[:=]|is\b|appears to be\b)?\s*",
    re.I,
)
CASES = ("for", "if", "when")
_RANGE_THEN_FORMULA = re.compile(r"([a-z]\s*[<>]=?\s*-?\d+)\s+(?=[\w(].*=)")
_RANGE_IN_PARENTHESES = re.compile(r"(?<=[\w)\]!]) +\((?:for )?([a-z] ?>=? ?\d+)\)$")
_JOINT = re.compile(
    r"[(\[{]|[)\]}]|[;,]|(?<!\.)(?<!\.f)\.(?=\s+[A-Za-z])"
    r"|\b(?:where|with|for(?: all| every)?|when|and|otherwise|else"
    r"|satisf(?:ies|ying)(?: the(?: \w+)? equation)?|if(?=\s))\b:?|:(?!=)",
    re.I,
)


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
    return bool(re.search(r"conjectur|empirical|it (appears|seems)", line, re.I))


def lay_out(line: str) -> Layout:
    """
    >>> line = "Conjecture: a(n) = C(n, 2) for n > 0, with a(0) = 1. - _Some Name_, Jan 01 2020"
    >>> [(clause.joint, line[clause.start : clause.end]) for clause in lay_out(line).clauses]
    [('', 'a(n) = C(n, 2)'), ('for', 'n > 0'), ('with', 'a(0) = 1')]
    """
    start, end, generating = len(line) - len(line.lstrip()), len(line.rstrip()), None
    while tail := next(
        filter(None, (pattern.search(line[:end], max(start, end - 300)) for pattern in _TAILS)), None
    ):
        end = len(line[: tail.start()].rstrip())
    while True:
        if label := _HEDGE.match(line, start, end):
            start = label.end()
        elif generating is None and (label := _GENERATING.match(line, start, end)):
            start, generating = label.end(), "EGF" if label["exponential"] else "A"
        else:
            break
    return Layout(generating, list(_clauses(line, start, end)))


def _clauses(line: str, start: int, end: int) -> Iterator[Phrase]:
    joint, opens = "", True
    for word, stop, resume in _joints(line, start, end):
        text = line[start:stop]
        first, last = start + len(text) - len(text.lstrip()), start + len(text.rstrip())
        if joint in CASES and (bound := _RANGE_THEN_FORMULA.match(line, first, last)):
            yield Phrase(joint, first, bound.end(1), opens)
            joint, first = ",", bound.end()
        if aside := _RANGE_IN_PARENTHESES.search(line, first, last):
            yield Phrase(joint, first, aside.start(), opens)
            joint, opens, (first, last) = "for", False, aside.span(1)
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
    for match in _JOINT.finditer(line, start, end):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if depth == 0 and match[0] not in ")]}":
            yield match[0].lower().split()[0].rstrip(":") or ":", match.start(), match.end()
    yield "", end, end
