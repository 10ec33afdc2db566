"""The project's phases, how it is organised, and what disturbs it."""

from typing import Any, Literal, Self

from pydantic import model_validator

from dss.common.errors import InputError
from dss.models.parameters import Parameters, parameter
from dss.sampling import Duration

DEPARTMENTS = ("marketing", "engineering", "manufacturing")
PHASES = ("concept", "design", "production")
Overlap = Literal[0, 33, 66]


def _activity_days(shape: int) -> Any:
    days = {"distribution": "erlang", "mean": 2 * shape, "shape": shape}
    help = "A first attempt at one of the phase's three activities."
    return parameter(days, "Activity", unit="days", help=help, published=True, usual=(shape, 4 * shape))


def _change_days(low: float, mode: float, high: float) -> Any:
    days = {"distribution": "triangular", "low": low, "mode": mode, "high": high}
    return parameter(days, "Change", unit="days", help="An initiated change to one of its activities.", published=True)


def _staff(people: int, department: str) -> Any:
    help = f"From {department.lower()}, on each of the phase's activities."
    return parameter(people, f"{department} staff", unit="people", help=help, published=True, ge=1, le=100_000)


class Phase(Parameters):
    """The durations and staffing of a phase's three activities."""

    activity_days: Duration
    change_days: Duration
    marketing: int
    engineering: int
    manufacturing: int

    @property
    def staff(self) -> tuple[int, int, int]:
        """People on one activity, in the order of `DEPARTMENTS`."""
        return self.marketing, self.engineering, self.manufacturing


class Concept(Phase):
    """The first phase, led by marketing."""

    activity_days: Duration = _activity_days(4)
    change_days: Duration = _change_days(1.6, 2, 3.2)
    marketing: int = _staff(60, "Marketing")
    engineering: int = _staff(20, "Engineering")
    manufacturing: int = _staff(20, "Manufacturing")


class Design(Phase):
    """The second phase, led by engineering."""

    activity_days: Duration = _activity_days(6)
    change_days: Duration = _change_days(2.4, 3, 4.8)
    marketing: int = _staff(20, "Marketing")
    engineering: int = _staff(60, "Engineering")
    manufacturing: int = _staff(20, "Manufacturing")


class Production(Phase):
    """The third phase, led by manufacturing."""

    activity_days: Duration = _activity_days(10)
    change_days: Duration = _change_days(4, 5, 8)
    marketing: int = _staff(20, "Marketing")
    engineering: int = _staff(20, "Engineering")
    manufacturing: int = _staff(60, "Manufacturing")


