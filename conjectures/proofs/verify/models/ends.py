"""The end points that a call of F or G is about."""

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
