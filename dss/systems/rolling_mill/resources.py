"""Places that rolls occupy, and averages that leave out the warm-up."""

from collections import deque
from collections.abc import Generator
from typing import Any

import simpy

from dss.models.tallies import TimeAverages

Process = Generator[simpy.Event, Any, None]


class Slots:
    """A stock of like things (slots, machines, sets) that are taken in turn and given back.

    Unlike SimPy's `Container` it raises no event when there is no wait, which more than halves the events of a run.
    """

    def __init__(self, env: simpy.Environment, capacity: int, since: float = 0.0, free: int | None = None) -> None:
        self._env, self.capacity = env, capacity
        self.free = capacity if free is None else free
        self._averages = TimeAverages([self.free], since)
        self._waiting: deque[tuple[int, simpy.Event]] = deque()

    def take(self, count: int = 1) -> Process:
        """Take `count`, after waiting in turn if too few are free."""
        if self._waiting or self.free < count:
            turn = self._env.event()
            self._waiting.append((count, turn))
            yield turn
        else:
            self._change(-count)

    def give(self, count: int = 1) -> None:
        """Give back `count`, and serve those who wait."""
        self._change(count)
        if self.free > self.capacity:
            raise RuntimeError("a buffer has overflowed")
        while self._waiting and self._waiting[0][0] <= self.free:
            count, turn = self._waiting.popleft()
            self._change(-count)
            turn.succeed()

    def mean_free(self) -> float:
        """The average over time, from `since` until now."""
        return self._averages.mean(0, self._env.now)

    def utilisation(self) -> float:
        """The share of the capacity that is taken, on average over time."""
        return max(1 - self.mean_free() / self.capacity, 0.0)

    def _change(self, by: int) -> None:
        self._averages.add(self._env.now, 0, by)
        self.free += by


class Tally:
    """Durations that ended after the warm-up."""

    def __init__(self, env: simpy.Environment, since: float) -> None:
        self._env, self._since = env, since
        self.values: list[float] = []

    def add(self, minutes: float) -> None:
        """Count a duration that ends now."""
        if self._env.now >= self._since:
            self.values.append(minutes)

    def mean(self, otherwise: float = 0.0) -> float:
        """The mean, or `otherwise` if there are none."""
        return sum(self.values) / len(self.values) if self.values else otherwise
