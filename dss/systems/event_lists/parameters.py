"""The workload, and the settings of each event list."""

from typing import Literal, Self

from pydantic import model_validator

from dss.common import limits
from dss.common.errors import InputError
from dss.models.parameters import Parameters, parameter
from dss.sampling import Duration

Structure = Literal["heap", "sorted_list", "calendar_queue", "digest_queue"]
MOST_VISITS = 100 * limits.EVENTS


class EventListParameters(Parameters):
    """The structure, its settings and the workload."""

    structure: Structure = parameter("heap", "Event list", help="The structure that holds the pending events.")
    pending_events: int = parameter(
        3000, "Pending events", unit="events", help="How many events the list holds throughout.",
        ge=1, le=500_000, usual=(100, 10_000), external=True,
    )  # fmt: skip
    holds: int = parameter(
        10_000, "Holds", unit="holds", help="Each hold removes the first event and inserts a new one.",
        ge=1, le=1_000_000, usual=(1000, 50_000),
    )  # fmt: skip
    delay_s: Duration = parameter(
        {"distribution": "exponential", "mean": 1}, "Delay", unit="s",
        help="How far ahead of the clock a new event is scheduled.", external=True,
    )  # fmt: skip
    tie_share: float = parameter(
        0, "Share of ties", help="The share of events that are put off to the next beat, and so fall due together.",
        ge=0, le=1, usual=(0, 1), external=True,
    )  # fmt: skip
    beat_s: float = parameter(
        0.25, "Beat", unit="s", help="The interval between the instants at which tied events fall due.",
        ge=1e-9, le=1e9, usual=(0.05, 1),
    )  # fmt: skip
    urgent_share: float = parameter(
        0, "Share of urgent events", help="An urgent event goes before ordinary ones that are due at the same time.",
        ge=0, le=1, usual=(0, 1),
    )  # fmt: skip
    bucket_width_s: float | None = parameter(
        None, "Calendar: bucket width", unit="s", help="If not set, three times the mean gap between removals.",
        ge=1e-12, le=1e12,
    )  # fmt: skip
    buckets: int | None = parameter(
        None, "Calendar: buckets", unit="buckets", help="If not set, one for each pending event.", ge=1, le=1_000_000
    )
    digest_keys_per_delay: float = parameter(
        8, "Digest: resolution", unit="keys", help="How many digest keys span one mean delay.",
        gt=0, le=1e6, usual=(1, 128),
    )  # fmt: skip
    ring_size: int = parameter(
        64, "Digest: ring size", unit="slots", help="The ring holds one entry fewer, so size 1 is the sorted list.",
        ge=1, le=100_000, usual=(1, 512),
    )  # fmt: skip
    cache_ratio: float = parameter(
        10, "Memory to cache latency", unit="times",
        help="How much cheaper a step along an array is than following a pointer. Affects the weighted visits only.",
        ge=1, le=1000, usual=(1, 50),
    )  # fmt: skip

    @model_validator(mode="after")
    def _feasible(self) -> Self:
        if not 1e-9 <= self.delay_s.expected() <= 1e9:
            raise InputError("the mean delay should be from 1e-9 to 1e9 seconds. Change it.", path=("delay_s",))
        visits = self.pending_events * (self.pending_events / 4 + self.holds / 2)
        if self.structure == "sorted_list" and visits > MOST_VISITS:
            message = f"a sorted list would make about {visits:,.0f} visits, and the limit is {MOST_VISITS:,}."
            raise InputError(f"{message} Lower pending_events or holds.", path=("pending_events",))
        return self
