"""The quick ways to cancel common factors, against one gcd after another."""

from functools import reduce
from random import Random

import pytest
from flint import fmpq, fmpq_poly

from walkcheck.conjectures.algebra.combinations import Combination, Ring, evaluated
from walkcheck.conjectures.algebra.operators import DifferentialOperator, ShiftOperator

RING = Ring(["x"])
(X,) = RING.variables


def _polynomials(random, count):
    """Of low height, so that they often share a factor, or cancel in a sum."""

    def some():
        return fmpq_poly([fmpq(random.randint(-2, 2), random.randint(1, 2)), random.choice([-2, -1, 1, 2])])

    common = some() ** random.randrange(3)
    return [common * some() ** random.randrange(3) for _ in range(count)]


def test_a_combination_is_in_lowest_terms():
    random = Random(1)
    cases = [[evaluated(p, X) for p in _polynomials(random, 3)] for _ in range(300)]
    # In the last two, the mixture of the coefficients shares more with the denominator than they do.
    for bottom, *tops in [*cases, [X, X - 2, X + 1], [X**2, -2 * X, X]]:
        terms = {((("a",), k + 1),): top for k, top in enumerate(tops)}
        common = reduce(lambda a, b: a.gcd(b), tops, bottom)
        common *= (bottom / common).leading_coefficient()
        value = Combination(RING, terms, bottom)
        assert (value.terms, value.denominator) == (
            {m: c / common for m, c in terms.items()},
            bottom / common,
        )
        assert (-value).key() == (value * -1).key()
        assert (value + value).key() == RING.of(value, fmpq(1, 2)).key()


def test_the_primitive_part_of_an_operator():
    random = Random(2)
    for operator in map(
        ShiftOperator, [[[-2], [1, 1]], [2, -1], *(_polynomials(random, 3) for _ in range(300))]
    ):
        assert operator.primitive().scaled(operator.content()) == operator


@pytest.mark.parametrize("kind", [ShiftOperator, DifferentialOperator])
def test_the_last_remainder_is_that_of_plain_division(kind):
    random = Random(3)
    for _ in range(40):
        dividend, divisor = kind(_polynomials(random, 5)), kind(_polynomials(random, 3))
        *_, remainder = dividend.remainders(divisor)
        assert remainder == dividend.right_divide(divisor)[2].primitive()
        assert not list((dividend * divisor).remainders(divisor))[-1]
