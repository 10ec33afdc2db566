"""Starting a study: from a model, from a table of results, or from a file."""

from collections.abc import Callable
from pathlib import PurePosixPath

import streamlit as st

from dss.common import limits
from dss.common.errors import InputError
from dss.dashboard import navigation
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.dashboard.widgets.uploads import table_upload
from dss.dashboard.workshop import gallery
from dss.models.registry import find_model, model_names
from dss.study import new_studies
from dss.study.alternatives import metrics_of
from dss.study.loading import parse
from dss.study.results_table import table_data
from dss.study.schema import Study
from dss.tables.reading import SUFFIXES
from dss.workspace import archive

_STUDIES, _NETS = (".yaml", ".yml"), (".pnml", ".xml")


def from_model() -> None:
    titles = {name: _title(name) for name in model_names()}
    name = st.selectbox("Model", list(titles), format_func=titles.__getitem__, width=520)
    show.text(find_model(name).description, quiet=True)
    labels = {key: metric.label for key, metric in metrics_of(new_studies.from_model("", name, [])).items()}
    chosen = st.multiselect(
        "Criteria to start with", list(labels), format_func=labels.__getitem__, placeholder="Choose"
    )
    title = st.text_input("Title", placeholder=titles[name], max_chars=limits.NAME_LENGTH, width=520)
    page = editor.name if (editor := navigation.editor_of(name)) else "frame"
    _start_button(lambda: new_studies.from_model(title.strip(), name, chosen), "Start from a model", page)


def from_table() -> None:
    show.text(
        "A row for each option, or for each replication of it, from any simulator or none. The first column names the "
        "options. Columns called future and replication are optional."
    )
    table = table_upload("results", "Results, as CSV or a workbook")
    if table is None:
        return
    data = table_data(table)
    numeric = [name for name in data.metric_columns() if name in table.numeric_columns()]
    left, right = st.columns(2)
    lower = left.multiselect("Lower is better", numeric, placeholder="Choose columns")
    higher = right.multiselect("Higher is better", numeric, placeholder="Choose columns")
    stem = PurePosixPath(table.name).stem
    title = st.text_input("Title", placeholder=stem, max_chars=limits.NAME_LENGTH, width=520)
    page = "weights" if lower or higher else "values"
    _start_button(
        lambda: new_studies.from_results(title.strip() or stem, data, lower, higher), "Start from a table", page
    )


def from_file() -> None:
    kinds = [*_STUDIES, archive.SUFFIX, *_NETS, *SUFFIXES]
    label = "A study file (with its table, if it names one), an exported study, or a Petri net"
    files = {file.name: file.getvalue() for file in st.file_uploader(label, kinds, accept_multiple_files=True)}
    main = next((name for name in files if name.lower().endswith((*_STUDIES, archive.SUFFIX, *_NETS))), None)
    if main is None:
        if files:
            show.info("Add the study file that uses this table, or start from the table itself in the tab before.")
        return
    if main.lower().endswith(archive.SUFFIX):

        def bring_in() -> None:
            view().require_facilitator()
            gallery.enter(archive.import_(view().store, files[main], main))

        st.button("Open the study", type="primary", on_click=action(bring_in))
        return
    study = _uploaded(main, files)
    show.answer(study.title, study.question)
    _start_button(lambda: study, f"Open {main}", "petri" if main.lower().endswith(_NETS) else "", "Open the study")


def _uploaded(name: str, files: dict[str, bytes]) -> Study:
    if name.lower().endswith(_NETS):
        from dss.systems.petri_net.pnml_reader import read_net
        from dss.systems.petri_net.studies import net_study

        return net_study(read_net(files[name], name))

    def uploaded_too(path: str) -> bytes:
        """An uploaded study reaches no file on the server."""
        wanted = PurePosixPath(path.replace("\\", "/")).name
        if wanted not in files:
            raise InputError(f"the study takes its results from '{wanted}'. Upload that file with it.")
        return files[wanted]

    return parse(files[name], name, uploaded_too)


def _title(model: str) -> str:
    try:
        return find_model(model).title or model
    except InputError:  # The reason is shown if it is chosen.
        return model


def _start_button(make: Callable[[], Study], label: str, page: str, caption: str = "Start the study") -> None:
    def start() -> None:
        view().require_facilitator()
        gallery.enter(view().store.create(make(), label), page)

    st.button(caption, type="primary", on_click=action(start))
