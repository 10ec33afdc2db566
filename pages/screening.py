"""Which factors move a result: of the open study's model, of a table of runs, or in a published example."""

import streamlit as st

from dss.dashboard.analyst import screening_sources, screening_views
from dss.dashboard.widgets import show

SOURCES = {
    "This study": screening_sources.study,
    "A file": screening_sources.file,
    "Published examples": screening_sources.example,
}

with st.container(horizontal=True, vertical_alignment="center"):
    show.title(
        "Factor screening",
        "Each factor is run at a low and a high level, in a design that changes many at once. An effect counts if it "
        "passes a 95% margin of error, taken from the replications or, where there are none, from Lenth's test.",
    )
    source = st.segmented_control(
        "Screen",
        list(SOURCES),
        default="This study",
        required=True,
        label_visibility="collapsed",
        key="screening-source",
        persist_state="session",
    )
head = st.container()
found, offer = SOURCES[source]()
if isinstance(found, str):
    with head:
        show.answer(found)
else:
    with head:
        show.answer(f"{found.response.label}: {found.conclusion(found.response.unit)}", *found.qualifiers())
    screening_views.draw(found, offer)
