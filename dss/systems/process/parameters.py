"""A process model as a study file describes it.

Validation refuses what cannot be stored: a value of the wrong kind, or the name of a part that does not exist. A model
that is only unfinished or illogical is valid, so that it can be saved while it is drawn; `faults` lists what it lacks.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from dss.common.errors import InputError, KeyPath, suggestion
from dss.models.parameters import Parameters, parameter
from dss.sampling import Distribution
from dss.systems.process.field_types import (
    LARGEST,
    MOST_SERVERS,
    UNLIMITED,
    Amount,
    Counts,
    Discipline,
    Expression,
    Gap,
    Names,
    Priority,
    Releases,
    Roster,
    Routing,
    Servers,
    Time,
    Value,
    destinations,
)

MOST_SOURCES, MOST_STATIONS, MOST_OTHERS, MOST_PERIODS, LONGEST_NAME = 50, 200, 50, 1_000, 60
MOST_TOGETHER, LONGEST_ROUTE = 10_000, 200
TIME = "time units"
HOURS_IN = {
    "seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0, "weeks": 168.0, "months": 730.5, "years": 8766.0
}  # fmt: skip
SECTIONS = ("sources", "stations", "resources", "stocks", "stretches")
"""The named parts of a model. No two parts share a name."""


def _money(label: str, unit: str, help: str) -> Any:
    return parameter(0, label, unit=unit, help=help, ge=0, le=LARGEST)


def _level(default: Any, label: str, help: str) -> Any:
    return parameter(default, label, help=help, ge=0, le=1e12)


class Source(Parameters):
    """Where one class of customer comes from."""

    gap: Gap | None = parameter(None, "Time between arrivals", unit=TIME, help="For steady arrivals.", external=True)
    arrivals_per_period: tuple[Annotated[float, Field(ge=0, le=LARGEST)], ...] | None = parameter(
        None,
        "Arrivals in each period",
        help="In place of a gap: the means of Poisson arrivals.",
        external=True,
        min_length=1,
    )
    group: Time | None = parameter(None, "Size of a group", help="How many come in each arrival, rounded; else one.")
    max_arrivals: int | None = parameter(
        None, "Most arrivals", help="The source stops after this many, counting a group as one.", ge=0, le=10**9
    )
    population: int | None = parameter(None, "Population", help="How many are there from the start.", ge=0, le=100_000)
    to: Routing = parameter(
        {}, "First station", help="A station, shares that add up to 1, a shortest queue or rules.", usual=(0, 1)
    )
    route: Names = parameter(
        (), "Fixed route", help="Stations in order, in place of any 'to'; then they leave.", max_length=LONGEST_ROUTE
    )
    set: dict[str, Value] = parameter({}, "Attribute", help="Given to each on arrival.", max_length=MOST_OTHERS)
    priority: int = parameter(1, "Priority", help="Lower numbers are served first.", ge=0, le=1000)
    waiting_cost_per_hour: float = _money("Cost of waiting", "US$ an hour", "For each customer in a queue.")
    loss_cost: float = _money("Cost of a loss", "US$", "For each customer who is turned away or gives up.")

    @property
    def is_limited(self) -> bool:
        """Whether the number who come is fixed, however long the horizon."""
        return self.max_arrivals is not None or (self.gap is None and self.arrivals_per_period is None)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        steady, by_period = self.gap is not None, self.arrivals_per_period is not None
        if (steady and by_period) or not (steady or by_period or self.population is not None):
            raise ValueError("give either a gap (the time between arrivals) or arrivals_per_period, or a population.")
        if self.route and self.to:
            raise InputError("give either a route or 'to', but not both.", path=("route",))
        return self


class Treatment(Parameters):
    """How a station treats one class. Whatever is left out is as for the rest."""

    service: Amount | None = parameter(None, "Service time", unit=TIME, help="In place of the station's own.")
    patience: Amount | None = parameter(None, "Patience", unit=TIME, help="In place of the station's own.")
    to: Routing | None = parameter(
        None, "Next station", help="In place of the station's own; {} to leave.", usual=(0, 1)
    )


class Pool(Parameters):
    """Servers who are alike: a resource, or a station's own."""

    servers: Servers = parameter(
        1, "Servers", help="A number, a roster (a number for each period), or unlimited.", ge=0, le=MOST_SERVERS
    )
    cost_per_hour: float = _money("Cost of a server", "US$ an hour", "For each server on the roster, busy or not.")
    overtime: bool = parameter(
        True,
        "Overtime",
        help="Those who go off duty finish their work as extra staff. If not, none starts work until fewer are busy "
        "than the roster allows.",
    )
    preemptive: bool = parameter(
        False, "Pre-emptive", help="A lower priority number interrupts a service, which later resumes."
    )
    up_time: Gap | None = parameter(
        None, "Time between breakdowns", unit=TIME, help="From the end of the last repair, busy or not.", external=True
    )
    repair_time: Time | None = parameter(None, "Repair time", unit=TIME, help="Without any wait for a repairer.")
    repair_needs: Counts = parameter({}, "A repair needs", help="Resources, such as a fitter.")
    repair_priority: int = parameter(0, "Priority of a repair", help="In the queue for those.", ge=-1000, le=1000)
    fail_together: bool = parameter(False, "Fail together", help="All stop at once, as in a storm or a power cut.")
    when_down: Literal["pause", "finish"] = parameter(
        "pause", "Work at a breakdown", help="A service that is under way resumes after the repair, or is finished."
    )

    @property
    def roster(self) -> tuple[int, ...]:
        """The number on duty in each period, or one number for all periods. Empty if unlimited."""
        return (
            ()
            if isinstance(self.servers, str)
            else self.servers
            if isinstance(self.servers, tuple)
            else (self.servers,)
        )

    @model_validator(mode="after")
    def _breakdowns_complete(self) -> Self:
        if (self.up_time is None) != (self.repair_time is None):
            raise ValueError("breakdowns need both an up_time (the time between them) and a repair_time.")
        return self


