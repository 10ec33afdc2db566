import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.botnet_defence import BotnetDefence
from dss.systems.botnet_defence.parameters import BotnetParameters


def run(replication=0, *, means=False, trace=None, **parameters):
    streams = Streams(1, replication, means=means)
    return BotnetDefence().replicate(validate(BotnetParameters, parameters), streams, trace or Trace(on=False))


def mean(**parameters):
    runs = [run(replication, **parameters) for replication in range(20)]
    return {name: np.mean([metrics[name] for metrics in runs]) for name in runs[0]}


def seconds(**parameters):
    trace = Trace()
    BotnetDefence().replicate(BotnetParameters(**parameters), Streams(1, 0), trace)
    return trace.table("seconds").set_index("time")


@pytest.mark.parametrize(("contact_rate", "tolerance"), [(6, 0.06), (1, 0.015)])
def test_unprotected_spread_follows_the_logistic_curve(contact_rate, tolerance):
    # Many hosts, so that chance hardly shifts the curve. Steps of a second compound a little more slowly than the
    # continuous curve does, and the gap closes as less happens in a step.
    hosts, first = 220_000, 5000
    population = {"vulnerable_hosts": hosts, "initially_infected": first, "contact_space": 200 * 65_536}
    infected = seconds(contact_rate_per_s=contact_rate, **population)["infected_hosts"]
    rate = contact_rate * 1100 / 65_536
    logistic = hosts / (1 + (hosts / first - 1) * np.exp(-rate * np.maximum(infected.index - 100, 0)))
    assert np.abs(infected - logistic).max() < tolerance * hosts
    rising = infected[(infected > 0.05 * hosts) & (infected < 0.95 * hosts)]
    fit = stats.linregress(rising.index, np.log(rising / (hosts - rising)))
    assert fit.slope == pytest.approx(rate, rel=tolerance / 2)
    assert fit.rvalue > 0.999


def test_a_seconds_infections_are_binomial():
    short = {"spread_start_s": 0, "overload_start_s": 1, "service_window_s": 1, "horizon_s": 2}
    added = [run(n, initially_infected=500, **short)["infected_at_overload"] - 500 for n in range(500)]
    expected = stats.binom(600, 1 - math.exp(-6 * 500 / 65_536))
    assert np.mean(added) == pytest.approx(expected.mean(), abs=3 * expected.std() / math.sqrt(500))
    assert np.std(added) == pytest.approx(expected.std(), rel=0.1)


def test_kotenko_wider_throttling_misses_less_but_only_full_coverage_contains():
    none, some, half, full = (mean(throttling_coverage=coverage) for coverage in (0, 0.3, 0.5, 1))
    assert none["contacts_passed"] > some["contacts_passed"] > half["contacts_passed"] > full["contacts_passed"]
    assert half["contacts_filtered"] > some["contacts_filtered"]
    assert half["contacts_passed"] > 0.8 * some["contacts_passed"]
    assert full["contacts_passed"] < 0.2 * half["contacts_passed"]
    assert half["infected_at_overload"] > 1090
    assert full["infected_at_overload"] < 110


def test_kotenko_failed_connection_filtering_catches_much_and_contains_little():
    filtered = mean(failed_connection_coverage=1)
    assert filtered["contacts_filtered"] > mean(throttling_coverage=0.5)["contacts_filtered"]
    assert filtered["infected_at_overload"] > 1090


@pytest.mark.parametrize(("threshold", "tripped"), [(30, 12), (100, 5), (200, 4)])
def test_kotenko_table_2_thresholds(threshold, tripped):
    metrics = run(sensors=12, channel_threshold=threshold)
    assert (metrics["sensors_tripped"], metrics["chat_blocked_pct"]) == (tripped, 0)


def test_kotenko_sensor_position_matters_more_than_number():
    assert run(sensors=1)["active_hosts"] == run(sensors=12)["active_hosts"] == pytest.approx(1100 - 1077, abs=0.1)
    edges = {"sensor_placement": "edges_first", "channel_threshold": 30}
    assert run(sensors=10, **edges)["active_hosts"] == pytest.approx(1100 - 295, abs=0.1)
    assert run(sensors=11, **edges)["active_hosts"] == pytest.approx(1100 - 1054, abs=0.1)
    assert run(sensors=2, decentralised_control=True)["active_hosts"] == 1100


