"""Conjecture files and files of terms, as people write and save them."""

import json
import pickle
import tomllib
from contextlib import suppress

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, entries

import walkcheck
from walkcheck.conjectures.files.terms import read_terms
from walkcheck.conjectures.kinds import all_kinds
from walkcheck.conjectures.registry.loading import CATALOG, load_file
from walkcheck.conjectures.registry.schema import json_schema
from walkcheck.conjectures.registry.writer import to_toml

GOOD = entries(good="n = n")
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be without a mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "stray byte": lambda text: text.encode() + b"# \xe9",
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: text.replace("\n", "\n\n").rstrip().encode(),
}


def results(tmp_path, text):
    (path := tmp_path / "mine.conj.toml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return walkcheck.check(path, up_to=3).results


@pytest.mark.parametrize(
    ("entry", "line", "words"),
    [
        ('id = "x"\nclam = "n = n"', 6, "unknown key 'clam'. Did you mean 'claim'?"),
        ('claim = "n = n"', 4, "'id' is missing"),
        ('id = "x"', 4, "'claim' is missing"),
        ('id = "good"\nclaim = "n = n"', 5, "duplicate id 'good', first used on line 2"),
        ('id = "x"\nclaim = "n = n', 6, "not valid TOML"),
        ('id = "x"\nclaim = “n = n”', 6, "straight quotes"),
        ('id = "x"\ntitle = """\nclaim = 3\n"""\nclaim = "n = m"', 9, "unknown name 'm'"),
        ('id = "x"\nclaim = "n = n"\nup_to = "ten"', 7, "'up_to' should be a"),
        ('id = "x"\nclaim = "n = n"\nup_to = true', 7, "'up_to' should be a"),
        ('id = "x"\nclaim = "n = n"\nkind = "serie"', 7, "Did you mean 'series'?"),
        ('id = "x"\nclaim = "n = n"\nsteps = "E Q"', 7, "unknown step 'Q'"),
        ('id = "x"\nclaim = "n = n"\nstart = [-1, 0]', 7, "outside the orthant"),
        ('id = "x"\nclaim = "n = n"\nrows = [[1]]', 7, "'rows' has no meaning"),
        ('id = "x"\nclaim = "n = n"\ncorrects = "y"', 7, "no sound entry"),
        ('id = "x"\nclaim = "n = n"\nwitness = { n = 1 }', 7, 'expect = "refuted"'),
        ('id = "x"\nclaim = "n = n"\nwhere = "n > 3, n < 2"', 7, "empty"),
        ('id = "x"\nclaim = "g(n) = 1"\n[conjecture.define]\n"g(n)" = "1/n"', 8, "division by zero"),
        ('id = "x"\nsequence = "n"\nterms = [0, 1.5e15]', 7, "not exact"),
        ('id = "x"\nsequence = "n"\nfile = "missing.txt"', 7, "cannot be read"),
    ],
)
def test_a_bad_entry_names_its_line_and_the_others_still_run(tmp_path, entry, line, words):
    first, bad, last = results(tmp_path, f"{GOOD}[[conjecture]]\n{entry}\n{entries(last='n >= 0')}")
    assert (first.verdict, bad.verdict, last.verdict) == ("holds", "error", "holds")
    assert f"mine.conj.toml:{line}: " in bad.message
    assert words in bad.message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no [[conjecture]]"),
        ('[conjecture]\nid = "x"', "double brackets"),
        ('[[conjectures]]\nid = "x"', "begins with [[conjecture]]"),
        ('claim = "n = n"', "belongs in an entry"),
        ('step = "E"\n' + GOOD, "Did you mean 'steps'?"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"\x01\x00\x00\x02abcdefghijklmnopqrstuvwxyz", "not a text file"),
    ],
)
def test_a_bad_file_is_one_error(tmp_path, text, words):
    (result,) = results(tmp_path, text)
    assert result.verdict == "error"
    assert words in result.message


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_files_saved_in_any_way(tmp_path, save):
    (tmp_path / "b.txt").write_bytes(save("# café\n1 2\n2 11\n3 85\n"))
    text = 'sequence = "F(2·n; 0, 0)"  # café\n[[conjecture]]\nid = "é"\nfile = "b.txt"\n'
    assert [(r.id, r.verdict, r.coverage.ranges) for r in results(tmp_path, save(text))] == [
        ("é", "holds", {"n": (1, 3)})
    ]


def test_entries_inherit_and_override_the_top_of_the_file(tmp_path):
    top = 'steps = "E"\ndefine = { "g(n)" = "F(n; n, 0)", "h(n)" = "1" }\n'
    own = entries(own="g(n) = h(n)") + 'steps = "E E"\ndefine = { "h(k)" = "2^k" }\n'
    assert [result.verdict for result in results(tmp_path, top + entries(shared="g(n) = h(n)") + own)] == [
        "holds"
    ] * 2


