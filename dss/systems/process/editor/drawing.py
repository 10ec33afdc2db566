"""A process model on the canvas, beside a form for the selected part or link."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dss.common.formatting import listing
from dss.dashboard.widgets import canvas, show
from dss.dashboard.widgets.editing import WAS
from dss.dashboard.widgets.row_form import Column, RowForm
from dss.models.diagram import Link
from dss.study.schema import Study
from dss.systems.process.diagram import STYLES, graph, use_ends
from dss.systems.process.editor import columns, edits, gestures, rows, tables
from dss.systems.process.editor.rows import Row
from dss.systems.process.faults import Fault
from dss.systems.process.parameters import Network

_KEY = "process-canvas"
_DRAWING = canvas.Drawing(
    [canvas.Kind(edits.KINDS[section].capitalize(), *style) for section, style in STYLES.items()],
    lambda study: graph(edits.network_of(study)),
    gestures.add,
    gestures.connect,
    gestures.disconnect,
    gestures.delete,
)


def editor(network: Network, faults: list[Fault]) -> None:
    """The canvas and its form. With nothing selected, the form has the horizon and the like."""
    selected, panel = canvas.editor(_DRAWING, _KEY)
    with panel:
        if isinstance(selected, Link):
            (_uses if selected.style == "dashed" else _routes)(network, selected)
        elif selected:
            with st.container():
                for fault in faults:
                    if fault.node == selected:
                        show.warning(fault.message[:1].upper() + fault.message[1:])
            _part(network, selected)
        else:
            tables.run_settings(network, across=1)


def _part(network: Network, name: str) -> None:
    section = network.section_of(name)
    row = next(row for row in rows.parts(network, section) if row["name"] == name)
    change = partial(gestures.with_part, section=section)
    form = RowForm(f"{_KEY}:{name}", row, f"Edit {name}", change, lambda row: canvas.select(_KEY, row["name"].strip()))
    form.fields({"name": Column("Name")})
    for heading, keys in columns.GROUPS[section].items():
        with st.expander(heading, key=f"{_KEY}:{section}:{heading}") if heading else st.container(gap="xsmall"):
            form.fields(columns.of_part(network, section, keys))
    if section == "stations" and len(network.sources) > 1:
        with st.expander("Exceptions by class", key=f"{_KEY}:exceptions"):
            _exception(network, name, st.selectbox("Class", list(network.sources), key=f"{_KEY}:class"))


def _exception(network: Network, station: str, source: str) -> None:
    def is_this(row: Row) -> bool:
        return (row["station"], row["source"]) == (station, source)

    def change(study: Study, row: Row) -> Study:
        others = [each | {WAS: each} for each in rows.exceptions(edits.network_of(study)) if not is_this(each)]
        return edits.with_exceptions(study, [*others, row] if row["service"] or row["patience"] else others)

    blank = {"station": station, "source": source, "service": None, "patience": None}
    row = next(filter(is_this, rows.exceptions(network)), blank)
    form = RowForm(f"{_KEY}:{station}.{source}", row, f"Edit {station}", change)
    own = columns.of_part(network, "stations", ("service", "patience"))
    form.fields({key: replace(column, label=f"{column.label} of this class") for key, column in own.items()})


def _routes(network: Network, link: Link) -> None:
    show.text(f"From {link.source} to {link.target}")
    if fixed := gestures.fixed_along(network, link):
        show.text(f"It is on the fixed route of {listing(fixed)}. Select the source to change that.", quiet=True)
    for index, row in enumerate(gestures.routes_along(network, link)):
        unused = {"from", "to", *["share"] * (row["how"] != rows.SHARE), *["source"] * (row["from"] in network.sources)}
        with st.container(border=True, gap="xsmall"):
            form = RowForm(f"{_KEY}:{link.source}.{link.target}.{index}", row, "Edit a route", gestures.with_route)
            form.fields({key: column for key, column in columns.of_routes(network).items() if key not in unused})


def _uses(network: Network, link: Link) -> None:
    def saved(row: Row) -> None:
        canvas.select(_KEY, Link(*use_ends(row["part"], row["how"], row["what"]), style="dashed"))

    for row in gestures.uses_along(network, link):
        show.text(f"How {row['part']} uses {row['what']}")
        shown = columns.of_uses(network, rows.STOCK_USES if row["what"] in network.stocks else rows.RESOURCE_USES)
        form = RowForm(f"{_KEY}:{row['part']}.{row['how']}.{row['what']}", row, "Edit a use", gestures.with_use, saved)
        form.fields({key: shown[key] for key in ("how", "amount") if row[key] is not None})
