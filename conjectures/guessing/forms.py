"""Guessed equations as formulas, and first-order recurrences as closed forms."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from walkcheck.conjectures.algebra.polynomials import first_regular, monic_factors, shift_between, shifted_by
from walkcheck.conjectures.formula.syntax.polynomials import (
    factored,
    over,
    plus,
    raised,
    scaled,
    shifted,
    times,
)
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name, number, relation
from walkcheck.conjectures.guessing.equation import Equation

_FARTHEST_SHIFT = 200


def equation_node(equation: Equation, index: str = "n") -> Node:
    def unknown(i: int) -> Node:
        if equation.shape == "recurrence":
            return call("a", shifted(index, i))
        return call("A" + "'" * i, name("x")) if equation.shape == "ode" else raised(call("A", name("x")), i)

    variable = index if equation.shape == "recurrence" else "x"
    terms = [times(factored(c, variable), unknown(i)) for i, c in enumerate(equation.coefficients) if c]
    return relation(plus(reversed(terms)), "=", number(0))


def hypergeometric_term(top: fmpq_poly, bottom: fmpq_poly, start: int, value: fmpq, index: str = "n") -> Node:
    """The sequence with this value at `start`, and the ratio top / bottom from there on.

    >>> from walkcheck.conjectures.formula.syntax.printer import show
    >>> show(hypergeometric_term(fmpq_poly([2, 4]), fmpq_poly([2, 1]), 0, fmpq(1)))
    '4^n*(1/2)_n/(2)_n'
    """
    common = top.gcd(bottom)
    ups, downs = monic_factors(top // common), monic_factors(bottom // common)
    # Factors of higher degree that are shifts of each other telescope to a rational function.
    telescoped = [fmpq_poly([1]), fmpq_poly([1])]
    for up in [f for f in ups if f.degree() > 1]:
        for down in downs:
            if (h := shift_between(up, down)) is not None and abs(h) <= _FARTHEST_SHIFT:
                for k in range(min(h, 0), max(h, 0)):
                    telescoped[h < 0] *= shifted_by(down, k)
                ups.remove(up)
                downs.remove(down)
                break
    steps, counter = shifted(index, -start), "j" if index == "k" else "k"

    def products(factors: list[fmpq_poly]) -> list[Node]:
        nodes = []
        for position, f in sorted(enumerate(factors), key=lambda item: (item[1].degree(), item[1](start))):
            if factors.index(f) == position:
                node = Node(Op.RISING, (number(f(start)), steps))
                if f.degree() > 1:
                    node = Node(
                        Op.PRODUCT, (number(start), shifted(index, -1), factored(f, counter)), counter
                    )
                nodes.append(raised(node, factors.count(f)))
        return nodes

    rate = top.leading_coefficient() / bottom.leading_coefficient()
    geometric = [Node(Op.POW, (number(rate), steps))] if rate != 1 else []
    constant = value * telescoped[1](start) / telescoped[0](start)
    rational = factored(telescoped[0] * constant, index, telescoped[1])
    sign, rational = (-1, rational.args[0]) if rational.op is Op.NEG else (1, rational)
    above, below = rational.args if rational.op is Op.DIV else (rational, number(1))
    return scaled(over(times(above, *geometric, *products(ups)), times(below, *products(downs))), fmpq(sign))


def closed_form(equation: Equation, terms: Sequence[fmpq], index: str = "n") -> tuple[Node, int] | None:
    """For a first-order recurrence: a product of rising factorials, and the index from which it holds."""
    if equation.outcome != "found" or equation.shape != "recurrence" or equation.order != 1:
        return None
    top, bottom = fmpq_poly(-equation.coefficients[0]), fmpq_poly(equation.coefficients[1])
    start = first_regular(equation.first, bottom)
    if not top or start - equation.first >= len(terms) or not (value := terms[start - equation.first]):
        return None
    return hypergeometric_term(top, bottom, start, value, index), start
