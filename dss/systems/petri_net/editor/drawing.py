"""A net on the canvas, beside a form for the selected place, transition or arc."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dss.dashboard.widgets import canvas, show
from dss.dashboard.widgets.editing import Row
from dss.dashboard.widgets.row_form import Column, RowForm
from dss.models.diagram import Link
from dss.systems.petri_net.diagram import PLACE_COLOURS, diagram, legend
from dss.systems.petri_net.editor import edits, tables
from dss.systems.petri_net.editor.columns import columns_of
from dss.systems.petri_net.rows import rows_of
from dss.systems.petri_net.rules import violations
from dss.systems.petri_net.schema import SIDES, Net
from dss.systems.petri_net.studies import net_of

_KEY = "petri-canvas"
_DRAWING = canvas.Drawing(
    [canvas.Kind(edits.PLACE, "circle", PLACE_COLOURS[None]), canvas.Kind(edits.TRANSITION, "bar")],
    lambda study: diagram(net_of(study)),
    edits.add,
    edits.connect,
    edits.disconnect,
    edits.delete,
)


def editor(net: Net) -> None:
    """The canvas and its form. With nothing selected, the form has the run's settings."""
    selected, form = canvas.editor(_DRAWING, _KEY)
    with form:
        if isinstance(selected, Link):
            _arc(net, selected)
        elif selected:
            _node(net, selected)
        else:
            tables.settings(net)
            show.text(legend(net), quiet=True)


def _node(net: Net, name: str) -> None:
    section = "places" if name in net.places else "transitions"
    row = next(row for row in rows_of(net, section) if row["name"] == name)
    with st.container():
        for violation in violations(net):
            if violation.element == name:
                show.warning(str(violation))
    change = partial(edits.with_row, section=section)
    form = RowForm(f"{_KEY}:{name}", row, f"Edit {name}", change, lambda row: canvas.select(_KEY, row["name"].strip()))
    form.fields({key: column for key, column in columns_of(net, section, [row]).items() if key not in SIDES})


def _arc(net: Net, link: Link) -> None:
    def saved(row: Row) -> None:
        canvas.select(_KEY, replace(link, style="inhibitor" if row["inhibitor"] else "solid"))

    show.text(f"The arc from {link.source} to {link.target}")
    columns = {"weight": Column("Weight", "How many tokens it takes, gives or is inhibited by.", "whole")}
    if link.source in net.places:
        columns["inhibitor"] = Column("Inhibitor", "The transition waits while the place holds this many.", "flag")
    key = f"{_KEY}:{link.source}={link.target}={link.style}"
    form = RowForm(
        key, edits.arc_row(net, link), "Edit an arc", lambda study, row: edits.with_arc(study, link, row), saved
    )
    form.fields(columns)
