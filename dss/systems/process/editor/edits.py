"""From edited rows back to the study. A cell that was not touched keeps its exact value, however it was shown."""

import math
from collections import defaultdict
from typing import Any

from dss.common.errors import InputError, KeyPath, located
from dss.common.formatting import number
from dss.common.validation import validate
from dss.dashboard.widgets.editing import WAS
from dss.study.alternatives import base_parameters
from dss.study.edits import with_parameters
from dss.study.schema import Study
from dss.systems.process.editor.moves import Moves, followed
from dss.systems.process.editor.rows import EVERYONE, OUT, Row, period_columns
from dss.systems.process.editor.times import read_time
from dss.systems.process.parameters import Network, Source, Station

Written = dict[str, Any]

FIELDS = Source.model_fields | Station.model_fields
_TIMES = ("gap", "service", "patience", "up_time", "repair_time")


def network_of(study: Study) -> Network:
    """The study's own network, before any option or future."""
    network = base_parameters(study)
    assert isinstance(network, Network)
    return network


def with_setting(study: Study, value: object, *, key: str) -> Study:
    return _saved(study, _written(study) | {key: value})


def with_sources(study: Study, rows: list[Row]) -> Study:
    written, moves = _members(study, "sources", rows)
    for row in rows:
        source = written["sources"][row["name"].strip()]
        if source.get("gap") is not None:
            source.pop("arrivals_per_period", None)
        elif not source.get("arrivals_per_period"):
            raise InputError(
                "give the time between its arrivals, such as: exponential 2.", _place(("sources", row["name"]))
            )
    return _saved(study, _with_ways_in(written), moves)


def with_stations(study: Study, rows: list[Row]) -> Study:
    written, moves = _members(study, "stations", rows)
    for name, station in written["stations"].items():
        with located(_place(("stations", name))):
            if "service" not in station:
                raise InputError("give its service time, such as: exponential 3.")
            if (station.get("up_time") is None) != (station.get("repair_time") is None):
                raise InputError("breakdowns need both the time between them and a repair time.")
    return _saved(study, _with_ways_in(written), moves)


def with_routes(study: Study, rows: list[Row]) -> Study:
    """A route with no share takes what the others leave."""
    written = _written(study)
    groups: defaultdict[tuple[str, str], dict[str, float | None]] = defaultdict(dict)
    for row in rows:
        if not row["from"] or not row["to"]:
            raise InputError("choose where each route comes from, and where it goes to.")
        from_source = row["from"] in written["sources"]
        if from_source and (row["to"] == OUT or row["source"] not in (None, EVERYONE, row["from"])):
            raise InputError(f"a route from the source '{row['from']}' goes to a station, and is for everyone.")
        shares = groups[row["from"], EVERYONE if from_source else row["source"] or EVERYONE]
        if row["to"] in shares:
            raise InputError(f"two routes from '{row['from']}' go the same way. Change or delete one.")
        shares[row["to"]] = row["share"]
    members = written["sources"] | written["stations"]
    for member in members.values():
        for holder in (member, *member.get("by_class", {}).values()):
            holder.pop("to", None)
    for source in written["sources"].values():
        source["to"] = {}
    for (start, kind), shares in groups.items():
        holder = members[start] if kind == EVERYONE else members[start].setdefault("by_class", {}).setdefault(kind, {})
        holder["to"] = _shares(start, shares, whole=start in written["sources"])
    return _saved(study, written)


def with_exceptions(study: Study, rows: list[Row]) -> Study:
    written = _written(study)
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
        times = _edited(before.get((was.get("station", ""), was.get("source", "")), {}), row, ("stations", station))
        written["stations"][station].setdefault("by_class", {}).setdefault(source, {}).update(times)
    return _saved(study, written)


def with_periods(study: Study, rows: list[Row]) -> Study:
    """An empty cell repeats the one above it. A column that is as it was leaves its source or station steady."""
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
    moves = Moves(periods=former)
    written = moves.parameters(_written(study))
    written["period_names"] = [row["name"].strip() for row in rows]
    for key, before in period_columns(network).items():
        section, name = key.split(".")
        values = before[:1]
        for row in rows:
            values.append(values[-1] if row[key] is None else row[key])
        if len(set(before + values)) > 1:
            written[section][name].pop("gap", None)
            if section == "stations":
                written[section][name]["servers"] = values[1:] if len(rows) > 1 else values[1]
            else:
                written[section][name]["arrivals_per_period"] = values[1:]
    return _saved(study, written, moves)


