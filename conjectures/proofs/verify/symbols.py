"""Letters for the sequences and series of a readable proof. Nothing here bears on its truth."""

from collections.abc import Iterable
from itertools import chain, count

from walkcheck.conjectures.formula.syntax.tree import Node

_SEQUENCES, _SERIES = "uvwpqrsgh", "UVWXYZPRT"


class Symbols:
    """Each letter has one meaning, and none is a name that the statement uses."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._given: dict[tuple[str, Node], str] = {}

    def reserve(self, formulas: Iterable[Node]) -> None:
        self._taken |= {part.text.rstrip("'") for formula in formulas for part in formula.walk()}

    def sequence(self, term: Node, first: str = "") -> str:
        return self._letter(first, _SEQUENCES, term)

    def series(self, term: Node, first: str = "") -> str:
        return self._letter(first, _SERIES, term)

    def _letter(self, first: str, letters: str, term: Node) -> str:
        if (letters, term) not in self._given:
            words = chain(first, letters, (f"{letters[0]}{k}" for k in count(1)))
            self._given[letters, term] = word = next(word for word in words if word not in self._taken)
            self._taken.add(word)
        return self._given[letters, term]
