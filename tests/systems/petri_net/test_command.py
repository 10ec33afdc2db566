"""`dss net`, and the bundled study."""

import json

import pytest
from systems.petri_net.nets import cell, pnml

from dss.systems.petri_net.pnml_writer import write_pnml


def test_json_of_a_public_net(cli, reference):
    code, out, _ = cli("net", reference / "public/petri/Philosophers-PT-000005.pnml", "--json")
    counts = {"places": 25, "transitions": 25, "arcs": 80, "states": 243, "deadlocks": 2}
    assert code == 0 and json.loads(out).items() >= counts.items()


def test_states_are_null_past_the_limit(cli, tmp_path):
    (file := tmp_path / "source").write_bytes(pnml('<place id="p"/><transition id="t"/><arc source="t" target="p"/>'))
    code, out, err = cli("net", file, "--json", "--limit", 300)
    assert (code, json.loads(out)["states"]) == (0, None) and "unbounded" in err and "limit" in err


def test_a_study_and_one_of_its_options(cli):
    assert "P0 + P1 + P2 + P4 = 3" in cli("net", "petri-cell")[1]
    assert "P0 + P1 + P2 + P4 = 4" in cli("net", "petri-cell", "--option", "Fourth pallet")[1]


def test_exports_and_a_study_that_runs(cli, tmp_path):
    code, _, err = cli("net", "petri-cell", "--siman", tmp_path, "--pnml", tmp_path / "cell.pnml")
    assert code == 0 and "not been run in Arena" in err
    assert {path.name for path in tmp_path.glob("petri-cell.*")} == {"petri-cell.mod", "petri-cell.exp"}
    assert cli("net", tmp_path / "cell.pnml", "--study", tmp_path / "new.yaml")[0] == 0
    assert "exists already" in cli("net", tmp_path / "cell.pnml", "--study", tmp_path / "new.yaml")[2]
    (result,) = json.loads(cli("run", tmp_path / "new.yaml", "--replications", 5, "--jobs", 1, "--json")[1])["ranking"]
    assert result["metrics"]["throughput"]["mean"] == pytest.approx(1, abs=0.1)


def test_a_study_of_a_broken_net_neither_checks_nor_runs(cli, tmp_path):
    (file := tmp_path / "net.pnml").write_bytes(write_pnml(cell({"places.P3.tokens": 0, "places.P1.tokens": 1}), "Net"))
    cli("net", file, "--study", tmp_path / "new.yaml")
    for command in ("check", "run"):
        code, _, err = cli(command, tmp_path / "new.yaml")
        assert code == 2 and "Rule 1: activity P1" in err and "Rule 2: resource P3" in err


def test_violations_are_listed_and_stop_the_export(cli, tmp_path):
    (file := tmp_path / "net.pnml").write_bytes(write_pnml(cell({"places.P3.tokens": 0}), "Broken"))
    assert "Rule 2: resource P3" in cli("net", file)[1]
    code, _, err = cli("net", file, "--siman", tmp_path / "out")
    assert code == 2 and "net.pnml" in err and "Rule 2" in err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["steel"], "has no Petri net"),
        (["absent.pnml"], "no such file"),
        (["petri-cell", "--option", "Forth pallet"], "Did you mean 'Fourth pallet'"),
    ],
)
def test_bad_input(cli, arguments, message):
    code, out, err = cli("net", *arguments)
    assert (code, out) == (2, "") and message in err


def test_the_bundled_study_prefers_pallets_and_fixtures_to_a_second_machine(cli):
    ranking = json.loads(cli("run", "petri-cell", "--replications", 4, "--jobs", 1, "--json")[1])["ranking"]
    assert (ranking[0]["option"], ranking[-1]["option"]) == ("Pallet and finishing", "Second machine")
