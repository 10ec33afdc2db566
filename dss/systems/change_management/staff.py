"""The three departments: who is free, who waits, and the effort that has gone into each piece of work."""

from dataclasses import dataclass

import simpy

from dss.systems.change_management.plan import Activity

FIRST_ATTEMPT, ITERATION, EMERGENT, INITIATED = KINDS = (
    "First attempt",
    "Iteration",
    "Emergent change",
    "Initiated change",
)


@dataclass(eq=False)
class Work:
    """An attempt at an activity, or a change to it."""

    activity: Activity
    kind: str
    staff: tuple[int, int, int]
    start: float = 0.0
    days: float = 0.0


class Departments:
    """Work takes its people from all three departments at once, or waits. Initiated changes are served first."""

    def __init__(self, env: simpy.Environment, staff: int) -> None:
        self._env = env
        self._free = [staff] * 3
        self._waiting: list[tuple[Work, simpy.Event]] = []
        self._spent = [[0.0] * 3 for _ in range(3)]
        self.under_way: list[Work] = []
        self.finished: list[Work] = []

    def request(self, work: Work) -> simpy.Event:
        """An event that succeeds once the work has its people."""
        granted = self._env.event()
        self._waiting.append((work, granted))
        self._waiting.sort(key=lambda waiting: waiting[0].kind != INITIATED)
        self._assign()
        return granted

    def release(self, work: Work) -> None:
        """End a piece of work, and start whatever its people make possible."""
        self.under_way.remove(work)
        self.finished.append(work)
        for department, people in enumerate(work.staff):
            self._free[department] += people
            self._spent[work.activity.phase][department] += people * work.days
        self._assign()

    def effort(self, last_phase: int = 2) -> list[float]:
        """Each department's person-days so far on the phases up to `last_phase`, work under way included."""
        effort = [sum(spent) for spent in zip(*self._spent[: last_phase + 1], strict=True)]
        for work in self.under_way:
            if work.activity.phase <= last_phase:
                for department, people in enumerate(work.staff):
                    effort[department] += people * (self._env.now - work.start)
        return effort

    def _assign(self) -> None:
        """Whatever fits starts, so that people do not stand idle behind a larger piece of work."""
        for work, granted in self._waiting[:]:
            if not min(self._free):
                return
            left = [free - people for free, people in zip(self._free, work.staff, strict=True)]
            if min(left) >= 0:
                self._free, work.start = left, self._env.now
                self._waiting.remove((work, granted))
                self.under_way.append(work)
                granted.succeed()
