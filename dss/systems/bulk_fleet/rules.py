"""The rules of the system, written once for both engines.

The SimPy engine calls these functions on the dataclasses below. The compiled engine has Numba compile them for records
with the same fields, so they keep to the Python that Numba knows. Both do the same arithmetic in the same order, and
therefore break ties alike. The busiest use comparisons, which Python runs several times as fast as `min` and `max`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

LEAST_COVER, TOP_UP, ROTATION = 0, 1, 2

INSTANT_DAYS = 1e-9
"""A time shorter than this is rounding error."""


@dataclass(slots=True)
class Yard:
    """One material: its stock, its route's mean times, and the cargoes on their way to it."""

    use_t_per_day: float
    capacity_t: float
    stock_t: float
    sail_days: float
    queue_days: float
    """At queue level 1."""
    load_days: float
    rounding_days: float
    """A wait so short that it might move neither the clock nor the stock, and would then be repeated for ever."""

    first_draw: int = 0
    """Where its durations start among the run's draws: sailing out and back, queueing, loading, then congestion."""
    voyages_drawn: int = 0

    voyages: int = 0
    landings: int = 0
    ordered: float = 0.0
    """In standard cargoes, as is `afloat`."""
    afloat: float = 0.0
    delivered_t: float = 0.0
    tonne_days: float = 0.0
    empty_days: float = 0.0


@dataclass(slots=True)
class Ships:
    """The vessels of one class: what they have in common, then their tallies."""

    vessels: int
    cargo_t: float
    size: float
    """Its cargo, in standard cargoes."""
    sailing_factor: float
    handling_factor: float
    first_owned: int
    """How many owned vessels are in the classes before it; -1 if it is chartered, and so never docks."""

    landings: int = 0
    sea_days: float = 0.0
    docked_days: float = 0.0
    discounted_charter_days: float = 0.0


@dataclass(slots=True)
class Plant:
    """The terms of a run, then its clock and its tallies."""

    horizon_days: float
    owned_vessels: int
    berths: int
    standard_cargo_t: float
    """The fleet's largest. Counted in these, equal cargoes add up without rounding error."""
    safety_t: float
    dispatch: int
    queue_level: float
    spell_days: float
    spells: int
    docking_interval_days: float
    docking_stagger: float
    charter: bool
    discount_per_day: float

    first_unloading_draw: int = 0
    first_docking_draw: int = 0

    now: float = 0.0
    running_days: float = 0.0
    """How long the plant can run on what is in the yards."""
    idle_vessels: int = 0
    landings: int = 0
    cycles: int = 0
    stopped_days: float = 0.0
    below_safety_days: float = 0.0
    idle_days: float = 0.0
    berth_days: float = 0.0


def cover_days(yard: Yard, expected_t: float) -> float:
    """How long the stock lasts, with `expected_t` more."""
    return (yard.stock_t + expected_t) / yard.use_t_per_day if yard.use_t_per_day > 0 else math.inf


def least_cover_days(yards: Sequence[Yard], cargo_t: float) -> float:
    """How long the first material to run out lasts, if each cargo afloat brings `cargo_t`."""
    least = math.inf
    for yard in yards:
        days = cover_days(yard, yard.afloat * cargo_t)
        least = days if days < least else least
    return least


def update_running_days(plant: Plant, yards: Sequence[Yard]) -> None:
    """Call this after every change of stock."""
    plant.running_days = least_cover_days(yards, 0.0)


def advance(plant: Plant, yards: Sequence[Yard], now: float) -> None:
    """Move the clock to `now`. Stock falls in a straight line until a material runs out, so the tallies are exact."""
    elapsed = now - plant.now
    running = elapsed if elapsed < plant.running_days else plant.running_days
    stock_t, use_t_per_day = 0.0, 0.0
    for yard in yards:
        stock_t += yard.stock_t
        use_t_per_day += yard.use_t_per_day
        if running < elapsed and cover_days(yard, 0.0) <= running + INSTANT_DAYS:
            yard.empty_days += elapsed - running
        left_t = yard.stock_t - running * yard.use_t_per_day
        left_t = left_t if left_t > 0 else 0.0
        yard.tonne_days += elapsed * left_t + running * (yard.stock_t - left_t) / 2
        yard.stock_t = left_t
    above_safety = (stock_t - plant.safety_t) / use_t_per_day
    if above_safety < running:
        plant.below_safety_days += running - max(0.0, above_safety)
    plant.stopped_days += elapsed - running
    plant.idle_days += elapsed * plant.idle_vessels
    plant.now = now
    update_running_days(plant, yards)


def days_to_clear(yard: Yard, tonnes: float) -> float:
    """Days of production before the yard could hold so many more tonnes; negative if it has room to spare."""
    return (yard.stock_t + tonnes - yard.capacity_t) / yard.use_t_per_day


def wait_on_production(plant: Plant, yard: Yard, days: float) -> float:
    """A wait for so many days of production: infinite if the plant stops first, as only a landing restarts it."""
    if days <= yard.rounding_days:
        return 0.0
    return days if days <= plant.running_days + yard.rounding_days else math.inf


