"""The transfer matrix, the half-line, the group, orbit sums and their residues."""

from collections import Counter
from contextlib import suppress
from itertools import product
from pathlib import Path
from random import Random

import pytest
from pydantic import ValidationError
from walking import (
    SMALL_STEP_SETS,
    assert_meets,
    assert_ray,
    assert_walks,
    certified,
    damages,
    derivation,
    plain_counts,
    with_lemma,
)

from walkcheck.conjectures.proofs.search.prover import FINDERS, search
from walkcheck.conjectures.proofs.verify import lemmas
from walkcheck.conjectures.proofs.verify.certificate import Certificate, InvalidCertificate
from walkcheck.conjectures.proofs.verify.failures import Counterexample, NoProof, Obstacle
from walkcheck.conjectures.proofs.verify.verifier import verify
from walkcheck.conjectures.proofs.verify.walks import group as groups
from walkcheck.conjectures.proofs.verify.walks.group import group, walls
from walkcheck.conjectures.proofs.verify.walks.orbit_sum import applies
from walkcheck.oracle.model import COMPASS, Model

SIMPLE_3D = "(1,0,0) (-1,0,0) (0,1,0) (0,-1,0) (0,0,1) (0,0,-1)"
STORED = sorted((Path(__file__).parent / "format-1").glob("walks-*.json"))


def test_the_plain_counts_are_the_known_ones():
    assert plain_counts(Model.of("gessel"), [(2 * n, (0, 0)) for n in range(5)]) == [1, 2, 11, 85, 782]
    assert plain_counts(Model.of("tandem"), [(n, (None, None)) for n in range(6)]) == [1, 1, 2, 4, 9, 21]


def test_the_recurrence_of_other_walks_is_noticed():
    proof = derivation("simple")
    with pytest.raises(AssertionError, match="fails at index"):
        assert_meets(proof.scope.model, proof.walks((0, 0)), lambda n: (n, (2, 0)), 20)


@pytest.mark.parametrize(
    ("steps", "start", "axes"),
    [
        ("simple", None, [0, 1]),
        ("E N S", None, [1]),
        ("W N S", [3, 0], [1]),
        ("NE SW", None, [1]),
        ("NE SW", [0, 1], [0]),
        ("NE SW E", None, [1]),
        ("NE SW E", [0, 1], [0, 1]),
        ("E N", None, []),
    ],
)
def test_walls(steps, start, axes):
    assert walls(Model.of(steps, start)) == axes


@pytest.mark.parametrize(
    ("steps", "order", "has_orbit_sum"),
    [
        ("simple", 4, True),
        ("tandem", 6, True),
        ("gouyou-beauchamps", 8, True),
        ("kreweras", 6, False),
        ("gessel", 8, False),
        ("E E W N N S NE NW SE", 10, False),
        ("E W N S NE", 0, False),
        ("E W N S (2,0)", 0, False),
        (SIMPLE_3D, 8, True),
    ],
)
def test_groups(steps, order, has_orbit_sum):
    model = Model.of(steps)
    assert (len(group(model) or []), applies(model)) == (order, has_orbit_sum)


@pytest.mark.parametrize("stride", [9, pytest.param(1, marks=pytest.mark.deep)])
def test_the_quick_test_for_an_infinite_group_changes_no_answer(stride, monkeypatch):
    models = [Model.of(steps) for steps in SMALL_STEP_SETS[::stride]]
    orders = [len(group(model) or []) for model in models]
    monkeypatch.setattr(groups, "_has_long_orbit", lambda *_: False)
    assert [len(group.__wrapped__(model) or []) for model in models] == orders


