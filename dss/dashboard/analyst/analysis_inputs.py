"""Fitting a distribution to a column of observations, and giving it to a parameter of the study's model."""

import streamlit as st

from dss.charts import fitting as charts
from dss.common.errors import located
from dss.common.formatting import with_unit
from dss.dashboard.analyst.analysis_panel import Panel, adopt
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show
from dss.experiments import suggestions
from dss.simulation.runner import Progress
from dss.statistics.fitting.selection import Fits, family_label, fit_distributions
from dss.tables.column_roles import measured_columns
from dss.tables.reading import Table
from dss.tables.series import read_sample, sampled_column
from dss.tables.time_units import SECONDS, time_unit


def fitting(table: Table) -> None:
    """Fit a column of the table, and offer the fit to the open study."""
    panel, column = Panel(table), None
    if len(measured := measured_columns(table)) > 1:
        first = measured.index(panel.kept("first", None, lambda: sampled_column(table)))
        column = panel.controls.selectbox("Column", measured, first, width=220, **panel.choice("sample"))
    sample = panel.kept("sample", column, lambda: read_sample(table, column))

    def fit(progress: Progress) -> Fits:
        with located(f"{table.name}, column '{sample.column}'"):
            return fit_distributions(sample.values, others=sample.others, progress=progress)

    found = jobs.ensure("fit", (table, column), "Fitting the families", fit)
    if found is None:
        return
    fits = {each.name: each for each in found.fits}
    family = panel.controls.selectbox(
        "Distribution",
        [*fits, "empirical"],
        format_func=str.capitalize,
        help="Best first. The empirical distribution draws from the values themselves.",
        width=170,
        **panel.choice(f"family-{column}-{found.fits[0].aic}"),
    )
    with show.errors():
        _adopt(panel, found, family, sample.unit)
    shown = sorted(found.fits, key=lambda each: each.name != family)[:3]
    axis = with_unit(sample.label, sample.unit)
    panel.report(found, sample.label, sample.unit, sample.notes, charts.pictures(found, axis, shown))
    checks = st.expander("Are the values independent?", key="analysis-independence", on_change="rerun")
    if checks.open:
        with checks:
            show.text(*(list(found.independence.warnings()) or ["No trend or correlation was found."]))
            for picture in charts.independence_pictures(found, axis):
                show.picture(picture)


def _adopt(panel: Panel, found: Fits, family: str, unit: str) -> None:
    study = session.view().study
    quantities = {setting.key: setting for setting in suggestions.random_quantities(study)}
    if not quantities:
        with panel.advice:
            show.text("The open study has no random input to give this to.", quiet=True)
        return
    key = panel.controls.selectbox(
        "Parameter", quantities, format_func=lambda key: quantities[key].label, width=250, **panel.choice("parameter")
    )
    setting = quantities[key]
    if wanted := time_unit(setting.unit):
        given = time_unit(unit) or wanted
        choice = panel.choice(f"unit-{given}")
        unit = panel.controls.selectbox("Values are in", list(SECONDS), list(SECONDS).index(given), width=140, **choice)
    fitted = suggestions.in_unit_of(setting, found.distribution(family), unit)
    uncertain = panel.controls.checkbox(
        "With its doubt",
        help="Adds an uncertainty for the mean, from a bootstrap of the fit. Fewer observations make it wider.",
        **panel.choice("doubt"),
    )
    doubt = suggestions.in_unit_of(setting, found.uncertainty(family), unit) if uncertain else None
    sampled = study.uncertainties[key].drawn_from if key in study.uncertainties else None
    done = setting.value is not None and setting.value.written() == fitted.written() and doubt in (None, sampled)
    with panel.controls:
        action = f"Use {family_label(fitted.family)} in the study"
        adopt(action, lambda study: suggestions.with_fit(study, key, fitted, doubt), "The study uses this fit." * done)
    with panel.advice:
        change = "" if done else f" It would become {fitted.describe(setting.unit)}."
        lost = " The fit would replace its uncertainty." * bool(key in study.uncertainties and not done)
        own, spread = suggestions.who_keeps_their_own(study, key), found.uncertainty_sentence(unit, family)
        show.text(f"{setting.label} is {setting.shown}.{change}{lost} {own} {spread}", quiet=True)
