"""One replication of an ordinary net: immediate transitions fire first, and timed ones race."""

from bisect import bisect
from functools import partial
from itertools import accumulate

import simpy

from dss.common import limits
from dss.common.errors import InputError
from dss.models.trace import Trace
from dss.sampling import Streams, quantity
from dss.systems.petri_net.firing import index_net
from dss.systems.petri_net.run_statistics import RunStatistics
from dss.systems.petri_net.schema import Net


class OrdinaryRun:
    """A timed transition starts a clock when it is enabled, and loses it if it is disabled before the clock rings."""

    def __init__(self, net: Net, streams: Streams, trace: Trace) -> None:
        self.net, self.trace = net, trace
        self.env = simpy.Environment()
        self.indexed = index_net(net)
        self.watchers = self.indexed.watchers()
        self.statistics = RunStatistics(net, self.indexed, trace)
        self.transitions = list(net.transitions.values())
        self.delays = {
            index: streams.sampler(
                f"firing {name}", each.delay or quantity({"distribution": "exponential", "mean": 1 / (each.rate or 1)})
            )
            for index, (name, each) in enumerate(net.transitions.items())
            if each.timed
        }
        self.chance = streams.generator("conflicts").random
        self.clocks: list[dict[simpy.Event, None]] = [{} for _ in self.transitions]
        self.immediate: set[int] = set()

    def run(self) -> dict[str, float]:
        """Simulate to the horizon and return the metrics."""
        for index in range(len(self.transitions)):
            self._review(index)
        self._fire_immediate()
        self.env.run(self.net.horizon)
        return self.statistics.results(deadlocked=not any(self.clocks))

    def _review(self, index: int) -> None:
        """Bring a transition's clocks, or its place among the immediate ones, into line with the marking."""
        rule, marking = self.indexed.rules[index], self.statistics.marking.now
        servers = int(rule.enabled(marking))
        if index not in self.delays:
            (self.immediate.add if servers else self.immediate.discard)(index)
            return
        if servers and self.transitions[index].infinite_server:
            servers = min((marking[place] // count for place, count in rule.takes), default=1)
            if servers > limits.QUEUE_LENGTH:
                raise InputError(f"{rule.name} would serve over {limits.QUEUE_LENGTH:,} at once. Use fewer tokens.")
        clocks = self.clocks[index]
        while len(clocks) > servers:
            clocks.popitem()
            self.statistics.count_event(self.env.now, rule.name)
        while len(clocks) < servers:
            clock = self.env.timeout(self.delays[index]())
            clock.callbacks.append(partial(self._ring, index))
            clocks[clock] = None

    def _ring(self, index: int, clock: simpy.Event) -> None:
        if clock in self.clocks[index]:
            del self.clocks[index][clock]
            self._fire(index)
            self._fire_immediate()

    def _fire_immediate(self) -> None:
        while self.immediate:
            rivals = sorted(self.immediate)
            if len(rivals) > 1:
                top = max(self.transitions[index].priority for index in rivals)
                rivals = [index for index in rivals if self.transitions[index].priority == top]
                odds = list(accumulate(self.transitions[index].weight for index in rivals))
                rivals = [rivals[bisect(odds, self.chance() * odds[-1], hi=len(odds) - 1)]]
            self._fire(rivals[0])

    def _fire(self, index: int) -> None:
        rule = self.indexed.rules[index]
        self.statistics.fire(self.env.now, index)
        if self.trace:
            changes = ", ".join(
                f"{self.indexed.places[at]} has {self.statistics.marking.now[at]:,}" for at, _ in rule.change
            )
            self.trace.event(self.env.now, rule.name, f"fires; now {changes}" if changes else "fires")
        self._review(index)
        for place, _ in rule.change:
            for watcher in self.watchers[place]:
                self._review(watcher)
