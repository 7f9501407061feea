"""Polynomials in one variable: their factors, shifts and integer roots."""

from flint import fmpq_poly, fmpz_poly


def monic_factors(polynomial: fmpq_poly | fmpz_poly) -> list[fmpq_poly]:
    """With repeats."""
    return [
        f / f.leading_coefficient() for f, times in fmpq_poly(polynomial).factor()[1] for _ in range(times)
    ]


def shift_between(f: fmpq_poly, g: fmpq_poly) -> int | None:
    """The integer h with f(n) = g(n + h), for monic f and g."""
    degree = f.degree()
    h = (f[degree - 1] - g[degree - 1]) / degree
    return int(h.p) if degree == g.degree() and h.q == 1 and f == shifted_by(g, int(h.p)) else None


def shifted_by(polynomial: fmpq_poly, h: int) -> fmpq_poly:
    return polynomial(fmpq_poly([h, 1]))


def integer_roots(polynomial: fmpq_poly | fmpz_poly) -> list[int]:
    """
    >>> integer_roots(fmpq_poly([3, -7, 2]))
    [3]
    """
    return sorted(int(root.p) for root, _ in fmpq_poly(polynomial).roots() if root.q == 1)


def first_regular(first: int, *polynomials: fmpq_poly | fmpz_poly) -> int:
    """The least index from `first` on that is past every integer root."""
    return max([first, *(root + 1 for polynomial in polynomials for root in integer_roots(polynomial))])