def wait_for_room(plant: Plant, yard: Yard, ships: Ships) -> float:
    """How long a vessel at anchor must wait until the yard can take its whole cargo."""
    return wait_on_production(plant, yard, days_to_clear(yard, ships.cargo_t))


def lead_days(plant: Plant, yard: Yard, ships: Ships) -> float:
    """The expected time from an order to the vessel's return."""
    passage_days = 2 * yard.sail_days * ships.sailing_factor + yard.load_days * ships.handling_factor
    return passage_days + plant.queue_level * yard.queue_days


def next_order(plant: Plant, yards: Sequence[Yard], ships: Ships) -> tuple[int, float]:
    """The material that an idle vessel should fetch, and how long it must wait until it can expect room on its return.

    A material is passed over if its yard is too small for the cargo, or if another would run out before the yard had
    room: the whole fleet could then lie at anchor for ever with the wrong material.
    """
    supplied_days = least_cover_days(yards, plant.standard_cargo_t)
    best, best_wait, best_cover = -1, math.inf, math.inf
    for index in range(len(yards)):
        yard = yards[index]
        if yard.use_t_per_day == 0 or yard.capacity_t < ships.cargo_t:
            continue
        clearing = days_to_clear(yard, (yard.afloat + ships.size) * plant.standard_cargo_t)
        if clearing > supplied_days + yard.rounding_days / 2:
            continue
        lead = lead_days(plant, yard, ships)
        wait = clearing - lead if clearing > lead else 0.0
        cover = cover_days(yard, yard.afloat * plant.standard_cargo_t) - lead
        if best < 0 or (plant.dispatch == TOP_UP and wait != best_wait):
            better = wait < best_wait
        elif plant.dispatch == ROTATION:  # The Sainte-Laguë rule: the furthest behind its share goes next.
            half, rival = ships.size / 2, yards[best]
            better = (yard.ordered + half) * rival.use_t_per_day < (rival.ordered + half) * yard.use_t_per_day
        else:
            better = cover < best_cover
        if better:
            best, best_wait, best_cover = index, wait, cover
    return best, math.inf if best < 0 else wait_on_production(plant, yards[best], best_wait)


def within_horizon(plant: Plant, start: float, days: float) -> float:
    """The part of a period that lies before the end of the run."""
    left = plant.horizon_days - start
    return days if days < left else max(0.0, left)


def begin_voyage(plant: Plant, yard: Yard, ships: Ships, draws: Sequence[float]) -> tuple[float, float, float, float]:
    """Book a voyage. Returns its days sailing out, queueing, loading and sailing back."""
    first, drawn, voyage = yard.first_draw, yard.voyages_drawn, yard.voyages
    yard.voyages += 1
    yard.ordered += ships.size
    yard.afloat += ships.size
    out = draws[first + 2 * voyage] * ships.sailing_factor
    back = draws[first + 2 * voyage + 1] * ships.sailing_factor
    spell = int(min((plant.now + out) / plant.spell_days, plant.spells - 1))
    queueing = draws[first + 2 * drawn + voyage] * plant.queue_level * draws[first + 4 * drawn + spell]
    loading = draws[first + 3 * drawn + voyage] * ships.handling_factor
    ships.sea_days += within_horizon(plant, plant.now, out)
    ships.sea_days += within_horizon(plant, plant.now + out + queueing + loading, back)
    return out, queueing, loading, back


def begin_unloading(plant: Plant, yards: Sequence[Yard], material: int, ships: Ships, draws: Sequence[float]) -> float:
    """Book a cargo into its yard, from which the plant can draw it at once. Returns the days at the berth."""
    yard, days = yards[material], draws[plant.first_unloading_draw + plant.landings] * ships.handling_factor
    plant.landings += 1
    ships.landings += 1
    yard.landings += 1
    yard.afloat = yard.afloat - ships.size if yard.landings < yard.voyages else 0.0
    yard.delivered_t += ships.cargo_t
    yard.stock_t = min(yard.capacity_t, yard.stock_t + ships.cargo_t)
    update_running_days(plant, yards)
    plant.berth_days += within_horizon(plant, plant.now, days)
    if plant.now + days <= plant.horizon_days:
        plant.cycles += 1
    return days


def docking_due(plant: Plant, ships: Ships, number: int, dockings: int) -> float:
    """The day from which the vessel of this number in its class must dock again, once its voyage is over."""
    if ships.first_owned < 0:
        return math.inf
    ahead = plant.docking_stagger * (plant.owned_vessels - 1 - ships.first_owned - number) / plant.owned_vessels
    return plant.docking_interval_days * (dockings + 1 - ahead)


def begin_docking(plant: Plant, now: float, ships: Ships, number: int, dockings: int, draws: Sequence[float]) -> float:
    """Book a docking. Returns its days, for which the fleet is a vessel short unless it charters."""
    days = draws[plant.first_docking_draw + dockings * plant.owned_vessels + ships.first_owned + number]
    counted = within_horizon(plant, now, days)
    if plant.charter:
        ships.discounted_charter_days += counted * math.exp(-plant.discount_per_day * now)
    else:
        ships.docked_days += counted
    return days
