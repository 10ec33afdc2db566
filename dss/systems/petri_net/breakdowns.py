"""Failures of a fixed resource, after a number of uses or after a time."""

import math
from collections.abc import Callable, Generator

import simpy

from dss.common import limits
from dss.sampling import Streams
from dss.systems.petri_net.schema import Failures


class Breakdowns:
    """Calls `set_down(True)` at each failure, and `set_down(False)` at each repair."""

    def __init__(
        self, env: simpy.Environment, streams: Streams, name: str, failures: Failures, set_down: Callable[[bool], None]
    ) -> None:
        self._env, self._by, self._set_down = env, failures.by, set_down
        self._between = streams.sampler(f"failures {name}", failures.between)
        self._downtime = streams.sampler(f"repairs {name}", failures.downtime)
        self._uses_left = 0
        self._failure = self._next_failure()
        env.process(self._life())

    def count_use(self) -> None:
        """Count one use, and fail if it was the last before a failure."""
        if self._uses_left:
            self._uses_left -= 1
            if not self._uses_left:
                self._set_down(True)  # At once, before a waiting job can take the resource.
                self._failure.succeed()

    def _next_failure(self) -> simpy.Event:
        if self._by == "time":
            return self._env.timeout(self._between())
        self._uses_left = max(1, math.ceil(min(self._between(), limits.EVENTS)))
        return self._env.event()

    def _life(self) -> Generator[simpy.Event, None, None]:
        while True:
            yield self._failure
            if self._by == "time":
                self._set_down(True)
            yield self._env.timeout(self._downtime())
            self._failure = self._next_failure()
            self._set_down(False)
