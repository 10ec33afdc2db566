"""Writes the trace of a run: events in words, each vessel's activities, the stock, and the stoppages."""

from enum import StrEnum

from dss.common.formatting import amount
from dss.models.trace import Trace
from dss.systems.steel_fleet import rules
from dss.systems.steel_fleet.inputs import State

ORES = ("north-east", "south-east")


class Activity(StrEnum):
    IDLE = "waits for orders"
    SAILING_OUT = "sails for the {ore} terminal"
    QUEUEING = "queues at the {ore} terminal"
    LOADING = "starts loading {ore} ore"
    SAILING_BACK = "sails for home with {ore} ore"
    AT_ANCHOR = "arrives at the plant with {ore} ore"
    UNLOADING = "starts unloading {ore} ore"
    IN_DOCK = "goes into dock"


class Logbook:
    """Fills the tables `activities`, `charters`, `stock` and `stoppages`. Times are in days."""

    def __init__(self, trace: Trace, state: State) -> None:
        self._trace = trace
        self._plant, self._ne, self._se = state
        self._doing: dict[int, tuple[float, Activity, str]] = {}
        self._stopped_since: float | None = None
        self._stock(0.0)

    def begin(self, now: float, vessel: int, activity: Activity, ore: int | None = None) -> None:
        self._finish(now, vessel)
        name = "" if ore is None else ORES[ore]
        self._doing[vessel] = now, activity, name
        self._event(now, _called(vessel), activity.format(ore=name))

    def charter(self, now: float, vessel: int, days: float) -> None:
        self._trace.add("charters", vessel=_called(vessel), start=now, end=min(now + days, self._plant.horizon_days))
        self._event(now, _called(vessel), f"docks for {amount(days, 'days')}; a chartered vessel takes its place")

    def consume(self, now: float) -> None:
        """Note what the plant does up to `now`. Call it before the stock is brought up to date."""
        self._notice_stoppage(now)
        self._stock(now, min(rules.running_days(self._ne, self._se), now - self._plant.now))

    def land(self, vessel: int, ore: int) -> None:
        now, stock_t = self._plant.now, (self._ne, self._se)[ore].stock_t
        self._stock(now)
        booked = f"takes {amount(self._plant.cargo_t, 't')} from {_called(vessel)} and holds {amount(stock_t, 't')}"
        self._trace.event(now, f"{ORES[ore].capitalize()} yard", booked)
        if self._stopped_since is not None and rules.running_days(self._ne, self._se) > rules.INSTANT_DAYS:
            self._trace.event(now, "Plant", f"restarts after {amount(now - self._stopped_since, 'days')}")
            self._end_stoppage(now)

    def close(self) -> None:
        for vessel in list(self._doing):
            self._finish(self._plant.now, vessel)
        self._end_stoppage(self._plant.now)

    def _event(self, now: float, entity: str, event: str) -> None:
        self._notice_stoppage(now)
        self._trace.event(now, entity, event)

    def _notice_stoppage(self, now: float) -> None:
        """Running out is no event of the simulation's, so look back for it before writing anything later."""
        running = rules.running_days(self._ne, self._se)
        if self._stopped_since is None and running + rules.INSTANT_DAYS < now - self._plant.now:
            self._stopped_since = self._plant.now + running
            self._stock(self._stopped_since, running)
            short = rules.SE if rules.cover_days(self._se, 0) == running else rules.NE
            self._trace.event(self._stopped_since, "Plant", f"stops: it has no {ORES[short]} ore")

    def _finish(self, now: float, vessel: int) -> None:
        if vessel in self._doing:
            start, activity, ore = self._doing.pop(vessel)
            if now > start:
                name = activity.name.lower()
                self._trace.add("activities", vessel=_called(vessel), activity=name, ore=ore, start=start, end=now)

    def _end_stoppage(self, now: float) -> None:
        if self._stopped_since is not None:
            self._trace.add("stoppages", start=self._stopped_since, end=now)
            self._stopped_since = None

    def _stock(self, time: float, running: float = 0.0) -> None:
        ne_t, se_t = (max(0.0, ore.stock_t - running * ore.use_t_per_day) for ore in (self._ne, self._se))
        self._trace.add("stock", time=time, ne_t=ne_t, se_t=se_t)


def _called(vessel: int) -> str:
    return f"Vessel {vessel + 1}"
