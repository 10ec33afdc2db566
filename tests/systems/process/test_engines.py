"""The compiled engine against its SimPy reference, and the memory of long runs."""

import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from systems.process import generated
from systems.process.networks import exponential, run, single

from dss import InputError, Trace
from dss.common.validation import validate
from dss.sampling import Streams, quantity
from dss.systems.process.engine import replication
from dss.systems.process.engine.compiled import selection
from dss.systems.process.engine.percentiles import EXACT, Histogram
from dss.systems.process.engine.preparation import prepared
from dss.systems.process.engine.tables import PERCENTILE, TALLY
from dss.systems.process.model import Process
from dss.systems.process.parameters import Network


def outcome(written, seed, engine):
    trace = Trace()
    try:
        return run(written, seed, trace, engine=engine), trace.table("visits")
    except InputError as error:
        return error.message, None


@pytest.mark.parametrize("seeds", [range(start, start + 20) for start in range(100, 160, 20)], ids=str)
@pytest.mark.parametrize("generate", [generated.model, generated.simple_model])
def test_the_engines_agree_on_generated_models(generate, seeds, monkeypatch):
    monkeypatch.setattr(replication, "_MOST_FRUITLESS", 200)
    monkeypatch.setattr("dss.systems.process.engine.tracing._STEPS", 5)
    finished = 0
    for seed in seeds:
        written = generate(seed)
        (ours, visits), (theirs, their_visits) = (outcome(written, seed, engine) for engine in Process.engines)
        if isinstance(ours, str):
            assert ours == theirs, seed
            continue
        finished += 1
        assert ours == pytest.approx(theirs, rel=1e-7, abs=1e-7, nan_ok=True), seed
        assert list(visits["entity"]) == list(their_visits["entity"]), seed
        assert np.allclose(visits["started"], their_visits["started"], equal_nan=True), seed
        assert ours == pytest.approx(run(written, seed), rel=1e-11, abs=1e-11, nan_ok=True), "untraced"
        assert not any(math.isinf(ours[metric.name]) for metric in Process().metrics_for(validate(Network, written)))
        assert np.nanmin(list(ours.values())) >= -1e-9, seed
    assert finished >= 15


def test_the_engines_agree_when_the_kernel_needs_more_room_and_more_draws():
    written = single(exponential(1), service=exponential(1.2), horizon=5_000, discipline="lifo")
    assert run(written) == pytest.approx(run(written, engine="simpy"))
    assert run(written)["number_in_system"] > 200


def test_the_generated_simple_models_take_the_short_way():
    ready = [prepared(validate(Network, generated.simple_model(seed))) for seed in range(100, 160)]
    steps = np.concatenate([one.tables.steps for one in ready if not one.faults])
    assert 0.5 < steps["simple"][steps["station"] >= 0].mean() < 0.95


def test_the_engines_agree_when_only_an_unused_station_links_two_resources():
    written = single(exponential(1), service=exponential(0.9), needs="clerk", to="till", horizon=300)
    written["stations"] |= {
        "till": {"service": 0.9, "needs": "cashier"},
        "unused": {"needs": {"clerk": 1, "cashier": 1}},
    }
    written["resources"] = {"clerk": {}, "cashier": {}}
    assert run(written) == pytest.approx(run(written, engine="simpy"))


@pytest.mark.parametrize("servers", [12, 30, 200])
def test_the_engines_agree_when_many_timers_are_set_and_cancelled(servers):
    whole = {"distribution": "integer", "low": 0, "high": 2 * servers}
    failures = {"up_time": 5 * servers, "repair_time": whole}
    written = single(exponential(1), service=whole, patience=whole, servers=servers, horizon=1_500, **failures)
    ours = run(written)
    assert ours == pytest.approx(run(written, engine="simpy"))
    assert ours["reneged"] > 10
    assert ours["desk.repairs"] > 10


@pytest.mark.parametrize(
    "gap",
    [
        {"distribution": "uniform", "low": 0.1, "high": 2.3},
        {"distribution": "discrete", "values": [0.3, 7, 1.1], "probabilities": [0.333, 0, 0.666]},
        0.7,
    ],
)
def test_the_kernel_draws_what_numpy_draws(gap):
    trace = Trace()
    run(single(gap, service=0, horizon=500), 2**33, trace)
    expected = Streams(1, 2**33).draw("customers.arrivals", quantity(gap), 1_000).cumsum()
    assert list(trace.table("visits")["started"]) == list(expected[expected < 500])


SAMPLES = {
    "one": lambda rng: np.array([3.0]),
    "few": lambda rng: rng.lognormal(0, 2, 10),
    "most": lambda rng: rng.lognormal(0, 2, EXACT),
    "tied": lambda rng: rng.integers(1, 4, 999).astype(float),
    "equal": lambda rng: np.full(EXACT, 0.3),
    "rising": lambda rng: np.arange(1.0, EXACT),
    "none": lambda rng: np.empty(0),
}


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("zeros_for_each", [0.3, 1, 9])
def test_percentiles_are_numpys(kind, zeros_for_each):
    values, shares = SAMPLES[kind](np.random.default_rng(1)), [0.1, 0.5, 0.9, 0.95, 1]
    zeros, found = int(zeros_for_each * len(values)), np.empty(len(shares))
    expected = np.quantile([*values, *[0] * zeros] or [0], shares)
    wanted = PERCENTILE.table([{"share": share} for share in shares])
    tallies = TALLY.table([{"count": len(values) + zeros, "kept": len(values)}])
    selection.percentiles(wanted, tallies, values.reshape(1, -1), found)
    assert found == pytest.approx(expected, rel=1e-12 if len(values) > 1 else 0)


def test_percentiles_from_a_histogram_are_near_numpys():
    values, histogram = np.random.default_rng(1).lognormal(0, 2, 10 * EXACT), Histogram()
    histogram.add(values)
    found = [histogram.percentile(share, len(values) + 100_000) for share in (0.1, 0.5, 0.95)]
    assert found == pytest.approx(np.percentile([*values, *[0] * 100_000], [10, 50, 95]), rel=2e-3)


def test_threads_that_run_one_model_do_not_disturb_each_other():
    network = validate(Network, single(exponential(1), service=exponential(0.8), horizon=20_000))

    def replicate(number):
        return Process().replicate(network, Streams(1, number), Trace(on=False))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(replicate, range(24))) == list(map(replicate, range(24)))


def test_percentiles_of_a_long_run_follow_theory():
    metrics = run(single(exponential(1), service=exponential(0.6), horizon=600_000))
    assert (metrics["wait_p90"], metrics["time_in_system_p95"]) == pytest.approx(1.5 * np.log([6, 20]), rel=0.03)
    assert run(single(1, service=0.3, horizon=100_000))["time_in_system_p95"] == pytest.approx(0.3)


def test_a_longer_run_takes_no_more_memory():
    def peak(horizon):
        tracemalloc.start()
        run(single(exponential(1), service=exponential(0.6), horizon=horizon))
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    run({})
    assert peak(1_000_000) < 1.1 * peak(100_000)
