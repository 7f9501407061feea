"""One OEIS formula line, as a claim of the kind that it turns out to be."""

from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.evaluation.scope import GENERATING
from walkcheck.conjectures.formula.syntax.tree import CONDITIONS, FormulaError
from walkcheck.conjectures.oeis.about_series import about_series
from walkcheck.conjectures.oeis.about_terms import about_terms
from walkcheck.conjectures.oeis.parts import Parts


def read_line(claim: Claim) -> tuple[str, Claim]:
    """The kind and the claim. Whatever is not understood is an error with its place."""
    try:
        return _read(Parts(claim))
    except FormulaError as error:
        raise FormulaError(f"cannot read this line: {error}", error.span) from None


def _read(line: Parts) -> tuple[str, Claim]:
    nodes = [line.expanded(statement.node) for statement in line.statements]
    termwise = any(
        node.op in CONDITIONS and "a" in node.calls() and "n" in node.free_names() for node in nodes
    )
    series = line.layout.generating or any(
        node.calls() & {*GENERATING} or "A" in node.free_names() for node in nodes
    )
    kind, claim = about_series(line) if series and nodes and not termwise else about_terms(line)
    if line.approximate and kind != "asymptotic":
        raise FormulaError("a rounded decimal cannot be checked exactly", line.whole)
    if "a" not in claim.scope.reached(claim.formula):
        raise FormulaError("it does not mention a(n) or its generating function", line.whole)
    return kind, claim
