"""Plays replays on one clock. The browser holds two windows of a long run at a time."""

import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import streamlit as st
from pydantic import FiniteFloat

from dss.common import plotting
from dss.common.formatting import round_step
from dss.common.validation import Schema
from dss.dashboard.widgets.canvas import diagram_data
from dss.dashboard.widgets.component import Event, mount
from dss.models.replay import Replay

CHANGES_IN_A_WINDOW = 3_000
_CHANGES_A_SECOND = 12
_SHORTEST_SECONDS = 40


@dataclass(frozen=True)
class Run:
    """A replay, with the name and the colour of its option."""

    title: str
    colour: str
    replay: Replay


class Playlist:
    """Runs that play together, cut into windows that each hold about as many changes."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = runs
        self.end = float(max(run.replay.end for run in runs))
        changes = np.sort(np.concatenate([_changes(run.replay) for run in runs]))
        self.edges = np.unique([0, *changes[CHANGES_IN_A_WINDOW::CHANGES_IN_A_WINDOW].clip(0, self.end), self.end])
        seconds = max(_SHORTEST_SECONDS, len(changes) / len(runs) / _CHANGES_A_SECOND)
        self.speed = round_step((self.end or 1) / seconds, 1)
        kinds = (kind for run in runs for kind in [*run.replay.kinds, *(move.kind for move in run.replay.moves)])
        self.kinds = {kind: index for index, kind in enumerate(dict.fromkeys(kinds))}
        self._id = uuid.uuid4().hex
        self._diagrams = [diagram_data(run.replay.diagram) for run in runs]
        self._latest: tuple[int, dict[str, Any]] | None = None

    def data(self, time: float) -> dict[str, Any]:
        """What the browser needs for the window that holds `time`, and for the next."""
        last = len(self.edges) - 1
        number = max(0, min(int(np.searchsorted(self.edges, time, "right")), last) - 1)
        if self._latest is None or self._latest[0] != number:
            start, renew, end = (float(self.edges[min(number + ahead, last)]) for ahead in range(3))
            self._latest = (
                number,
                {
                    "runs": [self._run(index, start, end) for index in range(len(self.runs))],
                    "kinds": [{"name": kind, "colour": plotting.colour(index)} for kind, index in self.kinds.items()],
                    "end": self.end,
                    "unit": self.runs[0].replay.time_unit,
                    "speed": self.speed,
                    "window": {"start": start, "renew": renew, "end": end},
                    "version": f"{self._id}:{number}",
                },
            )
        return self._latest[1]

    def _run(self, index: int, start: float, end: float) -> dict[str, Any]:
        run = self.runs[index]
        replay = run.replay.between(min(start, run.replay.end), end)  # One that has ended shows its last state.
        return {
            "title": run.title,
            "colour": run.colour,
            "diagram": self._diagrams[index],
            "end": float(replay.end),
            "named": replay.named,
            "levels": [
                vars(level) | {key: np.nan_to_num(getattr(level, key)).tolist() for key in ("times", "values")}
                for level in replay.levels
            ],
            "moves": [
                (str(m.thing), float(m.start), float(m.end), m.node, m.to, self.kinds[m.kind], bool(m.waiting), m.text)
                for m in sorted(replay.moves, key=lambda move: move.start)
            ],
            "alerts": [
                asdict(alert) | {"start": float(alert.start), "end": float(alert.end)} for alert in replay.alerts
            ],
            "marks": [{"label": mark.label, "time": float(mark.time)} for mark in replay.marks],
        }


class _Window(Schema):
    time: FiniteFloat


def play(playlist: Playlist, key: str) -> None:
    """Draw the player. It keeps its time when it is given other runs."""

    def seek(window: _Window) -> None:
        st.session_state[f"{key}:time"] = window.time

    data = playlist.data(st.session_state.get(f"{key}:time", 0.0))
    mount("replay", data, key, {"window": Event(_Window, seek, anyone=True)})


def _changes(replay: Replay) -> np.ndarray:
    times = [np.asarray(level.times, float)[1:] for level in replay.levels]
    return np.concatenate([[move.start for move in replay.moves], [alert.start for alert in replay.alerts], *times])
