"""Two simulations that share nothing but messages, and the order in which each handles what happens.

Everything has a stamp: a whole number that counts instants and, within an instant, rounds. Local events belong to
round 0. A message takes effect at its own time, at least a round after its cause, and within a round by priority. So
what a side does at one stamp cannot affect the other at that stamp, and any engine that grants stamps in order gives
the same run.
"""

import heapq
import itertools
import json
from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

import simpy

from dss.systems.rolling_mill.parameters import ROLL_TYPES, WEEK_MIN, MillParameters, RollType

_INSTANTS_PER_MIN = 2**20
"""Times within 57 microseconds count as simultaneous. A power of two keeps the conversion exact."""
_ROUNDS = 32
"""A longer chain of replies runs on into the next instant."""


class Message(NamedTuple):
    """Rolls that are handed over, or slots that have come free for more."""

    what: Literal["rolls", "slots"]
    kind: RollType
    rolls: int


class Envelope(NamedTuple):
    """A message on its way. Envelopes sort in the order of their delivery."""

    stamp: int
    priority: int
    serial: int
    time: float
    message: Message

    def encode(self) -> bytes:
        """All but the stamp, which travels as the message's time."""
        what, kind, rolls = self.message
        return json.dumps([what, kind.key, rolls, self.serial, self.time]).encode()

    @classmethod
    def decode(cls, stamp: int, encoded: bytes) -> "Envelope":
        """The envelope that `encode` wrote."""
        what, key, rolls, serial, time = json.loads(encoded)
        kind = {kind.key: kind for kind in ROLL_TYPES}[key]
        return cls(stamp, kind.priority, serial, time, Message(what, kind, rolls))


def stamp_of(time: float) -> int:
    """Round 0 of the instant that is nearest to a time in minutes."""
    return (int(time * 2 * _INSTANTS_PER_MIN) + 1) // 2 * _ROUNDS


class Side(ABC):
    """One of the two simulations, with a clock and an event list of its own."""

    def __init__(self, parameters: MillParameters) -> None:
        self.env, self.parameters = simpy.Environment(), parameters
        self._horizon_min = parameters.horizon_weeks * WEEK_MIN
        self.end = stamp_of(self._horizon_min)
        """The stamp of the horizon, at which nothing more happens."""
        self._stamp = -1
        self._serials = itertools.count()
        self._inbox: list[Envelope] = []
        self._outbox: list[Envelope] = []

    @abstractmethod
    def receive(self, message: Message) -> None:
        """Act on a message from the other side."""

    @abstractmethod
    def metrics(self) -> dict[str, float]:
        """The metrics that this side can measure, once the run is over."""

    def send(self, message: Message, after_min: float = 0.0) -> None:
        """Send a message that takes effect `after_min` from now, as a car's arrival does."""
        if after_min < 0:
            raise ValueError("a message cannot arrive before it is sent")
        time = self.env.now + after_min
        stamp = max(stamp_of(time), self._stamp) + 1
        self._outbox.append(Envelope(stamp, message.kind.priority, next(self._serials), time, message))

    def post(self, envelope: Envelope) -> None:
        """Keep a message from the other side until its stamp comes."""
        if envelope.stamp <= self._stamp:
            raise RuntimeError(f"a message for stamp {envelope.stamp} arrived at {self._stamp}, in its receiver's past")
        heapq.heappush(self._inbox, envelope)

    def next_stamp(self) -> int:
        """The stamp of the next local event or message; `end` if there is none before it."""
        stamp = stamp_of(time) if (time := self.env.peek()) < self._horizon_min else self.end
        return self._inbox[0].stamp if self._inbox and self._inbox[0].stamp < stamp else stamp

    def advance(self, stamp: int) -> list[Envelope]:
        """Handle all that is due at `stamp`, and return the messages that have been sent since the last call."""
        env, self._stamp = self.env, stamp
        instant_ends = (stamp // _ROUNDS + 0.5) / _INSTANTS_PER_MIN
        while True:
            while env.peek() < instant_ends:
                env.step()
            if not self._inbox or self._inbox[0].stamp > stamp:
                sent, self._outbox = self._outbox, []
                return sent
            envelope = heapq.heappop(self._inbox)
            if envelope.time > env.now:
                env.timeout(envelope.time - env.now)
                env.step()
            self.receive(envelope.message)

    def run_ahead(self, limit: int) -> int:
        """Handle local events until one sends a message, or a message or the instant of the stamp `limit` is due.

        It saves the work of advancing stamp by stamp. Returns the stamp to advance to next, which may be past `limit`.
        """
        env, outbox = self.env, self._outbox
        if self._inbox and self._inbox[0].stamp < limit:
            limit = self._inbox[0].stamp
        instant_starts = (limit // _ROUNDS - 0.5) / _INSTANTS_PER_MIN
        while (time := env.peek()) < instant_starts:
            env.step()
            if outbox:
                return stamp_of(time)
        return self.next_stamp()

    def finish(self) -> dict[str, float]:
        """Move the clock to the horizon, and return this side's metrics."""
        self.env.run(until=self._horizon_min)
        return self.metrics()


def run_together(first: Side, second: Side) -> dict[str, float]:
    """Run both sides in this process, always the one that is behind, and return their metrics."""
    for sender, receiver in ((first, second), (second, first)):
        for envelope in sender.advance(0):
            receiver.post(envelope)
    side, other, limit = second, first, first.next_stamp()
    while (stamp := side.run_ahead(limit)) < side.end or limit < side.end:
        if stamp > limit:
            side, other, limit = other, side, stamp
            continue
        for envelope in side.advance(stamp):
            other.post(envelope)
            limit = min(limit, envelope.stamp)
    return first.finish() | second.finish()
