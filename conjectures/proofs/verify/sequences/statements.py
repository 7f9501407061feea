"""What a statement asks for on a set of points: that some pairs of formulas are equal there."""

from collections.abc import Iterator

from walkcheck.conjectures.formula.syntax.tree import Node, Op
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.sequences.conditions import Undecided
from walkcheck.conjectures.proofs.verify.sequences.sums import Env
from walkcheck.conjectures.proofs.verify.sequences.terms import Terms


def equations(terms: Terms, statement: Node, env: Env) -> Iterator[tuple[Node, Node]]:
    """If each pair is defined and equal at a point, the statement is true there."""
    if statement.op is Op.AND:
        for part in statement.args:
            yield from equations(terms, part, env)
    elif statement.op is Op.IMPLIES:
        premise, conclusion = statement.args
        try:
            applies = terms.truth(premise, env)
        except Undecided as undecided:
            if undecided.comparison is not premise or "|" in premise.text:
                raise
            applies = True  # it is defined, and the conclusion may be true regardless
        yield from equations(terms, conclusion, env) if applies else ()
    elif statement.op is Op.RELATION and {*statement.text.split()} == {"="}:
        yield from ((left, right) for left, _, right in statement.links())
    else:
        require(terms.truth(statement, env), "a condition in it fails for large indices")
