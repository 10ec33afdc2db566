"""The fleet's parameters. The source publishes mean durations but no spreads, and names its costs but no amounts."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount
from dss.models.parameters import Parameters, parameter
from dss.sampling import Distribution, Duration

YEAR_DAYS = 365.0
MOST_VOYAGES = limits.EVENTS // 20
TOO_MANY_VOYAGES = f"a replication could make over {MOST_VOYAGES:,} voyages. Lower horizon_years or raise cargo_t."
_MOST_T = 1e12
_MOST_DAYS = limits.HORIZON_YEARS * YEAR_DAYS


def _bounded(days: Distribution) -> Distribution:
    if max(days.expected(), getattr(days, "sd", 0)) > _MOST_DAYS:
        raise ValueError(f"it is longer than the limit of {amount(_MOST_DAYS, 'days')}. Shorten it.")
    return days


Days = Annotated[Duration, AfterValidator(_bounded)]


def passage_days(sail: Distribution, load: Distribution) -> float:
    """The mean time out, loading and back, without the queue."""
    return 2 * sail.expected() + load.expected()


def _days(mean: float, cv: float, label: str, help: str, usual: tuple[float, float], external: bool = True) -> Any:
    default = {"distribution": "gamma", "mean": mean, "cv": cv}
    help += " The mean is published; the spread is assumed."
    return parameter(default, label, unit="days", help=help, published="partly", usual=usual, external=external)


def _money(default: float, label: str, per: str, help: str) -> Any:
    usual = (default / 2, default * 2)
    return parameter(default, label, unit=f"US$ {per}", help=help, usual=usual, external=True, ge=0, le=1e9)


# fmt: off
class FleetParameters(Parameters):
    # The decision
    vessels: int = parameter(
        2, "Vessels", help="The size of the plant's own fleet.", published=True, usual=(1, 5), ge=1, le=100)
    charter: bool = parameter(
        False, "Charter during docking", help="A hired vessel stands in for each one that is in dock.", published=True)
    se_share: float = parameter(
        0.35, "South-east share", help="The share of south-east ore in the blend, from 0 to 1.",
        published=True, usual=(0.3, 0.4), ge=0, le=1)
    ne_capacity_t: float = parameter(
        500_000, "North-east yard", unit="t", help="Room for north-east ore at the plant.",
        published=True, usual=(150_000, 700_000), ge=0, le=_MOST_T)
    se_capacity_t: float = parameter(
        275_000, "South-east yard", unit="t", help="Room for south-east ore at the plant.",
        published=True, usual=(150_000, 450_000), ge=0, le=_MOST_T)

    # The plant
    demand_t_per_year: float = parameter(
        5_000_000, "Demand", unit="t a year", help="Ore that the plant uses when it runs for all 365 days.",
        published=True, usual=(4_000_000, 7_000_000), external=True, ge=1, le=_MOST_T)
    cargo_t: float = parameter(
        120_000, "Cargo", unit="t", help="What a vessel carries on one voyage.",
        published=True, usual=(70_000, 150_000), ge=1, le=_MOST_T)
    berths: int = parameter(
        1, "Berths", help="How many vessels can unload at once.", published=True, usual=(1, 3), ge=1, le=100)
    safety_days: float = parameter(
        15, "Safety stock", unit="days", help="The safety level for both ores together, in days of demand.",
        published=True, usual=(5, 30), ge=0, le=1e6)
    opening_stock_share: float = parameter(
        0.9, "Opening stock", help="How full each yard is on the first day, from 0 to 1.", usual=(0.5, 1), ge=0, le=1)
    horizon_years: float = parameter(
        25, "Horizon", unit="years", help="The length of one replication.",
        published=True, usual=(5, 50), ge=0.001, le=limits.HORIZON_YEARS)

    # A voyage
    ne_sail_days: Days = _days(2.7, 0.05, "North-east sailing", "Each way.", (2, 4))
    se_sail_days: Days = _days(7.9, 0.05, "South-east sailing", "Each way.", (6, 10))
    ne_queue_days: Days = _days(1.75, 0.3, "North-east queue", "At the terminal, at queue level 1.", (0.5, 7))
    se_queue_days: Days = _days(1.25, 0.3, "South-east queue", "At the terminal, at queue level 1.", (0.5, 5))
    ne_load_days: Days = _days(1.5, 0.1, "North-east loading", "For one cargo.", (1, 3))
    se_load_days: Days = _days(1.4, 0.1, "South-east loading", "For one cargo.", (1, 3))
    unload_days: Days = _days(3.25, 0.1, "Unloading", "For one cargo, at the plant's berth.", (2, 5), external=False)
    queue_level: float = parameter(
        1, "Queue level", help="Multiplies the queues at both terminals. The source uses levels 1, 2 and 3.",
        published=True, usual=(0.5, 4), external=True, ge=0, le=1000)
    congestion_cv: float = parameter(
        0, "Spread of congestion",
        help="In each spell, a terminal's queues are multiplied by one gamma factor with mean 1 and this coefficient "
        "of variation. At 0, all spells are alike.",
        usual=(0, 1), external=True, ge=0, le=10)
    congestion_months: float = parameter(
        3, "Spell of congestion", unit="months", help="How long a terminal stays equally busy.",
        usual=(1, 12), external=True, ge=0.25, le=12 * limits.HORIZON_YEARS)
    dispatch: Literal["least_cover", "top_up", "rotation"] = parameter(
        "least_cover", "Dispatch rule",
        help="Which ore an idle vessel fetches. Least cover: the one that would have the fewest days left on its "
        "return. Top up: the same, but the other ore if that one's yard has room sooner. Rotation: the terminals in "
        "a fixed order that follows the blend.")

    # Docking
    docking_interval_years: float | None = parameter(
        2.5, "Docking interval", unit="years", help="How often each vessel goes into dock. Not set: never.",
        published=True, usual=(1, 5), ge=0.1, le=1e6)
    docking_days: Days = parameter(
        {"distribution": "uniform", "low": 7, "high": 40}, "Docking", unit="days",
        help="Time out of service. The range is published; its uniform shape is assumed.",
        published="partly", usual=(7, 40), external=True)
    docking_stagger: float = parameter(
        1, "Docking stagger", help="At 1, dockings are spread evenly over the interval; at 0, all fall due together.",
        usual=(0, 1), ge=0, le=1)

    # Measuring the supported queue
    stoppage_limit_days_per_year: float | None = parameter(
        None, "Stoppage limit", unit="days a year",
        help="When set, the supported queue is measured: the longest mean queue at which stoppages stay within this "
        "limit, up to 16 times that of level 1. It takes ten more runs for each replication.",
        usual=(0, 10), ge=0, le=YEAR_DAYS)

    # Investment
    vessel_price_musd: float = _money(55, "Vessel price", "M", "The price of one new vessel.")
    financed_share: float = parameter(
        0.8, "Financed share", help="The share of the price that is borrowed, from 0 to 1.", usual=(0, 0.9), ge=0, le=1)
    interest_rate: float = parameter(
        0.06, "Interest rate", help="Yearly interest on the loan: 0.06 is 6%.", usual=(0.02, 0.12), ge=0, le=1)
    grace_years: int = parameter(
        2, "Grace period", unit="years", help="Years in which only interest is paid.", usual=(0, 4), ge=0, le=100)
    amortisation_years: int = parameter(
        15, "Amortisation period", unit="years", help="Years of equal repayments, after the grace period.",
        usual=(5, 20), ge=1, le=100)
    service_life_years: float = parameter(
        25, "Service life", unit="years",
        help="A vessel is replaced at this age. Life that is left at the horizon is credited in proportion.",
        usual=(15, 30), ge=1, le=1000)
    discount_rate: float = parameter(
        0.1, "Discount rate", help="Yearly rate for present values: 0.1 is 10%.", usual=(0.04, 0.15), ge=0, le=1)
    charter_usd_per_day: float = _money(35_000, "Charter hire", "a day", "It counts as investment, as in the source.")

    # Operating costs
    sea_fuel_usd_per_day: float = _money(16_000, "Fuel at sea", "a day", "For a vessel under way.")
    port_fuel_usd_per_day: float = _money(3_000, "Fuel in port", "a day", "For a vessel at a berth or waiting.")
    running_usd_per_day: float = _money(
        14_000, "Running cost", "a day", "Crew, stores, insurance and upkeep of each vessel owned, in dock too.")
    ne_mooring_usd: float = _money(30_000, "North-east mooring", "a call", "Dues, pilots and tugs at the terminal.")
    se_mooring_usd: float = _money(35_000, "South-east mooring", "a call", "Dues, pilots and tugs at the terminal.")
    plant_mooring_usd: float = _money(20_000, "Plant mooring", "a call", "Pilots and tugs at the plant's port.")
    # fmt: on

    def likely_voyages(self) -> tuple[float, float]:
        """For each ore, the voyages that the plant has use or room for, or, if fewer, that the fleet has time for."""

        def voyages(share: float, capacity_t: float, passage: float) -> float:
            if not share:
                return 0.0
            wanted_t = share * self.demand_t_per_year * self.horizon_years + (1 - self.opening_stock_share) * capacity_t
            possible = self.vessels * self.horizon_years * YEAR_DAYS / passage if passage else math.inf
            return min(wanted_t / self.cargo_t, possible) + self.vessels

        return (
            voyages(1 - self.se_share, self.ne_capacity_t, passage_days(self.ne_sail_days, self.ne_load_days)),
            voyages(self.se_share, self.se_capacity_t, passage_days(self.se_sail_days, self.se_load_days)),
        )

    @model_validator(mode="after")
    def _within_the_limit(self) -> Self:
        if sum(self.likely_voyages()) > MOST_VOYAGES:
            raise InputError(TOO_MANY_VOYAGES)
        return self

    @model_validator(mode="after")
    def _yards_take_a_cargo(self) -> Self:
        for key, ore, used in (
            ("ne_capacity_t", "north-east", self.se_share < 1),
            ("se_capacity_t", "south-east", self.se_share > 0),
        ):
            if used and getattr(self, key) < self.cargo_t:
                raise InputError(
                    f"the {ore} yard holds {amount(getattr(self, key), 't')}, so it can never take a cargo of "
                    f"{amount(self.cargo_t, 't')}. Raise {key} or lower cargo_t.",
                    path=(key,),
                )
        return self
