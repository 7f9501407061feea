"""Files of terms: b-files with an index on each line, and plain lists."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from flint import fmpq, fmpz
from walkcheck.conjectures.text_files import read_text
from walkcheck.oracle.errors import InputError

_EXACT = re.compile(r"([+-]?)0*([0-9]+)(?:\.0|L)?(?:/0*([1-9][0-9]*))?")
_NUMBER_LIKE = re.compile(r"[+-]?[0-9.][0-9.,_'’/]*([eE][+-]?[0-9]+)?L?")


@dataclass(frozen=True)
class TermFile:
    terms: tuple[fmpq, ...]
    first_index: int | None
    """None for a plain list."""


def exact_number(text: str) -> fmpq:
    """An integer of any length, or a fraction.

    >>> exact_number("−12"), exact_number("3/6")
    (-12, 1/2)
    """
    text = text.strip().replace("−", "-")
    # A float that is printed with ".0" is exact only below 2^53.
    if (match := _EXACT.fullmatch(text)) and (not text.endswith(".0") or len(match[2]) < 16):
        return fmpq(fmpz(match[2]), fmpz(match[3] or 1)) * (-1 if match[1] == "-" else 1)
    shown = text if len(text) < 40 else text[:37] + "..."
    if re.fullmatch(r"[+-]?[0-9.,]+[eE][+-]?[0-9]+|[+-]?[0-9]{16,}\.0", text):
        raise InputError(
            f"{shown} has been rounded, as spreadsheets do to long numbers; save the terms as text"
        )
    if _NUMBER_LIKE.fullmatch(text):
        raise InputError(f"{shown} is not an integer; write it with no decimal point or thousands separators")
    raise InputError(f"{shown!r} is not an integer")


def read_terms(path: Path) -> TermFile:
    rows: list[tuple[int, list[fmpq]]] = []
    lines = [
        (number, text)
        for number, line in enumerate(read_text(path).split("\n"), 1)
        if (text := re.sub(r"(#|//|^\s*%).*", "", line).replace("−", "-").strip()).strip(",;\"' \t")
    ]
    if lines and lines[0][1].lower().startswith(("<!doctype", "<html")):
        raise InputError(f"{path}: is a web page, not a list of terms")
    listing = any(re.search(r"^(\w+\s*:?=\s*)?[\[{(]\s*[+-]?[0-9]*\s*(,|$)", text) for _, text in lines[:1])
    listing = listing and not re.search(r"[\]})]\W*$", lines[0][1])
    for position, (number, text) in enumerate(lines):
        fields = _fields(text, last=position == len(lines) - 1)
        if not fields or (not rows and position < 3 and _is_header(fields)):
            continue
        try:
            _refuse_grouped_digits(text, fields)
            rows.append((number, [exact_number(field) for field in fields]))
        except InputError as error:
            raise InputError(f"{path}:{number}: {error}") from None
    if not rows:
        raise InputError(f"{path}: holds no terms")
    texts = dict(lines)
    wrapped = listing or all(texts[number].endswith((",", ";")) for number, _ in rows[:-1])
    return _arrange(path, rows, wrapped)


def _fields(text: str, *, last: bool) -> list[str]:
    if labelled := re.fullmatch(r"[A-Za-z]\w*[(\[]\s*(-?[0-9]+)\s*[)\]]\s*:?=\s*(\S+?)[,;.]?", text):
        return list(labelled.groups())
    text = re.sub(r"^[A-Za-z]\w*\s*:?=\s*(?=[\[{(0-9])|^A[0-9]{6}\s+(?=,)", "", text)
    if last:
        text = re.sub(r"(\.\.\.|…|(?<=[0-9\]})])\.)[\s\]});]*$", "", text)
    fields = re.findall(
        r'"([^"]*)"|([^ \t,;:|\[\](){}"]+)', re.sub(r"\s(?<![0-9].)|\s(?![0-9]{3}\b)", " ", text)
    )
    return [field for quoted, bare in fields if (field := (quoted or bare).strip().strip("'"))]


def _is_header(fields: list[str]) -> bool:
    """A line of column names or a title. A line of terms with a slip in it is not one."""
    words = sum(bool(re.match(r"[^\W\d]", field)) for field in fields)
    return bool(re.match(r"[^\W\d]", fields[0])) and (words > len(fields) - words or len(fields) == 1)


def _refuse_grouped_digits(text: str, fields: list[str]) -> None:
    """In `7 1,020,162` the commas separate thousands, not terms."""
    grouped = re.search(r"(?<![0-9,])[0-9]{1,3}(,[0-9]{3})+(?![0-9]|,[0-9])", text)
    mixed = re.search(r"[0-9][ \t;]+[0-9]|, ", text.strip())
    if (grouped and mixed) or any(re.fullmatch("0[0-9]{2}", field) for field in fields[1:]):
        raise InputError(f"{text[:40]!r} seems to have thousands separators; remove them")


def _arrange(path: Path, rows: list[tuple[int, list[fmpq]]], wrapped: bool) -> TermFile:
    """Decide between index-value pairs and a list, and refuse what could be either."""
    widths = [len(values) for _, values in rows]
    steps = [after[0] - before[0] for (_, before), (_, after) in pairwise(rows)]
    counting = len(rows) > 1 and 2 * steps.count(1) > len(steps)
    if (
        widths == [2]
        or (widths.count(2) > len(rows) / 2 and (counting or not wrapped))
        or (counting and min(widths) > 1)
    ):
        for (number, values), step in zip(rows, [1, *steps], strict=True):
            if len(values) != 2 or values[0].q != 1:
                raise InputError(
                    f"{path}:{number}: expected an index and a term, but the line has {len(values)} numbers"
                )
            if step != 1:
                fault = "a gap in the indices" if step > 1 else "a repeated or falling index"
                raise InputError(f"{path}:{number}: {fault}: {values[0]} follows {values[0] - step}")
        if abs(rows[0][1][0]) > 10**9:
            raise InputError(f"{path}:{rows[0][0]}: the index is too large")
        return TermFile(tuple(values[1] for _, values in rows), int(rows[0][1][0].p))
    if not wrapped and widths[0] == 1 and max(widths) > 1:
        number = next(number for number, values in rows if len(values) > 1)
        raise InputError(
            f"{path}:{number}: has several numbers where earlier lines have one; thousands separators?"
        )
    return TermFile(tuple(value for _, values in rows for value in values), None)
