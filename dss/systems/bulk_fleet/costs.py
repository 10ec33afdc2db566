"""What a run costs, in millions of US dollars."""

import functools
import math
from collections.abc import Iterator

from dss.systems.bulk_fleet.inputs import Design, State
from dss.systems.bulk_fleet.terms import FleetTerms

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


def investment(design: Design, state: State) -> float:
    """The present cost of the vessels and their replacements, less the life left at the horizon, plus charter hire.

    Life that is left is credited at what a vessel cost with its loan. At the list price, a cheap loan would make a
    short horizon a gain.
    """
    p, days, rate = design.terms, state.plant.horizon_days, state.plant.discount_per_day
    loan = _loan_value(p.interest_rate, p.grace_years, p.amortisation_years, p.discount_rate)
    purchase = 1 - p.financed_share + p.financed_share * loan
    lives = p.horizon_years / p.service_life_years
    bought = math.ceil(lives)
    purchases = sum(math.pow(1 + p.discount_rate, -n * p.service_life_years) for n in range(bought))
    residual = (bought - lives) * math.pow(1 + p.discount_rate, -p.horizon_years)
    total = 0.0
    for each, ships in zip(design.classes, state.fleet, strict=True):
        if each.chartered:
            hired_days = each.vessels * (-math.expm1(-rate * days) / rate if rate else days)
        else:
            hired_days = ships.discounted_charter_days
            total += each.vessels * each.prices.vessel_price_musd * purchase * (purchases - residual)
        total += hired_days * each.prices.charter_usd_per_day / _MILLION
    return total


def operating_cost(design: Design, state: State) -> float:
    """Fuel, running costs and mooring in an average year. The plant pays for a chartered vessel's fuel and calls."""
    total = 0.0
    for each, ships in zip(design.classes, state.fleet, strict=True):
        vessel_days = each.vessels * state.plant.horizon_days
        total += ships.sea_days * each.prices.sea_fuel_usd_per_day
        total += (vessel_days - ships.sea_days - ships.docked_days) * each.prices.port_fuel_usd_per_day
        total += 0.0 if each.chartered else vessel_days * each.prices.running_usd_per_day
    for route, yard in zip(design.routes, state.yards, strict=True):
        total += yard.voyages * route.mooring_usd
    total += state.plant.landings * design.terms.plant_mooring_usd
    return total / design.terms.horizon_years / _MILLION


def annuity(p: FleetTerms) -> float:
    """The present value of 1 a year over the horizon, paid evenly through each year as operating costs are."""
    rate = math.log1p(p.discount_rate)
    return -math.expm1(-rate * p.horizon_years) / rate if rate else p.horizon_years
