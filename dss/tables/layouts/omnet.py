"""OMNeT++'s results as `opp_scavetool` exports them in CSV records: a row for each attribute or result of a run."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dss.common.errors import InputError
from dss.common.formatting import counted
from dss.tables.choices import Choices
from dss.tables.grid import Indices, encoded, name_key
from dss.tables.grouping import combined, first_rows, is_unique
from dss.tables.layouts.reshaping import find_row, pivot, rearranged
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source

_COLUMNS = {"run", "type", "module", "name", "attrname", "attrvalue"}
_ATTRIBUTES = ("configname", "iterationvars", "repetition")


def read(source: Source, choices: Choices) -> Shaped | None:
    """An option for each configuration and setting of its variables. Scalars, and statistics' means, are metrics."""
    found = find_row(source, lambda row: set(map(name_key, row[:40])) >= _COLUMNS)
    if not found:
        return None
    top, header = found
    cells, place = source.grid.cells, {name_key(heading): at for at, heading in enumerate(header)}
    rows = cells.below(top)
    kind_codes, kinds = encoded(cells.column(rows, place["type"]))
    runs = encoded(cells.column(rows, place["run"]))[0]

    def of_kind(*wanted: str) -> Indices:
        return np.flatnonzero(np.asarray(pc.is_in(kinds, pa.array(wanted)))[kind_codes])

    scalars = of_kind("scalar") if "value" in place else of_kind("")[:0]
    statistics = of_kind("statistic", "histogram") if "mean" in place else scalars[:0]
    if not len(scalars) + len(statistics):
        raise InputError("this OMNeT++ export has no scalars. Record scalars, and export the .sca files.", source.name)
    with_results = np.unique(runs[np.concatenate([scalars, statistics])])
    height = int(runs.max()) + 1
    names: list[str] = []
    blocks, places = [], []

    described = of_kind("runattr")
    codes, attributes = encoded(cells.column(rows[described], place["attrname"]))
    placed = pivot(rows[described], runs[described], codes, height, source.name)
    for at, attribute in enumerate(attributes.to_pylist()):
        if attribute in _ATTRIBUTES:
            names.append(attribute)
            blocks.append(placed[:, at : at + 1])
            places.append(place["attrvalue"])
    keys = list(names)
    for results, column, suffix in ((scalars, "value", ""), (statistics, "mean", ":mean")):
        if len(results):
            codes, metrics = _metrics(source, rows[results], place["module"], place["name"])
            if not is_unique(combined([runs[results], codes], len(codes))):
                raise InputError("a run has one result twice. Export each run once.", source.name)
            names += [metric + suffix for metric in metrics]
            blocks.append(pivot(rows[results], runs[results], codes, height, source.name))
            places += [place[column]] * len(metrics)
    table = rearranged(source, source.grid, np.hstack(blocks)[with_results], places, names)
    if vectors := len(of_kind("vector")):
        table.notes.append(f"{counted(vectors, 'vector')}: left out, as they hold no single figure for a run.")
    if empty := len(np.setdiff1d(runs[described], with_results)):
        table.notes.append(f"{counted(empty, 'run')} with no results: left out.")
    naming = [key for key in _ATTRIBUTES[:2] if key in keys]
    varying = [key for key in naming if table.count(key) > 1]
    if "iterationvars" in varying and "" in table.distinct("iterationvars", len(table)):
        varying = naming
    option = varying or [key for key in naming if table.distinct(key) != [""]]
    roles = Roles(option, replication="repetition" if "repetition" in keys else None)
    roles.ignored = [key for key in naming if key not in option]
    return Shaped(table, roles, stray_letters='$"')


def _metrics(source: Source, rows: Indices, module_place: int, name_place: int) -> tuple[Indices, list[str]]:
    """A code for each row's metric, and their names. The module is named only where several record one name."""
    modules, names = (source.grid.cells.column(rows, place) for place in (module_place, name_place))
    name_codes = encoded(names)[0]
    codes = combined([encoded(modules)[0], name_codes], len(rows))
    firsts = first_rows(codes)
    shared = np.bincount(name_codes[firsts])[name_codes[firsts]] > 1
    parts = zip(modules.take(firsts).to_pylist(), names.take(firsts).to_pylist(), shared.tolist(), strict=True)
    return codes, [f"{module}.{name}" if several else name for module, name, several in parts]
