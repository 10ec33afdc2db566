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
    study: Annotated[str | None, typer.Option("--study", help="A study to put the best fit into.")] = None,
    parameter: Annotated[
        str | None, typer.Option("--parameter", metavar="KEY", help="Its parameter, such as stations.desk.service.")
    ] = None,
    doubt: Annotated[bool, typer.Option("--uncertainty", help="Also add an uncertainty for the fit's mean.")] = False,
    output: Annotated[Path | None, typer.Option("-o", "--output", metavar="FILE", help="Where to write it.")] = None,
    plugins: common.Plugins = None,
    sheet: common.Sheet = None,
    decimal: common.Decimal = None,
    encoding: common.Encoding = None,
    plot: findings.Plot = None,
    steps: findings.Steps = False,
    json: common.JsonFlag = False,
) -> None:
    """Fit distributions to observations of an input, and rank them."""
    from dss.api.experiments import fit as fit_column
    from dss.api.studies import save
    from dss.common.errors import InputError, located
    from dss.study.loading import load

    if len({value is None for value in (study, parameter, output)}) > 1 or (doubt and not study):
        raise InputError("to put the fit into a study, give --study, --parameter and --output together.")
    found = fit_column(file, column, families=families or (), sheet=sheet, decimal=decimal, encoding=encoding)
    common.warn(*found.notes)
    if plot:
        findings.write_plot(plot, found.sentences[0], list(found.plot.pictures.values()))
    findings.show(found.fits, found.sample.label, found.sample.unit, json=json, steps=steps)
    if not json:
        print(f"\nIn a study file: {_flow(found.distribution)}\n{found.sentences[1]}")
        print(f"To allow for that, give the parameter this under uncertainties: {_flow(found.uncertainty)}")
    if study and parameter and output:
        opened = load(study)
        with located(study):
            save(found.applied_to(opened, parameter, uncertainty=doubt), output)
        common.warn(f"Wrote {output}.")


def _flow(written: object) -> str:
    import yaml

    return yaml.safe_dump(written, default_flow_style=True, sort_keys=False, width=200).strip()
