"""Networks of plain queues: runs that can be followed by hand, and laws that hold in any of them."""

import json
import math

import hypothesis
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from systems.process.networks import exponential, run, single

from dss import InputError, Trace
from dss.common import limits
from dss.common.validation import validate
from dss.models.parameters import settings
from dss.systems.process.parameters import Network
from dss.systems.queue_network.model import QueueNetwork


def assert_metrics(metrics, expected):
    assert {name: metrics[name] for name in expected} == pytest.approx(expected)


def warnings(network):
    return QueueNetwork().warnings(validate(Network, network))


def test_a_backlog_by_hand():
    # Arrivals at 1, 2, 3 and 4 start at 1, 3, 5 and 7.
    network = single(1, service=2, horizon=5, warm_up=0, target_wait=1, time_unit="hours", cost_per_hour=10)
    network["sources"]["customers"]["waiting_cost_per_hour"] = 2
    expected = {"wait": 1.5, "wait_max": 3, "time_in_system": 3.5, "within_target": 0.5, "clearing_time": 4}
    expected |= {"desk.queue_length": 0.8, "desk.utilisation": 0.8, "server_hours": 5, "server_cost": 50, "cost": 62}
    assert_metrics(run(network), expected)


def test_the_warm_up_is_left_out():
    # One customer waits from time 2.5 to 4, and two from 4 to 5.
    expected = {"arrivals": 2, "wait": 2.5, "desk.utilisation": 1, "desk.queue_length": (1.5 + 2) / 2.5}
    assert_metrics(run(single(1, service=2, horizon=5, warm_up=2.5)), expected)


def test_a_server_finishes_the_customer_before_going_off_duty():
    # The customer of time 8 is served until 13; that of time 16 waits for the shift that starts at 20.
    metrics = run(single(8, service=5, servers=[1, 0, 1], period=10, horizon=23, warm_up=0, target_wait=1))
    expected = {"period_1.wait": 0, "period_2.wait": 4, "period_2.within_target": 0, "desk.utilisation": 8 / 16}
    assert_metrics(metrics, expected | {"server_hours": 13 / 60, "peak_servers": 1})


def test_someone_serves_those_left_when_the_last_shift_is_empty():
    assert_metrics(run(single(15, service=1, servers=[1, 0], period=10, horizon=20, warm_up=0)), {"wait": 5})


def test_a_broken_off_service_resumes():
    # Served from 10 to 12, repaired until 15, served until 17.
    metrics = run(single(10, service=4, up_time=12, repair_time=3, horizon=20, warm_up=0))
    assert_metrics(metrics, {"time_in_system": 7, "desk.down": 3 / 20, "desk.utilisation": 4 / 20})


def test_losses_and_their_cost():
    # The first is served from 1 to 11. The second queues and gives up at 4.5; the third and fourth find no room.
    network = single(1, service=10, queue_limit=1, patience=2.5, horizon=4.2, warm_up=0)
    network["sources"]["customers"]["loss_cost"] = 7
    expected = {"served": 1, "reneged": 1, "lost": 2, "within_target": 0.25, "desk.wait": 1.25, "cost": 21}
    assert_metrics(run(network), expected | {"desk.lost_share": 0.5, "desk.reneged_share": 0.25})


def test_a_class_takes_its_own_route():
    network = single(10, service=1, to="bench", by_class={"staff": {"to": {}, "service": 2}})
    network["sources"]["staff"] = {"gap": 1001.5, "to": "desk"}
    network["stations"]["bench"] = {"service": 3}
    assert_metrics(run(network), {"customers.time_in_system": 4, "staff.time_in_system": 2})


def test_a_customer_who_returns_to_a_full_station_does_not_block_it():
    metrics = run(single(exponential(1), service=1, queue_limit=0, when_full="block", to={"desk": 0.5}))
    assert metrics["desk.blocked"] == 0
    assert metrics["time_in_system"] == pytest.approx(2, rel=0.1)


def test_a_run_on_means_has_no_queue_but_keeps_its_routing():
    metrics = run({}, means=True)
    assert metrics["reception.wait"] == 0
    assert metrics["specialist.throughput"] == pytest.approx(0.15, rel=0.15)


