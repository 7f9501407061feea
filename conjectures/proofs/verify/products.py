"""Products that a formula asks for. FLINT cannot be interrupted, so each is measured before it is made."""

from walkcheck.conjectures.algebra.combinations import Combination
from walkcheck.conjectures.proofs.verify.failures import require
from walkcheck.conjectures.proofs.verify.lemmas import MAX_DEGREE

_MOST_MONOMIAL_PAIRS = 50_000
_MOST_TERM_PAIRS = 20_000_000
_MOST_BITS = 200_000


def _measures(value: Combination) -> tuple[int, int, int]:
    """Its number of terms, its degree, and the bits of its largest number."""
    polynomials = [value.denominator, *value.terms.values()]
    return (
        sum(map(len, polynomials)),
        max(int(polynomial.total_degree()) for polynomial in polynomials),
        max(c.height_bits() for polynomial in polynomials for c in polynomial.coeffs()),
    )


def times(a: Combination, b: Combination) -> Combination:
    (terms_a, degree_a, bits_a), (terms_b, degree_b, bits_b) = _measures(a), _measures(b)
    require(
        len(a.terms) * len(b.terms) <= _MOST_MONOMIAL_PAIRS
        and terms_a * terms_b <= _MOST_TERM_PAIRS
        and degree_a + degree_b <= MAX_DEGREE
        and bits_a + bits_b <= _MOST_BITS,
        "a product or a power in it is too large",
    )
    return a * b


def raised(base: Combination, exponent: int) -> Combination:
    """For an exponent that is not negative."""
    result = base.ring.of(1)
    for bit in f"{exponent:b}":
        result = times(result, result)
        result = times(result, base) if bit == "1" else result
    return result
