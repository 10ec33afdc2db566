"""What an engine starts from: the state on the first day, and the durations drawn for the run."""

import functools
import math
from typing import NamedTuple

import numpy as np

from dss.common.errors import InputError
from dss.sampling import Streams
from dss.sampling.distributions import Floats, Gamma
from dss.systems.bulk_fleet import rules
from dss.systems.bulk_fleet.rules import Plant, Ships, Yard
from dss.systems.bulk_fleet.terms import MOST_VOYAGES, TOO_MANY_VOYAGES, YEAR_DAYS, FleetTerms, Route, VesselClass

_DISPATCH = {"least_cover": rules.LEAST_COVER, "top_up": rules.TOP_UP, "rotation": rules.ROTATION}

# Alternatives that need about as many draws ask for the same number, and so share one array.
_BLOCK = 256


class Design(NamedTuple):
    """An alternative's parameters, with its materials and classes listed once."""

    terms: FleetTerms
    routes: list[Route]
    classes: list[VesselClass]


class State(NamedTuple):
    """A run's plant, a yard for each route, and the ships of each class."""

    plant: Plant
    yards: list[Yard]
    fleet: list[Ships]


class OutOfDrawsError(Exception):
    """The fleet made more voyages than were drawn for."""


def opening_state(design: Design, queue_level: float) -> State:
    """The state on the first day, with every vessel idle at the plant."""
    p, routes, classes = design
    daily_t, standard_t = p.demand_t_per_year / YEAR_DAYS, max(each.cargo_t for each in classes)
    yards = []
    for route in routes:
        # A material outside the blend is not stocked: it would count towards the safety level.
        stock_t = p.opening_stock_share * route.capacity_t if route.share else 0.0
        means = route.sail.expected(), route.queue.expected(), route.load.expected()
        use_t = route.share * daily_t
        rounding_days = rules.INSTANT_DAYS + 1e-13 * route.capacity_t / use_t if use_t else 0.0
        yards.append(Yard(use_t, route.capacity_t, stock_t, *means, rounding_days))
    fleet, owned = [], 0
    for each in classes:
        size, factors = each.cargo_t / standard_t, (each.sailing_factor, each.handling_factor)
        fleet.append(Ships(each.vessels, each.cargo_t, size, *factors, -1 if each.chartered else owned))
        owned += 0 if each.chartered else each.vessels
    horizon_days, spell_days = p.horizon_years * YEAR_DAYS, p.congestion_months * YEAR_DAYS / 12
    plant = Plant(
        horizon_days=horizon_days,
        owned_vessels=owned,
        berths=p.berths,
        standard_cargo_t=standard_t,
        safety_t=p.safety_days * daily_t,
        dispatch=_DISPATCH[p.dispatch],
        queue_level=queue_level,
        spell_days=spell_days,
        spells=int(horizon_days / spell_days) + 1 if p.congestion_cv else 1,
        docking_interval_days=(p.docking_interval_years or math.inf) * YEAR_DAYS,
        docking_stagger=p.docking_stagger,
        charter=p.charter,
        discount_per_day=math.log1p(p.discount_rate) / YEAR_DAYS,
    )
    rules.update_running_days(plant, yards)
    return State(plant, yards, fleet)


def draw(design: Design, streams: Streams, state: State, margin: int) -> Floats:
    """Durations for `margin` times the likely voyages, in one array. `state` is told where each part starts.

    Streams are named after the materials, so the nth voyage to a terminal is the same in every option.
    """
    (p, routes, classes), plant = design, state.plant
    likely = [margin * p.likely_voyages(route, classes) for route in routes]
    if sum(likely) > 2 * MOST_VOYAGES:
        raise InputError(TOO_MANY_VOYAGES)
    congestion = _congestion(p.congestion_cv)
    parts: list[Floats] = []
    drawn = landings = 0
    for route, yard, voyages in zip(routes, state.yards, map(_in_blocks, likely), strict=True):
        yard.first_draw, yard.voyages_drawn = drawn, voyages
        parts += (
            streams.draw(f"{route.name} sailing", route.sail, 2 * voyages),
            streams.draw(f"{route.name} queue", route.queue, voyages),
            streams.draw(f"{route.name} loading", route.load, voyages),
            streams.draw(f"{route.name} congestion", congestion, plant.spells),
        )
        drawn, landings = drawn + 4 * voyages + plant.spells, landings + voyages
    plant.first_unloading_draw, plant.first_docking_draw = drawn, drawn + landings
    dockings = _in_blocks(plant.owned_vessels * (plant.horizon_days / plant.docking_interval_days + 2))
    parts += streams.draw("unloading", p.unload_days, landings), streams.draw("docking", p.docking_days, dockings)
    return np.concatenate(parts)


def _in_blocks(count: float) -> int:
    return _BLOCK * (int(count / _BLOCK) + 1)


@functools.lru_cache(maxsize=16)
def _congestion(cv: float) -> Gamma:
    return Gamma(mean=1, cv=cv)
