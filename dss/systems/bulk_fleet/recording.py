"""Writes the trace of a run: events in words, each vessel's activities, the stock, and the stoppages."""

from enum import StrEnum

from dss.common.formatting import amount, listing
from dss.models.trace import Trace
from dss.systems.bulk_fleet import rules
from dss.systems.bulk_fleet.inputs import Design, State
from dss.systems.bulk_fleet.terms import VesselClass


class Activity(StrEnum):
    """What a vessel does, with the event that begins it. The trace has the names, in lower case."""

    IDLE = "waits for orders"
    SAILING_OUT = "sails for the {route.name} terminal"
    QUEUEING = "queues at the {route.name} terminal"
    LOADING = "starts loading {route.goods}"
    SAILING_BACK = "sails for home with {route.goods}"
    AT_ANCHOR = "arrives at the plant with {route.goods}"
    UNLOADING = "starts unloading {route.goods}"
    IN_DOCK = "goes into dock"


def capitalised(name: str) -> str:
    """A material's or a class's name at the start of a label."""
    return (name[:1].upper() + name[1:]).replace("_", " ")


def vessel_names(classes: list[VesselClass]) -> list[str]:
    """A name for each vessel in the fleet's order, such as "Handysize 2"."""
    return [f"{capitalised(each.name)} {number + 1}" for each in classes for number in range(each.vessels)]


class Recorder:
    """Fills the tables `activities`, `charters`, `stock` (a column KEY_t for each yard) and `stoppages`, in days."""

    def __init__(self, trace: Trace, design: Design, state: State) -> None:
        self._trace, self._routes, self._names = trace, design.routes, vessel_names(design.classes)
        self._plant, self._yards = state.plant, state.yards
        self._doing: dict[int, tuple[float, Activity, str]] = {}
        self._stopped_since: float | None = None
        self._stock(0.0)

    def begin(self, now: float, vessel: int, activity: Activity, material: int | None = None) -> None:
        """Note that a vessel ends one activity and starts another."""
        self._finish(now, vessel)
        route = None if material is None else self._routes[material]
        self._doing[vessel] = now, activity, route.name if route else ""
        self._event(now, self._names[vessel], activity.format(route=route))

    def charter(self, now: float, vessel: int, days: float) -> None:
        """Note that a hired vessel stands in for one that docks."""
        name = self._names[vessel]
        self._trace.add("charters", vessel=name, start=now, end=min(now + days, self._plant.horizon_days))
        self._event(now, name, f"docks for {amount(days, 'days')}; a chartered vessel takes its place")

    def consume(self, now: float) -> None:
        """Note what the plant does up to `now`. Call it before the stock is brought up to date."""
        self._notice_stoppage(now)
        self._stock(now, min(self._plant.running_days, now - self._plant.now))

    def land(self, vessel: int, material: int, cargo_t: float) -> None:
        """Note a cargo that has just been booked into its yard."""
        now, stock_t = self._plant.now, self._yards[material].stock_t
        self._stock(now)
        booked = f"takes {amount(cargo_t, 't')} from {self._names[vessel]} and holds {amount(stock_t, 't')}"
        self._trace.event(now, f"{capitalised(self._routes[material].name)} yard", booked)
        if self._stopped_since is not None and self._plant.running_days > rules.INSTANT_DAYS:
            self._trace.event(now, "Plant", f"restarts after {amount(now - self._stopped_since, 'days')}")
            self._end_stoppage(now)

    def close(self) -> None:
        """End whatever is going on at the horizon."""
        for vessel in list(self._doing):
            self._finish(self._plant.now, vessel)
        self._end_stoppage(self._plant.now)

    def _event(self, now: float, entity: str, event: str) -> None:
        self._notice_stoppage(now)
        self._trace.event(now, entity, event)

    def _notice_stoppage(self, now: float) -> None:
        """Running out is no event of the simulation's, so look back for it before writing anything later."""
        running = self._plant.running_days
        if self._stopped_since is None and running + rules.INSTANT_DAYS < now - self._plant.now:
            self._stopped_since = self._plant.now + running
            self._stock(self._stopped_since, running)
            covers = (rules.cover_days(yard, 0) for yard in self._yards)
            lacking = (route.goods for route, cover in zip(self._routes, covers, strict=True) if cover == running)
            self._trace.event(self._stopped_since, "Plant", f"stops: it has run out of {listing(lacking)}")

    def _finish(self, now: float, vessel: int) -> None:
        if vessel in self._doing:
            start, activity, material = self._doing.pop(vessel)
            if now > start:
                name, doing = self._names[vessel], activity.name.lower()
                self._trace.add("activities", vessel=name, activity=doing, material=material, start=start, end=now)

    def _end_stoppage(self, now: float) -> None:
        if self._stopped_since is not None:
            self._trace.add("stoppages", start=self._stopped_since, end=now)
            self._stopped_since = None

    def _stock(self, time: float, running: float = 0.0) -> None:
        tonnes = {
            f"{route.key}_t": max(0.0, yard.stock_t - running * yard.use_t_per_day)
            for route, yard in zip(self._routes, self._yards, strict=True)
        }
        self._trace.add("stock", time=time, **tonnes)
