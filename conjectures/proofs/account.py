"""A verified proof as a person reads it: the theorem, then the steps in order."""

from walkcheck.conjectures.claims.claim import Claim, Wording
from walkcheck.conjectures.claims.results import Formula, Paragraph, Proof
from walkcheck.conjectures.formula.evaluation.equations import definitions_of
from walkcheck.conjectures.formula.evaluation.scope import GENERATING
from walkcheck.conjectures.formula.syntax.tree import Node, Op, call, name
from walkcheck.conjectures.models.compiling import ORTHANT
from walkcheck.conjectures.models.coordinates import axes, coordinate_names
from walkcheck.conjectures.models.showing import model_definitions, step_weights
from walkcheck.conjectures.proofs.certifying import Certified
from walkcheck.conjectures.proofs.verify.theorems import Theorem
from walkcheck.conjectures.proofs.verify.verifier import Verified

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
_NAMED = {
    "all": "in the whole space",
    "half-plane": "in the upper half-plane",
    "slit-plane": "that never return to the half-line y = 0, x <= 0,",
    "three-quadrant": "in three quadrants (x >= 0 or y >= 0, with no step between (-1, 0) and (0, -1))",
}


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
    rules = dict(model.rules.description) if model.rules else {}
    region, formulas = rules.get("region", ORTHANT), [call("F", name("m"), *map(name, ends))]
    place = _REGIONS.get(model.dimension, "in the orthant") if region == ORTHANT else _NAMED.get(region)
    text = f"Let {{}} count the walks {place + ' ' if place else ''}from {start}, with the steps {steps},"
    text += " by their length and their end."
    if place is None:
        text += f" Each point ({', '.join(coordinate_names(model.dimension))}) after the start meets {{}}."
        formulas.append(scope.read(region, "region", axes(model.dimension)))
    if weights := step_weights(model):
        text += f" The steps have the weights {', '.join(['{}'] * len(weights))}, in that order."
        formulas += [scope.read(weight, "steps") for weight in weights]
    if "weight" in rules:
        text += " Each step counts with the factor {}, of the point that it reaches."
        formulas.append(scope.read(rules["weight"], "weight", axes(model.dimension)))
    if "avoid" in rules:
        text += f" No walk has the run of steps {rules['avoid'].replace(' | ', ', or ')}."
    for definition in model_definitions(model):
        text += " Here {}."
        formulas.append(definition)
    bodies = [*parts, *definitions_of(scope, *parts)]
    if any(node.op is Op.STAR for body in bodies for node in body.walk()):
        text += " A star sums over a coordinate."
    if any("G" in body.calls() for body in bodies) and scope.builtin("G"):
        text += " G is their generating function."
    return [text], formulas
