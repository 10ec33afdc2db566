"""From edited rows and gestures on the canvas back to the study. Whatever refers to a node follows it."""

from collections.abc import Collection
from typing import Any

from dss.common.errors import InputError
from dss.dashboard.widgets.canvas import unused_name
from dss.dashboard.widgets.editing import WAS, Row
from dss.models.diagram import Link
from dss.study.linked_renaming import LinkedRenaming
from dss.study.renaming import Path, followed
from dss.study.schema import Study
from dss.systems.petri_net.arcs import each_arc
from dss.systems.petri_net.rows import node_of, rows_of
from dss.systems.petri_net.schema import SIDES, Net, read_fields
from dss.systems.petri_net.studies import net_of, with_net

PLACE, TRANSITION = "Place", "Transition"
_HOLD_NODES = ("places", "transitions", "layout", "routes", *SIDES)


class _NodeRenaming(LinkedRenaming):
    def holds_names(self, path: Path) -> bool:
        """Fields and users' names alternate, so a place may be called 'inputs'."""
        return len(path) % 2 == 1 and path[-1] in _HOLD_NODES


def with_rows(study: Study, rows: list[Row], *, section: str) -> Study:
    """Replace the "places" or the "transitions" by a table's rows."""
    net, kind = net_of(study), section.removesuffix("s")
    nodes: dict[str, Any] = {}
    written, renamed, layout, exact = net.written(), {}, {}, {}
    for row in rows:
        if row[WAS] and all(cell == row[WAS].get(key) for key, cell in row.items() if key != WAS):
            exact[row["name"]] = written[section].get(row["name"])
        cells = {column: cell for column, cell in row.items() if column != WAS}
        if not (name := (row["name"] or "").strip()) or name in nodes:
            raise InputError(
                f"two {section} are called '{name}'. Rename one." if name else f"give every {kind} a name."
            )
        try:
            nodes[name] = exact.get(name) or node_of(cells)
        except InputError as error:
            raise InputError(f"{kind} '{name}': {error.message}") from None
        if row[WAS]:
            renamed[row[WAS]["name"].strip()] = name
        if None not in (position := [row.get("x"), row.get("y")]):
            layout[name] = position
        elif position != [None, None]:
            raise InputError(f"the position of '{name}' needs both x and y. Fill in or clear both.")
    renaming = _NodeRenaming({old: renamed.get(old, old if old in nodes else None) for old in getattr(net, section)})
    fields = renaming.parameters(written) | {section: nodes}
    fields["layout"] = {name: at for name, at in fields.get("layout", {}).items() if name not in nodes} | layout
    return followed(study, renaming, read_fields(fields).written())


def with_row(study: Study, row: Row, *, section: str) -> Study:
    """Replace one place or transition by its edited row."""
    rows = [row if each["name"] == row[WAS]["name"] else each | {WAS: each} for each in rows_of(net_of(study), section)]
    return with_rows(study, rows, section=section)


def with_setting(study: Study, value: object, *, key: str) -> Study:
    """Set one of the run's settings."""
    return with_net(study, net_of(study).written() | {key: value})


def add(study: Study, kind: str) -> tuple[Study, str]:
    """Add an activity or a plain place, or a transition. In an ordinary net that has a rate of 1, so time passes."""
    net = net_of(study)
    fields, name = net.written(), unused_name(kind[0], {*net.places, *net.transitions})
    if kind == PLACE:
        fields["places"][name] = {"type": "A"} if net.typed else {}
    else:
        fields["transitions"][name] = {} if net.typed else {"rate": 1}
    return with_net(study, fields), name


def delete(study: Study, names: Collection[str]) -> Study:
    """Delete nodes with their arcs."""
    renaming = _NodeRenaming(dict.fromkeys(names))
    return followed(study, renaming, read_fields(renaming.parameters(net_of(study).written())).written())


def connect(study: Study, source: str, target: str) -> Study:
    """Draw an arc. Drawing one again adds 1 to its weight."""
    net = net_of(study)
    if (source in net.places) == (target in net.places):
        both, other = ("places", "transition") if source in net.places else ("transitions", "place")
        raise InputError(f"an arc cannot join two {both}. Put a {other} between them.")
    link = Link(source, target)
    return with_arc(study, link, arc_row(net, link) | {"weight": arc_row(net, link)["weight"] + 1})


def disconnect(study: Study, link: Link) -> Study:
    """Delete an arc, with the route along it."""
    fields, (transition, side, place) = net_of(study).written(), _ends(net_of(study), link)
    del fields["transitions"][transition][side][place]
    if side == "inputs":
        fields["places"][place].get("routes", {}).pop(transition, None)
    return with_net(study, fields)


def arc_row(net: Net, link: Link) -> Row:
    """An arc's weight, which is 0 if it is not drawn, and whether it inhibits."""
    transition, side, place = _ends(net, link)
    weight = sum(each for name, each in each_arc(getattr(net.transitions[transition], side)) if name == place)
    return {"weight": weight, "inhibitor": side == "inhibitors"}


def with_arc(study: Study, link: Link, row: Row) -> Study:
    """Set an arc from its edited row."""
    net = net_of(study)
    transition, side, place = _ends(net, link)
    if row["inhibitor"] != (side == "inhibitors"):
        side = "inhibitors" if row["inhibitor"] else "inputs"
        if place in getattr(net.transitions[transition], side):
            raise InputError(f"there is such an arc from {place} to {transition} already. Delete one of the two.")
        study = disconnect(study, link)
    fields = net_of(study).written()
    fields["transitions"][transition].setdefault(side, {})[place] = row["weight"]
    return with_net(study, fields)


def _ends(net: Net, link: Link) -> tuple[str, str, str]:
    """An arc's transition, the side of it, and its place."""
    if link.source in net.transitions:
        return link.source, "outputs", link.target
    return link.target, "inhibitors" if link.style == "inhibitor" else "inputs", link.source
