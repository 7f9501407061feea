"""The catalog's own entries run as tests through the plugin. These tests hold the catalog to account."""

import re
from random import Random

import pytest
from support import ROOT

import walkcheck
from walkcheck.conjectures.checker import UNFORESEEN, Checker
from walkcheck.conjectures.claims.run import Run
from walkcheck.conjectures.kinds import identity, series
from walkcheck.conjectures.scanning import scan
from walkcheck.oracle import counts
from walkcheck.oracle.paper import system
from walkcheck.oracle.recurrence import read_layer

CATALOG = walkcheck.load()
BY_ID = {conjecture.id: conjecture for conjecture in CATALOG}
SAMPLE = 2
# These hold the walk counts against the system of section 6.
COUNTED = ["ftilde-horizontal", "ftilde-vertical", "ftilde-origin", "hessenberg-range-corrected", "cramer"]
PAPER = [conjecture for conjecture in CATALOG if conjecture.source.startswith("arXiv:0")]

# A changed constant that leaves the claim true, as "id: the changed text around it".
EQUIVALENT = {
    # The same binomial, by symmetry.
    "simple-total: 1, floor((n+«2»)/2))",
    # Every constant divides a polynomial.
    "horizontal-k: = 1, n + 1, «2»)",
    "horizontal-k-members: = 1, n + 1, «2»)",
    # The terms that go are zero.
    "linear-system: Sum_{m=«1»..u, n",
    "linear-system: 2) + Sum_{m=«1»..u, n",
    "linear-system-packed: Sum_{i=«1»..u, j",
    "linear-system-packed: _{i=0..u, j=«1»..v, i",
    "linear-system-two-sums: Sum_{i=«1»..u, j",
    "linear-system-two-sums: j) + Sum_{i=«2»..u, j",
    "linear-system-two-sums: _{i=1..u, j=«1»..i-1,",
    "edge(t, x): Sum_{m >= «1»} t^m",
    "m-inverse: Sum_{k=1..«3»} M(i,",
    "corollary-2-ii: Sum_{k=«1»..n} m",
    "corollary-2-ii-square: Sum_{k=«1»..n} m",
    "solution-vector-blocks-corrected: = [j <= min(«3»i, n +",
    # ρ(1, 2) = 8 and ρ(1, 1) = 4 have the same parity.
    "determinant-sign-corrected: (k - rho(1, «2»)) det",
    "cramer-expansion-corrected: (k - rho(1, «2»)) det",
    "hessenberg-range-corrected: (k - rho(1, «2»)) x(k",
    # The pivots that go are 1.
    "detAtilde(k): Product_{s=«1»..k-1}",
    "detAtilde(k): uct_{s=0..k-«2»} redu",
}
WEAKER = {
    # A looser bound.
    "first-sum-finite: n2 <= v - u/«3»",
    # The factor is claimed for fewer k.
    "horizontal-k: if(k >= «2», n +",
    "horizontal-k-members: if(k >= «2», n +",
    # Another point at which the value is plainly zero.
    "s-boundary: s(-«2», n) =",
    "u-left-boundary: u(-«2», n2)",
    "u-left-boundary: 1, n2) = s(-«2», n2-1",
    "u-left-boundary: = s(-1, n2-«2») = 0",
    "kernel-root: ) = 0 and X(«1», 0) =",
    "kernel-root: 0 and X(0, «1») = 0",
    # By parity g becomes the zero sequence, which meets every such recurrence.
    "g(n): F(2n+«2»; 1, 0",
    "g(n): F(2n+1; «2», 0)",
}


def changed(text):
    """The text with each numeric constant in turn increased by one. The digits of 3F2 and n1 are names."""
    for match in re.finditer(r"(?<![\w])\d+(?!F\d|\d)", text):
        before, new, after = text[: match.start()], str(int(match[0]) + 1), text[match.end() :]
        yield " ".join(f"{before[-12:]}«{new}»{after[:6]}".split()), before + new + after


def mutants(conjecture):
    for key in ("claim", "entry", "sequence"):
        for label, text in changed(getattr(conjecture, key) or ""):
            yield label, {key: text}
    for head, unknown in (conjecture.unknowns or {}).items():
        for key, formula in unknown:
            for label, text in changed(formula or ""):
                yield (
                    label,
                    {"unknowns": {**conjecture.unknowns, head: unknown.model_copy(update={key: text})}},
                )
    for k, term in enumerate(terms := conjecture.terms or ()):
        yield f"term {k}", {"terms": (*terms[:k], str(int(term) + 1), *terms[k + 1 :])}
    for i, row in enumerate(rows := conjecture.rows or ()):
        for j in range(len(row)):
            yield (
                f"entry {i}, {j}",
                {"rows": (*rows[:i], (*row[:j], str(int(row[j]) + 1), *row[j + 1 :]), *rows[i + 1 :])},
            )


def has_formula(conjecture):
    """That a sequence is holonomic, or a recurrence unsolvable, is mostly just as true of its neighbours."""
    return conjecture.expect == "holds" and conjecture.kind in (
        None,
        "terms",
        "table",
        "series",
        "polynomials",
        "asymptotic",
    )


@pytest.fixture(scope="module")
def checker():
    return Checker(Run(seed=1))


@pytest.fixture(autouse=True)
def _verdicts_only(monkeypatch):
    monkeypatch.setattr(identity, "repairs", lambda *_: [])
    monkeypatch.setattr(identity, "illustrated", lambda _, finding: finding)
    monkeypatch.setattr(series, "_repairs", lambda *_: [])
    monkeypatch.setattr(scan.Scan, "_search", lambda *_: None)


