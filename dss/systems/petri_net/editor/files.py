"""Bringing a Petri net in from a file, and taking it away as PNML or SIMAN."""

from functools import partial

import streamlit as st

from dss.common import limits
from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.reports.formats import file_stem
from dss.systems.petri_net.analysis import summary
from dss.systems.petri_net.editor import views
from dss.systems.petri_net.pnml_reader import Imported, read_net
from dss.systems.petri_net.pnml_writer import write_pnml
from dss.systems.petri_net.rules import violations
from dss.systems.petri_net.siman import write_siman
from dss.systems.petri_net.siman_text import NOT_RUN
from dss.systems.petri_net.studies import net_study


def importer() -> None:
    show.heading("Import", "The net becomes a study of its own, so the study that is open stays as it is.")
    # The key changes when another study opens, which empties the box.
    key, most = f"petri-upload:{view().epoch}", limits.NET_BYTES // limits.MEGABYTE
    upload = st.file_uploader("A net in PNML or PIPE's XML", ["pnml", "xml"], key=key, max_upload_size=most)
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
    show.open_tab("petri", "Tables")


def exporter() -> None:
    study = view().study
    show.heading(
        "Export",
        "PNML is for other Petri net tools. SIMAN is Arena's language: MOD holds the logic, and EXP the experiment.",
    )
    net, refusal = views.chosen_net(), ""
    try:
        siman = write_siman(net, study.title)
    except InputError as error:
        siman, refusal = {}, error.message
    files = {".pnml": "PNML", ".mod": "SIMAN MOD", ".exp": "SIMAN EXP"}
    with st.container(horizontal=True):
        for suffix, label in files.items():
            st.download_button(
                label,
                partial(write_pnml, net, study.title) if suffix == ".pnml" else siman.get(suffix, b""),
                file_name=file_stem(study.title) + suffix,
                disabled=suffix != ".pnml" and not siman,
                on_click="ignore",
                icon=":material/download:",
            )
    show.text(refusal[:1].upper() + refusal[1:] or f"SIMAN: {NOT_RUN[:1].lower()}{NOT_RUN[1:]}", quiet=True)