def _written(study: Study) -> Written:
    network = network_of(study)
    parts = {
        section: {
            name: part.model_dump(mode="json", exclude_unset=True) for name, part in getattr(network, section).items()
        }
        for section in ("sources", "stations")
    }
    return network.model_dump(mode="json", exclude_unset=True) | parts


def _members(study: Study, section: str, rows: list[Row]) -> tuple[Written, Moves]:
    """The network with a source or station for each row."""
    written, kind = _written(study), section.removesuffix("s")
    names = [(row["name"] or "").strip() for row in rows]
    if not names or not all(names):
        raise InputError(f"give every {kind} a name, and keep at least one.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two {section} are called '{twice[0]}'. Rename one.")
    if dotted := [name for name in names if "." in name]:
        raise InputError(f"a name cannot have a full stop. Rename '{dotted[0]}'.")
    renamed = {row[WAS]["name"].strip(): name for row, name in zip(rows, names, strict=True) if row[WAS]}
    moves = Moves({old: renamed.get(old) for old in written[section]})
    written = moves.parameters(written)
    written[section] = {
        name: _edited(written[section].get(name, {}), row, (section, name))
        for row, name in zip(rows, names, strict=True)
    }
    return written, moves


def _edited(member: Written, row: Row, path: KeyPath) -> Written:
    changes = {}
    for key, cell in row.items():
        if key in FIELDS and (not row[WAS] or cell != row[WAS][key]):
            with located(_place((*path, key))):
                changes[key] = _read(key, cell.strip() or None if isinstance(cell, str) else cell)
    return {key: value for key, value in (member | changes).items() if value is not None}


def _read(key: str, cell: Any) -> Any:
    if cell is not None and key == "servers":
        counts = cell.replace(",", " ").split()
        if not counts or not all(count.isdecimal() and len(count) < 10 for count in counts):
            raise InputError("write a whole number, or one for each period, such as: 2, 3, 2.")
        return [int(count) for count in counts] if len(counts) > 1 else int(counts[0])
    return read_time(cell) if cell is not None and key in _TIMES else cell


def _with_ways_in(written: Written) -> Written:
    """A source that is new, or has lost its station, feeds the first; one that has lost some feeds the rest."""
    for source in written["sources"].values():
        shares = source.get("to", {})
        if (total := math.fsum(shares.values())) == 0:
            source["to"] = {next(iter(written["stations"])): 1}
        elif total < 1 - 1e-6:
            source["to"] = {name: share / total for name, share in shares.items()}
    return written


def _shares(start: str, percentages: dict[str, float | None], *, whole: bool) -> dict[str, float]:
    given = [share for share in percentages.values() if share is not None]
    total, open_ones = math.fsum(given), len(percentages) - len(given)
    if total > 100 + 1e-7 or (whole and not open_ones and total < 100 - 1e-4):
        most = "100%" if whole else "100% at most"
        raise InputError(f"the shares from '{start}' add up to {number(total, 6)}%. Make them add up to {most}.")
    rest = max(100 - total, 0) / max(open_ones, 1)
    return {to: round((rest if share is None else share) / 100, 12) for to, share in percentages.items() if to != OUT}


def _saved(study: Study, written: Written, moves: Moves | None = None) -> Study:
    try:
        validate(Network, written)
    except InputError as error:
        raise InputError(error.message, _place(error.path)) from None
    before = _written(study)
    changes = {key: value for key, value in written.items() if value != before.get(key)}
    return with_parameters(followed(study, moves) if moves else study, changes)


def _place(path: KeyPath) -> str:
    """A place in the words of the tables: "Station 'desk', service time"."""
    if len(path) < 2 or path[0] not in ("sources", "stations"):
        return (Network.model_fields[str(path[0])].title or "") if path else ""
    columns = [str(FIELDS[str(key)].title).lower() for key in path[2:3] if key in FIELDS]
    return ", ".join([f"{str(path[0]).removesuffix('s').capitalize()} '{path[1]}'", *columns])
