"""Continued fractions, given by a recursion in k or by a repeating pattern and dots."""

import re
from dataclasses import replace
from itertools import pairwise

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.scope import Clause
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, call, name, number, relation
from walkcheck.conjectures.oeis.reading import Judge, remarking

_DEPTH, _ORDER = 44, 20
_GLOSS = re.compile(r"[;,]? *\((?:a |recursively defined )?continued fraction[^()=]*\)", re.I)
_DOTS = re.compile(r"(?:\.\.\.+|…)[ )]*(?=[.,;]|$| - _)")


def without_dots(line: str) -> str:
    """
    >>> without_dots("G.f.: 1/(1-x/(1-x/(1-x/(1-... (continued fraction).")
    'G.f.: 1/(1-x/(1-x/(1-x/K(0)))), where K(k) = 1-x/(K(k+1))'
    """
    line = _GLOSS.sub("", line)
    if not (dots := _DOTS.search(line)):
        return line
    opened: list[int] = []
    for place, character in enumerate(line[: dots.start()]):
        if character == "(":
            opened.append(place)
        elif character == ")" and opened:
            opened.pop()
    levels = [line[a + 1 : b].replace(" ", "") for a, b in pairwise(opened)]
    if not levels or not all(level.endswith("/") for level in levels):
        return line
    begun = line[opened[-1] + 1 : dots.start()].replace(" ", "")
    for period in range(1, len(levels) // 2 + 1):
        # Two equal levels are not yet a pattern: the numerators may be 1, 1, 2, 2, ...
        cycle, repeats = levels[-period:], 3 if period == 1 else 2
        if levels[-period * repeats :] == cycle * repeats and cycle[0].startswith(begun):
            if period > 1 and len(set(cycle)) == 1:
                break
            tail = "(".join(cycle) + "(K(k+1)" + ")" * period
            return f"{line[: opened[-1]]}K(0){')' * len(levels)}, where K(k) = {tail}{line[dots.end() :]}"
    return line


def endless(functions: dict[str, Clause]) -> dict[str, Clause]:
    """Those whose value at k is given by that at k + 1."""
    return {
        function: clause
        for function, clause in functions.items()
        if len(clause.parameters) == 1
        and call(function, Node(Op.ADD, (name(clause.parameters[0]), number(1)))) in clause.body.walk()
    }


def cut_off(claim: Claim, function: str, clause: Clause, letters: list[str], judge: Judge) -> Claim:
    """End the fraction at a depth that does not matter to the coefficients that are compared."""
    (k,), variables = clause.parameters, tuple(map(name, letters))

    def passing(node: Node, to: str) -> Node:
        return node.rewrite(lambda part: call(to, *part.args, *variables) if part.is_call(function) else part)

    def ended(to: str, depth: int, tail: int) -> tuple[Clause]:
        # The remainder keeps the cut fraction from being taken for an exact rational function.
        rest = Node(Op.ADD, (number(tail), call("O", Node(Op.POW, (variables[0], number(depth))))))
        body = call("if", relation(name(k), ">=", number(depth)), rest, passing(clause.body, to))
        return (Clause((k, *letters), body),)

    deeper = f"{function}deeper"
    ends = {function: ended(function, _DEPTH, 17), deeper: ended(deeper, _DEPTH + 1, 29)}
    scope = replace(claim.scope, definitions={**claim.scope.definitions, **ends})
    order = _ORDER if claim.conjecture.up_to is None else claim.conjecture.up_to
    conjecture = claim.conjecture.placed(claim.conjecture.origin, up_to=order)
    claim = replace(claim, conjecture=conjecture, scope=scope, statement=passing(claim.formula, function))
    scope.check(claim.formula, letters, condition=True)
    if claim.formula.op is not Op.RELATION:
        raise FormulaError("a continued fraction must stand in one equation", clause.body)
    remainder = call("O", Node(Op.POW, (variables[0], number(order + 1))))
    sides = [
        Node(Op.ADD, (side, remainder)) if function in side.calls() else side for side in claim.formula.args
    ]
    claim = replace(claim, statement=replace(claim.formula, args=tuple(sides)))
    for side in (side for side in claim.formula.args if function in side.calls()):
        other = side.rewrite(lambda part: replace(part, text=deeper) if part.is_call(function) else part)
        if judge("series", replace(claim, statement=relation(side, "=", other))) != "holds":
            raise FormulaError("this continued fraction does not settle as a power series", clause.body)
    return remarking(claim, f"the continued fraction is taken to depth {_DEPTH}")
