"""Supplied terms: which lists a claim rests on, and the words for those that a check left out."""

from collections.abc import Collection, Sequence
from itertools import groupby

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.claims.coverage import span_text

COMPARED = "listed"
"""The name under which the values stand that a formula is held against."""
_MOST_RUNS = 5


def lists_of(claim: Claim) -> dict[str, range]:
    """The indices of each listed sequence that the statement uses."""
    scope = claim.scope
    used = (scope.reached(claim.formula) & scope.listed.keys()) - scope.definitions.keys()
    lists = {name: scope.listed[name] for name in sorted(used)}
    return {name: range(listed.offset, listed.offset + len(listed.terms)) for name, listed in lists.items()}


def unchecked_terms(claim: Claim, read: Collection[tuple[str, int]], *, sampled: bool = False) -> str:
    """Names the listed terms that are not among those `read`. `sampled` says that samples met some."""
    remarks = []
    for name, indices in lists_of(claim).items():
        if missed := [index for index in indices if (name, index) not in read]:
            whose = "" if name in ("a", COMPARED) else f" of {name}"
            verb = "was" if len(missed) == 1 else "were"
            remarks.append(
                f"{len(missed):,} of the {len(indices):,} listed terms{whose} {verb} not checked"
                f"{', except by samples' * sampled} (index {runs_text(missed)})"
            )
    return "; ".join(remarks)


def runs_text(indices: Sequence[int]) -> str:
    """
    >>> runs_text([0, 5, 6, 7]), runs_text(range(1, 100, 2))
    ('0, 5..7', '1, 3, 5, …, 99')
    """
    # Along a run of consecutive numbers, a number less its position stays the same.
    groups = groupby(enumerate(indices), key=lambda item: item[1] - item[0])
    runs = [[index for _, index in group] for _, group in groups]
    texts = [span_text(run[0], run[-1]) for run in runs]
    return ", ".join(texts if len(texts) <= _MOST_RUNS else [*texts[:3], "…", texts[-1]])
