"""Which indices an asymptotic claim is judged on, and what its result shows."""

from dataclasses import replace
from math import inf

from walkcheck.conjectures.algebra.precision import working_precision
from walkcheck.conjectures.claims import depth
from walkcheck.conjectures.claims.claim import Claim, Kind, Sign
from walkcheck.conjectures.claims.coverage import covered
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.claims.results import Finding
from walkcheck.conjectures.formula.evaluation.needs import prefetch
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.evaluation.values import written
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Op
from walkcheck.conjectures.kinds.asymptotic.far import reviewed
from walkcheck.conjectures.kinds.asymptotic.judgement import Judgement, judge
from walkcheck.conjectures.kinds.asymptotic.ratios import Ratios
from walkcheck.conjectures.registry.conjecture import Conjecture, EntryError

_MOST_TERMS = 600
_MOST_LISTED = 20_000
_PRECISION = 640


def read(claim: Claim) -> Claim:
    claim = claim.over_own_domain()
    statement = claim.scope.read(claim.required("claim"), "claim", claim.variables)
    if statement.op is not Op.RELATION or statement.text != "~":
        raise FormulaError("an asymptotic claim is written left ~ right", statement)
    for side in statement.args:
        claim.scope.check(side, claim.variables)
    return replace(claim, statement=statement)


def check(claim: Claim) -> Finding:
    domain = Domain(claim)
    box = domain.box()
    if len(claim.variables) != 1 or not box or box[0][1] != inf:
        raise EntryError("where", "an asymptotic claim needs one variable that grows without bound")
    bound, ratios = _bound(claim), Ratios(claim)
    indices = [n for (n,) in domain.points(bound) if n > 0]
    prefetch(ratios.evaluator, claim.formula, (at({ratios.variable: n}) for n in indices))
    with working_precision(_PRECISION):
        ratios.add_all(indices)
        judgement, far = reviewed(ratios, judge(ratios, ratios.best_fits()))
        finding = _finding(judgement, ratios, far)
    if _counts_plane_walks(claim):
        from walkcheck.conjectures.proofs.growth import exact_growth  # most runs never need it

        finding = finding.but(message="; ".join(filter(None, [finding.message, exact_growth(claim)])))
    if bound < (last := _last_listed(claim)):
        return finding.but(
            unchecked=f"the listed terms {bound + 1} to {last} were not used; --up-to takes more"
        )
    return finding


def _counts_plane_walks(claim: Claim) -> bool:
    """Their exact growth is known, where they end at a fixed point."""
    return claim.scope.model.dimension == 2 and claim.scope.counts_walks(claim.formula)


def _last_listed(claim: Claim) -> int:
    """The last index of the lists of terms that the claim uses; 0 if there are none."""
    lists = [
        claim.scope.listed[name] for name in claim.scope.reached(claim.formula) & claim.scope.listed.keys()
    ]
    return max((listed.offset + len(listed.terms) - 1 for listed in lists), default=0)


def _bound(claim: Claim) -> int:
    """--up-to only adds terms here: fewer would turn settled claims back to undecided."""
    own = claim.conjecture.up_to
    if own is None:
        evaluator, nesting = claim.evaluator(), depth.nesting(claim.scope, claim.formula)
        most = _MOST_TERMS if nesting < 2 else 100
        if not nesting:
            most = max(most, min(_last_listed(claim), _MOST_LISTED))
        own = depth.affordable(
            most, 12, lambda n: depth.cost_at(evaluator, claim.formula, [at({claim.variables[0]: n})]) < 3
        )
    return max(own, claim.run.up_to or 0)


def _finding(judgement: Judgement, near: Ratios, far: Ratios | None) -> Finding:
    indices, index = near.indices, judgement.at
    # All the first, and then pairs of neighbours, so that a plot shows a period of two.
    every = len(indices) // 60 + 1
    shown = [n for k, n in enumerate(indices) if k < 40 or k // 2 % every == 0 or n == indices[-1]]
    left, right = map(written, (far or near).sides(index)) if index else (None, None)
    return Finding(
        verdict=judgement.verdict,
        evidence="numeric",
        message=judgement.message,
        witness={near.variable: index} if index else None,
        left=left,
        right=right,
        ratios=[(n, float(near.values[n])) for n in shown if abs(float(near.values[n])) < 1e300],
        coverage=covered(
            {near.variable: (indices[0], indices[-1])},
            points=len(indices),
            samples=len(far.indices) if far else 0,
            largest_index=max((far or near).indices),
        ),
    )


def _sign(conjecture: Conjecture) -> Sign:
    return Sign.NOTATION if {"~", "∼"} & set(conjecture.claim or "") else Sign.NONE


KINDS = {
    "asymptotic": Kind(
        read,
        check,
        ("claim", "where", "terms", "file", "offset"),
        sign=_sign,
        is_disprovable=_counts_plane_walks,
    )
}
