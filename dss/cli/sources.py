"""What `dss analyse` reads: a table, or a study that it runs. Import this inside a command: it is not light.

What a study needs is imported only for a study, which spares a table half a second.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from dss.cli import common
from dss.common.errors import InputError
from dss.statistics.findings import Floats
from dss.statistics.output.series import Series
from dss.tables.column_roles import chosen
from dss.tables.reading import Table, read_table_file
from dss.tables.samples import Designs, Experiment, read_designs, read_experiment
from dss.tables.series import read_series

if TYPE_CHECKING:
    from dss.cli.analyse import Source


def designs(source: "Source") -> Designs:
    if (table := _table(source)) is not None:
        found = read_designs(table, source.columns or (), source.options or ())
    else:
        from dss.cli import study_sources

        found = study_sources.designs(source)
    common.warn(*found.notes)
    return found


def model_and_system(source: "Source", matched: str | None) -> tuple[Designs, Floats, Floats]:
    """The first design's replications and, if `matched` names a column, the system's observations in it."""
    if matched and source.columns:
        source = replace(source, columns=[*source.columns, matched])
    read = designs(source)
    system = chosen([matched], list(read.samples), "column")[0] if matched else None
    models = [name for name in read.samples if name != system]
    if not models:
        raise InputError(f"there is no column of the model's results beside '{system}'. Add one.")
    if len(models) > 1:
        common.warn(f"'{models[0]}' is taken as the model. Choose another with --column or --option.")
    samples = read.paired() if system else read.samples
    return read, samples[models[0]], samples[system] if system else np.empty(0)


def series(source: "Source", time: str | None, time_weighted: bool | None) -> Series:
    if (table := _table(source)) is not None:
        weighted = bool(time_weighted)
        found, notes = read_series(table, source.columns or (), time=time, option=source.option, time_weighted=weighted)
    else:
        from dss.cli import study_sources

        _refuse("a study", {"--time": time})
        found, notes = study_sources.series(source)
        if time_weighted is not None:
            found = replace(found, time_weighted=time_weighted)
    common.warn(*notes)
    return found


def experiment(source: "Source", factors: list[str]) -> Experiment:
    if (table := _table(source)) is not None:
        _refuse("a factorial in a file", {"--option": source.options})
        found = read_experiment(table, factors, source.columns or ())
    else:
        from dss.cli import study_sources

        found = study_sources.experiment(source, factors)
    common.warn(*found.notes)
    return found


def _table(source: "Source") -> Table | None:
    """None if the source is a study."""
    path = Path(source.file)
    if path.suffix.lower() in (".yaml", ".yml") or not (path.suffix or os.path.isfile(path)):  # noqa: PTH113
        _refuse("a study", {"--sheet": source.sheet, "--decimal": source.decimal, "--encoding": source.encoding})
        return None
    _refuse(
        "a table",
        {"--replications": source.replications, "--seed": source.seed, "--set": source.sets, "--future": source.future},
    )
    table = read_table_file(path, sheet=source.sheet, decimal=source.decimal, encoding=source.encoding)
    common.warn(*table.notes)
    return table


def _refuse(kind: str, flags: dict[str, object]) -> None:
    for flag, value in flags.items():
        if value is not None:
            raise InputError(f"{flag} does not apply to {kind}. Leave it out.")
