"""A recurrence has no hypergeometric solution. Hyper decides that, so the verifier runs it again."""

from flint import fmpq_poly

from walkcheck.conjectures.algebra.combinations import Combination, constant_term, univariate
from walkcheck.conjectures.algebra.hyper import hyper
from walkcheck.conjectures.algebra.operators import ShiftOperator
from walkcheck.conjectures.claims.claim import Claim
from walkcheck.conjectures.formula.syntax.tree import Node, Op, number
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.sequences.elementary import index
from walkcheck.conjectures.proofs.verify.sequences.sums import Env
from walkcheck.conjectures.proofs.verify.sequences.tail import Tail
from walkcheck.conjectures.proofs.verify.sequences.terms import Terms
from walkcheck.conjectures.proofs.verify.theorems import Theorem

_MOST_ORDER = 60


class _WithUnknown(Terms):
    """Each term of the unknown sequence is an atom."""

    def __init__(self, proof: Proof, sequence: str) -> None:
        super().__init__(proof, Tail())
        self._sequence = sequence

    def value(self, node: Node, env: Env) -> Combination:
        if node.op is not Op.CALL or node.text != self._sequence:
            return super().value(node, env)
        shift = index(self.ring, self.value(node.args[0], env)) - self.ring.variables[0]
        require(shift.is_constant(), "an index in it is not the variable plus an integer")
        return self.ring.atom(("unknown", int(constant_term(shift).p)))


def prove_unsolvable(proof: Proof, claim: Claim) -> None:
    statement, scope = claim.formula, proof.scope
    require(statement.op is Op.ADD or statement.text == "=", "it is not one equation")
    left, right = (statement, number(0)) if statement.op is Op.ADD else statement.args
    calls = {part.text for part in statement.walk() if part.op is Op.CALL and len(part.args) == 1}
    # The sequence may hide a function with a one-letter name, but not one of the entry's.
    sequences = {word for word in calls if len(word) == 1 or not scope.arity(word)}
    sequences = sequences - scope.definitions.keys() or sequences
    indices = statement.free_names() - scope.definitions.keys()
    require(len(sequences) == len(indices) == 1, "it needs one sequence and one index")
    terms = _WithUnknown(proof, *sequences)
    env = {word: terms.ring.of(terms.ring.variables[0]) for word in indices}
    difference = terms.value(left, env) - terms.value(right, env)
    is_linear = all(
        [(atom[0], e) for atom, e in monomial] == [("unknown", 1)] for monomial in difference.terms
    )
    require(difference and is_linear, "it is not a linear recurrence with rational coefficients")
    by_shift = {monomial[0][0][1]: univariate(c) for monomial, c in difference.terms.items()}
    first, last = min(by_shift), max(by_shift)
    require(last - first <= _MOST_ORDER, f"its order is above {_MOST_ORDER}")
    back = fmpq_poly([-first, 1])
    found = hyper(
        ShiftOperator(by_shift.get(k, fmpq_poly())(back) for k in range(first, last + 1)).primitive()
    )
    require(
        found.complete and not found.ratios, "Hyper finds a solution, or cannot cover the algebraic numbers"
    )
    text = "Over the algebraic numbers, no choice of factors of the end coefficients of {} gives a solution."
    proof.say("Hyper", text, statement, quoting=[Theorem.HYPER])
