"""The procedures that take one value from each replication of each design."""

from dataclasses import replace

import streamlit as st

from dss.common import limits
from dss.common.formatting import counted
from dss.dashboard.analyst.analysis_panel import Panel, adopt
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show
from dss.experiments import outputs, suggestions
from dss.experiments.pairing import compare_designs
from dss.simulation.runner import simulate
from dss.statistics.output.comparisons import ALL_PAIRS_UP_TO
from dss.statistics.output.means import estimate_means, estimate_percentiles
from dss.statistics.output.replications import replications_needed
from dss.statistics.output.validity import validate_mean
from dss.study.edits import without_sampling
from dss.tables.column_roles import design_column, measured_columns
from dss.tables.reading import Table
from dss.tables.samples import Designs, read_designs


def means(panel: Panel) -> None:
    """Each design's mean with its interval."""
    read = _some_designs(panel)
    panel.report(estimate_means(read.samples, panel.confidence()), read.label, read.unit, read.notes)


def percentiles(panel: Panel) -> None:
    """Each design's percentiles with their intervals."""
    read, number = _some_designs(panel), panel.controls.number_input
    lower = number("Lower percentile", 0.1, 49.9, 25.0, 5.0, "%g", width=130, **panel.choice("lower"))
    upper = number("Upper percentile", 50.1, 99.9, 75.0, 5.0, "%g", width=130, **panel.choice("upper"))
    panel.report(
        estimate_percentiles(read.samples, lower, upper, panel.confidence()), read.label, read.unit, read.notes
    )


def replications(panel: Panel) -> None:
    """How many replications reach a target half-width."""
    read, study = _some_designs(panel), session.view().study
    found = replications_needed(read.samples, panel.target(read.unit), panel.confidence())
    if study.model and any(need.pilot.sd for need in found.needs.values()):
        now, noun = suggestions.observations(study)
        count, most = counted(found.needed, noun), limits.SAMPLES if study.sample_count else limits.REPLICATIONS
        with panel.advice:
            if found.needed > most:
                show.info(f"A study can have {counted(most, noun)} at most. Choose a wider target.")
            else:
                done = f"The study is set to {count}." * (now == found.needed)
                adopt(
                    f"Use {count} in the study", lambda study: suggestions.with_observations(study, found.needed), done
                )
                if found.needed < now:
                    show.text("That is fewer than the study has now. Check its other metrics first.", quiet=True)
    panel.report(found, read.label, read.unit, read.notes)


def comparison(panel: Panel) -> None:
    """The differences between designs."""
    read = _some_designs(panel)
    method = panel.controls.selectbox(
        "Replications are",
        ["Paired", "Independent"],
        0 if read.common_numbers else 1,
        help="Pair them if the designs met the same random numbers, as a study's options do. It narrows the intervals.",
        width=150,
        **panel.choice("paired"),
    )
    against = None
    if len(read.samples) > 2:
        names, ranking = list(read.samples), None if panel.table else session.view().agreed
        leader = names.index(ranking.leader) if ranking and ranking.leader in names else 0
        many = len(names) > ALL_PAIRS_UP_TO
        choice = panel.choice(f"against-{many}")
        against = panel.controls.selectbox(
            "Against", names, leader if many else None, placeholder="Each other", width=180, **choice
        )
    found = compare_designs(read, paired=method == "Paired", against=against, confidence=panel.confidence())
    panel.report(found, read.label, read.unit, read.notes)


