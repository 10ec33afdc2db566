"""The parameters that every bulk fleet has, whatever its materials and vessels.

Their defaults are those of the steel plant in Brito and others (2012), which names its costs but gives no amounts.
"""

import math
from abc import abstractmethod
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount
from dss.models.parameters import Parameters, parameter
from dss.sampling import Distribution, Duration

YEAR_DAYS = 365.0
MOST_VOYAGES = limits.EVENTS // 20
TOO_MANY_VOYAGES = f"a replication could make over {MOST_VOYAGES:,} voyages. Lower horizon_years or raise cargo_t."
MOST_VESSELS = 100
MOST_T = 1e12
_MOST_DAYS = limits.HORIZON_YEARS * YEAR_DAYS


class Route(NamedTuple):
    """One material as the engines take it. `name` is that of its terminal and yard, and `goods` that of a cargo."""

    key: str
    name: str
    goods: str
    share: float
    capacity_t: float
    sail: Distribution
    queue: Distribution
    load: Distribution
    mooring_usd: float


class Prices(NamedTuple):
    """What one vessel costs."""

    vessel_price_musd: float
    charter_usd_per_day: float
    sea_fuel_usd_per_day: float
    port_fuel_usd_per_day: float
    running_usd_per_day: float


class VesselClass(NamedTuple):
    """One class of vessel as the engines take it."""

    name: str
    vessels: int
    cargo_t: float
    prices: Prices
    chartered: bool = False
    sailing_factor: float = 1.0
    handling_factor: float = 1.0


def _bounded(days: Distribution) -> Distribution:
    if max(days.expected(), getattr(days, "sd", 0)) > _MOST_DAYS:
        raise ValueError(f"it is longer than the limit of {amount(_MOST_DAYS, 'days')}. Shorten it.")
    return days


Days = Annotated[Duration, AfterValidator(_bounded)]


def published_days(mean: float, cv: float, label: str, help: str, usual: tuple[float, float], **more: Any) -> Any:
    """Declare a gamma duration of which the source gives only the mean."""
    default = {"distribution": "gamma", "mean": mean, "cv": cv}
    help += " The default's mean is published; its spread is assumed."
    return parameter(default, label, unit="days", help=help, published="partly", usual=usual, **more)


def price(default: float, label: str, per: str, help: str) -> Any:
    """Declare an assumed price in US dollars, which nobody at the plant chooses."""
    usual = (default / 2, default * 2)
    return parameter(default, label, unit=f"US$ {per}", help=help, usual=usual, external=True, ge=0, le=1e9)


