"""Operators are held against what they do to sequences and series."""

import pytest
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from walkcheck.conjectures.algebra.operators import DifferentialOperator, ShiftOperator

polynomials = st.lists(st.integers(-4, 4), max_size=3)
coefficients = st.lists(polynomials, min_size=1, max_size=3).filter(lambda cs: any(map(any, cs)))
classes = st.sampled_from([ShiftOperator, DifferentialOperator])
TERMS = [fmpq(n**n + 1, n + 2) for n in range(16)]


def image(operator, terms):
    return [operator.residual(terms, 0, n) for n in range(len(terms) - operator.order)]


@given(coefficients, coefficients)
def test_a_product_applies_one_factor_after_the_other(a, b):
    assert image(ShiftOperator(a) * ShiftOperator(b), TERMS) == image(
        ShiftOperator(a), image(ShiftOperator(b), TERMS)
    )
    a, b, series = DifferentialOperator(a), DifferentialOperator(b), fmpq_poly(TERMS)
    assert (a * b).applied(series) == a.applied(b.applied(series))


@given(classes, coefficients, coefficients)
def test_right_division(kind, a, b):
    factor, quotient, remainder = kind(a).right_divide(kind(b))
    assert factor
    assert kind(a).scaled(factor) == quotient * kind(b) + remainder
    assert remainder.order < kind(b).order


@given(classes, coefficients, coefficients, coefficients)
def test_a_planted_factor_is_found(kind, a, b, planted):
    a, b = kind(a) * kind(planted), kind(b) * kind(planted)
    divisor, multiple = a.gcrd(b), a.lclm(b)
    for big, small in ((divisor, kind(planted)), (a, divisor), (b, divisor), (multiple, a), (multiple, b)):
        assert not big.right_divide(small)[2]
    assert divisor.order + multiple.order == a.order + b.order


@given(coefficients)
def test_a_recurrence_as_a_differential_operator(a):
    recurrence = ShiftOperator(a)
    series = recurrence.to_differential().applied(fmpq_poly(TERMS))
    assert [series[k] for k in range(recurrence.order, len(TERMS))] == image(recurrence, TERMS)


@given(coefficients)
def test_a_differential_operator_as_a_recurrence(a):
    operator, padded = DifferentialOperator(a), [fmpq()] * 6 + TERMS + [fmpq()] * 6
    recurrence = operator.to_recurrence()
    residuals = [recurrence.residual(padded, -6, n) for n in range(-6, len(TERMS))]
    assert list(filter(None, residuals)) == list(filter(None, operator.applied(fmpq_poly(TERMS)).coeffs()))


def test_the_indicial_polynomial_gives_the_exponents():
    assert DifferentialOperator([[-7, 1], [0, 1]]).indicial().roots() == [(7, 1)]  # x^7 exp(-x)


def test_unrolling_stops_at_a_singular_index():
    recurrence = ShiftOperator([-1, [-3, 1]])
    assert recurrence.singular_indices() == [4]
    with pytest.raises(ZeroDivisionError):
        recurrence.unroll([fmpq(1)], 5)