def test_options_meet_the_same_customers():
    few, many = (run(single(exponential(1), service=exponential(1), servers=count, warm_up=0)) for count in (2, 5))
    assert few["arrivals"] == many["arrivals"]
    assert few["time_in_system"] - few["wait"] == pytest.approx(many["time_in_system"] - many["wait"])


NAMES = ("a", "b", "c")
TIMES = st.sampled_from([0, 1, 2, exponential(0.5), exponential(2)])
STATIONS = st.builds(
    lambda fields, breaks: fields | breaks,
    st.fixed_dictionaries(
        {
            "servers": st.sampled_from([1, 2, [0, 2, 1], [3, 1, 0]]),
            "service": TIMES,
            "to": st.dictionaries(st.sampled_from(NAMES), st.sampled_from([0, 0.3, 0.45]), max_size=2),
            "discipline": st.sampled_from(["fifo", "lifo", "random", "shortest"]),
            "queue_limit": st.sampled_from([None, 0, 2]),
            "when_full": st.sampled_from(["block", "lose"]),
            "patience": st.none() | TIMES,
        }
    ),
    st.sampled_from([{}, {"up_time": 3, "repair_time": 1}, {"up_time": exponential(4), "repair_time": 2}]),
)


@hypothesis.settings(max_examples=25)
@given(st.fixed_dictionaries(dict.fromkeys(NAMES, STATIONS)))
def test_any_network_accounts_for_every_customer_and_every_minute(stations):
    sources = {"p": {"gap": 1, "to": "a"}, "q": {"arrivals_per_period": [4, 0, 2], "to": {"b": 0.5, "c": 0.5}}}
    network, trace = {"horizon": 60, "period": 5, "sources": sources, "stations": stations}, Trace()
    try:
        metrics = run(network, trace=trace)
    except InputError as error:
        assume("deadlock" not in error.message)
        raise
    assert metrics == pytest.approx(run(network), nan_ok=True)
    assert all(math.isfinite(metrics[m.name]) for m in QueueNetwork().metrics_for(validate(Network, network)))
    arrivals = trace.table("events")["event"].eq("arrives").sum()
    assert metrics["served"] + metrics["lost"] + metrics["reneged"] == metrics["arrivals"] == arrivals
    levels = trace.table("levels")
    assert levels["number_in_system"].mean() == pytest.approx(metrics["number_in_system"])
    for name in NAMES:
        assert sum(metrics[f"{name}.{share}"] for share in ("utilisation", "blocked", "down")) <= 1 + 1e-9
        assert levels[f"{name}.queue_length"].max() <= (stations[name]["queue_limit"] or 0) + 1 + 1e-9 or (
            stations[name]["queue_limit"] is None
        )


@pytest.mark.parametrize("extra", [{}, {"up_time": 7, "repair_time": 1}, {"servers": [1, 1, 1, 3], "period": 2000}])
def test_a_deadlock_is_named(extra):
    full = {"service": exponential(1), "queue_limit": 1, "when_full": "block"}
    network = single(exponential(1), **full, to="bench", **extra)
    network["stations"]["bench"] = full | {"to": {"desk": 0.5}}
    with pytest.raises(
        InputError,
        match=r"deadlock after [\d.,]+ minutes: .* at 'desk' holds a server.*room at 'bench'.*room at 'desk'",
    ):
        run(network)


def test_impatience_breaks_what_would_be_a_deadlock():
    full = {"service": exponential(1), "queue_limit": 1, "when_full": "block"}
    network = single(exponential(1), **full, to="bench", patience=20)
    network["stations"]["bench"] = full | {"to": {"desk": 0.5}}
    assert run(network)["reneged"] > 0


def test_a_runaway_queue_is_stopped(monkeypatch):
    monkeypatch.setattr(limits, "QUEUE_LENGTH", 500)
    with pytest.raises(InputError, match="the queue at 'desk' ran away: it passed 500 customers"):
        run(single(1, service=10))


def test_overload_counts_rework_and_breakdowns():
    assert not warnings(single(1, service=0.6, to={"desk": 0.25}))
    (warning,) = warnings(single(1, service=0.6, to={"desk": 0.25}, up_time=6, repair_time=3))
    assert "'desk' is overloaded: it would be 120% utilised" in warning
    assert "needs 2 servers" in warning


