"""An algebraic equation, guessed from the terms that a proved recurrence gives."""

from flint import fmpq_poly

from walkcheck.conjectures.algebra.combinations import evaluated
from walkcheck.conjectures.guessing.guess import guess_equation
from walkcheck.conjectures.guessing.terms import ListedTerms
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.proof import Proof
from walkcheck.conjectures.proofs.verify.series.coefficients import PLANE, Generating

_COUNTS = (60, 160, 400)


def algebraic(proof: Proof, series: Generating) -> lemmas.Algebraic:
    pieces, (x, y) = series.sequence.pieces, PLANE.gens()
    period = len(pieces)
    known = series.values(period * max(piece.start + piece.operator.order for piece in pieces))
    for count in _COUNTS:
        proof.tick()
        classes = [piece.operator.unroll(known[r::period], count) for r, piece in enumerate(pieces)]
        terms = [classes[n % period][n // period] for n in range(count)]
        found = guess_equation(ListedTerms(terms), "algebraic", max_order=16)
        if found.outcome == "found":
            polynomial = sum(evaluated(fmpq_poly(c), x) * y**i for i, c in enumerate(found.coefficients))
            return lemmas.Algebraic(lemma="algebraic", polynomial=lemmas.as_sparse(polynomial))
    return lemmas.Algebraic(lemma="algebraic", polynomial=None)
