"""Finding customers who wait for each other, and saying who holds what and waits for what."""

from collections import Counter
from collections.abc import Iterable, Mapping

from dss.common.errors import InputError
from dss.common.formatting import amount, listing
from dss.systems.process.engine import codes
from dss.systems.process.engine.interface import Engine, Waiter
from dss.systems.process.engine.tables import Tables
from dss.systems.process.field_types import ALL
from dss.systems.process.flow import Flow, Step, reached
from dss.systems.process.parameters import Network

_MOST_PARTIES = 6


def can_deadlock(network: Network, flows: dict[str, Flow]) -> bool:
    """Whether anyone can hold servers while waiting, in a way that may close a circle."""
    stations = network.stations.values()
    if any(s.when_full == "block" or s.takes or s.gives for s in stations):
        return True
    if any(resource.repair_needs for resource in network.resources.values()):
        return True
    seized = {name for station in stations for name in station.seize}
    if seized and any(s.split or s.batch or s.repair_needs for s in stations):
        return True
    seizing = (step for flow in flows.values() for step in flow.steps if network.stations[step.station].seize)
    return any(_asks_again(network, step, seized) for step in seizing)


def _asks_again(network: Network, start: Step, seized: set[str]) -> bool:
    """Whether one who has seized at `start` may ask for anything that is ever seized, before releasing it all."""
    held = network.stations[start.station].seize

    def onward(step: Step) -> Iterable[Step]:
        released = network.stations[step.station].release
        return () if all(released.get(name) == ALL for name in held) else step.onward.values()

    return any(seized.intersection(network.stations[step.station].resources) for step in reached(onward(start), onward))


def check_for_deadlock(network: Network, engine: Engine, *, closed: bool) -> None:
    """Raise an `InputError` if some can never go on. After the horizon (`closed`), no more servers come on duty.

    This is the reduction of a resource-allocation graph (Holt, 1972): strike out everyone whose wish could be met if
    all who are already struck out gave back what they hold, until nobody more can be.
    """
    tables, stuck = engine.tables, engine.waiters()
    servers = engine.rostered() if closed else (tables.pools["units_end"] - tables.pools["units"]).tolist()
    while stuck:
        locked = _locked(stuck)
        spare = [count - locked[pool] for pool, count in enumerate(servers)]
        pieces, verdicts = Counter(waiter.original for waiter in stuck), {}
        for key in {(waiter.waits, waiter.place) for waiter in stuck}:
            verdicts[key] = _can_go_on(network, engine, *key, spare)
        left = [
            waiter
            for waiter in stuck
            if not (
                pieces[waiter.original] < waiter.pieces
                if waiter.waits == codes.FOR_PIECES
                else verdicts[waiter.waits, waiter.place]
            )
        ]
        if len(left) == len(stuck):
            if holders := [
                waiter for waiter in stuck if waiter.using or waiter.keeping or waiter.waits == codes.FOR_ROOM
            ]:
                raise InputError(_explanation(network, tables, holders, spare))
            return
        stuck = left


def _locked(stuck: list[Waiter]) -> Counter[int]:
    """The servers of each pool that those who are stuck hold. What an original keeps counts if all its pieces are."""
    locked = Counter(pool for waiter in stuck for pool in waiter.using)
    pieces = Counter(waiter.original for waiter in stuck)
    for waiter in {waiter.original: waiter for waiter in stuck}.values():
        if pieces[waiter.original] >= waiter.pieces:
            locked.update(waiter.keeping)
    return locked


def _requests(tables: Tables, station: int) -> list[Mapping[int, int]]:
    first, end = tables.stations["options"][station], tables.stations["options_end"][station]
    spans = (slice(*option) for option in tables.options[first:end].tolist())
    return [
        dict(zip(tables.items["target"][span].tolist(), tables.items["count"][span].tolist(), strict=True))
        for span in spans
    ]


def _can_start(tables: Tables, station: int, spare: list[int]) -> bool:
    return any(all(spare[pool] >= count for pool, count in option.items()) for option in _requests(tables, station))


def _can_go_on(network: Network, engine: Engine, waits: int, place: int, spare: list[int]) -> bool:
    """A stock that nothing at all supplies is a shortage, and not a deadlock."""
    tables = engine.tables
    if waits in (codes.FOR_SERVERS, codes.FOR_PIECES):
        return _can_start(tables, place, spare)
    if waits == codes.FOR_ROOM:
        return _can_start(tables, place, spare) or engine.anyone_impatient(place)
    name, stock = list(network.stocks.items())[place]
    if stock.reorder if waits == codes.FOR_STOCK else stock.use_rate:
        return True
    stations = enumerate(network.stations.values())
    helpers = [index for index, s in stations if name in (s.gives if waits == codes.FOR_STOCK else s.takes)]
    return not helpers or any(_can_start(tables, index, spare) for index in helpers)


def _explanation(network: Network, tables: Tables, holders: list[Waiter], spare: list[int]) -> str:
    def pool_name(pool: int) -> str:
        name = tables.pool_names[pool]
        return f"'{name}'" if name in network.resources else f"a server of '{name}'"

    def wish(waiter: Waiter) -> str:
        if waiter.waits == codes.FOR_SERVERS:
            short = (p for option in _requests(tables, waiter.place) for p, count in option.items() if spare[p] < count)
            return listing(map(pool_name, dict.fromkeys(short)))
        if waiter.waits in (codes.FOR_ROOM, codes.FOR_PIECES):
            return (
                f"room at '{tables.station_names[waiter.place]}'" if waiter.waits == codes.FOR_ROOM else "other pieces"
            )
        return f"{'stock' if waiter.waits == codes.FOR_STOCK else 'room'} in '{list(network.stocks)[waiter.place]}'"

    sources, parties = [*(f"of '{name}' " for name in network.sources), ""], Counter[tuple[int, int, str, str]]()
    for waiter in holders:
        held = listing(map(pool_name, sorted({*waiter.using, *waiter.keeping}))) or "no server"
        parties[waiter.station, waiter.source, held, wish(waiter)] += 1
    sentences = [
        f"{count:,} {sources[source]}at '{tables.station_names[station]}' "
        f"{'holds' if count == 1 else 'hold'} {held} and {'waits' if count == 1 else 'wait'} for {wanted}"
        for (station, source, held, wanted), count in sorted(parties.items())
    ]
    more = f"; and {len(sentences) - _MOST_PARTIES:,} more such groups" if len(sentences) > _MOST_PARTIES else ""
    blocking = any(waiter.waits == codes.FOR_ROOM for waiter in holders)
    remedy = (
        "Raise a queue_limit there, or set when_full: lose."
        if blocking
        else "Take resources in the same order everywhere, take them together, or release one sooner."
    )
    since = amount(max(waiter.since for waiter in holders), network.time_unit)
    return f"the model is in deadlock after {since}: {'; '.join(sentences[:_MOST_PARTIES])}{more}. {remedy}"
