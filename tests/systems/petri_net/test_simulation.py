"""Simulated nets against mean-value analysis, queueing formulae and runs worked by hand."""

import pytest
from systems.petri_net.nets import activity, agrees, cell, net, replications, run, workshop

import dss
from dss.common import limits
from dss.common.errors import InputError
from dss.models.trace import Trace
from dss.systems.petri_net import run_statistics
from dss.systems.petri_net.model import PetriNet
from dss.systems.petri_net.pnml_reader import read_net

PALLET = {"type": "D", "tokens": 1}
MACHINE = {"type": "B", "tokens": 1}


def mean_value_analysis(to_machine):
    """Throughput of three pallets, one exponential server and two pure delays."""
    queue = 0
    for pallets in (1, 2, 3):
        at_machine = to_machine * 0.5 * (1 + queue)
        throughput = pallets / (at_machine + (1 - to_machine) * 1.1 + 2)
        queue = throughput * at_machine
    return throughput


@pytest.mark.parametrize(("share", "throughput"), [(0.2, 1.0044), (0.8, 1.0879)])
def test_the_example_agrees_with_mean_value_analysis(share, throughput):
    assert mean_value_analysis(share) == pytest.approx(throughput, abs=5e-5)
    routes = {"T0": 1 - share, "T1": share}
    found = replications(cell({"places.P3.failures": None, "places.P0.routes": routes, "horizon": 1500, "warm_up": 20}))
    assert agrees(found["throughput"], throughput)
    assert agrees(found["cycle_time"], 3 / throughput)
    assert agrees(found["P3.utilisation"], throughput * share * 0.5)
    assert sum(found[f"P{n}.tokens"] for n in (0, 1, 2, 4)) == pytest.approx(3)


@pytest.mark.parametrize(("share", "cycles"), [(0.2, 160.3), (0.8, 169.0)])
def test_the_example_with_failures(share, cycles):
    assert agrees(replications(cell({"places.P0.routes": {"T0": 1 - share, "T1": share}}), 50)["cycles"], cycles)


def one_machine(failures, horizon):
    places = {"Jobs": PALLET, "Work": activity(1), "Machine": MACHINE | {"failures": failures}}
    transitions = {"Start": (["Jobs", "Machine"], "Work"), "End": ("Work", ["Jobs", "Machine"])}
    return run(net(places, transitions, horizon=horizon))


def test_a_count_of_uses_is_rounded_up():
    found = one_machine({"between": 2.2, "downtime": 2}, 50)
    assert (found["cycles"], found["Machine.downtime"]) == (30, 20)


def test_a_failure_by_time_lets_the_job_finish():
    # Down from 2.5 to 4.5: the third job ends at 3, the fourth starts at 4.5, and the fifth ends at 6.5.
    found = one_machine({"by": "time", "between": 2.5, "downtime": 2}, 6.9)
    assert (found["cycles"], found["Machine.downtime"], found["cycle_time"]) == (5, 2, 6.5 / 5)


def test_an_open_typed_net_is_an_mm1_queue():
    found = replications(PetriNet.parameters(horizon=3000, warm_up=50))
    assert agrees(found["cycle_time"], 0.7 / 0.3) and agrees(found["Machine.utilisation"], 0.7)


def test_routes_by_type_forks_joins_batches_and_controls():
    trace = Trace()
    found = run(workshop(), trace=trace)
    events = trace.table("events")
    for transition, kind in (("To cut", "Gear"), ("To turn", "Shaft")):
        assert set(events[events["event"] == f"fires {transition}"]["entity"].str.split().str[0]) == {kind}
    most = trace.table("marking").groupby("place")["tokens"].max()
    assert most["Turn"] == 1 and most["Gears"] <= 4
    assert found["Join.firings"] == pytest.approx(2 * found["Ship.firings"], abs=2) and found["Ship.firings"] > 10
    assert set(found) == {metric.name for metric in PetriNet().metrics_for(workshop())}
    assert found == run(workshop())
    assert all(picture.figure.data for picture in PetriNet().pictures(workshop(), trace))


