"""Sections 6 and 7: the matrix A, its Hessenberg minors H^(k), and the multiple sum for its inverse."""

from flint import fmpz_mat

from walkcheck.oracle.errors import InputError, LimitError
from walkcheck.oracle.paper.orderings import MAX_POSITION, ORDERINGS, Ordering
from walkcheck.oracle.paper.system import Index, c, equation

MAX_DENSE = 400
MAX_HESSENBERG = 8_000
MAX_CHAINS = 5_000_000


class Matrix:
    """A = [a(n, k)] with a(n, k) = c(ρ^-1(n), ρ^-1(k)): lower triangular, with a unit diagonal.

    >>> A = Matrix()
    >>> A.det_hessenberg(24), A.inverse_by_chains(24, 4)
    (2, 2)
    """

    def __init__(self, ordering: Ordering = ORDERINGS["diagonal"]) -> None:
        self.ordering, self.rho = ordering, ordering.rho
        self.first = ordering.rho(1, 1)
        self._pairs: list[Index] = []
        self._minors = [1]

    def pair(self, position: int) -> Index:
        if position < 0:
            raise InputError(f"A has no row or column {position}")
        if position >= len(self._pairs):
            self._pairs = self.ordering.pairs(max(position, min(2 * len(self._pairs), MAX_POSITION)))
        return self._pairs[position]

    def entry(self, n: int, k: int) -> int:
        return c(*self.pair(n), *self.pair(k))

    def below_diagonal(self, n: int) -> list[tuple[int, int]]:
        """The columns and values of the non-zero entries of row n, left of the diagonal."""
        return [(self.rho(*index), value) for index, value in equation(*self.pair(n))]

    def block(self, rows: range, columns: range) -> list[list[int]]:
        if max(rows.stop - rows.start, columns.stop - columns.start) > MAX_DENSE:
            raise LimitError(f"blocks of A are built up to size {MAX_DENSE}")
        return [[self.entry(n, k) for k in columns] for n in rows]

    def minor(self, rows: range, columns: range) -> int:
        """The determinant of any square block, by general elimination."""
        block = self.block(rows, columns)
        if len(rows) != len(columns):
            raise InputError(f"a block of {len(rows)} rows and {len(columns)} columns has no determinant")
        return int(fmpz_mat(block).det()) if block else 1

    def hessenberg(self, k: int) -> list[list[int]]:
        """H^(k): rows ρ(1,1) + 1 to k and columns ρ(1,1) to k - 1. The paper misprints this range."""
        self._require_hessenberg(k)
        return self.block(range(self.first + 1, k + 1), range(self.first, k))

    def det_hessenberg(self, k: int) -> int:
        """det H^(k), by expanding along the last row.

        The superdiagonal is 1, so the cofactor of each entry is a smaller H, up to its sign.
        """
        self._require_hessenberg(k)
        for n in range(self.first + len(self._minors), k + 1):
            self._minors.append(
                sum(
                    (value if (n - column) % 2 else -value) * self._minors[column - self.first]
                    for column, value in self.below_diagonal(n)
                    if column >= self.first
                )
            )
        return self._minors[k - self.first]

    def _require_hessenberg(self, k: int) -> None:
        if k < self.first:
            raise InputError(f"H^(k) needs k >= ρ(1,1) = {self.first}")
        if k > MAX_HESSENBERG:
            raise LimitError(f"H^(k) is handled up to k = {MAX_HESSENBERG}")

    def inverse_by_chains(self, k: int, m: int) -> int:
        """The entry (k, m) of the inverse of A: a signed sum over chains m = λ_0 < ... < λ_j = k.

        Every chain of non-zero entries is visited, so the work is exponential.
        """
        self.pair(max(k, m)), self.pair(min(k, m))
        links: dict[int, list[tuple[int, int]]] = {}
        chains = {m: 1}
        for n in range(m + 1, k + 1):
            if all(x <= y for x, y in zip(self.pair(n), self.pair(k), strict=True)):
                links[n] = [(column, value) for column, value in self.below_diagonal(n) if chains.get(column)]
                chains[n] = sum(chains[column] for column, _ in links[n])
                if chains[n] > 10**6 * MAX_CHAINS:
                    break
        if chains.get(k, max(chains.values()) if k > m else 0) > MAX_CHAINS:
            raise LimitError(f"the multiple sum for entry ({k}, {m}) has more than {MAX_CHAINS} chains")
        total, unfinished = 0, [(k, 1)]
        while unfinished:
            n, product = unfinished.pop()
            if n == m:
                total += product
            unfinished += [(column, -product * value) for column, value in links.get(n, ())]
        return total
