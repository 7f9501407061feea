"""Division, powers and the combinatorial functions, for every type of value."""

from collections.abc import Iterator, Sequence
from math import log2

from flint import acb, fmpq, fmpz

from walkcheck.conjectures.algebra.series import composition
from walkcheck.conjectures.algebra.series.limits import MAX_BITS
from walkcheck.conjectures.algebra.series.ring import Series
from walkcheck.conjectures.formula.evaluation.series import NeedsRoot, composed
from walkcheck.conjectures.formula.evaluation.values import (
    NeedsExact,
    NeedsPrecision,
    NotAnInteger,
    Residue,
    TooLarge,
    Undefined,
    Value,
    ball,
    binary_exponent,
    describe,
    integer,
    is_integer,
    is_zero,
    rational,
    require_size,
)

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)


def divide(top: Value, bottom: Value) -> Value:
    if isinstance(bottom, fmpq):
        if not bottom:
            raise Undefined("division by zero")
        return top / bottom if isinstance(top, fmpq) else top * (1 / bottom)
    if isinstance(bottom, acb) and bottom.contains(0):
        raise Undefined("division by zero") if bottom.is_zero() else NeedsPrecision
    return top * bottom**-1


def exact_root(value: fmpq, index: int) -> fmpq | None:
    if value < 0 or (index > value.height_bits() and value not in (0, 1)):
        return None
    if value in (0, 1):
        return value
    root = fmpq(value.p.root(index), value.q.root(index))
    return root if root**index == value else None


def power(base: Value, exponent: Value) -> Value:
    """Exact wherever the result is rational, and otherwise the principal value. 0^0 is 1."""
    if isinstance(exponent, Series):
        return exp(exponent * log(base))
    if is_integer(exponent):
        n = int(exponent.p)
        if isinstance(base, fmpq):
            if base in (0, 1, -1):
                n = n if abs(n) < 2 else (2 + n % 2) * (1 if n > 0 else -1)
            require_size(min(abs(n), MAX_BITS + 1) * log2(int(max(abs(base.p), base.q))))
        elif not isinstance(base, Residue):
            require_size(abs(n))
        return divide(ONE, base**-n) if n < 0 else base**n
    if isinstance(base, Series):
        return _series_power(base, rational(exponent, "the exponent of a series"))
    if (
        isinstance(base, fmpq)
        and isinstance(exponent, fmpq)
        and (root := exact_root(base, int(exponent.q))) is not None
    ):
        return power(root, fmpq(exponent.p))
    return finite(ball(base) ** ball(exponent))


def finite(value: acb) -> acb:
    if not value.is_finite():
        raise NeedsPrecision
    if not value.contains(0):
        require_size(abs(binary_exponent(value)))
    return value


def _series_power(base: Series, exponent: fmpq) -> Series:
    ring = base.ring
    if base.vanishes:
        if base.exact and exponent > 0:
            return base
        base.inverse()  # raises the error that fits
    first = base.first_term()
    lead = base.coefficient(first)
    for name, k in zip(ring.names, first, strict=True):
        if (k * exponent).q != 1:
            need = NeedsRoot(f"the power of {name} in a series must be an integer, not {k * exponent}")
            need.index = int((k * exponent).q)
            raise need
    exponents = tuple(int((k * exponent).p) for k in first)
    root = ring.monomial(exponents, ring.scalar(power(lead, exponent)))
    return composition.unit_power(base / ring.monomial(first, lead), exponent) * root


def hypergeometric_terms(upper: Sequence[Value], lower: Sequence[Value], z: Value) -> Iterator[Value]:
    """The terms of pFq, until an upper parameter ends them."""
    term, k = ONE, ZERO
    while True:
        yield term
        if any(is_zero(a + k) for a in upper):
            return
        for a in upper:
            term *= a + k
        for b in (*lower, ONE):
            if is_zero(b + k):
                raise Undefined(f"the lower parameter {describe(b)} gives a division by zero")
            term = divide(term, b + k)
        term, k = term * z, k + 1


def hypergeom(upper: Sequence[Value], lower: Sequence[Value], z: Value) -> Value:
    if ends := [-int(a.p) for a in upper if is_integer(a) and a <= 0]:
        if min(ends) > 20_000:
            raise TooLarge("a terminating hypergeometric sum is limited to 20,000 terms")
        return sum(hypergeometric_terms(upper, lower, z), ZERO)
    if any(is_integer(b) and b <= 0 for b in lower):
        raise Undefined("a lower parameter that is 0 or a negative integer gives a division by zero")
    if isinstance(z, Series):
        parameters = [[rational(x, "a parameter of a series") for x in side] for side in (upper, lower)]
        return composed(lambda _: hypergeometric_terms(parameters[0], parameters[1], ONE), z)
    if any(abs(ball(x)) > 10_000 for x in (*upper, *lower, z)):
        raise TooLarge("a hypergeometric series that does not end takes arguments of size up to 10,000")
    return ONE if is_zero(z) else finite(ball(z).hypgeom([ball(a) for a in upper], [ball(b) for b in lower]))


