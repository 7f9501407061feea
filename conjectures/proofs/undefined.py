"""The search for a proof has met a formula with no value. Is the claim itself undefined?"""

from contextlib import suppress
from dataclasses import replace
from itertools import islice

from walkcheck.conjectures.claims.claim import Claim, Kind
from walkcheck.conjectures.claims.domain import Domain
from walkcheck.conjectures.formula.evaluation.formal_sums import CannotCut
from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.evaluation.scope import GENERATING
from walkcheck.conjectures.formula.evaluation.values import Undefined
from walkcheck.conjectures.formula.syntax.tree import Node, call, name
from walkcheck.conjectures.proofs.verify.failures import NoValue, UndefinedStatement
from walkcheck.conjectures.proofs.verify.statements import PROPERTIES
from walkcheck.oracle.errors import WalkcheckError

_MOST_MEMBERS = 200
_MARGIN = 5
"""Between a term's index and the power that it stands with."""


def own_fault(kind_name: str, kind: Kind, claim: Claim, met: NoValue) -> NoValue | None:
    """The error to report. A part of a claim may lack a value that the whole never needs, so ask again."""
    if isinstance(met, UndefinedStatement):
        return met
    indices = {word: x for word, x in met.point.items() if word not in claim.variables}
    if len(indices) != 1:
        return None
    (n,) = indices.values()
    if kind_name.removeprefix("not-") in PROPERTIES:
        return _in_a_term(claim, claim.formula, claim.conjecture.index or "n", n)
    if kind_name != "series":
        return None
    if claim.formula.calls() & {*GENERATING} and (fault := _in_a_term(claim, call("a", name("n")), "n", n)):
        return fault
    with suppress(WalkcheckError):
        order = abs(n) + _MARGIN
        deeper = claim.conjecture.placed(claim.conjecture.origin, up_to=order)
        run = replace(claim.run, up_to=order)
        vars(run)["oracle"] = claim.run.oracle
        try:
            kind.check(replace(claim, conjecture=deeper, run=run))
        except Undefined as error:
            return None if isinstance(error, CannotCut) else met
    return None


def _in_a_term(claim: Claim, term: Node, index: str, n: int) -> NoValue | None:
    if n < claim.scope.offset:
        return None
    domain, evaluator = Domain(claim), claim.evaluator()
    for member in islice(domain.points(domain.nearest() + _MOST_MEMBERS, within={}), _MOST_MEMBERS):
        point = domain.named(member) | {index: n}
        with suppress(WalkcheckError):
            try:
                evaluator.value(term, at(point))
            except Undefined as error:
                return None if isinstance(error, CannotCut) else NoValue(error, point)
    return None
