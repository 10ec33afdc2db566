"""From edited rows back to the study. Whatever refers to a node follows its renaming, and leaves with it."""

from typing import Any

from dss.common.errors import InputError
from dss.dashboard.widgets.editing import WAS, Row
from dss.study.schema import Study
from dss.systems.petri_net.rows import node_of
from dss.systems.petri_net.schema import SIDES
from dss.systems.petri_net.studies import net_of, with_net
from dss.systems.process.editor.moves import Moves, Path, followed

_HOLD_NODES = ("places", "transitions", "layout", "routes", *SIDES)


class _NodeMoves(Moves):
    def value(self, value: Any, path: Path) -> Any:
        if _holds_nodes(path) and isinstance(value, str):
            return self.names.get(value, value)
        if _holds_nodes(path) and isinstance(value, list | tuple):
            return [moved for item in value if (moved := self.value(item, path)) is not None]
        return self.parameters(value, path) if isinstance(value, dict) else value

    def _part(self, part: str, path: Path) -> str | None:
        return self.names.get(part, part) if _holds_nodes(path) else part


def _holds_nodes(path: Path) -> bool:
    """Fields and users' names alternate, so a place may be called 'inputs'."""
    return len(path) % 2 == 1 and path[-1] in _HOLD_NODES


def with_rows(study: Study, rows: list[Row], *, section: str) -> Study:
    """Replace the "places" or the "transitions" by a table's rows."""
    net, kind = net_of(study), section.removesuffix("s")
    nodes: dict[str, Any] = {}
    renamed, layout = {}, {}
    for row in rows:
        cells = {column: cell for column, cell in row.items() if column != WAS}
        if not (name := (row["name"] or "").strip()) or name in nodes:
            raise InputError(
                f"two {section} are called '{name}'. Rename one." if name else f"give every {kind} a name."
            )
        try:
            nodes[name] = node_of(cells)
        except InputError as error:
            raise InputError(f"{kind} '{name}': {error.message}") from None
        if row[WAS]:
            renamed[row[WAS]["name"].strip()] = name
        if None not in (position := [row.get("x"), row.get("y")]):
            layout[name] = position
        elif position != [None, None]:
            raise InputError(f"the position of '{name}' needs both x and y. Fill in or clear both.")
    moves = _NodeMoves({old: renamed.get(old, old if old in nodes else None) for old in getattr(net, section)})
    fields = moves.parameters(net.written()) | {section: nodes}
    fields["layout"] = {name: at for name, at in fields.get("layout", {}).items() if name not in nodes} | layout
    with_net(study, fields)  # A bad name is refused in the table's words, before anything follows it.
    return with_net(followed(study, moves), fields)


def with_setting(study: Study, value: object, *, key: str) -> Study:
    return with_net(study, net_of(study).written() | {key: value})
