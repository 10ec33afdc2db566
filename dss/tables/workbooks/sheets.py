"""Workbooks as grids of cells: xlsx, and also xls and ods."""

import copy
import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

import numpy as np

from dss.common.errors import InputError
from dss.common.limits import MEGABYTE, UNPACKED_BYTES
from dss.tables.grid import Cells, Grid, Mask, Texts, check_size
from dss.tables.workbooks.markup import Markup
from dss.tables.workbooks.ods import OdsParts
from dss.tables.workbooks.sheet_values import SheetValues, SheetValuesApart, Span
from dss.tables.workbooks.xlsx import XlsxParts

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SMALL_BYTES = 100_000
"""An xlsx file that unpacks to less cannot fill the memory, even by showing one long text in every cell."""


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as those of an xlsx, ods or xls file do."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    """The sheets of an xlsx, xls or ods file."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        with _readable(name):
            archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
            small = archive is not None and _unpacked_bytes(archive, name) < _SMALL_BYTES
            self._parts = _parts(archive) if archive else None
            self._values = SheetValues(data) if small and isinstance(self._parts, XlsxParts) else SheetValuesApart(data)
            sheets = self._values.sheets()
        self.sheets = tuple(sheets)
        self.visible_sheets = tuple(sheet for sheet, visible in sheets.items() if visible)

    def grid(self, sheet: str) -> Grid:
        """The cells of one sheet."""
        where = f"{self.name}, sheet '{sheet}'"
        with _readable(self.name):
            # This goes first because it checks the sheet's extent, which calamine would allocate whole.
            markup = self._parts.markup(sheet, where) if self._parts else Markup()
            rows, merged = self._values.read(sheet)
        height = max([len(rows), *(row + 1 for row, _ in markup.faults)])
        width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in markup.faults)])
        check_size(height, width, where)
        cells, exact = np.full((height, width), "", dtype=object), np.zeros((height, width), dtype=bool)
        _fill(cells, exact, rows, markup, merged)
        grid = Grid(Cells.of(cells, where), exact)
        if self._parts is None:
            grid.notes.append(
                "In this format a cell shown as 5% is read as 0.05. Save it as xlsx to have it read as 5."
            )
        return grid


@contextmanager
def _readable(name: str) -> Iterator[None]:
    """A damaged workbook fails in many ways, down to a panic in calamine, which is not even an `Exception`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError:
        raise InputError("it is too large to read, or it is damaged. Save the sheet as CSV.", name) from None
    except BaseException as error:
        if "password" in str(error).lower():
            raise InputError("it is protected by a password. Save a copy without one.", name) from None
        message = "it is not a workbook, or it is damaged. Open it in a spreadsheet and save it again as xlsx or CSV."
        raise InputError(message, name) from None


def _unpacked_bytes(archive: zipfile.ZipFile, name: str) -> int:
    """Counted by unpacking, as the sizes that an archive states may be wrong."""
    total = 0
    for member in map(copy.copy, archive.infolist()):
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("No spreadsheet packs its files so, and they cannot be unpacked a piece at a time.")
        member.file_size = 2 * UNPACKED_BYTES
        with archive.open(member) as part:
            while chunk := part.read(MEGABYTE):
                total += len(chunk)
                if total > UNPACKED_BYTES:
                    limit = UNPACKED_BYTES // MEGABYTE
                    raise InputError(f"it unpacks to more than the limit of {limit} MB. Save the sheet as CSV.", name)
    return total


def _parts(archive: zipfile.ZipFile) -> XlsxParts | OdsParts | None:
    members = [member.lower().replace("\\", "/") for member in archive.namelist()]
    if "xl/workbook.xml" in members:
        return XlsxParts(archive)
    return OdsParts(archive) if "content.xml" in members else None


def _fill(cells: Texts, exact: Mask, rows: list[list[object]], markup: Markup, merged: list[Span]) -> None:
    for column, values in enumerate(zip(*rows, strict=True)):
        if values.count("") == len(values):
            continue
        cells[: len(rows), column] = [_text(value) for value in values]
        exact[: len(rows), column] = [type(value) in (int, float) for value in values]
    for (row, column), unit in markup.units.items():
        if row < len(rows) and column < len(rows[0]) and exact[row, column]:
            text = cells[row, column]
            # In decimal, so that 0.07 becomes 7 and not 7.000000000000001.
            cells[row, column] = f"{Decimal(text).scaleb(2):f}%" if unit == "%" else f"{text} {unit}"
    for place, fault in markup.faults.items():
        cells[place], exact[place] = fault, False
    # A name merged down over its rows belongs to each of them. A merged number would be counted many times.
    height, width = cells.shape
    for (top, left), (bottom, right) in merged:
        if left == right < width and top < height and not exact[top, left]:
            cells[top : bottom + 1, left] = cells[top, left]


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value).replace("\u200b", "").replace("\ufeff", "").strip()
