"""The same claim, with each count of a general model replaced by an equal formula."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.scope import Clause
from walkcheck.conjectures.formula.syntax.shape import degree_in
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.models.straightening import Straightening
from walkcheck.conjectures.proofs.verify.models.transfer import Transfer
from walkcheck.conjectures.proofs.verify.proof import Step
from walkcheck.oracle.model import GESSEL, Model
from walkcheck.oracle.polyhedra import is_inside
from walkcheck.oracle.straightening import cone_of


def restated(claim: Claim, *, ignores_scale: bool = False) -> tuple[Claim, list[Step]]:
    """With `ignores_scale`, the statement is a sequence, and a geometric factor in it does not matter."""
    model, counts = claim.scope.model, list(_counts(claim))
    for count in counts:
        require(count.args[0].op is not Op.STAR, "no method covers a sum over all lengths")
    if model.rules is None:
        return claim, []
    require(not model.letters, "no method covers weights that are indeterminates")
    if not counts:
        return _rewritten(claim, GESSEL, lambda count: count), []
    # These are read later, so they would keep the old coordinates.
    shapes = [text for unknown in (claim.conjecture.unknowns or {}).values() for _, text in unknown if text]
    require(not any(re.search(r"[FG]\s*\(", text) for text in shapes), "the shape of an unknown uses counts")
    if cone := cone_of(model):
        change = Straightening.of(claim, cone, counts)
        index = claim.conjecture.index or "n"
        is_bare = ignores_scale and counts == [claim.formula] and degree_in(counts[0].args[0], index) <= 1
        new = _rewritten(claim, change.model, change.unscaled if is_bare else change.count)
        return new, [change.step(new.formula, is_bare)]
    if transfer := Transfer.of(claim, counts):
        return _rewritten(claim, GESSEL, transfer.count), transfer.steps
    facets = model.rules.arrangement.facets if model.rules.arrangement else []
    require(
        all(is_inside(form, model.start) for form in facets),
        "its start is outside its region; start one step later",
    )
    if model.rules.avoid:
        raise Obstacle("walks that avoid patterns are covered only in a small bounded region")
    raise Obstacle(
        "its region is neither small nor a cone that can be made an orthant, or its weights depend on more"
        " than the step"
    )


def _used(claim: Claim) -> set[str]:
    """The definitions that a proof may come to use. Those of a family's shape are not known yet."""
    scope = claim.scope
    reached = set().union(*map(scope.reached, filter(None, [claim.formula, claim.where])))
    return {*scope.definitions} if claim.conjecture.unknowns else reached & scope.definitions.keys()


def _counts(claim: Claim) -> Iterator[Node]:
    scope = claim.scope
    bodies = [clause.body for name in sorted(_used(claim)) for clause in scope.definitions[name]]
    for body in filter(None, [claim.formula, claim.where, *bodies]):
        yield from (node for node in body.walk() if scope.called(node) in ("F", "G"))


def _rewritten(claim: Claim, model: Model, equal: Callable[[Node], Node]) -> Claim:
    scope, used = claim.scope, _used(claim)

    def rewritten(node: Node) -> Node:
        return node.rewrite(lambda part: equal(part) if scope.called(part) in ("F", "G") else part)

    definitions = {
        name: tuple(Clause(c.patterns, rewritten(c.body)) for c in clauses) if name in used else clauses
        for name, clauses in scope.definitions.items()
    }
    return replace(
        claim,
        scope=replace(scope, model=model, definitions=definitions),
        statement=rewritten(claim.formula),
        where=claim.where and rewritten(claim.where),
    )
