"""Proofs of what `guess` and `survey` find."""

from collections.abc import Mapping
from typing import Any

from walkcheck.conjectures.claims.claim import Wording
from walkcheck.conjectures.claims.results import Proof
from walkcheck.conjectures.claims.run import Run
from walkcheck.conjectures.guessing.answer import Guessed
from walkcheck.conjectures.proofs.account import account
from walkcheck.conjectures.proofs.certifying import Statement, certified, write_certificate
from walkcheck.conjectures.proofs.verify.failures import Counterexample
from walkcheck.oracle.errors import WalkcheckError


def proof_of(statement: Statement, run: Run, id: str, predicate: str = "") -> Proof:
    """Raises a WalkcheckError that says what stood in the way."""
    found = certified(statement, "holds", run, id)
    proof = account(found, Wording(predicate))
    if run.certificates:
        proof = proof.but(certificate=str(write_certificate(run.certificates, id, found.certificate)))
    return proof


def with_proof(search: Guessed, keys: Mapping[str, Any], run: Run) -> Guessed:
    """`keys` say what a(n) is."""
    if not search.equation:
        return search
    if "sequence" not in keys:
        return _unproved(search, "the sequence is known only by listed terms")
    kind = "identity" if search.kind == "recurrence" else "series"
    try:
        proof = proof_of({"kind": kind, "claim": search.equation.text, **keys}, run, f"guessed-{search.kind}")
    except Counterexample as found:
        broken = {"broken_at": next(iter(found.point.values())), "broken_equation": search.equation}
        nothing = Guessed(
            **search.model_dump(include={"kind", "offset", "terms", "excluded", "message"}),
            found=False,
            outcome="none",
        )
        return nothing.but(message=f"{search.message}; but in the search for a proof, {found}", **broken)
    except WalkcheckError as error:
        return _unproved(search, str(error))
    search = search.but(evidence="proof", proof=proof, message=f"{search.message}; proved by {proof.method}")
    if search.closed_form:
        statement = {
            "kind": kind,
            "claim": search.closed_form.text,
            "where": f"n >= {search.closed_form_from}",
        }
        try:
            return search.but(closed_form_proof=proof_of({**statement, **keys}, run, "guessed-closed-form"))
        except WalkcheckError as error:
            return search.but(message=f"{search.message}; the closed form is not proved, as {error}")
    return search


def _unproved(search: Guessed, obstacle: str) -> Guessed:
    return search.but(obstacle=obstacle, message=f"{search.message}; not proved, as {obstacle}")
