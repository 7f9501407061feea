"""Which method proves a statement about integer variables."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

from walkcheck.conjectures.formula.evaluation.points import at
from walkcheck.conjectures.formula.syntax.tree import FormulaError, Node, Op, all_of, relation
from walkcheck.conjectures.proofs.verify import wording
from walkcheck.conjectures.proofs.verify.failures import Counterexample, Obstacle, require
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.sequences.cones import Cone, in_cones
from walkcheck.conjectures.proofs.verify.sequences.induction import prove_by_induction, prove_directly
from walkcheck.conjectures.proofs.verify.sequences.one_index import Line, prove_on_line
from walkcheck.conjectures.proofs.verify.sequences.ring import integer_slopes
from walkcheck.conjectures.proofs.verify.sequences.terms import Terms
from walkcheck.conjectures.proofs.verify.sequences.widening import wider_domains

_POINTS_TRIED = 100
_MOST_CASES = 4_000
_MOST_CASES_ON_A_LINE = 40
"""There a recurrence does better than many cases."""


def prove_identity(proof: Proof, statement: Node, where: Node | None, names: Sequence[str]) -> None:
    require(_is_proved_somewhere(proof, statement, where, names), "its domain is empty, so it says nothing")
    for premise in _premises(statement):
        require(
            _is_met(proof, premise, where, names),
            "no point was found at which its premise is true, so it may say nothing",
        )


def _premises(statement: Node) -> Iterator[Node]:
    """Each with those that it stands under."""
    for part in statement.conjuncts():
        if part.op is Op.IMPLIES:
            premise, conclusion = part.args
            yield premise
            yield from (all_of([premise, inner]) for inner in _premises(conclusion))


def _is_met(proof: Proof, premise: Node, where: Node | None, names: Sequence[str]) -> bool:
    """True only if it is true at a point of the domain. Points near the corners are tried first."""
    condition = premise if where is None else all_of([where, premise])
    if not names:
        return proof.is_true(condition, {})
    for cone in reversed(_cones_of(proof, where, names)):
        axes = cone.free_axes
        side = int(_POINTS_TRIED ** (1 / max(len(axes), 1)))
        for v in product(*(range(side if axis in axes else 1) for axis in range(len(names)))):
            if proof.is_true(premise, {x: form(*v) for x, form in zip(names, cone.forms, strict=True)}):
                return True
    with suppress(Obstacle):
        return bool(_cones_of(proof, condition, names))
    return False


def _is_proved_somewhere(proof: Proof, statement: Node, where: Node | None, names: Sequence[str]) -> bool:
    if not names:
        inside = where is None or proof.is_true(where, {})
        proof.confirm(statement, [{}] * inside)
        proof.say(wording.EVALUATION, "Exact evaluation shows {}.", statement)
        return inside
    said = len(proof.steps)
    try:
        return _without_lemmas(proof, statement, where, names)
    except Obstacle as obstacle:
        del proof.steps[said:]
        failure = obstacle
    if (lines := lines_of(proof, where, names)) is not None:
        try:
            return sum(prove_on_line(proof, statement, where, line) for line in lines) > 0
        except Obstacle as obstacle:
            del proof.steps[said:]
            failure = obstacle
    if where is not None and len(names) > 1 and _on_a_wider_domain(proof, statement, where, names):
        return bool(_cones_of(proof, where, names))
    raise failure


def _on_a_wider_domain(proof: Proof, statement: Node, where: Node, names: Sequence[str]) -> bool:
    """An induction needs the predecessors of each point, and a narrow domain leaves some of them out."""
    said = len(proof.steps)
    for wider in wider_domains(where, names):
        # To be false or undefined out there is no fault of the statement.
        with suppress(Obstacle, Counterexample, FormulaError):
            if _contains(proof, wider, where, names):
                proof.say(
                    "A wider domain", "The domain lies within {}, where the statement holds too.", wider
                )
                return _without_lemmas(proof, statement, wider, names)
        del proof.steps[said:]
    return False


def _contains(proof: Proof, outer: Node, inner: Node, names: Sequence[str]) -> bool:
    def is_covered(cone: Cone) -> bool:
        terms = Terms(proof, cone)
        return not terms.truth(inner, cone.env) or terms.truth(outer, cone.env)

    return all(in_cones(names, is_covered, _MOST_CASES))


def _without_lemmas(proof: Proof, statement: Node, where: Node | None, names: Sequence[str]) -> bool:
    most = _MOST_CASES if len(names) > 1 else _MOST_CASES_ON_A_LINE
    inhabited = False
    for part in statement.conjuncts():
        is_chain = part.op is Op.RELATION and {*part.text.split()} == {"="}
        for link in [relation(a, "=", b) for a, _, b in part.links()] if is_chain else [part]:
            inhabited |= _either_way(proof, link, where, names, most)
    return inhabited


def _either_way(proof: Proof, statement: Node, where: Node | None, names: Sequence[str], most: int) -> bool:
    if statement.op is Op.RELATION and statement.text == "=":
        for count, formula in (statement.args, statement.args[::-1]):
            if proof.scope.counts_walks(count):
                with suppress(Obstacle):
                    return prove_by_induction(proof, count, formula, where, names, most)
    return prove_directly(proof, statement, where, names, most)


def lines_of(proof: Proof, where: Node | None, names: Sequence[str]) -> list[Line] | None:
    """Half-lines and points that cover the domain; None if it has two dimensions somewhere."""
    if len(names) == 1:
        return [{names[0]: (1, 0)}, {names[0]: (-1, -1)}]
    cones = _cones_of(proof, where, names)
    if any(len(cone.free_axes) > 1 for cone in cones):
        return None
    slopes = [[sum(integer_slopes(form)) for form in cone.forms] for cone in cones]
    return [
        {x: (a, cone.corner[x]) for x, a in zip(names, row, strict=True)}
        for cone, row in zip(cones, slopes, strict=True)
    ]


def points_of(proof: Proof, where: Node | None, names: Sequence[str]) -> list[dict[str, int]]:
    """All the points of a domain that must be finite."""
    if not names:
        return [{}] if where is None or proof.is_true(where, at({})) else []
    cones = _cones_of(proof, where, names)
    require(not any(cone.free_axes for cone in cones), "its parameters take infinitely many values")
    return sorted((cone.corner for cone in cones), key=lambda point: list(point.values()))


def _cones_of(proof: Proof, where: Node | None, names: Sequence[str]) -> list[Cone]:
    def inside(cone: Cone) -> Cone | None:
        return cone if where is None or Terms(proof, cone).truth(where, cone.env) else None

    return [cone for cone in in_cones(names, inside, _MOST_CASES) if cone]
