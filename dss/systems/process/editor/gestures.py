"""What each gesture on the canvas changes in a process model."""

import math
from collections.abc import Collection
from itertools import pairwise

from dss.common.errors import InputError
from dss.dashboard.widgets.canvas import unused_name
from dss.dashboard.widgets.editing import WAS
from dss.models.diagram import Link
from dss.study.schema import Study
from dss.systems.process.diagram import use_ends
from dss.systems.process.editor import rows
from dss.systems.process.editor.edits import KINDS, Written, network_of, renamed_parts, saved, with_parts, written_of
from dss.systems.process.editor.link_edits import with_routes, with_uses
from dss.systems.process.editor.rows import EVERYONE, SHARE, SPLIT, Row
from dss.systems.process.parameters import SECTIONS, Network

_NEW: dict[str, Written] = {
    "sources": {"gap": {"distribution": "exponential", "mean": 2}},
    "stations": {"service": {"distribution": "exponential", "mean": 1}},
    "resources": {},
    "stocks": {"initial": 100},
}


def add(study: Study, kind: str) -> tuple[Study, str]:
    """Add a source, a station, a resource or a stock that can run as it is."""
    written, section = written_of(study), f"{kind.lower()}s"
    name = unused_name(f"{KINDS[section]} ", {name for each in SECTIONS for name in written[each]})
    written[section][name] = _NEW[section]
    return saved(study, written), name


def delete(study: Study, names: Collection[str]) -> Study:
    """Delete parts with their links."""
    return saved(study, *renamed_parts(study, dict.fromkeys(names)))


def with_part(study: Study, row: Row, *, section: str) -> Study:
    """Replace one part by its edited row."""
    every = rows.parts(network_of(study), section)
    edited = [row if each["name"] == row[WAS]["name"] else each | {WAS: each} for each in every]
    return with_parts(study, edited, section=section)


def connect(study: Study, source: str, target: str) -> Study:
    """Add the route or the use that an arrow between two such parts most often means."""
    network = network_of(study)
    ends = network.section_of(source), network.section_of(target)
    if ends in (("sources", "stations"), ("stations", "stations")):
        return _with_new_route(study, source, target)
    if ends == ("stations", "resources"):
        seized = any(target in station.seize for station in network.stations.values())
        part, how, what = source, "release" if seized else "needs", target
    elif ends == ("stations", "stocks"):
        part, how, what = source, "gives", target
    elif source != target and ends in (("resources", "stations"), ("stocks", "stations"), ("resources", "resources")):
        part, what = target, source
        how = "takes" if ends[0] == "stocks" else "needs" if ends[1] == "stations" else "repair_needs"
    else:
        start, end = (KINDS[section] for section in ends)
        raise InputError(f"a {start} cannot lead to a {end}. Connect it to a station.")
    return with_uses(study, [*_untouched(rows.uses(network)), {"part": part, "how": how, "what": what, "amount": None}])


def disconnect(study: Study, link: Link) -> Study:
    """Delete every route or use that an arrow stands for. Shares that added up to 100% go on doing so."""
    network = network_of(study)
    if link.style == "dashed":
        return with_uses(study, _untouched([use for use in rows.uses(network) if use not in uses_along(network, link)]))
    if not (gone := routes_along(network, link)):
        raise InputError(f"this is part of the fixed route of '{fixed_along(network, link)[0]}'. Change it there.")
    kept = [way for way in rows.routes(network) if way not in gone]
    for way in gone:
        _close_up(_alternatives(kept, way), way)
    return with_routes(study, kept)


def with_route(study: Study, row: Row) -> Study:
    """Replace one route by its edited row. The other routes of the same choice make room for it, or follow it."""
    every, was = rows.routes(network_of(study)), row[WAS]
    index = every.index(was)
    others = _alternatives(every[:index] + every[index + 1 :], was)
    every[index] = row = row | {"how": row["how"] or SHARE}
    if any(row[key] != was[key] for key in ("condition", "source")):
        _close_up(others, was)
        row["share"] = None
    elif row["how"] != was["how"]:
        for way in (row, *others):
            way |= {"how": row["how"], "share": None}
    elif row["share"] is not None and 0 <= row["share"] <= 100:
        whole = others and (was["from"] in network_of(study).sources or _total(others) + row["share"] > 100)
        _scale(others if whole else [], 100 - row["share"])
    return with_routes(study, every)


def with_use(study: Study, row: Row) -> Study:
    """Replace one use by its edited row."""
    return with_uses(study, [row if use == row[WAS] else use | {WAS: use} for use in rows.uses(network_of(study))])


def routes_along(network: Network, link: Link) -> list[Row]:
    """The rows of the table of routes that a solid arrow stands for."""
    return [way for way in rows.routes(network) if (way["from"], way["to"]) == (link.source, link.target)]


def fixed_along(network: Network, link: Link) -> list[str]:
    """The sources whose fixed routes follow a solid arrow."""
    ends = link.source, link.target
    return [name for name, source in network.sources.items() if ends in pairwise([name, *source.route])]


def uses_along(network: Network, link: Link) -> list[Row]:
    """The rows of the table of uses that a dashed arrow stands for."""
    ends = link.source, link.target
    return [use for use in rows.uses(network) if use_ends(use["part"], use["how"], use["what"]) == ends]


def _with_new_route(study: Study, source: str, target: str) -> Study:
    """It takes the share that leaves until now or, if none does, an equal share."""
    every = rows.routes(network_of(study))
    new: Row = {"from": source, "to": target, "how": SHARE, "share": None, "condition": None, "source": EVERYONE}
    others = _alternatives(every, new)
    if others:
        new["how"] = others[0]["how"]
    if new["how"] == SHARE and _total(others) > 100 - 1e-6:
        _scale(others, 100 * len(others) / (len(others) + 1))
    if source == target and not others and new["how"] != SPLIT:
        new["share"] = 10  # With all of them, nobody could ever leave.
    return with_routes(study, [*every, new])


def _alternatives(ways: list[Row], way: Row) -> list[Row]:
    return [other for other in ways if all(other[key] == way[key] for key in ("from", "source", "condition"))]


def _total(ways: list[Row]) -> float:
    return math.fsum(way["share"] or 0 for way in ways)


def _close_up(others: list[Row], gone: Row) -> None:
    if _total([gone, *others]) > 100 - 1e-6:
        _scale(others, 100)


def _scale(ways: list[Row], total: float) -> None:
    before = _total(ways)
    for way in ways:
        way["share"] = total * (way["share"] / before if before else 1 / len(ways))


def _untouched(given: list[Row]) -> list[Row]:
    return [row | {WAS: row} for row in given]
