"""Conditions on indices, each with one truth value on a ring's whole set of points."""

from walkcheck.conjectures.algebra.combinations import Combination
from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.sequences.elementary import floor, polynomial, remainder
from walkcheck.conjectures.proofs.verify.sequences.ring import ShiftRing
from walkcheck.conjectures.proofs.verify.sequences.sums import Env, Translator, constants

_ORDERS = {">=": (1, True), "<": (1, False), "<=": (-1, True), ">": (-1, False)}
"""For each sign: the side on which the difference is taken, and whether that is then >= 0."""


class Undecided(Obstacle):
    """Both sides of this comparison are defined, but its truth is not known."""

    def __init__(self, comparison: Node) -> None:
        super().__init__("only equations, and comparisons of linear forms, can be proved")
        self.comparison = comparison


def truth(terms: Translator, node: Node, env: Env) -> bool:
    fixed, moving = constants(node, env)
    if not moving:
        return terms.proof.is_true(node, fixed)
    truths = (truth(terms, arg, env) for arg in node.args)
    match node.op:
        case Op.AND:
            return all(truths)
        case Op.OR:
            return any(truths)
        case Op.NOT:
            return not next(truths)
        case Op.IMPLIES:
            return not next(truths) or next(truths)
        case Op.IFF:
            return next(truths) == next(truths)
        case Op.RELATION:
            values = [terms.value(arg, env) for arg in node.args]
            links = zip(values, node.text.split(), values[1:], strict=False)
            return all(_compared(terms.ring, node, *link) for link in links)
        case Op.CONGRUENCE if len(node.args) == 3:
            left, right, modulus = (terms.value(arg, env) for arg in node.args)
            return _divides(terms.ring, modulus, left, right)
    raise Obstacle(f"no method covers the condition '{node.op}'")


def _divides(ring: ShiftRing, modulus: Combination, left: Combination, right: Combination) -> bool:
    forms = [polynomial(ring, value) for value in (modulus, left, right)]
    require(all(floor(form) == form for form in forms), "a congruence in it has fractions")
    return not remainder(forms[1] - forms[2], forms[0])


def _compared(ring: ShiftRing, node: Node, left: Combination, sign: str, right: Combination) -> bool:
    if sign == "|":
        return _divides(ring, left, right, ring.of(0))
    ring.require_no_sign(difference := left - right)
    form = difference.polynomial()
    if form is None or form.total_degree() > 1:
        raise Undecided(node)
    if sign in ("=", "!="):
        return ring.is_zero(form) == (sign == "=")
    require(sign in _ORDERS, f"no method covers the relation {sign}")
    side, wanted = _ORDERS[sign]
    return ring.is_nonnegative(side * form) == wanted
