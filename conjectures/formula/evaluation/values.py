"""The numbers that formulas evaluate to, and the ways in which evaluation can stop."""

from typing import TypeAlias, TypeGuard

from flint import acb, arb, fmpq

from walkcheck.conjectures.algebra.series.limits import MAX_BITS, SeriesError, SeriesTooLarge
from walkcheck.conjectures.algebra.series.ring import Series
from walkcheck.conjectures.formula.evaluation.indeterminates import Symbolic
from walkcheck.conjectures.formula.syntax.tree import FormulaError


class Undefined(FormulaError):
    """The formula has no value at this point."""


class NotAnInteger(Undefined):
    """A binomial or Catalan number has a fractional index. Conventions differ, but all are finite."""


class TooLarge(FormulaError):
    """Evaluation would go past a limit."""


class OutOfData(FormulaError):
    """A sequence that is known only by its listed terms was asked for another."""


def as_formula_error(error: FormulaError | SeriesError) -> FormulaError:
    """Algebra knows nothing of formulas, so its own errors cannot point into one."""
    if isinstance(error, FormulaError):
        return error
    return (TooLarge if isinstance(error, SeriesTooLarge) else Undefined)(str(error))


class NeedsPrecision(Exception):
    """A ball is too wide to go on with."""


class NeedsExact(Exception):
    """A residue does not tell enough."""


class BadPrime(NeedsExact):
    """A denominator vanishes modulo one of the primes."""


class Residue:
    """A rational number that is known only modulo a product of primes."""

    __slots__ = ("modulus", "value")

    def __init__(self, value: int, modulus: int) -> None:
        self.value, self.modulus = value % modulus, modulus

    def _of(self, other: "Value") -> int:
        if isinstance(other, Residue):
            return other.value
        if not isinstance(other, fmpq):
            raise NeedsExact
        return residue_of(other, self.modulus)

    def __add__(self, other: "Value") -> "Residue":
        return Residue(self.value + self._of(other), self.modulus)

    def __mul__(self, other: "Value") -> "Residue":
        return Residue(self.value * self._of(other), self.modulus)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Residue":
        return Residue(-self.value, self.modulus)

    def __sub__(self, other: "Value") -> "Residue":
        return Residue(self.value - self._of(other), self.modulus)

    def __rsub__(self, other: "Value") -> "Residue":
        return Residue(self._of(other) - self.value, self.modulus)

    def __pow__(self, exponent: int) -> "Residue":
        try:
            return Residue(pow(self.value, exponent, self.modulus), self.modulus)
        except ValueError:
            raise BadPrime from None


Value: TypeAlias = fmpq | acb | Residue | Series | Symbolic
"""An exact number, a ball, a residue, a series, or a function of a model's letters. They mix under +, - and
*.
"""


def residue_of(value: Value, modulus: int) -> int:
    """
    >>> residue_of(fmpq(1, 2), 7)
    4
    """
    if isinstance(value, Residue):
        return value.value
    if not isinstance(value, fmpq):
        raise Undefined(f"{describe(value)} is not a rational number")
    numerator, denominator = int(value.p % modulus), int(value.q % modulus)
    return (
        numerator if denominator == 1 else (Residue(denominator, modulus) ** -1).value * numerator % modulus
    )


def rational(value: Value, what: str) -> fmpq:
    if isinstance(value, fmpq):
        return value
    if isinstance(value, Residue):
        raise NeedsExact
    raise Undefined(f"{what} must be a rational number, not {describe(value)}")


def integer(value: Value, what: str) -> int:
    if isinstance(value, fmpq) and value.q == 1:
        return int(value.p)
    if isinstance(value, Residue):
        raise NeedsExact
    raise Undefined(f"{what} must be an integer, not {describe(value)}")


def is_integer(value: Value) -> TypeGuard[fmpq]:
    return isinstance(value, fmpq) and value.q == 1


def is_zero(value: Value | None) -> bool:
    """Exactly zero, as opposed to zero modulo a prime or within a ball."""
    return isinstance(value, fmpq) and not value


def ball(value: Value) -> acb:
    if isinstance(value, Residue):
        raise NeedsExact
    if isinstance(value, Series):
        raise Undefined("a number is needed here, not a series")
    if isinstance(value, Symbolic):
        raise Undefined(
            f"a number is needed here, not {describe(value)}; `where` can give its letters values"
        )
    return acb(value)


def real(value: Value) -> arb:
    number = ball(value)
    if not number.imag.contains(0):
        raise Undefined(f"{describe(value)} is not a real number")
    return number.real


def binary_exponent(value: acb) -> int:
    """About log2 |value|, for a finite ball that excludes 0."""
    mantissa, exponent = abs(value).mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def require_size(bits: float) -> None:
    if bits > MAX_BITS:
        raise TooLarge(
            f"this number would have more than {int(MAX_BITS * 0.30103):,} digits, which is the limit"
        )


def written(value: Value, digits: int = 30) -> str:
    """A value in full, for results."""
    match value:
        case Residue():
            return f"{value.value} (mod {value.modulus})"
        case acb():
            return (value.real if value.imag.contains(0) else value).str(digits, radius=False)
        case Series():
            return "a series"
    return str(value)


def describe(value: Value) -> str:
    """A value in short, for messages."""
    text = written(value, 12)
    return text if len(text) <= 40 else f"{text[:16]}…{text[-16:]}"