@pytest.mark.parametrize(
    ("steps", "start", "end"),
    [
        ("W S SW", [3, 2], (None, 1)),  # few points can be reached
        ("E N (2,3)", [1, 0], (4, 5)),  # few lead to the end
        ("NW SE", [1, 2], (0, None)),
        ("{1, -1}", None, (0,)),
        ("{1, 1, 0, -1}", [3], (1,)),
        ("{2, -1}", [1], (None,)),
        ("{2, 1, -1}", [2], (None,)),
        ("{1, -1, -2}", [1], (None,)),
        ("{1, -3}", [5], (2,)),
        ("{2, -2}", [1], (3,)),
        ("{2, 1, -2}", None, (0,)),
        ("(1,2) (0,-1) (3,-1)", [0, 1], (None, 2)),  # one wall, and long steps
        ("E N", None, (None, 2)),  # no wall
        ("W N S", [3, 0], (None, None)),  # a coordinate that only falls
        ("NE SW E", None, (2, None)),  # one that is never below the other
        ("simple", [2, 1], (0, 3)),
        ("E E W N S S S", None, (None, 0)),
        ("diagonal", [0, 1], (None, None)),
        ("tandem", [1, 0], (None, 1)),
        ("gouyou-beauchamps", None, (0, None)),
        (SIMPLE_3D, None, (0, 0, 0)),
    ],
)
def test_a_derived_recurrence_holds_far_out(steps, start, end):
    assert_walks(derivation(steps, start), end)


@pytest.mark.parametrize(
    ("steps", "start", "slopes", "length", "end"),
    [
        ("{1, -1}", [2], (3, 1), -4, (-3,)),
        ("simple", None, (2, 1, 1), 2, (0, 0)),
        ("simple", [1, 0], (2, 0, 1), 0, (None, -2)),
        ("tandem", None, (3, 1, 0), 2, (1, 0)),
    ],
)
def test_a_derived_recurrence_holds_along_a_moving_end(steps, start, slopes, length, end):
    assert_ray(derivation(steps, start), slopes, length, end)


@pytest.mark.parametrize(("slopes", "end"), [((1, -1, 0), (5, 0)), ((1, 1, 0), (0, -2))])
def test_an_end_outside_the_quadrant_has_no_orbit_sum(slopes, end):
    with pytest.raises(Obstacle, match="outside"):
        derivation("simple").ray(slopes, 0, end)


def _random_end(random, dimension):
    return tuple(random.choice([None, 0, 0, 1, 2]) for _ in range(dimension))


def _sweep(cases):
    """How many were derived. Each of those must hold."""
    derived = 0
    for steps, start, check, *arguments in cases:
        with suppress(NoProof):
            check(derivation(steps, start, seconds=4), *arguments)
            derived += 1
    return derived


def _small_step_cases(step_sets, random):
    for steps in step_sets:
        start = random.choice([None, [random.randrange(3), random.randrange(3)]])
        yield steps, start, assert_walks, _random_end(random, 2)


def test_some_small_step_sets():
    assert _sweep(_small_step_cases(SMALL_STEP_SETS[3:92:6], Random(1))) >= 10


@pytest.mark.deep
@pytest.mark.parametrize("seed", [1, 2])
def test_all_small_step_sets(seed):
    assert _sweep(_small_step_cases(SMALL_STEP_SETS, Random(seed))) >= 130


@pytest.mark.deep
def test_weighted_models():
    random, found = Random(3), []
    while len(found) < 40:
        model = Model.of(
            [step for step in COMPASS.values() for _ in range(random.choice([0, 0, 1, 2]))] or "E"
        )
        if len(walls(model)) == 2 and group(model):
            found.append([*map(list, model.steps), *[[0, 0]] * random.randrange(2)])
    assert _sweep(_small_step_cases(found, random)) >= 25


@pytest.mark.deep
def test_models_in_three_dimensions():
    random, cases, seen = Random(4), [], Counter()
    while len(cases) < 36:
        steps = [
            list(step) for step in random.sample(list(product((-1, 0, 1), repeat=3)), random.randint(3, 5))
        ]
        model = Model.of(steps, [random.randrange(2) for _ in range(3)])
        if seen[len(walls(model))] < 10 and applies(model):
            seen[len(walls(model))] += 1
            cases.append((steps, list(model.start), assert_walks, _random_end(random, 3)))
    assert _sweep(cases) >= 25


@pytest.mark.deep
def test_half_lines():
    random = Random(5)
    cases = [
        ([1, *random.choices(range(-3, 3), k=3)], [random.randrange(4)], assert_walks, _random_end(random, 1))
        for _ in range(40)
    ]
    assert _sweep(cases) >= 30


