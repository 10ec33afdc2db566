"""What the fleet can deliver, a drawing of it, and the tables of materials and vessels."""

from functools import partial
from typing import Any

import streamlit as st

from dss.common.errors import InputError
from dss.common.formatting import amount, listing, with_unit
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import canvas, fields, show
from dss.dashboard.widgets.editing import table_editor
from dss.models.parameters import settings
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.sampling.notation import EXAMPLES
from dss.study.alternatives import alternatives, base_parameters
from dss.study.edits import with_parameters
from dss.study.keys import overlap
from dss.study.schema import Study
from dss.systems.bulk_fleet import replication
from dss.systems.bulk_fleet.diagram import diagram
from dss.systems.bulk_fleet.editor import rows
from dss.systems.bulk_fleet.inputs import Design
from dss.systems.bulk_fleet.parameters import BulkParameters

_HINTS = {
    "materials": f"One share may be left empty, and takes the rest. A time is a number of days, or: {EXAMPLES}.",
    "fleet": "A class with 0 vessels is there for options to use. An empty price is the one under Prices.",
}
_PARAMETERS = {
    "Plant": ("demand_t_per_year", "berths", "safety_days", "dispatch", "charter", "horizon_years", "unload_days"),
    "Prices": (
        "vessel_price_musd", "charter_usd_per_day", "sea_fuel_usd_per_day", "port_fuel_usd_per_day",
        "running_usd_per_day", "plant_mooring_usd",
    ),
}  # fmt: skip
_PER_ROW = 3


def draw() -> None:
    """The whole page, for the study's own parameters."""
    study = view().study
    p = _parameters(study)
    show.title("Materials and fleet", "What all options share. An option or a future can change any of it.")
    with show.errors():
        show.answer(view().remember("fleet on mean times", lambda: _on_mean_times(p)))
    tab = show.tabs("fleet", "Materials", "Fleet", *_PARAMETERS)
    if tab in _PARAMETERS:
        _fields(p, _PARAMETERS[tab])
    else:
        _table(study, p, tab.lower())
    canvas.picture(diagram(p), "fleet diagram")


def _parameters(study: Study) -> BulkParameters:
    try:
        p = base_parameters(study)
    except InputError:  # They are complete only with an option's.
        p = alternatives(study)[0].parameters
    assert isinstance(p, BulkParameters)
    return p


def _on_mean_times(p: BulkParameters) -> str:
    p = p.model_copy(update={"stoppage_limit_days_per_year": None})
    design = Design(p, p.routes(), p.classes())
    metrics, state = replication.replicate(design, Streams(0, 0, means=True), Trace(on=False), "compiled")
    cost = amount(metrics["total_cost"], "US$ M a year")
    if metrics["stoppage_days"] < 0.05:
        return f"With every time at its mean, this fleet keeps the plant running, for {cost}."
    lacking = listing(route.goods for route, yard in zip(design.routes, state.yards, strict=True) if yard.empty_days)
    stopped = amount(metrics["stoppage_days"], "days a year", 2)
    return f"With every time at its mean, the plant stops for {stopped}, for lack of {lacking}. The fleet costs {cost}."


def _table(study: Study, p: BulkParameters, section: str) -> None:
    columns: dict[str, Any] = {"name": st.column_config.TextColumn("Name")}
    for setting in settings(next(iter(getattr(p, section).values()))):
        if rows.is_duration(setting.key):
            label = with_unit(setting.label, setting.unit)
            columns[setting.key] = st.column_config.TextColumn(label, help=show.md(setting.help))
        elif setting.key == "share":
            columns["share"] = st.column_config.NumberColumn("Share (%)", help="Of demand.", format=fields.ANY_CELL)
        else:
            columns[setting.key] = fields.column(setting)
    save = partial(rows.with_rows, section=section)
    table_editor(section, rows.rows(study, section), columns, f"Edit the {section}", save, num_rows="dynamic")
    variants = [item.parameters for part in (study.options, study.futures) for item in part]
    varied = any(overlap(key, section) for parameters in variants for key in parameters)
    show.text(_HINTS[section] + " Some options or futures set their own values." * varied, quiet=True)


def _fields(p: BulkParameters, keys: tuple[str, ...]) -> None:
    every, written = {setting.key: setting for setting in settings(p)}, p.model_dump(mode="json")
    for start in range(0, len(keys), _PER_ROW):
        for key, column in zip(keys[start : start + _PER_ROW], st.columns(_PER_ROW), strict=False):
            with column:
                fields.field(every[key], written[key], f"fleet:{key}", partial(_with_value, key))


def _with_value(key: str, study: Study, value: Any) -> Study:
    return with_parameters(study, {key: value})
