"""The compiled engine: one loop over the vessels' next events, which gives the same run as `processes`."""

import dataclasses
import inspect
import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba.extending import register_jitable

from dss.models.compiling import kernel, source_digest
from dss.sampling.distributions import Floats
from dss.systems.bulk_fleet import rules
from dss.systems.bulk_fleet.inputs import OutOfDrawsError, State
from dss.systems.bulk_fleet.rules import Plant, Ships, Yard

IDLE, AWAY, AT_ANCHOR, UNLOADING, IN_DOCK = range(5)

_RECORDS = {
    kind: np.dtype([(field.name, field.type) for field in dataclasses.fields(kind)], align=True)
    for kind in (Plant, Yard, Ships)
}
_ROWS = {kind: operator.attrgetter(*record.names or ()) for kind, record in _RECORDS.items()}
_VESSEL = np.dtype(
    [(name, int) for name in ("ships", "number", "doing", "material", "dockings")]
    + [("since", float), ("until", float)]
)


def run(state: State, draws: Floats) -> State:
    """Run `state` to its horizon."""
    plant, yards, fleet = _records([state.plant]), _records(state.yards), _records(state.fleet)
    vessels = np.zeros(sum(ships.vessels for ships in state.fleet), _VESSEL)
    if not _compiled(plant, yards, fleet, vessels, draws):
        raise OutOfDrawsError
    return State(Plant(*plant.item()), [Yard(*row) for row in yards.tolist()], [Ships(*row) for row in fleet.tolist()])


def _records(items: Sequence[Any]) -> Any:
    kind = type(items[0])
    return np.array(list(map(_ROWS[kind], items)), _RECORDS[kind])


def _finish_activity(plant: Any, ships: Any, vessel: Any, now: float, draws: Any) -> None:
    """A vessel has finished its voyage, its unloading or its docking."""
    if vessel.doing == UNLOADING and now >= rules.docking_due(plant, ships, vessel.number, vessel.dockings):
        days = rules.begin_docking(plant, now, ships, vessel.number, vessel.dockings, draws)
        vessel.dockings += 1
        if not plant.charter and now + days > now:
            vessel.doing, vessel.until = IN_DOCK, now + days
            return
    vessel.doing = AT_ANCHOR if vessel.doing == AWAY else IDLE
    vessel.since, vessel.until = now, math.inf


def _give_berths(plant: Any, yards: Any, fleet: Any, vessels: Any, draws: Any) -> float:
    """Berth every vessel that can unload. Returns the days until there is room for another."""
    while True:
        free, first, soonest = plant.berths, -1, math.inf
        for index in range(len(vessels)):
            vessel = vessels[index]
            if vessel.doing == UNLOADING:
                free -= 1
            elif vessel.doing == AT_ANCHOR:
                wait = rules.wait_for_room(plant, yards[vessel.material], fleet[vessel.ships])
                soonest = min(soonest, wait)
                if wait == 0 and (first < 0 or vessel.since < vessels[first].since):
                    first = index
        if free == 0 or first < 0:
            return soonest if free else math.inf
        vessel = vessels[first]
        vessel.doing = UNLOADING
        vessel.until = plant.now + rules.begin_unloading(plant, yards, vessel.material, fleet[vessel.ships], draws)


def _give_orders(plant: Any, yards: Any, fleet: Any, vessels: Any, draws: Any) -> float:
    """Send out every idle vessel that is needed. Returns the days until another is, or -1 if the draws run out."""
    while True:
        first, soonest, plant.idle_vessels = -1, math.inf, 0
        asked, material, wait = -1, -1, math.inf
        for index in range(len(vessels)):
            vessel = vessels[index]
            if vessel.doing == IDLE:
                plant.idle_vessels += 1
                if vessel.ships != asked:  # Vessels of one class are neighbours, and would get the same order.
                    asked = vessel.ships
                    material, wait = rules.next_order(plant, yards, fleet[asked])
                vessel.material, soonest = material, min(soonest, wait)
                if wait == 0 and (first < 0 or vessel.since < vessels[first].since):
                    first = index
        if first < 0:
            return soonest
        vessel = vessels[first]
        yard = yards[vessel.material]
        if yard.voyages == yard.voyages_drawn:
            return -1.0
        out, queue, load, back = rules.begin_voyage(plant, yard, fleet[vessel.ships], draws)
        vessel.doing, vessel.until = AWAY, plant.now + out + queue + load + back


def _compile(rules_digest: int) -> Any:
    """Numba's cache does not notice a change to `rules`, but its key does include what a kernel closes over."""

    def simulate(plants: Any, yards: Any, fleet: Any, vessels: Any, draws: Any) -> bool:
        _ = rules_digest
        plant, index = plants[0], 0
        for ships in range(len(fleet)):
            for number in range(fleet[ships].vessels):
                vessels[index].ships, vessels[index].number, vessels[index].until = ships, number, math.inf
                index += 1
        now = 0.0
        while now < plant.horizon_days:
            for index in range(len(vessels)):
                if vessels[index].until == now:
                    _finish_activity(plant, fleet[vessels[index].ships], vessels[index], now, draws)
            rules.advance(plant, yards, now)
            wait = _give_berths(plant, yards, fleet, vessels, draws)
            wait = min(wait, _give_orders(plant, yards, fleet, vessels, draws))
            if wait < 0:
                return False
            now += wait
            for index in range(len(vessels)):
                now = min(now, vessels[index].until)
        rules.advance(plant, yards, plant.horizon_days)
        return True

    shared = [rule for _, rule in inspect.getmembers(rules, inspect.isfunction) if rule.__module__ == rules.__name__]
    for function in (*shared, _finish_activity, _give_berths, _give_orders):
        # Nothing here allocates, and counting references to the arrays would take longer than the simulation.
        register_jitable(_nrt=False, error_model="numpy", forceinline=True)(function)
    return kernel(simulate)


_compiled = _compile(source_digest(rules.__file__))