class ChangeParameters(Parameters):
    """How the project is organised, and how much rework and change it meets."""

    overlap_percent: Overlap = parameter(
        0,
        "Overlap",
        unit="%",
        help="A phase starts after the one before (0), beside its third activity (33) or beside its second (66).",
        published=True,
    )
    production_overlap_percent: Overlap | None = parameter(
        None, "Overlap of production", unit="%", help="Set it if production overlaps design by another amount."
    )
    staff: int = parameter(
        100, "Staff", unit="people", help="In each of the three departments.", usual=(70, 200), ge=1, le=1_000_000
    )
    review: Literal["stepped", "linear", "convex_up", "concave_up"] = parameter(
        "stepped",
        "Review criterion",
        help="The share of the scope that must have been spent for an activity to pass without risk of rework: its "
        "phase over 3 or, with x as its number over 9, x, the square root of x, or x squared.",
    )
    iteration_constant: float = parameter(
        0.3,
        "Iteration constant",
        help="Raised to the power 1 + uncertainty, the chance of going back within a phase.",
        published=True,
        usual=(0, 0.6),
        ge=0,
        le=0.95,
        external=True,
    )
    emergent_constant: float = parameter(
        0.3,
        "Emergent-change constant",
        help="Raised to the power 1 + completeness, the chance of going back to an earlier phase.",
        published=True,
        usual=(0, 0.6),
        ge=0,
        le=0.95,
        external=True,
    )
    emergent_after: Literal["phase", "activity"] = parameter(
        "phase",
        "Emergent changes arise after each",
        help="Phase: only the review of a phase's last activity can reopen an earlier phase.",
    )
    review_counts: Literal["phases_so_far", "all_phases"] = parameter(
        "phases_so_far", "A review counts effort on", help="Whether overlapping work on later phases helps it to pass."
    )
    learning: bool = parameter(True, "Learning", help="Each repeat of an activity is quicker.", published=True)
    learning_factor: float = parameter(
        0.5,
        "Learning factor",
        help="A repeat's duration over that of the attempt before.",
        published=True,
        gt=0,
        le=1,
        external=True,
    )
    learning_floor: float = parameter(
        0.1,
        "Learning floor",
        help="The least share of a full duration that a repeat takes.",
        published=True,
        gt=0,
        le=1,
        external=True,
    )
    initiated_changes: bool = parameter(
        True, "Initiated changes", help="Whether requests arrive from outside.", external=True
    )
    change_gap_days: Duration = parameter(
        {"distribution": "exponential", "mean": 20},
        "Gap between requests",
        unit="days",
        help="From one request for a change to the next.",
        published=True,
        usual=(5, 40),
        external=True,
    )
    change_staff: int = parameter(
        10,
        "Staff on a change",
        unit="people",
        help="From each department, for each request in a batch.",
        published=True,
        usual=(5, 20),
        ge=1,
        le=100_000,
    )
    batch_size: int = parameter(
        1,
        "Batch size",
        unit="requests",
        help="Requests are held until there are this many, and made as one change by as many times the staff.",
        usual=(1, 4),
        ge=1,
        le=50,
    )
    propagation: bool = parameter(
        True, "Propagation", help="A change leads to further changes in later activities.", published=True
    )
    linked_items: int = parameter(
        0,
        "Linked product items",
        unit="items",
        help="A chain of other items in the product, to each of which a change spreads once.",
        usual=(0, 3),
        ge=0,
        le=10,
    )
    busy_rate: float = parameter(
        25.0, "Busy rate", unit="US$ an hour", help="For a person at work.", published=True, ge=0, le=1e6, external=True
    )
    idle_rate: float = parameter(
        10.0,
        "Idle rate",
        unit="US$ an hour",
        help="For a person with no work.",
        published=True,
        ge=0,
        le=1e6,
        external=True,
    )
    paid_hours: float = parameter(
        24.0, "Paid hours", unit="hours a day", help="The source's costs imply 24.", gt=0, le=24
    )
    deadline_days: float = parameter(
        180.0, "Deadline", unit="days", help="Lateness is measured from here.", usual=(100, 300), ge=0, le=1e6
    )
    concept: Concept = parameter({}, "Concept")
    design: Design = parameter({}, "Design")
    production: Production = parameter({}, "Production")

    @property
    def phases(self) -> tuple[Phase, Phase, Phase]:
        return self.concept, self.design, self.production

    @model_validator(mode="after")
    def _work_can_be_done(self) -> Self:
        for name, phase in zip(PHASES, self.phases, strict=True):
            if max(phase.staff) > self.staff:
                message = f"a {name} activity needs {max(phase.staff):,} people from one department. Raise the staff."
                raise InputError(message, path=("staff",))
            if not 0.001 <= phase.activity_days.expected() <= 1e5:
                message = "an activity should take from 0.001 to 100,000 days on average."
                raise InputError(message, path=(name, "activity_days"))
        if self.initiated_changes and (needed := self.change_staff * self.batch_size) > self.staff:
            message = (
                f"a batch of changes needs {needed:,} people from each department. Raise the staff, or batch fewer."
            )
            raise InputError(message, path=("staff",))
        if self.change_gap_days.expected() < 0.01:
            message = "requests should be at least 0.01 days apart. For none at all, set initiated_changes to false."
            raise InputError(message, path=("change_gap_days",))
        return self
