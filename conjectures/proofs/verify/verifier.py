"""From a certificate to a theorem. Nothing else in walkcheck may call a claim proved."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.equations import definitions_of
from walkcheck.conjectures.proofs.verify.certificate import Certificate, InvalidCertificate
from walkcheck.conjectures.proofs.verify.derivation import Derivation
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.conjectures.proofs.verify.lemmas import Data
from walkcheck.conjectures.proofs.verify.models.restating import restated
from walkcheck.conjectures.proofs.verify.proof import ALemma, Lemmas, Proof, Step
from walkcheck.conjectures.proofs.verify.statements import METHODS, PROPERTIES, read
from walkcheck.oracle.cost import estimate, in_words
from walkcheck.oracle.counts import DEFAULT_MAX_COST, Moduli, Oracle
from walkcheck.oracle.errors import WalkcheckError
from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.recurrence import count_by_recurrence

_COUNTING_SHARE = 1 / 30
"""Of the time limit, for one pass of counting."""


@dataclass(frozen=True)
class Verified:
    kind: str
    claim: Claim
    """The statement, as the verifier read it."""
    verdict: str
    steps: list[Step]


class _PlainOracle(Oracle):
    """The step recurrence on exact integers: no engine, no primes and no cache."""

    def compute(
        self, model: Model, wanted: Collection[Query], moduli: Moduli = (), *, method: str = "auto"
    ) -> dict[Query, int]:
        seconds, length = estimate(model, wanted).plain.seconds, max(length for length, _ in wanted)
        require(
            seconds <= self.max_cost,
            f"it would have to count walks up to length {length:,}, for about {in_words(seconds)}",
        )
        return count_by_recurrence(model, wanted)


class _Given:
    def __init__(self, lemmas: Iterable[Data]) -> None:
        self.left: Iterator[Data] = iter(lemmas)

    def take(self, _proof: Proof, kind: type[ALemma], *_problem: Any) -> ALemma:
        if not isinstance(lemma := next(self.left, None), kind):
            raise Obstacle(f"the next lemma should be of the kind {kind.__name__}")
        return lemma


def derive(statement: dict[str, Any], verdict: str, lemmas: Lemmas, seconds: float) -> Verified:
    """Raises unless the verdict follows."""
    oracle = _PlainOracle(max_cost=seconds * _COUNTING_SHARE)
    try:
        kind, claim = read(statement, oracle)
        plain, steps = restated(claim, ignores_scale=kind.removeprefix("not-") in PROPERTIES)
    except RecursionError:
        raise Obstacle("it is nested too deeply") from None
    proof = Derivation(plain.scope, oracle, lemmas, seconds)
    proof.steps += steps
    parts = [claim.formula, *filter(None, [claim.where])]
    proof.symbols.reserve([*parts, *definitions_of(claim.scope, *parts)])
    require(
        (kind, verdict) in METHODS,
        f"no method shows that a claim of the kind '{kind}' is {'true' if verdict == 'holds' else 'false'}",
    )
    try:
        METHODS[kind, verdict](proof, plain)
    except RecursionError:
        raise Obstacle("it is nested too deeply") from None
    return Verified(kind, claim, verdict, proof.steps)


def verify(certificate: Certificate, seconds: float = DEFAULT_MAX_COST) -> Verified:
    lemmas = _Given(certificate.lemmas)
    try:
        verified = derive(dict(certificate.statement), certificate.verdict, lemmas, seconds)
        require(next(lemmas.left, None) is None, "a lemma is left over")
    except WalkcheckError as error:
        raise InvalidCertificate(f"is not a proof: {error}") from None
    return verified
