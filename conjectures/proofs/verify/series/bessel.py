"""A Bessel function of even order is a series in its argument's square, which may be free of roots."""

from math import factorial

from walkcheck.conjectures.formula.evaluation.scope import Scope
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, number, relation
from walkcheck.conjectures.proofs.verify.proof import Proof

_SIGNS = {"BesselI": 1, "BesselJ": -1}
_ORDERS = {str(order): order for order in range(0, 101, 2)}


def _is_root(scope: Scope, node: Node) -> bool:
    return node.op is Op.CALL and scope.builtin(node.text) == "sqrt" and node.args[0].op is Op.NUMBER


def _squared(scope: Scope, node: Node) -> Node:
    if node.op in (Op.MUL, Op.DIV):
        return Node(node.op, tuple(_squared(scope, arg) for arg in node.args))
    if node.op is Op.NEG:
        return _squared(scope, node.args[0])
    return node.args[0] if _is_root(scope, node) else Node(Op.POW, (node, number(2)))


def without_roots(proof: Proof, statement: Node) -> Node:
    """With BesselI(0, 2 sqrt(2) x) and its like as 0F1, whose expansion is exact."""
    scope = proof.scope

    def rewritten(node: Node) -> Node:
        sign = _SIGNS.get(scope.builtin(node.text) or "") if node.op is Op.CALL else None
        if not sign or not scope.builtin("hypergeom") or not any(_is_root(scope, p) for p in node.walk()):
            return node
        if node.args[0].op is not Op.NUMBER or (order := _ORDERS.get(node.args[0].text)) is None:
            return node
        quarter = Node(Op.DIV, (_squared(scope, node.args[1]), number(4)))
        argument = quarter if sign > 0 else Node(Op.NEG, (quarter,))
        series = call("hypergeom", Node(Op.LIST), Node(Op.LIST, (number(order + 1),)), argument)
        if order:
            first = Node(Op.DIV, (Node(Op.POW, (quarter, number(order // 2))), number(factorial(order))))
            series = Node(Op.MUL, (first, series))
        proof.say("A Bessel function", "By its power series, {}.", relation(node, "=", series))
        return series

    return statement.rewrite(rewritten)
