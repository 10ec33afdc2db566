"""The one reader of results: files or DataFrames in any layout, as the runs or means of options."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import GeneratorType

from dss.common.errors import InputError, PastLimit
from dss.common.files import read_file
from dss.common.limits import FUTURES, MEGABYTE, OPTIONS, TABLE_BYTES
from dss.tables.choices import SUFFIXES, Choices
from dss.tables.collecting import collect, settle_roles, too_many
from dss.tables.contents import Contents
from dss.tables.frames import FRAME_NAME, frame_grid
from dss.tables.grid import name_key
from dss.tables.headings import names_options
from dss.tables.joining import check_runs, joined, own_names
from dss.tables.layouts import shape
from dss.tables.sources import Source, open_source
from dss.tables.table import Table

File = tuple[str, object]
"""A name, and the bytes of a file or a DataFrame."""

_TRIAL_CHARACTERS = 200_000


def read_results(files: Iterable[File], choices: Choices | None = None, *, limited: bool = True) -> Contents:
    """The results in `files`. Each file that names no options is one option, called after the file.

    Unless `limited`, they may have any number of options and futures, as when a study picks a few of them.
    """
    choices, files = choices or Choices(), _within_limits(files)
    names = own_names([name for name, _ in files])
    parts = []
    for file, own_name in zip(files, names, strict=True):
        source = _opened(file, choices)
        if limited and len(source.text) > 5 * _TRIAL_CHARACTERS:
            _try_beginning(source, choices)
        layout, shaped = shape(source, choices)
        del source  # Its text is as large as the file.
        parts.append(collect(shaped, layout, choices, own_name, alone=len(files) == 1, limited=limited))
    contents = joined(parts, names)
    for key, most in (("option", OPTIONS), ("future", FUTURES)):
        if limited and key in contents.frame and (count := contents.frame[key].nunique()) > most:
            raise PastLimit(f"there are {count:,} {key}s; the limit is {most:,}. Leave some out.", contents.source)
    check_runs(contents)
    return contents


def files_of(source: object) -> Iterator[File]:
    """The files that a path, a folder, a DataFrame, a list of these, or a mapping from names to these stands for."""
    if isinstance(source, Mapping):
        for name, each in source.items():
            # The suffix is what `own_names` takes off, so that a name with a point in it stays whole.
            yield from ((f"{name}{Path(file).suffix or '.frame'}", content) for file, content in files_of(each))
    elif isinstance(source, list | tuple | GeneratorType):
        for number, each in enumerate(source, 1):
            yield from ((f"Table {number}" if name == FRAME_NAME else name, data) for name, data in files_of(each))
    elif not isinstance(source, str | Path):
        yield FRAME_NAME, source
    else:
        for path in paths_of(Path(source)):
            yield path.as_posix(), read_file(path, TABLE_BYTES)


def paths_of(path: Path) -> list[Path]:
    """The file, the tables in a folder, or the files that match a pattern which the shell has not expanded."""
    try:
        pattern = "*" if path.is_dir() else path.name if "*" in path.name and not path.exists() else ""
        found = sorted((path if path.is_dir() else path.parent).glob(pattern)) if pattern else [path]
    except (OSError, ValueError):
        return [path]  # Reading it says what is wrong.
    if pattern == "*":
        found = [
            each for each in found if each.suffix.lower()[1:] in SUFFIXES and not each.name.startswith((".", "~$"))
        ]
    if not found:
        raise InputError("there is no table there. Check the path.", str(path))
    return found


def first_table(file: File, choices: Choices) -> Table | None:
    """The table whose columns `choices` name, for a file that could not be read to the end; None if it has none."""
    with suppress(InputError):
        source = _opened(file, choices)
        with suppress(InputError):
            return shape(source, choices)[1].table
        return source.table
    return None


def _opened(file: File, choices: Choices) -> Source:
    name, content = file
    if isinstance(content, bytes):
        return open_source(content, name, choices.sheet, choices.decimal, choices.encoding)
    return Source(name, frame_grid(content, name), choices.decimal)


def _within_limits(files: Iterable[File]) -> Sequence[File]:
    kept, size = [], 0
    for name, content in files:
        kept.append((name, content))
        size += len(content) if isinstance(content, bytes) else 0
        if len(kept) > OPTIONS:
            raise PastLimit(f"there are more files than the limit of {OPTIONS:,}. Leave some out.", name)
        if size > TABLE_BYTES and len(kept) > 1:
            limit = TABLE_BYTES // MEGABYTE
            raise PastLimit(
                f"with this file they are larger than the limit of {limit} MB in all. Leave some out.", name
            )
    if not kept:
        raise InputError("there is no file to read. Name at least one.")
    return kept


def _try_beginning(source: Source, choices: Choices) -> None:
    """Refuse a large file at once if its beginning already has too many options or futures."""
    beginning = replace(source, content=source.text[:_TRIAL_CHARACTERS].rpartition("\n")[0])
    try:
        table = (shaped := shape(beginning, choices)[1]).table
        settle_roles(table, shaped.roles, choices, alone=True)
    except InputError:
        return
    future = shaped.roles.future
    # Further on, a column that is constant here may turn out to name the options.
    named = [column for column in shaped.roles.option or [] if table.count(column) > OPTIONS]
    headed = [column for column in table.columns if names_options(column)]
    if named and (name_key(named[0]) == "option" or all(table.count(column) > 1 for column in headed)):
        raise too_many(table, named[0], f"over {table.count(named[0]):,}", "option", OPTIONS)
    if future and table.count(future) > FUTURES:
        raise too_many(table, future, f"over {table.count(future):,}", "future", FUTURES)
