"""The SimPy engine: the reference for the compiled one, and the source of traces."""

import bisect
import math
from collections.abc import Generator
from typing import Any

import simpy

from dss.systems.steel_fleet import rules
from dss.systems.steel_fleet.inputs import Draws, OutOfDrawsError, State
from dss.systems.steel_fleet.logbook import Activity, Logbook


def run(state: State, draws: Draws, log: Logbook | None = None) -> State:
    """Run `state` to its horizon."""
    env = simpy.Environment()
    office = Office(env, state, draws, log)
    for number in range(state.plant.vessels):
        env.process(Vessel(office, number).life())
    env.run(until=state.plant.horizon_days)
    office.advance()
    return state


class Vessel:
    def __init__(self, office: "Office", number: int) -> None:
        self.office = office
        self.number = number

    def life(self) -> Generator[simpy.Event, Any]:
        office, plant, dockings = self.office, self.office.plant, 0
        while True:
            ore, (out, queue, load, back) = yield office.ask_for_orders(self.number)
            yield self.spend(out, Activity.SAILING_OUT, ore)
            yield self.spend(queue, Activity.QUEUEING, ore)
            yield self.spend(load, Activity.LOADING, ore)
            yield self.spend(back, Activity.SAILING_BACK, ore)

            unload = yield office.ask_for_berth(self.number, ore)
            yield self.spend(unload, Activity.UNLOADING, ore)
            office.leave_berth()

            if office.env.now >= rules.docking_due(plant, self.number, dockings):
                days = rules.begin_docking(plant, office.env.now, self.number, dockings, office.docking)
                dockings += 1
                if not plant.charter:
                    yield self.spend(days, Activity.IN_DOCK)
                elif office.log:
                    office.log.charter(office.env.now, self.number, days)

    def spend(self, days: float, activity: Activity, ore: int | None = None) -> simpy.Event:
        if self.office.log:
            self.office.log.begin(self.office.env.now, self.number, activity, ore)
        return self.office.env.timeout(days)


class Office:
    """Hands out berths and orders, first come first served, and to the lower number where vessels come together.

    A `simpy.Resource` will not do for the berths: a vessel whose yard is full must let the other ore pass.
    """

    def __init__(self, env: simpy.Environment, state: State, draws: Draws, log: Logbook | None) -> None:
        self.env, self.log = env, log
        self.plant, self.ores = state.plant, (state.ne, state.se)
        # Plain floats are several times as quick as NumPy's.
        self.routes = [[days.tolist() for days in route] for route in (draws.ne, draws.se)]
        self.unload, self.docking = draws.unload.tolist(), draws.docking.tolist()
        self.free_berths = state.plant.berths
        self.idle: list[tuple[float, int, simpy.Event]] = []
        self.at_anchor: list[tuple[float, int, int, simpy.Event]] = []
        self.alarm: simpy.Event | None = None

    def ask_for_orders(self, vessel: int) -> simpy.Event:
        orders = self.env.event()
        bisect.insort(self.idle, (self.env.now, vessel, orders))
        if self.log:
            self.log.begin(self.env.now, vessel, Activity.IDLE)
        self.review_in(0)
        return orders

    def ask_for_berth(self, vessel: int, ore: int) -> simpy.Event:
        berth = self.env.event()
        bisect.insort(self.at_anchor, (self.env.now, vessel, ore, berth))
        if self.log:
            self.log.begin(self.env.now, vessel, Activity.AT_ANCHOR, ore)
        self.review_in(0)
        return berth

    def leave_berth(self) -> None:
        self.free_berths += 1
        self.review_in(0)

    def review_in(self, days: float) -> None:
        self.alarm = self.env.timeout(days)
        self.alarm.callbacks.append(self.review)

    def review(self, alarm: simpy.Event) -> None:
        if alarm is not self.alarm:
            return
        if self.env.peek() == self.env.now:  # Hear of everything that happens at this instant before deciding.
            self.review_in(0)
            return
        self.advance()
        wait = min(self.give_berths(), self.give_orders())
        self.plant.idle_vessels = len(self.idle)
        if wait < math.inf:
            self.review_in(wait)

    def advance(self) -> None:
        if self.log:
            self.log.consume(self.env.now)
        rules.advance(self.plant, *self.ores, self.env.now)

    def give_berths(self) -> float:
        """Berth every vessel that can unload. Returns the days until there is room for another."""
        soonest, place = math.inf, 0
        while self.free_berths and place < len(self.at_anchor):
            _, vessel, ore, berth = self.at_anchor[place]
            if wait := rules.wait_for_room(self.plant, *self.ores, self.ores[ore]):
                soonest, place = min(soonest, wait), place + 1
                continue
            del self.at_anchor[place]
            self.free_berths -= 1
            berth.succeed(rules.begin_unloading(self.plant, self.ores[ore], self.unload))
            if self.log:
                self.log.land(vessel, ore)
            soonest, place = math.inf, 0  # The landing may have restarted the plant.
        return soonest if self.free_berths else math.inf

    def give_orders(self) -> float:
        """Send out every idle vessel that is needed. Returns the days until another is."""
        while self.idle:
            ore, wait = rules.next_order(self.plant, *self.ores)
            if wait:
                return wait
            sail, queue, load, congestion = self.routes[ore]
            if self.ores[ore].voyages == len(load):
                raise OutOfDrawsError
            _, _, orders = self.idle.pop(0)
            orders.succeed((ore, rules.begin_voyage(self.plant, self.ores[ore], sail, queue, load, congestion)))
        return math.inf
