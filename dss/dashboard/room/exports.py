"""Taking the study away: as a study file, or whole."""

from typing import Any

import streamlit as st

from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.reports.formats import file_stem
from dss.study.yaml_writer import to_yaml
from dss.workspace import archive


def study_files() -> None:
    store, study, saved_as = view().store, view().study, view().revision.study
    with st.container(horizontal=True):
        options: dict[str, Any] = {"icon": ":material/download:", "on_click": "ignore"}
        st.download_button(
            "Study file", lambda: to_yaml(study), f"{file_stem(study.title)}.yaml", "text/yaml", **options
        )
        whole = f"{file_stem(study.title)}{archive.SUFFIX}"
        st.download_button("Whole study", lambda: archive.export(store, saved_as), whole, "application/zip", **options)
    show.text(
        "The study file is YAML, for the command line and for git. The whole study also has the results, the history "
        "and the votes, and opens from the Studies page on any machine.",
        quiet=True,
    )
