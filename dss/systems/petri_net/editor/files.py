"""Bringing a Petri net in from a file, and taking it away as PNML or SIMAN."""

from functools import partial

import streamlit as st

from dss.common import limits
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.dashboard.workshop import model_editor
from dss.systems.petri_net.analysis import summary
from dss.systems.petri_net.editor import views
from dss.systems.petri_net.formats import FORMATS
from dss.systems.petri_net.pnml_reader import Imported, read_net
from dss.systems.petri_net.rules import violations
from dss.systems.petri_net.siman_text import NOT_RUN
from dss.systems.petri_net.studies import net_study


def importer() -> None:
    """An upload box, and what was read from its file."""
    show.heading("Import", "The net becomes a study of its own, so the study that is open stays as it is.")
    # The key changes when another study opens, which empties the box.
    key, most = f"petri-upload:{view().epoch}", limits.NET_BYTES // limits.MEGABYTE
    suffixes = [suffix for each in FORMATS for suffix in each.suffixes]  # SIMAN is let in, to be refused by name.
    upload = st.file_uploader("A net in PNML or PIPE's XML", suffixes, key=key, max_upload_size=most)
    if upload is None:
        return
    with show.errors():
        imported = view().remember(("net file", upload.file_id), lambda: read_net(upload.getvalue(), upload.name))
        show.text(summary(imported.net, violations(imported.net)))
        show.bullets(list(imported.notes))
        st.button("Open as a new study", type="primary", on_click=action(partial(_open, imported)))


def _open(imported: Imported) -> None:
    view().require_facilitator()
    view().open(view().store.create(net_study(imported), "Import a Petri net"))
    show.open_tab("petri", "Drawing")


def exporter() -> None:
    """Downloads of the study's net, or of an option's."""
    show.heading(
        "Export",
        "PNML is for other Petri net tools. SIMAN is Arena's language: MOD holds the logic, and EXP the experiment.",
    )
    model_editor.downloads(views.chosen_net())
    show.text(f"SIMAN: {NOT_RUN[:1].lower()}{NOT_RUN[1:]}", quiet=True)