class Resource(Pool):
    """Servers that stations share, or that a customer keeps over several stations."""

    servers: Roster = parameter(
        1, "Servers", help="A number, or a roster: a number for each period.", ge=0, le=MOST_SERVERS
    )


class Station(Pool):
    """One step of the process, and the queue before it."""

    service: Amount | None = parameter(None, "Service time", unit=TIME, help="How long the step takes; else no time.")
    to: Routing = parameter(
        {}, "Next station", help="A station, shares (the rest leave), a shortest queue or rules.", usual=(0, 1)
    )
    discipline: Discipline = parameter(
        "fifo", "Order of service", help="Among equal priorities: first in, last in, at random or shortest service."
    )
    priority: Priority | None = parameter(
        None, "Priority", help="In place of the class's: a number or an expression. Lower goes first."
    )
    queue_limit: int | None = parameter(
        None, "Places in the queue", help="Not counting those in service. Unlimited if not set.", ge=0, le=10**9
    )
    when_full: Literal["lose", "block"] = parameter(
        "lose", "When full", help="A customer from another station is lost, or stays there and blocks its server."
    )
    patience: Amount | None = parameter(None, "Patience", unit=TIME, help="A customer who has queued this long leaves.")
    needs: Counts = parameter({}, "Needs", help="Resources that are taken together, for the service.")
    needs_any: Names = parameter((), "Needs any of", help="The first of these resources that is free.", max_length=50)
    seize: Counts = parameter({}, "Seizes", help="Resources that are taken before the service, and kept.")
    release: Releases = parameter({}, "Releases", help="Seized resources that are given back after the service.")
    takes: dict[str, Amount] = parameter({}, "Takes", help="From each stock, before the service.")
    gives: dict[str, Amount] = parameter({}, "Gives", help="To each stock, after the service.")
    set: dict[str, Value] = parameter({}, "Attribute", help="Set on reaching the station.", max_length=MOST_OTHERS)
    batch: int | None = parameter(
        None,
        "Batch size",
        help="Gathers this many, serves them as one, and lets them go on singly.",
        ge=1,
        le=MOST_TOGETHER,
    )
    split: Names = parameter(
        (), "Splits to", help="Each of these stations gets a piece, in place of 'to'.", max_length=MOST_STATIONS
    )
    join: int | None = parameter(
        None,
        "Pieces to join",
        help="Waits for this many pieces of one original, which go on as one.",
        ge=1,
        le=MOST_TOGETHER,
    )
    by_class: dict[str, Treatment] = parameter(
        {}, "Exceptions by class", help="A service, patience or next station for the customers of one source."
    )

    @property
    def resources(self) -> list[str]:
        """Those that a customer may have to wait for here."""
        return list(dict.fromkeys([*self.needs, *self.seize, *self.needs_any]))

    def service_of(self, source: str) -> Distribution | str | None:
        """The service time of one class."""
        own = self.by_class.get(source)
        return own.service if own and own.service is not None else self.service

    def patience_of(self, source: str) -> Distribution | str | None:
        """The patience of one class."""
        own = self.by_class.get(source)
        return own.patience if own and own.patience is not None else self.patience

    def routes_of(self, source: str) -> Routing:
        """Where one class goes next, unless it has a fixed route or is split here."""
        own = self.by_class.get(source)
        return own.to if own and own.to is not None else self.to

    @model_validator(mode="after")
    def _default_servers(self) -> Self:
        timed = self.service is not None or any(own.service is not None for own in self.by_class.values())
        if "servers" not in self.model_fields_set and (self.resources or not timed):
            self.__dict__["servers"] = UNLIMITED  # Not by assignment, so that it still counts as unset.
        return self


