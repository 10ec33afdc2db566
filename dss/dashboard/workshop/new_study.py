"""Starting a study: from a model, from a table of results, or from a file."""

from collections.abc import Callable
from pathlib import PurePosixPath

import streamlit as st

from dss.charts.reading import weights_table
from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.dashboard import navigation
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.dashboard.workshop import gallery
from dss.dashboard.workshop.results_upload import results_upload
from dss.models.registry import find_model, model_names
from dss.study import new_studies, table_studies
from dss.study.alternatives import metrics_of
from dss.study.loading import parse
from dss.study.model_files import model_suffixes, read_model_file
from dss.study.schema import Study
from dss.tables.choices import SUFFIXES
from dss.workspace import archive

_STUDIES = (".yaml", ".yml")


def from_model() -> None:
    """Choose a model and its first criteria."""
    titles = {name: _title(name) for name in model_names()}
    name = st.selectbox("Model", list(titles), format_func=titles.__getitem__, width=520)
    show.text(find_model(name).description, quiet=True)
    labels = {key: metric.label for key, metric in metrics_of(new_studies.from_model("", name, [])).items()}
    chosen = st.multiselect(
        "Criteria to start with", list(labels), format_func=labels.__getitem__, placeholder="Choose"
    )
    title = st.text_input("Title", placeholder=titles[name], max_chars=limits.NAME_LENGTH, width=520)
    page = _editor_page(name) or "frame"
    _start_button(lambda: new_studies.from_model(title.strip(), name, chosen), "Start from a model", page)


def from_table() -> None:
    """Upload results, check which way each criterion is better, and see a first ranking."""
    upload = results_upload()
    if upload is None:
        return
    contents = upload.contents
    suggested = table_studies.suggested_directions(contents)
    offered = [name for name in contents.frame.select_dtypes(float).columns if name not in contents.keys]
    lower, higher = (
        column.multiselect(
            f"{way.capitalize()} is better",
            offered,
            [name for name, better in suggested.items() if better == way],
            placeholder="Choose metrics",
            key=f"{way}:{upload.key}",
        )
        for way, column in zip(("lower", "higher"), st.columns(2), strict=True)
    )
    if guessed := [name for name in suggested if name not in contents.better]:
        show.text(f"Which way is better is a guess for {listing(guessed)}. Check it before you start.")
    directions = table_studies.directions_from(contents, lower, higher)
    if contents.shares():
        show.text("The file's weights are a start. As swings, each prices the step from the worst option to the best.")
        show.table(weights_table(contents, upload.estimates, directions), "weights")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        default = table_studies.default_title(contents)
        title = st.text_input("Title", placeholder=default, max_chars=limits.NAME_LENGTH, width=520)

        def make() -> Study:  # Whoever starts the study has seen the questions above.
            return table_studies.confirmed(table_studies.starting_study(contents, directions, title.strip()))

        _start_button(make, "Start from a table", "ranking" if directions else "values")


def from_file() -> None:
    """Open a study file, an exported study, or a model's own file."""
    models = model_suffixes()
    kinds = list(dict.fromkeys([*_STUDIES, archive.SUFFIX, *models, *SUFFIXES]))
    label = "A study file (with its tables, if it names any), an exported study, or a model's file, such as PNML"
    files = {file.name: file.getvalue() for file in st.file_uploader(label, kinds, accept_multiple_files=True)}
    main = next((name for name in files if name.lower().endswith((*_STUDIES, archive.SUFFIX, *models))), None)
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
    is_model = main.lower().endswith(models)
    study = read_model_file(files[main], main) if is_model else _uploaded(main, files)
    show.answer(study.title, study.question)
    _start_button(lambda: study, f"Open {main}", _editor_page(study.model) if is_model else "", "Open the study")


def _uploaded(name: str, files: dict[str, bytes]) -> Study:
    def uploaded_too(path: str) -> bytes:
        """An uploaded study reaches no file on the server."""
        wanted = PurePosixPath(path.replace("\\", "/")).name
        if wanted not in files:
            raise InputError(f"the study takes its results from '{wanted}'. Upload that file with it.")
        return files[wanted]

    return parse(files[name], name, uploaded_too)


def _editor_page(model: str | None) -> str:
    return editor.name if (editor := navigation.editor_of(model)) else ""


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
