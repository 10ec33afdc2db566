"""The life of one project: attempts, reviews, rework, and the changes that outsiders ask for."""

from collections import Counter
from collections.abc import Generator, Sequence
from typing import Any, TypeVar

import simpy

from dss.common.errors import InputError
from dss.common.formatting import percent
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.change_management import plan
from dss.systems.change_management.parameters import DEPARTMENTS, PHASES, ChangeParameters
from dss.systems.change_management.plan import Activity
from dss.systems.change_management.staff import EMERGENT, FIRST_ATTEMPT, INITIATED, ITERATION, Departments, Work

T = TypeVar("T")
Process = Generator[simpy.Event, Any, None]

MOST_WORK = 20_000
MOST_OPEN_CHANGES = 500


class Project:
    """The state of one replication, as SimPy processes."""

    def __init__(self, parameters: ChangeParameters, streams: Streams, trace: Trace) -> None:
        self.parameters, self.streams, self.trace = parameters, streams, trace
        self.env = simpy.Environment()
        self.departments = Departments(self.env, parameters.staff)
        self.activities = plan.activities(parameters)
        self.planned = plan.planned_effort(parameters)
        self.added = 0.0
        """Person-days of each department's scope that come from initiated changes, finished or under way."""
        self.counts = Counter[str]()
        self._to_do = dict.fromkeys(self.activities, FIRST_ATTEMPT)
        self._undone: set[Activity] = set()
        self._attempts = Counter[Activity]()
        self._busy_phases: set[int] = set()
        self._started = {activity: self.env.event() for activity in self.activities}
        self._finished = self.env.event()
        self._days = {
            a: streams.sampler(f"{a.name} days", parameters.phases[a.phase].activity_days) for a in self.activities
        }
        self._change_days = [
            streams.sampler(f"{name} change days", phase.change_days)
            for name, phase in zip(PHASES, parameters.phases, strict=True)
        ]
        self._changes: dict[simpy.Process, Work] = {}
        self._open_changes = 0

    def run(self) -> None:
        """Simulate until the last activity has passed its review."""
        if self.parameters.initiated_changes:
            self.env.process(self._requests())
        self._start_what_is_ready()
        self.env.run(self._finished)

    def _start_what_is_ready(self) -> None:
        if not self._to_do and not self._busy_phases:
            self._note("Project", "is complete")
            self._finished.succeed()
        slot = min((activity.slot for activity in self._to_do), default=None)
        for activity in self.activities:
            if activity.slot == slot and activity in self._to_do and activity.phase not in self._busy_phases:
                self._busy_phases.add(activity.phase)
                self._undone.discard(activity)
                self.env.process(self._attempt(activity))

    def _attempt(self, activity: Activity) -> Process:
        parameters, repeats = self.parameters, self._attempts[activity]
        work = Work(activity, self._to_do[activity] if repeats else FIRST_ATTEMPT, activity.staff)
        work.days = self._days[activity]()
        if parameters.learning:
            work.days *= max(parameters.learning_factor**repeats, parameters.learning_floor)
        yield self.departments.request(work)
        self._attempts[activity] += 1
        if not repeats:
            self._started[activity].succeed()
        yield from self._do(work, activity.name, f"attempt {repeats + 1}")

        if upstream := [change for change, on in self._changes.items() if self._holds_up(on, activity)]:
            self._note(activity.name, "waits for the changes under way upstream")
            yield self.env.all_of(upstream)
        if activity in self._undone:
            self._note(activity.name, "is out of date, as what it built on has been sent back")
        else:
            del self._to_do[activity]
            self._review(activity)
        self._busy_phases.remove(activity.phase)
        self._start_what_is_ready()

    def _holds_up(self, change: Work, activity: Activity) -> bool:
        return change.activity.number <= activity.number and change in self.departments.under_way

    def _review(self, activity: Activity) -> None:
        parameters = self.parameters
        scope = [planned + self.added for planned in self.planned]
        counted = self.departments.effort(activity.phase if parameters.review_counts == "phases_so_far" else 2)
        least = min(effort / whole for effort, whole in zip(counted, scope, strict=True))
        needed = plan.review_share(parameters.review, activity)
        standing = f"the department furthest behind has spent {percent(least)} of its scope, against {percent(needed)}"
        # Drawn whether needed or not, so that an activity's nth review draws the same numbers under every option.
        iterate, reopen, where = self.streams.generator(f"{activity.name} review").random(3).tolist()
        if least >= needed:
            self._note(activity.name, f"passes its review: {standing}")
            return

        completeness = [min(effort / whole, 1) for effort, whole in zip(self.departments.effort(), scope, strict=True)]
        iteration, emergent = plan.rework_chances(parameters, activity, completeness)
        may_reopen = activity.phase > 0 and (activity.ends_phase or parameters.emergent_after == "activity")
        if iterate < iteration:
            kind, choices = ITERATION, self.activities[3 * activity.phase : activity.number]
        elif may_reopen and reopen < emergent:
            kind, choices = EMERGENT, [a for a in self.activities[: 3 * activity.phase] if self._attempts[a]]
        else:
            self._note(activity.name, f"goes on without rework, though {standing}")
            return
        start = _pick(choices, where)
        self._note(activity.name, f"goes back to {start.name} ({kind.lower()}): {standing}")
        self.counts[kind] += 1
        # What is already due for a repeat keeps its first cause, and what has not begun loses nothing.
        for again in plan.undone(self.activities, start, activity):
            if again not in self._undone and self._attempts[again]:
                self._to_do[again] = kind
                self._undone.add(again)

    def _requests(self) -> Process:
        gap_days = self.streams.sampler("gaps between requests", self.parameters.change_gap_days)
        while True:
            for _ in range(self.parameters.batch_size):
                yield self.env.timeout(gap_days())
                self.counts["requests"] += 1
            # A change draws all its random numbers on arrival, so that it is the same change under every option.
            draws = self.streams.generator("spread of changes").random(10).tolist()
            number = self.counts["requests"] // self.parameters.batch_size
            self.env.process(self._change(f"Change {number}", draws))

    def _change(self, name: str, draws: list[float]) -> Process:
        """Change one activity, then each that the change spreads to, then the linked items of the product."""
        first = _pick(self.activities, draws.pop())
        self._note(name, f"is requested for {first.name}")
        self._open_changes += 1
        if self._open_changes > MOST_OPEN_CHANGES:
            message = (
                f"over {MOST_OPEN_CHANGES} changes are open at once. Lengthen the gap between requests, or add staff."
            )
            raise InputError(message, path=("change_gap_days",))
        target: Activity | None = first
        while target is not None:
            yield self._started[target]
            yield self._make_change(target, name, f"on {target.name}")
            later = plan.follow_ups(self.activities, target) if self.parameters.propagation else []
            target = _pick(later, draws.pop()) if later else None
        for item in range(self.parameters.linked_items):
            yield self._make_change(first, name, f"on {first.name} of linked item {item + 1}")
        self._open_changes -= 1
        self.counts["delivered"] += self.parameters.batch_size

    def _make_change(self, activity: Activity, name: str, what: str) -> simpy.Process:
        people = self.parameters.change_staff * self.parameters.batch_size
        work = Work(activity, INITIATED, (people, people, people))

        def steps() -> Process:
            yield self.departments.request(work)
            work.days = self._change_days[activity.phase]()
            self.added += people * work.days
            yield from self._do(work, name, f"work {what}")
            del self._changes[process]

        process = self.env.process(steps())
        self._changes[process] = work
        return process

    def _do(self, work: Work, who: str, what: str) -> Process:
        if len(self.departments.finished) > MOST_WORK:
            raise InputError(
                f"the project is unfinished after {MOST_WORK:,} pieces of work: changes and rework outrun the staff. "
                "Lengthen the gap between requests, lower the rework constants, or add staff."
            )
        self._note(who, f"starts {what}")
        self._note_staff()
        yield self.env.timeout(work.days)
        self.departments.release(work)
        self._note(who, f"finishes {what}")
        self._note_staff()

    def _note(self, who: str, what: str) -> None:
        self.trace.event(self.env.now, who, what)

    def _note_staff(self) -> None:
        if self.trace:
            busy = {
                name: sum(work.staff[d] for work in self.departments.under_way) for d, name in enumerate(DEPARTMENTS)
            }
            self.trace.add("staff", time=self.env.now, **busy)


def _pick(choices: Sequence[T], uniform: float) -> T:
    return choices[int(uniform * len(choices))]
