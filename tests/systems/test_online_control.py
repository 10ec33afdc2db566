import numpy as np
import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.online_control import OnlineControl, kernel
from dss.systems.online_control.dominance import chance_of_exceeding, dominates, paired_differences
from dss.systems.online_control.parameters import RULES, WINDOWS, ControlParameters
from dss.systems.online_control.simulation import CRITICAL, controller, simulate

PUBLISHED = {"look_ahead_jobs": 1000, "trial_gap_mean_min": 10, "window_trials": 500, "warm_up_min": 5028}


def run(replication=0, **parameters):
    return OnlineControl().replicate(validate(ControlParameters, parameters), Streams(1, replication), Trace(on=False))


def time_in_system(policy, service):
    """M/M/1, and Phipps's formula for priority by length."""
    rate, load, lengths = 0.1, service / 10, stats.expon(scale=service)
    if policy not in ("spt", "lpt"):
        return service / (1 - load)

    def wait(length):
        shorter = load * stats.gamma.cdf(length, 2, scale=service)
        return rate * service**2 / (1 - (shorter if policy == "spt" else load - shorter)) ** 2

    return service + integrate.quad(lambda length: wait(length) * lengths.pdf(length), 0, np.inf)[0]


@pytest.mark.parametrize("policy", RULES)
@pytest.mark.parametrize(("service", "tolerance"), [(7, 0.02), (9, 0.06)])
def test_fixed_policies_match_queueing_theory(policy, service, tolerance):
    metrics = run(policy=policy, service_mean_min=service, horizon_min=1e7, warm_up_min=1e4)
    stay = time_in_system(policy, service)
    assert metrics["time_in_system_min"] == pytest.approx(stay, rel=tolerance)
    assert metrics["queue_length"] == pytest.approx((stay - service) / 10, rel=1.5 * tolerance)
    assert metrics["process_productivity"] == pytest.approx(service / 10, abs=0.003)
    assert (metrics[f"{policy}_time_pct"], metrics["switches"]) == (100, 0)
    if policy == "fifo":  # Stay and allowance are both exponential.
        assert metrics["lateness_min"] == pytest.approx(stay**2 / (stay + 20), rel=1.5 * tolerance)


def starts_in_simpy(jobs, rule_at):
    """The same plant, written plainly. `rule_at(time)` names the rule in force."""
    env, waiting, starts = simpy.Environment(), [], np.full(len(jobs), np.inf)
    keys = [jobs["arrival"], -jobs["arrival"], jobs["due"], -jobs["service"], jobs["service"]]
    bell = simpy.Store(env)

    def arrive(job):
        yield env.timeout(jobs["arrival"][job])
        waiting.append(job)
        bell.put(None)

    def machine():
        while True:
            yield bell.get()
            job = min(waiting, key=keys[rule_at(env.now)].__getitem__)
            waiting.remove(job)
            starts[job] = env.now
            yield env.timeout(jobs["service"][job])

    for job in range(len(jobs)):
        env.process(arrive(job))
    env.process(machine())
    env.run()
    return starts


@given(
    policy=st.sampled_from([*RULES, "technique_1", "technique_2"]),
    look_ahead=st.sampled_from(["true_future", "sampled_future"]),
    service=st.floats(5, 12),
    replication=st.integers(0, 1000),
)
def test_the_plant_obeys_the_rule_in_force_as_simpy_would(policy, look_ahead, service, replication):
    parameters = ControlParameters(
        policy=policy, look_ahead=look_ahead, service_mean_min=service, horizon_min=2000, trial_gap_mean_min=5
    )
    done = simulate(parameters, Streams(1, replication), watch=True)
    expected = starts_in_simpy(done.jobs, lambda time: done.rules[np.searchsorted(done.rule_starts, time) - 1])
    assert done.jobs["start"] == pytest.approx(np.where(expected <= 2000, expected, np.inf))


