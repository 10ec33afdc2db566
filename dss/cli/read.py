"""`dss read`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common
from dss.common.errors import InputError
from dss.common.formatting import counted

if TYPE_CHECKING:
    from dss.api.reading import Reading
    from dss.charts.text_table import TextTable


def _settles(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Where the file leaves something open")


def _for_study(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="A study to start from")


def read(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files or folders. Several are several options.")
    ],
    json: common.JsonFlag = False,
    study: Annotated[Path | None, _for_study("--study", "OUT.yaml", "Write one, with the choices made here.")] = None,
    lower: Annotated[list[str] | None, _for_study("--lower", "METRIC", "A criterion that is better lower.")] = None,
    higher: Annotated[list[str] | None, _for_study("--higher", "METRIC", "One that is better higher.")] = None,
    layout: Annotated[str | None, _settles("--layout", "NAME", "Such as tidy, long or criteria-rows.")] = None,
    option: Annotated[
        list[str] | None, _settles("--option", "COLUMN", "Names the options; repeat to join columns; or none.")
    ] = None,
    replication: Annotated[str | None, _settles("--replication", "COLUMN", "Numbers the runs; or none.")] = None,
    future: Annotated[str | None, _settles("--future", "COLUMN", "Names the futures; or none.")] = None,
    sample: Annotated[str | None, _settles("--sample", "COLUMN", "Numbers sampled futures.")] = None,
    step: Annotated[str | None, _settles("--step", "COLUMN", "Counts the steps of a run; or none.")] = None,
    over_steps: Annotated[str | None, _settles("--over-steps", "last|mean|sum", "What stands for a run.")] = None,
    metric_names: Annotated[str | None, _settles("--metric-names", "COLUMN", "Names a long table's metrics.")] = None,
    metric_values: Annotated[str | None, _settles("--metric-values", "COLUMN", "Holds their values.")] = None,
    metric: Annotated[list[str] | None, _settles("--metric", "COLUMN", "Keep only the metrics so named.")] = None,
    ignore: Annotated[list[str] | None, _settles("--ignore", "COLUMN", "Leave a column out.")] = None,
    runs: Annotated[int | None, _settles("--runs", "N", "How many runs each stated mean is of.")] = None,
    spread: Annotated[str | None, _settles("--spread", "sd|se|ci95", "What the number after ± is.")] = None,
    rename: Annotated[list[str] | None, _settles("--rename", "OLD=NEW", "Rename an option or a future.")] = None,
    sheet: common.Sheet = None,
    decimal: common.Decimal = None,
    encoding: common.Encoding = None,
) -> None:
    """Show how files of results are understood, and write a study to start from."""
    from dss.api import reading
    from dss.common.files import write_file
    from dss.common.validation import validate
    from dss.tables.choices import Choices
    from dss.tables.importing import paths_of

    if study and study.exists():
        raise InputError("it exists already, and is left as it is. Choose another name.", str(study))
    if (lower or higher) and not study:
        raise InputError("--lower and --higher set a study's criteria. Add --study OUT.yaml.")
    given = {
        "sheet": sheet, "decimal": decimal, "encoding": encoding, "layout": layout, "option": option,
        "replication": replication, "future": future, "sample": sample, "step": step, "over_steps": over_steps,
        "metric_names": metric_names, "metric_values": metric_values, "metrics": metric, "ignore": ignore,
        "runs": runs, "spread": spread, "rename": dict(map(_renaming, rename or [])),
    }  # fmt: skip
    paths = [path for file in files for path in paths_of(file)]
    found = reading.read(paths, **given)
    if study:
        from dss.study.table_studies import study_text

        started = found.study(lower=lower or (), higher=higher or ())
        write_file(study, study_text(started, paths, validate(Choices, given), study.parent).encode())
    if json:
        common.print_json(found.to_dict())
    else:
        _show(found)
    if study:
        common.warn(*filter(None, [started.caveat]), f"Wrote {study}. Run it with: dss run {study}")


def _renaming(text: str) -> tuple[str, str]:
    """Names such as "links=1" have an equals sign of their own, so the middle one divides the two."""
    parts = text.split("=")
    old, new = ("=".join(half).strip() for half in (parts[: -(-len(parts) // 2)], parts[-(-len(parts) // 2) :]))
    if not (old and new):
        raise InputError('write it as OLD=NEW, such as --rename "Rail.=Rail".', f"--rename {text}")
    return old, new


def _show(found: "Reading") -> None:
    from dss.charts.reading import means_table, weights_table
    from dss.wording.reading import headline, roles

    contents, estimates = found.contents, found.estimates
    print(headline(contents, estimates), end="\n\n")
    taken = roles(contents)
    for role, columns in taken.items():
        print(f"{role:<{max(map(len, taken))}}  {columns}")
    means = means_table(contents, estimates)
    _print(means)
    hidden = [
        (len(estimates.names) - len(means.rows), "more row"),
        (estimates.means.shape[1] + 1 + any(estimates.replications) - len(means.headings), "more metric"),
    ]
    if more := [counted(count, noun) for count, noun in hidden if count > 0]:
        print(f"--json has {' and '.join(more)}.")
    if found.weights:
        _print(weights_table(contents, estimates, contents.better))
    if found.remarks:
        print("", *found.remarks, sep="\n")


def _print(table: "TextTable") -> None:
    print()
    common.print_table(list(map(str, table.headings)), (list(map(str, row)) for row in table.rows), table.numeric)