def exp(x: Value) -> Value:
    if isinstance(x, Series):
        return composition.exp(x)
    return ONE if is_zero(x) else finite(ball(x).exp())


def trigonometric(name: str, x: Value) -> Value:
    """sin, cos, sinh or cosh."""
    if isinstance(x, Series):
        return composition.trigonometric(name, x)
    return fmpq(int(name.startswith("cos"))) if is_zero(x) else finite(getattr(ball(x), name)())


def log(x: Value) -> Value:
    if isinstance(x, Series):
        return composition.log(x)
    if isinstance(x, fmpq) and x in (0, 1):
        if not x:
            raise Undefined("log(0) is infinite")
        return ZERO
    return finite(ball(x).log())


def bessel(order: Value, z: Value, sign: int) -> Value:
    """I for the sign +1, and J for -1."""
    order = rational(order, "the order of a Bessel function")
    if is_integer(order) and order < 0:
        return bessel(-order, z, sign) * power(fmpq(sign), order)
    return divide(power(z * HALF, order), factorial(order)) * hypergeom(
        [], [order + 1], z * z * fmpq(sign, 4)
    )


def _product(first: int, step: int, count: int) -> fmpz:
    if count > 16:
        half = count // 2
        return _product(first, step, half) * _product(first + half * step, step, count - half)
    result = 1
    for k in range(count):
        result *= first + k * step
    return fmpz(result)


def rising(a: Value, n: Value) -> Value:
    """(a)_n = a (a+1) ... (a+n-1), extended to other n by Γ(a+n)/Γ(a).

    >>> rising(fmpq(1, 2), fmpq(3)), rising(fmpq(5), fmpq(-2))
    (15/8, 1/12)
    """
    if not is_integer(n):
        return divide(gamma(a + n), gamma(a))
    count = int(n.p)
    if count < 0:
        return divide(ONE, rising(a + n, -n))
    if is_integer(a) and a <= 0 < a + count:
        return ZERO
    if isinstance(a, fmpq):
        require_size(min(count, MAX_BITS) * (abs(a.p) + count * a.q).bit_length())
        return fmpq(_product(int(a.p), int(a.q), count), a.q**count)
    if count > 10_000:
        raise TooLarge("a rising factorial of a series or an irrational number is limited to 10,000 factors")
    result = ONE
    for k in range(count):
        result = result * (a + fmpq(k))
    return result


def gamma(x: Value) -> Value:
    if not is_integer(x):
        return finite(ball(x).gamma())
    if x <= 0:
        raise Undefined(f"Gamma({describe(x)}), or ({describe(x - 1)})!, is a pole")
    require_size(min(int(x.p), MAX_BITS) * x.p.bit_length())
    return fmpq(fmpz.fac_ui(int(x.p) - 1))


def factorial(n: Value) -> Value:
    return gamma(n + ONE)


def double_factorial(value: Value) -> Value:
    n = integer(value, "the argument of !!")
    if n < -1:
        raise Undefined(f"({describe(value)})!! is not defined")
    count = fmpq((n + 1) // 2)
    return power(fmpq(2), count) * rising(HALF if n % 2 else ONE, count)


def binomial(a: Value, k: Value) -> Value:
    """a (a-1) ... (a-k+1) / k!, and 0 for k < 0.

    >>> binomial(fmpq(-3), fmpq(2)), binomial(fmpq(-1), fmpq(-1))
    (6, 0)
    """
    if isinstance(k, Residue):
        raise NeedsExact
    if not is_integer(k):
        raise NotAnInteger(f"the lower index of a binomial must be an integer, not {describe(k)}")
    if k < 0 or (is_integer(a) and 0 <= a < k):
        return ZERO
    if is_integer(a) and a >= 0:
        k = min(k, a - k)
        if a <= MAX_BITS:
            return fmpq(fmpz.bin_uiui(int(a.p), int(k.p)))
    return divide(rising(a + (1 - k), k), factorial(k))


def catalan(value: Value) -> Value:
    if isinstance(value, fmpq) and value.q != 1:
        raise NotAnInteger(f"the index of a Catalan number must be an integer, not {describe(value)}")
    n = fmpq(integer(value, "the index of a Catalan number"))
    if n < 0:
        raise Undefined(f"Catalan({describe(n)}) is not defined")
    return binomial(2 * n, n) / (n + 1)


def substitute(series: Series, value: Value) -> Value:
    """Put a value for the only variable of a series."""
    if series.exact:
        sides = map(series.ring.graded.terms, (series.top, series.bottom))
        return divide(*(sum((c * power(value, fmpq(k)) for (k,), c in side.items()), ZERO) for side in sides))
    series, first = series.expanded(), int(min(series.valuation, 0))
    if not isinstance(value, Series):
        if not is_zero(value) or first < 0:
            raise Undefined(f"a truncated series has no value at {describe(value)}")
        return series.coefficient((0,))

    def coefficients(_count: int) -> Iterator[fmpq]:
        terms = series.terms()
        return (terms.get((k,), ZERO) for k in range(first, int(series.known_below)))

    return composed(coefficients, value) * value**first