class Reorder(Parameters):
    """An (s, S) policy. The position is the stock on hand and on order, less the backlog."""

    below: float = parameter(..., "Reorder point", help="Order when the position is under this.", ge=-1e12, le=1e12)
    up_to: float = _level(..., "Order up to", "An order brings the position to this.")
    lead_time: Time = parameter(0, "Lead time", unit=TIME, help="From an order to its delivery.")
    review: float | None = parameter(
        None,
        "Time between reviews",
        unit=TIME,
        help="From time 0. If not set, orders go out at once.",
        ge=1e-6,
        le=LARGEST,
    )
    top_up: bool = parameter(
        False, "Top up", help="One order at a time, whose amount is settled on delivery, as by a fuel lorry."
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.up_to < self.below:
            raise InputError("up_to is under the reorder point. Raise it, or lower 'below'.", path=("up_to",))
        return self


class Stock(Parameters):
    """An amount that stations take from and give to."""

    initial: float = _level(0, "Initial stock", "On hand at the start.")
    capacity: float | None = _level(None, "Capacity", "A station waits for room; a delivery's excess is turned away.")
    use_rate: float = parameter(
        0, "Rate of use", help="A steady use in each unit of time.", ge=0, le=1e12, external=True
    )
    when_empty: Literal["wait", "backlog", "lose"] = parameter(
        "wait", "When short", help="The customer waits; or goes on, and the amount is owed; or is lost."
    )
    reorder: Reorder | None = parameter(None, "Reordering", help="When to order, and how much.")
    holding_cost: float = _money("Cost of holding", "US$", "For each unit on hand, in each unit of time.")
    backlog_cost: float = _money("Cost of backlog", "US$", "For each unit owed or waited for, in each unit of time.")
    lost_cost: float = _money("Cost of lost demand", "US$", "For each unit of demand that is never met.")
    order_cost: float = _money("Cost of an order", "US$", "Whatever its size.")
    unit_cost: float = _money("Cost of a unit", "US$", "For each unit ordered.")

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.capacity is not None and self.initial > self.capacity:
            raise InputError("the initial stock is above the capacity. Lower it.", path=("initial",))
        return self


class Stretch(Parameters):
    """A part of the route that is timed, such as a ship's time in port."""

    model_config = ConfigDict(serialize_by_alias=True)

    start: str | None = parameter(None, "From", help="On reaching this station; if not set, on arrival.")
    end: str | None = parameter(None, "To", help="On leaving this station; if not set, on leaving the system served.")
    condition: Expression | None = parameter(
        None, "Only if", help="Counts those for whom it holds at the end.", alias="if"
    )


class Network(Parameters):
    """The whole model."""

    time_unit: Literal["seconds", "minutes", "hours", "days", "weeks", "months", "years"] = parameter(
        "minutes", "Time unit", help="Every time in the model is in this unit."
    )
    horizon: float = parameter(2000, "Horizon", unit=TIME, help="Arrivals stop here.", ge=1e-6, le=LARGEST)
    at_horizon: Literal["drain", "stop"] = parameter(
        "drain", "At the horizon", help="Those present are served to the end, or the run stops at once."
    )
    warm_up: float = parameter(
        0, "Warm-up", unit=TIME, help="The start of the horizon that is left out of the metrics.", ge=0, le=LARGEST
    )
    demand: float = parameter(
        1,
        "Demand",
        unit="times",
        help="Multiplies every source's arrivals.",
        ge=0,
        le=1000,
        usual=(0.5, 1.5),
        external=True,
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
        help="Each is a step, with its queue.",
        max_length=MOST_STATIONS,
    )
    resources: dict[str, Resource] = parameter({}, "Resources", help="Shared servers.", max_length=MOST_OTHERS)
    stocks: dict[str, Stock] = parameter({}, "Stocks", help="Amounts taken and given.", max_length=MOST_OTHERS)
    stretches: dict[str, Stretch] = parameter({}, "Stretches", help="Timed parts of a route.", max_length=MOST_OTHERS)
    constants: dict[str, float] = parameter(
        {}, "Constant", help="Numbers that expressions name.", max_length=MOST_OTHERS
    )
    layout: dict[str, tuple[float, float]] = parameter(
        {}, "Layout", help="Where each part is drawn. It has no effect on results.", exclude=True
    )

    @property
    def pools(self) -> dict[str, Pool]:
        """The stations that have servers of their own, then the resources."""
        return {**{name: station for name, station in self.stations.items() if station.roster}, **self.resources}

    @property
    def periods(self) -> int:
        """How many periods pass before the rosters and arrivals repeat."""
        return max((length for _, length in self._lists()), default=1)

    @property
    def period_labels(self) -> tuple[str, ...]:
        """The periods' names, or their numbers."""
        return self.period_names or tuple(f"period {index + 1}" for index in range(self.periods))

    def item_name(self, index: int) -> str:
        return self.period_labels[index] if index < len(self.period_labels) else super().item_name(index)

    def section_of(self, name: str) -> str:
        """Which of `SECTIONS` holds the part called `name`."""
        return next(section for section in SECTIONS if name in getattr(self, section))

    def _lists(self) -> Iterator[tuple[KeyPath, int]]:
        if self.period_names:
            yield ("period_names",), len(self.period_names)
        for name, source in self.sources.items():
            if source.arrivals_per_period and len(source.arrivals_per_period) > 1:
                yield ("sources", name, "arrivals_per_period"), len(source.arrivals_per_period)
        for name, pool in self.pools.items():
            if len(pool.roster) > 1:
                yield (self.section_of(name), name, "servers"), len(pool.roster)

    def _references(self) -> Iterator[tuple[KeyPath, str, Iterable[str]]]:
        """Each key that names other parts: its path, the section that they belong to, and their names."""
        for name, source in self.sources.items():
            yield ("sources", name, "to"), "stations", destinations(source.to)
            yield ("sources", name, "route"), "stations", source.route
        for name, station in self.stations.items():
            yield ("stations", name, "to"), "stations", destinations(station.to)
            for key, section in _NAMED_BY_A_STATION.items():
                if names := getattr(station, key):
                    yield ("stations", name, key), section, names
            for kind, own in station.by_class.items():
                yield ("stations", name, "by_class", kind), "sources", [kind]
                yield ("stations", name, "by_class", kind, "to"), "stations", destinations(own.to or {})
        for name, resource in self.resources.items():
            yield ("resources", name, "repair_needs"), "resources", resource.repair_needs
        for name, stretch in self.stretches.items():
            for key, end in (("start", stretch.start), ("end", stretch.end)):
                yield ("stretches", name, key), "stations", [] if end is None else [end]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.warm_up >= self.horizon:
            raise InputError("the warm-up takes the whole horizon. Shorten it, or run longer.", path=("warm_up",))
        if sum(max(pool.roster) for pool in self.pools.values()) > MOST_SERVERS:
            raise InputError(f"there are over {MOST_SERVERS:,} servers in all. Use fewer.", path=("stations",))
        self._check_names()
        self._check_periods()
        return self

    def _check_names(self) -> None:
        taken: dict[str, str] = {}
        for section in SECTIONS:
            for name in getattr(self, section):
                _check_name(name, (section, name))
                if other := "periods" if re.fullmatch(r"period_\d+", name) else taken.get(name):
                    raise InputError(f"'{name}' already names one of the {other}. Rename it.", path=(section, name))
                taken[name] = section
        for name in self.constants:
            _check_name(name, ("constants", name))
        for path, section, names in self._references():
            known: Collection[str] = getattr(self, section)
            for name in names:
                if name not in known:
                    remedy = f"That is one of the {taken[name]}." if name in taken else suggestion(name, known)
                    raise InputError(f"there is no {section.removesuffix('s')} '{name}'. {remedy}", path=path)

    def _check_periods(self) -> None:
        lists = list(self._lists())
        for path, length in lists:
            if length > MOST_PERIODS:
                raise InputError(f"it has over {MOST_PERIODS:,} periods. Use longer ones.", path=path)
            if length != lists[0][1]:
                first = ".".join(map(str, lists[0][0]))
                message = f"it lists {length} periods, but {first} lists {lists[0][1]}. Make them the same length."
                raise InputError(message, path=path)


_NAMED_BY_A_STATION = {
    "split": "stations",
    **dict.fromkeys(("needs", "needs_any", "seize", "release", "repair_needs"), "resources"),
    **dict.fromkeys(("takes", "gives"), "stocks"),
}


def _check_name(name: str, path: KeyPath) -> None:
    if not name or name != name.strip() or "." in name or len(name) > LONGEST_NAME:
        raise InputError(f"a name needs 1 to {LONGEST_NAME} characters, with no full stop. Rename it.", path=path)
