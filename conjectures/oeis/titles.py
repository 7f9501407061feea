"""Models that the usual titles suggest. One is taken only if it gives every listed term."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import scope_of
from walkcheck.conjectures.files.oeis_entry import OeisEntry
from walkcheck.conjectures.files.terms import exact_number
from walkcheck.conjectures.formula.evaluation.evaluator import Evaluator
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.syntax.tree import call, name
from walkcheck.conjectures.registry.conjecture import Conjecture
from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.errors import WalkcheckError

_AVOIDING = re.compile(
    r"""Number\ of\ (?: Dyck\ paths\ of\ semilength\ n | Dyck\ n-paths
                      | (?P<motzkin> Motzkin\ paths\ of\ length\ n | Motzkin\ n-paths ) )
    \ (?: with\ no | having\ no | avoiding | that\ avoid ) \ (?P<pattern> [UDHF]{2,8} ) (?:'?s)? \.?""",
    re.X,
)
_TO_A_POINT = re.compile(
    r"""Number\ of\ (?:lattice\ )? paths\ from\ \(0,\ ?0\)\ to\ \( (?P<end> \d?n,\ ?\d?n ) \)
    \ (?:using|with)\ (?:the\ )? steps\ (?P<steps> (?: \(\d,\ ?\d\) (?:,?\ and\ |,\ ?)? )+ ) \.?""",
    re.X,
)
_HEIGHTS = {"U": "1", "D": "-1", "H": "0", "F": "0"}
_SECONDS = 2


def suggested(entry: OeisEntry) -> dict[str, Any]:
    """The keys of a model, or none."""
    terms, term = list(map(exact_number, entry.terms())), call("a", name("n"))
    for keys in _candidates(entry.title):
        with suppress(WalkcheckError):
            evaluator = Evaluator(scope_of(Conjecture(id="title", **keys)), Oracle())
            points = [at({"n": n}) for n in range(entry.offset(), entry.offset() + len(terms))]
            if depth.cost_at(evaluator, term, points[-1:]) < _SECONDS and all(
                evaluator.value(term, point) == listed
                for point, listed in zip(points[::-1], terms[::-1], strict=True)
            ):
                return keys
    return {}


def _candidates(title: str) -> Iterator[dict[str, Any]]:
    if match := _AVOIDING.fullmatch(title):
        steps, length = ([1, 0, -1], "n") if match["motzkin"] else ([1, -1], "2n")
        pattern = " ".join(_HEIGHTS[letter] for letter in match["pattern"])
        yield {"steps": steps, "avoid": [pattern], "sequence": f"F({length}; 0)"}
    elif match := _TO_A_POINT.fullmatch(title):
        vectors = [[int(x), int(y)] for x, y in re.findall(r"(\d), ?(\d)", match["steps"])]
        yield {"steps": vectors, "sequence": f"F(*; {match['end']})"}
