"""Linear systems over the rational functions of one variable, by evaluation modulo primes.

The answers are small beside what elimination on polynomials would pass through, and interpolation
costs only what the answer does.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import count
from random import Random
from typing import Any, TypeAlias

from flint import fmpq_poly, fmpz, fmpz_poly, nmod_mat, nmod_poly

from walkcheck.conjectures.algebra.operators import ShiftOperator
from walkcheck.conjectures.algebra.reconstruction import integer_multiple
from walkcheck.conjectures.proofs.verify.failures import Obstacle, require
from walkcheck.oracle.primes import chinese_remainder, random_primes

Vector: TypeAlias = Mapping[Any, fmpq_poly]
Check: TypeAlias = Callable[[], None]
"""Raises once time is up."""

MAX_ENTRIES = 4_000_000
"""One elimination of this size takes a second or two, and cannot be interrupted."""
_MOST_POINTS = 3_000
_SPARE_POINTS = 2
_PRIME = (1 << 61) - 1
_POINT = 0x1234_5678_9ABC_DEF
"""Where ranks are taken. An unlucky point could only cost a proof, and never make a false one."""


@dataclass(frozen=True)
class Dependence:
    """factor · target = Σ weights[j] · columns[j]."""

    factor: fmpq_poly
    weights: dict[int, fmpq_poly]


def _modulo(polynomial: fmpq_poly, prime: int) -> nmod_poly:
    return nmod_poly(polynomial.numer(), prime) / int(polynomial.denom() % prime)


def _pivots(echelon: nmod_mat, rank: int) -> list[int]:
    pivots, column = [], 0
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        pivots.append(column)
    return pivots


class System:
    """Columns, of which the earlier ones are preferred in writing the later ones."""

    def __init__(self, columns: Sequence[Vector], check: Check) -> None:
        self.columns, self._check = columns, check
        self._rows = list(dict.fromkeys(key for column in columns for key in column))
        require(len(self._rows) * len(columns) <= MAX_ENTRIES, "a linear system in it is too large")
        self._echelon, rank = self._at_point(range(len(columns)), self._rows).rref()
        self.pivots = _pivots(self._echelon, rank)
        """The columns that earlier ones do not span."""
        check()

    def _at_point(self, columns: Sequence[int], rows: Sequence[Hashable]) -> nmod_mat:
        position, matrix = {key: i for i, key in enumerate(rows)}, nmod_mat(len(rows), len(columns), _PRIME)
        for j, column in enumerate(columns):
            for key, entry in self.columns[column].items():
                matrix[position[key], j] = _modulo(entry, _PRIME)(_POINT)
        return matrix

    def support(self, target: int) -> list[int]:
        """The pivots that a column is made of."""
        return [pivot for row, pivot in enumerate(self.pivots) if self._echelon[row, target]]

    def solve(self, targets: Sequence[int]) -> list[Dependence]:
        used = sorted({pivot for target in targets for pivot in self.support(target)})
        if not used:
            return [Dependence(fmpq_poly(1), {}) for _ in targets]
        if all(len(self.columns[j]) == 1 for j in used):
            return [self._read_off(target) for target in targets]
        rows = [self._rows[i] for i in _pivots(*self._at_point(used, self._rows).transpose().rref())]
        wanted = [[used.index(pivot) for pivot in self.support(target)] for target in targets]
        left, right = (_Matrix([self.columns[j] for j in side], rows) for side in (used, targets))
        solutions = _lifted(_Square(left, right, wanted, self._check))
        return [
            Dependence(factor, {used[i]: weight for i, weight in zip(indices, weights, strict=True)})
            for indices, (factor, *weights) in zip(wanted, solutions, strict=True)
        ]

    def _read_off(self, target: int) -> Dependence:
        """Where each pivot has a row to itself, as the first shifts of a known sequence do."""
        fractions = {}
        for j in self.support(target):
            ((key, bottom),) = self.columns[j].items()
            fractions[j] = self.columns[target][key], bottom
        factor = reduce(lambda a, b: a * b // a.gcd(b), (b for _, b in fractions.values()), fmpq_poly(1))
        weights = {j: top * (factor // bottom) for j, (top, bottom) in fractions.items()}
        # The operator only holds the polynomials, to make them coprime and their coefficients integers.
        content = ShiftOperator([*weights.values(), factor]).content()
        return Dependence(factor // content, {j: weight // content for j, weight in weights.items()})


class _Matrix:
    def __init__(self, columns: Sequence[Vector], rows: Sequence[Hashable]) -> None:
        self.shape = len(rows), len(columns)
        position = {key: i for i, key in enumerate(rows)}
        self.entries = [
            (position[key], j, entry)
            for j, column in enumerate(columns)
            for key, entry in column.items()
            if key in position
        ]

    def modulo(self, prime: int) -> Callable[[int], nmod_mat]:
        entries = [(i, j, _modulo(entry, prime)) for i, j, entry in self.entries]
        degree = max((entry.degree() for _, _, entry in entries), default=0)

        def filled(value: Callable[[nmod_poly], object]) -> nmod_mat:
            matrix = nmod_mat(*self.shape, prime)
            for i, j, entry in entries:
                matrix[i, j] = value(entry)
            return matrix

        if degree > 2:
            return lambda x: filled(lambda entry: entry(x))
        layers = [filled(lambda entry, k=k: entry[k]) for k in range(degree, -1, -1)]  # type: ignore[misc]
        return lambda x: reduce(lambda total, layer: total * x + layer, layers)


@dataclass
class _Square:
    """left · solution = right, where `wanted` lists the entries of each solution that are not 0."""

    left: _Matrix
    right: _Matrix
    wanted: list[list[int]]
    check: Check
    points: int = 8
    """How many were enough for the last prime."""

    def _samples(self, prime: int) -> Iterator[tuple[int, list[list[object]]]]:
        left, right = self.left.modulo(prime), self.right.modulo(prime)
        for x in count(_POINT % prime):
            self.check()
            try:
                solution = left(x).solve(right(x))
            except ZeroDivisionError:
                raise Obstacle("a linear system in it is singular") from None
            yield x, [[solution[i, j] for i in rows] for j, rows in enumerate(self.wanted)]

    def modulo(self, prime: int) -> list[list[nmod_poly]]:
        """Each solution as its monic denominator, then its numerators."""
        source, random = self._samples(prime), Random(prime)
        mixers = [
            nmod_mat(len(rows), 1, [random.randrange(prime) for _ in rows], prime) for rows in self.wanted
        ]
        samples: list[tuple[int, list[list[object]]]] = []
        while True:
            require(
                self.points <= _MOST_POINTS, "the coefficients of an equation in it have too high a degree"
            )
            samples += [next(source) for _ in range(self.points - len(samples))]
            xs = [x for x, _ in samples]
            tables = [
                nmod_mat(len(xs), len(rows), [entry for _, values in samples for entry in values[j]], prime)
                for j, rows in enumerate(self.wanted)
            ]
            # A random combination of the entries has their common denominator.
            modulus, lagrange = _lagrange(xs, prime, self.check)
            mixed = (
                nmod_poly((lagrange * (t * m)).entries(), prime) for t, m in zip(tables, mixers, strict=True)
            )
            fractions = [_fraction(value, modulus) for value in mixed]
            if all(fractions):
                break
            self.points += self.points // 2
        solutions, self.points = [], 0
        for table, (size, denominator) in zip(tables, filter(None, fractions), strict=True):
            scaled = nmod_mat(len(xs), len(xs), prime)
            for k, x in enumerate(xs):
                scaled[k, k] = denominator(x)
            numerators = (lagrange * (scaled * table)).transpose().tolist()
            solutions.append([denominator, *(nmod_poly(row, prime) for row in numerators)])
            self.points = max(self.points, size + _SPARE_POINTS)
        return solutions


def _lagrange(xs: list[int], prime: int, check: Check) -> tuple[nmod_poly, nmod_mat]:
    """The polynomial with these roots, and the matrix that takes values there to coefficients."""
    factors = [nmod_poly([-x, 1], prime) for x in xs]
    modulus, entries = reduce(nmod_poly.__mul__, factors), []
    for x, factor in zip(xs, factors, strict=True):
        check()
        others = modulus // factor
        entries += (others / others(x)).coeffs()
    return modulus, nmod_mat(len(xs), len(xs), entries, prime).transpose()


def _fraction(value: nmod_poly, modulus: nmod_poly) -> tuple[int, nmod_poly] | None:
    """The number of points that a fraction needs, and its denominator, if the points have some to spare."""
    r0, r1, s0, s1 = modulus, value, 0 * value, 0 * value + 1
    while r1:
        quotient, rest = divmod(r0, r1)
        if quotient.degree() > _SPARE_POINTS:
            return r1.degree() + s1.degree() + 1, s1 / s1.leading_coefficient()
        r0, r1, s0, s1 = r1, rest, s1, s0 - quotient * s1
    return None if value else (1, s1)


def _lifted(square: _Square) -> list[list[fmpq_poly]]:
    primes, images = random_primes("linear"), []
    moduli: list[int] = []
    shapes: list[list[int]] = []
    while True:
        for _ in range(1 + len(moduli) // 4):
            solutions = square.modulo(prime := next(primes))
            shapes = shapes or [[len(p) for p in solution] for solution in solutions]
            require(shapes == [[len(p) for p in solution] for solution in solutions], "a prime was unlucky")
            images.append([[int(c) for p in solution for c in p.coeffs()] for solution in solutions])
            moduli.append(prime)
        vectors = []
        for j, shape in enumerate(shapes):
            values, modulus = chinese_remainder([image[j] for image in images], moduli)
            integers = integer_multiple(values, modulus)
            if not integers or not _is_settled(integers, modulus):
                break
            entries = iter(integers)
            vectors.append([fmpq_poly(fmpz_poly([next(entries) for _ in range(size)])) for size in shape])
        else:
            return vectors


def _is_settled(integers: list[fmpz], modulus: fmpz) -> bool:
    """Wrong residues would fill the whole range."""
    return bool(max(map(abs, integers)) << 30 < modulus)
