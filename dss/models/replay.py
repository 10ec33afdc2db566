"""One replication as plain data that the dashboard can play: levels that change and things that move on a diagram."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from dss.models.diagram import Diagram


@dataclass(frozen=True)
class Level:
    """A quantity over time, shown on a node: a tank fills, a circle holds tokens, and any other shape shows the number.

    On a bar it counts firings, and each one sends a token along the bar's links. `times` never decrease. Where a time
    is repeated, the last value holds from then on.
    """

    node: str
    times: ArrayLike
    values: ArrayLike
    unit: str = ""
    """Follows the number: "t", or "waiting"."""
    capacity: float | None = None
    """What fills a tank. The default is the highest value."""
    continuous: bool = False
    """Whether it changes steadily from each value to the next, as a stock that is drawn on does, or in steps."""

    def between(self, start: float, end: float) -> "Level":
        """The part that is needed to show it from `start` to `end`."""
        times, values = np.asarray(self.times, float), np.asarray(self.values, float)
        kept = slice(max(0, np.searchsorted(times, start, "right") - 1), np.searchsorted(times, end, "right") + 1)
        capacity = float(self.capacity or values.max(initial=0))
        return replace(self, times=times[kept], values=values[kept], capacity=capacity)


@dataclass(frozen=True, slots=True)
class Move:
    """From `start` to `end`, a thing stays at `node`, or travels steadily from there to the node `to`.

    Things at one node line up in order of arrival. A thing is not drawn between its moves.
    """

    thing: str
    start: float
    end: float
    node: str
    to: str | None = None
    kind: str = ""
    """Things of one kind share a colour, which the legend names."""
    waiting: bool = False
    """Whether it stands in a queue before the node."""
    text: str = ""
    """What it is doing, shown on hover."""


@dataclass(frozen=True, slots=True)
class Alert:
    """From `start` to `end`, a node is shown in a warning colour with `text`, such as "Stopped"."""

    node: str
    start: float
    end: float
    text: str


@dataclass(frozen=True)
class Mark:
    """A moment to jump to, such as "First stoppage"."""

    label: str
    time: float


@dataclass(frozen=True)
class Replay:
    """A whole replication, from time 0 to `end`. The dashboard cuts a long one into windows."""

    diagram: Diagram
    end: float
    time_unit: str
    levels: Sequence[Level] = ()
    moves: Sequence[Move] = ()
    alerts: Sequence[Alert] = ()
    marks: Sequence[Mark] = ()
    kinds: Sequence[str] = ()
    """The kinds of thing in the order of their colours, so that all options colour them alike."""
    named: bool = False
    """Whether each thing is drawn large and with its name, which suits a few vessels but not a crowd."""
    caption: str = ""

    def between(self, start: float, end: float) -> "Replay":
        """The same replay, with only what is needed to show it from `start` to `end`."""
        return replace(
            self,
            levels=[level.between(start, end) for level in self.levels],
            moves=[move for move in self.moves if move.start <= end and move.end >= start],
            alerts=[alert for alert in self.alerts if alert.start <= end and alert.end >= start],
        )
