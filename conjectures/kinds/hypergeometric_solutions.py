"""A recurrence has no hypergeometric solution."""

from dataclasses import replace

from walkcheck.conjectures.claims.claim import Claim, Kind, Wording
from walkcheck.conjectures.claims.coverage import covered
from walkcheck.conjectures.claims.results import Finding, Formula
from walkcheck.conjectures.formula.syntax.polynomials import over, shifted
from walkcheck.conjectures.formula.syntax.tree import call, name, relation
from walkcheck.conjectures.guessing.recurrences import read_recurrence, solve


def read(claim: Claim) -> Claim:
    return replace(claim, statement=read_recurrence(claim.required("claim"), claim.scope, "claim").statement)


def check(claim: Claim) -> Finding:
    recurrence = read_recurrence(claim.required("claim"), claim.scope, "claim")
    basis = solve(recurrence)
    coverage = covered({}, extent=f"over {basis.field}")
    if not basis.solutions:
        verdict = "holds" if basis.complete else "undecided"
        return Finding.model_validate(
            {"verdict": verdict, "evidence": basis.evidence, "message": basis.message, "coverage": coverage}
        )
    ratio = over(
        call(recurrence.sequence, shifted(recurrence.index, 1)),
        call(recurrence.sequence, name(recurrence.index)),
    )
    alphas = "".join(
        dict.fromkeys(
            f"; alpha is {s.alpha.partition(' near')[0].replace('the', 'a', 1)}"
            for s in basis.solutions
            if s.alpha
        )
    )
    return Finding(
        verdict="refuted",
        evidence="proof",
        witness={"solutions": len(basis.solutions)},
        message=f"it has {basis.message}{alphas}",
        equations=[Formula.of(relation(ratio, "=", solution.formula.node())) for solution in basis.solutions],
        coverage=coverage,
    )


KINDS = {
    "no-hypergeometric-solution": Kind(
        read, check, ("claim",), wording=Wording(predicate="has no hypergeometric solution")
    )
}
