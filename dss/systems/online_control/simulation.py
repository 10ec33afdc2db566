"""Draws the jobs and the trial clocks, and runs the kernel on them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from dss.sampling import Streams
from dss.sampling.distributions import Exponential, Floats
from dss.systems.online_control import kernel
from dss.systems.online_control.kernel import Array
from dss.systems.online_control.parameters import RULES, WINDOWS, ControlParameters

SENSES = {"conflicting": (-1.0, -1.0, 1.0, -1.0, 1.0), "natural": (-1.0, 1.0, -1.0, 1.0, -1.0)}
"""1 to maximise and -1 to minimise, for each criterion in the order of `Importance`."""
CRITICAL = stdtrit(np.array(WINDOWS)[:, None] - 1, 0.5 + np.arange(kernel.TOP_CONFIDENCE + 1) / 200)
"""Student's t for each window and each whole percentage of two-sided confidence."""

_UNIT = Exponential(mean=1)
_WATCHED_TRIALS = 400


@dataclass(frozen=True)
class Run:
    """What one replication leaves behind: its jobs, its trials and the rules that were in force."""

    jobs: Array
    """Those that arrived within the horizon. One that never started has an infinite start."""
    trials: Array
    results: list[Floats]
    """For each rule, a row of the five criteria for each of its trials."""
    rules: NDArray[np.int64]
    """The rules that were chosen, one after another."""
    rule_starts: Floats


def simulate(parameters: ControlParameters, streams: Streams, *, watch: bool = False) -> Run:
    """One run. With `watch`, a fixed policy has trials too, which change nothing but can be drawn."""
    sampled = parameters.look_ahead == "sampled_future"
    # Enough arrivals to outlast a trial, even in overload.
    ahead = 3 * parameters.look_ahead_jobs + 20
    real = _jobs(parameters, streams, ahead)
    jobs = np.concatenate([real, np.zeros(ahead, kernel.JOB)]) if sampled else real
    trials = _trials(parameters, streams, watch)

    plants = np.zeros(2, kernel.PLANT)
    rule = kernel.FIFO if parameters.controlled else RULES.index(parameters.policy)
    plants[0] = (0.0, np.inf, kernel.NOBODY, 0, 0, len(real), rule)
    counts = np.zeros(len(RULES), np.int64)
    results = np.zeros((len(RULES), np.bincount(trials["rule"], minlength=1).max() + 1, kernel.CRITERION_COUNT))
    windows = np.array([window for window in WINDOWS if window <= parameters.window_trials])
    kernel.run(
        jobs, parameters.horizon_min, plants, np.zeros((2, len(jobs)), kernel.WAITING), trials, results, counts,
        controller(parameters, len(real)), np.array([weight for _, weight in parameters.importance]),
        np.array(SENSES[parameters.goals]), windows, CRITICAL, streams.generator("look-ahead"),
    )  # fmt: skip
    switches = trials[np.diff(trials["in_force"], prepend=rule) != 0]
    return Run(
        jobs=jobs[: len(real) - ahead],
        trials=trials,
        results=[rows[:count] for rows, count in zip(results, counts, strict=True)],
        rules=np.append(rule, switches["in_force"]),
        rule_starts=np.append(0.0, switches["time"]),
    )


def controller(parameters: ControlParameters, first_sampled: int = 0) -> Any:
    """The controller's settings as the record that the kernel takes."""
    settings = {
        "technique": {"technique_1": 1, "technique_2": 2}.get(parameters.policy, 0),
        "as_listed": parameters.mode == "as_listed",
        "adaptive": parameters.adaptive_window,
        "rescale": parameters.rescale_confidence,
        "lowest_confidence": parameters.lowest_confidence_pct,
        "trial_jobs": parameters.look_ahead_jobs,
        "first_sampled": first_sampled,
        "gap_mean": parameters.arrival_gap_mean_min,
        "allowance_mean": parameters.due_allowance_mean_min,
    }
    return np.array([tuple(settings[name] for name in kernel.CONTROLLER.names or ())], kernel.CONTROLLER)[0]


def _jobs(parameters: ControlParameters, streams: Streams, ahead: int) -> Array:
    """The jobs of the run, and `ahead` more for the last trials to see."""
    arrivals = _ticks(streams, "arrivals", parameters.arrival_gap_mean_min, parameters.horizon_min, ahead)
    count = len(arrivals)
    jobs = np.zeros(count, kernel.JOB)
    jobs["arrival"], jobs["start"] = arrivals, np.inf
    jobs["service"] = _service_mean(parameters, arrivals) * streams.draw("service", _UNIT, count)
    jobs["due"] = arrivals + parameters.due_allowance_mean_min * streams.draw("due dates", _UNIT, count)
    return jobs


def _trials(parameters: ControlParameters, streams: Streams, watch: bool) -> Array:
    """Every rule's trials in order of time. Rules keep their own clocks, unless they share sampled futures."""
    if not (parameters.controlled or watch):
        return np.zeros(0, kernel.TRIAL)
    gap = parameters.trial_gap_mean_min
    if not parameters.controlled:
        gap = max(gap, parameters.horizon_min / _WATCHED_TRIALS)
    names = ["trials" if parameters.look_ahead == "sampled_future" else f"trials of {rule}" for rule in RULES]
    clocks = [_ticks(streams, name, gap, parameters.horizon_min) for name in names]
    trials = np.zeros(sum(map(len, clocks)), kernel.TRIAL)
    trials["time"] = np.concatenate(clocks)
    trials["rule"] = np.repeat(np.arange(len(RULES)), [len(clock) for clock in clocks])
    trials["service_mean"] = _service_mean(parameters, trials["time"])
    return trials[np.argsort(trials["time"], kind="stable")]


def _ticks(streams: Streams, name: str, gap_mean: float, horizon: float, beyond: int = 0) -> Floats:
    """The times of a Poisson process up to the horizon, and `beyond` more."""
    expected = horizon / gap_mean
    count = int(expected + 10 * expected**0.5) + 50 + beyond  # Ten standard deviations to spare.
    times = gap_mean * np.cumsum(streams.draw(name, _UNIT, count))
    return times[: np.searchsorted(times, horizon, side="right") + beyond]


def _service_mean(parameters: ControlParameters, times: Floats) -> Floats:
    peak = parameters.peak_service_mean_min or parameters.service_mean_min
    return np.where(np.floor(times / parameters.phase_min).astype(np.int64) & 1, peak, parameters.service_mean_min)
