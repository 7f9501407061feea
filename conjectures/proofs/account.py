"""A verified proof as a person reads it: the theorem, then the steps in order."""

from walkcheck.conjectures.claims.claim import Claim, Wording
from walkcheck.conjectures.claims.definitions import definitions_of
from walkcheck.conjectures.claims.results import Formula, Paragraph, Proof
from walkcheck.conjectures.formula.evaluation.scope import GENERATING
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name
from walkcheck.conjectures.proofs.certifying import Certified
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.verifier import Verified
from walkcheck.conjectures.proofs.verify.walks.group import coordinate_names

_METHODS = {
    Theorem.G_FUNCTIONS: "an irrational exponent",
    Theorem.CONES: "the exact growth",
    Theorem.INVARIANTS: "invariants",
    Theorem.ORBIT_SUM: "the orbit sum",
    Theorem.KERNEL: "the kernel method",
    Theorem.CAYLEY_HAMILTON: "a transfer matrix",
    Theorem.TELESCOPING: "creative telescoping",
    Theorem.HYPER: "Hyper",
}
"""The first that a proof quotes names it."""
_REGIONS = {1: "on the half-line", 2: "in the quadrant", 3: "in the octant"}


def account(found: Certified, wording: Wording) -> Proof:
    verified, has_lemmas = found.verified, bool(found.certificate.lemmas)
    quoted = {theorem for step in verified.steps for theorem in step.theorems}
    counts_walks = verified.claim.scope.counts_walks(verified.claim.formula)
    plain = (
        "closure properties" if has_lemmas else "the step recurrence" if counts_walks else "direct algebra"
    )
    return Proof(
        method=next((method for theorem, method in _METHODS.items() if theorem in quoted), plain),
        theorem=_theorem(verified, wording),
        steps=[
            _paragraph(s.title, s.text, list(s.formulas), [*map(str, s.theorems)]) for s in verified.steps
        ],
    )


def _paragraph(title: str, text: str, formulas: list[Node], quotes: list[str]) -> Paragraph:
    return Paragraph(title=title, text=text, formulas=list(map(Formula.of, formulas)), quotes=quotes)


def _theorem(verified: Verified, wording: Wording) -> Paragraph:
    """From the verifier's own reading, with everything that the statement's meaning depends on."""
    claim, scope = verified.claim, verified.claim.scope
    sentences, formulas = _setting(claim)
    for definition in (definitions := definitions_of(scope, claim.formula, claim.where)):
        sentences.append("Let {}.")
        formulas.append(definition)
    if claim.formula.calls() & {*GENERATING} or (wording.predicate and scope.offset):
        sentences.append(f"The sequence starts at index {scope.offset}.")
    for head, unknown in (claim.conjecture.unknowns or {}).items():
        shape = {
            word: scope.read(text, "unknowns", claim.variables) for word, text in unknown if text is not None
        }
        wanted = ", ".join(f"{word.replace('leading', 'leading coefficient')} {{}}" for word in shape)
        sentences.append(f"Let {{}} be a suitable polynomial with the {wanted}.")
        formulas += [scope.read(head, "unknowns", claim.variables), *shape.values()]
    opening = "Then " if sentences or definitions else ""
    opening += "it is false that " if verified.verdict == "refuted" else ""
    unbounded = [word for word in claim.variables if not claim.where or word not in claim.where.free_names()]
    domain = " for all integers with {}" if claim.where else ""
    domain += f", and all integers {', '.join(unbounded)}" if claim.where and unbounded else ""
    domain += f" for all integers {', '.join(unbounded)}" if unbounded and not claim.where else ""
    last = f"{opening}{{}}{' ' + wording.predicate if wording.predicate else ''}{domain}."
    formulas += [claim.formula, *filter(None, [claim.where])]
    return _paragraph("Theorem", " ".join([*sentences, last[0].upper() + last[1:]]), formulas, [])


def _setting(claim: Claim) -> tuple[list[str], list[Node]]:
    scope, model = claim.scope, claim.scope.model
    parts = [claim.formula, *filter(None, [claim.where])]
    if not any(map(scope.counts_walks, parts)):
        return [], []
    steps = ", ".join(f"({', '.join(map(str, step))})" for step in model.steps)
    start = f"({', '.join(map(str, model.start))})" if any(model.start) else "the origin"
    ends = list("ijk"[: model.dimension]) if model.dimension <= 3 else coordinate_names(model.dimension)
    text = (
        f"Let {{}} count the walks {_REGIONS.get(model.dimension, 'in the orthant')} from {start}, with"
        f" the steps {steps}"
    )
    text += ", by their length and their end."
    bodies = [*parts, *definitions_of(scope, *parts)]
    if any(node.op is Op.STAR for body in bodies for node in body.walk()):
        text += " A star sums over a coordinate."
    if any("G" in body.calls() for body in bodies) and scope.builtin("G"):
        text += " G is their generating function."
    return [text], [call("F", name("m"), *map(name, ends))]
