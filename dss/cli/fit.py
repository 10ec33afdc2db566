"""`dss fit`."""

from pathlib import Path
from typing import Annotated

import typer

from dss.cli import common, findings


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or workbook with a column of observations.")],
    column: Annotated[str | None, typer.Option("--column", help="Default: the first that holds measurements.")] = None,
    families: Annotated[
        list[str] | None, typer.Option("--family", help="Fit only this family; repeat for more.")
    ] = None,
    sheet: common.Sheet = None,
    decimal: common.Decimal = None,
    encoding: common.Encoding = None,
    plot: findings.Plot = None,
    steps: findings.Steps = False,
    json: common.JsonFlag = False,
) -> None:
    """Fit distributions to observations of an input, and rank them."""
    from dss.common.errors import located
    from dss.common.formatting import with_unit
    from dss.statistics.fitting.selection import fit_distributions
    from dss.tables.reading import read_table_file
    from dss.tables.series import read_sample

    table = read_table_file(file, sheet=sheet, decimal=decimal, encoding=encoding)
    common.warn(*table.notes)
    sample = read_sample(table, column)
    common.warn(*sample.notes)
    with located(f"{table.name}, column '{sample.column}'"):
        found = fit_distributions(sample.values, families or (), others=sample.others)
    if plot:
        from dss.charts.fitting import independence_pictures, pictures

        axis = with_unit(sample.label, sample.unit)
        findings.write_plot(
            plot, found.conclusion(sample.unit), [*pictures(found, axis), *independence_pictures(found, axis)]
        )
    findings.show(found, sample.label, sample.unit, json=json, steps=steps)
    if not json:
        import yaml

        written = yaml.safe_dump(
            found.fits[0].distribution.written(), default_flow_style=True, sort_keys=False, width=200
        )
        print(f"\nIn a study file: {written}", end="")
