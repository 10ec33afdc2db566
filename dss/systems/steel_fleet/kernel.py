"""The compiled engine: the story of `processes` as one loop over the vessels' next events."""

import dataclasses
import hashlib
import inspect
import math
import operator
from pathlib import Path
from typing import Any

import numpy as np
from numba.extending import register_jitable

from dss.models.compiling import kernel
from dss.systems.steel_fleet import rules
from dss.systems.steel_fleet.inputs import Draws, OutOfDrawsError, State
from dss.systems.steel_fleet.rules import NE, Ore, Plant

IDLE, AWAY, AT_ANCHOR, UNLOADING, IN_DOCK = range(5)


def _record(kind: type[Plant | Ore]) -> np.dtype[np.void]:
    return np.dtype([(field.name, field.type) for field in dataclasses.fields(kind)], align=True)


_PLANT, _ORE = _record(Plant), _record(Ore)
_plant_row, _ore_row = operator.attrgetter(*_PLANT.names or ()), operator.attrgetter(*_ORE.names or ())
_VESSEL = np.dtype([("doing", int), ("since", float), ("until", float), ("ore", int), ("dockings", int)])


def run(state: State, draws: Draws) -> State:
    """Run `state` to its horizon."""
    plant = np.array([_plant_row(state.plant)], _PLANT)
    ores = np.array([_ore_row(state.ne), _ore_row(state.se)], _ORE)
    fleet = np.zeros(state.plant.vessels, _VESSEL)
    if not _compiled(plant, ores, fleet, *draws.ne, *draws.se, draws.unload, draws.docking):
        raise OutOfDrawsError
    return State(Plant(*plant.item()), Ore(*ores.item(0)), Ore(*ores.item(1)))


def _report_in(plant: Any, vessel: Any, number: int, now: float, docking: Any) -> None:
    """A vessel has finished its voyage, its unloading or its docking."""
    if vessel.doing == UNLOADING and now >= rules.docking_due(plant, number, vessel.dockings):
        days = rules.begin_docking(plant, now, number, vessel.dockings, docking)
        vessel.dockings += 1
        if not plant.charter and now + days > now:
            vessel.doing, vessel.until = IN_DOCK, now + days
            return
    vessel.doing = AT_ANCHOR if vessel.doing == AWAY else IDLE
    vessel.since, vessel.until = now, math.inf


def _give_berths(plant: Any, ne: Any, se: Any, fleet: Any, unload: Any) -> float:
    while True:
        free, first, soonest = plant.berths, -1, math.inf
        for number in range(len(fleet)):
            vessel = fleet[number]
            if vessel.doing == UNLOADING:
                free -= 1
            elif vessel.doing == AT_ANCHOR:
                wait = rules.wait_for_room(plant, ne, se, ne if vessel.ore == NE else se)
                soonest = min(soonest, wait)
                if wait == 0 and (first < 0 or vessel.since < fleet[first].since):
                    first = number
        if free == 0 or first < 0:
            return soonest if free else math.inf
        vessel = fleet[first]
        vessel.doing = UNLOADING
        vessel.until = plant.now + rules.begin_unloading(plant, ne if vessel.ore == NE else se, unload)


def _longest_idle(plant: Any, fleet: Any) -> int:
    """The idle vessel that is next in turn, or -1. It also counts the idle vessels."""
    first, plant.idle_vessels = -1, 0
    for number in range(len(fleet)):
        if fleet[number].doing == IDLE:
            plant.idle_vessels += 1
            if first < 0 or fleet[number].since < fleet[first].since:
                first = number
    return first


def _compile(rules_digest: str) -> Any:
    """Numba's cache does not notice a change to `rules`, but its key does include what a kernel closes over."""

    def simulate(
        plants: Any, ores: Any, fleet: Any,
        ne_sail: Any, ne_queue: Any, ne_load: Any, ne_congestion: Any,
        se_sail: Any, se_queue: Any, se_load: Any, se_congestion: Any,
        unload: Any, docking: Any,
    ) -> bool:  # fmt: skip
        _ = rules_digest
        plant, ne, se = plants[0], ores[0], ores[1]
        for number in range(len(fleet)):
            fleet[number].until = math.inf
        now = 0.0
        while now < plant.horizon_days:
            for number in range(len(fleet)):
                if fleet[number].until == now:
                    _report_in(plant, fleet[number], number, now, docking)
            rules.advance(plant, ne, se, now)
            alarm = now + _give_berths(plant, ne, se, fleet, unload)

            first = _longest_idle(plant, fleet)
            while first >= 0:
                ore, wait = rules.next_order(plant, ne, se)
                if wait > 0:
                    alarm = min(alarm, now + wait)
                    break
                if ores[ore].voyages == (len(ne_load) if ore == NE else len(se_load)):
                    return False
                if ore == NE:
                    out, queue, load, back = rules.begin_voyage(plant, ne, ne_sail, ne_queue, ne_load, ne_congestion)
                else:
                    out, queue, load, back = rules.begin_voyage(plant, se, se_sail, se_queue, se_load, se_congestion)
                vessel = fleet[first]
                vessel.doing, vessel.ore, vessel.until = AWAY, ore, now + out + queue + load + back
                first = _longest_idle(plant, fleet)

            now = alarm
            for number in range(len(fleet)):
                now = min(now, fleet[number].until)
        rules.advance(plant, ne, se, plant.horizon_days)
        return True

    shared = [rule for _, rule in inspect.getmembers(rules, inspect.isfunction) if rule.__module__ == rules.__name__]
    for function in (*shared, _report_in, _give_berths, _longest_idle):
        register_jitable(function)
    return kernel(simulate)


_compiled = _compile(hashlib.sha256(Path(rules.__file__).read_bytes()).hexdigest())
