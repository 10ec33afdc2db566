"""A user's model, as docs/plugins.md writes it, joining by each way that is allowed and by no other."""

import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import dss
from dss.models import registry
from dss.simulation import dispatcher, executors

PAGE = (Path(__file__).parents[2] / "docs" / "how-to" / "plugins.md").read_text("utf-8")
PLUGIN = ("--plugin", "workshop.py")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name, text in re.findall(r"# file: (\S+)\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(text, "utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_from_files", {})
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    registry._installed.cache_clear()
    for name in ("workshop", "rates"):
        sys.modules.pop(name, None)


def rewrite(old, new, file="workshop.py"):
    text = Path(file).read_text("utf-8")
    assert old in text
    Path(file).write_text(text.replace(old, new), "utf-8")


def means(out, metric):
    return {row["option"]: row["metrics"][metric]["mean"] for row in json.loads(out)["ranking"]}


def test_the_how_to_agrees_with_palms_machine_repair_model(cli):
    code, out, _ = cli("run", "workshop.yaml", *PLUGIN, "--json", "--jobs", 1, "--replications", 30)
    assert code == 0
    for option, fitters in (("One fitter", 1), ("Three fitters", 3)):
        odds = [math.prod((10 - k) * 0.1 / min(k + 1, fitters) for k in range(down)) for down in range(11)]
        exact = 1 - sum(down * odd for down, odd in enumerate(odds)) / sum(odds) / 10
        assert means(out, "availability")[option] == pytest.approx(exact, abs=0.012)


def test_workers_give_the_same_numbers_without_the_file(monkeypatch):
    rewrite('"wages": 45 * shop.fitters * shop.horizon_hours', '"wages": __import__("os").getpid()')
    dss.load_plugin("workshop.py")
    Path("workshop.py").unlink()
    study = dss.load("workshop.yaml")
    alone = dss.simulate(study, jobs=1).frame
    monkeypatch.setattr(dispatcher, "POOL_PAYS_SECONDS", 0)
    monkeypatch.setattr(executors, "cores", lambda: 2)
    spread = dss.simulate(study, jobs=2).frame
    assert set(spread["wages"]) - {os.getpid()}
    assert spread["availability"].tolist() == alone["availability"].tolist()


def test_the_cache_is_used_until_the_code_changes(cli):
    rewrite("        env = simpy", "        print('ran', file=__import__('sys').stderr)\n        env = simpy")
    command = ("run", "workshop.yaml", *PLUGIN, "--json", "--jobs", 1, "--replications", 2)
    first, again = cli(*command), cli(*command)
    assert (first[2].count("ran\n"), again[2].count("ran\n"), again[1]) == (4, 0, first[1])
    rewrite("45 *", "50 *")
    assert means(cli(*command)[1], "wages")["One fitter"] == 100_000


def test_the_cache_sees_an_edit_to_a_module_beside_the_plugin():
    rewrite("import simpy", "import simpy\nfrom rates import WAGE")
    rewrite("45 *", "WAGE *")
    for wage in (45, 100):
        Path("rates.py").write_text(f"WAGE = {wage}\n")
        command = [sys.executable, "-m", "dss", "run", "workshop.yaml", *PLUGIN, "--json", "--replications", "1"]
        out = subprocess.run(command, capture_output=True, check=True).stdout
        assert means(out, "wages")["One fitter"] == wage * 2000


def test_search(cli):
    code, out, _ = cli("search", "workshop.yaml", *PLUGIN, "--json")
    assert code == 0
    assert json.loads(out)["best"][0]["parameters"]["fitters"] == 2


def test_screening(cli):
    code, out, _ = cli("screen", "workshop.yaml", *PLUGIN, "--json")
    found = json.loads(out)
    assert code == 0
    assert found["effects"]["fitters"] > 0 > found["effects"]["repair_hours.mean"]
    assert {"fitters", "repair_hours.mean", "horizon_hours"} - set(found["significant"]) == {"horizon_hours"}


def install(folder, name, target):
    """What pip leaves behind for a package with an entry point."""
    (record := folder / "workshop-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: workshop\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text(f"[dss.models]\n{name} = {target}\n")
    sys.path.append(str(folder))


def test_an_entry_point_needs_no_option(cli, folder):
    install(folder, "workshop", "workshop:Workshop")
    assert "Time to failure" in cli("models", "workshop")[1]
    assert means(cli("run", "workshop.yaml", "--json", "--jobs", 1)[1], "wages")["Three fitters"] == 270_000


@pytest.mark.parametrize(
    ("name", "target", "words"),
    [
        ("workshop", "workshop:Missing", "failed to load"),
        ("workshop", "workshop:Shop", "subclass of dss.Model"),
        ("garage", "workshop:Workshop", "the same name"),
    ],
)
def test_a_faulty_entry_point_is_named(folder, name, target, words):
    install(folder, name, target)
    with pytest.raises(dss.InputError, match=words):
        registry.find_model(name)


@pytest.mark.parametrize(
    "line",
    [
        "model: workshop",
        "model: workshop.py",
        "model: workshop:Workshop",
        "model: workshop\nplugin: workshop.py",
        "model: !!python/name:workshop.Workshop",
    ],
)
def test_a_study_file_never_loads_code(cli, folder, line):
    rewrite("import simpy", "import simpy\nopen('loaded', 'w').close()")
    rewrite("model: workshop", line, "workshop.yaml")
    sys.path.append(str(folder))
    assert cli("run", "workshop.yaml")[0] == 2
    assert not Path("loaded").exists()


def test_no_page_can_load_a_plugin():
    root = Path(__file__).parents[2]
    files = [*(root / "pages").glob("*.py"), *(root / "dss" / "dashboard").rglob("*.py")]
    assert files
    assert not [file.name for file in files if re.search("(load|register)_plugin", file.read_text("utf-8"))]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("import simpy", "import simpie", "line 1: the plug-in failed to load: ModuleNotFoundError"),
        ("import simpy", "import simpy as", "line 1"),
        ("import simpy", "raise SystemExit", "line 1: the plug-in failed to load"),
        ('name = "workshop"', "", "defines no model"),
        ('name = "workshop"', 'name = "steel_fleet"', "built-in model"),
        ("def replicate", "def run", "needs a method replicate"),
        ("parameters = Shop", "parameters = dict", "subclass of dss.Parameters"),
        ('dss.Metric("wages", unit="US$")', '"wages"', "dss.Metric"),
        ("    metrics = (", "    outputs = (", "dss.Metric"),
        ("machines: int", "machines: simpy.Store", "Shop"),
        (', "wages": 45 * shop.fitters * shop.horizon_hours', "", "did not return it"),
        ("45 *", "1 / 0 *", "ZeroDivisionError"),
    ],
)
def test_a_mistake_in_a_plugin_gets_one_message(cli, old, new, words):
    rewrite(old, new)
    code, _, err = cli("run", "workshop.yaml", *PLUGIN, "--jobs", 1, "--replications", 1)
    assert code == 2
    assert words in " ".join(err.split())
    assert "Traceback" not in err
