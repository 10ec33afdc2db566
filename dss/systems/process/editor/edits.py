"""From edited rows of parts back to the study. An untouched cell keeps its exact value, however it was shown."""

import math
from collections.abc import Mapping
from typing import Any

from dss.common.errors import InputError, KeyPath, located
from dss.common.validation import validate
from dss.dashboard.widgets.editing import WAS
from dss.study.alternatives import base_parameters
from dss.study.edits import merged
from dss.study.renaming import followed
from dss.study.schema import Study
from dss.systems.process.editor import cells
from dss.systems.process.editor.renaming import ProcessRenaming
from dss.systems.process.editor.rows import FIELDS, Row, period_columns
from dss.systems.process.parameters import SECTIONS, Network, Reorder

Written = dict[str, Any]

KINDS = {section: section.removesuffix("s") for section in SECTIONS} | {"stretches": "stretch"}
"""What one part of each section is called."""


def network_of(study: Study) -> Network:
    """The study's own model, before any option or future."""
    network = base_parameters(study)
    assert isinstance(network, Network)
    return network


def written_of(study: Study) -> Written:
    """The same as plain values, with every section and no other default."""
    network = network_of(study)
    parts = {
        section: {
            name: part.model_dump(mode="json", exclude_unset=True) for name, part in getattr(network, section).items()
        }
        for section in SECTIONS
    }
    layout = {name: list(point) for name, point in network.layout.items()}
    return network.model_dump(mode="json", exclude_unset=True) | parts | {"layout": layout}


def saved(study: Study, written: Written, renaming: ProcessRenaming | None = None) -> Study:
    """The study with this model. An error names its place in the words of the tables."""
    try:
        validate(Network, written)
    except InputError as error:
        raise InputError(error.message, place(error.path)) from None
    before = written_of(study)
    parameters = merged(study.parameters, {key: value for key, value in written.items() if value != before.get(key)})
    return followed(study, renaming, parameters) if renaming else study.changed(parameters=parameters)


def place(path: KeyPath) -> str:
    """A place in the words of the tables: "Station 'desk', service time"."""
    if len(path) < 2 or path[0] not in SECTIONS:
        return (Network.model_fields[str(path[0])].title or "") if path else ""
    section, fields = str(path[0]), FIELDS[str(path[0])]
    columns = [str(fields[str(key)].title).lower() for key in path[2:4] if key in fields]
    return ", ".join([f"{KINDS[section].capitalize()} '{path[1]}'", *columns[:1]])


def with_setting(study: Study, value: object, *, key: str) -> Study:
    """Set one of the model's own numbers or choices, such as the horizon."""
    return saved(study, written_of(study) | {key: value})


def with_parts(study: Study, rows: list[Row], *, section: str) -> Study:
    """Give a section one part for each row. A row may hold only some of the columns."""
    network = network_of(study)
    names, renamed = _names(rows, KINDS[section])
    written, renaming = renamed_parts(study, {old: renamed.get(old) for old in getattr(network, section)})
    written[section] = {
        name: _edited(network, section, written[section].get(name, {}), row | {"name": name})
        for row, name in zip(rows, names, strict=True)
    }
    return saved(study, written, renaming)


def renamed_parts(study: Study, names: Mapping[str, str | None]) -> tuple[Written, ProcessRenaming]:
    """The model with parts renamed, or deleted where the new name is None.

    A stretch goes with a station at either end of it, and a source's other first stations share a deleted one's part.
    """
    network = network_of(study)
    gone = {name for name, new in names.items() if new is None}
    cut = [name for name, stretch in network.stretches.items() if gone & {stretch.start, stretch.end}]
    renaming = ProcessRenaming({**names, **dict.fromkeys(cut)}, stocks=tuple(network.stocks))
    written = renaming.parameters(written_of(study))
    for name, source in network.sources.items():
        if name not in gone and isinstance(source.to, dict) and gone & source.to.keys():
            shares = written["sources"][names.get(name, name)]["to"]
            total = math.fsum(shares.values()) or 1
            shares.update({to: share / total for to, share in shares.items()})
    return written, renaming


def with_constants(study: Study, rows: list[Row]) -> Study:
    """Give the model one constant for each row."""
    names, renamed = _names(rows, "constant")
    if missing := [name for name, row in zip(names, rows, strict=True) if row["value"] is None]:
        raise InputError(f"give the constant '{missing[0]}' a value.")
    renaming = ProcessRenaming(constants={old: renamed.get(old) for old in network_of(study).constants})
    values = {name: row["value"] for name, row in zip(names, rows, strict=True)}
    return saved(study, renaming.parameters(written_of(study)) | {"constants": values}, renaming)


