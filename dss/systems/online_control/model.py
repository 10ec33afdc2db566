"""The model's declaration, and its metrics."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import percent
from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.online_control.parameters import RULES, WINDOWS, ControlParameters

if TYPE_CHECKING:
    from dss.systems.online_control.simulation import Run

CRITERIA = (
    Metric("time_in_system_min", "Time in system", "min", "The mean time from arrival to departure."),
    Metric("process_productivity", "Process productivity", "", "The share of time that the machine works.", "higher"),
    Metric("lateness_min", "Lateness", "min", "The mean time past the due date; a job on time counts as 0."),
    Metric("job_productivity", "Job productivity", "", "The mean share of a job's stay that is service.", "higher"),
    Metric("queue_length", "Queue length", "jobs", "The number waiting, averaged over time."),
)
"""What the controller compares, in the order in which a trial returns them."""


class OnlineControl(Model[ControlParameters]):
    """One machine whose queue rule is chosen by look-ahead simulation, after Morris (2001)."""

    name = "online_control"
    title = "On-line control by look-ahead"
    description = (
        "One machine serves jobs under a fixed queue rule, or under a controller that keeps simulating five rules "
        "from a snapshot of the plant and switches to one that does better."
    )
    engines = ("compiled",)
    time_unit = "min"
    parameters = ControlParameters
    metrics = (
        *CRITERIA,
        Metric("longest_stay_min", "Longest stay", "min", "The longest time in system, counting jobs still there."),
        Metric("late_jobs_pct", "Late jobs", "%", "The share of departures that are past their due date."),
        Metric("switches", "Switches", "switches", "Changes of rule after the warm-up."),
        Metric("trials", "Trials", "trials", "Look-ahead simulations after the warm-up."),
        Metric("mean_window_trials", "Mean window", "trials", "The mean size of a comparison; 0 if there was none."),
        *(
            Metric(
                f"{rule}_time_pct", f"Time under {rule.upper()}", "%", "The share of time that it is chosen.", "higher"
            )
            for rule in RULES
        ),
    )

    def warnings(self, parameters: ControlParameters) -> Sequence[str]:
        """Says if the machine is overloaded, or the controller has no room to act."""
        found = []
        if parameters.peak_load >= 1:
            found.append(
                f"The load reaches {percent(parameters.peak_load)}, so the queue grows for as long as that lasts."
            )
        if parameters.controlled and WINDOWS[0] * parameters.trial_gap_mean_min >= parameters.horizon_min:
            found.append(
                f"The controller needs {WINDOWS[0]} trials of each rule before it acts, which this run is too short "
                "to expect. Lengthen the run or shorten the gap between trials."
            )
        if parameters.controlled and parameters.adaptive_window and parameters.window_trials == WINDOWS[0]:
            found.append("The adaptive window has no room to grow. Raise the largest window.")
        return found

    def prepare(self) -> None:
        self.replicate(ControlParameters(horizon_min=500), Streams(0, 0), Trace(on=False))

    def replicate(self, parameters: ControlParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        from dss.systems.online_control.recording import record
        from dss.systems.online_control.simulation import simulate

        run = simulate(parameters, streams, watch=bool(trace))
        metrics = _plant_metrics(parameters, run) | _control_metrics(parameters, run)
        if trace:
            record(trace, parameters, run)
        return {name: float(value) for name, value in metrics.items()}

    def pictures(self, parameters: ControlParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.online_control.pictures import pictures

        return pictures(parameters, trace, CRITERIA)


def _plant_metrics(parameters: ControlParameters, run: "Run") -> dict[str, float]:
    first, last = parameters.warm_up_min, parameters.horizon_min
    arrival, start, service, due = (run.jobs[field] for field in ("arrival", "start", "service", "due"))
    departure = start + service
    done = (first < departure) & (departure <= last)
    if not done.any():
        raise InputError("no job finished after the warm-up. Lengthen horizon_min.", path=("horizon_min",))
    stay = (start - arrival)[done] + service[done]
    overdue = (departure - due)[done]
    arrived, started, left = (np.clip(times, first, last) for times in (arrival, start, departure))
    return {
        "time_in_system_min": stay.mean(),
        "process_productivity": (left - started).sum() / (last - first),
        "lateness_min": np.maximum(overdue, 0).mean(),
        "job_productivity": (service[done] / stay).mean(),
        "queue_length": (started - arrived).sum() / (last - first),
        "longest_stay_min": (left - arrival)[departure > first].max(),
        "late_jobs_pct": 100 * (overdue > 0).mean(),
    }


def _control_metrics(parameters: ControlParameters, run: "Run") -> dict[str, float]:
    first, last = parameters.warm_up_min, parameters.horizon_min
    spans = np.diff(np.clip(np.append(run.rule_starts, last), first, last))
    shares = 100 * np.bincount(run.rules, spans, len(RULES)) / (last - first)
    trials = run.trials[(run.trials["time"] > first) & parameters.controlled]
    windows = trials["window"][trials["window"] > 0]
    return {
        "switches": (run.rule_starts > first).sum(),
        "trials": len(trials),
        "mean_window_trials": windows.mean() if len(windows) else 0,
    } | {f"{rule}_time_pct": share for rule, share in zip(RULES, shares, strict=True)}
