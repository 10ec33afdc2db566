"""The simulation against the formulas of queueing theory, and against Ciw."""

import math

import ciw
import numpy as np
import pytest
from scipy import stats
from systems.process.networks import exponential, replications, single


def assert_covers(runs, **expected):
    """Each 99.9% interval holds the exact value, and is narrow enough to tell it from one a fifth away."""
    for name, exact in expected.items():
        sample = runs[name.replace("__", ".")]
        half_width = stats.t.ppf(0.9995, len(sample) - 1) * stats.sem(sample)
        assert abs(sample.mean() - exact) <= half_width < 0.2 * exact, name


def erlang_c(servers, offered):
    blocking = stats.poisson.pmf(servers, offered) / stats.poisson.cdf(servers, offered)
    return blocking / (1 - offered / servers * (1 - blocking))


def test_mm1():
    runs = replications(single(exponential(1), service=exponential(0.6), target_wait=2))
    assert_covers(runs, time_in_system=1.5, wait=0.9, number_in_system=1.5, throughput=1)
    assert_covers(runs, desk__queue_length=0.9, desk__utilisation=0.6, within_target=1 - 0.6 * math.exp(-2 / 1.5))
    assert_covers(runs, wait_p90=1.5 * math.log(6), time_in_system_p95=1.5 * math.log(20))
    assert_covers(runs, wait_sd=1.5 * math.sqrt(0.6 * 1.4))


@pytest.mark.parametrize(("servers", "published"), [(5, 0.746), (6, 0.969)])
def test_the_share_within_target_at_the_restaurants_peak(servers, published):
    rate = 130 / 60
    exact = 1 - erlang_c(servers, 2 * rate) * math.exp(-3 * (servers / 2 - rate))
    assert exact == pytest.approx(published, abs=5e-4)
    network = single(exponential(1 / rate), servers=servers, service=exponential(2), target_wait=3, horizon=2000)
    assert_covers(replications(network), within_target=exact)


def test_mmc():
    runs = replications(single(exponential(1), servers=3, service=exponential(2)))
    wait = erlang_c(3, 2) / (3 / 2 - 1)
    assert_covers(runs, desk__wait=wait, desk__queue_length=wait, desk__utilisation=2 / 3, time_in_system=wait + 2)


@pytest.mark.parametrize(("service", "cv"), [(0.6, 0), ({"distribution": "gamma", "mean": 0.6, "cv": 1.3}, 1.3)])
def test_mg1_follows_pollaczek_and_khinchine(service, cv):
    assert_covers(replications(single(exponential(1), service=service)), wait=0.36 * (1 + cv**2) / (2 * 0.4))


def test_mm1k():
    runs = replications(single(exponential(1), service=exponential(1.2), queue_limit=3))
    chances = 1.2 ** np.arange(5) / (1.2 ** np.arange(5)).sum()
    present, admitted = chances @ np.arange(5), 1 - chances[-1]
    assert_covers(runs, desk__lost_share=chances[-1], throughput=admitted, number_in_system=present)
    assert_covers(runs, time_in_system=present / admitted)


def test_priorities_follow_cobham():
    network = single(exponential(2.5), service=exponential(1), by_class={"urgent": {"service": exponential(0.5)}})
    network["sources"]["urgent"] = {"gap": exponential(2), "to": "desk", "priority": 0}
    residual = 0.4 * 1**2 + 0.5 * 0.5**2
    assert_covers(replications(network), urgent__wait=residual / 0.75, customers__wait=residual / (0.75 * 0.35))


@pytest.mark.parametrize(("discipline", "stretch"), [("random", 1 - 0.6 / 2), ("lifo", 1 - 0.6)])
def test_the_order_of_service_changes_the_spread_of_waits_but_not_their_mean(discipline, stretch):
    runs = replications(single(exponential(1), service=exponential(0.6), discipline=discipline, horizon=6000))
    second_moment_fifo = 2 * 0.6 * 1.5**2
    assert_covers(runs, wait=0.9, wait_sd=math.sqrt(second_moment_fifo / stretch - 0.9**2))


def test_shortest_first_follows_phipps():
    runs = replications(
        single(exponential(1), service={"distribution": "uniform", "low": 0, "high": 1.5}, discipline="shortest")
    )
    lengths = (np.arange(1000) + 0.5) * 1.5 / 1000
    assert_covers(runs, wait=np.mean(1.5**2 / 3 / 2 / (1 - lengths**2 / 3) ** 2))


