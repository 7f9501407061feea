"""Syntax tree to text that parses back to the same tree."""

from walkcheck.conjectures.formula.syntax.ranges import range_condition
from walkcheck.conjectures.formula.syntax.tree import Node

PRECEDENCE = {
    "implies": 0, "iff": 0, "or": 1, "and": 2, "not": 3, "relation": 4, "congruence": 4,
    "add": 5, "neg": 6, "sum": 6, "product": 6, "mul": 7, "div": 7, "pow": 8, "factorial": 9, "rising": 9,
}  # fmt: skip
ATOM = 10


def show(node: Node, context: int = 0) -> str:
    """Parenthesised if it binds less tightly than its `context`.

    >>> from walkcheck.conjectures.formula.syntax.parser import parse
    >>> show(parse("F(2n,0,0) ≥ 4ⁿ(1/2)_n"))
    'F(2*n; 0, 0) >= 4^n*(1/2)_n'
    """
    level = PRECEDENCE.get(node.op, ATOM)
    text = _bare(node, level)
    return f"({text})" if level < context else text


def _range(node: Node) -> str:
    if condition := range_condition(node):
        return show(condition)
    first, last = (show(end, 5) for end in node.args[:2])
    return f"{node.text}>={first}" if node.args[1].op == "infinity" else f"{node.text}={first}..{last}"


def _bare(node: Node, level: int) -> str:
    args = node.args
    match node.op:
        case "number" | "name":
            return node.text
        case "star":
            return "*"
        case "infinity":
            return "oo"
        case "list":
            return f"[{', '.join(map(show, args))}]"
        case "call":
            text = ", ".join(map(show, args))
            if node.text in ("F", "Ftilde") and len(args) > 1:
                text = f"{show(args[0])}; {', '.join(map(show, args[1:]))}"
            return f"{node.text}({text})"
        case "add":
            rest = (f" - {show(a.args[0], 6)}" if a.op == "neg" else f" + {show(a, 6)}" for a in args[1:])
            return show(args[0], 6) + "".join(rest)
        case "neg":
            return "-" + show(args[0], 7)
        case "mul" | "div":
            return f"{show(args[0], 7)}{'*' if node.op == 'mul' else '/'}{show(args[1], 8)}"
        case "pow":
            return f"{show(args[0], 9)}^{show(args[1], ATOM)}"
        case "factorial":
            return show(args[0], ATOM) + "!"
        case "rising":
            return (
                f"({show(args[0])})_{show(args[1], ATOM if args[1].op in ('number', 'name') else ATOM + 1)}"
            )
        case "sum" | "product":
            return f"{node.op.title()}_{{{_range(node)}}} {show(args[2], 6 if node.op == 'sum' else 8)}"
        case "strict" | "multiple":
            return show(args[0])
        case "relation":
            return show(args[0], 5) + "".join(f" {sign} {show(right, 5)}" for _, sign, right in node.links())
        case "congruence":
            return "{} == {} (mod {})".format(*(show(arg, 5) for arg in args))
        case "not":
            return "not " + show(args[0], level)
        case "and" | "or" | "implies" | "iff":
            return f" {'=>' if node.op == 'implies' else node.op} ".join(show(arg, level + 1) for arg in args)
