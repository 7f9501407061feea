"""Files of terms: b-files with an index on each line, and plain lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from flint import fmpq, fmpz

from walkcheck.conjectures.files.text import FileError, read_text
from walkcheck.oracle.errors import InputError

_EXACT = re.compile(r"([+-]?)0*([0-9]+)(?:\.0|L)?(?:/0*([1-9][0-9]*))?")
_PAIR = re.compile(r"[\[{(]\s*-?[0-9]+\s*,\s*[-+0-9/]+\s*[\]})]")
_NUMBER_LIKE = re.compile(r"[+-]?[0-9.][0-9.,_'’/]*([eE][+-]?[0-9]+)?L?")


@dataclass(frozen=True)
class TermFile:
    terms: tuple[fmpq, ...]
    first_index: int | None
    """None for a plain list."""


class Row(NamedTuple):
    line: int
    text: str
    values: list[fmpq]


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
    lines = list(_lines(path))
    if lines and lines[0][1].lower().startswith(("<!doctype", "<html")):
        raise FileError(path, None, "is a web page, not a list of terms")
    rows: list[Row] = []
    columns = 0
    for position, (number, text) in enumerate(lines):
        fields = _fields(text, last=position == len(lines) - 1)
        if fields and not rows and position < 3 and _is_header(fields):
            columns = len(re.split("[,;\t]", text))
        elif fields:
            try:
                _refuse_grouped_digits(text, fields)
                rows.append(Row(number, text, [exact_number(field) for field in fields]))
            except InputError as error:
                raise FileError(path, number, str(error)) from None
    if not rows:
        raise FileError(path, None, "holds no terms")
    if columns == 2 and all(len(row.values) == 1 and re.search("[,;]", row.text) for row in rows):
        raise FileError(path, rows[0].line, "one of the two columns is empty")
    opens_list = re.fullmatch(r"(\w+\s*:?=\s*)?[\[{(][^\]})]*", lines[0][1]) and not _PAIR.fullmatch(
        rows[0].text
    )
    return _arrange(path, rows, bool(opens_list) or all(row.text.endswith((",", ";")) for row in rows[:-1]))


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """Without comments, and with each bracketed (index, term) pair as a line of its own."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if cell := re.search(r"#(N/A|(DIV/0|VALUE|NUM|REF|NULL)!|NAME\?)", line):
            raise FileError(path, number, f"{cell[0]} is a spreadsheet's error, not a term")
        text = re.sub(r"(#|//|^\s*%).*", "", line).replace("−", "-").strip()
        if (pairs := _PAIR.findall(text)) and not re.search("[0-9]", _PAIR.sub("", text)):
            yield from ((number, pair) for pair in pairs)
        elif text.strip(",;\"' \t"):
            yield number, text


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
    if fields[0].lower() in ("nan", "inf", "n/a", "na", "null", "none"):
        return False
    words = sum(bool(re.match(r"[^\W\d]", field)) for field in fields)
    return bool(re.match(r"[^\W\d]", fields[0])) and (words > len(fields) - words or len(fields) == 1)


def _refuse_grouped_digits(text: str, fields: list[str]) -> None:
    """In `7 1,020,162` the commas separate thousands, not terms."""
    grouped = re.search(r"(?<![0-9,])[0-9]{1,3}(,[0-9]{3})+(?![0-9]|,[0-9])", text)
    mixed = re.search(r"[0-9][ \t;]+[0-9]|, ", text.strip())
    if (grouped and mixed) or any(re.fullmatch("0[0-9]{2}", field) for field in fields[1:]):
        raise InputError(f"{text[:40]!r} seems to have thousands separators; remove them")


def _arrange(path: Path, rows: list[Row], wrapped: bool) -> TermFile:
    """Decide between index-value pairs and a list, and refuse what could be either."""
    widths = [len(row.values) for row in rows]
    steps = [after.values[0] - before.values[0] for before, after in pairwise(rows)]
    counting = 2 * steps.count(1) > len(steps)
    if len(rows) == 1:
        indexed = widths == [2] and not re.search("[,;]", rows[0].text)
    else:
        indexed = (counting and min(widths) > 1) or (
            2 * widths.count(2) > len(rows) and (counting or not wrapped)
        )
    if not indexed:
        if not wrapped and widths[0] == 1 and max(widths) > 1:
            line = next(row.line for row in rows if len(row.values) > 1)
            raise FileError(path, line, "has several numbers, unlike earlier lines; thousands separators?")
        return TermFile(tuple(value for row in rows for value in row.values), None)
    for (line, _, values), step in zip(rows, [1, *steps], strict=True):
        if len(values) != 2 or values[0].q != 1 or abs(values[0]) > 10**9:
            raise FileError(path, line, "expected an index and a term")
        if step != 1:
            fault = "a gap in the indices" if step > 1 else "a repeated or falling index"
            raise FileError(path, line, f"{fault}: {values[0]} follows {values[0] - step}")
    return TermFile(tuple(row.values[1] for row in rows), int(rows[0].values[0].p))