def validation(panel: Panel) -> None:
    """The test of the model against the real system."""
    read, controls = _designs(panel, sampled=False), panel.controls
    names, matched, real_mean = list(read.samples), None, None
    model = controls.selectbox("Model", names, width=200, **panel.choice("model")) if len(names) > 1 else names[0]
    if read.replications and not read.common_numbers and (others := [name for name in names if name != model]):
        matched = controls.selectbox(
            "Matched observations",
            others,
            None,
            placeholder="None: use a mean",
            help="The real system's results, each for the same inputs as the model's replication beside it.",
            width=200,
            **panel.choice("matched"),
        )
    if matched is None:
        real_mean = controls.number_input("Real mean", value=None, format="%g", width=140, **panel.choice("real"))
    meaning = "The smallest error in the model's mean that matters, in standard deviations."
    shift = controls.number_input(
        "Error to detect", 0.0, None, 0.6, 0.1, "%g", help=meaning, width=140, **panel.choice("shift")
    )
    meaning = "The chance that you accept of retaining a model with that error."
    risk = controls.number_input(
        "Beta risk (%)", 0.1, 99.0, 25.0, 5.0, "%g", help=meaning, width=130, **panel.choice("beta")
    )
    confidence = panel.confidence()
    if matched is not None:
        values, real = read.only([model, matched]).paired().values()
        found = validate_mean(values, real, shift=shift, risk=risk / 100, confidence=confidence)
    elif real_mean is not None:
        found = validate_mean(read.samples[model], real_mean, shift=shift, risk=risk / 100, confidence=confidence)
    else:
        panel.prompt("Enter the real system's mean, to test the model against it.")
        return
    study = session.view().study
    if (
        not panel.table
        and study.model
        and not study.sample_count
        and found.retained
        and found.needed > study.run.replications
    ):
        with panel.advice:
            action = f"Use {counted(found.needed, 'replication')} in the study"
            adopt(action, lambda study: suggestions.with_observations(study, found.needed))
    panel.report(found, read.label, read.unit, read.notes)


def _some_designs(panel: Panel) -> Designs:
    read = _designs(panel)
    if len(read.samples) < 2 or (panel.table and not design_column(panel.table)):
        return read
    choice = panel.choice("options")
    return read.only(panel.controls.multiselect("Options", list(read.samples), placeholder="All", width=240, **choice))


def _designs(panel: Panel, sampled: bool = True) -> Designs:
    """Unless `sampled`, a study with uncertainties is run again at their stated values."""
    if panel.table:
        return _from_table(panel, panel.runs(panel.table))
    study, results = session.view().study, session.need_results()
    notes = [] if sampled else outputs.unsampled_note(study)
    if notes:
        view, study = session.view(), without_sampling(study)
        stated = jobs.ensure(
            "unsampled", study, "Simulating", lambda progress: simulate(study, view.execution(progress))
        )
        results = stated or st.stop()
    if all(len(runs) == 1 for runs in results.runs.values()):
        panel.prompt("Each option has one result, so there is no spread to analyse.")
        more = "Run more replications, or analyse one long run under Batch means."
        show.text(more if study.model else "Give the table a row for each replication, or choose A file.")
        st.stop()
    metrics = {metric.name: metric for metric in outputs.numeric_metrics(study, results)}
    first = list(metrics).index(outputs.first_noisy(results, list(metrics.values())).name)
    name = panel.controls.selectbox(
        "Metric", metrics, first, format_func=lambda name: metrics[name].label, width=260, **panel.choice("metric")
    )
    futures = [future for future in dict.fromkeys(future for _, future in results.runs) if future]
    future = panel.controls.selectbox("Future", futures, width=180, **panel.choice("future")) if futures else None
    read = outputs.designs_of(study, results, outputs.pick_metric(study, metrics, name), future=future)
    return replace(read, notes=[*notes, *read.notes])


def _from_table(panel: Panel, table: Table) -> Designs:
    measured, columns = measured_columns(table), []
    if len(measured) > 1 and design_column(table):
        columns = [panel.controls.selectbox("Metric", measured, width=260, **panel.choice("metric"))]
    elif len(measured) > 1:
        choice = panel.choice("columns")
        columns = panel.controls.multiselect("Columns", measured, placeholder="All that apply", width=280, **choice)
    return panel.kept("designs", columns, lambda: read_designs(table, columns))
