"""The series over time that any model's trace holds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import words
from dss.experiments.outputs import unsampled_note
from dss.models.trace import Trace
from dss.simulation.runner import Progress, trace_run
from dss.statistics.findings import Floats
from dss.statistics.output.series import Series
from dss.study.alternatives import Alternative, model_of
from dss.study.edits import without_sampling
from dss.study.schema import Study

if TYPE_CHECKING:
    import pandas as pd

TRACED_REPLICATIONS = 5
MOST_TRACED = 100
_MOST_PARTS = 200
_UNIT_ENDINGS = {"s": "s", "min": "min", "h": "h", "days": "days", "t": "t", "n": "N", "pct": "%"}

_Key = tuple[str, str, str]
"""A table, the part of the system that some of its rows are about (if any), and a column."""
_Run = tuple[Floats, Floats]


def traced_series(
    study: Study, alternative: Alternative, replications: int = TRACED_REPLICATIONS, progress: Progress | None = None
) -> tuple[dict[str, Series], list[str]]:
    """Every column of numbers that the model's trace holds over time, as "table.column", and any cautions."""
    if not 1 <= replications <= MOST_TRACED:
        raise InputError(f"from 1 to {MOST_TRACED} replications can be traced, not {replications:,}.")
    notes, study = unsampled_note(study), without_sampling(study)
    runs: dict[_Key, list[_Run]] = {}
    ends: dict[_Key, list[float]] = {}
    truncated = False
    for number in range(1, replications + 1):
        _, trace = trace_run(study, alternative, number)
        truncated |= trace.truncated
        for key, run, end in _columns_over_time(trace):
            runs.setdefault(key, []).append(run)
            ends.setdefault(key, []).append(end)
        if progress:
            progress(number, replications)
    time_unit = time_unit_of(study, alternative)
    found = {
        ".".join(filter(None, key)): _series(key, each, ends[key], time_unit)
        for key, each in runs.items()
        if any(len(times) > 1 for times, _ in each)
    }
    if not found:
        raise InputError("this model traces no quantity over time. Analyse its replications, or a series from a file.")
    return found, notes + ["A trace holds only so many rows, so a series may end before its run does."] * truncated


def time_unit_of(study: Study, alternative: Alternative) -> str:
    """The unit of the model's clock."""
    return str(getattr(alternative.parameters, "time_unit", model_of(study).time_unit))


def pick_series(series: Mapping[str, Series], name: str | None) -> Series:
    """By "table.column" or by the column alone; by default, the first."""
    for key, each in series.items():
        if name is None or name.casefold() in (key.casefold(), key.partition(".")[2].casefold()):
            return each
    raise InputError(f"the trace has no series '{name}'. Choose from: {', '.join(series)}.")


def _columns_over_time(trace: Trace) -> Iterator[tuple[_Key, _Run, float]]:
    """Each comes with the time of its table's last row."""
    for table in trace.names:
        frame = trace.table(table)
        columns = frame.select_dtypes(["number", "bool"]).columns
        if "time" not in columns or len(columns) < 2:
            continue
        for part, own in _parts(frame.sort_values("time", kind="stable"), frame.columns.difference(columns)):
            for column in columns.drop("time"):
                rows = own[["time", column]].to_numpy(float)
                if len(rows := rows[np.isfinite(rows).all(axis=1)]):
                    yield (table, part, column), (rows[:, 0].copy(), rows[:, 1].copy()), float(frame["time"].max())


def _parts(frame: "pd.DataFrame", worded: "pd.Index[str]") -> list[tuple[str, "pd.DataFrame"]]:
    """A column of names, such as a net's places, means that the table interleaves a series for each."""
    if len(worded) != 1 or frame[worded[0]].nunique() > min(_MOST_PARTS, len(frame) / 2):
        return [("", frame)]
    return [(str(part), own) for part, own in frame.groupby(worded[0], sort=False)]


def _series(key: _Key, runs: Sequence[_Run], ends: Sequence[float], time_unit: str) -> Series:
    """A table that opens with the state at time 0 and goes on at uneven times follows a level, not arrivals."""
    times, values = zip(*runs, strict=True)
    gaps = np.diff(max(times, key=len))[:-1]
    level = all(run[0] == 0 for run in times) and (len(gaps) < 2 or not np.allclose(gaps, gaps[0]))
    if level:  # It holds on after its last change.
        times = tuple(np.append(run, end) for run, end in zip(times, ends, strict=True))
        values = tuple(np.append(run, run[-1]) for run in values)
    table, part, column = key
    stem, _, ending = column.rpartition("_")
    unit = _UNIT_ENDINGS.get(ending, "") if stem else ""
    what = (stem if unit else column).replace("_", " ").replace(".", " ")
    name = f"{words(part or table)}: {what.upper() if len(what) == 2 else what}"  # Two letters are initials.
    sloped = any((run % 1).any() for run in values)
    return Series(times, values, name, time_unit, unit, level, sloped).counted_once()
