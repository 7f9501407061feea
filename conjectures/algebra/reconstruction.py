"""Rational reconstruction: from residues back to the small fractions that they came from."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpz

_MARGIN = 2**10
"""Fractions must be this much smaller than the modulus allows, so that a random residue seldom gives one."""


def _bound(modulus: fmpz) -> fmpz:
    return (modulus // _MARGIN).isqrt()


def rational_from_residue(residue: fmpz | int, modulus: fmpz | int) -> fmpq | None:
    """The fraction with this residue whose two parts are well below the root of the modulus, if any.

    This is Wang's algorithm: Euclid's, stopped half way.

    >>> rational_from_residue(-22 * pow(7, -1, 10**9 + 7), 10**9 + 7)
    -22/7
    """
    modulus = fmpz(modulus)
    bound = _bound(modulus)
    # Each remainder r is s * residue, modulo the modulus.
    r0, r1, s0, s1 = modulus, residue % modulus, fmpz(0), fmpz(1)
    while r1 > bound:
        quotient = r0 // r1
        r0, r1, s0, s1 = r1, r0 - quotient * r1, s1, s0 - quotient * s1
    return fmpq(r1, s1) if abs(s1) <= bound and s1.gcd(modulus) == 1 else None


def integer_multiple(residues: Sequence[fmpz], modulus: fmpz) -> list[fmpz] | None:
    """The vector of fractions with these residues, scaled to coprime integers.

    None means that the modulus is too small. An answer is only likely, so the caller verifies it.

    >>> prime = fmpz(10**9 + 7)
    >>> integer_multiple([pow(fmpz(2), -1, prime), -pow(fmpz(3), -1, prime), fmpz(1)], prime)
    [3, -2, 6]
    """
    bound, denominator = _bound(modulus), fmpz(1)
    for residue in residues:
        # With the denominators so far cleared, most entries are integers, and Euclid stops at once.
        fraction = rational_from_residue(residue * denominator, modulus)
        if fraction is None or denominator * fraction.q > bound:
            return None
        denominator *= fraction.q
    half = modulus // 2
    integers = [(residue * denominator + half) % modulus - half for residue in residues]
    content = reduce(fmpz.gcd, integers, fmpz(0))
    return [x // content for x in integers] if content else integers
