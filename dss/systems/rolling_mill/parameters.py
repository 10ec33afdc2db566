"""The four types of roll, the mill's change rules, and the shop's machines."""

from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import model_validator

from dss.common.errors import InputError
from dss.models.parameters import Parameters, parameter
from dss.sampling import Duration

WEEK_MIN = 7 * 24 * 60
MOST_ROLL_VISITS = 1_000_000


@dataclass(frozen=True, eq=False)
class RollType:
    """One of the four types of roll."""

    key: str
    label: str
    batch: int
    """The rolls in a set, which are changed together."""
    work: bool
    stands: str
    priority: int
    """Of sets that arrive at the same instant, the lowest goes first."""


ROLL_TYPES = (
    RollType("large_work", "Large work rolls", 8, True, "1 to 4", 0),
    RollType("small_work", "Small work rolls", 2, True, "5", 1),
    RollType("large_intermediate", "Large intermediate rolls", 8, False, "1 to 4", 2),
    RollType("small_intermediate", "Small intermediate rolls", 2, False, "5", 3),
)


def _spares(index: int) -> Any:
    kind = ROLL_TYPES[index]
    help = f"Sets of {kind.batch} rolls, besides the one in the stands."
    return parameter(2, kind.label, unit="sets", help=help, usual=(0, 4), ge=0, le=100)


def _life(index: int, minutes: float) -> Any:
    label, help = ROLL_TYPES[index].label, "Of rolling, from one grinding to the next."
    return parameter(minutes, label, unit="min", help=help, published=True, external=True, ge=1, le=1e6)


def _machines(label: str, help: str) -> Any:
    return parameter(1, label, help=help, published=True, usual=(1, 3), ge=1, le=20)


def _minutes(minutes: float, label: str, help: str) -> Any:
    return parameter(minutes, label, unit="min", help=help, usual=(minutes / 2, 2 * minutes))


class SpareSets(Parameters):
    """The spare sets of each type of roll."""

    large_work: int = _spares(0)
    small_work: int = _spares(1)
    large_intermediate: int = _spares(2)
    small_intermediate: int = _spares(3)


class Lives(Parameters):
    """The minutes of rolling that each type of roll lasts."""

    large_work: float = _life(0, 438)
    small_work: float = _life(1, 288)
    large_intermediate: float = _life(2, 3228)
    small_intermediate: float = _life(3, 1452)


