"""Syntax tree to text that parses back to the same tree."""

from walkcheck.conjectures.formula.syntax.ranges import range_condition
from walkcheck.conjectures.formula.syntax.tree import Node, Op

PRECEDENCE = {
    Op.IMPLIES: 0, Op.IFF: 0, Op.OR: 1, Op.AND: 2, Op.NOT: 3, Op.RELATION: 4, Op.CONGRUENCE: 4,
    Op.ADD: 5, Op.NEG: 6, Op.SUM: 6, Op.PRODUCT: 6, Op.MUL: 7, Op.DIV: 7,
    Op.POW: 8, Op.FACTORIAL: 9, Op.RISING: 9,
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
    return f"{node.text}>={first}" if node.args[1].op is Op.INFINITY else f"{node.text}={first}..{last}"


def _bare(node: Node, level: int) -> str:
    args = node.args
    match node.op:
        case Op.NUMBER | Op.NAME:
            return node.text
        case Op.STAR:
            return "*"
        case Op.INFINITY:
            return "oo"
        case Op.LIST:
            return f"[{', '.join(map(show, args))}]"
        case Op.CALL:
            text = ", ".join(map(show, args))
            if node.text in ("F", "Ftilde") and len(args) > 1:
                text = f"{show(args[0])}; {', '.join(map(show, args[1:]))}"
            return f"{node.text}({text})"
        case Op.ADD:
            rest = (f" - {show(a.args[0], 6)}" if a.op is Op.NEG else f" + {show(a, 6)}" for a in args[1:])
            return show(args[0], 6) + "".join(rest)
        case Op.NEG:
            return "-" + show(args[0], 7)
        case Op.MUL | Op.DIV:
            return f"{show(args[0], 7)}{'*' if node.op is Op.MUL else '/'}{show(args[1], 8)}"
        case Op.POW:
            return f"{show(args[0], 9)}^{show(args[1], ATOM)}"
        case Op.FACTORIAL:
            return show(args[0], ATOM) + "!"
        case Op.RISING:
            bare = args[1].op in (Op.NUMBER, Op.NAME)
            return f"({show(args[0])})_{show(args[1], ATOM if bare else ATOM + 1)}"
        case Op.SUM | Op.PRODUCT:
            return f"{node.op.title()}_{{{_range(node)}}} {show(args[2], 6 if node.op is Op.SUM else 8)}"
        case Op.STRICT | Op.MULTIPLE:
            return show(args[0])
        case Op.RELATION:
            return show(args[0], 5) + "".join(f" {sign} {show(right, 5)}" for _, sign, right in node.links())
        case Op.CONGRUENCE if node.text:
            return f"{show(args[0], 5)} {'is an integer' if node.text == 'integer' else node.text}"
        case Op.CONGRUENCE:
            return "{} == {} (mod {})".format(*(show(arg, 5) for arg in args))
        case Op.NOT:
            return "not " + show(args[0], level)
        case Op.AND | Op.OR | Op.IMPLIES | Op.IFF:
            word = "=>" if node.op is Op.IMPLIES else node.op
            return f" {word} ".join(show(arg, level + 1) for arg in args)
