"""Which parameters nobody knows, and how the choice depends on them."""

import streamlit as st

from dss.common.formatting import counted
from dss.dashboard.shell import session
from dss.dashboard.uncertainty import editor, findings
from dss.dashboard.widgets import show
from dss.dashboard.workshop import run_settings
from dss.decision.decision import decision_of

view = session.view()
study = view.study
show.title(
    "Uncertainties",
    "Futures are sampled from the uncertain parameters, and every option meets the same ones. Each future is scored at "
    "its own means. The value of information is the expected gain from choosing after a parameter is known; each "
    "option is chosen on half of the replications and judged on the other half, so that noise is not taken for "
    "information. A rule's percentages are measured on futures that it was not fitted to.",
)
questions = {
    "Who leads how often": findings.leads,
    "What to find out": findings.information,
    "When each leads": findings.conditions,
}
sampled = study.uncertainties or (study.table and study.table.sampled)
editable = bool(view.editable and study.model)
if not (sampled or editable):
    show.answer(
        "This study has no uncertain parameters.", "Only a model's parameters can be uncertain." * view.editable
    )
    st.stop()

ran = not (view.matched.missing or view.matched.stale)
names = [*questions, *["Uncertain parameters"] * editable]
if editable and "tabs:uncertainties" not in st.session_state and not (sampled and ran):
    show.open_tab("uncertainties", "Uncertain parameters")
tab = show.tabs("uncertainties", *names)
if tab not in questions:
    if study.uncertainties:
        uncertain = counted(len(study.uncertainties), "parameter is", "parameters are")
        show.answer(f"{uncertain} uncertain.", run_settings.status(view))
        run_settings.controls(view)
    else:
        show.answer(
            "Every parameter is taken as known.", "Add those that nobody knows, to see if the choice depends on them."
        )
    editor.editor(view)
elif not sampled:
    show.info("Nothing is uncertain yet. Add a parameter under Uncertain parameters.")
elif analysis := decision_of(session.need_ranking()).uncertainty:
    questions[tab](analysis)
else:
    show.info("These results were run before there were uncertainties. Run the study again.")
