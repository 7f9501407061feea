"""What the letters in a model's weights stand for, at the place where a formula is being evaluated.

A letter is an indeterminate, until a variable of its name gives it a value. That value then holds
inside every count and definition that is used there, though they do not mention the letter.
"""

from collections.abc import Mapping

from flint import fmpq, fmpq_mpoly

from walkcheck.conjectures.formula.evaluation.arithmetic import ONE, ZERO, divide
from walkcheck.conjectures.formula.evaluation.indeterminates import Symbolic
from walkcheck.conjectures.formula.evaluation.values import Undefined, Value
from walkcheck.oracle.model import Model
from walkcheck.oracle.rules import Weight


class Letters:
    def __init__(self, model: Model, names: tuple[str, ...]) -> None:
        self.names, self.divisor = names, model.rules.divisor if model.rules else 1
        self.indeterminates = Symbolic.letters(names) if names else {}
        self.values: Mapping[str, Value] = self.indeterminates
        self.may_be_compared = True
        """Not inside a weight: the letter may get its value only after the counting."""

    def compared(self, value: Symbolic) -> None:
        if not self.may_be_compared:
            raise Undefined(f"{value} has no value yet, so it cannot be compared")

    def count(self, length: int, count: Weight) -> Value:
        """The oracle's count as a value."""
        if self.values == self.indeterminates:
            return Symbolic.of(self.names, count, self.divisor**length)
        if isinstance(self.divisor, fmpq_mpoly):  # which may vanish where this count has no pole
            if not isinstance(value := Symbolic.of(self.names, count, self.divisor**length), Symbolic):
                return value
            return divide(self.evaluated(value.top), self.evaluated(value.bottom))
        return self.evaluated(count)

    def evaluated(self, polynomial: Weight) -> Value:
        values = list(self.values.values())
        if not isinstance(polynomial, fmpq_mpoly):
            return fmpq(polynomial)
        if all(isinstance(value, fmpq) for value in values):
            return polynomial(*values)
        powers: list[list[Value]] = [[ONE] for _ in values]
        for known, value, degree in zip(powers, values, polynomial.degrees(), strict=True):
            while len(known) <= degree:
                known.append(known[-1] * value)
        total: Value = ZERO
        for exponents, term in polynomial.terms():
            for known, exponent in zip(powers, exponents, strict=True):
                term = term * known[exponent]
            total = total + term
        return total
