"""Saved OEIS entries, in the internal format."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from walkcheck.conjectures.files.terms import TermFile, exact_number, read_terms
from walkcheck.conjectures.files.text import FileError, read_text
from walkcheck.oracle.errors import InputError
from walkcheck.oracle.model import Model

Line = tuple[int, str]

_FIELD = re.compile(r"\s*%([A-Za-z])(?:\s+(A\d{6}))?(?:\s+(.*?))?\s*")
_NEXT_LABEL = re.compile(r"(?<=[\w)!]\.) +(?=(?:O\.g|E\.g|G)\.f\.:)")
_TITLE = re.compile(
    r"(?:a\(n\) is the |a\(n\) = )?number of walks within N\^(?P<dimension>[123]) ?(?:\([^()]*\))?,? "
    r"starting (?P<loop>and ending )?at (?P<start>\([\d, ]+\)|the origin),? ?"
    r"(?:(?:and )?ending (?:on the (?P<axis>vertical|horizontal|[xyz])[ -]axis"
    r"|at (?P<end>\([\d, ]+\)|the origin)),? ?)?"
    r"(?:and )?consisting of (?P<length>(?:\d+ ?\*? ?)?n(?: ?[+-] ?\d+)?) "
    r"steps taken from (?P<steps>\{[^{}]*\}) ?\.?",
    re.I,
)


@dataclass
class OeisEntry:
    number: str
    path: Path
    fields: dict[str, list[Line]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return " ".join(" ".join(text for _, text in self.fields.get("N", ())).split())

    def line_of(self, letter: str) -> int:
        return self.fields.get(letter, next(iter(self.fields.values())))[0][0]

    def offset(self) -> int:
        if "O" not in self.fields:
            raise FileError(
                self.path, None, f"{self.number} has no %O line, so the index of its first term is not known"
            )
        line, text = self.fields["O"][0]
        if not (match := re.fullmatch(r"([-−]?\d{1,9})(\s*,\s*\d+)?", text)):
            raise FileError(self.path, line, f"cannot read the offset {text!r}")
        return int(match[1].replace("−", "-"))

    def terms(self) -> list[str]:
        """Old entries give absolute values in %S to %U, and the signed terms in %V to %X."""
        terms = []
        for line, text in (
            line
            for letter in ("VWX" if "V" in self.fields else "STU")
            for line in self.fields.get(letter, ())
        ):
            try:
                terms += [str(exact_number(term)) for term in text.rstrip(", ").split(",") if text]
            except InputError as error:
                raise FileError(self.path, line, str(error)) from None
        if not terms:
            raise FileError(self.path, None, f"{self.number} lists no terms in a %S line")
        return terms

    def model(self) -> tuple[Model, str] | None:
        """The model and the counted sequence, if the whole title is of the standard form."""
        if not (title := _TITLE.fullmatch(self.title)):
            return None
        dimension = int(title["dimension"])

        def point(text: str) -> str:
            return text.strip("()") if "(" in text else ", ".join("0" * dimension)

        model, end = Model.of(title["steps"], point(title["start"])), ", ".join("*" * dimension)
        if title["loop"] or title["end"]:
            end = point(title["end"] or title["start"])
        elif axis := (title["axis"] or "").lower():
            if dimension != 2 and axis not in "xyz":
                return None
            free = {"horizontal": 0, "vertical": 1}.get(axis, "xyz".find(axis))
            end = ", ".join("*" if k == free else "0" for k in range(dimension))
        return model, f"F({title['length'].replace(' ', '')}; {end})"

    def formulas(self) -> list[Line]:
        """One for each formula: block markers go, lines are joined, and a further label starts a new one."""
        formulas: list[Line] = []
        label, unfinished = "", False
        for line, text in self.fields.get("F", ()):
            if opening := re.fullmatch(
                r"(?:(Conjectures?|Empirical\w*) )?[Ff]rom .*?\(Start\):?(.*)|\(Start\)(.*)", text
            ):
                text, label, unfinished = (opening[2] or opening[3] or "").strip(), "", False
            text, closed = re.subn(r"\s*\(End\)\.?$", "", text)
            numbered = re.match(r"\(\d{1,2}[a-z]?\)\s+(?=.*=)", text)
            if numbered and formulas and unfinished and formulas[-1][1].endswith(":"):
                label = formulas.pop()[1]  # it introduces each of the numbered formulas
            if numbered:
                formulas.append((line, f"{label} {text[numbered.end() :]}".strip()))
            elif (
                formulas
                and text
                and (
                    unfinished
                    or re.fullmatch(r"[\d\s,.-]+", text)
                    or re.match(r"(where|with|and|[+*/=])\s|for n\b[^a]*$", text)
                )
            ):
                formulas[-1] = formulas[-1][0], f"{formulas[-1][1]} {text}"
            elif text:
                formulas.append((line, text))
            unfinished = (
                bool(text)
                and not closed
                and bool(re.search(r"([-+*/=,:(]|\b(where|with|and)|(^|and )[Ff]or \w ?>=? ?\d+)$", text))
            )
        expansions = [
            (line, text)
            for line, text in self.fields.get("e", ())
            if re.match(r"(E\.g|G)\.f\.:? (A\(x\) )?= .*\+ \.\.\.", text)
        ]
        return [(line, part) for line, text in formulas for part in _NEXT_LABEL.split(text)] + expansions


def read_entries(path: Path) -> list[OeisEntry]:
    entries: list[OeisEntry] = []
    for line, text in enumerate(read_text(path).split("\n"), 1):
        if match := _FIELD.fullmatch(text):
            named = match[2] or (
                entries[-1].number if entries else (re.findall(r"A\d{6}", path.name) or [path.stem])[0]
            )
            if not entries or entries[-1].number != named:
                entries.append(OeisEntry(named, path))
            entries[-1].fields.setdefault(match[1], []).append((line, match[3] or ""))
        elif entries and text.strip() and not text.lstrip().startswith(("#", "Search:", "Showing")):
            raise FileError(
                path, line, "this line does not begin with a field such as %F; was a long line wrapped?"
            )
    if not entries:
        raise FileError(
            path, None, "is not an OEIS entry in the internal format, whose lines begin with %S, %N, %F, ..."
        )
    return entries


def read_terms_or_entry(path: Path) -> TermFile:
    """Wherever a file of terms is wanted, a saved entry will do."""
    if not re.search(r"^\s*%S A\d{6}", read_text(path), re.M):
        return read_terms(path)
    entry, *others = read_entries(path)
    if others:
        raise FileError(path, None, "holds several entries, so it is not clear whose terms are meant")
    return TermFile(tuple(map(exact_number, entry.terms())), entry.offset())
