"""What an engine starts from: the state on the first day, and the durations drawn for the run."""

import functools
import math
from typing import NamedTuple

from dss.common.errors import InputError
from dss.sampling import Distribution, Streams
from dss.sampling.distributions import Floats, Gamma
from dss.systems.steel_fleet import rules
from dss.systems.steel_fleet.parameters import MOST_VOYAGES, TOO_MANY_VOYAGES, YEAR_DAYS, FleetParameters, passage_days
from dss.systems.steel_fleet.rules import Ore, Plant

_DISPATCH = {"least_cover": rules.LEAST_COVER, "top_up": rules.TOP_UP, "rotation": rules.ROTATION}

# Alternatives that need about as many draws ask for the same number, and so share one array.
_BLOCK = 256


class State(NamedTuple):
    plant: Plant
    ne: Ore
    se: Ore


class Route(NamedTuple):
    """Durations for the voyages to one terminal, in the order that they are made, and a factor for each spell."""

    sail: Floats
    queue: Floats
    load: Floats
    congestion: Floats


class Draws(NamedTuple):
    ne: Route
    se: Route
    unload: Floats
    docking: Floats


class OutOfDrawsError(Exception):
    """The fleet made more voyages than were drawn for."""


def opening_state(p: FleetParameters, queue_level: float) -> State:
    daily_t = p.demand_t_per_year / YEAR_DAYS

    def ore(share: float, capacity_t: float, sail: Distribution, queue: Distribution, load: Distribution) -> Ore:
        # An ore outside the blend is not stocked: it would count towards the safety level.
        stock_t = p.opening_stock_share * capacity_t if share else 0.0
        return Ore(share * daily_t, capacity_t, stock_t, passage_days(sail, load), queue.expected())

    plant = Plant(
        horizon_days=p.horizon_years * YEAR_DAYS,
        vessels=p.vessels,
        berths=p.berths,
        cargo_t=p.cargo_t,
        safety_t=p.safety_days * daily_t,
        dispatch=_DISPATCH[p.dispatch],
        queue_level=queue_level,
        spell_days=p.congestion_months * YEAR_DAYS / 12,
        docking_interval_days=(p.docking_interval_years or math.inf) * YEAR_DAYS,
        docking_stagger=p.docking_stagger,
        charter=p.charter,
        discount_per_day=math.log1p(p.discount_rate) / YEAR_DAYS,
    )
    return State(
        plant,
        ore(1 - p.se_share, p.ne_capacity_t, p.ne_sail_days, p.ne_queue_days, p.ne_load_days),
        ore(p.se_share, p.se_capacity_t, p.se_sail_days, p.se_queue_days, p.se_load_days),
    )


def draw(p: FleetParameters, streams: Streams, plant: Plant, margin: int) -> Draws:
    """Durations for `margin` times the likely voyages. The nth voyage to a terminal is the same in every option."""
    ne_voyages, se_voyages = p.likely_voyages()
    if margin * (ne_voyages + se_voyages) > 2 * MOST_VOYAGES:
        raise InputError(TOO_MANY_VOYAGES)
    spells = int(plant.horizon_days / plant.spell_days) + 1 if p.congestion_cv else 1
    congestion = _congestion(p.congestion_cv)

    def route(name: str, likely: float, sail: Distribution, queue: Distribution, load: Distribution) -> Route:
        voyages = _in_blocks(margin * likely)
        return Route(
            streams.draw(f"{name} sailing", sail, 2 * voyages),
            streams.draw(f"{name} queue", queue, voyages),
            streams.draw(f"{name} loading", load, voyages),
            streams.draw(f"{name} congestion", congestion, spells),
        )

    ne = route("north-east", ne_voyages, p.ne_sail_days, p.ne_queue_days, p.ne_load_days)
    se = route("south-east", se_voyages, p.se_sail_days, p.se_queue_days, p.se_load_days)
    dockings = _in_blocks(p.vessels * (plant.horizon_days / plant.docking_interval_days + 2))
    return Draws(
        ne,
        se,
        streams.draw("unloading", p.unload_days, len(ne.load) + len(se.load)),
        streams.draw("docking", p.docking_days, dockings),
    )


def _in_blocks(count: float) -> int:
    return _BLOCK * (int(count / _BLOCK) + 1)


@functools.lru_cache(maxsize=16)
def _congestion(cv: float) -> Gamma:
    return Gamma(mean=1, cv=cv)
