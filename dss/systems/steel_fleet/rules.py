"""The rules of the system, written once for both engines.

The SimPy engine calls these functions on the dataclasses below. The compiled engine has Numba compile them for records
with the same fields, so they keep to the Python that Numba knows. Both do the same arithmetic in the same order, and
therefore break ties alike.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

NE, SE = 0, 1
LEAST_COVER, TOP_UP, ROTATION = 0, 1, 2

INSTANT_DAYS = 1e-9
"""A time shorter than this is rounding error."""


@dataclass(slots=True)
class Ore:
    """One ore: its yard, and the cargoes on their way to it."""

    use_t_per_day: float
    capacity_t: float
    stock_t: float
    passage_days: float
    """Mean time out, loading and back, without the queue."""
    queue_days: float
    """Mean queue at level 1."""
    afloat: int = 0
    voyages: int = 0


@dataclass(slots=True)
class Plant:
    """The terms of a run, then its clock and its tallies."""

    horizon_days: float
    vessels: int
    berths: int
    cargo_t: float
    safety_t: float
    dispatch: int
    queue_level: float
    spell_days: float
    docking_interval_days: float
    docking_stagger: float
    charter: bool
    discount_per_day: float

    now: float = 0.0
    idle_vessels: int = 0
    landings: int = 0
    cycles: int = 0
    stopped_days: float = 0.0
    below_safety_days: float = 0.0
    idle_days: float = 0.0
    sea_days: float = 0.0
    berth_days: float = 0.0
    docked_days: float = 0.0
    discounted_charter_days: float = 0.0


def cover_days(ore: Ore, expected_t: float) -> float:
    """How long the stock lasts, with `expected_t` more."""
    return (ore.stock_t + expected_t) / ore.use_t_per_day if ore.use_t_per_day > 0 else math.inf


def running_days(ne: Ore, se: Ore) -> float:
    """How long the plant can run on what is in the yards."""
    return min(cover_days(ne, 0.0), cover_days(se, 0.0))


def advance(plant: Plant, ne: Ore, se: Ore, now: float) -> None:
    """Move the clock to `now`. Stock falls in a straight line until an ore runs out, so the tallies are exact."""
    elapsed = now - plant.now
    running = min(elapsed, running_days(ne, se))
    above_safety = (ne.stock_t + se.stock_t - plant.safety_t) / (ne.use_t_per_day + se.use_t_per_day)
    plant.below_safety_days += running - min(running, max(0.0, above_safety))
    plant.stopped_days += elapsed - running
    plant.idle_days += elapsed * plant.idle_vessels
    ne.stock_t = max(0.0, ne.stock_t - running * ne.use_t_per_day)
    se.stock_t = max(0.0, se.stock_t - running * se.use_t_per_day)
    plant.now = now


def days_to_clear(plant: Plant, ore: Ore, cargoes: int) -> float:
    """Days of production before the yard could hold so many more cargoes; negative if it has room to spare."""
    return (ore.stock_t + cargoes * plant.cargo_t - ore.capacity_t) / ore.use_t_per_day


def rounding_days(ore: Ore) -> float:
    """A wait so short that it might move neither the clock nor the stock, and would then be repeated for ever."""
    return INSTANT_DAYS + 1e-13 * ore.capacity_t / ore.use_t_per_day


def wait_on_production(days: float, ore: Ore, ne: Ore, se: Ore) -> float:
    """A wait for so many days of production: infinite if the plant stops first, as only a landing restarts it."""
    if days <= rounding_days(ore):
        return 0.0
    return days if days <= running_days(ne, se) + rounding_days(ore) else math.inf


def wait_for_room(plant: Plant, ne: Ore, se: Ore, ore: Ore) -> float:
    """How long a vessel at anchor must wait until the yard can take its whole cargo."""
    return wait_on_production(days_to_clear(plant, ore, 1), ore, ne, se)


def lead_days(plant: Plant, ore: Ore) -> float:
    """The expected time from an order to the vessel's return."""
    return ore.passage_days + plant.queue_level * ore.queue_days


