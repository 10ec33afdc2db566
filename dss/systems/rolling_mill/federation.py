"""Two simulations that share nothing but messages, and the clock rule that keeps them in step.

A message takes effect at its own time, after the receiver's local events at that instant. Messages of one instant are
delivered in rounds (a reply comes a round after its cause), and within a round by priority. This order depends on
neither side's event list, so two environments give exactly the run that one would.
"""

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, NamedTuple

import simpy
from simpy.events import NORMAL, EventPriority

from dss.systems.rolling_mill.parameters import ROLL_TYPES, RollType


class Message(NamedTuple):
    """Rolls that are handed over, or slots that have come free for more."""

    what: Literal["rolls", "slots"]
    kind: RollType
    rolls: int


@dataclass
class Clock:
    """The instant and round of the last message that a side received."""

    time: float = -1.0
    round: int = 0


class Side(ABC):
    """One of the two simulations."""

    def __init__(self, env: simpy.Environment, link: "Link") -> None:
        self.env, self.link, self.last_received = env, link, Clock()
        link.sides.append(self)

    @abstractmethod
    def receive(self, message: Message) -> None: ...

    def send(self, message: Message, after_min: float = 0.0) -> None:
        """Announcing a departure as its trip starts, `after_min` ahead, lets the other side run on meanwhile."""
        if after_min < 0:
            raise ValueError("a message cannot arrive before it is sent")
        time, last = self.env.now + after_min, self.last_received
        first, second = self.link.sides
        self.link.post(second if self is first else first, message, time, last.round + 1 if last.time == time else 1)

    def deliver(self, message: Message, round_: int) -> None:
        self.last_received.time, self.last_received.round = self.env.now, round_
        self.receive(message)


class Link(ABC):
    """Carries the messages, and advances time."""

    def __init__(self) -> None:
        self.sides: list[Side] = []

    @abstractmethod
    def environment(self) -> "Environment":
        """The environment for a new side."""

    @abstractmethod
    def post(self, receiver: Side, message: Message, time: float, round_: int) -> None: ...

    @abstractmethod
    def run(self, until: float) -> None:
        """Process everything before `until`."""


class Environment(simpy.Environment):
    def deliver_at(self, time: float, rank: int, receiver: Side, message: Message, round_: int) -> None:
        """Schedule a delivery behind the local events of its instant.

        SimPy schedules by delay, and now + (time - now) may miss `time` in its last digit, which would reorder ties.
        """
        event = self.event()
        event._ok, event._value = True, None
        event.callbacks.append(lambda _: receiver.deliver(message, round_))
        heapq.heappush(self._queue, (time, EventPriority(NORMAL + rank), next(self._eid), event))

    def next_moment(self) -> tuple[float, int]:
        """The time and rank of the next event."""
        return self._queue[0][:2] if self._queue else (math.inf, 0)


class OneEnvironment(Link):
    """Both sides on one event list: the plain way, against which `TwoEnvironments` is checked."""

    def __init__(self) -> None:
        super().__init__()
        self._env = Environment()

    def environment(self) -> Environment:
        return self._env

    def post(self, receiver: Side, message: Message, time: float, round_: int) -> None:
        self._env.deliver_at(time, _rank(message, round_), receiver, message, round_)

    def run(self, until: float) -> None:
        self._env.run(until)


class TwoEnvironments(Link):
    """Each side has its own clock and event list, and time advances conservatively: nothing is ever rolled back.

    A side sends only while it handles an event, so its next event is a promise of silence until then. The side that
    is behind is granted time up to that promise, which moves nearer whenever it sends something itself.
    """

    def __init__(self) -> None:
        super().__init__()
        self._envs: list[Environment] = []

    def environment(self) -> Environment:
        self._envs.append(Environment())
        return self._envs[-1]

    def post(self, receiver: Side, message: Message, time: float, round_: int) -> None:
        env = self._envs[self.sides.index(receiver)]
        if time < env.now:
            raise RuntimeError("a message arrived in its receiver's past")
        env.deliver_at(time, _rank(message, round_), receiver, message, round_)

    def run(self, until: float) -> None:
        end = (until, -1)
        for env, other in itertools.cycle(itertools.permutations(self._envs)):
            if min(env.next_moment(), other.next_moment()) >= end:
                break
            while end > env.next_moment() <= other.next_moment():
                env.step()
        for env in self._envs:
            env.run(until)


def _rank(message: Message, round_: int) -> int:
    return round_ * len(ROLL_TYPES) + message.kind.priority
