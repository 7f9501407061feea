"""A right factor of a proved recurrence, guessed from the terms that it gives.

The least recurrence often has a high degree, and few terms show only its multiples, whose coefficients
are huge. So their greatest common right divisor is taken modulo each prime, and only that is lifted.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import count as counting
from itertools import islice
from math import gcd

from flint import fmpq, fmpq_poly, nmod, nmod_poly

from walkcheck.conjectures.algebra.approximants import PRIME_BITS, relation_basis
from walkcheck.conjectures.algebra.operators import ShiftOperator
from walkcheck.conjectures.algebra.polynomials import first_regular
from walkcheck.conjectures.algebra.reconstruction import integer_multiple
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.proof import Piece, Proof
from walkcheck.conjectures.proofs.verify.series.coefficients import Values
from walkcheck.oracle.primes import chinese_remainder, random_primes

Modular = list[nmod_poly]
"""A shift operator modulo a prime, with a last coefficient that is not 0."""

_SHAPES = ((6, 6), (14, 12), (30, 20))
"""Orders and degrees to look within."""
_SPARE = 12
_MOST_PRIMES = 150


def _stripped(operator: Modular) -> Modular:
    while operator and not operator[-1]:
        operator = operator[:-1]
    content = reduce(nmod_poly.gcd, operator) if operator else 1
    return [c // content for c in operator]


def _gcrd(a: Modular, b: Modular) -> Modular:
    while b:
        x = nmod_poly([0, 1], b[0].modulus())
        while (excess := len(a) - len(b)) >= 0:
            moved = [0 * x] * excess + [c.compose(x + excess) for c in b]
            a = _stripped([c * moved[-1] - d * a[-1] for c, d in zip(a, moved, strict=True)])
        a, b = b, a
    return a


@dataclass(frozen=True)
class _Ansatz:
    """Relations Σ c_i(n) a(n + i · stride) = 0 at some indices n."""

    terms: list[fmpq]
    indices: list[int]
    stride: int
    order: int
    degree: int

    @staticmethod
    def of(piece: Piece, known: list[fmpq], shape: tuple[int, int]) -> "_Ansatz | None":
        # Periodic walks have recurrences with gaps, and terms that are mostly 0.
        stride = gcd(*(i for i, c in enumerate(piece.operator.coefficients) if c))
        order, degree = min(shape[0], piece.operator.order // stride - 1), shape[1]
        degree += (shape[0] - order) * degree // (order + 1)  # as many unknowns, if the order is lower
        classes = {n % stride for n in range(piece.start, len(known)) if known[n]}
        if not classes:
            return None
        count = (order + 1) * (degree + 1) + _SPARE
        indices = list(islice((n for n in counting(piece.start) if n % stride in classes), count))
        terms = piece.operator.unroll(known, max(indices[-1] + order * stride + 1, len(known)))
        return _Ansatz(terms, indices, stride, order, degree)

    def factor_modulo(self, larger: ShiftOperator, prime: int, sizes: list[int]) -> Modular | None:
        """`sizes` are those of its coefficients modulo earlier primes."""
        terms, stride, size = [int(nmod(value, prime)) for value in self.terms], self.stride, self.order + 1
        rows = [[terms[n + i * stride] for n in self.indices] for i in range(size)]
        basis = relation_basis(rows, self.indices, prime, [self.degree] * size, with_coefficients=True)
        spread = [
            [c * (not gap) for c in r.coefficients for gap in range(stride)] for r in basis[:3] if r.quiet
        ]
        if not spread:
            return None
        factor = reduce(_gcrd, map(_stripped, spread))
        if list(map(len, factor)) != sizes:
            factor = _gcrd(factor, [nmod_poly(c.numer(), prime) for c in larger.coefficients])
        return [c / factor[-1].leading_coefficient() for c in factor] if len(factor) > 1 else None


def _lifted(proof: Proof, piece: Piece, known: list[fmpq], shape: tuple[int, int]) -> ShiftOperator | None:
    if (ansatz := _Ansatz.of(piece, known, shape)) is None:
        return None
    images, moduli = [], []
    sizes: list[int] = []
    earlier = None
    for prime in islice(random_primes("right factor", PRIME_BITS), _MOST_PRIMES):
        proof.tick()
        try:
            factor = ansatz.factor_modulo(piece.operator, prime, sizes)
        except ZeroDivisionError:  # the prime divides a denominator
            continue
        if factor is None or (sizes and sizes != list(map(len, factor))):
            return None
        sizes = list(map(len, factor))
        images.append([int(c) for polynomial in factor for c in polynomial.coeffs()])
        moduli.append(prime)
        integers = integer_multiple(*chinese_remainder(images, moduli))
        if integers and integers == earlier:
            entries = iter(integers)
            operator = ShiftOperator(fmpq_poly(list(islice(entries, size))) for size in sizes).primitive()
            window = range(first_regular(piece.start, operator.leading), len(known) - operator.order)
            return None if any(operator.residual(known, 0, n) for n in window) else operator
        earlier = integers
    return None


def right_factor(proof: Proof, piece: Piece, values: Values) -> lemmas.RightFactor:
    known = values(piece.start + piece.operator.order)
    for shape in _SHAPES if piece.operator.order > _SHAPES[1][0] else _SHAPES[:2]:
        if factor := _lifted(proof, piece, known, shape):
            return lemmas.RightFactor(
                lemma="right-factor", operator=lemmas.as_coefficients(factor.coefficients)
            )
    return lemmas.RightFactor(lemma="right-factor", operator=None)
