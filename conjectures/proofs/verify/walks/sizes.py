"""Limits on the polynomials of a lemma, so that no single operation on them can outlast the time limit."""

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.failures import require

_MOST_DIGITS = 20_000


def bounded_polynomial(
    data: lemmas.Sparse,
    context: fmpq_mpoly_ctx,
    degree: int,
    *,
    digits: int = _MOST_DIGITS,
    nonzero: bool = False,
) -> fmpq_mpoly:
    """With at most that degree in each variable, and that many digits in each coefficient."""
    require(all(max(e, default=0) <= degree for e, _ in data), "a polynomial has too high a degree")
    require(all(len(c) <= digits for _, c in data), "a polynomial has too large a coefficient")
    return lemmas.sparse(data, context, nonzero=nonzero)
