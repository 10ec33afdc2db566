"""Run the replications, and see the results with their intervals and the picture of one run."""

import streamlit as st

from dss.charts import results as charts
from dss.charts import tables
from dss.dashboard import navigation
from dss.dashboard.exploring import deciding
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import one_run, run_settings
from dss.study.alternatives import find_metric

view = session.view()
study = view.study
show.title(
    "Simulate",
    "Every option meets the same random numbers in a replication, so differences come from the options and not from "
    "luck. Intervals hold the true mean with 95% confidence. Replications that were run before are not run again.",
)
show.answer(run_settings.status(view))
if study.model:
    run_settings.controls(view)
results = view.results
for note in view.stored.failure_notes() if view.stored else ():
    show.warning(note)
if results is None:
    one_run.diagram(view)
    st.stop()
if study.judged_only:
    navigation.link("values", "Score the options")
    st.stop()

used = [metric.name for c in study.criteria if not c.judged and (metric := find_metric(results.metrics, c.source))]
metrics = list(dict.fromkeys([*used, *results.metrics]))
tab = show.tabs("simulate", "Results", *["One run", "Replicate until decided"] * bool(study.model))
if tab == "Results":
    numeric = [name for name in metrics if any(name in runs.estimates for runs in results.runs.values())]
    labels = {name: metric.label for name, metric in results.metrics.items()}
    if name := st.selectbox("Metric", numeric, format_func=labels.__getitem__, width=420):
        show.text(results.metrics[name].help, quiet=True)
        show.chart(charts.intervals(study, results, name))
    show.table(tables.estimates(study, results, metrics))
elif tab == "One run":
    one_run.pictures(view)
else:
    deciding.panel()
navigation.link(*(("ranking", "See the ranking") if study.criteria else ("values", "Add criteria")))
