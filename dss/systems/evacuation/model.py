"""The evacuation model: its metrics, and one run from the alarm until the room is empty."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.evacuation.parameters import EvacuationParameters


class Evacuation(Model[EvacuationParameters]):
    """A crowd of discs leaving a room, after Lim and Lim (2012)."""

    name = "evacuation"
    title = "Evacuation of a room"
    description = (
        "People are discs that walk, turn, press and rub against each other on their way to the exits. "
        "It compares layouts, and is no fire-safety certification."
    )
    engines = ("compiled",)
    time_unit = "s"
    parameters = EvacuationParameters
    metrics = (
        Metric("time_95_s", "Time until 95% are out", "s", "The time limit, if too many remain."),
        Metric("time_all_s", "Time until all are out", "s", "The time limit, if anyone remains."),
        Metric("people_remaining", "People left inside", "people", "At the time limit: jammed, or with no way out."),
        Metric(
            "flow_per_s",
            "Flow",
            "people a second",
            "Through all exits, from the first tenth of the crowd leaving until nine tenths have left or time is up.",
            "higher",
        ),
        Metric("peak_force_n", "Peak contact force", "N", "The largest sum of normal forces on anyone, over 0.1 s."),
        Metric("people_over_threshold", "People over the force threshold", "people", "At any moment of the run."),
        Metric("cost", "Building cost", "US$ k", "Of the exits, blocked or not, and the obstacles."),
    )

    def prepare(self) -> None:
        self.replicate(EvacuationParameters(people=1, time_limit_s=1), Streams(0, 0), Trace(on=False))

    def replicate(self, parameters: EvacuationParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        from dss.systems.evacuation.crowd import Crowd
        from dss.systems.evacuation.kernel import DOOR, LEFT_AT
        from dss.systems.evacuation.recording import Recording

        crowd = Crowd(parameters, streams)
        recording = Recording(crowd, trace) if trace else None
        can_leave = crowd.people[:, DOOR] >= 0
        peak_n = np.zeros(parameters.people)
        while crowd.time_s < parameters.time_limit_s - 1e-9 and (crowd.inside & can_leave).any():
            crowd.steer()
            crowd.move()
            np.maximum(peak_n, crowd.force_n, out=peak_n)
            if recording:
                recording.note()
        if recording:
            recording.close(peak_n)

        left_at_s = np.sort(crowd.people[:, LEFT_AT]).clip(max=parameters.time_limit_s).tolist()
        remaining = int(crowd.inside.sum())
        return {
            "time_95_s": left_at_s[math.ceil(parameters.people * 95 / 100) - 1],
            "time_all_s": left_at_s[-1],
            "people_remaining": remaining,
            "flow_per_s": _flow_per_s(left_at_s, parameters.people - remaining),
            "peak_force_n": float(peak_n.max()),
            "people_over_threshold": int((peak_n > parameters.force_threshold_n).sum()),
            "cost": sum(
                parameters.exit_cost + parameters.width_cost * door.width_m for door in parameters.exits.values()
            )
            + parameters.obstacle_cost * len(parameters.obstacles),
        }

    def warnings(self, parameters: EvacuationParameters) -> Sequence[str]:
        """Names each exit that the widest people cannot pass."""
        return [
            f"The exit '{name}' is narrower than the widest people, who will block it."
            for name, door in parameters.open_exits.items()
            if door.width_m < 2 * parameters.largest_radius_m
        ]

    def pictures(self, parameters: EvacuationParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.evacuation import pictures

        return [draw(parameters, trace) for draw in (pictures.film, pictures.force_map, pictures.people_out)]

    def diagram(self, parameters: EvacuationParameters) -> Picture:
        from dss.systems.evacuation.pictures import layout

        return layout(parameters)


def _flow_per_s(left_at_s: Sequence[float], out: int) -> float:
    """The first and last tenths are left out: the queue has not yet formed, or has dissolved."""
    first = len(left_at_s) // 10
    last = len(left_at_s) - 1 - first
    span_s = left_at_s[last] - left_at_s[first]
    return max(min(last, out - 1) - first, 0) / span_s if span_s > 0 else 0.0
