"""The coefficients of a power series Z(v) with Ψ(v, Z) = 0, one after another, as by Newton's polygon."""

from collections.abc import Callable
from math import inf

from walkcheck.conjectures.algebra.combinations import Combination, horner
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.series.ring import DifferentialRing

V, UNKNOWN = ("expansion",), ("unknown",)
"""The atoms for v and Z."""


Choice = Callable[[int, list[Combination]], Combination]
"""Gives coefficient number k, which is one of several roots of a polynomial."""


class TooShort(Obstacle):
    """The equation is not known to enough powers of v."""


class Expansion:
    def __init__(
        self,
        ring: DifferentialRing,
        equation: Combination,
        known: list[Combination],
        choice: Choice | None = None,
        precision: float = inf,
    ) -> None:
        """The equation is known modulo v^precision. `known` are the first coefficients."""
        self._ring, self._choice, self._known = ring, choice, known
        self._equation, self._precision = equation, precision
        self._coefficients: list[Combination] = []

    def coefficient(self, k: int) -> Combination:
        while len(self._coefficients) <= k:
            self._step()
        return self._coefficients[k]

    def _step(self) -> None:
        self._ring.proof.tick()
        ring, done = self._ring, len(self._coefficients)
        if done:  # Z = its last coefficient + v Z
            rest = ring.atom(V) * ring.atom(UNKNOWN) + self._coefficients[-1]
            self._equation = horner(listed(self._equation, UNKNOWN), rest)
        powers = {k: c for k, c in self._equation.by_power(V).items() if k < self._precision}
        if not powers:
            raise TooShort("the equation of an axis vanishes as far as it is known")
        lowest = min(powers)
        self._precision -= lowest
        self._equation = ring.sum(c.free_product(ring.atom(V, k - lowest)) for k, c in powers.items())
        self._coefficients.append(
            self._known[done]
            if done < len(self._known)
            else self._root(done, listed(powers[lowest], UNKNOWN))
        )

    def _root(self, k: int, polynomial: list[Combination]) -> Combination:
        ring, degree = self._ring, len(polynomial) - 1
        require(degree > 0, "the equation of an axis has no solution")
        root = -polynomial[-2].over(degree) * ring.inverse(polynomial[-1])
        if not (ring.atom(UNKNOWN) - root) ** degree * polynomial[-1] - horner(
            polynomial, ring.atom(UNKNOWN)
        ):
            return root
        if self._choice is None:
            raise Obstacle("the equation of an axis leaves a choice of branch")
        return self._choice(k, polynomial)


def listed(value: Combination, atom: tuple[str]) -> list[Combination]:
    powers = value.by_power(atom)
    return [powers.get(k, value.ring.of(0)) for k in range(max(powers, default=0) + 1)]