# fmt: off
class FleetTerms(Parameters):
    """The plant, the dispatch rule, dockings and money. A subclass adds the materials and the vessels."""

    # The plant
    demand_t_per_year: float = parameter(
        5_000_000, "Demand", unit="t a year", help="All that the plant uses when it runs for 365 days.",
        published=True, usual=(4_000_000, 7_000_000), external=True, ge=1, le=MOST_T)
    berths: int = parameter(
        1, "Berths", help="How many vessels can unload at once.", published=True, usual=(1, 3), ge=1, le=100)
    unload_days: Days = published_days(3.25, 0.1, "Unloading", "For one cargo, at the plant's berth.", (2, 5))
    safety_days: float = parameter(
        15, "Safety stock", unit="days", help="The safety level for all yards together, in days of demand.",
        published=True, usual=(5, 30), ge=0, le=1e6)
    opening_stock_share: float = parameter(
        0.9, "Opening stock", help="How full each yard is on the first day, from 0 to 1.", usual=(0.5, 1), ge=0, le=1)
    horizon_years: float = parameter(
        25, "Horizon", unit="years", help="The length of one replication.",
        published=True, usual=(5, 50), ge=0.001, le=limits.HORIZON_YEARS)

    # The terminals
    queue_level: float = parameter(
        1, "Queue level", help="Multiplies the queues at all terminals: at 2 they are twice as long.",
        published=True, usual=(0.5, 4), external=True, ge=0, le=1000)
    congestion_cv: float = parameter(
        0, "Spread of congestion",
        help="How much a terminal's queues differ between busy and quiet spells: the coefficient of variation of a "
        "gamma factor with mean 1. At 0, all spells are alike.",
        usual=(0, 1), external=True, ge=0, le=10)
    congestion_months: float = parameter(
        3, "Spell of congestion", unit="months", help="How long a terminal stays equally busy.",
        usual=(1, 12), external=True, ge=0.25, le=12 * limits.HORIZON_YEARS)
    dispatch: Literal["least_cover", "top_up", "rotation"] = parameter(
        "least_cover", "Dispatch rule",
        help="What an idle vessel fetches. Least cover: the material that would have the fewest days left on its "
        "return. Top up: the one whose yard has room soonest. Rotation: each in turn, in proportion to the blend.")

    # Docking
    charter: bool = parameter(
        False, "Charter during docking", help="A hired vessel stands in for each one that is in dock.", published=True)
    docking_interval_years: float | None = parameter(
        2.5, "Docking interval", unit="years", help="How often each owned vessel goes into dock. Not set: never.",
        published=True, usual=(1, 5), ge=0.1, le=1e6)
    docking_days: Days = parameter(
        {"distribution": "uniform", "low": 7, "high": 40}, "Docking", unit="days",
        help="Time out of service. The default's range is published; its uniform shape is assumed.",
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
    vessel_price_musd: float = price(55, "Vessel price", "M", "The price of one new vessel.")
    financed_share: float = parameter(
        0.8, "Financed share", help="The share of the price that is borrowed, from 0 to 1.", usual=(0, 0.9), ge=0, le=1)
    interest_rate: float = parameter(
        0.06, "Interest rate", help="Yearly interest on the loan: 0.06 is 6%.",
        usual=(0.02, 0.12), external=True, ge=0, le=1)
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
        0.1, "Discount rate", help="Yearly rate for present values: 0.1 is 10%.",
        usual=(0.04, 0.15), external=True, ge=0, le=1)
    charter_usd_per_day: float = price(35_000, "Charter hire", "a day", "For one vessel. It counts as investment.")

    # Operating costs
    sea_fuel_usd_per_day: float = price(16_000, "Fuel at sea", "a day", "For a vessel under way.")
    port_fuel_usd_per_day: float = price(3_000, "Fuel in port", "a day", "For a vessel at a berth or waiting.")
    running_usd_per_day: float = price(
        14_000, "Running cost", "a day", "Crew, stores, insurance and upkeep of each vessel owned, in dock too.")
    plant_mooring_usd: float = price(20_000, "Plant mooring", "a call", "Pilots and tugs at the plant's port.")
    # fmt: on

    @abstractmethod
    def routes(self) -> list[Route]:
        """The materials."""

    @abstractmethod
    def classes(self) -> list[VesselClass]:
        """The classes of vessel that have any vessels."""

    def prices(self) -> Prices:
        """What a vessel costs, unless its class has prices of its own."""
        return Prices(*[getattr(self, name) for name in Prices._fields])

    def likely_voyages(self, route: Route, classes: list[VesselClass]) -> float:
        """The voyages for which the plant has use or room or, if fewer, for which the fleet has time."""
        if not route.share:
            return 0.0
        wanted_t = route.share * self.demand_t_per_year * self.horizon_years
        wanted_t += (1 - self.opening_stock_share) * route.capacity_t
        sail, load = route.sail.expected(), route.load.expected()
        vessels, possible, least_t = 0, 0.0, math.inf
        for each in classes:
            if each.cargo_t <= route.capacity_t:
                passage_days = 2 * sail * each.sailing_factor + load * each.handling_factor
                possible += each.vessels * self.horizon_years * YEAR_DAYS / passage_days if passage_days else math.inf
                vessels, least_t = vessels + each.vessels, min(least_t, each.cargo_t)
        return min(wanted_t / least_t, possible) + vessels

    def check_voyages(self) -> None:
        """Refuse a run that would be too long."""
        classes = self.classes()
        if sum(self.likely_voyages(route, classes) for route in self.routes()) > MOST_VOYAGES:
            raise InputError(TOO_MANY_VOYAGES)