@pytest.mark.deep
def test_moving_ends():
    random, cases = Random(6), []
    for steps in random.sample([steps for steps in SMALL_STEP_SETS if applies(Model.of(steps))], 60):
        end = tuple(None if x is None else x - random.randrange(2) for x in _random_end(random, 2))
        slopes = (random.randint(1, 3), *(0 if x is None else random.randrange(2) for x in end))
        cases.append((steps, [random.randrange(2), 0], assert_ray, slopes, random.randint(-2, 3), end))
    assert _sweep(cases) >= 35


@pytest.mark.parametrize(
    ("steps", "claim"),
    [
        ("simple", "F(2n; 0, 0) = Catalan(n) Catalan(n+1) + binomial(n, 30)"),
        ("{1, -1}", "F(2n; 0) = Catalan(n) + binomial(n, 30)"),
        ("E N", "F(n; *, 2) = binomial(n, 2) + binomial(n, 30)"),
    ],
)
def test_a_formula_that_fails_late_is_not_proved(steps, claim):
    certified(kind="identity", steps=steps, claim=claim.removesuffix(" + binomial(n, 30)"), where="n >= 0")
    with pytest.raises(Counterexample, match="n = 30"):
        search({"kind": "identity", "steps": steps, "claim": claim, "where": "n >= 0"}, "holds", 20)


@pytest.fixture(scope="module")
def certificates():
    return {
        "residues": certified(kind="holonomic", steps="simple", sequence="F(n; *, 0)"),
        "minimal": certified(kind="holonomic", steps="{2, -1}", sequence="F(n; 1)"),
    }


@pytest.mark.parametrize("kind", ["residues", "minimal"])
def test_a_damaged_lemma_is_refused(certificates, kind):
    for _, change in damages(certificates[kind], kind, Random(7), 10):
        with pytest.raises((InvalidCertificate, ValidationError)):
            verify(with_lemma(certificates[kind], kind, change))


@pytest.mark.parametrize(
    ("kind", "keys", "cause"),
    [
        ("residues", {"denominator": []}, "is zero"),
        ("residues", {"denominator": [[[1, 0, 0], "1"]]}, "depends on n"),
        ("residues", {"denominator": [[[0, 1, 0], "1"], [[0, 0, 1], "1"]]}, "a pole that"),
        ("residues", {"forms": [[[[1, 0, 0], "1"]]]}, "depends on n"),
        ("residues", {"forms": [[[[0, 2000, 2000], "1"]]]}, "too high a degree"),
        ("residues", {"reductions": []}, "one reduction for each"),
        (
            "residues",
            {"forms": [], "reductions": [{"factor": [], "weights": [], "primitives": [[], []]}]},
            "divides by zero",
        ),
        ("minimal", {"polynomial": []}, "is zero"),
        ("minimal", {"polynomial": [[[0, 0], "1"]]}, "does not vanish"),
        ("minimal", {"polynomial": [[[5000, 3], "1"]]}, "too high a degree"),
        ("minimal", {"polynomial": [[[0, 1], "9" * 4000]]}, "too large a coefficient"),
    ],
)
def test_an_empty_or_oversized_lemma_is_refused(certificates, kind, keys, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        verify(with_lemma(certificates[kind], kind, lambda lemma: lemma.update(keys)))


@pytest.mark.parametrize("keys", [{"steps": "diagonal"}, {"start": [0, 1]}, {"sequence": "F(n; *, 1)"}])
def test_the_residues_of_other_walks_prove_nothing(certificates, keys):
    stolen = certificates["residues"].lemmas[0]
    finders = {**FINDERS, lemmas.Residues: lambda *_: stolen}
    with pytest.raises(Obstacle, match="does not hold"):
        search({**certificates["residues"].statement, **keys}, "holds", 20, finders=finders)


def test_stored_certificates_still_verify():
    verified = [verify(Certificate.from_json(path.read_text(encoding="utf-8"))) for path in STORED]
    assert [proof.verdict for proof in verified] == ["holds", "holds"]