@pytest.mark.parametrize(("priority", "firings"), [(1, (5, 5)), (2, (0, 10))])
def test_jobs_take_turns_at_a_resource_unless_one_has_priority(priority, firings):
    places = {"a": PALLET, "b": PALLET, "A": activity(1), "B": activity(1), "Machine": MACHINE}
    transitions = {
        "Start a": (["a", "Machine"], "A"),
        "Start b": (["b", "Machine"], "B", {"priority": priority}),
        "End a": ("A", ["a", "Machine"]),
        "End b": ("B", ["b", "Machine"]),
    }
    found = run(net(places, transitions, horizon=10.5))
    assert (found["End a.firings"], found["End b.firings"]) == firings


def test_a_typed_net_reports_its_deadlock():
    places = {"Jobs": PALLET | {"tokens": 2}, "Work": activity(3), "Machine": MACHINE}
    model = net(places, {"Start": (["Jobs", "Machine"], "Work"), "End": ("Work", "Jobs")})
    assert (run(model)["deadlock"], run(model)["time_to_deadlock"]) == (1, 3)
    assert "can deadlock after firing Start, End" in PetriNet().warnings(model)[0]


@pytest.mark.parametrize(("place", "arrival"), [({"capacity": 3}, {}), ({}, {"inhibitors": {"Queue": 3}})])
def test_a_capacity_or_an_inhibitor_makes_an_mm1k_queue(place, arrival):
    transitions = {"Arrive": ([], "Queue", {"rate": 2} | arrival), "Serve": ("Queue", [], {"rate": 1})}
    found = replications(net({"Queue": place}, transitions, horizon=800))
    assert agrees(found["Queue.tokens"], (2 + 2 * 4 + 3 * 8) / 15) and agrees(found["Serve.throughput"], 14 / 15)


def test_infinite_servers_and_immediate_weights_and_priorities():
    transitions = {
        "Arrive": ([], "Door", {"rate": 4}),
        "Enter": ("Door", "Room", {"weight": 3}),
        "Leave": ("Door", []),
        "Never": ("Door", [], {"priority": 0, "weight": 100}),
        "Too slow": ("Door", [], {"rate": 1000}),
        "Serve": ("Room", [], {"delay": "UNIF(1,3)", "infinite_server": True}),
    }
    found = replications(net({"Door": 0, "Room": 0}, transitions, horizon=200, warm_up=5))
    assert agrees(found["Room.tokens"], 4 * 0.75 * 2) and agrees(found["Leave.throughput"], 1)
    assert not found["Never.firings"].any() and not found["Too slow.firings"].any()


@pytest.fixture
def watchful(monkeypatch):
    monkeypatch.setattr(run_statistics, "_REVIEW_EVERY", 1000)


def test_a_net_that_loops_in_zero_time_gets_a_message(reference, watchful):
    model = read_net((reference / "public/petri/readers_writers.xml").read_bytes(), "net.xml").net
    assert "loops in zero time" in PetriNet().warnings(model)[0]
    with pytest.raises(InputError, match="loops in zero time: T0, T1, T2 and T3"):
        run(model)


def test_a_loop_that_starts_later_is_stopped_too(watchful):
    model = net({"a": 1, "b": 0}, {"Wait": ("a", "b", {"delay": 5}), "Spin": ("b", "b")})
    with pytest.raises(InputError, match=r"loops in zero time: Spin .* at 5 hours"):
        run(model)


def test_a_run_that_would_pass_the_limit_on_events_is_refused_early(watchful):
    with pytest.raises(InputError, match=f"limit of {limits.EVENTS:,} events. Shorten the horizon"):
        run(cell({"horizon": 1e12}))


def test_too_many_jobs_are_refused():
    with pytest.raises(InputError, match=f"P0 holds over {limits.QUEUE_LENGTH:,} tokens"):
        run(cell({"places.P0.tokens": 10**9}))


def test_a_horizon_past_the_limit_ends_the_run_at_its_first_replication():
    with pytest.raises(dss.InputError, match="Shorten the horizon"):
        dss.simulate(dss.load("petri-cell"), overrides={"horizon": 1e12}, jobs=1)