def wait_to_order(plant: Plant, ore: Ore, other: Ore) -> float:
    """Days of production until a vessel sent for `ore` can expect room on its return.

    Infinite if the other ore would run out first: the whole fleet could then lie at anchor for ever with the wrong ore.
    """
    if ore.use_t_per_day == 0:
        return math.inf
    clearing = days_to_clear(plant, ore, ore.afloat + 1)
    if clearing > cover_days(other, other.afloat * plant.cargo_t) + rounding_days(ore) / 2:
        return math.inf
    return max(0.0, clearing - lead_days(plant, ore))


def next_order(plant: Plant, ne: Ore, se: Ore) -> tuple[int, float]:
    """The ore that an idle vessel should fetch, and how long it must wait before it sails."""
    ne_wait, se_wait = wait_to_order(plant, ne, se), wait_to_order(plant, se, ne)
    if math.isinf(ne_wait) or math.isinf(se_wait) or (plant.dispatch == TOP_UP and ne_wait != se_wait):
        south = se_wait < ne_wait
    elif plant.dispatch == ROTATION:
        south = (se.voyages + 0.5) * ne.use_t_per_day < (ne.voyages + 0.5) * se.use_t_per_day
    else:
        ne_cover = cover_days(ne, ne.afloat * plant.cargo_t) - lead_days(plant, ne)
        se_cover = cover_days(se, se.afloat * plant.cargo_t) - lead_days(plant, se)
        south = se_cover < ne_cover
    if south:
        return SE, wait_on_production(se_wait, se, ne, se)
    return NE, wait_on_production(ne_wait, ne, ne, se)


def within_horizon(plant: Plant, start: float, days: float) -> float:
    return max(0.0, min(days, plant.horizon_days - start))


def begin_voyage(
    plant: Plant,
    ore: Ore,
    sail: Sequence[float],
    queue: Sequence[float],
    load: Sequence[float],
    congestion: Sequence[float],
) -> tuple[float, float, float, float]:
    """Book a voyage. Returns its days sailing out, queueing, loading and sailing back."""
    voyage = ore.voyages
    ore.voyages += 1
    ore.afloat += 1
    out, loading, back = sail[2 * voyage], load[voyage], sail[2 * voyage + 1]
    spell = int(min((plant.now + out) / plant.spell_days, len(congestion) - 1))
    queueing = queue[voyage] * plant.queue_level * congestion[spell]
    plant.sea_days += within_horizon(plant, plant.now, out)
    plant.sea_days += within_horizon(plant, plant.now + out + queueing + loading, back)
    return out, queueing, loading, back


def begin_unloading(plant: Plant, ore: Ore, unload: Sequence[float]) -> float:
    """Book a cargo into its yard, from which the plant can draw it at once. Returns the days at the berth."""
    days = unload[plant.landings]
    plant.landings += 1
    ore.afloat -= 1
    ore.stock_t = min(ore.capacity_t, ore.stock_t + plant.cargo_t)
    plant.berth_days += within_horizon(plant, plant.now, days)
    if plant.now + days <= plant.horizon_days:
        plant.cycles += 1
    return days


def docking_due(plant: Plant, vessel: int, dockings: int) -> float:
    """The day from which a vessel that has docked so many times must dock again, once its voyage is over."""
    ahead = plant.docking_stagger * (plant.vessels - 1 - vessel) / plant.vessels
    return plant.docking_interval_days * (dockings + 1 - ahead)


def begin_docking(plant: Plant, now: float, vessel: int, dockings: int, docking: Sequence[float]) -> float:
    """Book a docking. Returns its days, for which the fleet is a vessel short unless it charters."""
    days = docking[dockings * plant.vessels + vessel]
    counted = within_horizon(plant, now, days)
    if plant.charter:
        plant.discounted_charter_days += counted * math.exp(-plant.discount_per_day * now)
    else:
        plant.docked_days += counted
    return days
