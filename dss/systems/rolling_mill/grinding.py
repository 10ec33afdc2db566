"""The grinders, and the rule that says which one takes a roll."""

from collections import deque
from collections.abc import Generator
from typing import Any

import simpy

from dss.systems.rolling_mill.parameters import WEEK_MIN, MillParameters
from dss.systems.rolling_mill.resources import Slots


class Grinder:
    """One grinder, with the positions beside it."""

    def __init__(self, env: simpy.Environment, parameters: MillParameters, work: bool, number: int) -> None:
        self.name = f"{'Work' if work else 'Intermediate'}-roll grinder {number}"
        self.work = work
        self.wheel = Slots(env, 1, parameters.warm_up_weeks * WEEK_MIN)
        self.room = 1 + parameters.grinder_slots
        """Positions on and beside it that no roll has claimed."""
        self.to_grind = 0


class GrindingCell:
    """Rolls wait in the exchange area, each sort in its order of arrival, until a grinder has room for them."""

    def __init__(self, env: simpy.Environment, parameters: MillParameters) -> None:
        self._env = env
        counts = {True: parameters.work_grinders, False: parameters.intermediate_grinders}
        self.grinders = {w: [Grinder(env, parameters, w, n + 1) for n in range(count)] for w, count in counts.items()}
        """Those for work rolls under True, and those for intermediate rolls under False."""
        self._waiting: dict[bool, deque[simpy.Event]] = {True: deque(), False: deque()}

    def claim(self, work: bool) -> Generator[simpy.Event, Any, Grinder]:
        """Wait for a position at a grinder, and return that grinder."""
        turn = self._env.event()
        self._waiting[work].append(turn)
        self._assign()
        grinder: Grinder = yield turn
        return grinder

    def ground(self, grinder: Grinder) -> None:
        """A roll has been ground, and waits beside the grinder."""
        grinder.to_grind -= 1
        self._assign()

    def leave(self, grinder: Grinder) -> None:
        """A roll has left its position."""
        grinder.room += 1
        self._assign()

    def _assign(self) -> None:
        for work in (False, True):
            while self._waiting[work] and (grinder := self._best(work)):
                grinder.room -= 1
                grinder.to_grind += 1
                self._waiting[work].popleft().succeed(grinder)

    def _best(self, work: bool) -> Grinder | None:
        """The least loaded of its own grinders or, for a work roll that would wait there, an idle one of the others."""
        best = None
        for grinder in self.grinders[work]:
            if grinder.room and (best is None or grinder.to_grind < best.to_grind):
                best = grinder
        if work and (best is None or best.to_grind):
            for grinder in self.grinders[False]:
                if grinder.room and not grinder.to_grind:
                    return grinder
        return best
