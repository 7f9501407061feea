"""Monotone bijections ρ from pairs of naturals to naturals, which turn f into a vector."""

from collections.abc import Callable
from math import comb

from walkcheck.oracle.errors import InputError, LimitError
from walkcheck.oracle.paper.system import Index

MAX_POSITION = 20_000


class Ordering:
    """Any ρ with ρ(a, b) <= ρ(c, d) whenever a <= c and b <= d. That is checked as far as it is used.

    >>> ORDERINGS["diagonal"].rho(3, 3), ORDERINGS["diagonal"].pairs(4)[-1]
    (24, (1, 1))
    """

    def __init__(self, rho: Callable[[int, int], int]) -> None:
        self.rho = rho

    def pairs(self, last: int) -> list[Index]:
        """ρ^-1(0), ..., ρ^-1(last)."""
        if last > MAX_POSITION:
            raise LimitError(f"the matrix A is built up to row {MAX_POSITION}")
        pairs: list[Index] = []
        heights = [0]  # the pairs so far form a staircase, and the next one is in one of its corners
        for position in range(last + 1):
            corners = [(i, j) for i, j in enumerate(heights) if i == 0 or heights[i - 1] > j]
            found = [pair for pair in corners if self.rho(*pair) == position]
            if len(found) != 1:
                raise InputError(f"the ordering is not a monotone bijection: it fails at position {position}")
            pairs.append(found[0])
            heights[found[0][0]] += 1
            if heights[-1]:
                heights.append(0)
        return pairs


ORDERINGS = {
    "diagonal": Ordering(lambda i, j: comb(i + j + 1, 2) + j),
    "antidiagonal": Ordering(lambda i, j: comb(i + j + 1, 2) + i),
    "square": Ordering(lambda i, j: i * i + j if i > j else j * j + j + i),
}
