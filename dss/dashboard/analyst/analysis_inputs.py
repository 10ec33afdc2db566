"""Fitting a distribution to a column of observations, and giving it to a parameter of the study's model."""

import streamlit as st

from dss.charts import fitting as charts
from dss.common.errors import located
from dss.common.formatting import with_unit
from dss.dashboard.analyst.analysis_panel import Bench, adopt
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show
from dss.experiments import suggestions
from dss.sampling import Distribution
from dss.simulation.runner import Progress
from dss.statistics.fitting.selection import Fits, family_label, fit_distributions
from dss.tables.column_roles import measured_columns
from dss.tables.reading import Table
from dss.tables.series import read_sample, sampled_column
from dss.tables.time_units import SECONDS, time_unit


def fitting(table: Table) -> None:
    bench, column = Bench(table), None
    if len(measured := measured_columns(table)) > 1:
        first = measured.index(bench.kept("first", None, lambda: sampled_column(table)))
        column = bench.controls.selectbox("Column", measured, first, width=220, **bench.choice("sample"))
    sample = bench.kept("sample", column, lambda: read_sample(table, column))

    def fit(progress: Progress) -> Fits:
        with located(f"{table.name}, column '{sample.column}'"):
            return fit_distributions(sample.values, others=sample.others, progress=progress)

    found = jobs.ensure("fit", (table, column), "Fitting the families", fit)
    if found is None:
        return
    fits = {each.name: each for each in found.fits}
    family = bench.controls.selectbox(
        "Distribution",
        [*fits, "empirical"],
        format_func=str.capitalize,
        help="Best first. The empirical distribution draws from the values themselves.",
        width=170,
        **bench.choice(f"family-{column}-{found.fits[0].aic}"),
    )
    with show.errors():
        _adopt(bench, fits[family].distribution if family in fits else found.empirical, sample.unit)
    shown = sorted(found.fits, key=lambda each: each.name != family)[:3]
    axis = with_unit(sample.label, sample.unit)
    bench.report(found, sample.label, sample.unit, sample.notes, charts.pictures(found, axis, shown))
    checks = st.expander("Are the values independent?", key="analysis-independence", on_change="rerun")
    if checks.open:
        with checks:
            show.text(*(list(found.independence.warnings()) or ["No trend or correlation was found."]))
            for picture in charts.independence_pictures(found, axis):
                show.picture(picture)


def _adopt(bench: Bench, distribution: Distribution, unit: str) -> None:
    study = session.view().study
    quantities = {setting.key: setting for setting in suggestions.random_quantities(study)}
    if not quantities:
        with bench.advice:
            show.text("The open study has no random input to give this to.", quiet=True)
        return
    key = bench.controls.selectbox(
        "Parameter", quantities, format_func=lambda key: quantities[key].label, width=250, **bench.choice("parameter")
    )
    setting = quantities[key]
    if wanted := time_unit(setting.unit):
        given = time_unit(unit) or wanted
        choice = bench.choice(f"unit-{given}")
        unit = bench.controls.selectbox("Values are in", list(SECONDS), list(SECONDS).index(given), width=140, **choice)
    fitted = suggestions.in_unit_of(setting, distribution, unit)
    done = setting.value.written() == fitted.written()
    with bench.controls:
        action = f"Use {family_label(fitted.family)} in the study"
        adopt(action, lambda study: suggestions.with_fit(study, key, fitted), "The study uses this fit." * done)
    with bench.advice:
        change = "" if done else f" It would become {fitted.describe(setting.unit)}."
        show.text(
            f"{setting.label} is {setting.shown}.{change} {suggestions.who_keeps_their_own(study, key)}", quiet=True
        )