def test_numbers_past_4300_digits(tmp_path):
    digits = "1" + "0" * 5000
    (tmp_path / "b.txt").write_text(f"0 {digits}\n")
    text = f'sequence = "10^5000"\n[[conjecture]]\nid = "a"\nterms = [{digits}]\n'
    text += '[[conjecture]]\nid = "b"\nfile = "b.txt"\n'
    bare, listed, wrong = results(tmp_path, text + entries(c=f"a(n) = {digits} + 1"))
    assert (bare.verdict, listed.verdict, json.loads(wrong.model_dump_json())["left"]) == (
        "holds",
        "holds",
        digits,
    )


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("1\n2\n11\n-85\n", None),
        ("1, 2, 11, −85", None),
        ("1;2;11;-85;", None),
        ("[1, 2,\n 11, -85]\n", None),
        ("1, 2,\n11, -85, ...", None),
        ("a = {1,2,11,-85};", None),
        ("terms\n1\n2.0\n+11\n-85", None),
        ("1 2 11 -85 // four terms", None),
        ("n,a(n)\n3,1\n4,2\n5,11\n6,-85\n,\n", 3),
        ('Gessel walks\n"n";"a(n)"\n"3";"1"\n"4";"2"\n"5";"11"\n"6";"-85"', 3),
        ("a(3) = 1\na(4) = 2\na(5) = 11\na(6) = -85", 3),
        ("[[3, 1], [4, 2], [5, 11], [6, -85]]", 3),
        ("{\n(3, 1),\n(4, 2),\n(5, 11),\n(6, -85)\n}", 3),
        ("3\u00a01\n4 2\n5 11\n6 -85", 3),
    ],
)
def test_ways_to_list_terms(tmp_path, text, first):
    (path := tmp_path / "terms.txt").write_text(text, encoding="utf-8")
    assert (list(read_terms(path).terms), read_terms(path).first_index) == ([1, 2, 11, -85], first)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 1\n1 2\n3 85\n", ":3: a gap in the indices"),
        ("0 1\n1 2\n1 2\n2 11\n", ":3: a repeated"),
        ("0 1\n1 1.23E+15\n", ":2: 1.23E+15 has been rounded"),
        ("0 1\n1 2\n2\n3 85\n", ":3: expected an index and a term"),
        ("0 1\n1 2\n2 8,004\n", "thousands"),
        ("1\n2\n88,144\n", "thousands"),
        ("0 1\n1 88.044\n", "not an integer"),
        ("0 1\n1 2O\n", "not an integer"),
        ("l, 2, 11, 85", "not an integer"),
        ("1\n#DIV/0!\n11\n", ":2: #DIV/0! is a spreadsheet's error"),
        ("NaN\n2\n11\n", "not an integer"),
        ("n,a(n)\n0,\n1,\n", "columns is empty"),
        ("# nothing\n", "no terms"),
        ("<!DOCTYPE html>\n", "web page"),
    ],
)
def test_broken_lists_name_the_cause(tmp_path, text, words):
    (path := tmp_path / "terms.txt").write_text(text)
    with pytest.raises(walkcheck.WalkcheckError) as error:
        read_terms(path)
    assert words in str(error.value)


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from([*'012\n\n ,;[]"=.-e#', "[[conjecture]]\n", "id", "define"]), max_size=25).map(
        "".join
    )
)
def test_any_file_is_read_or_clearly_refused(tmp_path, text):
    (path := tmp_path / "any.conj.toml").write_text(text)
    assert load_file(path)
    with suppress(walkcheck.WalkcheckError):
        assert read_terms(path).terms


def test_conjectures_are_immutable_values():
    conjecture = walkcheck.Conjecture(id="x", claim="g(n) = 1", define={"g(n)": "1"}, steps=[[1, 0]])
    assert {conjecture} == {pickle.loads(pickle.dumps(conjecture))}
    with pytest.raises(ValueError, match="frozen"):
        conjecture.claim = "n = n"
    with pytest.raises(TypeError, match="immutable"):
        conjecture.define["g(n)"] = "2"


def test_the_catalog_survives_being_written_out(tmp_path):
    (path := tmp_path / "copy.conj.toml").write_text(to_toml(walkcheck.load()), encoding="utf-8")
    assert walkcheck.load(path) == walkcheck.load()


def test_the_published_schema_is_current_and_accepts_the_catalog():
    schema = json.loads((ROOT / "docs/conjecture.schema.json").read_text())
    assert schema == json.loads(json.dumps(json_schema(all_kinds()))), (
        "run: walkcheck schema > docs/conjecture.schema.json"
    )
    for file in CATALOG.rglob("*.conj.toml"):
        jsonschema.validate(tomllib.loads(file.read_text(encoding="utf-8")), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"conjecture": [{"id": "x", "clam": "n = n"}]}, schema)
