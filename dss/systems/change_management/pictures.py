"""A project as planned, and as it turned out."""

import pandas as pd

from dss.common import plotting
from dss.common.formatting import amount, counted, words
from dss.models.contract import Picture
from dss.models.stacked_series import stacked_figure
from dss.models.trace import Trace
from dss.systems.change_management.parameters import DEPARTMENTS, PHASES, ChangeParameters
from dss.systems.change_management.plan import Activity, activities
from dss.systems.change_management.staff import EMERGENT, INITIATED, ITERATION, KINDS


def gantt(parameters: ChangeParameters, trace: Trace) -> Picture:
    """Every piece of work over time, coloured by its cause."""
    work = trace.table("work", "activity", "kind", "start", "end")
    spans = work.rename(columns={"activity": "row", "kind": "activity"})
    order = {activity.name: activity.number for activity in activities(parameters)}
    spans = spans.sort_values("row", key=lambda rows: rows.map(order))
    figure = plotting.timeline(spans, x="Day", activities=KINDS, most_bars=len(spans))
    # Changes run beside attempts, so they get a thin lane of their own; outlines part one repeat from the next.
    figure.update_traces(width=0.55, offset=-0.15, marker_line={"width": 1, "color": "white"})
    figure.update_traces(width=0.2, offset=-0.38, selector={"name": INITIATED})
    repeats, changes = work["kind"].isin([ITERATION, EMERGENT]).sum(), (work["kind"] == INITIATED).sum()
    caption = (
        f"The project took {amount(work['end'].max(), 'days')}, with {counted(repeats, 'repeat')} of an activity and "
        f"{counted(changes, 'piece')} of work on initiated changes. A repeat has the colour of what caused it."
    )
    return Picture("The project, with its rework", figure, caption)


def staff_at_work(parameters: ChangeParameters, trace: Trace) -> Picture:
    """How many people of each department are busy over time."""
    staff = trace.table("staff", "time", *DEPARTMENTS).drop_duplicates("time", keep="last")
    series = {name: words(name) for name in DEPARTMENTS}
    figure = stacked_figure(staff, "time", series, x="Day", top=parameters.staff)
    caption = f"Each department has {parameters.staff:,} people. Work waits if any of them has too few free."
    return Picture("Staff at work", figure, caption)


def schedule(parameters: ChangeParameters) -> Picture:
    """The plan with mean durations and no rework."""
    plan, start = activities(parameters), 0.0
    rows: dict[Activity, tuple[str, str, float, float]] = {}
    for slot in range(plan[-1].slot + 1):
        days = {a: parameters.phases[a.phase].activity_days.expected() for a in plan if a.slot == slot}
        rows |= {a: (a.name, words(PHASES[a.phase]), start, start + length) for a, length in days.items()}
        start += max(days.values())
    spans = pd.DataFrame([rows[activity] for activity in plan], columns=["row", "activity", "start", "end"])
    caption = f"With mean durations, enough staff and no rework, the project takes {amount(start, 'days')}."
    return Picture("The plan", plotting.timeline(spans, x="Day"), caption)
