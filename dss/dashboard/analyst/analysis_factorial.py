"""The replicated two-level factorial: of a table, or run here on the study's model."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dss.common import limits
from dss.dashboard.analyst.analysis_panel import Panel
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import one_run
from dss.experiments import outputs
from dss.models.parameters import Setting
from dss.statistics.designs.factorial import FEWEST_FACTORS, MOST_FACTORS, factorial_effects
from dss.study.alternatives import metrics_for, model_of
from dss.tables.column_roles import measured_columns
from dss.tables.reading import Table
from dss.tables.samples import Experiment, read_experiment

_JOB = "factorial"


def factorial(panel: Panel) -> None:
    """The effects of a replicated factorial."""
    read = _from_table(panel, panel.table) if panel.table else _from_study(panel)
    confidence = panel.confidence()
    if read:
        found = factorial_effects(read.factors, read.responses, confidence, paired=read.numbered)
        panel.report(found, read.label, read.unit, read.notes)


def _from_table(panel: Panel, table: Table) -> Experiment:
    pick = panel.controls.multiselect
    factors = pick(
        "Factors", table.columns, placeholder="Columns with two settings", width=320, **panel.choice("factors")
    )
    measured = [column for column in measured_columns(table) if column not in factors]
    meaning = "Choose several if each column is a replication."
    columns = pick("Response", measured, placeholder="Auto", help=meaning, width=260, **panel.choice("response"))
    return panel.kept("experiment", (factors, columns), lambda: read_experiment(table, factors, columns))


def _from_study(panel: Panel) -> Experiment | None:
    session.need_model(what="a model, or a file that holds a factorial's runs")
    view = session.view()
    study = view.study
    with panel.controls:
        place, alternative = st.empty(), one_run.choose(view, "analysis")
        metrics = metrics_for(model_of(study), [alternative])
        first = list(metrics).index(outputs.pick_metric(study, metrics, None).name)
        metric = place.selectbox(
            "Response", metrics, first, lambda name: metrics[name].label, width=260, **panel.choice("response")
        )
        count = st.number_input(
            "Replications", 2, limits.REPLICATIONS, outputs.FACTORIAL_REPLICATIONS, width=120, **panel.choice("runs")
        )
    with panel.advice:
        changes = _changes(panel, outputs.possible_factors(alternative))
        if len(changes) < FEWEST_FACTORS:
            panel.prompt(f"Choose {FEWEST_FACTORS} to {MOST_FACTORS} factors, to see what altering each one does.")
            return None
        design, job = (alternative.key, changes, count, study.run, study.uncertainties), jobs.find(_JOB)
        # Another response needs no new run: its replications are in the cache.
        asked = job is not None and isinstance(job.inputs, tuple) and job.inputs[0] == design
        if not (asked or st.button("Run the factorial", type="primary", icon=":material/play_arrow:")):
            panel.prompt(f"Ready to run {2 ** len(changes)} points × {count:,} replications.")
            return None
        return jobs.ensure(
            _JOB,
            (design, metric),
            "Running the factorial",
            lambda progress: outputs.run_factorial(
                study, alternative, changes, metric, count, view.execution(progress)
            ),
        )


def _changes(panel: Panel, possible: list[Setting]) -> dict[str, outputs.Change]:
    by_key = {setting.key: setting for setting in possible}
    keys = st.multiselect(
        "Factors",
        by_key,
        format_func=lambda key: by_key[key].label,
        max_selections=MOST_FACTORS,
        placeholder="Parameters of the model",
        **panel.choice("factors"),
    )
    changes: dict[str, outputs.Change] = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for setting in (by_key[key] for key in keys):
            name = setting.key if setting.label in changes else setting.label
            changes[name] = outputs.change_to(setting, _altered(panel, setting))
    return changes


def _altered(panel: Panel, setting: Setting) -> Any:
    label = show.md(f"{setting.label}: altered{' mean' * (setting.kind == 'quantity')} (base: {setting.shown})")
    start, choice = outputs.suggested_change(setting), panel.choice(f"altered-{setting.key}-{setting.shown}")
    if setting.kind in ("flag", "choice"):
        others = [value for value in setting.choices if value != setting.value] or [start]
        return st.selectbox(
            label, others, format_func=lambda value: replace(setting, value=value).shown, width=300, **choice
        )
    return st.number_input(label, value=start, format=None if setting.kind == "integer" else "%g", width=300, **choice)
