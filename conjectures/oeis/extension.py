"""More terms than are listed, from a formula of the entry that has been checked against those."""

from dataclasses import replace

from flint import fmpq

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.scope import Listed
from walkcheck.conjectures.formula.syntax.shape import degree
from walkcheck.conjectures.formula.syntax.tree import Node, Op

TERMS = 400


def extended(rule: Claim) -> Listed | None:
    """`rule` is an identity. It serves if it is linear in the terms, and goes on giving integers."""
    node = rule.formula
    node = node.args[-1] if node.op is Op.AND else node  # initial values come first
    node = node.args[1] if node.op is Op.IMPLIES else node
    if node.op is not Op.RELATION or node.text != "=" or len(rule.variables) != 1:
        return None
    residue = Node(Op.ADD, (node.args[0], Node(Op.NEG, (node.args[1],))))
    sums = [part for part in residue.walk() if part.is_iterated]
    if len(sums) > 1 or any("a" in part.calls() for part in sums):
        return None
    if degree(residue, lambda part: part.is_call("a")) != 1:
        return None
    (n,), listed = rule.variables, rule.scope.listed["a"]
    indices = [part.args[0] for part in residue.walk() if part.is_call("a")]
    shifts = [
        {rule.evaluator().integer(index, {n: fmpq(at)}, "an index") - at for at in (100, 201)}
        for index in indices
    ]
    if any(len(shift) > 1 for shift in shifts):
        return None
    terms, ahead = listed.terms, max(map(max, shifts))
    while len(terms) < TERMS:
        point, values = {n: fmpq(listed.offset + len(terms) - ahead)}, []
        for trial in (0, 1):
            known = {**rule.scope.listed, "a": Listed(listed.offset, (*terms, fmpq(trial)))}
            evaluator = replace(rule, scope=replace(rule.scope, listed=known)).evaluator()
            if not all(evaluator.truth(part, point).holds for part in _conditions(rule, node)):
                return None
            values.append(evaluator.value(residue, point))
        zero, one = values
        if not (isinstance(zero, fmpq) and isinstance(one, fmpq)) or zero == one:
            return None
        if (term := zero / (zero - one)).q != 1:
            return None
        terms = (*terms, term)
    return Listed(listed.offset, terms)


def _conditions(rule: Claim, equation: Node) -> list[Node]:
    cases = [p.args[0] for p in rule.formula.walk() if p.op is Op.IMPLIES and p.args[1] == equation]
    return [*cases, *filter(None, [rule.where])]