@pytest.mark.parametrize("policy", RULES)
def test_a_trial_of_the_rule_in_force_foretells_the_plant(policy):
    done = simulate(ControlParameters(policy=policy, service_mean_min=9), Streams(1, 0), watch=True)
    rule, jobs = RULES.index(policy), done.jobs
    began = done.trials["time"][done.trials["rule"] == rule][150]
    left = jobs["start"] + jobs["service"]
    seen = [job for job in np.argsort(left) if left[job] > began][:100]
    ended, stay = left[seen[-1]], (left - jobs["arrival"])[seen]
    arrived, started, gone = (np.clip(times, began, ended) for times in (jobs["arrival"], jobs["start"], left))
    assert done.results[rule][150] == pytest.approx(
        [
            stay.mean(),
            (gone - started).sum() / (ended - began),
            np.maximum(left - jobs["due"], 0)[seen].mean(),
            (jobs["service"][seen] / stay).mean(),
            (started - arrived).sum() / (ended - began),
        ]
    )


def sample(mean, variance, count=50):
    """Values with exactly this mean and variance."""
    return mean + np.sqrt(variance) * stats.zscore(np.arange(count), ddof=1)


# Morris's worked example: importance, sense, and the mean and variance of candidate minus current.
EXAMPLE = [(8, 1, 2.22, 97.04), (3, 1, 1.96, 68.45), (4, -1, -0.15, 7.96), (5, 1, 0.56, 28.19), (7, -1, -2.23, 55.9)]


def lead(rows, **parameters):
    importance, senses, *_ = np.array(rows, float).T.copy()
    gaps = np.column_stack([sample(mean, variance) for _, _, mean, variance in rows])
    settings = controller(ControlParameters(**parameters))
    return kernel.lead(gaps, np.zeros_like(gaps), 50, importance, senses, CRITICAL[0], settings)


def test_morris_technique_1_example_does_not_switch():
    assert lead(EXAMPLE, policy="technique_1") == 7 - 20


def test_morris_technique_2_example_switches():
    # The confidence levels are 88, 89, none, 54 and 95%.
    assert lead(EXAMPLE, policy="technique_2") == pytest.approx(19.06)
    assert lead(EXAMPLE, policy="technique_2", lowest_confidence_pct=75) == pytest.approx(19.06 - 5 * 0.54)
    rescaled = 8 * 0.76 + 3 * 0.78 + 5 * 0.08 + 7 * 0.9
    assert lead(EXAMPLE, policy="technique_2", rescale_confidence=True) == pytest.approx(rescaled)


@given(mean=st.floats(-3, 3), variance=st.floats(1, 100), sense=st.sampled_from([1, -1]))
def test_both_techniques_agree_with_scipys_t_test(mean, variance, sense):
    confidence = min(99, np.floor(100 * (1 - stats.ttest_1samp(sample(mean, variance), 0).pvalue)))
    rows = [(1, sense, mean, variance), *[(0, 1, 0, 1)] * 4]
    assert lead(rows, policy="technique_1") == (1 if confidence >= 95 and sense * mean > 0 else -1)
    assert lead(rows, policy="technique_2") == np.sign(sense * mean) * (confidence > 50) * confidence / 100


def test_without_variance_a_difference_is_certain_and_none_is_a_tie():
    assert lead([(1, 1, 0.5, 0)] * 5, policy="technique_2") == pytest.approx(5 * 0.99)
    assert lead([(1, 1, 1e-14, 0)] * 5, policy="technique_2") == 0


def window_for(intervals):
    """The adaptive window of a stack of results whose most recent 50, 100, ... have these 95% intervals."""
    values = np.zeros(0)
    for window, (low, high) in zip(WINDOWS, intervals, strict=False):
        mean, variance = (low + high) / 2, window * ((high - low) / 2 / stats.t.ppf(0.975, window - 1)) ** 2
        added = window - len(values)
        added_mean = (window * mean - values.sum()) / added
        squares = (window - 1) * variance + window * mean**2 - (values**2).sum() - added * added_mean**2
        values = np.append(sample(added_mean, squares / (added - 1), added), values)
    return WINDOWS[kernel.settled_step(values[:, None].copy(), 0, len(intervals) - 1, np.array(WINDOWS), CRITICAL)]


def test_morris_adaptive_window_example():
    assert window_for([(4.375, 5.76), (3.918, 5.007), (4.114, 4.863), (4.182, 4.708), (4.327, 4.689)]) == 50
    assert window_for([(3.7, 5.2), (3.918, 5.007), (4.114, 4.863), (4.182, 4.708), (4.4, 4.76)]) == 500
    assert window_for([(3.7, 5.2), (3.918, 5.007)]) == 100


