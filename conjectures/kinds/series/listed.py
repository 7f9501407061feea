"""Which listed terms a series claim has checked. A term may be read, and then fall past the last degree."""

from bisect import bisect_left
from dataclasses import replace

from walkcheck.conjectures.claims.listed import lists_of, unchecked_terms
from walkcheck.conjectures.kinds.series.expansion import Expander
from walkcheck.conjectures.kinds.series.reach import Reach
from walkcheck.oracle.errors import WalkcheckError


def unchecked(reach: Reach) -> str:
    checked = set()
    for name in lists_of(reach.claim):
        indices = sorted(index for other, index in reach.last.read if other == name)
        if indices and not _matters(reach, name, indices[-1]):
            indices = indices[: _how_many_matter(reach, name, indices)]
        checked |= {(name, index) for index in indices}
    return unchecked_terms(reach.claim, checked)


def _how_many_matter(reach: Reach, name: str, indices: list[int]) -> int:
    """Later terms are felt at higher degrees, so those that matter come first. Mostly, few do not."""
    step = 2
    while step < len(indices) and not _matters(reach, name, indices[-step]):
        step *= 4
    start = max(len(indices) - step, 0)
    return bisect_left(indices, True, start, key=lambda index: not _matters(reach, name, index))


def _matters(reach: Reach, name: str, index: int) -> bool:
    """Whether the check would have noticed another value of this term."""
    scope = reach.claim.scope
    listed = scope.listed[name]
    terms = list(listed.terms)
    terms[index - listed.offset] += 1
    changed = replace(scope, listed={**scope.listed, name: replace(listed, terms=tuple(terms))})
    expander = Expander(changed, reach.claim.run.oracle, reach.names)
    points = list(reach.passed)
    try:
        return any(
            expander.expand(reach.claim.formula, reach.domain.env(point), reach.last.degree).wrong
            for point in dict.fromkeys([points[-1], *points[:3]])
        )
    except WalkcheckError:
        return True
