"""Section 6: the triangular system that the kernel method gives for the boundary counts.

Nothing here knows the step recurrence. Everything follows from the coefficients c(u, v, i, j).
"""

from collections.abc import Iterator
from functools import lru_cache
from math import comb

from walkcheck.oracle.errors import LimitError

Index = tuple[int, int]

MAX_INDEX = 160


@lru_cache(maxsize=1 << 16)
def _negative_binomial(m: int, k: int) -> int:
    """binomial(-m, k) for m >= 0."""
    if k <= 0 or m == 0:
        return int(k == 0)
    return (-1) ** k * comb(m + k - 1, k)


def c(u: int, v: int, i: int, j: int) -> int:
    """The coefficient of f(i, j) in the equation E(u, v).

    >>> c(3, 3, 3, 3), c(3, 3, 1, 1), c(3, 3, 2, 1)
    (1, 1, 0)
    """
    if (u - i) % 2:
        return 0
    m, k = min(i, j), (u - i) // 2
    return _negative_binomial(m, k) * _negative_binomial(m, v - j - k)


def equation(u: int, v: int) -> Iterator[tuple[Index, int]]:
    """The unknowns of E(u, v) other than f(u, v), with their non-zero coefficients."""
    for i in range(u % 2, u + 1, 2):
        for j in range(v - (u - i) // 2 + 1):
            if (i, j) != (u, v) and (coefficient := c(u, v, i, j)):
                yield (i, j), coefficient


class Solution:
    """The matrix f, solved for as far as it has been asked for.

    >>> [Solution().f(5, j) for j in range(3, 9)]
    [1, 5, 11, 19, 10, 2]
    """

    def __init__(self) -> None:
        self._rows: list[list[int]] = []

    def f(self, i: int, j: int) -> int:
        if min(i, j) < 0:
            return 0
        if max(i, j) > MAX_INDEX:
            raise LimitError(f"the triangular system is solved for indices up to {MAX_INDEX}")
        rows = self._rows
        rows.extend([] for _ in range(len(rows), i + 1))
        for u in range(i % 2, i + 1, 2):  # an equation holds unknowns of one parity only
            for v in range(len(rows[u]), j + 1):
                rest = sum(coefficient * rows[a][b] for (a, b), coefficient in equation(u, v))
                rows[u].append(int(u == v == 1) - rest)
        return rows[i][j]

    def f_tilde(self, m: int, n1: int, n2: int) -> int:
        """The coefficient of x^m y^n1 z^n2 in H = K G + y z."""
        return 0 if min(m, n1, n2) < 0 or n1 * n2 else self.f(m + n1, m + n2)

    def universal(self, i: int) -> list[int]:
        """The i-th universal sequence of section 8: the non-zero part of row 2i - 1 of f.

        >>> Solution().universal(2)
        [1, 2, 3, 1]
        """
        # Walks of length 2i - 2 end at heights below 2i, so the row is zero from column 4i on.
        return [value for j in range(4 * i) if (value := self.f(2 * i - 1, j))]
