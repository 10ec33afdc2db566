"""The procedures that take a series over time."""

from dataclasses import replace

import streamlit as st

from dss.common.formatting import amount, counted, with_unit
from dss.dashboard.analyst.analysis_panel import Bench, adopt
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


def warm_up(bench: Bench) -> None:
    if (read := _series(bench)) is None:
        return
    series, notes = read
    window = _optional(
        bench, "Window", 0, "Points either side in the moving average. Default: 10, or a quarter if less."
    )
    blocks = bench.controls.number_input("Blocks", 1, 1000, 10, width=120, **bench.choice("blocks"))
    found = find_warm_up(series, window=window, interval=_interval(bench, series), blocks=blocks)
    with bench.advice:
        _adopt_warm_up(bench, found.cut, series.time_unit)
    bench.report(found, series.name, series.unit, [*notes, *found.series.slice_notes()])


def autocorrelation(bench: Bench) -> None:
    if (read := _series(bench)) is None:
        return
    series, notes = read
    lag = bench.controls.number_input("Lag to scatter", 1, step=1, width=130, **bench.choice("lag"))
    lags = _optional(bench, "Lags", 1, "Default: 40, or a quarter of the run if less.")
    interval, confidence, drop = _interval(bench, series), bench.confidence(), _drop(bench, series)
    series = series.evenly(interval).after(drop)
    found = correlogram(series.values, lags=lags, lag=lag, confidence=confidence)
    bench.report(found, series.name, series.unit, [*notes, *series.slice_notes()])


def batches(bench: Bench) -> None:
    if (read := _series(bench)) is None:
        return
    series, notes = read
    size = _optional(bench, "Batch size", 1, "Default: ten times the lag at which correlation vanishes.")
    interval, target, confidence = _interval(bench, series), bench.target(series.unit), bench.confidence()
    drop = _drop(bench, series)
    found = batch_means(series, warm_up=drop, size=size, interval=interval, target=target, confidence=confidence)
    bench.report(found, series.name, series.unit, [*notes, *found.series.slice_notes()])


def _adopt_warm_up(bench: Bench, suggested: float | None, time_unit: str) -> None:
    """The suggestion can be overruled, since Welch meant the cut to be read from the plot."""
    study = session.view().study
    setting = suggestions.warm_up_setting(study)
    if setting is None or time_unit == "observations":
        if study.model and not bench.table and suggested:
            show.text("This model has no warm-up to set: its metrics cover the whole run.", quiet=True)
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, choice = with_unit("Cut at", time_unit), bench.choice(f"cut-{suggested}")
        cut = st.number_input(show.md(label), 0.0, None, suggested, 1.0, "%g", width=170, **choice)
        if cut is not None:
            value = suggestions.warm_up_value(setting, cut, time_unit)
            length = amount(value, setting.unit, 6)
            done = f"The study's warm-up is {length}." * (value == setting.value)
            adopt(f"Use a warm-up of {length}", lambda study: suggestions.with_warm_up(study, cut, time_unit), done)
    now = f"The study's warm-up is now {setting.shown}." * (cut is None or value != setting.value)
    show.text(f"{now} {suggestions.who_keeps_their_own(study, setting.key)}".strip(), quiet=True)


def _optional(bench: Bench, label: str, least: int, meaning: str) -> int | None:
    given: int | None = bench.controls.number_input(
        label, least, None, None, 1, placeholder="Auto", help=meaning, width=120, **bench.choice(label)
    )
    return given


def _interval(bench: Bench, series: Series) -> float | None:
    meaning = f"First average over slices this many {show.md(series.time_unit or 'units of time')} long."
    return bench.controls.number_input(
        "Interval", 0.0, None, None, 1.0, "%g", placeholder="Auto", help=meaning, width=120, **bench.choice("interval")
    )


def _drop(bench: Bench, series: Series) -> float:
    label = show.md(with_unit("Warm-up", series.time_unit))
    meaning = "Everything up to this time is dropped. The tab Warm-up suggests how much."
    return bench.controls.number_input(
        label, 0.0, None, 0.0, 1.0, "%g", help=meaning, width=190, **bench.choice("drop")
    )


def _series(bench: Bench) -> _Read | None:
    """None while the study's runs are being traced."""
    if bench.table:
        return _from_table(bench, bench.table)
    session.need_model(what="a model, or a file that holds a series over time")
    view, place = session.view(), bench.controls.empty()
    study = view.study
    with bench.controls:
        alternative = one_run.choose(view, "analysis")
        count = st.number_input(
            "Replications", 1, traces.MOST_TRACED, traces.TRACED_REPLICATIONS, width=120, **bench.choice("traced")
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
    key = place.selectbox("Series", every, format_func=lambda key: every[key].name, width=240, **bench.choice("series"))
    series = every[key]
    holding = len(series.values) * series.copies
    origin = f"From {counted(holding, 'traced replication')}.{' The others lack this series.' * (holding < count)}"
    return series, [origin, *series.copy_notes(), *notes]


def _from_table(bench: Bench, table: Table) -> _Read:
    controls, numeric = bench.controls, table.numeric_columns()
    clock, option, columns = bench.kept("clock", None, lambda: time_column(table)), None, []
    if len(numeric) > 1:
        first = numeric.index(clock) if clock else None
        clock = controls.selectbox("Time", numeric, first, placeholder="Row order", width=150, **bench.choice("time"))
    if len(measured := [column for column in measured_columns(table) if column != clock]) > 1:
        meaning = "Choose several if each column is a replication."
        columns = controls.multiselect(
            "Values", measured, placeholder="Auto", help=meaning, width=220, **bench.choice("values")
        )
    if naming := option_column(table):
        names = bench.kept("options", None, lambda: list(dict.fromkeys(labels_in(table, naming))))
        option = controls.selectbox("Option", names, width=180, **bench.choice("option"))
    series, notes = bench.kept(
        "series", (columns, clock, option), lambda: read_series(table, columns, time=clock, option=option)
    )
    meaning = "Each value is a level, such as a queue's length, that holds until the next."
    if clock and controls.checkbox("Time-weighted", help=meaning, **bench.choice("weighted")):
        series = replace(series, time_weighted=True)
    return series, notes
