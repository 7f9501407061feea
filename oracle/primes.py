"""Word-size primes, and Chinese remaindering."""

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpz

WORD_BITS = 62
"""Four residues of this size can be added without overflow in 64 bits."""


def primes_below(bound: int) -> Iterator[int]:
    """In descending order."""
    return (n for n in range(bound - 1, 1, -1) if fmpz(n).is_prime())


def random_primes(seed: int | str, bits: int = WORD_BITS) -> Iterator[int]:
    """Distinct primes that nobody could have built into a formula without knowing the seed."""
    random, seen = Random(seed), set()
    while True:
        prime = next(primes_below(random.randrange(3 << (bits - 2), 1 << bits)))
        if prime not in seen:
            seen.add(prime)
            yield prime


def chinese_remainder(rows: Sequence[Sequence[int]], moduli: Sequence[int]) -> tuple[list[fmpz], fmpz]:
    """Combine one row of residues for each modulus; return the values and the moduli's product.

    >>> chinese_remainder([[2, 0], [3, 1]], [3, 5])
    ([8, 6], 15)
    """
    if len(moduli) == 1:
        return [fmpz(x) for x in rows[0]], fmpz(moduli[0])
    half = len(moduli) // 2
    left, m = chinese_remainder(rows[:half], moduli[:half])
    right, n = chinese_remainder(rows[half:], moduli[half:])
    inverse = pow(m, -1, n)
    return [x + (y - x) * inverse % n * m for x, y in zip(left, right, strict=True)], m * n
