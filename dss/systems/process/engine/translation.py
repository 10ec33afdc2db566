"""From a model's parameters to its tables."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from dss.common.errors import KeyPath
from dss.sampling import Distribution, quantity
from dss.sampling.distributions import Constant, Integer
from dss.sampling.streams import CHANCE
from dss.systems.process import names, traffic
from dss.systems.process.engine import codes, tables
from dss.systems.process.engine.codes import NO_LIMIT, NONE
from dss.systems.process.engine.deadlock import can_deadlock
from dss.systems.process.engine.shortcuts import Fields, add_shortcuts
from dss.systems.process.engine.tables import Stream, Tables
from dss.systems.process.expressions import Operation
from dss.systems.process.field_types import ALL, Shortest, branches
from dss.systems.process.flow import ROUNDING, Flow, Step, reached
from dss.systems.process.metrics import PERCENTILES
from dss.systems.process.parameters import Network, Pool, Station

_UNIT_EXPONENTIAL = quantity({"distribution": "exponential", "mean": 1})
_DISCIPLINES = {"fifo": codes.FIFO, "lifo": codes.LIFO, "random": codes.RANDOM, "shortest": codes.SHORTEST}
_POLICIES = {"wait": codes.WAIT, "backlog": codes.BACKLOG, "lose": codes.LOSE}
_LAYOUTS = {
    "values": tables.VALUE, "terms": tables.TERM, "items": tables.ITEM, "options": tables.OPTION, "rules": tables.RULE,
    "steps": tables.STEP, "stations": tables.STATION, "groups": tables.GROUP, "pools": tables.POOL,
    "units": tables.UNIT, "failures": tables.FAILURE, "stocks": tables.STOCK, "sources": tables.SOURCE,
    "percentiles": tables.PERCENTILE,
}  # fmt: skip


def translate(network: Network, flows: dict[str, Flow]) -> Tables:
    """The tables of a model that has no faults."""
    return _Translation(network, flows).tables()


def _numbered(items: Iterable[str], first: int = 0) -> dict[str, int]:
    return dict(zip(items, itertools.count(first)))


class _Translation:
    def __init__(self, network: Network, flows: dict[str, Flow]) -> None:
        self.network, self.flows, self.pools = network, flows, network.pools
        self.rows: defaultdict[str, list[Fields]] = defaultdict(list)
        self.streams: dict[str, tuple[int, Stream]] = {}
        self.places: dict[int, KeyPath] = {}
        self.failing = [name for name, pool in self.pools.items() if pool.up_time]
        self.station_at, self.pool_at = _numbered(network.stations), _numbered(self.pools)
        self.stock_at, self.attribute_at = _numbered(network.stocks), _numbered(names.attributes(network))
        self.zeroed = len(self.attribute_at) + max(len(station.takes) for station in network.stations.values())
        self.stretch_attribute = _numbered(network.stretches, self.zeroed)
        self.station_count = len(network.stations) + len(self.failing)
        self.stretch_tally = _numbered(network.stretches, self.station_count + 2)
        self.meters = len(codes.SYSTEM_METERS)
        self.tallies = self.sampled = self.station_count + 2 + len(network.stretches)
        self.requests: list[list[dict[str, int]]] = []
        """For each station, the servers of each of its options."""
        self.peers: dict[tuple[str, int], int] = {}

    def tables(self) -> Tables:
        network = self.network
        for name, station in network.stations.items():
            self._station(name, station)
        for name in self.failing:
            self._add_station([(self.pools[name].repair_needs, {})])
        for name, pool in self.pools.items():
            self._pool(name, pool)
        self._groups()
        for name in network.stocks:
            self._stock(name)
        for name in network.sources:
            self._source(name)
        self._add("sources", meter=self._meters(codes.CLASS_METERS))
        for index, name in enumerate(self.failing, len(network.stations)):
            self._failures(name, index)
        for index, name in enumerate(network.stations):
            self.rows["stations"][index] |= self._range("opens", "items", self._opened(name))
            self.rows["stations"][index] |= self._range("closes", "items", self._closed(name))
        on_leaving = range(*self._range("", "items", self._closed(None)).values())
        on_arrival = range(*self._range("", "items", self._opened(None)).values())
        self.rows["percentiles"] = [
            {"tally": tally, "share": share / 100}
            for tally in range(self.sampled)
            for share in (PERCENTILES if tally <= self.station_count else (95,))
        ]
        add_shortcuts(self.rows)
        return Tables(
            **{name: layout.table(self.rows[name]) for name, layout in _LAYOUTS.items()},
            streams=[stream for _, stream in self.streams.values()],
            attributes=[0.0] * self.zeroed + [-1.0] * len(network.stretches),
            stretches=on_leaving,
            arrival_stretches=on_arrival,
            meters=self.meters,
            tallies=self.tallies + network.periods,
            sampled=self.sampled,
            period_tally=self.tallies,
            horizon=network.horizon,
            warm_up=network.warm_up,
            target_wait=network.target_wait + ROUNDING,
            period=network.period,
            periods=network.periods,
            can_deadlock=can_deadlock(network, self.flows),
            pool_names=list(self.pools),
            station_names=[*network.stations, *(f"repair of {name}" for name in self.failing)],
            value_places=self.places,
        )

    def _add(self, table: str, /, **fields: Any) -> int:
        self.rows[table].append(fields)
        return len(self.rows[table]) - 1

    def _range(self, field: str, table: str, rows: Iterable[Fields]) -> dict[str, int]:
        """Add rows that stand together, and return the pair of fields that refers to them."""
        rows = list(rows)
        self.rows[table] += rows
        return {field: len(self.rows[table]) - len(rows), f"{field}_end": len(self.rows[table])}

    def _meters(self, meters: range) -> int:
        self.meters += len(meters)
        return self.meters - len(meters)

    def _stream(self, stream: Stream) -> int:
        index, before = self.streams.get(stream.name, (len(self.streams), None))
        self.streams[stream.name] = (
            index,
            stream._replace(expected=stream.expected + before.expected) if before else stream,
        )
        return index

    def _value(
        self,
        given: Distribution | str | float | None,
        stream: str = "",
        uses: float = 0,
        place: KeyPath = (),
        *,
        signed: bool = False,
    ) -> int:
        if given is None:
            return NONE
        if isinstance(given, str):
            index = self._add("values", signed=signed, **self._range("terms", "terms", self._terms(given)))
            self.places[index] = place
            return index
        if isinstance(given, Distribution) and not isinstance(given, Constant):
            return self._add("values", stream=self._stream(Stream(stream, given, uses)))
        return self._add("values", number=given.value if isinstance(given, Constant) else given)

    def _terms(self, text: str) -> Iterable[Fields]:
        """Every reading of a queue or a pool becomes a reading of meters, with the operation PRESENT."""
        for operation, number, name in names.resolved(self.network, text, list(self.attribute_at)):
            if operation in (Operation.NAME, Operation.LEVEL):
                yield {
                    "operation": operation,
                    "index": (self.stock_at if operation is Operation.LEVEL else self.attribute_at)[name],
                }
            elif operation is Operation.FREE:
                yield {
                    "operation": Operation.PRESENT,
                    "index": self.rows["pools"][self.pool_at[name]]["meter"] + codes.IDLE,
                }
            elif operation in (Operation.QUEUE, Operation.PRESENT) and name in self.station_at:
                meter = codes.WAITING if operation is Operation.QUEUE else codes.PRESENT
                yield {
                    "operation": Operation.PRESENT,
                    "index": self.rows["stations"][self.station_at[name]]["meter"] + meter,
                }
            elif operation is Operation.QUEUE:
                yield {"operation": Operation.NUMBER}
                for index in self._users(name):
                    yield {
                        "operation": Operation.PRESENT,
                        "index": self.rows["stations"][index]["meter"] + codes.QUEUED,
                    }
                    yield {"operation": Operation.ADD}
            else:
                yield {"operation": operation, "number": number}

    def _users(self, pool: str) -> list[int]:
        return [index for index, options in enumerate(self.requests) if any(pool in option for option in options)]

    def _station(self, name: str, station: Station) -> None:
        """What is seized and all released at one station is only needed for its service."""
        needs, seize = ({name: 1} if station.roster else {}) | station.needs, {}
        release = dict(station.release)
        for resource, count in station.seize.items():
            if release.get(resource) in (ALL, count):
                needs[resource] = needs.get(resource, 0) + count
                release = {other: n for other, n in release.items() if other != resource or n == ALL}
            else:
                seize[resource] = count
        choices = [needs | {one: needs.get(one, 0) + 1} for one in station.needs_any] or [needs]
        released = ({"target": self.pool_at[r], "count": NO_LIMIT if n == ALL else n} for r, n in release.items())
        self._add_station(
            [(choice, seize) for choice in choices],
            discipline=_DISCIPLINES[station.discipline],
            limit=NO_LIMIT if station.queue_limit is None else station.queue_limit,
            blocks=station.when_full == "block",
            batch=station.batch or 1,
            join=station.join or 1,
            **self._range("releases", "items", released),
        )

    def _add_station(self, options: list[tuple[Mapping[str, int], Mapping[str, int]]], **fields: Any) -> None:
        """Each option is the servers that are needed, and those that are seized. Its items give the total of a pool,
        and how many of those are kept."""
        index = len(self.requests)
        totals = [{r: needs.get(r, 0) + seize.get(r, 0) for r in (*needs, *seize)} for needs, seize in options]
        self.requests.append(totals)
        rows = [
            self._range(
                "items",
                "items",
                ({"target": self.pool_at[r], "count": n, "keep": seize.get(r, 0)} for r, n in total.items()),
            )
            for total, (_, seize) in zip(totals, options, strict=True)
        ]
        self._add(
            "stations",
            **{"limit": NO_LIMIT, "batch": 1, "join": 1} | fields,
            **self._range("options", "options", rows),
            index=index,
            meter=self._meters(codes.STATION_METERS),
            queue=2 * index,
            gate=2 * index + 1,
            preempts=any(self.pools[name].preemptive for total in totals for name in total),
        )

    def _pool(self, name: str, pool: Pool) -> None:
        index, first, shared = self.pool_at[name], len(self.rows["units"]), name in self.network.resources
        asked = [option[name] for options in self.requests for option in options if name in option]
        self._add(
            "pools",
            index=index,
            meter=self._meters(codes.POOL_METERS),
            tally=self.tallies if shared else NONE,
            overtime=pool.overtime,
            preemptive=pool.preemptive,
            pauses=pool.when_down == "pause",
            closing=min(max(asked, default=1), max(pool.roster)),
            **self._range("units", "units", ({"index": first + n, "pool": index} for n in range(max(pool.roster)))),
            **self._range("roster", "items", ({"count": count} for count in pool.roster)),
        )
        self.tallies += shared

    def _groups(self) -> None:
        users: defaultdict[str, list[int]] = defaultdict(list)
        pools = [{name: None for option in options for name in option} for options in self.requests]
        for index, asked in enumerate(pools):
            for name in asked:
                users[name].append(index)
        for index, station in enumerate(self.rows["stations"]):
            if "group" not in station:
                members = sorted(reached([index], lambda one: (other for name in pools[one] for other in users[name])))
                stations = self._range("stations", "items", ({"target": member} for member in members))
                group = self._add("groups", index=len(self.rows["groups"]), **stations)
                for member in members:
                    self.rows["stations"][member]["group"] = group
                    for name in pools[member]:
                        self.rows["pools"][self.pool_at[name]]["group"] = group

    def _stock(self, name: str) -> None:
        stock, index = self.network.stocks[name], self.stock_at[name]
        fields: Fields = {}
        if reorder := stock.reorder:
            fields = {
                "below": reorder.below,
                "up_to": reorder.up_to,
                "review": reorder.review or 0,
                "top_up": reorder.top_up,
            }
            fields["lead_time"] = self._value(reorder.lead_time, f"{name}.lead_time", 200)
        self._add(
            "stocks",
            index=index,
            meter=self._meters(codes.STOCK_METERS),
            group=self._add("groups", index=len(self.rows["groups"]), stock=index),
            takers=2 * (self.station_count + index),
            givers=2 * (self.station_count + index) + 1,
            policy=_POLICIES[stock.when_empty],
            level=stock.initial,
            rate=stock.use_rate,
            capacity=math.inf if stock.capacity is None else stock.capacity,
            **fields,
        )

    def _source(self, name: str) -> None:
        network, source, flow = self.network, self.network.sources[name], self.flows[name]
        time, rates = traffic.time_in_periods(network, network.horizon), traffic.arrival_rates(network, source)
        arrivals, customers = float(rates @ time), float(traffic.customer_rates(network, source, time) @ time)
        arrivals, times = min(arrivals, math.inf if source.max_arrivals is None else source.max_arrivals), NONE
        if rates.any():
            stream = Stream(f"{name}.arrivals", source.gap or _UNIT_EXPONENTIAL, arrivals, ())
            if source.gap is None:
                stream = stream._replace(rates=tuple(rates.tolist()))
            elif isinstance(source.gap, Integer):
                stream = stream._replace(stretch=1 / network.demand)
            elif network.demand != 1:
                stream = stream._replace(quantity=source.gap.scaled(1 / network.demand))
            times = self._stream(stream)
        at = {step: index for index, step in enumerate((flow.entry, *flow.steps), len(self.rows["steps"]))}
        sets = self._sets(source.set, name, customers, ("sources", name))
        routing = self._routing(flow.entry, at, name, customers, ("sources", name))
        self._add("steps", **routing, **self._range("sets", "items", sets))
        visits, vague = traffic.visits_per_customer(network, flow), flow.after_a_choice
        for step in flow.steps:
            self._step(
                name, step, at, customers * (1 if step in vague else visits[step]) if step in flow.can_leave else 200
            )
        self._add(
            "sources",
            step=at[flow.entry],
            times=times,
            group=self._value(source.group, f"{name}.group", arrivals),
            population=source.population or 0,
            most=NO_LIMIT if source.max_arrivals is None else source.max_arrivals,
            open=not flow.closed,
            meter=self._meters(codes.CLASS_METERS),
            tally=self.tallies,
        )
        self.tallies += 2

    def _sets(self, given: Mapping[str, Distribution | str], prefix: str, uses: float, place: KeyPath) -> list[Fields]:
        return [
            {
                "target": self.attribute_at[name],
                "value": self._value(value, f"{prefix}.set.{name}", uses, (*place, "set", name), signed=True),
            }
            for name, value in given.items()
        ]

    def _step(self, source: str, step: Step, at: dict[Step, int], uses: float) -> None:
        name, flow = step.station, self.flows[source]
        station, prefix, place = self.network.stations[name], f"{name}.{source}", ("stations", name)
        own = station.by_class.get(source)

        def place_of(key: str) -> KeyPath:
            return (*place, "by_class", source) if own and getattr(own, key) is not None else place

        sets, takes = self._sets(station.set, prefix, uses, place), list[Fields]()
        for stock, amount in sorted(
            station.takes.items(), key=lambda item: self.network.stocks[item[0]].when_empty != "lose"
        ):
            value = self._value(amount, f"{prefix}.takes.{stock}", uses, (*place, "takes", stock))
            if "stream" in self.rows["values"][value]:  # Drawn on arrival, so that each option meets the same amounts.
                attribute = len(self.attribute_at) + len(takes)
                sets.append({"target": attribute, "value": value})
                value = self._add(
                    "values", **self._range("terms", "terms", [{"operation": Operation.NAME, "index": attribute}])
                )
            takes.append({"target": self.stock_at[stock], "value": value})
        gives = [
            {
                "target": self.stock_at[stock],
                "value": self._value(amount, f"{prefix}.gives.{stock}", uses, (*place, "gives", stock)),
            }
            for stock, amount in station.gives.items()
        ]
        priority = self.network.sources[source].priority if station.priority is None else station.priority
        lottery = {}
        if station.discipline == "random":
            lottery["lottery"] = self._stream(Stream(f"{name}.order", CHANCE, uses))
            lottery["peer"] = self.peers.setdefault((name, int(priority)), at[step])
        self._add(
            "steps",
            station=self.station_at[name],
            lap=flow.closed and step is flow.steps[0] and len(flow.entry.onward) == 1,
            service=self._value(
                station.service_of(source) or 0, f"{prefix}.service", uses, (*place_of("service"), "service")
            ),
            patience=self._value(
                station.patience_of(source), f"{prefix}.patience", uses, (*place_of("patience"), "patience")
            ),
            priority=self._value(priority, place=(*place, "priority"), signed=True),
            **lottery,
            **self._range("sets", "items", sets),
            **self._range("takes", "items", takes),
            **self._range("gives", "items", gives),
            **self._range("pieces", "items", ({"target": at[step.onward[to]]} for to in station.split)),
            **({} if station.split else self._routing(step, at, prefix, uses, place_of("to"))),
        )

    def _routing(self, step: Step, at: dict[Step, int], prefix: str, uses: float, place: KeyPath) -> dict[str, int]:
        rules, chance = [], NONE
        for index, rule in enumerate(branches(step.routing)):
            if isinstance(rule.to, Shortest):
                items: list[Fields] = [{"target": at[step.onward[to]]} for to in rule.to.shortest]
            else:
                shares = {to: share for to, share in rule.to.items() if share}
                bounds = zip(shares, itertools.accumulate(shares.values()), strict=True)
                items = [{"target": at[step.onward[to]], "bound": bound} for to, bound in bounds]
                if items and (not step.station or items[-1]["bound"] > 1 - ROUNDING):
                    items[-1]["bound"] = 1.0
                if items and items[0]["bound"] < 1 and chance == NONE:
                    chance = self._stream(Stream(f"{prefix}.routing", CHANCE, uses))
            condition = self._value(rule.condition, place=(*place, "to", index, "if"), signed=True)
            rules.append(
                {
                    "condition": condition,
                    "shortest": isinstance(rule.to, Shortest),
                    **self._range("items", "items", items),
                }
            )
        return {"chance": chance, **self._range("rules", "rules", rules)}

    def _failures(self, name: str, station: int) -> None:
        pool, row = self.pools[name], self.rows["pools"][self.pool_at[name]]
        assert pool.up_time and pool.repair_time
        uses = self.network.horizon / (pool.up_time.expected() + pool.repair_time.expected())
        first, last = row["units"], row["units_end"]
        singly = {f"{name} server {unit - first + 1}": (unit, unit + 1) for unit in range(first, last)}
        for label, (start, end) in ({name: (first, last)} if pool.fail_together and last > first else singly).items():
            service, priority = (
                self._value(pool.repair_time, f"{label}.repair", uses),
                self._value(pool.repair_priority),
            )
            self._add(
                "failures",
                pool=row["index"],
                units=start,
                units_end=end,
                up_time=self._value(pool.up_time, f"{label}.up_time", uses),
                step=self._add("steps", station=station, service=service, priority=priority),
            )

    def _opened(self, station: str | None) -> list[Fields]:
        stretches = self.network.stretches.items()
        return [{"target": self.stretch_attribute[name]} for name, stretch in stretches if stretch.start == station]

    def _closed(self, station: str | None) -> list[Fields]:
        return [
            {
                "target": self.stretch_tally[name],
                "value": self._value(stretch.condition, place=("stretches", name, "if"), signed=True),
                "count": self.stretch_attribute[name],
            }
            for name, stretch in self.network.stretches.items()
            if stretch.end == station
        ]
