"""The end points that a call of F or G is about."""

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.syntax.tree import Node, Op, number
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.oracle.model import Model

STAR = Node(Op.STAR)


def end_of(model: Model, count: Node) -> list[Node]:
    """As the arguments of F. In G, a 1 sums over a coordinate, and a 0 fixes one that is never negative."""
    if count.text == "F":
        return list(count.args[1:])
    for mark, (low, _) in zip(count.args[1:], model.bounds, strict=True):
        require(
            mark == number(1) or (mark == number(0) and low >= 0),
            "outside the orthant, G is covered only with 0 or 1 for each coordinate",
        )
    return [STAR if mark == number(1) else number(0) for mark in count.args[1:]]


def require_integers(claim: Claim, count: Node) -> None:
    """F(n; 1/2, 1/2) is undefined, whatever the formula that replaces it makes of that point."""
    # Inside a definition or `coefficient`, the same name may stand for anything.
    integers = {*claim.variables, claim.conjecture.index or "n"} - claim.scope.definitions.keys()
    integers -= {part.bound_variable() for part in claim.formula.walk() if not part.is_iterated}
    is_stated = is_only_in_the_statement(claim, count)
    for part in (part for arg in count.args[1:] for part in arg.walk()):
        is_integer = part.op in (Op.ADD, Op.NEG, Op.MUL, Op.STAR) or part.text.isdigit()
        is_index = part.op is Op.NAME and part.text in integers and is_stated
        require(is_integer or is_index, "an end point in it is not plainly an integer")


def is_only_in_the_statement(claim: Claim, count: Node) -> bool:
    scope = claim.scope
    used = scope.definitions.keys() if claim.conjecture.unknowns else scope.reached(claim.formula)
    bodies = [clause.body for name in used for clause in scope.definitions.get(name, ())]
    in_where = claim.where and scope.counts_walks(claim.where)
    return not in_where and not any(part == count for body in bodies for part in body.walk())
