"""Taking the study away: as a study file, or whole."""

from typing import Any

import streamlit as st

from dss.common.files import file_stem
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.study.yaml_writer import to_yaml
from dss.workspace import archive


def study_files() -> None:
    """Buttons that download the study as YAML, and whole."""
    store, study, saved_as = view().store, view().study, view().revision.study
    with show.errors(), st.container(horizontal=True):
        # Written now, since an error in a download that is made on the click could not be shown.
        text = view().remember("yaml", lambda: to_yaml(study))
        options: dict[str, Any] = {"icon": ":material/download:", "on_click": "ignore"}
        st.download_button("Study file", lambda: text, f"{file_stem(study.title)}.yaml", "text/yaml", **options)
        whole = f"{file_stem(study.title)}{archive.SUFFIX}"
        st.download_button("Whole study", lambda: archive.export(store, saved_as), whole, "application/zip", **options)
    show.text(
        "The study file is YAML, for the command line and for git. The whole study also has the results, the history "
        "and the votes, and opens from the Studies page on any machine.",
        quiet=True,
    )
