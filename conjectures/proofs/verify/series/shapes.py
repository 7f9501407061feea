"""Formulas whose shape is taken apart before they are series: equations to solve, and infinite sums."""

from collections.abc import Mapping
from typing import Protocol

from flint import fmpq

from walkcheck.conjectures.algebra.combinations import Combination
from walkcheck.conjectures.formula.syntax.shape import degree_in
from walkcheck.conjectures.formula.syntax.tree import Node, Op, number
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.products import raised, times
from walkcheck.conjectures.proofs.verify.series.ring import MAX_DEGREE, DifferentialRing

Env = Mapping[str, Combination]

_NOT_RATIONAL = "an equation in it is not rational in its unknown"


class Translator(Protocol):
    ring: DifferentialRing

    def fixed(self, node: Node, env: Env) -> dict[str, fmpq] | None: ...

    def number(self, node: Node, env: Env) -> fmpq: ...

    def value(self, node: Node, env: Env) -> Combination: ...


def numerator(functions: Translator, equation: Node, unknown: str, env: Env) -> list[Combination]:
    """Of left - right, by powers of the unknown."""
    ring, symbol = functions.ring, ("unknown",)

    def fraction(part: Node) -> tuple[Combination, Combination]:
        if unknown not in part.free_names():
            return functions.value(part, env), ring.of(1)
        if part.op is Op.NAME:
            return ring.atom(symbol), ring.of(1)
        require(part.op in (Op.ADD, Op.NEG, Op.MUL, Op.DIV, Op.POW), _NOT_RATIONAL)
        top, bottom = fraction(part.args[0])
        if part.op is Op.POW:
            require(unknown not in part.args[1].free_names(), "an unknown in it is an exponent")
            exponent = functions.number(part.args[1], env)
            require(exponent.q == 1 and abs(exponent) <= 60, _NOT_RATIONAL)
            top, bottom = (top, bottom) if exponent >= 0 else (bottom, top)
            return raised(top, abs(int(exponent.p))), raised(bottom, abs(int(exponent.p)))
        for above, below in map(fraction, part.args[1:]):
            above, below = (below, above) if part.op is Op.DIV else (above, below)
            top = times(top, below) + times(above, bottom) if part.op is Op.ADD else times(top, above)
            bottom = times(bottom, below)
        return -top if part.op is Op.NEG else top, bottom

    left, right = equation.args
    powers = fraction(Node(Op.ADD, (left, Node(Op.NEG, (right,)))))[0].by_power(symbol)
    degree = max(powers, default=0)
    require(0 < degree <= MAX_DEGREE, "an equation in it does not hold its unknown, or has too high a degree")
    return [powers.get(i, ring.of(0)) for i in range(degree + 1)]


def geometric(
    functions: Translator, body: Node, index: str, env: Env
) -> tuple[Node, Combination, Combination]:
    """c, factor and ratio, where the body is c(index) · factor · ratio^index and c holds no series."""
    ring = functions.ring
    factor, ratio = ring.of(1), ring.of(1)

    def coefficient(part: Node, side: int) -> Node:
        """The part without its series, which go to the factor and the ratio."""
        nonlocal factor, ratio
        if functions.fixed(part, env) is not None:
            return part
        if part.op in (Op.MUL, Op.DIV, Op.NEG):
            sides = (side, -side if part.op is Op.DIV else side)
            return Node(part.op, tuple(map(coefficient, part.args, sides)))
        if index not in part.free_names():
            # Terms of high degree are never expanded, so nothing would show that x^(1/2) is no series.
            value = functions.value(part, env)
            require(not ring.has_root(value), "a root stands as a factor inside an infinite sum")
            factor = times(factor, ring.power(value, side))
            return number(1)
        is_power = part.op is Op.POW and index not in part.args[0].free_names()
        require(
            is_power and degree_in(part.args[1], index) <= 1,
            "an infinite sum in it is not a plain power series",
        )
        base = functions.value(part.args[0], env)
        at_0, at_1 = (functions.number(part.args[1], {**env, index: ring.of(k)}) for k in (0, 1))
        require(at_0.q == at_1.q == 1, "an infinite sum in it has fractional exponents")
        factor = times(factor, ring.power(base, side * int(at_0.p)))
        ratio = times(ratio, ring.power(base, side * int((at_1 - at_0).p)))
        return number(1)

    term = coefficient(body, 1)
    require(ratio.constant() is None, "an infinite sum in it is not a power series")
    return term, factor, ratio
