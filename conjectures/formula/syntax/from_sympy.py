"""SymPy expressions to formula text. Only known operations are carried over."""

from typing import Any

from flint import fmpq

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


def formula_text(expression: Any) -> str:
    """
    >>> import sympy
    >>> n, F = sympy.Symbol("n"), sympy.Function("F")
    >>> formula_text(sympy.Eq(F(2 * n, 0, n), sympy.binomial(2 * n, n) / (n + 1)))
    'F(2*n; 0, n) = binomial(2*n, n)/(1 + n)'
    """
    return show(_node(expression))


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
        body = _node(args[0])
        for variable, first, last in args[1:]:
            body = Node(
                Op.SUM if kind == "Sum" else Op.PRODUCT, (_node(first), _node(last), body), variable.name
            )
        return body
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
