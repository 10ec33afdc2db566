"""The manual's commands and code run, its links lead somewhere, and every bundled study goes the whole way."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from dss.common import limits
from dss.reports.formats import FORMATS
from dss.study.bundled import bundled_paths

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)


@pytest.fixture(autouse=True)
def _one_cache(home, tmp_path_factory, monkeypatch):
    """The manual runs the same studies, so they are simulated only once."""
    monkeypatch.setenv("DSS_HOME", str(tmp_path_factory.getbasetemp() / "manual"))


@pytest.mark.parametrize("name", bundled_paths())
def test_every_bundled_study_runs_and_reports(name, cli, tmp_path):
    run, sensitivity = (json.loads(cli(command, name, "--json")[1]) for command in ("run", "sensitivity"))
    assert run["failures"] == []
    assert sum(run["weights"].values()) == pytest.approx(1)
    for row in run["ranking"]:
        assert row["score"] == pytest.approx(sum(run["weights"][c] * value for c, value in row["values"].items()))
    leader = run["options"][0]
    assert (leader["ruled_out"], sensitivity["leader"]) == ([], leader["option"])
    assert all(
        ends["low"] <= run["weights"][c] + 1e-9 <= ends["high"] + 2e-9 for c, ends in sensitivity["switching"].items()
    )
    files = [tmp_path / f"report{suffix}" for suffix in FORMATS]
    assert cli("report", name, *(part for file in files for part in ("-o", file)))[0] == 0
    assert all(file.stat().st_size > 200 for file in files)
    assert leader["option"] in (tmp_path / "report.csv").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_what_a_page_shows_runs(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    for language, block in BLOCK.findall(text):
        if file := re.match(r"# file: (\S+)\n", block):
            Path(file[1]).write_text(block[file.end() :], "utf-8")
        elif language == "python":
            done = subprocess.run([sys.executable, "-c", block], capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
        elif language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                if (words := shlex.split(line, comments=True))[:1] == ["dss"]:
                    code, _, error = cli(*words[1:])
                    assert code == 0, (line, error)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", re.sub(r"`[^`]*`", "", BLOCK.sub("", text))):
        assert (page.parent / target).exists(), target


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


def test_the_published_schema_is_current(cli):
    assert json.loads((ROOT / "docs/study.schema.json").read_text("utf-8")) == json.loads(cli("schema")[1])


def test_the_page_of_limits_states_each():
    page = (ROOT / "docs/reference/limits.md").read_text("utf-8")
    stated = {name: figure for figure, name in re.findall(r"\| ([\d,]+(?: MB)?)[^|]*\| `(\w+)` \|", page)}
    values = {name: value for name, value in vars(limits).items() if name.isupper() and name != "MEGABYTE"}
    assert stated == {n: f"{v // limits.MEGABYTE:,} MB" if n.endswith("BYTES") else f"{v:,}" for n, v in values.items()}
