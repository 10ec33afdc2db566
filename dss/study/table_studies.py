"""A study to start from, made of the results in files: with their weights and directions, if they give any."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.common.formatting import listing, shortened
from dss.common.limits import NAME_LENGTH
from dss.common.validation import validate
from dss.study.checks import check
from dss.study.edits import unused_name
from dss.study.results_table import table_data
from dss.study.schema import Study
from dss.study.yaml_writer import to_document, to_text
from dss.tables.choices import Choices
from dss.tables.contents import Contents
from dss.tables.grid import name_key
from dss.tables.headings import Better, numbers_rows, usual_direction
from dss.tables.importing import files_of, read_results

_MOST_GUESSED = 6
_GUESSED = "Nobody has checked which way each criterion is better."


def study_of(source: object) -> Study:
    """A study to start from, of whatever `dss.read` takes. Its caveat says what was guessed."""
    return guessed_study(read_results(files_of(source)))


def with_table(study: Study, source: object) -> Study:
    """The study's criteria, limits and stakeholders, on the results in `source` in place of its own."""
    table = table_data(read_results(files_of(source)))
    futures = {future.name: future for future in study.futures}
    named: list[dict[str, object]] = [
        dict(futures[name]) | {"parameters": {}}
        for name in dict.fromkeys(table.labels("future") or ())
        if name in futures
    ]
    kept = ("title", "question", "description", "caveat", "source", "criteria", "stakeholders", "limits")
    fields = {key: getattr(study, key) for key in kept} | {"table": table}
    alike = set(futures) == set(table.labels("future") or ())
    changed = validate(Study, fields | {"futures": named if alike else ()})
    check(changed)
    return changed


def suggested_directions(contents: Contents) -> dict[str, Better]:
    """The metrics to start with, and which way each is better: as the file says, or else as its name suggests."""
    stated = [name for name in contents.numeric_metrics() if name in contents.weights or name in contents.better]
    if stated:  # Ratings under weights are usually better higher, whatever they are called.
        ratings = not contents.better and _are_ratings(contents, stated)
        return {m: contents.better.get(m) or (not ratings and usual_direction(m)) or "higher" for m in stated}
    guesses = {name: way for name in _usable(contents) if (way := usual_direction(name))}
    return dict(list(guesses.items())[:_MOST_GUESSED])


def directions_from(contents: Contents, lower: Sequence[str], higher: Sequence[str]) -> dict[str, Better]:
    """The directions that a user named, by the columns' own spelling."""
    columns = {name_key(column): column for column in contents.frame.columns if column not in contents.keys}
    named: dict[str, Better] = {}
    ways: tuple[tuple[Better, Sequence[str]], ...] = (("lower", lower), ("higher", higher))
    for way, names in ways:
        for name in names:
            if (column := name if name in columns.values() else columns.get(name_key(name))) is None:
                raise InputError(f"there is no metric '{name}'. {suggestion(name, columns.values())}", contents.source)
            if named.setdefault(column, way) != way:
                raise InputError(f"'{name}' cannot be better both lower and higher. Take it out of one list.")
    return {column: named[column] for column in contents.frame if column in named}


def starting_study(
    contents: Contents, directions: Mapping[str, Better], title: str = "", caveat: str = "", doubts: Sequence[str] = ()
) -> Study:
    """The options in `contents`, with a criterion for each of `directions`. Swings are the file's weights, or equal."""
    weights = {metric: weight for metric, weight in contents.shares().items() if metric in directions}
    most = max(weights.values(), default=0)
    criteria: dict[str, dict[str, Any]] = {}
    for metric, better in directions.items():
        name = unused_name(shortened(metric, NAME_LENGTH - 10), criteria)
        criteria[name] = {"name": name, "metric": metric, "value": {"better": better}, "swing": 100}
        if most and metric in weights:
            criteria[name] |= {
                "swing": float(f"{100 * weights[metric] / most:.10g}"),
                "rationale": "The file's weight.",
            }
        elif most:
            criteria[name]["swing"] = round(100 * sum(weights.values()) / len(weights) / most)
    notes = contents.descriptions()
    fields = {
        "title": title or default_title(contents),
        "caveat": caveat,
        "options": [{"name": name, "note": note} for name, note in notes.items()] if any(notes.values()) else (),
        "criteria": list(criteria.values()),
        "table": table_data(contents, doubts),
    }
    study = validate(Study, fields)
    check(study)
    return study


def guessed_study(contents: Contents, lower: Sequence[str] = (), higher: Sequence[str] = (), title: str = "") -> Study:
    """A starting study whose caveat says what nobody has confirmed: guessed directions, and the weights."""
    named, suggested = directions_from(contents, lower, higher), suggested_directions(contents)
    directions = suggested | named if contents.weights or contents.better else named or suggested
    if not directions:
        directions = dict.fromkeys(_usable(contents)[:_MOST_GUESSED], "higher")
    guessed = [f"{way} '{name}'" for name, way in directions.items() if name not in named | contents.better]
    unused = [f"'{name}'" for name in {**contents.weights, **contents.better} if name not in directions]
    sentences = [
        "This study is only a start.",
        guessed and f"It is a guess that {listing(guessed, _MOST_GUESSED)} is better: check that.",
        unused and f"It leaves out {listing(unused)}, where not every cell is a number.",
        "The weights are the file's: check them against the ranges that they now price."
        if contents.shares()
        else len(directions) > 1 and "The swings are equal, as nobody has set them.",
    ]
    said = [sentence for sentence in sentences if isinstance(sentence, str)]
    doubts = [_GUESSED] * bool(guessed)
    return starting_study(contents, directions, title, " ".join(said) if len(said) > 1 else "", doubts)


def confirmed(study: Study) -> Study:
    """The study with no doubts left about how its table was read."""
    return study.changed(table=study.table.model_copy(update={"doubts": ()})) if study.table else study


def default_title(contents: Contents) -> str:
    """The file's name, or the options if there are several files."""
    several = contents.files > 1
    name = listing(contents.options, 3) if several else PurePosixPath(contents.source.replace("\\", "/")).stem
    return shortened(name.strip() or "Untitled study", NAME_LENGTH)


def study_text(study: Study, files: Sequence[Path], choices: Choices, folder: Path) -> str:
    """YAML for a study in `folder` that names its files, and the choices made in reading them, in place of rows."""
    names = [path.resolve().as_posix() for path in files]
    with suppress(ValueError):  # On Windows there is no relative path to another drive.
        names = [Path(os.path.relpath(name, folder.resolve())).as_posix() for name in names]
    document = to_document(study.model_copy(update={"table": None}))
    for section in ("options", "futures"):  # Those that are not listed follow the files.
        if not any(item.get("note") for item in document.get(section, ())):
            document.pop(section, None)
    table: dict[str, object] = {"file": names[0] if len(names) == 1 else names, **choices.given()}
    if study.table and _GUESSED in study.table.doubts:
        table["doubts"] = [_GUESSED]
    return to_text(document | {"table": table if len(table) > 1 else table["file"]}) + "\n"


def _usable(contents: Contents) -> list[str]:
    """The metrics that have a number in every row; those that vary, if any do."""
    complete = [name for name in contents.numeric_metrics() if not (contents.frame[name].hasnans or numbers_rows(name))]
    return [name for name in complete if contents.frame[name].min() < contents.frame[name].max()] or complete


def _are_ratings(contents: Contents, metrics: list[str]) -> bool:
    figures = contents.frame[metrics].fillna(0).to_numpy(float)
    return bool(((figures >= 0) & (figures <= 10) & (figures % 0.5 == 0)).all())
