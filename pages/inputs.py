"""Fit a distribution to observations of an input, and put it into the study."""

import streamlit as st

from dss.dashboard.analyst import analysis_inputs
from dss.dashboard.analyst.analysis_panel import upload
from dss.dashboard.widgets import show

show.title(
    "Input fitting",
    "Ten families are fitted by maximum likelihood and ranked by AIC; lower is better. Each is tested at the 5% level "
    "by chi-square, and by Kolmogorov-Smirnov with a bootstrapped p-value.",
)
table = upload("inputs")
if table is None:
    show.answer(
        "Upload observations of an input, to find the distribution that describes them.",
        "One column of numbers is enough: service times, say, in the order that they were observed.",
    )
    st.stop()
analysis_inputs.fitting(table)