def test_an_overloaded_period_is_named():
    (warning,) = warnings(single(1, service=1.5, servers=[3, 1], period_names=["early", "late"]))
    assert "at times (late)" in warning


def test_forms_see_each_nested_parameter():
    found = {setting.key: setting for setting in settings(Network())}
    servers = found["stations.reception.servers"]
    assert (servers.kind, servers.low, found["sources.customers.gap"].kind) == ("integer", 0, "quantity")
    assert found["stations.specialist.discipline"].choices == ("fifo", "lifo", "random", "shortest")
    assert validate(Network, Network().model_dump(mode="json")) == Network()


@pytest.mark.parametrize("demand", [0, 1])
def test_pictures_keep_names_as_text(demand):
    name, trace = "<b>$x", Trace()
    stations = {name: {"service": 1, "servers": [1, 2], "to": {name: 0.1}}, "spare": {"service": 1, "servers": 0}}
    written = {"demand": demand, "horizon": 200, "sources": {"c": {"gap": 2, "to": name}}, "stations": stations}
    run(written, trace=trace)
    model, network = QueueNetwork(), validate(Network, written)
    for picture in [model.diagram(network), *model.pictures(network, trace)]:
        assert name not in json.dumps(json.loads(picture.figure.to_json()))
        assert "nan" not in picture.caption


def test_a_seed_gives_the_numbers_of_the_first_release():
    gamma = {"distribution": "gamma", "mean": 4, "cv": 0.5}
    doctor = {
        "servers": [3, 2],
        "service": exponential(15),
        "queue_limit": 3,
        "when_full": "block",
        "to": {"scan": 0.2},
    }
    network = {
        "horizon": 2400,
        "warm_up": 240,
        "period": 120,
        "sources": {
            "walk-ins": {"arrivals_per_period": [22, 10], "to": "desk", "loss_cost": 80, "waiting_cost_per_hour": 9},
            "urgent": {"gap": exponential(60), "to": {"doctor": 0.9, "scan": 0.1}, "priority": 0},
        },
        "stations": {
            "desk": {"service": gamma, "patience": exponential(30), "to": {"doctor": 0.8}, "discipline": "lifo"},
            "doctor": doctor | {"by_class": {"urgent": {"service": 25, "to": "scan"}}, "cost_per_hour": 90},
            "scan": {"service": gamma, "servers": 2, "up_time": exponential(90), "repair_time": 45},
        },
    }
    released = {
        "wait": 10.2354209,
        "wait_p90": 27.9148854,
        "wait_sd": 13.9638088,
        "time_in_system_p95": 72.8589062,
        "within_target": 0.464183381,
        "number_in_system": 4.41646126,
        "lost": 3,
        "reneged": 39,
        "clearing_time": 26.8174069,
        "cost": 11709.7956,
        "desk.blocked": 0.0812215051,
        "doctor.utilisation": 0.770662519,
        "doctor.queue_length": 1.00430096,
        "scan.down": 0.34375,
        "scan.wait_max": 29.3321805,
        "urgent.time_in_system": 38.5950097,
        "period_2.wait": 10.1210838,
    }
    assert_metrics(run(network), released)


def test_a_study_file_with_a_dotted_key(cli, tmp_path):
    study = tmp_path / "desk.yaml"
    study.write_text("""
model: queue_network
run: {replications: 2}
parameters:
  horizon: 20000
  warm_up: 1000
  sources:
    customers: {gap: {distribution: exponential, mean: 1}, to: desk}
  stations:
    desk: {servers: 2, service: {distribution: exponential, mean: 1.5}, to: {repair: 0.3}}   # the rest leave
    repair: {servers: 1, service: 2}
options: [{name: Two}, {name: Three, parameters: {stations.desk.servers: 3}}]
criteria: [{name: Time, metric: time_in_system, value: {better: lower}, swing: 1}]
""")
    code, out, _ = cli("run", study, "--json", "--jobs", 1)
    three, two = (row["metrics"] for row in json.loads(out)["ranking"])
    assert code == 0
    assert [row["desk.utilisation"]["mean"] for row in (two, three)] == pytest.approx([0.75, 0.5], abs=0.02)
    assert two["repair.utilisation"]["mean"] == pytest.approx(0.6, abs=0.02)
    assert {"throughput", "desk.wait", "desk.queue_length"} <= set(two)
