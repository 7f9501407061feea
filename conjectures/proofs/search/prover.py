"""The search follows the verifier's derivation, and finds each lemma when it is asked for."""

from collections.abc import Callable, Mapping
from typing import Any

from walkcheck.conjectures.proofs.search import (
    algebraic_equations,
    annihilators,
    invariants,
    reductions,
    right_factors,
    solutions,
    telescopers,
)
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.certificate import FORMAT, Certificate
from walkcheck.conjectures.proofs.verify.proof import ALemma, Proof
from walkcheck.conjectures.proofs.verify.verifier import derive
from walkcheck.oracle.executors import Tick, ignore

Finder = Callable[..., lemmas.Data]

FINDERS: Mapping[type[lemmas.Data], Finder] = {
    lemmas.Recurrence: annihilators.recurrence,
    lemmas.Differential: annihilators.differential,
    lemmas.Minimal: annihilators.minimal,
    lemmas.RightFactor: right_factors.right_factor,
    lemmas.Algebraic: algebraic_equations.algebraic,
    lemmas.Telescoper: telescopers.telescoper,
    lemmas.Residues: reductions.residues,
    lemmas.Invariants: invariants.invariants,
    lemmas.Solution: solutions.solution,
}


class _Finding:
    def __init__(self, finders: Mapping[type[lemmas.Data], Finder], tick: Tick) -> None:
        self._finders, self._tick = finders, tick
        self.found: list[Any] = []

    def take(self, proof: Proof, kind: type[ALemma], *problem: Any) -> ALemma:
        lemma = self._finders[kind](proof, *problem)
        assert isinstance(lemma, kind)
        self.found.append(lemma)
        self._tick(1 / ((len(self.found) + 2) * (len(self.found) + 3)) * 2)  # adds up to less than 1
        return lemma


def search(
    statement: dict[str, Any],
    verdict: str,
    seconds: float,
    *,
    finders: Mapping[type[lemmas.Data], Finder] | None = None,
    tick: Tick = ignore,
) -> Certificate:
    """Raises a WalkcheckError that says what stood in the way. The certificate is yet to be verified."""
    source = _Finding({**FINDERS, **(finders or {})}, tick)
    derive(statement, verdict, source, seconds)
    return Certificate.model_validate(
        {"format": FORMAT, "verdict": verdict, "statement": statement, "lemmas": source.found}
    )
