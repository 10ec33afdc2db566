"""The procedures that take one value from each replication of each design."""

import streamlit as st

from dss.common import limits
from dss.common.formatting import counted
from dss.dashboard.analyst.analysis_panel import Bench, adopt
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.experiments import outputs, suggestions
from dss.statistics.output.comparisons import ALL_PAIRS_UP_TO, compare
from dss.statistics.output.means import estimate_means, estimate_spread
from dss.statistics.output.replications import replications_needed
from dss.statistics.output.validity import validate_mean
from dss.tables.column_roles import design_column, measured_columns
from dss.tables.reading import Table
from dss.tables.samples import Designs, read_designs


def means(bench: Bench) -> None:
    read = _some_designs(bench)
    bench.report(estimate_means(read.samples, bench.confidence()), read.label, read.unit, read.notes)


def percentiles(bench: Bench) -> None:
    read, number = _some_designs(bench), bench.controls.number_input
    lower = number("Lower percentile", 0.1, 49.9, 25.0, 5.0, "%g", width=130, **bench.choice("lower"))
    upper = number("Upper percentile", 50.1, 99.9, 75.0, 5.0, "%g", width=130, **bench.choice("upper"))
    bench.report(estimate_spread(read.samples, lower, upper, bench.confidence()), read.label, read.unit, read.notes)


def replications(bench: Bench) -> None:
    read, study = _some_designs(bench), session.view().study
    found = replications_needed(read.samples, bench.target(read.unit), bench.confidence())
    if study.model and any(need.pilot.sd for need in found.needs.values()):
        count = counted(found.needed, "replication")
        with bench.advice:
            if found.needed > limits.REPLICATIONS:
                show.info(f"A study can have {limits.REPLICATIONS:,} replications at most. Choose a wider target.")
            else:
                done = f"The study is set to {count}." * (study.run.replications == found.needed)
                adopt(
                    f"Use {count} in the study", lambda study: suggestions.with_replications(study, found.needed), done
                )
                if found.needed < study.run.replications:
                    show.text("That is fewer than the study has now. Check its other metrics first.", quiet=True)
    bench.report(found, read.label, read.unit, read.notes)


def comparison(bench: Bench) -> None:
    read = _some_designs(bench)
    method = bench.controls.selectbox(
        "Replications are",
        ["Paired", "Independent"],
        0 if read.common_numbers else 1,
        help="Pair them if the designs met the same random numbers, as a study's options do. It narrows the intervals.",
        width=150,
        **bench.choice("paired"),
    )
    against = None
    if len(read.samples) > 2:
        names, ranking = list(read.samples), None if bench.table else session.view().agreed
        leader = names.index(ranking.leader) if ranking and ranking.leader in names else 0
        many = len(names) > ALL_PAIRS_UP_TO
        choice = bench.choice(f"against-{many}")
        against = bench.controls.selectbox(
            "Against", names, leader if many else None, placeholder="Each other", width=180, **choice
        )
    paired, confidence = method == "Paired", bench.confidence()
    found = compare(read.paired() if paired else read.samples, paired=paired, against=against, confidence=confidence)
    notes = ["These options share random numbers, so pairing is the right comparison."] * (read.common_numbers > paired)
    bench.report(found, read.label, read.unit, [*notes, *read.notes])


def validation(bench: Bench) -> None:
    read, controls = _designs(bench), bench.controls
    names, matched, real_mean = list(read.samples), None, None
    model = controls.selectbox("Model", names, width=200, **bench.choice("model")) if len(names) > 1 else names[0]
    if not read.common_numbers and (others := [name for name in names if name != model]):
        matched = controls.selectbox(
            "Matched observations",
            others,
            None,
            placeholder="None: use a mean",
            help="The real system's results, each for the same inputs as the model's replication beside it.",
            width=200,
            **bench.choice("matched"),
        )
    if matched is None:
        real_mean = controls.number_input("Real mean", value=None, format="%g", width=140, **bench.choice("real"))
    meaning = "The smallest error in the model's mean that matters, in standard deviations."
    shift = controls.number_input(
        "Error to detect", 0.0, None, 0.6, 0.1, "%g", help=meaning, width=140, **bench.choice("shift")
    )
    meaning = "The chance that you accept of retaining a model with that error."
    risk = controls.number_input(
        "Beta risk (%)", 0.1, 99.0, 25.0, 5.0, "%g", help=meaning, width=130, **bench.choice("beta")
    )
    confidence = bench.confidence()
    if matched is not None:
        values, real = read.only([model, matched]).paired().values()
        found = validate_mean(values, real, shift=shift, risk=risk / 100, confidence=confidence)
    elif real_mean is not None:
        found = validate_mean(read.samples[model], real_mean, shift=shift, risk=risk / 100, confidence=confidence)
    else:
        bench.prompt("Enter the real system's mean, to test the model against it.")
        return
    study = session.view().study
    if not bench.table and study.model and found.retained and found.needed > study.run.replications:
        with bench.advice:
            action = f"Use {counted(found.needed, 'replication')} in the study"
            adopt(action, lambda study: suggestions.with_replications(study, found.needed))
    bench.report(found, read.label, read.unit, read.notes)


def _some_designs(bench: Bench) -> Designs:
    read = _designs(bench)
    if len(read.samples) < 2 or (bench.table and not design_column(bench.table)):
        return read
    choice = bench.choice("options")
    return read.only(bench.controls.multiselect("Options", list(read.samples), placeholder="All", width=240, **choice))


def _designs(bench: Bench) -> Designs:
    if bench.table:
        return _from_table(bench, bench.table)
    study, results = session.view().study, session.need_results()
    if all(len(runs) == 1 for runs in results.runs.values()):
        bench.prompt("Each option has one result, so there is no spread to analyse.")
        more = "Run more replications, or analyse one long run under Batch means."
        show.text(more if study.model else "Give the table a row for each replication, or choose A file.")
        st.stop()
    metrics = {metric.name: metric for metric in outputs.numeric_metrics(study, results)}
    first = list(metrics).index(outputs.first_noisy(results, list(metrics.values())).name)
    name = bench.controls.selectbox(
        "Metric", metrics, first, format_func=lambda name: metrics[name].label, width=260, **bench.choice("metric")
    )
    futures = [future for future in dict.fromkeys(future for _, future in results.runs) if future]
    future = bench.controls.selectbox("Future", futures, width=180, **bench.choice("future")) if futures else None
    return outputs.designs_of(study, results, outputs.pick_metric(study, metrics, name), future=future)


def _from_table(bench: Bench, table: Table) -> Designs:
    measured, columns = measured_columns(table), []
    if len(measured) > 1 and design_column(table):
        columns = [bench.controls.selectbox("Metric", measured, width=260, **bench.choice("metric"))]
    elif len(measured) > 1:
        choice = bench.choice("columns")
        columns = bench.controls.multiselect("Columns", measured, placeholder="All that apply", width=280, **choice)
    return bench.kept("designs", columns, lambda: read_designs(table, columns))
