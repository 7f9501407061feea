"""Long products modulo primes, for checks in which the counts are residues too."""

from flint import fmpq

from walkcheck.conjectures.formula.evaluation import arithmetic
from walkcheck.conjectures.formula.evaluation.arithmetic import ONE
from walkcheck.conjectures.formula.evaluation.values import Residue, Value, is_integer, residue_of

_SHORT = 64
"""Products of up to this many factors stay exact, so that they may serve as indices."""


class Residues:
    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        self._products: dict[fmpq, list[int]] = {}

    def power(self, base: Value, exponent: Value) -> Value:
        if isinstance(base, fmpq) and base not in (0, 1, -1) and is_integer(exponent) and exponent > _SHORT:
            base = Residue(residue_of(base, self.modulus), self.modulus)
        return arithmetic.power(base, exponent)

    def factorial(self, n: Value) -> Value:
        return self.rising(ONE, n) if is_integer(n) and n > _SHORT else arithmetic.factorial(n)

    def rising(self, a: Value, n: Value) -> Value:
        if not (isinstance(a, fmpq) and is_integer(n) and _SHORT < n < 10**6):
            return arithmetic.rising(a, n)
        products, first = self._products.setdefault(a, [1]), residue_of(a, self.modulus)
        for k in range(len(products) - 1, int(n.p)):
            products.append(products[-1] * (first + k) % self.modulus)
        return Residue(products[int(n.p)], self.modulus)
