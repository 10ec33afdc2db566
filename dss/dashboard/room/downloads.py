"""Buttons that download a report."""

from functools import partial

import streamlit as st

from dss.common.files import file_stem
from dss.common.formatting import listing
from dss.dashboard.shell.session import view
from dss.decision.ranking import Ranking
from dss.reports.formats import FORMATS, render


def reports(ranking: Ranking) -> None:
    """A button for each format. A file is built only when its button is clicked, on a thread of its own."""
    missing = view().matched.missing
    cautions = [f"Not ranked, for lack of results: {listing(missing)}."] if missing else []
    with st.container(horizontal=True):
        for suffix, kind in FORMATS.items():
            st.download_button(
                kind.label,
                partial(render, ranking, suffix, cautions),
                file_name=f"{file_stem(ranking.study.title)}-report{suffix}",
                mime=kind.mime,
                key=f"report{suffix}",
                help=kind.purpose,
                on_click="ignore",
                icon=":material/download:",
            )