class MillParameters(Parameters):
    """The parameters of `rolling_mill`."""

    horizon_weeks: float = parameter(
        26.0, "Horizon", unit="weeks", help="The warm-up included.", published=True, usual=(8, 52), ge=0.01, le=520
    )
    warm_up_weeks: float = parameter(
        4.0, "Warm-up", unit="weeks", help="Left out of every metric.", published=True, usual=(0, 8), ge=0
    )
    spare_sets: SpareSets = parameter({}, "Spare sets")
    life_min: Lives = parameter({}, "Life")
    wear_rate: float = parameter(
        1.0,
        "Wear rate",
        help="Every life is divided by this; harder steel raises it.",
        usual=(0.8, 1.4),
        external=True,
        ge=0.1,
        le=10,
    )
    mill: Literal["detailed", "simplified"] = parameter(
        "detailed", "Mill", help="The simplified mill has no change rules: each set comes out at the end of its life."
    )
    change_threshold_percent: float = parameter(
        10.0,
        "Change threshold",
        unit="%",
        help="At any change, sets with less than this of their life left come out too. Fitted to published intervals.",
        usual=(0, 30),
        ge=0,
        le=100,
    )
    coupled_changes: bool = parameter(
        True, "Coupled changes", help="A stand's work rolls come out with its intermediate rolls.", published=True
    )
    change_min: Duration = parameter(
        0, "Roll change", unit="min", help="The halt for a change, once the fresh rolls are at hand.", usual=(0, 20)
    )
    work_spares_start: Literal["fresh", "worn"] = parameter(
        "fresh", "Spare work rolls start", help="Fresh in the mill's racks, or worn and due at the shop."
    )
    intermediate_spares_start: Literal["fresh", "worn"] = parameter(
        "fresh", "Spare intermediate rolls start", help="Fresh in the mill's racks, or worn and due at the shop."
    )
    work_grinders: int = _machines("Work-roll grinders", "They grind work rolls only.")
    intermediate_grinders: int = _machines("Intermediate-roll grinders", "When idle they help out with work rolls.")
    texturing_machines: int = _machines("Texturing machines", "They treat work rolls after grinding.")
    transfer_cars: int = _machines("Transfer cars", "Each carries one set between mill and shop.")
    work_grinding_min: Duration = _minutes(50, "Grinding a work roll", "On a work-roll grinder.")
    borrowed_grinding_min: Duration = _minutes(70, "Grinding a work roll elsewhere", "On an intermediate-roll grinder.")
    intermediate_grinding_min: Duration = _minutes(120, "Grinding an intermediate roll", "For one roll.")
    texturing_min: Duration = _minutes(35, "Texturing", "For one work roll.")
    car_trip_min: Duration = _minutes(15, "Car trip", "With one set, either way.")
    crane_move_min: Duration = _minutes(3, "Crane move", "With one roll.")
    loader_move_min: Duration = _minutes(2, "Loader move", "With one roll.")
    rack_sets: int = parameter(
        4, "Racks at the mill", unit="sets", help="Room for fresh sets of each type.", usual=(1, 5), ge=1, le=100
    )
    entry_slots: int = parameter(
        40, "Entry slots", unit="rolls", help="In the shop's stand-by area, for worn rolls.", ge=8, le=10_000
    )
    exit_slots: int = parameter(
        40, "Exit slots", unit="rolls", help="In the shop's stand-by area, for fresh rolls.", ge=20, le=10_000
    )
    exchange_slots: int = parameter(
        8,
        "Exchange slots",
        unit="rolls",
        help="For work rolls, and as many for intermediate rolls, in each exchange area.",
        ge=1,
        le=10_000,
    )
    grinder_slots: int = parameter(
        2, "Grinder buffer", unit="rolls", help="Positions beside each grinder.", published=True, ge=0, le=100
    )

    def spares(self, kind: RollType) -> int:
        """The spare sets of one type."""
        return int(getattr(self.spare_sets, kind.key))

    def life(self, kind: RollType) -> float:
        """The minutes of rolling that a set lasts, at this wear rate."""
        return float(getattr(self.life_min, kind.key)) / self.wear_rate

    def fresh_at_start(self, kind: RollType) -> int:
        """The spare sets that start fresh. The others start worn."""
        start = self.work_spares_start if kind.work else self.intermediate_spares_start
        return self.spares(kind) if start == "fresh" else 0

    def racked_at_start(self, kind: RollType) -> int:
        """Fresh sets that the racks cannot hold start at the shop's exit."""
        return min(self.fresh_at_start(kind), self.rack_sets)

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        if self.warm_up_weeks > self.horizon_weeks - 0.001:
            raise InputError("the warm-up takes the whole horizon. Shorten it.", path=("warm_up_weeks",))
        # Sets that the racks cannot take wait at the exit, and must never shut out a set that the mill is waiting for.
        needed = sum(kind.batch * max(self.spares(kind) - self.rack_sets, 1) for kind in ROLL_TYPES)
        if self.exit_slots < needed:
            message = f"so many spares could deadlock the shop. Give it {needed:,} exit slots, or enlarge the racks."
            raise InputError(message, path=("exit_slots",))
        changes = self.horizon_weeks * WEEK_MIN * sum(1 / self.life(kind) for kind in ROLL_TYPES)
        if changes * sum(kind.batch for kind in ROLL_TYPES) > MOST_ROLL_VISITS:
            message = "too many rolls would wear out in one run. Shorten the horizon, or lengthen the lives."
            raise InputError(message, path=("horizon_weeks",))
        return self
