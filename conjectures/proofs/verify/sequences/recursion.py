"""Recursive definitions, as sequences."""

from flint import fmpq

from walkcheck.conjectures.algebra.combinations import Atom, Combination
from walkcheck.conjectures.formula.syntax.tree import Node, call, name, number
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.proof import Holonomic, Piece, Proof
from walkcheck.conjectures.proofs.verify.sequences.elementary import Fractional
from walkcheck.conjectures.proofs.verify.sequences.tail import Tail, with_period
from walkcheck.conjectures.proofs.verify.sequences.terms import Terms

_LONGEST_MEMORY = 60


class _Unrolling(Terms):
    """g(p m + j): an atom for j < 0, and from the definition for 0 <= j < p."""

    def __init__(self, proof: Proof, function: str, arguments: tuple[fmpq | None, ...], period: int) -> None:
        self.tail = Tail()
        super().__init__(proof, self.tail)
        self._own, self._period = (function, arguments), period
        self.earlier: list[Atom] = []
        """For j = -1, -2, ..."""
        self.later: list[Combination] = []
        for j in range(period):
            values = [self.tail.of(period * self.tail.m + j if x is None else x) for x in arguments]
            try:
                self.later.append(self.unfolded(function, values))
            except Fractional as fractional:  # no factor 0 outside makes up for a term that has no value
                raise Obstacle(str(fractional)) from None
        for back, atom in enumerate(self.earlier, 1):
            self.tail.successors[atom] = self._at(period - back)

    def _at(self, j: int) -> Combination:
        require(-_LONGEST_MEMORY <= j < len(self.later), "a recursion in it does not look a few terms back")
        if j >= 0:
            return self.later[j]
        self.earlier += self.tail.fresh_atoms(max(0, -j - len(self.earlier)))
        return self.tail.atom(self.earlier[-j - 1])

    def recursive(self, function: str, values: list[Combination]) -> Combination:
        arguments = tuple(value.constant() for value in values)
        if (function, arguments) != self._own:
            return super().recursive(function, values)
        j = (values[arguments.index(None)] - self._period * self.tail.m).constant()
        if j is None or j.q != 1:
            raise Obstacle("a recursion in it does not look a few terms back")
        return self._at(int(j.p))


def term_of(function: str, arguments: tuple[fmpq | None, ...]) -> Node:
    return call(function, *(name("n") if x is None else number(x) for x in arguments))


def recursion(proof: Proof, function: str, arguments: tuple[fmpq | None, ...]) -> Holonomic:
    unrolling = with_period(lambda period: _Unrolling(proof, function, arguments, period))
    tail, period = unrolling.tail, len(unrolling.later)
    operators = [tail.annihilator(proof, value) for value in unrolling.later]
    # Once these are defined, so is every later term.
    window = range(period * tail.start - len(unrolling.earlier), period * tail.start)
    proof.values(term_of(function, arguments), [{"n": fmpq(n)} for n in window])
    return Holonomic(tuple(Piece.of(operator, tail.start) for operator in operators))
