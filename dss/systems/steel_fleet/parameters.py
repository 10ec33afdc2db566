"""The steel plant's two ores and its vessels. The source publishes mean durations, but no spreads."""

from typing import Any, Self

from pydantic import model_validator

from dss.common.errors import InputError
from dss.common.formatting import amount
from dss.models.parameters import Parameters, parameter
from dss.systems.bulk_fleet.terms import (
    MOST_T,
    MOST_VESSELS,
    Days,
    FleetTerms,
    Route,
    VesselClass,
    price,
    published_days,
)


def _leg(mean: float, cv: float, label: str, help: str, usual: tuple[float, float]) -> Any:
    return published_days(mean, cv, label, help, usual, external=True)


# fmt: off
class _Supply(Parameters):
    """The bare names are declared in `FleetTerms`. They fix the order, from which saved results' keys are made."""

    vessels: int = parameter(
        2, "Vessels", help="The size of the plant's own fleet.", published=True, usual=(1, 5), ge=1, le=MOST_VESSELS)
    charter: bool
    se_share: float = parameter(
        0.35, "South-east share", help="The share of south-east ore in the blend, from 0 to 1.",
        published=True, usual=(0.3, 0.4), ge=0, le=1)
    ne_capacity_t: float = parameter(
        500_000, "North-east yard", unit="t", help="Room for north-east ore at the plant.",
        published=True, usual=(150_000, 700_000), ge=0, le=MOST_T)
    se_capacity_t: float = parameter(
        275_000, "South-east yard", unit="t", help="Room for south-east ore at the plant.",
        published=True, usual=(150_000, 450_000), ge=0, le=MOST_T)
    demand_t_per_year: float
    cargo_t: float = parameter(
        120_000, "Cargo", unit="t", help="What a vessel carries on one voyage.",
        published=True, usual=(70_000, 150_000), ge=1, le=MOST_T)
    berths: int
    safety_days: float
    opening_stock_share: float
    horizon_years: float
    ne_sail_days: Days = _leg(2.7, 0.05, "North-east sailing", "Each way.", (2, 4))
    se_sail_days: Days = _leg(7.9, 0.05, "South-east sailing", "Each way.", (6, 10))
    ne_queue_days: Days = _leg(1.75, 0.3, "North-east queue", "At the terminal, at queue level 1.", (0.5, 7))
    se_queue_days: Days = _leg(1.25, 0.3, "South-east queue", "At the terminal, at queue level 1.", (0.5, 5))
    ne_load_days: Days = _leg(1.5, 0.1, "North-east loading", "For one cargo.", (1, 3))
    se_load_days: Days = _leg(1.4, 0.1, "South-east loading", "For one cargo.", (1, 3))
# fmt: on


class FleetParameters(FleetTerms, _Supply):
    """The parameters of `steel_fleet`."""

    ne_mooring_usd: float = price(30_000, "North-east mooring", "a call", "Dues, pilots and tugs at the terminal.")
    se_mooring_usd: float = price(35_000, "South-east mooring", "a call", "Dues, pilots and tugs at the terminal.")

    def routes(self) -> list[Route]:
        ne = self.ne_capacity_t, self.ne_sail_days, self.ne_queue_days, self.ne_load_days, self.ne_mooring_usd
        se = self.se_capacity_t, self.se_sail_days, self.se_queue_days, self.se_load_days, self.se_mooring_usd
        return [
            Route("ne", "north-east", "north-east ore", 1 - self.se_share, *ne),
            Route("se", "south-east", "south-east ore", self.se_share, *se),
        ]

    def classes(self) -> list[VesselClass]:
        return [VesselClass("vessel", self.vessels, self.cargo_t, self.prices())]

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        for route in self.routes():
            if route.share and route.capacity_t < self.cargo_t:
                key = f"{route.key}_capacity_t"
                raise InputError(
                    f"the {route.name} yard holds {amount(route.capacity_t, 't')}, so it can never take a cargo of "
                    f"{amount(self.cargo_t, 't')}. Raise {key} or lower cargo_t.",
                    path=(key,),
                )
        self.check_voyages()
        return self
