"""The statistics of one replication: the marking over time, the firings, and the guards against a run without end."""

from dss.common import limits
from dss.common.errors import InputError, PastLimit
from dss.common.formatting import amount, listing
from dss.models.tallies import TimeAverages
from dss.models.trace import Trace
from dss.systems.petri_net.firing import IndexedNet
from dss.systems.petri_net.schema import Net

_REVIEW_EVERY = 100_000


class RunStatistics:
    """Holds the marking, tallies it and the firings, and writes both to the trace."""

    def __init__(self, net: Net, indexed: IndexedNet, trace: Trace) -> None:
        self.net, self.indexed, self.trace = net, indexed, trace
        self._tracing = bool(trace)
        self.span = net.horizon - net.warm_up
        self.marking = TimeAverages(indexed.initial, net.warm_up)
        self.firings = [0] * len(indexed.rules)
        self.last_firing = 0.0
        self._events = 0
        self._reviewed_at = -1.0
        self._recent: set[str] = set()
        for place, tokens in zip(indexed.places, indexed.initial, strict=True):
            trace.add("marking", time=0.0, place=place, tokens=tokens)

    def move_tokens(self, time: float, place: int, count: int) -> None:
        """Add `count` tokens to a place, or remove them if it is negative."""
        self.marking.add(time, place, count)
        if self._tracing:
            self.trace.add("marking", time=time, place=self.indexed.places[place], tokens=self.marking.now[place])

    def fire(self, time: float, transition: int) -> None:
        """Change the marking as the transition does, and count the firing."""
        rule = self.indexed.rules[transition]
        for place, count in rule.change:
            self.move_tokens(time, place, count)
        self.firings[transition] += time >= self.net.warm_up
        self.last_firing = time
        if self._tracing:
            self.trace.add("firings", time=time, transition=rule.name)
        self.count_event(time, rule.name)

    def count_event(self, time: float, name: str) -> None:
        """Count an event, and raise `InputError` if the run would never end."""
        self._events += 1
        self._recent.add(name)
        if not self._events % _REVIEW_EVERY:
            self._review(time)

    def _review(self, time: float) -> None:
        """Stop a run whose clock stands still, or that is on course to pass the limit on events."""
        unit = self.net.time_unit
        if time == self._reviewed_at:
            raise InputError(
                f"the net loops in zero time: {listing(sorted(self._recent))} fired {_REVIEW_EVERY:,} times with the "
                f"clock standing at {amount(time, unit)}. Give a step in the loop a rate or a delay above 0."
            )
        pace = _REVIEW_EVERY / (time - self._reviewed_at) if self._reviewed_at >= 0 else 0.0
        if self._events + pace * (self.net.horizon - time) > limits.EVENTS:
            raise PastLimit(
                f"at this pace a replication would pass the limit of {limits.EVENTS:,} events. Shorten the horizon to "
                f"below {amount(time + (limits.EVENTS - self._events) / pace, unit, 2)}, or slow the fastest steps."
            )
        self._reviewed_at = time
        self._recent.clear()

    def results(self, deadlocked: bool) -> dict[str, float]:
        """The metrics that every net has."""
        net = self.net
        if deadlocked:
            self.trace.event(self.last_firing, "Net", "is deadlocked: no transition can fire again")
            self.trace.kept["deadlock"] = self.last_firing
        results = {
            "firings": float(sum(self.firings)),
            "deadlock": float(deadlocked),
            "time_to_deadlock": self.last_firing if deadlocked else net.horizon,
            "investment": net.fixed_cost + sum(place.tokens * place.token_cost for place in net.places.values()),
        }
        for index, place in enumerate(self.indexed.places):
            results[f"{place}.tokens"] = self.marking.mean(index, self.net.horizon)
        for rule, count in zip(self.indexed.rules, self.firings, strict=True):
            results[f"{rule.name}.firings"] = float(count)
            results[f"{rule.name}.throughput"] = count / self.span
        return results
