"""Atoms for series in one variable, each known by its derivative, and some by an algebraic equation.

No branch is ever chosen here. An atom stands for the one series that the formula language gives,
and its relations are true of that series. So is all that follows from them. The other branches
only make the differential equations larger than they need be.
"""

from collections.abc import Callable, Hashable, Sequence

from flint import fmpq_mpoly, fmpq_poly

from walkcheck.conjectures.algebra.combinations import (
    Atom,
    Combination,
    Ring,
    coefficients_in,
    horner,
)
from walkcheck.conjectures.algebra.operators import DifferentialOperator
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.products import raised
from walkcheck.conjectures.proofs.verify.proof import Proof

MAX_DEGREE = 720
"""Of all the algebraic atoms together, over the rational functions."""


class DifferentialRing(Ring):
    def __init__(self, proof: Proof, variable: str = "x") -> None:
        super().__init__([variable])
        self.proof, self.x = proof, self.of(self.variables[0])
        self._named: dict[Hashable, Combination] = {}
        self._derivatives: dict[Atom, Combination | Callable[[], Combination]] = {}
        self._roots: dict[Atom, list[Combination]] = {}
        """The monic polynomial of each algebraic atom, in earlier algebraic atoms."""
        self._degree = 1

    def _fresh(self, kind: str) -> Atom:
        atom = (kind, len(self._derivatives))
        self._derivatives[atom] = self.of(0)
        return atom

    def root(self, key: Hashable, coefficients: Sequence[Combination]) -> Combination:
        """A series y with Σ coefficients[i] y^i = 0. Equal keys must mean one series."""
        if key not in self._named:
            require(
                all(c.atoms <= self._roots.keys() for c in coefficients),
                "it takes a root of a series that is not algebraic",
            )
            scale = self.inverse(coefficients[-1])
            monic = [c * scale for c in coefficients]
            self._degree *= len(monic) - 1
            require(0 < self._degree <= MAX_DEGREE, f"its algebraic series have a degree above {MAX_DEGREE}")
            self._roots[atom := self._fresh("root")] = monic
            y = self._named[key] = self.reduced(self.atom(atom))
            self._derivatives[atom] = lambda: self._implicit_slope(monic, y)
        return self._named[key]

    def root_of(self, key: Hashable, polynomial: fmpq_mpoly, at: Combination | None = None) -> Combination:
        """For a polynomial in (x, y), with `at` in place of x."""
        columns = coefficients_in(polynomial, 1)
        rows = [
            [c.leading_coefficient() if c else 0 for c in coefficients_in(column, 0)] for column in columns
        ]
        return self.root(key, [horner(row, self.x if at is None else at) for row in rows])

    def has_root(self, value: Combination) -> bool:
        return bool(value.atoms & self._roots.keys())

    def _implicit_slope(self, monic: list[Combination], y: Combination) -> Combination:
        along_x = horner([self.derivative(c) for c in monic], y)
        return -along_x * self.inverse(horner([c * i for i, c in enumerate(monic)][1:], y))

    def exponential(self, exponent: Combination) -> Combination:
        if (key := ("exp", exponent.key())) not in self._named:
            value = self._named[key] = self.atom(atom := self._fresh("exp"))
            self._derivatives[atom] = self.derivative(exponent) * value
        return self._named[key]

    def primitive(self, key: Hashable, derivative: Combination) -> Combination:
        """A series with this derivative. The key must tell its constant term apart."""
        if key not in self._named:
            self._named[key] = self.atom(atom := self._fresh("integral"))
            self._derivatives[atom] = derivative
        return self._named[key]

    def solution(
        self, key: Hashable, operator: DifferentialOperator, right: fmpq_poly, at: Combination
    ) -> Combination:
        """f(at), for a series f with operator · f = right."""
        if (key := (key, at.key())) not in self._named:
            *lower, leading = (horner(c.coeffs(), at) for c in operator.coefficients)
            atoms = [self._fresh("solution") for _ in lower]
            derivatives = [self.atom(atom) for atom in atoms]
            known = self.sum(c * value for c, value in zip(lower, derivatives, strict=True))
            derivatives.append((horner(right.coeffs(), at) - known) * self.inverse(leading))
            inner = self.derivative(at)
            self._derivatives |= {a: value * inner for a, value in zip(atoms, derivatives[1:], strict=True)}
            self._named[key] = derivatives[0]
        return self._named[key]

    def reduced(self, value: Combination) -> Combination:
        for atom, monic in reversed(self._roots.items()):
            degree = len(monic) - 1
            if any(a == atom and e >= degree for monomial in value.terms for a, e in monomial):
                self.proof.tick()
                powers = value.by_power(atom)
                for top in range(max(powers), degree - 1, -1):
                    if excess := -powers.pop(top, self.of(0)):
                        for i, c in enumerate(monic[:-1], top - degree):
                            powers[i] = excess.free_product(c) + powers.get(i, 0)
                value = self.sum(c.free_product(self.atom(atom, i)) for i, c in powers.items())
        return value

    def inverse(self, value: Combination) -> Combination:
        """Of an algebraic series, perhaps times exponentials."""
        require(value, "it divides by zero")
        shared = {tuple(item for item in monomial if item[0] not in self._roots) for monomial in value.terms}
        others = shared.pop()
        if shared or any(atom[0] != "exp" for atom, _ in others):
            raise Obstacle("it divides by a series that is not algebraic")
        if others:
            factor = Combination(self, {others: self.unit}, self.unit).reciprocal()
            return factor * self.inverse(value * factor)
        if not value.atoms:
            return value.reciprocal()
        result = self._by_euclid(value, max(value.atoms))
        require(not result * value - 1, "it divides by a series that vanishes on one of its branches")
        return result

    def _by_euclid(self, value: Combination, atom: Atom) -> Combination:
        """Each remainder is kept with the cofactor that gives it from the value."""
        powers = value.by_power(atom)
        a, b = list(self._roots[atom]), [powers.get(i, self.of(0)) for i in range(max(powers) + 1)]
        cofactor_a, cofactor_b = self.of(0), self.of(1)
        while b:
            scale = self.inverse(b[-1])
            b, cofactor_b = [c * scale for c in b], cofactor_b * scale
            while len(b) > 1 and len(a) >= len(b):
                self.proof.tick()
                top, shift = a[-1], len(a) - len(b)
                for i, c in enumerate(b, shift):
                    self.proof.tick()
                    a[i] -= top * c
                cofactor_a -= top * self.atom(atom, shift) * cofactor_b
                while a and not a[-1]:
                    a.pop()
            if len(b) == 1:
                break
            a, b, cofactor_a, cofactor_b = b, a, cofactor_b, cofactor_a
        return cofactor_b

    def power(self, value: Combination, exponent: int) -> Combination:
        require(abs(exponent) <= 1_000, "a power in it is too large")
        return raised(value if exponent >= 0 else self.inverse(value), abs(exponent))

    def derivative(self, value: Combination) -> Combination:
        parts = [value.partial(0)]
        for atom in sorted(value.atoms):
            slope = self._derivatives[atom]
            if not isinstance(slope, Combination):
                slope = self._derivatives[atom] = slope()
            powers = value.by_power(atom).items()
            parts.append(self.sum(c.free_product(self.atom(atom, i - 1)) * i for i, c in powers if i) * slope)
        return self.sum(parts)

    def annihilator(self, value: Combination) -> DifferentialOperator:
        if not value:
            return DifferentialOperator([1])
        lemma = self.proof.take(lemmas.Differential, self, value)
        operator, parts = lemmas.operator(DifferentialOperator, lemma.operator), []
        for i, coefficient in enumerate(operator.coefficients):
            value = self.derivative(value) if i else value
            parts.append(value * lemmas.lifted(coefficient, self.context))
            self.proof.tick()
        require(not self.sum(parts), "a differential equation of the certificate does not hold")
        return operator
