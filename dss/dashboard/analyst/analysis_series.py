"""The procedures that take a series over time."""

from dataclasses import replace

import streamlit as st

from dss.common.formatting import amount, counted, with_unit
from dss.dashboard.analyst.analysis_panel import Panel, adopt
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import one_run
from dss.experiments import suggestions, traces
from dss.statistics.output.batch_means import batch_means
from dss.statistics.output.correlation import correlogram
from dss.statistics.output.series import Series
from dss.statistics.output.warm_up import find_warm_up
from dss.tables.column_roles import labels_in, measured_columns, option_column, time_column
from dss.tables.reading import Table
from dss.tables.series import read_series

_Read = tuple[Series, list[str]]


def warm_up(panel: Panel) -> None:
    """Welch's plot and the suggested warm-up."""
    if (read := _series(panel)) is None:
        return
    series, notes = read
    window = _optional(
        panel, "Window", 0, "Points either side in the moving average. Default: 10, or a quarter if less."
    )
    blocks = panel.controls.number_input("Blocks", 1, 1000, 10, width=120, **panel.choice("blocks"))
    found = find_warm_up(series, window=window, interval=_interval(panel, series), blocks=blocks)
    with panel.advice:
        _adopt_warm_up(panel, found.cut, series.time_unit)
    panel.report(found, series.name, series.unit, [*notes, *found.series.slice_notes()])


def autocorrelation(panel: Panel) -> None:
    """The correlogram of a series."""
    if (read := _series(panel)) is None:
        return
    series, notes = read
    lag = panel.controls.number_input("Lag to scatter", 1, step=1, width=130, **panel.choice("lag"))
    lags = _optional(panel, "Lags", 1, "Default: 40, or a quarter of the run if less.")
    interval, confidence, drop = _interval(panel, series), panel.confidence(), _drop(panel, series)
    series = series.evenly(interval).after(drop)
    found = correlogram(series.values, lags=lags, lag=lag, confidence=confidence)
    panel.report(found, series.name, series.unit, [*notes, *series.slice_notes()])


def batches(panel: Panel) -> None:
    """A steady-state mean by batch means."""
    if (read := _series(panel)) is None:
        return
    series, notes = read
    size = _optional(panel, "Batch size", 1, "Default: a tenth of the run, or more if the series is slow to change.")
    interval, target, confidence = _interval(panel, series), panel.target(series.unit), panel.confidence()
    drop = _drop(panel, series)
    found = batch_means(series, warm_up=drop, size=size, interval=interval, target=target, confidence=confidence)
    panel.report(found, series.name, series.unit, [*notes, *found.series.slice_notes()])


def _adopt_warm_up(panel: Panel, suggested: float | None, time_unit: str) -> None:
    """The suggestion can be overruled, since Welch meant the cut to be read from the plot."""
    study = session.view().study
    setting = suggestions.warm_up_setting(study)
    if setting is None or time_unit == "observations":
        if study.model and not panel.table and suggested:
            show.text("This model has no warm-up to set: its metrics cover the whole run.", quiet=True)
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, choice = with_unit("Cut at", time_unit), panel.choice(f"cut-{suggested}")
        cut = st.number_input(show.md(label), 0.0, None, suggested, 1.0, "%g", width=170, **choice)
        if cut is not None:
            value = suggestions.warm_up_value(setting, cut, time_unit)
            length = amount(value, setting.unit, 6)
            done = f"The study's warm-up is {length}." * (value == setting.value)
            adopt(f"Use a warm-up of {length}", lambda study: suggestions.with_warm_up(study, cut, time_unit), done)
    now = f"The study's warm-up is now {setting.shown}." * (cut is None or value != setting.value)
    show.text(f"{now} {suggestions.who_keeps_their_own(study, setting.key)}".strip(), quiet=True)


def _optional(panel: Panel, label: str, least: int, meaning: str) -> int | None:
    given: int | None = panel.controls.number_input(
        label, least, None, None, 1, placeholder="Auto", help=meaning, width=120, **panel.choice(label)
    )
    return given


def _interval(panel: Panel, series: Series) -> float | None:
    meaning = f"First average over slices this many {show.md(series.time_unit or 'units of time')} long."
    return panel.controls.number_input(
        "Interval", 0.0, None, None, 1.0, "%g", placeholder="Auto", help=meaning, width=120, **panel.choice("interval")
    )


def _drop(panel: Panel, series: Series) -> float:
    label = show.md(with_unit("Warm-up", series.time_unit))
    meaning = "Everything up to this time is dropped. The tab Warm-up suggests how much."
    return panel.controls.number_input(
        label, 0.0, None, 0.0, 1.0, "%g", help=meaning, width=190, **panel.choice("drop")
    )


def _series(panel: Panel) -> _Read | None:
    """None while the study's runs are being traced."""
    if panel.table:
        return _from_table(panel, panel.runs(panel.table, series=True))
    session.need_model(what="a model, or a file that holds a series over time")
    view, place = session.view(), panel.controls.empty()
    study = view.study
    with panel.controls:
        alternative = one_run.choose(view, "analysis")
        count = st.number_input(
            "Replications", 1, traces.MOST_TRACED, traces.TRACED_REPLICATIONS, width=120, **panel.choice("traced")
        )
    traced = jobs.ensure(
        "trace series",
        (alternative.key, study.run.seed, count),
        "Tracing replications",
        lambda progress: traces.traced_series(study, alternative, count, progress),
    )
    if traced is None:
        return None
    every, notes = traced
    key = place.selectbox("Series", every, format_func=lambda key: every[key].name, width=240, **panel.choice("series"))
    series = every[key]
    holding = len(series.values) * series.copies
    origin = f"From {counted(holding, 'traced replication')}.{' The others lack this series.' * (holding < count)}"
    return series, [origin, *series.copy_notes(), *notes]


def _from_table(panel: Panel, table: Table) -> _Read:
    controls, numeric = panel.controls, table.numeric_columns()
    clock, option, columns = panel.kept("clock", None, lambda: time_column(table)), None, []
    if len(numeric) > 1:
        first = numeric.index(clock) if clock else None
        clock = controls.selectbox("Time", numeric, first, placeholder="Row order", width=150, **panel.choice("time"))
    if len(measured := [column for column in measured_columns(table) if column != clock]) > 1:
        meaning = "Choose several if each column is a replication."
        columns = controls.multiselect(
            "Values", measured, placeholder="Auto", help=meaning, width=220, **panel.choice("values")
        )
    if naming := option_column(table):
        names = panel.kept("options", None, lambda: list(dict.fromkeys(labels_in(table, naming))))
        option = controls.selectbox("Option", names, width=180, **panel.choice("option"))
    series, notes = panel.kept(
        "series", (columns, clock, option), lambda: read_series(table, columns, time=clock, option=option)
    )
    meaning = "Each value is a level, such as a queue's length, that holds until the next."
    if clock and controls.checkbox("Time-weighted", help=meaning, **panel.choice("weighted")):
        series = replace(series, time_weighted=True)
    return series, notes
