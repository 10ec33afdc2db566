"""Workbooks as grids of cells: xlsx, and also xls and ods."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

import numpy as np

from dss.errors import InputError
from dss.limits import MEGABYTE, UNPACKED_BYTES
from dss.study.grid import Grid, check_size
from dss.study.xlsx import Markup, XlsxParts

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.name = name
        with _readable(name):
            self._parts = _xlsx_parts(data, name)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.visible_sheets = tuple(sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible)

    def grid(self, sheet: str) -> Grid:
        where = f"{self.name}, sheet '{sheet}'"
        with _readable(self.name):
            # This goes first because it checks the sheet's extent, which calamine would allocate whole.
            markup = self._parts.markup(sheet, where) if self._parts else Markup()
            found = self._book.get_sheet_by_name(sheet)
            if found.end:
                check_size(found.end[0] + 1, found.end[1] + 1, where)
            rows = found.to_python(skip_empty_area=False)
            merged = found.merged_cell_ranges or []
        height = max([len(rows), *(row + 1 for row, _ in markup.faults)])
        width = max([len(rows[0]) if rows else 0, *(column + 1 for _, column in markup.faults)])
        grid = Grid(np.full((height, width), "", dtype=object), exact=np.zeros((height, width), dtype=bool))
        _fill(grid, rows, markup, merged)
        return grid


@contextmanager
def _readable(name: str) -> Iterator[None]:
    """A damaged workbook fails in many ways, down to a panic in calamine, which is not even an `Exception`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if type(error).__name__ == "PasswordError":
            raise InputError("it is protected by a password. Save a copy without one.", name) from None
        message = "it is not a workbook, or it is damaged. Open it in a spreadsheet and save it again as xlsx or CSV."
        raise InputError(message, name) from None


def _xlsx_parts(data: bytes, name: str) -> XlsxParts | None:
    if not data.startswith(_ZIP):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > UNPACKED_BYTES:
        limit = UNPACKED_BYTES // MEGABYTE
        raise InputError(f"it unpacks to more than the limit of {limit} MB. Save the one sheet as CSV.", name)
    return XlsxParts(archive) if "xl/workbook.xml" in archive.namelist() else None


def _fill(
    grid: Grid, rows: list[list[object]], markup: Markup, merged: list[tuple[tuple[int, int], tuple[int, int]]]
) -> None:
    assert grid.exact is not None
    for column, values in enumerate(zip(*rows, strict=True)):
        grid.cells[: len(rows), column] = [_text(value) for value in values]
        grid.exact[: len(rows), column] = [type(value) in (int, float) for value in values]
    for (row, column), unit in markup.units.items():
        if row < len(rows) and column < len(rows[0]) and grid.exact[row, column]:
            text = grid.cells[row, column]
            # In decimal, so that 0.07 becomes 7 and not 7.000000000000001.
            grid.cells[row, column] = f"{Decimal(text).scaleb(2):f}%" if unit == "%" else f"{text} {unit}"
    for place, fault in markup.faults.items():
        grid.cells[place], grid.exact[place] = fault, False
    # A name merged down over its rows belongs to each of them. A merged number would be counted many times.
    height, width = grid.cells.shape
    for (top, left), (bottom, right) in merged:
        if left == right < width and top < height and not grid.exact[top, left]:
            grid.cells[top : bottom + 1, left] = grid.cells[top, left]


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value).replace("\u200b", "").replace("\ufeff", "").strip()
