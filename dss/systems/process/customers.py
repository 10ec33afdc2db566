"""Customers, when they arrive and where they go next."""

import itertools
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from dss.sampling import Streams, quantity
from dss.systems.process import traffic
from dss.systems.process.parameters import Network

_UNIT_EXPONENTIAL = quantity({"distribution": "exponential", "mean": 1})


class Outcome(IntEnum):
    SERVED = 0
    LOST = 1
    RENEGED = 2


@dataclass(slots=True)
class Customer:
    source: str
    number: int
    priority: int
    arrived: float
    waited: float = 0.0
    """In all queues so far."""
    joined: float = 0.0
    """When it reached its present station."""
    service: float = 0.0
    ticket: int = 0
    """Its number in the queue that it stands in; 0 if it stands in none."""

    def __str__(self) -> str:
        return f"{self.source} {self.number}"


def arrival_times(network: Network, source: str, streams: Streams) -> Iterator[float]:
    """When the customers of one source arrive, up to the horizon."""
    gap, stream = network.sources[source].gap, f"{source}.arrivals"
    rates = traffic.arrival_rates(network, network.sources[source])
    if not rates.any():
        return iter(())
    if gap is None:
        times = _poisson_times(rates.tolist(), network.period, streams.sampler(stream, _UNIT_EXPONENTIAL))
    else:
        times = itertools.accumulate(iter(streams.sampler(stream, gap.scaled(1 / network.demand)), None))
    return itertools.takewhile(lambda time: time < network.horizon, times)


def _poisson_times(rates: list[float], period: float, unit_gap: Callable[[], float]) -> Iterator[float]:
    """A Poisson process of rate 1, stretched by the inverse of the expected arrivals so far."""
    expected = [0.0, *np.cumsum(np.multiply(rates, period)).tolist()]
    for position in itertools.accumulate(iter(unit_gap, None)):
        cycles, rest = divmod(position, expected[-1])
        index = bisect_right(expected, rest) - 1
        yield (cycles * len(rates) + index) * period + (rest - expected[index]) / rates[index]


def chances(streams: Streams, name: str) -> Callable[[], float]:
    """Uniform draws for choices. They stay random in a run on means, where 0.5 each time would change the routing."""
    generator = streams.generator(name)
    return itertools.chain.from_iterable(generator.random(512).tolist() for _ in itertools.count()).__next__


def router(shares: Mapping[str, float], streams: Streams, name: str) -> Callable[[], str | None]:
    """A function that picks the next station, or None to leave."""
    stations: list[str | None] = [*shares, None]
    bounds = list(itertools.accumulate(shares.values()))
    if not bounds or bounds[0] == 1:
        return itertools.repeat(stations[0]).__next__
    chance = chances(streams, name)
    return lambda: stations[bisect_right(bounds, chance())]
