"""The SimPy engine: the reference for the compiled one, and the source of traces."""

import bisect
import math
from collections.abc import Generator
from typing import Any

import simpy

from dss.sampling.distributions import Floats
from dss.systems.bulk_fleet import rules
from dss.systems.bulk_fleet.inputs import OutOfDrawsError, State
from dss.systems.bulk_fleet.recording import Activity, Recorder
from dss.systems.bulk_fleet.rules import Ships


def run(state: State, draws: Floats, recorder: Recorder | None = None) -> State:
    """Run `state` to its horizon."""
    env = simpy.Environment()
    dispatcher = Dispatcher(env, state, draws, recorder)
    vessels = [(ships, number) for ships in state.fleet for number in range(ships.vessels)]
    for index, (ships, number) in enumerate(vessels):
        env.process(Vessel(dispatcher, index, ships, number).operate())
    env.run(until=state.plant.horizon_days)
    dispatcher.advance()
    return state


class Vessel:
    """One vessel, with its `index` in the whole fleet and its `number` in its class."""

    def __init__(self, dispatcher: "Dispatcher", index: int, ships: Ships, number: int) -> None:
        self.dispatcher, self.index, self.ships, self.number = dispatcher, index, ships, number

    def operate(self) -> Generator[simpy.Event, Any]:
        """Wait for orders, make the voyage, unload, and dock if that is due; over and over."""
        dispatcher, plant, env, dockings = self.dispatcher, self.dispatcher.plant, self.dispatcher.env, 0
        while True:
            material, (out, queue, load, back) = yield dispatcher.ask_for_orders(self)
            yield self._spend(out, Activity.SAILING_OUT, material)
            yield self._spend(queue, Activity.QUEUEING, material)
            yield self._spend(load, Activity.LOADING, material)
            yield self._spend(back, Activity.SAILING_BACK, material)

            unload = yield dispatcher.ask_for_berth(self, material)
            yield self._spend(unload, Activity.UNLOADING, material)
            dispatcher.leave_berth()

            if env.now >= rules.docking_due(plant, self.ships, self.number, dockings):
                days = rules.begin_docking(plant, env.now, self.ships, self.number, dockings, dispatcher.draws)
                dockings += 1
                if not plant.charter:
                    yield self._spend(days, Activity.IN_DOCK)
                elif dispatcher.recorder:
                    dispatcher.recorder.charter(env.now, self.index, days)

    def _spend(self, days: float, activity: Activity, material: int | None = None) -> simpy.Event:
        if self.dispatcher.recorder:
            self.dispatcher.recorder.begin(self.dispatcher.env.now, self.index, activity, material)
        return self.dispatcher.env.timeout(days)


class Dispatcher:
    """Hands out berths and orders to the first in line that can use them; where vessels come together, by index.

    A `simpy.Resource` will not do for the berths: a vessel whose yard is full must let the others pass.
    """

    def __init__(self, env: simpy.Environment, state: State, draws: Floats, recorder: Recorder | None) -> None:
        self.env, self.recorder = env, recorder
        self.plant, self._yards = state.plant, state.yards
        self.draws = draws.tolist()  # Plain floats are several times as quick as NumPy's.
        self._free_berths = state.plant.berths
        self._idle: list[tuple[float, int, Ships, simpy.Event]] = []
        self._at_anchor: list[tuple[float, int, Ships, int, simpy.Event]] = []
        self._next_review: simpy.Event | None = None
        self._review_is_due = False

    def ask_for_orders(self, vessel: Vessel) -> simpy.Event:
        """An event whose value is the material to fetch, and the days of each leg of the voyage."""
        orders = self.env.event()
        bisect.insort(self._idle, (self.env.now, vessel.index, vessel.ships, orders))
        if self.recorder:
            self.recorder.begin(self.env.now, vessel.index, Activity.IDLE)
        self._review_in(0)
        return orders

    def ask_for_berth(self, vessel: Vessel, material: int) -> simpy.Event:
        """An event whose value is the days of unloading."""
        berth = self.env.event()
        bisect.insort(self._at_anchor, (self.env.now, vessel.index, vessel.ships, material, berth))
        if self.recorder:
            self.recorder.begin(self.env.now, vessel.index, Activity.AT_ANCHOR, material)
        self._review_in(0)
        return berth

    def leave_berth(self) -> None:
        self._free_berths += 1
        self._review_in(0)

    def advance(self) -> None:
        """Bring the stock up to the present."""
        if self.recorder:
            self.recorder.consume(self.env.now)
        rules.advance(self.plant, self._yards, self.env.now)

    def _review_in(self, days: float) -> None:
        if days or not self._review_is_due:
            self._next_review, self._review_is_due = self.env.timeout(days), not days
            self._next_review.callbacks.append(self._review)

    def _review(self, event: simpy.Event) -> None:
        if event is not self._next_review:
            return
        self._review_is_due = False
        if self.env.peek() == self.env.now:  # Hear of everything that happens at this instant before deciding.
            self._review_in(0)
            return
        self.advance()
        wait = self._give_berths() if self._at_anchor else math.inf
        if self._idle:
            wait = min(wait, self._give_orders())
        self.plant.idle_vessels = len(self._idle)
        if wait < math.inf:
            self._review_in(wait)

    def _give_berths(self) -> float:
        """Berth every vessel that can unload. Returns the days until there is room for another."""
        soonest, place = math.inf, 0
        while self._free_berths and place < len(self._at_anchor):
            _, index, ships, material, berth = self._at_anchor[place]
            if wait := rules.wait_for_room(self.plant, self._yards[material], ships):
                soonest, place = min(soonest, wait), place + 1
                continue
            del self._at_anchor[place]
            self._free_berths -= 1
            berth.succeed(rules.begin_unloading(self.plant, self._yards, material, ships, self.draws))
            if self.recorder:
                self.recorder.land(index, material, ships.cargo_t)
            soonest, place = math.inf, 0  # The landing may have restarted the plant.
        return soonest if self._free_berths else math.inf

    def _give_orders(self) -> float:
        """Send out every idle vessel that is needed. Returns the days until another is."""
        soonest, place, waiting = math.inf, 0, None
        while place < len(self._idle):
            _, _, ships, orders = self._idle[place]
            if ships is waiting:  # It would get the same answer as the last of its class.
                place += 1
                continue
            material, wait = rules.next_order(self.plant, self._yards, ships)
            if wait:
                soonest, place, waiting = min(soonest, wait), place + 1, ships
                continue
            yard = self._yards[material]
            if yard.voyages == yard.voyages_drawn:
                raise OutOfDrawsError
            del self._idle[place]
            orders.succeed((material, rules.begin_voyage(self.plant, yard, ships, self.draws)))
            soonest, place, waiting = math.inf, 0, None  # More supply may let a vessel that was passed over sail.
        return soonest
