import json
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest

import dss
from dss.dashboard.shell import addresses


def test_a_copied_study_checks_runs_and_is_never_overwritten(cli, tmp_path):
    path = tmp_path / "mine" / "study.yaml"
    assert cli("new", "steel-published", path)[0] == 0
    assert "10 options, 9 criteria" in cli("check", path)[1]
    assert cli("run", path)[1].startswith("Scenario 4 leads with 77.5, 2.8 ahead of Scenario 2.")
    path.write_text("edited")
    assert (cli("new", "steel", path)[0], path.read_text()) == (2, "edited")


def test_the_command_and_python_agree(cli):
    found = json.loads(cli("run", "steel", "--replications", 1, "--seed", 7, "--set", "horizon_years=2", "--json")[1])
    study = dss.load("steel")
    frame = dss.rank(study, dss.simulate(study, replications=1, seed=7, overrides={"horizon_years": 2})).frame
    assert [(row["option"], row["score"]) for row in found["ranking"]] == list(
        zip(frame.option, frame.score, strict=True)
    )
    assert found["ranking"][0]["metrics"]["npv"]["low"] is None


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run", "stel"], "Did you mean 'steel'?"),
        (["runn", "steel"], "Did you mean 'run'?"),
        (["run", "steel", "--set", "vesels=2"], "Did you mean 'vessels'?"),
        (["run", "steel", "--set", "vessels"], "KEY=VALUE"),
        (["run", "steel-published", "--set", "a=1"], "no model to run"),
        (["app", "--public-url", "decide.example.org"], "whole address"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(cli, arguments, said):
    code, output, error = cli(*arguments)
    assert (code, output, len(error.splitlines())) == (2, "", 1)
    assert said in error


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another --port" in cli("app", "--port", taken.getsockname()[1])[2]


def test_help_imports_nothing_heavy():
    script = "import sys; from dss.cli import build, COMMANDS; build(list(COMMANDS)); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "pandas", "pydantic", "streamlit", "numba"} & set(loaded)


@pytest.mark.parametrize(
    ("host", "options", "url", "links"),
    [
        ("127.0.0.1", {}, "http://127.0.0.1:8501", False),
        ("::1", {"links": True}, "http://[::1]:8501", True),
        ("localhost", {"public_url": "https://decide.example.org/"}, "https://decide.example.org", True),
        ("0.0.0.0", {}, "http://192.168.1.5:8501", True),
    ],
)
def test_any_host_but_loopback_needs_links(host, options, url, links, monkeypatch):
    cards = {"lo": "127.0.0.1", "docker": "172.17.0.1", "wifi": "192.168.1.5"}
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=address)] for name, address in cards.items()}
    monkeypatch.setattr("psutil.net_if_addrs", lambda: found)
    monkeypatch.setattr("psutil.net_if_stats", lambda: dict.fromkeys(cards, SimpleNamespace(isup=True)))
    monkeypatch.setattr(addresses, "SITE", addresses.Site())
    addresses.describe(host, 8501, **{"links": False, "public_url": None} | options)
    assert addresses.Site(url, links) == addresses.SITE
