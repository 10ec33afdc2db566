"""Study files, as editors save them and people type them."""

import json
import random
import unicodedata

import pytest
import yaml

from dss.common import limits
from dss.common.errors import InputError
from dss.study.bundled import bundled_paths
from dss.study.loading import load, parse
from dss.study.yaml_reader import read_yaml
from dss.study.yaml_writer import to_yaml

STUDY = """\
format: 1
title: São Luís
table: results.csv
options:
  - name: No
  - name: 2030
  - name: 1.10
  - name: Café
criteria:
  - name: Coût
    value: {worst: 1e6, best: 0}
    swing: 60
    rationale:
  - name: Support
    scores: {No: 0, 2030: 100, 1.10: 50, "Café": 25}
    swing: 40
"""
TABLE = "option,Coût\nNo,0\n2030,750000\n1.10,500000\nCafé,250000\n"
SCORES = {"No": 60, "2030": 55, "1.10": 50, "Café": 55}

FORMS = {
    "plain": STUDY.encode(),
    "byte-order mark": STUDY.encode("utf-8-sig"),
    "UTF-16": STUDY.encode("utf-16"),
    "UTF-16 without a mark": STUDY.encode("utf-16-be"),
    "Windows": STUDY.replace("\n", "\r\n").encode("cp1252"),
    "old Macintosh": STUDY.replace("\n", "\r").encode(),
    "accents apart": unicodedata.normalize("NFD", STUDY).encode(),
    "accents apart in one name": STUDY.replace('"Café"', '"Cafe\u0301"').encode(),
    "document marks": f"%YAML 1.2\n---\n{STUDY}...\n---\n".encode(),
    "code fence": f"```yaml\n{STUDY}```\n".encode(),
    "no-break indents": STUDY.replace("  ", "\xa0 ").encode(),
    "no-break space after a key": STUDY.replace("title: ", "title:\xa0").encode(),
    "spaces at the ends of lines": STUDY.replace("\n", " \t\n").encode(),
}


def study(text):
    return parse(text.encode(), "s.yaml", lambda _: TABLE.encode())


def data(text):
    return read_yaml(text, "s.yaml").data


@pytest.mark.parametrize("form", FORMS)
def test_every_saved_form_gives_the_same_scores(form, cli, tmp_path):
    (tmp_path / "s.yaml").write_bytes(FORMS[form])
    (tmp_path / "results.csv").write_bytes(unicodedata.normalize("NFD", TABLE).encode())
    code, output, errors = cli("run", tmp_path / "s.yaml", "--json")
    assert code == 0, errors
    assert {row["option"]: row["score"] for row in json.loads(output)["ranking"]} == pytest.approx(SCORES)
    assert load(tmp_path / "s.yaml").title == "São Luís"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e6", 1e6),
        ("1.5E-3", 0.0015),
        (".5", 0.5),
        ("120_000", 120_000),
        ("010", 10),
        ("TRUE", True),
        ("~", None),
        ("'1e6'", "1e6"),
        ("'a:\xa0b'", "a:\xa0b"),
        *((word, word) for word in ("No", "off", "1:30", "2030-01-02", "1,5", "0x1F", "=")),
    ],
)
def test_what_a_scalar_means(text, value):
    found = data(f"x: {text}")["x"]
    assert (found, type(found)) == (value, type(value))


def test_names_stay_text_but_parameters_of_those_names_do_not():
    assert data("[{name: true}, {name: null}, {name: 007}]") == [{"name": "true"}, {"name": "null"}, {"name": "007"}]
    assert data("parameters: {base: 2, source: 1e3}") == {"parameters": {"base": 2, "source": 1000}}


def test_a_files_name_is_left_as_it_is_spelled_on_disk():
    assert data("table: cafe\u0301.csv") == {"table": "cafe\u0301.csv"}


def test_anchors_and_merges_read_as_pyyaml_reads_them():
    text = "a: &a {x: 1, w: 2}\nb: &b {x: 5, z: [1, 2]}\nc: {<<: [*a, *b], w: 3}\nd: *b\n"
    assert data(text) == yaml.safe_load(text)


def test_what_is_written_is_read_back():
    written = to_yaml(study(STUDY))
    assert [option.name for option in study(written).options] == list(SCORES)
    assert to_yaml(study(written)) == written


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1},' * 10}]\n" for n in range(1, 30))
STAIRS = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 100))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STUDY + "title: Again\n", "line 17: duplicate key 'title': it is also on line 2"),
        (STUDY.replace("No: 0", "No: 0, '2030': 1"), "line 15: duplicate key '2030'"),
        (STUDY.replace("    swing: 60", "\tswing: 60"), "line 12: .* Indent with spaces"),
        (STUDY.replace("São Luís", "Fleet: the choice"), "line 2: .* quote text"),
        (STUDY.replace("swing: 60", "swing: 60,5"), "line 12, criterion 'Coût': .* should be a number"),
        (STUDY.replace("1e6", "120,000"), "line 11, .* without a comma"),
        (f"```\n{STUDY}title: Again\n```", "line 18: duplicate key"),
        (f"{STUDY}---\n{STUDY}", "line 18: a second document"),
        ("title: !!python/name:builtins.len ''", "tags .* are not allowed"),
        ("a: &a [*a]", "refers to nothing"),
        ("[a]: 1", "a key should be plain text"),
        ("a: {<<: 1}", "only merge mappings"),
        ("title: \x7f", "characters that YAML does not allow"),
        ("", "not a study"),
        ("[" * 100_000, "nested more than 40 levels"),
        (STAIRS, "line 40: this is nested more than 40 levels"),
        (LAUGHS, "line 7: .* 1,000,000 values, counting what aliases repeat"),
        (f"a: &a {'x' * 100_000}\nb: [{'*a,' * 1000}]", "1,000,000 values"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_file_gets_one_clear_message(text, message):
    with pytest.raises(InputError, match=f"^s.yaml.*{message}"):
        study(text)


def test_the_size_of_a_file_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "STUDY_BYTES", 100)
    with pytest.raises(InputError, match="MB at most"):
        study(STUDY)


def test_mangled_studies_never_end_in_a_traceback():
    rng = random.Random(1)
    originals = [STUDY, to_yaml(study(STUDY)), bundled_paths()["event-lists"].read_text("utf-8")]
    pieces = [*"[]{}:,-#&*!|>'\"\t\n?%\xa0\x85", "", "~", "[]", "{}", "1e999", ".nan", "-1", "9" * 40, "&a ", "<<: "]
    outcomes = set()
    for _ in range(800):
        words = rng.choice(originals).split(" ")
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(words))
            # Keeping the line's end more often leaves valid YAML, and so reaches the checks behind the parser.
            ending = "".join(words[at].partition("\n")[1:])
            words[at] = rng.choice([*pieces, *rng.choices(words, k=10)]) + rng.choice([ending, ending, words[at]])
        try:
            outcomes.add(type(study(" ".join(words))).__name__)
        except InputError as error:
            outcomes.add("refused" if error.where else "refused without a place")
    assert outcomes == {"Study", "refused"}