def with_exceptions(study: Study, rows: list[Row]) -> Study:
    """Give a class its own service time or patience at a station, for each row."""
    written = written_of(study)
    before = {
        (name, source): {key: own.pop(key, None) for key in ("service", "patience")}
        for name, station in written["stations"].items()
        for source, own in station.get("by_class", {}).items()
    }
    seen = set()
    for row in rows:
        station, source, was = row["station"], row["source"], row[WAS] or {}
        if not (station and source and (row["service"] or row["patience"])):
            raise InputError("choose a station and a class in each row, and give a service time or a patience.")
        if (station, source) in seen:
            raise InputError(f"there are two rows for '{source}' at '{station}'. Change or delete one.")
        seen.add((station, source))
        old = before.get((was.get("station", ""), was.get("source", "")), {})
        times = _edited(network_of(study), "stations", old, row | {"name": station})
        written["stations"][station].setdefault("by_class", {}).setdefault(source, {}).update(times)
    return saved(study, written)


def with_periods(study: Study, rows: list[Row]) -> Study:
    """An empty cell repeats the one above it. A column that is as it was leaves its part as it was."""
    if not rows or not all((row["name"] or "").strip() for row in rows):
        raise InputError("give every period a name, such as 09:00, and keep at least one.")
    network = network_of(study)
    labels: list[str | None] = list(network.period_labels)
    former: list[int | None] = []
    for row in rows:
        label = (row[WAS] or {}).get("name", "").strip()
        former.append(labels.index(label) if row[WAS] and label in labels else None)
        if former[-1] is not None:
            labels[former[-1]] = None
    renaming = ProcessRenaming(periods=former)
    written = renaming.parameters(written_of(study))
    written["period_names"] = [row["name"].strip() for row in rows]
    for key, before in period_columns(network).items():
        section, name = key.split(".")
        values = before[:1]
        for row in rows:
            values.append(values[-1] if row[key] is None else row[key])
        if len(set(before + values)) > 1:
            written[section][name].pop("gap", None)
            if section != "sources":
                written[section][name]["servers"] = values[1:] if len(rows) > 1 else values[1]
            else:
                written[section][name]["arrivals_per_period"] = values[1:]
    return saved(study, written, renaming)


def _names(rows: list[Row], kind: str) -> tuple[list[str], dict[str, str]]:
    """The name in each row, and the new name for each former one."""
    names = [(row["name"] or "").strip() for row in rows]
    if not all(names):
        raise InputError(f"give every {kind} a name.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"there is already a {kind} called '{twice[0]}'. Rename one.")
    if dotted := [name for name in names if "." in name]:
        raise InputError(f"a name cannot have a full stop. Rename '{dotted[0]}'.")
    return names, {row[WAS]["name"].strip(): name for row, name in zip(rows, names, strict=True) if row[WAS]}


def _edited(network: Network, section: str, part: Written, row: Row) -> Written:
    """A part with the cells that were changed. A cleared cell goes back to its default."""
    was, fields, changes = row[WAS] or {}, FIELDS[section], {}
    former = getattr(network, section).get(was.get("name"))
    for key, cell in row.items():
        if key in fields and cell != was.get(key):
            with located(place((section, row["name"], key))):
                changes[fields[key].alias or key] = cells.written(
                    key, cell, network.stations, getattr(former, key, None)
                )
    part = _filled(_with_policy(part, changes, row["name"]) if section == "stocks" else part | changes)
    if ("up_time" in part) != ("repair_time" in part):
        raise InputError("breakdowns need both the time between them and a repair time.", place((section, row["name"])))
    if section == "sources":
        for key, other in (("gap", "arrivals_per_period"), ("arrivals_per_period", "gap"), ("route", "to")):
            if changes.get(key) is not None and changes.get(other) is None:
                part.pop(other, None)
        if not {"gap", "arrivals_per_period", "population"} & part.keys():
            remedy = "give the time between its arrivals, such as: exponential 2. Or give it a population."
            raise InputError(remedy, place((section, row["name"])))
    return part


def _with_policy(stock: Written, changes: Written, name: str) -> Written:
    """Some of a stock's cells belong to its reordering policy, which goes when both of its levels are cleared."""
    own = {key: changes.pop(key) for key in Reorder.model_fields if key in changes}
    policy = _filled((stock.get("reorder") or {}) | own)
    if ("below" in policy) != ("up_to" in policy) or ("below" not in policy and any(own.values())):
        raise InputError("reordering needs both a reorder point and a level to order up to.", place(("stocks", name)))
    return stock | changes | {"reorder": policy if "below" in policy else None}


def _filled(fields: Written) -> Written:
    return {key: value for key, value in fields.items() if value is not None}
