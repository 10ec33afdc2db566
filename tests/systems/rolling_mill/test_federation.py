"""The mill and the shop as real processes, on loopback ports that each test finds free."""

import importlib.util
import json
import socket
import subprocess
import sys
import time

import psutil
import pytest

import dss
from dss.study.edits import keeping_options
from dss.systems.rolling_mill import launcher

pytest.importorskip("helics", reason="install the extra 'federation'")

SHORT = {"horizon_weeks": 0.1, "warm_up_weeks": 0}
ENDLESS = ["--set", "horizon_weeks=100", "--set", "wear_rate=0.5"]


@pytest.fixture
def start():
    """Starts a `dss` command in the background."""
    started = []

    def begin(*arguments):
        command = [sys.executable, "-m", "dss", *map(str, arguments)]
        started.append(psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8"))
        return started[-1]

    yield begin
    for process in started:
        if process.poll() is None:
            process.kill()
        process.communicate()


def until(condition):
    """The first true value of `condition`."""
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def joined(*commands):
    """The processes of these commands by role, once the broker has connected back to both federates."""

    def roles():
        found = {child.cmdline()[-1]: child for command in commands for child in command.children(recursive=True)}
        if not found.keys() >= set(launcher.PORT_OFFSETS):
            return None
        return found if sum(bool(link.raddr) for link in found["broker"].net_connections()) >= 4 else None

    return until(roles)


def gone(processes):
    return all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in processes)


def study_of(**parameters):
    return keeping_options(dss.load("rolling-mill"), ["One spare"]).changed(futures=[], parameters=SHORT | parameters)


@pytest.mark.parametrize(
    ("parameters", "replications"),
    [
        ({"car_trip_min": {"distribution": "exponential", "mean": 9}, "texturing_min": {"distribution": "normal",
          "mean": 20, "sd": 15}, "entry_slots": 8}, 2),
        # Chains of replies within one instant, and times that differ by rounding alone.
        ({"car_trip_min": 0, "crane_move_min": 0, "wear_rate": 1.2, "work_spares_start": "worn", "entry_slots": 8}, 1),
    ],
)  # fmt: skip
def test_the_engines_give_identical_replications_and_leave_no_process(parameters, replications):
    before, study = set(psutil.Process().children()), study_of(**parameters)
    apart, together = (dss.simulate(study, replications=replications, engine=e, jobs=1) for e in ("federated", "simpy"))
    assert not apart.failures
    assert apart.frame.equals(together.frame)
    assert apart.frame["turnaround_h"].nunique() == replications
    assert set(psutil.Process().children()) <= before


def test_federates_started_by_hand_keep_their_own_parameters_and_give_the_same_run(start):
    common = ["--port", launcher.free_port(), *(f"--set={key}={value}" for key, value in SHORT.items()), "--json"]
    broker = start("federate", "broker", *common)
    until(lambda: any(child.net_connections() for child in broker.children(recursive=True)))
    sides = [start("federate", "mill", *common), start("federate", "shop", *common, "--set", "texturing_min=50")]
    mill, shop = (json.loads(side.communicate(timeout=120)[0])["metrics"] for side in sides)
    expected = dss.simulate(study_of(texturing_min=50, spare_sets=dss.load("rolling-mill").parameters["spare_sets"]))
    assert mill | shop == expected.frame[list(expected.metrics)].iloc[0].to_dict()
    assert not mill.keys() & shop.keys()
    assert broker.wait(60) == 0


def test_federates_that_differ_in_what_they_share_refuse_to_run(start):
    port = ["--port", launcher.free_port()]
    broker = start("federate", "broker", *port)
    until(lambda: any(child.net_connections() for child in broker.children(recursive=True)))
    sides = [start("federate", "mill", *port), start("federate", "shop", *port, "--set", "entry_slots=10")]
    errors = [side.communicate(timeout=120)[1] for side in sides]
    assert any("the mill and the shop differ in entry_slots" in error for error in errors)
    assert [side.returncode for side in sides] == [2, 2]


def test_a_federate_that_dies_ends_the_run_and_everything_was_on_loopback(start):
    command = start("run", "rolling-mill", "--engine", "federated", "--jobs", 1, *ENDLESS)
    roles = joined(command)
    links = [link for process in roles.values() for link in process.net_connections()]
    assert {end.ip for link in links for end in (link.laddr, link.raddr) if end} == {"127.0.0.1"}
    roles["shop"].kill()
    printed, errors = command.communicate(timeout=20)
    assert (command.returncode, printed) == (2, "")
    assert "the shop's process died" in errors and "Traceback" not in errors
    assert gone(roles.values())


def test_when_one_party_is_killed_the_other_is_told_and_no_process_stays(start):
    port = ["--port", launcher.free_port()]
    broker = start("federate", "broker", *port)
    until(lambda: any(child.net_connections() for child in broker.children(recursive=True)))
    mill, shop = (start("federate", role, *port, *ENDLESS) for role in ("mill", "shop"))
    roles = joined(broker, mill, shop)
    worked = sum(roles["shop"].cpu_times()[:2])
    until(lambda: sum(roles["shop"].cpu_times()[:2]) > worked + 0.5)  # One that never began may still be waited for.
    shop.kill()
    printed, errors = mill.communicate(timeout=30)
    assert (mill.returncode, printed) == (2, "")
    assert "the mill lost contact" in errors
    until(lambda: gone(roles.values()))


def test_a_broker_that_is_not_there_and_a_port_that_is_taken_are_named(cli):
    port = launcher.free_port()
    code, _, errors = cli("federate", "mill", "--port", port)
    assert code == 2 and f"no broker answers at 127.0.0.1:{port}" in errors
    with socket.create_server(("127.0.0.1", port + 1)):
        code, _, errors = cli("federate", "broker", "--port", port)
    assert code == 2 and f"port {port + 1}, which is in use" in errors


def test_without_helics_the_extra_is_named(cli, monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda name, *a: None if name == "helics" else find_spec(name, *a))
    code, _, errors = cli("run", "rolling-mill", "--engine", "federated")
    assert code == 2 and "the extra 'federation'" in errors
