"""One replication of a typed net: jobs pass through activities, and queue at transitions for what they need."""

from bisect import bisect
from collections import deque
from collections.abc import Callable, Generator
from functools import partial
from itertools import accumulate, count
from typing import NamedTuple

import simpy

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount
from dss.models.tallies import TimeAverages
from dss.models.trace import Trace
from dss.sampling import Distribution, Streams
from dss.systems.petri_net.breakdowns import Breakdowns
from dss.systems.petri_net.firing import index_net
from dss.systems.petri_net.rules import leading_inputs
from dss.systems.petri_net.run_statistics import RunStatistics
from dss.systems.petri_net.schema import Net

Process = Generator[simpy.Event, None, None]


class Job(NamedTuple):
    """A token in an A or D place."""

    entity: str
    number: int
    started: float | None
    """When it entered its D place; None for a token that only resources and control places gave rise to."""

    def __str__(self) -> str:
        return f"{self.entity} {self.number}"


class TypedRun:
    """The state of one replication of a typed net."""

    def __init__(self, net: Net, streams: Streams, trace: Trace) -> None:
        self.net, self.streams, self.trace = net, streams, trace
        self.tracing = bool(trace)
        self.env = simpy.Environment()
        self.indexed = index_net(net)
        self.names, self.places = self.indexed.places, list(net.places.values())
        self.watchers = self.indexed.watchers()
        self.statistics = RunStatistics(net, self.indexed, trace)
        self.priorities = [transition.priority for transition in net.transitions.values()]
        number_of = {name: index for index, name in enumerate(self.names)}
        self.queues: list[dict[int, deque[tuple[int, Job]]]] = [
            {number_of[place]: deque() for place in leading_inputs(net, name)} for name in net.transitions
        ]
        """For each transition and each of its A and D inputs, the jobs that chose it, with their turn."""
        self.needs = [dict(rule.takes) for rule in self.indexed.rules]
        self.ends_cycle = [all(self.places[at].type != "A" for at, _ in rule.gives) for rule in self.indexed.rules]
        self.delays = {
            index: streams.sampler(f"delay {self.names[index]}", place.delay)
            for index, place in enumerate(self.places)
            if place.delay
        }
        self.routers = {index: self._router(index) for index, place in enumerate(self.places) if place.carries_jobs}
        nothing = [0] * len(self.places)
        self.waiting, self.down = TimeAverages(nothing, net.warm_up), TimeAverages(nothing, net.warm_up)
        self.working, self.departures = list(nothing), list(nothing)
        self.breakdowns = {
            index: Breakdowns(self.env, streams, self.names[index], place.failures, partial(self._set_down, index))
            for index, place in enumerate(self.places)
            if place.failures
        }
        self.candidates = set(range(len(self.queues)))
        self.turns, self.numbers = count(), count(1)
        self.cycles, self.cycle_time = 0, 0.0

    def run(self) -> dict[str, float]:
        """Simulate to the horizon and return the metrics."""
        for index, place in enumerate(self.places):
            if place.type == "D":
                self._give(index, place.tokens, None)
            if place.arrivals:
                self.env.process(self._arrivals(index, place.arrivals))
        self._settle()
        self.env.run(self.net.horizon)
        return self._results()

    def _arrivals(self, place: int, gap: Distribution) -> Process:
        name, capacity = self.names[place], self.places[place].capacity
        next_gap = self.streams.sampler(f"arrivals {name}", gap)
        while True:
            yield self.env.timeout(next_gap())
            self.statistics.count_event(self.env.now, name)
            if capacity and self.statistics.marking.now[place] >= capacity:
                self.trace.event(self.env.now, name, "is full and turns an arrival away")
                continue
            self.statistics.move_tokens(self.env.now, place, 1)
            self._give(place, 1, None)
            self._settle()

    def _finish(self, place: int, job: Job, _: simpy.Event) -> None:
        self.working[place] -= 1
        self._note(job, "finishes", place)
        self._queue(place, job)
        self._settle()

    def _set_down(self, place: int, down: bool) -> None:
        now, name = self.env.now, self.names[place]
        self.down.add(now, place, 1 if down else -1)
        self.statistics.count_event(now, name)
        self.trace.event(now, name, "fails" if down else "is repaired")
        self.trace.add("failures", time=now, place=name, down=down)
        if not down:
            self.candidates.update(self.watchers[place])
            self._settle()

    def _router(self, index: int) -> Callable[[Job], int | None]:
        """Which transition a job in this place will take, if there is any."""
        place = self.places[index]
        exits = {self.indexed.rules[rule].name: rule for rule in self.watchers[index] if index in self.queues[rule]}
        if place.chances:
            chance = self.streams.generator(f"routes {self.names[index]}").random
            targets, odds = [exits[name] for name in place.chances], list(accumulate(place.chances.values()))
            return lambda job: targets[bisect(odds, chance() * odds[-1], hi=len(odds) - 1)]
        by_type = {entity: exits[name] for entity, name in place.route_of_entity}
        only = next(iter(exits.values()), None)
        return lambda job: by_type.get(job.entity, only)

    def _queue(self, place: int, job: Job) -> None:
        transition = self.routers[place](job)
        if transition is None:
            self._complete(job)
            return
        self.queues[transition][place].append((next(self.turns), job))
        self.waiting.add(self.env.now, place, 1)
        self.candidates.add(transition)

    def _settle(self) -> None:
        """Fire whatever can fire: by priority, then the job that has waited longest."""
        while self.candidates:
            ready = self.candidates = set(filter(self._ready, self.candidates))
            if ready:
                self._fire(min(ready, key=self._precedence) if len(ready) > 1 else next(iter(ready)))

    def _ready(self, index: int) -> bool:
        rule, queues = self.indexed.rules[index], self.queues[index]
        for place, needed in rule.takes:
            if self.down.now[place] or (place in queues and len(queues[place]) < needed):
                return False
        return rule.enabled(self.statistics.marking.now)

    def _precedence(self, index: int) -> tuple[int, int, int]:
        return -self.priorities[index], min((queue[0][0] for queue in self.queues[index].values()), default=-1), index

    def _fire(self, index: int) -> None:
        rule, now = self.indexed.rules[index], self.env.now
        needs, taken = self.needs[index], []
        for place, queue in self.queues[index].items():
            taken += [queue.popleft()[1] for _ in range(needs[place])]
            self.waiting.add(now, place, -needs[place])
            self.departures[place] += needs[place] * (now >= self.net.warm_up)
        job = taken[0] if taken else Job(rule.name, next(self.numbers), None)
        self.statistics.fire(now, index)
        if self.tracing:
            self.trace.event(now, str(job), f"fires {self.net.caption(rule.name)}")
        if self.ends_cycle[index]:
            self._complete(job)
        for place, tokens in rule.gives:
            self._give(place, tokens, job)
        for place, _ in rule.takes:
            self.candidates.update(self.watchers[place])

    def _give(self, place: int, tokens: int, job: Job | None) -> None:
        """Act on tokens that have just been put in a place. `job` is the one that an activity works on."""
        if place not in self.routers:
            self.candidates.update(self.watchers[place])
            if place in self.breakdowns:
                self.breakdowns[place].count_use()
            return
        now, name = self.env.now, self.names[place]
        if tokens + self.waiting.now[place] + self.working[place] > limits.QUEUE_LENGTH:
            raise InputError(
                f"{name} holds over {limits.QUEUE_LENGTH:,} tokens after {amount(now, self.net.time_unit)}. "
                "Use fewer, or speed up what takes them away."
            )
        for number in range(tokens):
            if number:
                self.statistics.count_event(now, name)
            if job and place in self.delays:
                self.working[place] += 1
                self._note(job, "starts", place)
                self.env.timeout(self.delays[place]()).callbacks.append(partial(self._finish, place, job))
            else:
                fresh = Job(self.net.entity(name), next(self.numbers), now)
                self._note(fresh, "enters", place)
                self._queue(place, fresh)

    def _complete(self, job: Job) -> None:
        if job.started is not None and self.env.now >= self.net.warm_up:
            self.cycles += 1
            self.cycle_time += self.env.now - job.started

    def _note(self, job: Job, verb: str, place: int) -> None:
        if self.tracing:
            self.trace.event(self.env.now, str(job), f"{verb} {self.net.caption(self.names[place])}")

    def _deadlocked(self) -> bool:
        """Whether no transition can fire again, whatever arrives, finishes or is repaired."""
        marking = self.statistics.marking.now

        def can_get(index: int, place: int, needed: int) -> bool:
            if place not in self.queues[index]:
                return marking[place] >= needed
            return bool(self.places[place].arrivals) or len(self.queues[index][place]) + self.working[place] >= needed

        return not any(
            all(can_get(index, place, needed) for place, needed in rule.takes)
            and all(marking[place] < most for place, most in rule.below)
            for index, rule in enumerate(self.indexed.rules)
        )

    def _results(self) -> dict[str, float]:
        span = self.statistics.span
        results = self.statistics.results(deadlocked=not any(self.working) and self._deadlocked())
        results["cycles"] = float(self.cycles)
        results["throughput"] = self.cycles / span
        # A net that completes nothing must not look like the quickest.
        results["cycle_time"] = self.cycle_time / self.cycles if self.cycles else span
        results["waiting"] = sum(self.waiting.mean(router, self.net.horizon) for router in self.routers)
        for index, (name, place) in enumerate(self.net.places.items()):
            if place.carries_jobs:
                jobs = self.departures[index] + self.waiting.now[index]
                results[f"{name}.wait"] = self.waiting.area(index, self.net.horizon) / max(1, jobs)
            elif place.type == "B":
                idle = self.statistics.marking.mean(index, self.net.horizon)
                results[f"{name}.utilisation"] = max(0.0, 1 - idle / place.tokens)
                results[f"{name}.downtime"] = self.down.area(index, self.net.horizon)
        return results
