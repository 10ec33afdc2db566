"""The options, the futures, and what they share."""

import streamlit as st

from dss.common.formatting import counted
from dss.dashboard import navigation
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import bound
from dss.dashboard.workshop import forms, option_lists

study = session.view().study
show.title(
    "Options and futures",
    "An option is something that you can choose. A future is something that may happen to you. Every option is "
    "simulated in every future. Parameters apply in this order: the model's defaults, shared, option, future.",
)
futures = f" in {counted(len(study.futures), 'future')}" if study.futures else ""
if len(study.options) == 1 and study.model:
    show.answer(f"There is one option so far{futures}.", "Copy it and change its parameters, or add a grid of options.")
else:
    show.answer(f"The study compares {counted(len(study.options), 'option')}{futures}.", study.question)
if editor := navigation.editor_of(study.model):
    navigation.link(editor.name, f"{editor.title}: edit what the options share")

tab = show.tabs("frame", "Options", "Futures", *["Grid of options", "Shared parameters"] * bool(study.model), "About")
if tab == "Options":
    option_lists.table("options")
    option_lists.one("options")
elif tab == "Futures" and study.table and not study.futures:
    show.info("The table has no futures. To compare futures, start again from a table with a column called future.")
elif tab == "Futures" and study.judged_only:
    show.info("Judged scores are the same in every future. To allow for doubt, give a score as a range.")
elif tab == "Futures":
    if not study.futures:
        show.info("There are no futures yet. Name one in the table, then set the parameters that differ in it.")
    option_lists.table("futures")
    option_lists.one("futures")
elif tab == "Grid of options":
    option_lists.grid()
elif tab == "Shared parameters":
    forms.form(forms.Owner())
    show.table(forms.reference(study))
else:
    st.text_input("Title", **bound("title", study.title, "Change the title", lambda s, new: s.changed(title=new)))
    question = bound("question", study.question, "Change the question", lambda s, new: s.changed(question=new))
    st.text_input("The question to decide", **question)
    about = bound("about", study.description, "Change the description", lambda s, new: s.changed(description=new))
    st.text_area("Description", **about)
    caveat = bound("caveat", study.caveat, "Change the caveat", lambda s, new: s.changed(caveat=new))
    st.text_input("Caveat", help="The summary and every report print it beside the recommendation.", **caveat)
    show.text(study.source and f"Source: {study.source}", quiet=True)
if study.judged_only:
    navigation.link("values", "Next: criteria and scores")
else:
    navigation.link("simulate", "Next: simulate" if study.model else "Next: see the results")
