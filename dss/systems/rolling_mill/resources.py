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
    Given `since`, it keeps the average from that time on.
    """

    def __init__(
        self, env: simpy.Environment, capacity: int, since: float | None = None, free: int | None = None
    ) -> None:
        self._env, self.capacity = env, capacity
        self.free = capacity if free is None else free
        self._averages = None if since is None else TimeAverages([self.free], since)
        self._waiting: deque[tuple[int, simpy.Event]] = deque()

    def take(self, count: int = 1) -> tuple[simpy.Event, ...]:
        """Take `count`, in turn if too few are free. Use it with `yield from`, which then waits."""
        if self._waiting or self.free < count:
            turn = self._env.event()
            self._waiting.append((count, turn))
            return (turn,)
        self.free -= count
        if self._averages:
            self._averages.add(self._env.now, 0, -count)
        return ()

    def give(self, count: int = 1) -> None:
        """Give back `count`, and serve those who wait."""
        before = self.free
        self.free += count
        if self.free > self.capacity:
            raise RuntimeError("a buffer has overflowed")
        while self._waiting and self._waiting[0][0] <= self.free:
            count, turn = self._waiting.popleft()
            self.free -= count
            turn.succeed()
        if self._averages and self.free != before:
            self._averages.add(self._env.now, 0, self.free - before)

    def mean_free(self) -> float:
        """The average over time, from `since` until now."""
        assert self._averages
        return self._averages.mean(0, self._env.now)

    def utilisation(self) -> float:
        """The share of the capacity that is taken, on average over time."""
        return max(1 - self.mean_free() / self.capacity, 0.0)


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
