"""The compiled engine against its SimPy reference, and the memory of long runs."""

import math
import tracemalloc

import numpy as np
import pytest
from systems.process import generated
from systems.process.networks import exponential, run, single

from dss import InputError, Trace
from dss.common.validation import validate
from dss.systems.process.engine import replication
from dss.systems.process.engine.percentiles import EXACT, percentiles
from dss.systems.process.model import Process
from dss.systems.process.parameters import Network


def outcome(written, seed, engine):
    trace = Trace()
    try:
        return run(written, seed, trace, engine=engine), trace.table("visits")
    except InputError as error:
        return error.message, None


@pytest.mark.parametrize("seeds", [range(start, start + 20) for start in range(100, 160, 20)], ids=str)
def test_the_engines_agree_on_generated_models(seeds, monkeypatch):
    monkeypatch.setattr(replication, "_MOST_FRUITLESS", 200)
    monkeypatch.setattr("dss.systems.process.engine.tracing._STEPS", 5)
    finished = 0
    for seed in seeds:
        written = generated.model(seed)
        (ours, visits), (theirs, their_visits) = (outcome(written, seed, engine) for engine in Process.engines)
        if isinstance(ours, str):
            assert ours == theirs, seed
            continue
        finished += 1
        assert ours == pytest.approx(theirs, rel=1e-7, abs=1e-7, nan_ok=True), seed
        assert list(visits["entity"]) == list(their_visits["entity"]), seed
        assert np.allclose(visits["started"], their_visits["started"], equal_nan=True), seed
        assert ours == pytest.approx(run(written, seed), rel=0, abs=0, nan_ok=True), "a trace changes nothing"
        assert not any(math.isinf(ours[metric.name]) for metric in Process().metrics_for(validate(Network, written)))
        assert np.nanmin(list(ours.values())) >= -1e-9, seed
    assert finished >= 15


def test_the_engines_agree_when_the_kernel_needs_more_room_and_more_draws():
    written = single(exponential(1), service=exponential(1.2), horizon=5_000, discipline="lifo")
    assert run(written) == pytest.approx(run(written, engine="simpy"))
    assert run(written)["number_in_system"] > 200


@pytest.mark.parametrize(("count", "tolerance"), [(1, 0), (10, 1e-12), (EXACT, 1e-12), (10 * EXACT, 2e-3)])
def test_percentiles_are_numpys(count, tolerance):
    values, zeros = np.random.default_rng(1).lognormal(0, 2, count), count // 3
    expected = np.percentile([*values, *[0] * zeros], [10, 50, 95])
    assert percentiles(values, None, count + zeros, zeros, [0.1, 0.5, 0.95]) == pytest.approx(expected, rel=tolerance)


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
