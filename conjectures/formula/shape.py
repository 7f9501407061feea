"""What the shape of a syntax tree tells, without evaluating it."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from walkcheck.conjectures.formula.tree import Node, number


def degree(node: Node, is_unknown: Callable[[Node], bool]) -> float:
    """An upper bound on the degree in the unknowns; infinite if it is not plainly a polynomial in them.

    >>> from walkcheck.conjectures.formula.parser import parse
    >>> degree(parse("(k^2 - 1) k / 2^n"), lambda node: node.text == "k")
    3
    """
    if node.op in ("name", "call") and is_unknown(node):
        return 1
    inner = [degree(arg, is_unknown) for arg in node.args]
    if not any(inner):
        return 0
    if node.op in ("add", "neg"):
        return max(inner)
    if node.op == "mul":
        return sum(inner)
    if node.op == "div" and not inner[1]:
        return inner[0]
    if node.op == "pow" and node.args[1].op == "number" and node.args[1].text.isdigit():
        return inner[0] * int(min(max(node.args[1].value(), 1), 10**6))
    return inf


def degree_in(node: Node, variable: str) -> float:
    return degree(node, lambda part: part.op == "name" and part.text == variable)


def factors(node: Node) -> list[tuple[Node, int]]:
    """The factors of a product, each with 1 if it multiplies and -1 if it divides. Signs are dropped."""
    if node.op == "neg":
        return factors(node.args[0])
    if node.op not in ("mul", "div"):
        return [(node, 1)]
    sign = 1 if node.op == "mul" else -1
    return factors(node.args[0]) + [(factor, side * sign) for factor, side in factors(node.args[1])]


def merged_roots(node: Node) -> Node:
    """sqrt(2) sqrt(u) as sqrt(2 u), so that a rational series is not computed from irrational parts."""
    if node.op not in ("mul", "div"):
        return node
    parts = factors(node)
    roots = [(factor, side) for factor, side in parts if _is_square_root(factor)]
    constant = next(
        (root for root in roots if root[0].args[0].op == "number" and root[0].args[0].value()), None
    )
    other = next((root for root in roots if root[0].free_names()), None)
    if not constant or not other:
        return node
    radicand = Node("mul" if constant[1] == other[1] else "div", (other[0].args[0], constant[0].args[0]))
    merged = replace(other[0], args=(radicand, *other[0].args[1:]))

    def rebuilt(part: Node) -> Node:
        if part is constant[0] or part is other[0]:
            return merged if part is other[0] else number(1)
        return (
            replace(part, args=tuple(map(rebuilt, part.args))) if part.op in ("mul", "div", "neg") else part
        )

    return rebuilt(node)


def _is_square_root(node: Node) -> bool:
    half = Node("div", (number(1), number(2)))
    return (node.op == "call" and node.text == "sqrt") or (node.op == "pow" and node.args[1] == half)
