"""Hosts a model's own editor, and offers the files that the model writes."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dss.common.errors import InputError
from dss.common.files import file_stem
from dss.dashboard import navigation
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import edit
from dss.models.parameters import Parameters
from dss.study.alternatives import base_parameters, model_of
from dss.study.edits import with_parameters


def draw() -> None:
    """The editor of the open study's model, with links to the next steps."""
    study = view().study
    if navigation.editor_of(study.model) is None:
        show.info("The open study has no model that can be drawn. Start one from a model, or from a model's file.")
        navigation.link("studies", "Open or start a study")
        return
    model = model_of(study)
    model.edit(study.parameters, _save)
    if model.editor and model.editor.downloads and model.file_formats():
        with show.errors():
            downloads(base_parameters(study))
    with st.container(horizontal=True):
        navigation.link("frame", "Add options to compare")
        navigation.link("simulate", "Run the simulation")


def downloads(parameters: Parameters) -> None:
    """A button for each file that the model can write of `parameters`, or the reason why it cannot."""
    study, refusals = view().study, []
    with st.container(horizontal=True):
        for format_ in model_of(study).file_formats():
            try:
                files = format_.write(parameters, study.title) if format_.write else {}
            except InputError as error:
                st.button(show.md(format_.name), disabled=True, icon=":material/download:")
                refusals.append(error.message[:1].upper() + error.message[1:])
                continue
            for suffix, content in files.items():
                label = show.md(f"{format_.name} {suffix[1:].upper()}" if len(files) > 1 else format_.name)
                name = file_stem(study.title) + suffix
                st.download_button(label, content, name, on_click="ignore", icon=":material/download:")
    show.text(*refusals, quiet=True)


def _save(values: Mapping[str, Any]) -> None:
    edit("Edit the model", lambda study: with_parameters(study, values))()
