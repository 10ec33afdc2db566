"""What `dss analyse` reads: a table, or a study that it runs. Import this inside a command: it is not light.

What a study needs is imported only for a study, which spares a table half a second.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from dss.cli import common
from dss.cli.analyse_arguments import Source
from dss.cli.findings import refuse_flags
from dss.common.errors import InputError
from dss.experiments.pairing import UNNUMBERED
from dss.statistics.findings import Floats
from dss.statistics.output.series import Series
from dss.study.sources import names_a_study
from dss.tables.column_roles import chosen
from dss.tables.reading import Table, read_table_file
from dss.tables.runs import as_runs
from dss.tables.samples import Designs, Experiment, read_designs, read_experiment
from dss.tables.series import read_series


def designs(source: Source, sampled: bool = True) -> Designs:
    """One value from each replication of each design. Unless `sampled`, a study's uncertainties are not."""
    if (table := _table(source, as_runs)) is not None:
        found = read_designs(table, source.columns or (), source.options or ())
    else:
        from dss.cli import analyse_studies

        found = analyse_studies.designs(source, sampled)
    common.warn(*found.notes)
    return found


def model_and_system(source: Source, matched: str | None) -> tuple[Designs, Floats, Floats]:
    """The first design's replications and, if `matched` names a column, the system's observations in it."""
    if matched and source.columns:
        source = replace(source, columns=[*source.columns, matched])
    read = designs(source, sampled=False)
    system = chosen([matched], list(read.samples), "column")[0] if matched else None
    models = [name for name in read.samples if name != system]
    if not models:
        raise InputError(f"there is no column of the model's results beside '{system}'. Add one.")
    if len(models) > 1:
        common.warn(f"'{models[0]}' is taken as the model. Choose another with --column or --option.")
    if system and not read.replications:
        raise InputError(f"{UNNUMBERED} Add a column 'replication', or give --real-mean.")
    samples = read.paired() if system else read.samples
    return read, samples[models[0]], samples[system] if system else np.empty(0)


def series(source: Source, time: str | None, time_weighted: bool | None) -> Series:
    """A quantity over time, from a table or from the traces of a study."""
    if (table := _table(source, partial(as_runs, series=True))) is not None:
        weighted = bool(time_weighted)
        found, notes = read_series(table, source.columns or (), time=time, option=source.option, time_weighted=weighted)
    else:
        from dss.cli import analyse_studies

        refuse_flags("a study", {"--time": time})
        found, notes = analyse_studies.series(source)
        if time_weighted is not None:
            found = replace(found, time_weighted=time_weighted)
    common.warn(*notes)
    return found


def experiment(source: Source, factors: list[str]) -> Experiment:
    """The responses of a factorial, from a table or run on a study's model."""
    if (table := _table(source)) is not None:
        refuse_flags("a factorial in a file", {"--option": source.options})
        found = read_experiment(table, factors, source.columns or ())
    else:
        from dss.cli import analyse_studies

        found = analyse_studies.experiment(source, factors)
    common.warn(*found.notes)
    return found


def _table(source: Source, reshape: Callable[[Table], Table] = lambda table: table) -> Table | None:
    """None if the source is a study."""
    if names_a_study(source.file):
        refuse_flags("a study", {"--sheet": source.sheet, "--decimal": source.decimal, "--encoding": source.encoding})
        return None
    refuse_flags(
        "a table",
        {"--replications": source.replications, "--seed": source.seed, "--set": source.sets, "--future": source.future},
    )
    table = reshape(read_table_file(source.file, sheet=source.sheet, decimal=source.decimal, encoding=source.encoding))
    common.warn(*table.notes)
    return table
