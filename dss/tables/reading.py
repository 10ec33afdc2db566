"""Reading a file or a DataFrame as a plain table. `dss.tables.importing` reads it as the results of options."""

from pathlib import Path

from dss.common.files import read_file
from dss.common.limits import TABLE_BYTES
from dss.tables.choices import SUFFIXES
from dss.tables.frames import FRAME_NAME, frame_grid
from dss.tables.grid import name_key
from dss.tables.runs import plain_table
from dss.tables.sources import open_source
from dss.tables.table import Table

__all__ = ["SUFFIXES", "Table", "as_table", "name_key", "read_table", "read_table_file"]


def read_table(
    data: bytes, name: str, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Table:
    """The table in a file's bytes. `sheet`, `decimal` and `encoding` answer what the file leaves open."""
    return plain_table(open_source(data, name, sheet, decimal, encoding))


def read_table_file(
    path: str | Path, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Table:
    """The table in a file."""
    data = read_file(Path(path), TABLE_BYTES)
    return read_table(data, Path(path).name, sheet=sheet, decimal=decimal, encoding=encoding)


def as_table(
    source: object, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Table:
    """The table in a file, a DataFrame or a Series."""
    if isinstance(source, str | Path):
        return read_table_file(source, sheet=sheet, decimal=decimal, encoding=encoding)
    return Table(frame_grid(source), FRAME_NAME, decimal)