def test_a_jackson_network():
    network = single(exponential(2), service=exponential(1), to={"bench": 0.5, "desk": 0.1})
    network["stations"]["bench"] = {"servers": 2, "service": exponential(3), "to": {"desk": 0.2}}
    desk, bench = 0.5 / 0.8, 0.25 / 0.8
    at_bench = 3 * bench + erlang_c(2, 3 * bench) * 3 * bench / (2 - 3 * bench)
    present = desk / (1 - desk) + at_bench
    runs = replications(network | {"horizon": 6000})
    assert_covers(runs, desk__throughput=desk, bench__throughput=bench, bench__utilisation=1.5 * bench)
    assert_covers(runs, number_in_system=present, time_in_system=present / 0.5, desk__wait=desk / (1 - desk))


def test_breakdowns_follow_avi_itzhak_and_naor():
    rate, service, failure, repair = 1, 0.4, 0.2, 1
    network = single(exponential(1), service=exponential(service), up_time=exponential(5), repair_time=exponential(1))
    down = failure * repair / (1 + failure * repair)
    load = rate * service / (1 - down)
    present = (load + rate * down * repair) / (1 - load)
    assert_covers(replications(network), number_in_system=present, desk__down=down, desk__utilisation=0.4)


def test_arrivals_by_period_are_poisson_with_the_given_means():
    network = single(None, service=0, horizon=40, warm_up=10, period=10, demand=2)
    network["sources"]["customers"]["arrivals_per_period"] = [5, 0, 20]
    arrivals = replications(network, 200)["arrivals"]
    assert_covers({"arrivals": arrivals}, arrivals=50)
    assert 0.7 < arrivals.var() / 50 < 1.35


def ciw_records(network, horizon=2000, warm_up=100):
    for seed in range(8):
        ciw.seed(seed)
        simulation = ciw.Simulation(ciw.create_network(**network))
        simulation.simulate_until_max_time(horizon)
        yield [record for record in simulation.get_all_records() if record.arrival_date > warm_up]


def assert_agree(runs, theirs):
    for name in theirs[0]:
        sample = [run[name] for run in theirs]
        low, high = stats.ttest_ind(runs[name], sample, equal_var=False).confidence_interval(0.999)
        assert low < 0 < high, name
        assert high - low < 0.4 * np.mean(sample), name


def test_blocking_agrees_with_ciw():
    network = single(exponential(1), servers=2, service=exponential(1.2), queue_limit=4, to={"bench": 0.8})
    network["stations"]["bench"] = {"service": exponential(1.2), "queue_limit": 1, "when_full": "block"}
    peer = {
        "arrival_distributions": [ciw.dists.Exponential(1), None],
        "service_distributions": [ciw.dists.Exponential(1 / 1.2)] * 2,
        "number_of_servers": [2, 1],
        "queue_capacities": [4, 1],
        "routing": [[0.0, 0.8], [0.0, 0.0]],
    }
    theirs = []
    for records in ciw_records(peer, horizon=3000):
        desk, bench = ([r for r in records if r.node == node and r.record_type == "service"] for node in (1, 2))
        theirs.append(
            {
                "desk.wait": np.mean([record.waiting_time for record in desk]),
                "bench.wait": np.mean([record.waiting_time for record in bench]),
                "desk.blocked": sum(record.time_blocked for record in desk) / (2 * 2900),
                "desk.throughput": len(desk) / 2900,
            }
        )
    assert_agree(replications(network), theirs)


def test_reneging_agrees_with_ciw():
    patience = {"distribution": "uniform", "low": 0, "high": 4}
    network = single(exponential(1), servers=2, service=exponential(2.2), patience=patience, to="bench")
    network["stations"]["bench"] = {"service": 0.8}
    peer = {
        "arrival_distributions": [ciw.dists.Exponential(1), None],
        "service_distributions": [ciw.dists.Exponential(1 / 2.2), ciw.dists.Deterministic(0.8)],
        "reneging_time_distributions": [ciw.dists.Uniform(0, 4), None],
        "number_of_servers": [2, 1],
        "routing": [[0.0, 1.0], [0.0, 0.0]],
    }
    theirs = []
    for records in ciw_records(peer):
        desk, bench = ([record for record in records if record.node == node] for node in (1, 2))
        theirs.append(
            {
                "desk.wait": np.mean([record.waiting_time for record in desk]),
                "desk.reneged_share": np.mean([record.record_type == "renege" for record in desk]),
                "bench.wait": np.mean([record.waiting_time for record in bench]),
                "throughput": len(bench) / 1900,
            }
        )
    assert_agree(replications(network), theirs)
