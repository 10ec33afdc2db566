"""The manual's commands and code run, its notebooks too, and its links lead somewhere."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

from dss.common import limits

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)

pytestmark = pytest.mark.usefixtures("shared_cache")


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


@pytest.mark.parametrize("notebook", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_its_advice(notebook, tmp_path):
    done = nbclient.execute(nbformat.read(notebook, 4), cwd=tmp_path)
    shown = [output.get("data", {}) for cell in done.cells for output in cell.get("outputs", [])]
    assert any("Verdict" in data.get("text/html", "") for data in shown)
    assert any("application/vnd.plotly.v1+json" in data for data in shown)


def test_the_published_schema_is_current(cli):
    assert json.loads((ROOT / "docs/study.schema.json").read_text("utf-8")) == json.loads(cli("schema")[1])


def test_the_page_of_limits_states_each():
    page = (ROOT / "docs/reference/limits.md").read_text("utf-8")
    stated = {name: figure for figure, name in re.findall(r"\| ([\d,]+(?: MB)?)[^|]*\| `(\w+)` \|", page)}
    values = {name: value for name, value in vars(limits).items() if name.isupper() and name != "MEGABYTE"}
    assert stated == {n: f"{v // limits.MEGABYTE:,} MB" if n.endswith("BYTES") else f"{v:,}" for n, v in values.items()}
