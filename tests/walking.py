"""Derivations about walks, and their recurrences held against counts that share no code with them."""

from copy import deepcopy
from itertools import combinations

import numpy as np

from walkcheck.conjectures.proofs.search.prover import FINDERS, search
from walkcheck.conjectures.proofs.verify.certificate import Certificate
from walkcheck.conjectures.proofs.verify.derivation import Derivation
from walkcheck.conjectures.proofs.verify.statements import read
from walkcheck.conjectures.proofs.verify.verifier import verify
from walkcheck.oracle.counts import Oracle
from walkcheck.oracle.model import COMPASS

PRIME = 2**31 - 1
SMALL_STEP_SETS = [" ".join(steps) for size in range(1, 9) for steps in combinations(COMPASS, size)]
_BEYOND = {1: 200, 2: 80, 3: 25}
"""By dimension: at how many indices a recurrence is tried."""


class _Searching:
    def take(self, proof, kind, *problem):
        return FINDERS[kind](proof, *problem)


def derivation(steps, start=None, seconds=120):
    statement = {"kind": "holonomic", "sequence": "n", "steps": steps, **({"start": start} if start else {})}
    oracle = Oracle()
    return Derivation(read(statement, oracle)[1].scope, oracle, _Searching(), seconds)


def plain_counts(model, queries):
    """Modulo PRIME, by moving the whole table along each step."""
    table, found = np.zeros([x + 1 for x in model.start], np.int64), {}
    table[model.start] = 1
    for length in range(max(n for n, _ in queries) + 1):
        for n, end in queries:
            if n == length and all(
                x is None or 0 <= x < size for x, size in zip(end, table.shape, strict=True)
            ):
                found[n, end] = int(table[tuple(slice(None) if x is None else x for x in end)].sum() % PRIME)
        following = np.zeros(np.add(table.shape, model.rise), np.int64)
        for step in model.steps:
            source = table[tuple(slice(max(-x, 0), None) for x in step)]
            corner = [max(x, 0) for x in step]
            following[tuple(map(slice, corner, np.add(corner, source.shape)))] += source
        table = following % PRIME
    return [found.get(query, 0) for query in queries]


def assert_meets(model, sequence, query, tries):
    (piece,) = sequence.pieces
    operator, indices = piece.operator, range(piece.start, piece.start + tries)
    terms = plain_counts(model, [query(n) for n in range(indices.stop + operator.order)])
    for n in indices:
        assert operator.leading(n)
        residual = sum(c(n) * terms[n + i] for i, c in enumerate(operator.coefficients))
        assert residual.p % PRIME == 0, f"{model}: the recurrence of {query(n)} fails at index {n}"


def assert_walks(proof, end):
    model = proof.scope.model
    assert_meets(model, proof.walks(end), lambda n: (n, end), _BEYOND[model.dimension])


def assert_ray(proof, slopes, length, end):
    def query(n):
        moved = (None if x is None else x + n * a for x, a in zip(end, slopes[1:], strict=True))
        return length + n * slopes[0], tuple(moved)

    model = proof.scope.model
    assert_meets(model, proof.ray(slopes, length, end), query, _BEYOND[model.dimension] // slopes[0])


def certified(verdict="holds", **statement):
    """A certificate that the verifier has accepted."""
    certificate = Certificate.from_json(search(statement, verdict, 120).to_json())
    verify(certificate)
    return certificate


def with_lemma(certificate, kind, change):
    """A copy in which `change` has edited the first lemma of that kind."""
    data = deepcopy(certificate.model_dump(mode="json"))
    change(next(lemma for lemma in data["lemmas"] if lemma["lemma"] == kind))
    return Certificate.model_validate(data)


def _places(data, path=()):
    """The path of every list and number."""
    if isinstance(data, dict):
        return [place for key in data if key != "lemma" for place in _places(data[key], (*path, key))]
    inner = [_places(item, (*path, k)) for k, item in enumerate(data)] if isinstance(data, list) else []
    return [path, *(place for places in inner for place in places)]


def damages(certificate, kind, random, count):
    """Changes to a lemma, so many for each of its keys: a number goes up by one, or a list loses an entry."""
    lemma = next(lemma for lemma in certificate.lemmas if lemma.lemma == kind).model_dump(mode="json")
    by_key = {}
    for path in _places(lemma):
        by_key.setdefault(tuple(part for part in path if isinstance(part, str)), []).append(path)
    for paths in by_key.values():
        for *path, last in random.sample(paths, min(count, len(paths))):

            def change(data, path=path, last=last):
                for part in path:
                    data = data[part]
                value = data[last]
                if isinstance(value, list):
                    data[last] = value[:-1] if value else ["1"]
                else:
                    data[last] = type(value)(int(value) + 1)

            yield (*path, last), change
