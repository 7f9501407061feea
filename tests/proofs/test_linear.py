"""Linear systems over rational functions, against plain elimination."""

from random import Random

import pytest
from flint import fmpq, fmpq_poly

from walkcheck.conjectures.proofs.search.linear import MAX_ENTRIES, System
from walkcheck.conjectures.proofs.verify.failures import Obstacle, OutOfTime

ZERO = fmpq_poly()


def _polynomial(random, degree, size):
    return fmpq_poly([fmpq(random.randint(-size, size), random.randint(1, 3)) for _ in range(degree + 1)])


def _combined(weights, columns):
    keys = {key for column in columns for key in column}
    sums = {
        key: sum((w * c.get(key, ZERO) for w, c in zip(weights, columns, strict=True)), ZERO) for key in keys
    }
    return {key: entry for key, entry in sums.items() if entry}


def _plain_pivots(columns):
    echelon, pivots = [], []
    for j, column in enumerate(columns):
        column = _combined([1], [column])
        for key, other in echelon:
            column = _combined([other[key], -column.get(key, ZERO)], [column, other])
        if column:
            echelon.append((min(column), column))
            pivots.append(j)
    return pivots


def _assert_solved(columns):
    system = System(columns, lambda: None)
    assert system.pivots == _plain_pivots(columns)
    targets = [j for j in range(len(columns)) if j not in system.pivots]
    for target, found in zip(targets, system.solve(targets), strict=True):
        assert found.factor
        assert sorted(found.weights) == system.support(target)
        assert all(j < target for j in found.weights)
        used = [columns[j] for j in (target, *found.weights)]
        assert not _combined([-found.factor, *found.weights.values()], used)


@pytest.mark.parametrize("seed", range(40))
def test_random_systems(seed):
    random, columns = Random(seed), []
    rows, degree, size = random.randint(1, 4), random.choice([0, 1, 2, 5]), random.choice([1, 9, 10**30])
    for _ in range(random.randint(1, 7)):
        if columns and random.random() < 0.3:
            some = random.choices(columns, k=2)
            columns.append(_combined([_polynomial(random, degree, size) for _ in some], some))
        else:
            columns.append(
                {i: _polynomial(random, degree, size) for i in range(rows) if random.random() < 0.7}
            )
    _assert_solved(columns)


def test_a_solution_of_high_degree():
    random = Random(1)
    _assert_solved([{i: _polynomial(random, 60, 5) for i in range(2)} for _ in range(3)])


def test_empty_columns():
    _assert_solved([{}, {0: fmpq_poly([1, 1])}, {}, {0: ZERO}])


def test_a_large_system_is_refused():
    side = int(MAX_ENTRIES**0.5) + 1
    with pytest.raises(Obstacle, match="too large"):
        System([{k: fmpq_poly(1)} for k in range(side)], lambda: None)


def test_solving_stops_when_time_is_up():
    ticks = iter(range(3))

    def check():
        if next(ticks, None) is None:
            raise OutOfTime("time is up")

    system = System([dict.fromkeys("ab", fmpq_poly([1] * size)) for size in (3, 50)], check)
    with pytest.raises(OutOfTime):
        system.solve([1])