def test_kotenko_bursts_show_remotely_but_raise_false_alarms():
    remote = {"sensors": 1, "sensor_placement": "edges_first"}
    by_size, by_burst = run(**remote), run(sensor_rule="burst", **remote)
    assert (by_size["sensors_tripped"], by_burst["sensors_tripped"]) == (0, 1)
    assert by_burst["chat_blocked_pct"] == pytest.approx(30 * 400 / 600)


def test_too_low_a_threshold_blocks_legitimate_channels():
    assert run(sensors=1, channel_threshold=9)["chat_blocked_pct"] == pytest.approx(100 * 10 / 19)


def test_kotenko_sim_misses_briefly_and_its_false_alarms_climb():
    course = seconds(sim_filter=True)
    passing = (course["hostile_arrived"] / course["hostile_offered"]).loc[400:499]
    assert passing.loc[:401].min() > 0.9
    assert passing.loc[402:].max() < 0.05
    lost = (course["legitimate_blocked"] / course["legitimate_offered"]).loc[402:499]
    assert lost.is_monotonic_increasing
    assert 0.3 < lost.max() < 0.4


def test_kotenko_testbed_load_and_delay():
    course = seconds(vulnerable_hosts=18, initially_infected=18)
    assert (course.loc[400, "hostile_offered"], course["delay_ms"].max()) == (180, 5)


@pytest.mark.parametrize(("rate", "lasts_s"), [(10, 100), (30, 34), (60, 17)])
def test_each_host_spends_its_budget_whatever_the_rate(rate, lasts_s):
    offered = seconds(overload_rate_per_s=rate)["hostile_offered"]
    assert (offered.sum(), (offered > 0).sum()) == (pytest.approx(1000 * 1100), lasts_s)


@pytest.mark.parametrize(("coverage", "forged", "load"), [(0, 1, 11_200), (1, 0, 11_200), (0.5, 0.5, 8450)])
def test_the_share_served_is_capacity_over_load(coverage, forged, load):
    metrics = run(means=True, save_coverage=coverage, forged_share=forged)
    # In 100 s the server takes 100 s of capacity, and one queueful.
    assert metrics["requests_served_pct"] == pytest.approx(100 * 505_000 / (100 * load), rel=1e-4)


def test_cost_adds_up():
    assert run(throttling_coverage=0.5, sensors=2, save_coverage=0.5, sim_filter=True)["cost_points"] == 49


shares = st.floats(0, 1)


@given(coverage=shares, extra=shares, replication=st.integers(0, 100), rate=st.floats(0.01, 50))
def test_more_throttling_never_adds_infection_on_shared_random_numbers(coverage, extra, replication, rate):
    less, more = (
        run(replication, throttling_coverage=c, contact_rate_per_s=rate, sim_filter=True)
        for c in (coverage, min(1, coverage + extra))
    )
    assert more["infected_host_s"] <= less["infected_host_s"]
    assert 0 <= more["requests_served_pct"] <= 100


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"sensors": 12, "sensor_rule": "burst", "sim_filter": True},
        {"initially_infected": 0, "demand_per_s": 1e-9},
        {"initially_infected": 1100, "queue_requests": 0, "overload_start_s": 0},
    ],
)
def test_edge_cases_give_finite_metrics_and_pictures(parameters):
    model, parameters, trace = BotnetDefence(), BotnetParameters(**parameters), Trace()
    metrics = model.replicate(parameters, Streams(1, 0), trace)
    assert list(metrics) == [metric.name for metric in model.metrics]
    assert np.isfinite(list(metrics.values())).all()
    assert metrics == model.replicate(parameters, Streams(1, 0), Trace(on=False))
    assert trace.table("events")["time"].is_monotonic_increasing
    assert all("nan" not in picture.caption for picture in model.pictures(parameters, trace))


@pytest.mark.parametrize(
    "parameters", [{"initially_infected": 2000}, {"vulnerable_hosts": 100_000}, {"horizon_s": 450}]
)
def test_contradictions_are_refused_at_their_key(parameters):
    with pytest.raises(InputError) as refusal:
        run(**parameters)
    assert refusal.value.path == tuple(parameters)