@pytest.fixture
def tried(pytestconfig):
    """Every mutant with --deep, and else a few, which are the same in each run."""

    def choose(name, mutants):
        if pytestconfig.getoption("walkcheck_deep"):
            return mutants
        # Those that are known to hold are the slow ones, as they are checked to the end.
        mortal = [mutant for mutant in mutants if mutant[0] not in EQUIVALENT | WEAKER]
        return Random(name).sample(mortal, min(SAMPLE, len(mortal)))

    return choose


def holds(checker, conjecture, changes):
    """A mutant only has to be refuted, so no proof of it is sought."""
    unproved = {"prove": False} if getattr(conjecture, "prove", False) else {}
    result = checker.check(conjecture.model_copy(update=changes | unproved))
    assert UNFORESEEN not in result.message and "has no meaning" not in result.message
    return result.verdict == "holds"


@pytest.mark.parametrize(
    "conjecture", list(filter(has_formula, CATALOG)), ids=lambda conjecture: conjecture.id
)
def test_every_constant_matters(conjecture, checker, tried):
    named = [(f"{conjecture.id}: {label}", changes) for label, changes in mutants(conjecture)]
    chosen = tried(conjecture.id, named)
    surviving = {name for name, changes in chosen if holds(checker, conjecture, changes)}
    assert surviving <= EQUIVALENT | WEAKER
    if len(chosen) == len(named):
        assert surviving == {name for name in EQUIVALENT | WEAKER if name.startswith(f"{conjecture.id}: ")}


@pytest.mark.parametrize("head", sorted({head for conjecture in CATALOG for head in conjecture.define}))
def test_every_constant_of_a_definition_matters(head, checker, tried):
    users = {}
    for conjecture in filter(has_formula, CATALOG):
        if head in conjecture.define:
            claim = checker.prepare(conjecture)[1]
            if head.partition("(")[0] in claim.scope.reached(claim.formula):
                users.setdefault(conjecture.define[head], []).append(conjecture)
    named = [(f"{head}: {label}", text, users[body]) for body in users for label, text in changed(body)]
    chosen = tried(head, named)
    surviving = {
        name
        for name, text, using in chosen
        if all(holds(checker, user, {"define": {**user.define, head: text}}) for user in using)
    }
    assert users
    assert surviving <= EQUIVALENT | WEAKER
    if len(chosen) == len(named):
        assert surviving == {name for name in EQUIVALENT | WEAKER if name.startswith(f"{head}: ")}


@pytest.mark.parametrize("name", ["matrix-a", "coefficients-c", *COUNTED])
def test_a_wrong_system_is_noticed(name, monkeypatch):
    binomial = system._negative_binomial
    monkeypatch.setattr(system, "_negative_binomial", lambda m, k: 2 ** (k > 0) * binomial(m, k))
    assert verdict_without_cross_check(name, monkeypatch) == "refuted"


@pytest.mark.parametrize("name", COUNTED)
def test_wrong_counts_are_noticed(name, monkeypatch):
    monkeypatch.setattr(counts, "read_layer", lambda layer, end: 2 * read_layer(layer, end))
    assert verdict_without_cross_check(name, monkeypatch) == "refuted"


def verdict_without_cross_check(name, patch):
    """An entry that compared a definition with itself would hold whatever was broken."""
    patch.setattr("walkcheck.conjectures.checker.cross_check", lambda *_: [])
    return Checker(Run(seed=1)).check(BY_ID[name]).verdict


def test_an_argument_in_a_note_is_no_proof(checker):
    result = checker.check(BY_ID["kernel-other-roots"])
    assert (result.verdict, result.evidence) == ("holds", "exact")
    # This kernel has the root z = x.
    rooted = {**BY_ID["kernel-other-roots"].define, "K(x, y, z)": "x - z"}
    assert not holds(checker, BY_ID["kernel-other-roots"], {"define": rooted})


@pytest.mark.parametrize("family", ["vertical", "horizontal"])
def test_a_case_of_a_proved_family_is_proved(family):
    assert {BY_ID[f"{family}-{k}"].status for k in "0123k"} == {"proved"}


def test_ids_are_unique_and_entries_are_described():
    assert len({conjecture.id for conjecture in CATALOG}) == len(CATALOG)
    assert all(conjecture.title and conjecture.source for conjecture in CATALOG)
    assert all(conjecture.witness for conjecture in CATALOG if conjecture.expect == "refuted")


def test_the_map_of_the_paper_is_in_step():
    page = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    errata, _, table = page.partition("## Errata")[2].partition("## Map")
    rows = [line.split("|")[1:3] for line in table.splitlines() if line.startswith("|") and "`" in line]
    mapped = {name: place.strip() for place, names in rows for name in re.findall("`(.+?)`", names)}
    assert mapped.keys() == {conjecture.id for conjecture in PAPER}
    for conjecture in PAPER:
        if number := re.search(r"(equations? \(\d+\)|(Theorem|Proposition|Corollary) \d)", conjecture.source):
            assert number[0].lower() in mapped[conjecture.id].lower()
    assert {int(k) for place in mapped.values() for k in re.findall(r"\((\d+)\)", place)} >= set(range(1, 26))
    wrong = {c.id for c in PAPER if c.expect == "refuted" or c.corrects}
    assert set(re.findall("`([a-z0-9-]+)`", errata)) & mapped.keys() == wrong


def test_the_map_says_which_entries_must_be_proved():
    page = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    said = dict(re.findall(r"^\|.*?\| `(.+?)` \|.*\| (\S+) \|$", page.partition("## Map")[2], re.MULTILINE))
    for conjecture in PAPER:
        if conjecture.expect == "refuted":
            assert said[conjecture.id] == ("**disproved**" if conjecture.prove else "refuted")
        else:
            assert said[conjecture.id] == ("**proved**" if conjecture.prove else "checked")
