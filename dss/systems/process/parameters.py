"""A queueing network as a study file describes it."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, model_validator

from dss.common.errors import InputError, KeyPath, suggestion
from dss.common.formatting import number
from dss.models.parameters import Parameters, parameter
from dss.sampling import Distribution, Duration
from dss.systems.process import traffic

MOST_SOURCES, MOST_STATIONS, MOST_SERVERS, MOST_PERIODS, LONGEST_NAME, LARGEST = 50, 200, 10_000, 1_000, 60, 1e9
TIME = "time units"
HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0, "weeks": 168.0}


def _whole(given: Any, path: KeyPath = ()) -> int:
    try:
        count = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        count = math.nan
    if not (0 <= count <= MOST_SERVERS and count.is_integer()):
        message = f"servers should be a whole number from 0 to {MOST_SERVERS:,}, or a list of them such as [2, 3, 2]."
        raise InputError(message, path=path)
    return int(count)


def _servers(given: Any, _: object) -> int | tuple[int, ...]:
    """Checked by hand, as pydantic would complain about both halves of the union."""
    if isinstance(given, list | tuple) and given:
        return tuple(_whole(count, (index,)) for index, count in enumerate(given))
    return _whole(given)


def _as_shares(given: Any) -> Any:
    if given is None:
        return {}
    if isinstance(given, list | tuple):
        raise ValueError("name one station, as in to: view, or give shares, as in to: {view: 0.7, kiosk: 0.3}.")
    return given if isinstance(given, Mapping) else {given: 1}


def _within_one(shares: dict[str, float]) -> dict[str, float]:
    total = math.fsum(shares.values())
    if total > 1 + 1e-9:
        raise ValueError(f"the shares add up to {number(total, 5)}. Make them add up to 1 at most.")
    return shares


def _not_vast(duration: Distribution) -> Distribution:
    if duration.expected() > LARGEST:
        raise ValueError(f"its mean should be at most {LARGEST:,.0f}. Use a larger time unit.")
    return duration


def _not_instant(duration: Distribution) -> Distribution:
    if duration.expected() <= 0:
        raise ValueError("its mean should be above 0.")
    return duration


Routes = Annotated[
    dict[str, Annotated[float, Field(ge=0, le=1)]], BeforeValidator(_as_shares), AfterValidator(_within_one)
]
Time = Annotated[Duration, AfterValidator(_not_vast)]
Gap = Annotated[Time, AfterValidator(_not_instant)]
Discipline = Annotated[
    Literal["fifo", "lifo", "random", "shortest"],
    BeforeValidator(lambda given: given.casefold() if isinstance(given, str) else given),
]


def _money(label: str, unit: str, help: str) -> Any:
    return parameter(0, label, unit=unit, help=help, ge=0, le=LARGEST)


class Source(Parameters):
    """Where one class of customer comes from."""

    gap: Gap | None = parameter(None, "Time between arrivals", unit=TIME, help="For steady arrivals.")
    arrivals_per_period: tuple[Annotated[float, Field(ge=0, le=LARGEST)], ...] | None = parameter(
        None, "Arrivals in each period", help="In place of a gap: the means of Poisson arrivals.", min_length=1
    )
    to: Routes = parameter(..., "First station", help="A station, or shares by station that add up to 1.")
    priority: int = parameter(
        1, "Priority", help="Lower numbers are served first; a service is never interrupted.", ge=0, le=1000
    )
    waiting_cost_per_hour: float = _money("Cost of waiting", "US$ an hour", "For each customer in a queue.")
    loss_cost: float = _money("Cost of a loss", "US$", "For each customer who is turned away or gives up.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.gap is None) == (self.arrivals_per_period is None):
            raise ValueError("give either a gap (the time between arrivals) or arrivals_per_period, but not both.")
        if not self.to:
            raise InputError("its customers go nowhere. Name their first station.", path=("to",))
        if (total := math.fsum(self.to.values())) < 1 - 1e-6:
            message = f"the shares of its first stations add up to {number(total, 5)}. Make them add up to 1."
            raise InputError(message, path=("to",))
        return self


class Treatment(Parameters):
    """How a station treats one class. Whatever is left out is as for the rest."""

    service: Time | None = parameter(None, "Service time", unit=TIME, help="In place of the station's own.")
    patience: Time | None = parameter(None, "Patience", unit=TIME, help="In place of the station's own.")
    to: Routes | None = parameter(None, "Next station", help="In place of the station's own; {} to leave.")


class Station(Parameters):
    """One queue and the servers who share it."""

    servers: Annotated[int | tuple[int, ...], WrapValidator(_servers)] = parameter(
        1, "Servers", help="A number, or a roster: a number for each period.", ge=0, le=MOST_SERVERS
    )
    service: Time = parameter(..., "Service time", unit=TIME, help="How long a server spends on a customer.")
    to: Routes = parameter({}, "Next station", help="A station, or shares by station. The rest leave.")
    discipline: Discipline = parameter(
        "fifo", "Order of service", help="Among equal priorities: first in, last in, at random or shortest service."
    )
    queue_limit: int | None = parameter(
        None, "Places in the queue", help="Not counting those in service. Unlimited if not set.", ge=0, le=10**9
    )
    when_full: Literal["lose", "block"] = parameter(
        "lose", "When full", help="A customer from another station is lost, or stays there and blocks its server."
    )
    patience: Time | None = parameter(None, "Patience", unit=TIME, help="A customer who has queued this long leaves.")
    up_time: Gap | None = parameter(
        None, "Time between breakdowns", unit=TIME, help="For each server, from the end of its last repair."
    )
    repair_time: Time | None = parameter(None, "Repair time", unit=TIME, help="A broken-off service resumes after it.")
    cost_per_hour: float = _money("Cost of a server", "US$ an hour", "For each server on the roster, busy or not.")
    by_class: dict[str, Treatment] = parameter(
        {}, "Exceptions by class", help="A service, patience or next station for the customers of one source."
    )

    @property
    def roster(self) -> tuple[int, ...]:
        return self.servers if isinstance(self.servers, tuple) else (self.servers,)

    def service_of(self, source: str) -> Distribution:
        own = self.by_class.get(source)
        return own.service if own and own.service is not None else self.service

    def patience_of(self, source: str) -> Distribution | None:
        own = self.by_class.get(source)
        return own.patience if own and own.patience is not None else self.patience

    def routes_of(self, source: str) -> dict[str, float]:
        own = self.by_class.get(source)
        return own.to if own and own.to is not None else self.to

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.up_time is None) != (self.repair_time is None):
            raise ValueError("breakdowns need both an up_time (the time between them) and a repair_time.")
        return self


class Network(Parameters):
    time_unit: Literal["seconds", "minutes", "hours", "days", "weeks"] = parameter(
        "minutes", "Time unit", help="Every time in the network is in this unit."
    )
    horizon: float = parameter(
        2000, "Horizon", unit=TIME, help="Arrivals stop here; those present are then served.", ge=1e-6, le=LARGEST
    )
    warm_up: float = parameter(
        0, "Warm-up", unit=TIME, help="The start of the horizon that is left out of the metrics.", ge=0, le=LARGEST
    )
    demand: float = parameter(
        1, "Demand", unit="times", help="Multiplies every source's arrivals.", ge=0, le=1000, usual=(0.5, 1.5)
    )
    target_wait: float = parameter(
        5, "Target wait", unit=TIME, help="The longest acceptable time in queues.", ge=0, le=LARGEST
    )
    period: float = parameter(
        60, "Length of a period", unit=TIME, help="For rosters and arrivals, whose lists repeat.", ge=1e-6, le=LARGEST
    )
    period_names: tuple[str, ...] = parameter((), "Names of the periods", help="For labels; numbered if not set.")
    sources: dict[str, Source] = parameter(
        {"customers": {"gap": {"distribution": "exponential", "mean": 2}, "to": "reception"}},
        "Sources",
        help="Each is a class of customer.",
        min_length=1,
        max_length=MOST_SOURCES,
    )
    stations: dict[str, Station] = parameter(
        {
            "reception": {
                "servers": 2,
                "service": {"distribution": "exponential", "mean": 3},
                "to": {"specialist": 0.3},
                "cost_per_hour": 20,
            },
            "specialist": {"service": {"distribution": "gamma", "mean": 5, "cv": 0.5}, "cost_per_hour": 35},
        },
        "Stations",
        help="Each is a queue with its servers.",
        min_length=1,
        max_length=MOST_STATIONS,
    )

    @property
    def periods(self) -> int:
        """How many periods pass before the rosters and arrivals repeat."""
        return max((length for _, length in self._lists()), default=1)

    @property
    def period_labels(self) -> tuple[str, ...]:
        return self.period_names or tuple(f"period {index + 1}" for index in range(self.periods))

    def item_name(self, index: int) -> str:
        return self.period_labels[index] if index < len(self.period_labels) else super().item_name(index)

    def _lists(self) -> Iterator[tuple[KeyPath, int]]:
        if self.period_names:
            yield ("period_names",), len(self.period_names)
        for name, source in self.sources.items():
            if source.arrivals_per_period and len(source.arrivals_per_period) > 1:
                yield ("sources", name, "arrivals_per_period"), len(source.arrivals_per_period)
        for name, station in self.stations.items():
            if len(station.roster) > 1:
                yield ("stations", name, "servers"), len(station.roster)

    def _routes(self) -> Iterator[tuple[KeyPath, dict[str, float]]]:
        for name, source in self.sources.items():
            yield ("sources", name, "to"), source.to
        for name, station in self.stations.items():
            yield ("stations", name, "to"), station.to
            for kind, own in station.by_class.items():
                yield ("stations", name, "by_class", kind, "to"), own.to or {}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.warm_up >= self.horizon:
            raise InputError("the warm-up takes the whole horizon. Shorten it, or run longer.", path=("warm_up",))
        if sum(max(station.roster) for station in self.stations.values()) > MOST_SERVERS:
            raise InputError(f"there are over {MOST_SERVERS:,} servers in all. Use fewer.", path=("stations",))
        self._check_names()
        self._check_periods()
        traffic.check(self)
        return self

    def _check_names(self) -> None:
        for section in ("sources", "stations"):
            for name in getattr(self, section):
                if not name or name != name.strip() or "." in name or len(name) > LONGEST_NAME:
                    message = f"a name needs 1 to {LONGEST_NAME} characters, with no full stop. Rename it."
                    raise InputError(message, path=(section, name))
                if re.fullmatch(r"period_\d+", name) or (section == "stations" and name in self.sources):
                    raise InputError(f"'{name}' already names a source or a period. Rename it.", path=(section, name))
        for path, routes in self._routes():
            for name in routes:
                if name not in self.stations:
                    raise InputError(f"there is no station '{name}'. {suggestion(name, self.stations)}", path=path)
        for name, station in self.stations.items():
            for kind in station.by_class:
                if kind not in self.sources:
                    message = f"there is no source '{kind}'. {suggestion(kind, self.sources)}"
                    raise InputError(message, path=("stations", name, "by_class", kind))

    def _check_periods(self) -> None:
        lists = list(self._lists())
        for path, length in lists:
            if length > MOST_PERIODS:
                raise InputError(f"it has over {MOST_PERIODS:,} periods. Use longer ones.", path=path)
            if length != lists[0][1]:
                first = ".".join(map(str, lists[0][0]))
                message = f"it lists {length} periods, but {first} lists {lists[0][1]}. Make them the same length."
                raise InputError(message, path=path)