def test_the_window_climbs_to_its_cap_unless_it_adapts():
    settings = {"policy": "technique_1", "window_trials": 250, "trial_gap_mean_min": 10, "warm_up_min": 4000}
    assert run(**settings)["mean_window_trials"] == 250
    assert run(adaptive_window=True, **settings)["mean_window_trials"] == pytest.approx(50, abs=1)
    assert run(policy="technique_2", horizon_min=1500)["fifo_time_pct"] == 100


def test_morris_switching_appears_only_with_the_listed_faults():
    settings = PUBLISHED | {"policy": "technique_2", "horizon_min": 60_000}
    listed, corrected = run(mode="as_listed", **settings), run(**settings)
    assert listed["trials"] / listed["switches"] == pytest.approx(6.29, rel=0.1)
    assert [listed[f"{rule}_time_pct"] for rule in RULES] == pytest.approx([19.14, 22.25, 20.85, 18.73, 19.03], abs=7)
    assert listed["time_in_system_min"] == run(**settings | {"policy": "fifo"})["time_in_system_min"]
    assert corrected["spt_time_pct"] < 3
    assert corrected["time_in_system_min"] > 1.05 * listed["time_in_system_min"]


@pytest.mark.parametrize("policy", ["technique_1", "technique_2"])
@pytest.mark.parametrize("look_ahead", ["true_future", "sampled_future"])
def test_with_natural_goals_the_controller_settles_on_spt(policy, look_ahead):
    assert run(policy=policy, look_ahead=look_ahead, goals="natural", **PUBLISHED)["spt_time_pct"] > 99


def test_peaks_alternate_with_ordinary_phases():
    parameters = ControlParameters(service_mean_min=5, peak_service_mean_min=9.5, horizon_min=400_000)
    jobs = simulate(parameters, Streams(1, 0)).jobs
    peak = jobs["arrival"] % 10_000 >= 5000
    assert [jobs["service"][~peak].mean(), jobs["service"][peak].mean()] == pytest.approx([5, 9.5], rel=0.03)


def test_dominance():
    low, high, wide = np.array([1.0, 2, 3]), np.array([1.0, 2, 4]), np.array([0.0, 2, 9])
    assert dominates(high, low, 1)
    assert dominates(low, high, -1)
    assert not any([dominates(low, high, 1), dominates(low, low, 1), dominates(wide, low, 1), dominates(low, wide, 1)])
    gaps = paired_differences(np.append(100, wide), low)
    assert chance_of_exceeding(gaps, np.array([-2, -1, 0, 6])) == pytest.approx([1, 2 / 3, 1 / 3, 0])


@pytest.mark.parametrize(
    ("parameters", "count"),
    [({"policy": "technique_2", "peak_service_mean_min": 9}, 5), ({"policy": "spt"}, 4), ({"horizon_min": 40}, 1)],
)
def test_tracing_changes_nothing_and_can_be_drawn(parameters, count):
    model, trace = OnlineControl(), Trace()
    metrics = model.replicate(ControlParameters(**parameters), Streams(1, 0), trace)
    assert metrics == run(**parameters)
    assert list(metrics) == [metric.name for metric in model.metrics]
    assert trace.table("jobs")["time_in_system_min"].mean() == pytest.approx(metrics["time_in_system_min"])
    assert (trace.table("events")["entity"] == "Controller").sum() == metrics["switches"]
    assert len(model.pictures(ControlParameters(**parameters), trace)) == count


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"warm_up_min": 20_000}, "whole run"),
        ({"service_mean_min": 70}, "7 times as fast"),
        ({"horizon_min": 1e9}, "100,000,000 jobs"),
        ({"policy": "technique_1", "trial_gap_mean_min": 0.001}, "trials"),
        ({"policy": "technique_1", "service_mean_min": 20, "horizon_min": 1e7}, "look-ahead jobs"),
        ({"horizon_min": 0.01}, "no job finished"),
    ],
)
def test_what_cannot_run_is_refused(parameters, words):
    with pytest.raises(InputError, match=words):
        run(**parameters)


def test_an_overload_is_warned_of():
    assert not OnlineControl().warnings(ControlParameters(policy="technique_1"))
    assert "120%" in OnlineControl().warnings(ControlParameters(peak_service_mean_min=12))[0]
