"""Proofs as users meet them: in files, commands, reports and Python."""

import json
import re
from pathlib import Path

import pytest
from support import GESSEL, checked, cli

import walkcheck
from walkcheck.conjectures.proofs import certifying
from walkcheck.oracle.cache import Cache

TERNARY = "F(3n; 0) = binomial(3n, n) / (2n+1)"
UNPROVABLE = "F(2n; 0, 0) >= 1"
ENTRY = """%I A999999
%S A999999 1,1,2,4,9,21,51,127,323,835,2188,5798,15511,41835,113634,310572
%N A999999 {title}
%O A999999 0,3
%F A999999 G.f.: (1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2).
%F A999999 Conjecture: (n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2).
%F A999999 a(n) = Sum_{{k=0..n/2}} binomial(n,2*k)*Catalan(k) + binomial(n,20).
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ternary(*words):
    return cli("prove", TERNARY, "--steps", "2 -1", "--up-to", 5, *words)


def test_a_required_proof_is_found_or_is_missed():
    proved, missed = (checked(c, prove=True, up_to=8) for c in (f"F(2n; 0, 0) = {GESSEL}", UNPROVABLE))
    assert (proved.verdict, proved.evidence, proved.as_expected) == ("holds", "proof", True)
    assert (missed.verdict, missed.evidence, missed.as_expected) == ("holds", "exact", False)
    assert missed.proof is None
    assert missed.obstacle in missed.message != missed.obstacle != ""


def test_the_option_seeks_proofs_and_requires_none():
    results = [checked(c, up_to=8, options={"prove": True}) for c in ("F(n; n, 0) = 1", UNPROVABLE)]
    assert [(r.evidence, r.as_expected) for r in results] == [("proof", True), ("exact", True)]
    assert checked("F(n; n, 0) = 1", up_to=8).evidence == "exact"


def test_a_witness_needs_no_certificate():
    result = checked("F(2n; 0, 0) = 2^n", prove=True, expect="refuted")
    assert (result.witness, result.proof, result.as_expected) == ({"n": 2}, None, True)


def test_a_counterexample_that_the_search_meets_refutes():
    result = checked("[n = 17777] = 0", prove=True, up_to=5)
    assert (result.verdict, result.witness) == ("refuted", {"n": 17777})


def test_nothing_is_proved_without_the_verifier(monkeypatch):
    def refuse(*_):
        raise certifying.InvalidCertificate("is not a proof")

    monkeypatch.setattr(certifying, "verify", refuse)
    results = [
        checked("F(n; n, 0) = 1", prove=True, up_to=5),
        checked("1/(1-x) = (1+x)/(1-x^2)", kind="series"),
        checked("n^3 u(n) = u(n-1) + u(n-2)", kind="no-hypergeometric-solution"),
    ]
    assert [(r.verdict, r.evidence, r.proof) for r in results] == [("holds", "exact", None)] * 3


def test_the_search_respects_the_cost_limit():
    result = checked(f"F(2n; 0, 0) = {GESSEL}", prove=True, up_to=3, options={"max_cost": 0.02})
    assert (result.verdict, result.proof) == ("holds", None)
    assert re.search("--max-cost|would have to count", result.obstacle)


def test_a_cached_certificate_is_verified_again(monkeypatch):
    keys = {"steps": [2, -1], "prove": True, "up_to": 5}
    assert checked(TERNARY, **keys).evidence == "proof"
    monkeypatch.setattr(certifying, "search", None)
    assert checked(TERNARY, **keys).evidence == "proof"
    (name,) = Cache().files("certificates-*/*.json")
    damaged = json.loads(Cache().read(name))
    damaged["lemmas"].pop()
    Cache().write(name, json.dumps(damaged))
    assert checked(TERNARY, **keys).evidence == "exact"


@pytest.mark.parametrize(
    ("kind", "steps", "verdict"),
    [
        ("not-holonomic", "W S E N NE", "holds"),
        ("not-algebraic", "W S E N NE", "holds"),
        ("holonomic", "W S E N NE", "refuted"),
        ("not-holonomic", "tandem", "refuted"),
        ("algebraic", "kreweras", "holds"),
    ],
)
def test_a_proof_settles_what_too_few_terms_cannot(kind, steps, verdict):
    result = checked(kind=kind, sequence="F(n; 0, 0)", steps=steps, up_to=9, prove=True, expect=verdict)
    assert (result.verdict, result.evidence, result.as_expected) == (verdict, "proof", True)


def test_only_members_of_a_family_are_proved():
    keys = {"unknowns": {"s(k, n)": {"degree": "k"}}, "prove": True, "up_to": 3}
    family = checked("binomial(n + k, k) = s(k, n)", **keys)
    assert (family.evidence, family.proof, family.as_expected) == ("exact", None, False)
    assert "only the members with 0 <= k <= 5 are proved" in family.message
    assert "k <= 5" in family.partial_proof.theorem.formulas[-1].text
    assert checked("binomial(n + k, k) = s(k, n)", where="0 <= k <= 2, n >= 0", **keys).evidence == "proof"


def test_a_wrong_exponent_is_refuted_for_certain_and_the_right_one_shown():
    wrong = checked("F(n; 0, 0) ~ (9/2)^n / n^3", steps="W S E N NE", up_to=20)
    assert (wrong.verdict, wrong.evidence) == ("refuted", "proof")
    assert re.search(r"4\.729031538 \(a root of x\^3.*irrational exponent -2\.757465", wrong.message)
    right = checked("F(2n; 0, 0) ~ 4/Pi * 16^n / n^3", steps="simple", up_to=60)
    assert (right.verdict, right.evidence) == ("holds", "numeric")
    assert "rate is 16, with the rational exponent -3" in right.message


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        (["F(n; n, 0) = 1"], 0, "Proved"),
        (["F(i; i, j) = binomial(i, j)", "--where", "0 <= j <= i"], 0, "Proved"),
        (
            ["A(x) = 1/(1-2x)", "--sequence", "g(n)", "--define", "g(0)=1", "--define", "g(n) = 2g(n-1)"],
            0,
            "Proved",
        ),
        (["sqrt(1-4x)^2 = 1 - 4x"], 0, "Proved"),
        (["F(n; 0, 0)", "--kind", "not-holonomic", "--steps", "W S E N NE"], 0, "irrational exponent"),
        (["F(n; 0, 0)", "--kind", "holonomic", "--steps", "W S E N NE"], 1, "Disproved"),
        (["F(n; n, 0) = n"], 1, "Refuted"),
        ([UNPROVABLE], 1, "Not proved"),
        (["F(n; n) = 1"], 2, "takes 3"),
        (["1 = 1", "--define", "g(n)"], 2, "--define"),
        ([], 2, "CLAIM"),
    ],
)
def test_the_exit_codes_of_prove(words, code, said):
    done = cli("prove", *words, "--up-to", 8)
    assert (done.exit_code, said in done.output) == (code, True)


def test_certificates_are_written_and_verified():
    assert ternary("--certificates", "out").exit_code == 0
    data = json.loads(Path("out/claim.json").read_text())
    assert (data["format"], data["statement"]["claim"]) == (1, TERNARY)
    done = cli("verify", "out")
    assert (done.exit_code, "binomial(3*n, n)" in done.output) == (0, True)
    assert walkcheck.verify("out/claim.json").method == "the kernel method"

    data["statement"]["claim"] += " + binomial(n, 9)"
    Path("false.json").write_text(json.dumps(data))
    Path("junk.json").write_text("{")
    done = cli("verify", "out/claim.json", "false.json", "junk.json", "missing.json")
    assert (done.exit_code, done.stdout.count("valid"), done.stderr.count("INVALID")) == (2, 1, 3)
    with pytest.raises(walkcheck.WalkcheckError, match=r"false\.json"):
        walkcheck.verify("false.json")


def test_a_certificate_replaces_only_its_own_statement():
    Path("out").mkdir()
    Path("out/claim.json").write_text("mine")
    for _ in range(2):
        assert ternary("--certificates", "out").exit_code == 0
    assert (Path("out/claim.json").read_text(), len(list(Path("out").iterdir()))) == ("mine", 2)
    assert ternary("--certificates", "out/claim.json").exit_code == 2
    Path("empty").mkdir()
    assert cli("verify", "empty").exit_code == 2


def test_every_format_shows_the_proof_and_its_sources():
    done = ternary("-v", "--html", "p.html", "--markdown", "p.md", "--latex", "p.tex", "--json", "p.json")
    again = cli("report", "p.json", "-v")
    for text in (done.output, again.output, *(Path(f"p.{end}").read_text() for end in ("html", "md", "tex"))):
        assert re.search("Theorem.*kernel.*Banderier.*Initial values", " ".join(text.split()), re.I)
    assert Path("p.tex").read_text().isascii()


def test_reports_count_proofs_apart_and_keep_titles_as_text():
    title = r"\input{x} 100% <b> ∞"
    claims = {"proved": ("F(n; n, 0) = 1", True), "held": (UNPROVABLE, False)}
    report = walkcheck.check(
        [walkcheck.Conjecture(id=id, claim=c, prove=p, title=title, up_to=5) for id, (c, p) in claims.items()]
    )
    assert repr(report) == "<Report: 1 proved, 1 holds>"
    assert re.findall(r'data-verdict="(\w+)"', report.to_html()) == ["proved", "holds"]
    assert report.to_latex().count(r"\begin{theorem}") == 1
    assert r"\textbackslash{}input\{x\} 100\% $<$b$>$ [U+221E]" in report["proved"].to_latex()


def test_guess_proves_what_it_finds():
    found = json.loads(
        cli("guess", "F(2n; 0)", "--steps", "1 -1", "--up-to", 40, "--prove", "--json", "-").stdout
    )
    assert [search["evidence"] for search in found["searches"]] == ["proof"] * 3
    assert (found["evidence"], bool(found["closed_form_proof"])) == ("proof", True)
    listed = walkcheck.guess([2**n for n in range(30)], kind="recurrence", prove=True)
    assert (listed.evidence, "listed terms" in listed.obstacle) == ("guessed", True)


def test_survey_classifies():
    models = ["tandem", "kreweras", "W S E N NE", "NW NE SE"]
    done = cli("survey", *models, "--ends", "origin", "--up-to", 20, "--prove", "--json", "s.json")
    rows = json.loads(Path("s.json").read_text())["models"]
    assert [(r["holonomic"], r["group"], r["evidence"]) for r in rows] == [
        (True, 6, "proof"),
        (True, 6, "proof"),
        (False, None, "proof"),
        (True, None, "proof"),
    ]
    assert re.search("return there, F.*2 holonomic, and 1 not.*singular", " ".join(done.output.split()))
    (row,) = json.loads(cli("survey", "W S E N NE", "--up-to", 20, "--prove", "--json", "-").stdout)["models"]
    assert (row["holonomic"], row["evidence"]) == (None, "guessed")


def audited(title, *words):
    Path("A999999.seq").write_text(ENTRY.format(title=title))
    done = cli("oeis", "A999999.seq", "--prove", "--json", "-", *words)
    return [r for r in json.loads(done.stdout)["results"] if "formula" in r["id"]]


def test_oeis_lines_are_proved_about_a_model():
    results = audited("Motzkin numbers.", "--steps", "1 0 -1", "--sequence", "F(n; 0)", "--up-to", 25)
    assert [(r["verdict"], r["evidence"]) for r in results] == [("holds", "proof")] * 2 + [
        ("refuted", "exact")
    ]


def test_without_a_model_a_line_only_follows_from_the_definition():
    definition, recurrence, late = audited("Motzkin numbers.")
    assert all(r["evidence"] == "exact" and r["proof"] is None for r in (definition, recurrence, late))
    assert "definition" in definition["message"]
    assert ("follows from 'G.f.: " in recurrence["message"], late["partial_proof"]) == (True, None)
    assert late["verdict"] == "undecided"
    assert "contradict each other at n = 20" in late["message"]


def test_a_title_can_be_the_definition():
    first, *_ = audited("Expansion of 2/(1 - x + sqrt(1 - 2*x - 3*x^2)).")
    assert "follows from 'G.f.: 2/(1" in first["message"]


def test_pytest_requires_proofs_and_writes_certificates(pytester):
    claims = {"one": "F(n; n, 0) = 1", "two": UNPROVABLE}
    text = "".join(f'[[conjecture]]\nid = "{id}"\nclaim = "{c}"\nup_to = 5\n' for id, c in claims.items())
    path = pytester.path / "mine.conj.toml"
    path.write_text(text)
    pytester.runpytest_subprocess("--walkcheck-prove", "--walkcheck-certificates=out").assert_outcomes(
        passed=2
    )
    assert [file.name for file in (pytester.path / "out").iterdir()] == ["one.json"]
    path.write_text(f"prove = true\n{text}")
    pytester.runpytest_subprocess().assert_outcomes(passed=1, failed=1)
