"""The nine activities, and the rules that follow from their order alone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dss.systems.change_management.parameters import PHASES, ChangeParameters


@dataclass(frozen=True, eq=False)
class Activity:
    """One of the nine activities, three to a phase."""

    number: int
    """From 1 to 9."""
    phase: int
    """From 0 to 2."""
    slot: int
    """It may start once every activity in an earlier slot is complete. Overlapping activities share a slot."""
    staff: tuple[int, int, int]
    name: str

    @property
    def ends_phase(self) -> bool:
        return self.number % 3 == 0


def activities(parameters: ChangeParameters) -> list[Activity]:
    """The nine activities in order, with the slots that the overlap gives them."""
    first, second = parameters.overlap_percent, parameters.production_overlap_percent
    design_slot = 3 - first // 33
    slots = (0, design_slot, design_slot + 3 - (first if second is None else second) // 33)
    return [
        Activity(3 * index + step + 1, index, slots[index] + step, phase.staff, f"{PHASES[index].title()} {step + 1}")
        for index, phase in enumerate(parameters.phases)
        for step in range(3)
    ]


def planned_effort(parameters: ChangeParameters) -> list[float]:
    """The person-days that each department expects to spend."""
    return [sum(3 * phase.activity_days.expected() * phase.staff[d] for phase in parameters.phases) for d in range(3)]


def review_share(review: str, activity: Activity) -> float:
    """The share of its scope that every department must have spent for the activity to pass outright."""
    x = activity.number / 9
    return {"stepped": (activity.phase + 1) / 3, "linear": x, "convex_up": math.sqrt(x), "concave_up": x * x}[review]


def rework_chances(
    parameters: ChangeParameters, activity: Activity, completeness: Sequence[float]
) -> tuple[float, float]:
    """Of an iteration and of an emergent change: means over the departments, weighted by the activity's staff."""
    weighted = [(people / sum(activity.staff), done) for people, done in zip(activity.staff, completeness, strict=True)]
    return (
        sum(weight * parameters.iteration_constant ** (2 - done) for weight, done in weighted),
        sum(weight * parameters.emergent_constant ** (1 + done) for weight, done in weighted),
    )


def undone(plan: Sequence[Activity], start: Activity, reviewed: Activity) -> list[Activity]:
    """What has to be done again when a review goes back to `start`: the way back to it, and all that built on it."""
    return [a for a in plan if start.number <= a.number <= reviewed.number or a.slot > start.slot]


def follow_ups(plan: Sequence[Activity], changed: Activity) -> list[Activity | None]:
    """Where a change may spread next, each as likely as the others. None ends it, which only production can."""
    later = [a for a in plan if a.slot > changed.slot and 0 <= a.phase - changed.phase <= 1]
    return [*later, None] if changed.phase == 2 else [*later]
