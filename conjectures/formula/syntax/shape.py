"""What the shape of a syntax tree tells, without evaluating it."""

from collections.abc import Callable
from math import inf

from walkcheck.conjectures.formula.syntax.tree import Node


def degree(node: Node, is_unknown: Callable[[Node], bool]) -> float:
    """An upper bound on the degree in the unknowns; infinite if it is not plainly a polynomial in them.

    >>> from walkcheck.conjectures.formula.syntax.parser import parse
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
