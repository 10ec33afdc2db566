"""What a run costs, in millions of US dollars."""

import functools
import math
from collections.abc import Iterator

from dss.systems.steel_fleet.inputs import State
from dss.systems.steel_fleet.parameters import FleetParameters

_MILLION = 1e6


def loan_schedule(interest_rate: float, grace_years: int, amortisation_years: int) -> Iterator[float]:
    """The payment at the end of each year on a loan of 1: interest on the balance, then equal repayments too."""
    balance = 1.0
    for year in range(grace_years + amortisation_years):
        repayment = 1 / amortisation_years if year >= grace_years else 0.0
        yield interest_rate * balance + repayment
        balance -= repayment


@functools.lru_cache(maxsize=256)
def _loan_value(interest_rate: float, grace_years: int, amortisation_years: int, discount_rate: float) -> float:
    payments = loan_schedule(interest_rate, grace_years, amortisation_years)
    return math.fsum(payment * math.pow(1 + discount_rate, -year) for year, payment in enumerate(payments, start=1))


def investment(p: FleetParameters, state: State) -> float:
    """The present cost of the vessels and their replacements, less the life left at the horizon, plus charter hire.

    Life that is left is credited at what a vessel cost with its loan. At the list price, a cheap loan would make a
    short horizon a gain.
    """
    loan = _loan_value(p.interest_rate, p.grace_years, p.amortisation_years, p.discount_rate)
    purchase = 1 - p.financed_share + p.financed_share * loan
    lives = p.horizon_years / p.service_life_years
    bought = math.ceil(lives)
    purchases = sum(math.pow(1 + p.discount_rate, -n * p.service_life_years) for n in range(bought))
    residual = (bought - lives) * math.pow(1 + p.discount_rate, -p.horizon_years)
    hire = state.plant.discounted_charter_days * p.charter_usd_per_day / _MILLION
    return p.vessels * p.vessel_price_musd * purchase * (purchases - residual) + hire


def operating_cost(p: FleetParameters, state: State) -> float:
    """Fuel, running costs and mooring in an average year. The plant pays for a chartered vessel's fuel and calls."""
    plant = state.plant
    vessel_days = plant.vessels * plant.horizon_days
    port_days = vessel_days - plant.sea_days - plant.docked_days
    total = (
        plant.sea_days * p.sea_fuel_usd_per_day
        + port_days * p.port_fuel_usd_per_day
        + vessel_days * p.running_usd_per_day
        + state.ne.voyages * p.ne_mooring_usd
        + state.se.voyages * p.se_mooring_usd
        + plant.landings * p.plant_mooring_usd
    )
    return total / p.horizon_years / _MILLION


def annuity(p: FleetParameters) -> float:
    """The present value of 1 a year over the horizon."""
    rate = p.discount_rate
    return -math.expm1(-p.horizon_years * math.log1p(rate)) / rate if rate else p.horizon_years
