"""Polynomials as syntax trees, so that every result is printed by the one printer."""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpq, fmpq_poly, fmpz_poly

from walkcheck.conjectures.formula.syntax.tree import Node, Op, name, number

ONE = number(1)


def times(*factors: Node) -> Node:
    """A flat product without its ones, and with its sign in front."""
    flat, negative, pending = [], False, list(reversed(factors))
    while pending:
        factor = pending.pop()
        if factor.op in (Op.MUL, Op.NEG):
            negative ^= factor.op is Op.NEG
            pending += reversed(factor.args)
        elif factor != ONE:
            flat.append(factor)
    product = reduce(lambda left, right: Node(Op.MUL, (left, right)), flat or [ONE])
    return Node(Op.NEG, (product,)) if negative else product


def over(top: Node, bottom: Node) -> Node:
    if top.op is Op.NEG:
        return Node(Op.NEG, (over(top.args[0], bottom),))
    return top if bottom == ONE else Node(Op.DIV, (top, bottom))


def plus(terms: Iterable[Node]) -> Node:
    kept = [term for term in terms if term != number(0)] or [number(0)]
    return kept[0] if len(kept) == 1 else Node(Op.ADD, tuple(kept))


def raised(base: Node, exponent: int) -> Node:
    return ONE if exponent == 0 else base if exponent == 1 else Node(Op.POW, (base, number(exponent)))


def shifted(variable: str, shift: int) -> Node:
    return plus([name(variable), number(shift)])


def expanded(coefficients: Sequence[Node], variable: str) -> Node:
    """From the highest power down."""
    terms = [times(c, raised(name(variable), k)) for k, c in enumerate(coefficients) if c != number(0)]
    return plus(reversed(terms))


def _factors(polynomial: fmpz_poly, variable: str) -> list[Node]:
    content, irreducibles = polynomial.factor()
    irreducibles.sort(key=lambda item: (item[0].degree(), item[0].coeffs()[::-1]))
    powers = (raised(expanded([number(c) for c in f.coeffs()], variable), k) for f, k in irreducibles)
    return [number(content), *powers]


def factored(top: fmpq_poly | fmpz_poly, variable: str, bottom: fmpq_poly | fmpz_poly | int = 1) -> Node:
    """A polynomial or a rational function, in lowest terms and factored over the integers.

    >>> from walkcheck.conjectures.formula.syntax.printer import show
    >>> show(factored(fmpq_poly([4, 5, 1], 2), "n"))
    '(n + 1)*(n + 4)/2'
    >>> show(factored(fmpq_poly([2, 4]), "n", fmpq_poly([-2, -1])))
    '-2*(2*n + 1)/(n + 2)'
    """
    top, bottom = fmpq_poly(top), fmpq_poly(bottom)
    if not top:
        return number(0)
    above, below = top.numer() * bottom.denom(), bottom.numer() * top.denom()
    common = above.gcd(below) * (-1 if below.leading_coefficient() < 0 else 1)
    return over(times(*_factors(above // common, variable)), times(*_factors(below // common, variable)))


def multiplied(node: Node, top: Node, bottom: Node) -> Node:
    """node · top / bottom, with one fraction bar."""
    above, below = node.args if node.op is Op.DIV else (node, ONE)
    return over(times(top, above), times(bottom, below))


def scaled(node: Node, factor: fmpq) -> Node:
    return multiplied(node, number(factor.p), number(factor.q))
