"""SymPy expressions to formula text. Only known operations are carried over."""

import re
from collections import Counter
from itertools import count
from typing import Any

from flint import fmpq

from walkcheck.conjectures.formula.syntax.builder import INFINITY
from walkcheck.conjectures.formula.syntax.parser import KEYWORDS
from walkcheck.conjectures.formula.syntax.printer import show
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name, number, relation
from walkcheck.oracle.errors import InputError

_OPS: dict[str, Op] = {
    "Add": Op.ADD, "Pow": Op.POW, "factorial": Op.FACTORIAL, "RisingFactorial": Op.RISING,
    "And": Op.AND, "Or": Op.OR, "Not": Op.NOT, "Implies": Op.IMPLIES,
}  # fmt: skip
_FUNCTIONS = {
    "binomial", "catalan", "fibonacci", "gamma", "factorial2", "floor", "ceiling", "exp", "log",
    "sin", "cos", "sinh", "cosh", "besseli", "besselj", "Abs", "Min", "Max", "Mod",
}  # fmt: skip
_NAME = re.compile(r"[^\W\d_][^\W_]*(_[A-Za-z0-9]+)*")


def formula_text(expression: Any) -> str:
    """
    >>> import sympy
    >>> n, F = sympy.Symbol("n"), sympy.Function("F")
    >>> formula_text(sympy.Eq(F(2 * n, 0, n), sympy.binomial(2 * n, n) / (n + 1)))
    'F(2*n; 0, n) = binomial(2*n, n)/(1 + n)'
    """
    _require_clear_names(expression.free_symbols)
    return show(_node(expression))


def _is_plain(text: str) -> bool:
    """Whether the parser reads this as one name, and never as a constant of ours that SymPy's becomes."""
    return bool(_NAME.fullmatch(text)) and text not in (*KEYWORDS, *INFINITY, "Pi")


def _require_clear_names(free: set[Any]) -> None:
    """Free symbols go by their names, which is how `where` refers to them."""
    names = Counter(symbol.name for symbol in free)
    for symbol in sorted(free, key=str):
        if symbol.name != "*" and not _is_plain(symbol.name):
            raise InputError(f"the symbol '{symbol.name}' cannot keep its name in a formula; rename it")
        if symbol.is_Dummy and names[symbol.name] > 1:
            raise InputError(f"two different symbols are named '{symbol.name}'; rename one")


def _iterated(op: Op, term: Any, limits: tuple[Any, ...]) -> Node:
    """A sum or product with SymPy's meaning. Its limits are listed from the innermost outwards."""
    import sympy
    from sympy.core.function import AppliedUndef

    if not limits:
        return _node(term)
    *inner, (index, first, last) = limits
    # Here an index captures whatever has its name. In SymPy a Dummy, or a symbol with other
    # assumptions, is another variable.
    whole = sympy.Tuple(term, *limits)
    taken = {symbol.name for symbol in whole.atoms(sympy.Symbol) - {index}}
    taken |= {type(function).__name__ for function in whole.atoms(sympy.Function, AppliedUndef)}
    if index.name in taken or not _is_plain(index.name):
        stem = index.name if _is_plain(index.name) else "k"
        fresh = sympy.Symbol(next(f"{stem}_{k}" for k in count(1) if f"{stem}_{k}" not in taken))
        term, *inner = sympy.Tuple(term, *inner).xreplace({index: fresh})
        index = fresh
    body, ends = _iterated(op, term, tuple(inner)), (_node(first), _node(last))
    forward = Node(op, (*ends, body), index.name)
    if last == sympy.oo or (last - first + 1).is_nonnegative:
        return forward
    # Karr's convention: reversed limits take away the terms between them. One of the two ranges is empty.
    between = Node(op, (*(Node(Op.STRICT, (end,)) for end in reversed(ends)), body), index.name)
    return (
        Node(Op.ADD, (forward, Node(Op.NEG, (between,))))
        if op is Op.SUM
        else Node(Op.DIV, (forward, between))
    )


def _node(expression: Any) -> Node:
    import sympy
    from sympy.core.function import AppliedUndef

    kind, args = type(expression).__name__, expression.args
    if isinstance(expression, sympy.Rational):
        return number(fmpq(expression.p, expression.q))
    if isinstance(expression, sympy.Symbol):
        return Node(Op.STAR) if expression.name == "*" else name(expression.name)
    if constant := {"Pi": name("Pi"), "Exp1": call("exp", number(1)), "Infinity": Node(Op.INFINITY)}.get(
        kind
    ):
        return constant
    if isinstance(expression, AppliedUndef) or kind in _FUNCTIONS:
        return call(kind, *map(_node, args))
    if isinstance(expression, sympy.Rel):
        return relation(_node(args[0]), expression.rel_op.replace("==", "="), _node(args[1]))
    if kind == "Mul":
        below = [arg for arg in args if arg.is_Pow and arg.exp.is_Integer and arg.exp < 0]
        result, *rest = [_node(arg) for arg in args if arg not in below] or [number(1)]
        for factor in rest:
            result = Node(Op.MUL, (result, factor))
        for arg in below:
            result = Node(Op.DIV, (result, _node(arg.base**-arg.exp)))
        return result
    if kind in _OPS:
        return Node(_OPS[kind], tuple(map(_node, args)))
    if kind in ("Sum", "Product"):
        return _iterated(Op.SUM if kind == "Sum" else Op.PRODUCT, args[0], args[1:])
    if kind == "hyper":
        upper, lower = (Node(Op.LIST, tuple(map(_node, side))) for side in args[:2])
        return call("hypergeom", upper, lower, _node(args[2]))
    if kind == "Derivative":
        body = _node(args[0])
        for variable, times in args[1:]:
            body = call("diff", body, _node(variable), _node(times))
        return body
    if kind == "Piecewise" and args[-1][1] == sympy.true:
        body = _node(args[-1][0])
        for value, condition in reversed(args[:-1]):
            body = call("if", _node(condition), _node(value), body)
        return body
    hints = {
        "Float": "use sympy.Rational, as floats are not exact",
        "BooleanTrue": "SymPy has already decided it; build it with evaluate=False",
        "BooleanFalse": "SymPy has already decided it; build it with evaluate=False",
    }
    raise InputError(f"cannot use SymPy's {kind} in a formula: {hints.get(kind, 'write this part as text')}")
