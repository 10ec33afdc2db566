"""The plant, its load and its controller."""

from typing import Literal, Self

from pydantic import model_validator

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import number
from dss.models.parameters import Parameters, parameter

RULES = ("fifo", "lifo", "edd", "lpt", "spt")
WINDOWS = (50, 100, 250, 500, 1000, 2000)

MOST_JOBS = limits.EVENTS // 10
MOST_TRIALS = limits.EVENTS // 10
MOST_LOOK_AHEAD_WORK = 100 * limits.EVENTS
MOST_LOAD = 2


def _importance(label: str) -> float:
    weight: float = parameter(
        5, label, unit="points", help="What this criterion is worth to the controller; 0 leaves it out.",
        published=True, ge=0, le=10, usual=(0, 10),
    )  # fmt: skip
    return weight


class Importance(Parameters):
    """In the order in which a trial returns its results."""

    time_in_system: float = _importance("Time in system")
    process_productivity: float = _importance("Process productivity")
    lateness: float = _importance("Lateness")
    job_productivity: float = _importance("Job productivity")
    queue_length: float = _importance("Queue length")


class ControlParameters(Parameters):
    """The load, the policy and the controller's settings."""

    policy: Literal["fifo", "lifo", "edd", "lpt", "spt", "technique_1", "technique_2"] = parameter(
        "fifo", "Policy", published=True,
        help="First in, last in, earliest due date, longest or shortest job first; or a controller that picks one.",
    )  # fmt: skip
    arrival_gap_mean_min: float = parameter(
        10, "Mean gap between arrivals", unit="min", help="Gaps are exponential.",
        published=True, ge=0.001, le=1e6, usual=(7.5, 20), external=True,
    )  # fmt: skip
    service_mean_min: float = parameter(
        7, "Mean service time", unit="min", help="Exponential, and known on arrival. The source uses 7 and 9.",
        published=True, ge=0.001, le=1e6, usual=(3, 9.5),
    )  # fmt: skip
    due_allowance_mean_min: float = parameter(
        20, "Mean time allowed", unit="min", help="A job is due an exponential time after it arrives.",
        published=True, ge=0.001, le=1e6, usual=(5, 200), external=True,
    )  # fmt: skip
    peak_service_mean_min: float | None = parameter(
        None, "Mean service time in a peak", unit="min",
        help="If set, the load changes: ordinary phases and peaks take turns.", ge=0.001, le=1e6, external=True,
    )  # fmt: skip
    phase_min: float = parameter(
        5000, "Length of a phase", unit="min", help="How long each ordinary phase and each peak lasts.",
        ge=1, le=1e9, usual=(1000, 20_000), external=True,
    )  # fmt: skip
    horizon_min: float = parameter(
        20_000, "Length of the run", unit="min", help="It includes the warm-up. The source runs a million or more.",
        gt=0, le=1e9, usual=(10_000, 200_000),
    )  # fmt: skip
    warm_up_min: float = parameter(
        0, "Warm-up", unit="min", help="The start of the run that the metrics leave out.", ge=0, usual=(0, 5000)
    )
    goals: Literal["conflicting", "natural"] = parameter(
        "conflicting", "Controller's goals", published=True,
        help="The source provokes switching by seeking short stays but lateness, long queues and low productivity. "
        "Natural goals seek what a manager would.",
    )  # fmt: skip
    importance: Importance = parameter(Importance(), "Importance")
    mode: Literal["corrected", "as_listed"] = parameter(
        "corrected", "Program", help="The method as the source describes it, or with its printed program's faults."
    )
    look_ahead: Literal["true_future", "sampled_future"] = parameter(
        "true_future", "What trials see", published=True,
        help="The jobs that will really come, or a sample at the present load that all five rules share.",
    )  # fmt: skip
    look_ahead_jobs: int = parameter(
        100, "Length of a trial", unit="jobs", help="Departures simulated in each trial. The source uses 1,000.",
        ge=1, le=5000, usual=(10, 1000),
    )  # fmt: skip
    trial_gap_mean_min: float = parameter(
        50, "Mean gap between trials", unit="min", help="For each rule; exponential. The source uses 10.",
        ge=0.001, le=1e9, usual=(10, 200),
    )  # fmt: skip
    window_trials: Literal[50, 100, 250, 500, 1000, 2000] = parameter(
        50, "Largest window", unit="trials", help="The most recent trials that are compared. The source uses 500."
    )
    adaptive_window: bool = parameter(
        False, "Adaptive window", published=True,
        help="Widen the window only while each confidence interval lies inside the one before.",
    )  # fmt: skip
    lowest_confidence_pct: int = parameter(
        51, "Technique 2: lowest confidence", unit="%", help="A difference that is less certain earns nothing.",
        published=True, ge=51, le=99, usual=(51, 99),
    )  # fmt: skip
    rescale_confidence: bool = parameter(
        False, "Technique 2: rescale confidence", published=True,
        help="Let 50% to 100% confidence earn from none to all of the importance.",
    )  # fmt: skip

    @property
    def controlled(self) -> bool:
        """Whether a controller chooses the rule."""
        return self.policy not in RULES

    @property
    def peak_load(self) -> float:
        """The highest ratio of work arriving to time available."""
        return max(self.service_mean_min, self.peak_service_mean_min or 0) / self.arrival_gap_mean_min

    @model_validator(mode="after")
    def _feasible(self) -> Self:
        if self.warm_up_min >= self.horizon_min:
            message = f"the warm-up ({number(self.warm_up_min)} min) takes the whole run."
            raise InputError(f"{message} Shorten warm_up_min or lengthen horizon_min.", path=("warm_up_min",))
        if self.peak_load > MOST_LOAD:
            message = f"work arrives {number(self.peak_load)} times as fast as it is done; the limit is {MOST_LOAD}."
            raise InputError(f"{message} Shorten the service or lengthen the gap.", path=("service_mean_min",))
        jobs = self.horizon_min / self.arrival_gap_mean_min
        _at_most(jobs, MOST_JOBS, "jobs", "Shorten horizon_min.")
        if self.controlled:
            trials = len(RULES) * self.horizon_min / self.trial_gap_mean_min
            _at_most(trials, MOST_TRIALS, "trials", "Shorten horizon_min or lengthen trial_gap_mean_min.")
            backlog = jobs * max(0, 1 - 1 / self.peak_load)  # Each trial copies the queue.
            work = trials * (self.look_ahead_jobs + backlog)
            _at_most(work, MOST_LOOK_AHEAD_WORK, "look-ahead jobs", "Lower horizon_min, look_ahead_jobs or the load.")
        return self


def _at_most(count: float, limit: int, what: str, remedy: str) -> None:
    if count > limit:
        message = f"a replication would take about {count:,.0f} {what}, and the limit is {limit:,}. {remedy}"
        raise InputError(message, path=("horizon_min",))
