"""Output analysis, of the open study or of a file."""

import streamlit as st

from dss.dashboard.analyst import analysis_designs, analysis_factorial, analysis_series
from dss.dashboard.analyst.analysis_panel import Panel, upload
from dss.dashboard.widgets import show

PROCEDURES = {
    "Means": analysis_designs.means,
    "Percentiles": analysis_designs.percentiles,
    "Replications": analysis_designs.replications,
    "Compare": analysis_designs.comparison,
    "Validate": analysis_designs.validation,
    "Factorial": analysis_factorial.factorial,
    "Warm-up": analysis_series.warm_up,
    "Autocorrelation": analysis_series.autocorrelation,
    "Batch means": analysis_series.batches,
}

with st.container(horizontal=True, vertical_alignment="center"):
    show.title(
        "Output analysis",
        "Intervals use Student's t on independent replications; several comparisons share their confidence by "
        "Bonferroni's rule. The warm-up is suggested by MSER-5, beside Welch's plot. Every tab can show its steps.",
    )
    source = st.segmented_control(
        "Analyse",
        ["This study", "A file"],
        default="This study",
        required=True,
        label_visibility="collapsed",
        key="analysis-source",
        persist_state="session",
    )
table = None
if source == "A file" and (table := upload("output")) is None:
    show.answer("Upload results from any simulator, as CSV, text or a workbook.")
    show.bullets(
        [
            "Replications: a column for each design, or a column called option beside the results.",
            "A series: time and value, with each replication starting the clock again.",
            "A factorial: a column for each factor, then the response.",
        ]
    )
    st.stop()
procedure = PROCEDURES[show.tabs("analysis", *PROCEDURES)]
procedure(Panel(table))
