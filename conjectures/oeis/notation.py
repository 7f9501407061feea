"""OEIS notation that means something else, or nothing, in the formula language."""

from dataclasses import replace
from math import inf

from walkcheck.conjectures.formula.evaluation.functions import ALIASES, CONSTANTS, PAPER_FUNCTIONS
from walkcheck.conjectures.formula.syntax.ambiguity import ambiguous
from walkcheck.conjectures.formula.syntax.parser import parse
from walkcheck.conjectures.formula.syntax.polynomials import ONE
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.formula.syntax.shape import degree
from walkcheck.conjectures.formula.syntax.tree import (
    CONDITIONS,
    FormulaError,
    Node,
    Op,
    call,
    name,
    number,
    relation,
)
from walkcheck.conjectures.oeis.prose import A_NUMBER

_SPECIAL_FUNCTIONS = {
    "KummerM": "hypergeom([p0], [p1], p2)",
    "Hypergeometric0F1": "hypergeom([], [p0], p1)",
    "Hypergeometric1F1": "hypergeom([p0], [p1], p2)",
    "Hypergeometric2F1": "hypergeom([p0, p1], [p2], p3)",
    "LegendreP": "hypergeom([-p0, p0 + 1], [1], (1 - p1)/2)",
    "GegenbauerC": "Sum_{k0=0..p0/2} (-1)^k0 (p1)_(p0 - k0) (2 p2)^(p0 - 2 k0) / (k0! (p0 - 2 k0)!)",
}
"""In terms of their arguments p0, p1, ..."""
_IRRATIONAL = {"sqrt", "log", "exp", "Gamma", "hypergeom", *CONSTANTS}
_SERIES_VARIABLES = ("x", "y", "z", "t", "q")


def translated(node: Node, defined: set[str], *, index: bool = False) -> Node:
    """[n/2] is a floor, [x^n] f a coefficient, and C(n) a Catalan number. `defined` names are left alone.

    `index` says that the node stands where an integer is wanted.
    """
    if node.op in (Op.MUL, Op.DIV) and (extraction := _coefficient(node)):
        return translated(extraction, defined)
    if node.op is Op.CALL and ALIASES.get(node.text, node.text) == "hypergeom":
        lists = [replace(arg, args=tuple(translated(x, defined) for x in arg.args)) for arg in node.args[:2]]
        return replace(node, args=(*lists, *(translated(arg, defined) for arg in node.args[2:])))
    args = tuple(
        translated(arg, defined, index=_wants_integer(node, k, index)) for k, arg in enumerate(node.args)
    )
    node = replace(node, args=args)
    if node.op is Op.LIST and len(args) == 1 and args[0].op not in CONDITIONS:
        return _bracket(node, index)
    if node.op is Op.CALL and node.text == "C" and len(args) == 2:
        return replace(node, text="binomial")
    if node.op is not Op.CALL or node.text in defined:
        return node
    if node.text in ("F", "G", *PAPER_FUNCTIONS):
        raise FormulaError(f"the line does not say what {node.text} is", node)
    if node.text == "C" and len(args) == 1:
        return replace(node, text="A000108" if args[0].free_names() & {*_SERIES_VARIABLES} else "Catalan")
    if node.text in _SPECIAL_FUNCTIONS and len(
        (body := parse(_SPECIAL_FUNCTIONS[node.text])).free_names()
    ) == len(args):
        body = body.rewrite(lambda part: replace(part, span=node.span))
        return body.substitute({f"p{k}": arg for k, arg in enumerate(args)})
    if (
        node.text.lower() in ("series_reversion", "serreverse")
        and len(args) == 1
        and len(args[0].free_names()) == 1
    ):
        (x,) = args[0].free_names()
        return call("solve", relation(args[0].substitute({x: name("T")}), "=", name(x)), name("T"), number(0))
    return node


def _wants_integer(node: Node, position: int, index: bool) -> bool:
    if node.op in (Op.SUM, Op.PRODUCT):
        return position < 2
    if node.op is Op.CALL:
        function = ALIASES.get(node.text, node.text)
        return function in ("a", "Catalan", "binomial") or bool(A_NUMBER.fullmatch(function))
    return node.op is Op.FACTORIAL or (index and node.op in (Op.ADD, Op.NEG, Op.STRICT))


def _bracket(node: Node, index: bool) -> Node:
    """Square brackets are a floor in [n/2], but mere parentheses in [1 - sqrt(1-4x)]/(2x)."""
    (inner,) = node.args
    fractional = any(
        part.op is Op.DIV or part.text in _IRRATIONAL or "." in part.text for part in inner.walk()
    )
    if index or (fractional and degree(inner, lambda part: part.op is Op.NAME) < inf and not inner.calls()):
        return replace(node, op=Op.CALL, text="floor")
    if inner.op is not Op.NAME and (inner.free_names() & {*_SERIES_VARIABLES} or not fractional):
        return replace(inner, grouped=True)
    raise ambiguous([node], f"floor({show(inner)})", "parentheses")


def _coefficient(product: Node) -> Node | None:
    """In a product, [x^n] acts on all the factors to its right."""
    after: list[Node] = []
    node = product
    while True:
        last = node.args[1] if node.op in (Op.MUL, Op.DIV) and (node is product or not node.grouped) else node
        inner = last.args[0] if last.op is Op.LIST and len(last.args) == 1 else last
        if after and inner is not last and inner.op is Op.POW and inner.args[0].text in _SERIES_VARIABLES:
            body = after[-1].args[1] if after[-1].op is Op.MUL else Node(Op.DIV, (ONE, after[-1].args[1]))
            for step in reversed(after[:-1]):
                body = replace(step, args=(body, step.args[1]))
            extraction = replace(call("coefficient", body, *inner.args), span=product.span)
            return extraction if last is node else replace(node, args=(node.args[0], extraction))
        if last is node:
            return None
        after.append(node)
        node = node.args[0]
