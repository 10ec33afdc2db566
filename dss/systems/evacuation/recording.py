"""What a traced run keeps: who left when, a series, a film of bounded size, and a map of forces."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import amount, counted
from dss.models.trace import Trace
from dss.sampling.distributions import Floats
from dss.systems.evacuation import kernel as k
from dss.systems.evacuation.crowd import Crowd

_MOST_FRAMES = 160
_MOST_DISCS = 24_000  # In all frames together, which keeps the animation to a megabyte or two.
_MAP_CELL_M = 0.25


class Frame(NamedTuple):
    """The crowd at one moment of the animation."""

    time_s: float
    inside: int
    discs: NDArray[np.float32]
    """Rows of x, y and force, with no place for someone who has gone."""


class Recording:
    """Writes a crowd's progress to a trace. Frames are thinned as the run grows longer."""

    def __init__(self, crowd: Crowd, trace: Trace) -> None:
        self._crowd, self._trace = crowd, trace
        self._most_frames = min(_MOST_FRAMES, max(12, _MOST_DISCS // len(crowd.people)))
        self._frames: list[Frame] = []
        self._moves, self._every = 0, 1
        room = crowd.room
        self._forces = np.zeros((math.ceil(room.depth_m / _MAP_CELL_M), math.ceil(room.width_m / _MAP_CELL_M)))
        self.note()

    def note(self) -> None:
        """Record the crowd as it stands."""
        crowd = self._crowd
        inside, force = crowd.inside, crowd.force_n
        out, peak = int((~inside).sum()), float(force.max())
        self._trace.add("crowd", time=round(crowd.time_s, 3), people_out=out, largest_force_n=peak)
        rows, columns = (crowd.people[inside][:, [k.Y, k.X]] / _MAP_CELL_M).astype(int).T
        np.maximum.at(self._forces, (rows, columns), force[inside])
        if self._moves % self._every == 0:
            self._frames.append(self._frame())
            if len(self._frames) > self._most_frames:
                self._frames, self._every = self._frames[::2], 2 * self._every
        self._moves += 1

    def close(self, peak_n: Floats) -> None:
        """Add the frames, the force map and each person's departure to the trace."""
        crowd, trace = self._crowd, self._trace
        if self._frames[-1].time_s < crowd.time_s:
            self._frames.append(self._frame())
        trace.kept.update(
            frames=self._frames, radii=crowd.people[:, k.RADIUS].copy(), forces=self._forces, map_cell_m=_MAP_CELL_M
        )
        trace.event(0.0, "Crowd", f"{counted(len(peak_n), 'person', 'people')} set off")
        remaining = int(crowd.inside.sum())
        for person in np.argsort(crowd.people[:, k.LEFT_AT], kind="stable")[: len(peak_n) - remaining]:
            time, door = float(crowd.people[person, k.LEFT_AT]), crowd.room.doors[int(crowd.people[person, k.DOOR])]
            force = amount(round(peak_n[person]), "N")
            trace.event(time, f"Person {person + 1}", f"leaves by the exit '{door.name}', having felt at most {force}")
            trace.add("departures", time=time, exit=door.name, peak_force_n=float(peak_n[person]))
        if remaining:
            still = counted(remaining, "person", "people")
            trace.event(crowd.parameters.time_limit_s, "Crowd", f"the run ends with {still} inside")

    def _frame(self) -> Frame:
        crowd = self._crowd
        discs = np.column_stack([crowd.people[:, [k.X, k.Y]], crowd.force_n]).astype(np.float32)
        discs[crowd.people[:, k.GONE] > 0, :2] = np.nan
        return Frame(crowd.time_s, int(crowd.inside.sum()), discs)
