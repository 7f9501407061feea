import pytest
from flint import fmpz_mat

from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.errors import InputError, LimitError
from walkcheck.oracle.methods import count_by
from walkcheck.oracle.model import GESSEL, Model
from walkcheck.oracle.paper.matrix import Matrix
from walkcheck.oracle.paper.orderings import ORDERINGS, Ordering
from walkcheck.oracle.paper.system import Solution


@pytest.mark.parametrize(
    ("method", "length"), [("enumeration", 8), ("system", 30), ("determinant", 16), ("multisum", 5)]
)
def test_methods_agree_on_the_axes(method, length):
    queries = [(m, end) for m in range(-1, length + 1) for k in range(4) for end in [(k, 0), (0, k)]]
    assert count_by(method, Oracle(), GESSEL, queries) == count_by("recurrence", Oracle(), GESSEL, queries)


def test_fifteenth_gessel_number_as_a_determinant():
    assert count_by("determinant", Oracle(), GESSEL, [(30, (0, 0))]) == {(30, (0, 0)): 836838395382645}


@pytest.mark.parametrize("ordering", ORDERINGS.values(), ids=ORDERINGS)
def test_structured_algorithms_agree_with_general_linear_algebra(ordering):
    matrix, solution, size = Matrix(ordering), Solution(), 60
    inverse = fmpz_mat(matrix.block(range(size), range(size))).inv()
    for k in range(matrix.first + 1, size):
        assert matrix.det_hessenberg(k) == fmpz_mat(matrix.hessenberg(k)).det()
        assert inverse[k, matrix.first] == solution.f(*matrix.pair(k))
        assert [matrix.inverse_by_chains(k, m) for m in range(9)] == [inverse[k, m] for m in range(9)]


def test_the_printed_range_does_not_give_the_printed_matrix():
    assert (Matrix().minor(range(4, 25), range(3, 24)), Matrix().minor(range(5, 25), range(4, 24))) == (0, 2)


def test_an_ordering_that_is_not_monotone_is_refused():
    with pytest.raises(InputError, match="monotone"):
        Ordering(lambda i, j: {0: 1, 1: 0}.get(k := ORDERINGS["diagonal"].rho(i, j), k)).pairs(5)


@pytest.mark.parametrize(
    ("method", "model", "query", "error"),
    [
        ("system", Model.of("king"), (2, (0, 0)), InputError),
        ("determinant", GESSEL, (2, (1, 1)), InputError),
        ("system", GESSEL, (2, (0, None)), InputError),
        ("multisum", GESSEL, (30, (0, 0)), LimitError),
        ("determinant", GESSEL, (10**9, (0, 0)), LimitError),
        ("enumeration", GESSEL, (40, (0, 0)), LimitError),
    ],
)
def test_a_method_says_when_it_does_not_apply(method, model, query, error):
    with pytest.raises(error):
        count_by(method, Oracle(), model, [query])
