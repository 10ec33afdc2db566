"""From edited rows of routes and uses back to the study."""

import math
from collections import defaultdict
from typing import Any

from dss.common.errors import InputError, located
from dss.common.formatting import number
from dss.dashboard.widgets.editing import WAS
from dss.study.schema import Study
from dss.systems.process.editor import cells
from dss.systems.process.editor.edits import Written, network_of, place, saved, written_of
from dss.systems.process.editor.rows import EVERYONE, OUT, RESOURCE_USES, SHARE, SHORTEST, SPLIT, STOCK_USES, Row
from dss.systems.process.field_types import ALL


def with_routes(study: Study, rows: list[Row]) -> Study:
    """Give the model one way onward for each row.

    Rows from one part, for one class and with one condition make a choice. Conditions are tried in the order of the
    rows, and the choice with none comes last. A row with no share takes what the others leave.
    """
    written = written_of(study)
    parts = written["sources"] | written["stations"]
    for part in parts.values():
        part.pop("split", None)
        for holder in (part, *part.get("by_class", {}).values()):
            holder.pop("to", None)
    choices: defaultdict[tuple[str, str], defaultdict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        start, kind, condition = _checked(row, written)
        if row["how"] == SPLIT:
            parts[start].setdefault("split", []).append(row["to"])
        else:
            choices[start, kind][condition].append(row)
    for (start, kind), by_condition in choices.items():
        holder = parts[start] if kind == EVERYONE else parts[start].setdefault("by_class", {}).setdefault(kind, {})
        made = {key: _choice(start, ways, whole=start in written["sources"]) for key, ways in by_condition.items()}
        last = [{"to": made.pop("")}] if "" in made else []
        holder["to"] = [*({"if": key, "to": to} for key, to in made.items()), *last] if made else last[0]["to"]
    return saved(study, written)


def with_uses(study: Study, rows: list[Row]) -> Study:
    """Give the model one use of a resource or a stock for each row."""
    network, written = network_of(study), written_of(study)
    parts = written["stations"] | written["resources"]
    before = {(name, how): part.pop(how, {}) for name, part in parts.items() for how in (*RESOURCE_USES, *STOCK_USES)}
    for row in rows:
        name, how, what, was = row["part"], row["how"], row["what"], row.get(WAS) or {}
        if not (name and how and what):
            raise InputError("choose in each row a station, what it does, and the resource or stock.")
        with located(place((network.section_of(name), name))):
            if (how in STOCK_USES) != (what in network.stocks):
                kind = "a stock, which is taken or given" if what in network.stocks else "a resource, not a stock"
                raise InputError(f"'{what}' is {kind}. Change what is done with it.")
            if name in network.resources and how != "repair_needs":
                raise InputError("a resource can need another only for its repairs.")
            if what in parts[name].get(how, ()):
                raise InputError(f"two rows do the same with '{what}'. Change or delete one.")
            if how == "needs_any":
                parts[name].setdefault(how, []).append(what)
            elif how in STOCK_USES and was.get("how") in STOCK_USES and was["amount"] == row["amount"]:
                parts[name].setdefault(how, {})[what] = before[was["part"], was["how"]][was["what"]]
            else:
                amount = "" if how != "release" and row["amount"] == ALL else (row["amount"] or "").strip()
                parts[name].setdefault(how, {})[what] = _amount(how, amount)
    return saved(study, written)


def _amount(how: str, text: str) -> Any:
    if how == "release" and text.casefold() in ("", ALL):
        return ALL
    text = text or "1"
    if how in STOCK_USES:
        return cells.written("amount", text)
    if not text.isdecimal() or len(text) > 9 or not int(text):
        raise InputError(f"'{text[:60]}' is not a number of servers. Write a whole number, such as 1.")
    return int(text)


def _checked(row: Row, written: Written) -> tuple[str, str, str]:
    """Where a route starts, whom it is for, and its condition."""
    if not row["from"] or not row["to"]:
        raise InputError("choose where each route comes from, and where it goes to.")
    start, kind, condition = row["from"], row["source"] or EVERYONE, (row["condition"] or "").strip()
    if start in written["sources"]:
        if row["to"] == OUT or row["how"] == SPLIT or kind not in (EVERYONE, start):
            raise InputError(f"a route from the source '{start}' goes to a station, is for everyone, and is no split.")
        if written["sources"][start].get("route"):
            raise InputError(f"'{start}' follow a fixed route. Change that in the source, or clear it first.")
        kind = EVERYONE
    if row["how"] == SPLIT and (condition or kind != EVERYONE):
        raise InputError(f"a split at '{start}' is for everyone, with no condition. Choose at a station before it.")
    if row["how"] in (SPLIT, SHORTEST) and row["to"] == OUT:
        raise InputError(f"only a share can leave from '{start}'. Choose a station for this route.")
    return start, kind, condition


def _choice(start: str, ways: list[Row], *, whole: bool) -> dict[str, Any]:
    if len({way["to"] for way in ways}) < len(ways):
        raise InputError(f"two routes from '{start}' go the same way. Change or delete one.")
    if len({way["how"] or SHARE for way in ways}) > 1:
        raise InputError(f"the routes from '{start}' mix shares with the shortest queue. Choose one way for all.")
    if ways[0]["how"] == SHORTEST:
        return {SHORTEST: [way["to"] for way in ways]}
    given = [way["share"] for way in ways if way["share"] is not None]
    total, open_ones = math.fsum(given), len(ways) - len(given)
    if total > 100 + 1e-7 or (whole and not open_ones and total < 100 - 1e-4):
        most = "100%" if whole else "100% at most"
        raise InputError(f"the shares from '{start}' add up to {number(total, 6)}%. Make them add up to {most}.")
    rest = max(100 - total, 0) / max(open_ones, 1)
    shares = {way["to"]: rest if way["share"] is None else way["share"] for way in ways if way["to"] != OUT}
    return {to: round(share / 100, 12) for to, share in shares.items()}
