"""A screening's finding, tab by tab."""

from collections.abc import Callable

import streamlit as st

from dss.charts import screening as charts
from dss.charts.text_table import TextTable
from dss.dashboard.widgets import show
from dss.experiments.screening.finding import ScreeningResult


def draw(found: ScreeningResult, offer: Callable[[ScreeningResult], None] | None) -> None:
    """`offer` draws what can be done with the best setting."""
    views = {
        "Effects": _effects,
        "Main effects": lambda found: show.picture(charts.main_effects(found)),
        "Interactions": _interactions,
        "ANOVA and residuals": _anova,
        "Best setting": lambda found: _best(found, offer),
        "Design": _design,
    }
    views[show.tabs("screening", *views)](found)
    show.text(found.origin, quiet=True)


def _effects(found: ScreeningResult) -> None:
    pareto = charts.pareto(found)
    show.chart(pareto.figure)
    show.text(f"{pareto.caption} {found.margin_sentence()} {found.curvature_sentence()}", quiet=True)
    for caution in found.warnings():
        show.warning(caution)
    show.paged_table(list(found.effects.sizes), lambda terms: charts.effect_table(found, terms), "effects")


def _interactions(found: ScreeningResult) -> None:
    if pairs := charts.interacting(found):
        pair = st.selectbox("Pair of factors, strongest first", pairs, format_func=found.heading, width=620)
        show.picture(charts.interaction(found, pair))
    else:
        show.info("This design has no interaction that is clear of a main effect. Give it more runs or factors.")


def _anova(found: ScreeningResult) -> None:
    show.text(f"{charts.anova_sentence(found)} The same runs chose these terms, so their p-values flatter them.")
    for column, picture in zip(st.columns(2), charts.residuals(found), strict=False):
        with column:
            show.picture(picture)
    show.table(charts.anova_table(found), "anova")


def _best(found: ScreeningResult, offer: Callable[[ScreeningResult], None] | None) -> None:
    head = st.container()
    if found.effects.retained:
        key = f"screening-better:{found.response.label}"
        lower = st.toggle("Lower is better", found.response.better == "lower", key=key)
        found = found.towards("lower" if lower else "higher")
        if offer:
            offer(found)
        else:
            show.heading("Observed means")
        show.table(charts.best_table(found), "cells")
    with head:
        show.text(" ".join(found.prediction_sentences()))


def _design(found: ScreeningResult) -> None:
    show.text(found.effects.design.sentence())
    show.table(charts.factor_table(found), "factors")
    show.table(TextTable(["Step", "Working"], list(found.steps())), "steps")
    show.paged_table(range(found.effects.design.runs), lambda runs: charts.run_table(found, runs), "runs")
