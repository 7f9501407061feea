"""Deciding statements, and how surely: balls and residues can prove a difference, but no equality."""

from collections.abc import Callable
from enum import IntEnum
from typing import TYPE_CHECKING, TypeVar

from flint import acb, arb, ctx, fmpq

from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    NeedsPrecision,
    Residue,
    TooLarge,
    Undefined,
    Value,
    ball,
    describe,
    integer,
    rational,
    real,
)
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op

if TYPE_CHECKING:
    from walkcheck.conjectures.formula.evaluation.evaluator import Compiled, Env, Evaluator

Answer = TypeVar("Answer")

START_PRECISION = 256
MAX_PRECISION = 1 << 16


class Truth(IntEnum):
    """Ordered, so that `and` is the minimum and `or` the maximum."""

    FALSE = 0
    LIKELY_FALSE = 1
    LIKELY_TRUE = 2
    TRUE = 3

    def negated(self) -> "Truth":
        return Truth(3 - self)

    @property
    def holds(self) -> bool:
        return self >= Truth.LIKELY_TRUE


class Imprecise(FormulaError):
    """No allowed precision settles the question."""


_SATISFIED_BY = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Judge:
    """Two balls count as equal once they agree to 128 bits more than twice the largest size in the formula.

    So a difference that is written into the formula, such as 10^-1000, is never rounded away.
    """

    def __init__(self, evaluator: "Evaluator") -> None:
        self.evaluator = evaluator
        self.careful = False
        """Whether the sizes of all intermediate values are being measured."""
        self.sides: tuple[Value, Value] | None = None
        """The two sides of the last comparison, which is the one that settled the statement."""
        self._scale = 0
        self._assumed = False

    def decide(self, node: Node, env: "Env") -> Truth:
        def attempt() -> Truth:
            self._assumed, self.sides = False, None
            truth = self._truth(node, env)
            return max(min(truth, Truth.LIKELY_TRUE), Truth.LIKELY_FALSE) if self._assumed else truth

        return self.refined(attempt)

    def refined(self, compute: Callable[[], Answer]) -> Answer:
        """Compute with more and more precision, until no more is asked for."""
        precision, outer = max(START_PRECISION, ctx.prec), ctx.prec
        self.evaluator.start_clock()
        try:
            while precision <= MAX_PRECISION:
                ctx.prec = precision
                try:
                    answer: Value = compute()
                    if (
                        type(answer) is acb
                        and answer.rel_accuracy_bits() < 64
                        and not self._negligible(answer)
                    ):
                        raise NeedsPrecision
                    return answer
                except NeedsPrecision:
                    self.evaluator.check_clock()
                    precision = max(2 * precision, 3 * self._scale + 256) if self.careful else precision
                    self.careful = True
                    self.evaluator.definitions.forget_balls()
            raise Imprecise(
                f"{MAX_PRECISION} bits of precision do not settle this; it may be a pole or a tie"
            )
        except RecursionError:
            raise TooLarge("definitions and brackets are nested too deeply") from None
        finally:
            ctx.prec, self.careful, self._scale = outer, False, 0

    def measuring(self, compiled: "Compiled") -> "Compiled":
        def measured(env: "Env") -> Value:
            value = compiled(env)
            if type(value) is fmpq:
                self._scale = max(self._scale, value.height_bits())
            elif type(value) is acb and value.is_finite() and not value.contains(0):
                mantissa, exponent = abs(value).mid().man_exp()
                self._scale = max(self._scale, abs(int(exponent) + mantissa.bit_length()))
            return value

        return measured

    def _negligible(self, value: acb) -> bool:
        return self.careful and bool(abs(value).upper() < arb(2) ** -(2 * self._scale + 128))

    def certain(self, node: Node, env: "Env") -> bool:
        """A condition inside a value. Whatever follows from a merely likely one is merely likely."""
        truth = self._truth(node, env)
        if truth in (Truth.LIKELY_FALSE, Truth.LIKELY_TRUE):
            if self.evaluator.moduli:
                raise NeedsExact
            self._assumed = True
        return truth.holds

    def floor(self, value: Value) -> fmpq:
        if type(value) is fmpq:
            return fmpq(value.floor())
        x = real(value)
        if (floor := x.floor().unique_fmpz()) is not None:
            return fmpq(floor)
        if (nearest := x.unique_fmpz()) is None or not self._negligible(acb(x - nearest)):
            raise NeedsPrecision
        self._assumed = True
        return fmpq(nearest)

    def _truth(self, node: Node, env: "Env") -> Truth:
        args = node.args
        match node.op:
            case Op.NOT:
                return self._truth(args[0], env).negated()
            case Op.AND:
                truth = Truth.TRUE
                for arg in args:
                    if not (truth := min(truth, self._truth(arg, env))).holds:
                        break
                return truth
            case Op.OR | Op.IMPLIES:
                truth = Truth.FALSE
                for position, arg in enumerate(args):
                    part = self._truth(arg, env)
                    truth = max(truth, part.negated() if node.op is Op.IMPLIES and not position else part)
                    if truth.holds:
                        break
                return truth
            case Op.IFF:
                left, right = (self._truth(arg, env) for arg in args)
                return max(min(left, right), min(left.negated(), right.negated()))
        try:
            return self._compare_all(node, env)
        except FormulaError as error:
            error.span = error.span or node.span
            raise

    def _compare_all(self, node: Node, env: "Env") -> Truth:
        values = [self.evaluator.compile(arg)(env) for arg in node.args]
        if node.op is Op.CONGRUENCE:
            self.sides = values[0], values[1]
            return _congruent(*values)
        truth = Truth.TRUE
        for left, sign, right in zip(values, node.text.split(), values[1:], strict=False):
            self.sides = left, right
            if not (truth := min(truth, self._compare(left, sign, right))).holds:
                break
        return truth

    def _compare(self, left: Value, sign: str, right: Value) -> Truth:
        if sign == "|":
            divisor, multiple = integer(left, "a divisor"), integer(right, "a multiple")
            return Truth.FALSE if (multiple % divisor if divisor else multiple) else Truth.TRUE
        sure = True
        if type(left) is fmpq and type(right) is fmpq:
            order = 0 if left == right else 1 if left > right else -1
        elif Residue in (type(left), type(right)):
            if sign not in ("=", "!="):
                raise NeedsExact
            sure = bool((left + -right).value)
            order = int(sure)
        else:
            difference = ball(left) - ball(right)
            if sign not in ("=", "!="):
                difference = acb(real(left) - real(right))
            sure = not difference.contains(0)
            if not sure and not self._negligible(difference):
                raise NeedsPrecision
            order = 0 if not sure else -1 if difference.real < 0 else 1
        if order in _SATISFIED_BY[sign]:
            return Truth.TRUE if sure else Truth.LIKELY_TRUE
        return Truth.FALSE if sure else Truth.LIKELY_FALSE


def _congruent(left: Value, right: Value, modulus: Value) -> Truth:
    """Fractions are allowed, as long as their denominators are units."""
    m = integer(modulus, "a modulus")
    difference = rational(left, "a side of a congruence") - rational(right, "a side of a congruence")
    if m == 0 or difference.q.gcd(m) != 1:
        raise Undefined(f"{describe(difference)} has no value modulo {describe(modulus)}")
    return Truth.TRUE if difference.p % m == 0 else Truth.FALSE
