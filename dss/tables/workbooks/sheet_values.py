"""The calls to calamine, which can also be made in a process of their own.

Calamine allocates whatever extent a file claims, and aborts the process if it cannot. So all but small xlsx files,
whose sheets are measured first, are read apart from the dashboard, with a cap on memory and time.
"""

import contextlib
import io
import pickle
import subprocess
import sys
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MOST_BYTES = 2_000_000_000
_MOST_SECONDS = 60

Span = tuple[tuple[int, int], tuple[int, int]]


class SheetValues:
    def __init__(self, data: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def sheets(self) -> dict[str, bool]:
        """Each worksheet's name, and whether it is visible."""
        found = (sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
        return {sheet.name: sheet.visible == SheetVisibleEnum.Visible for sheet in found}

    def read(self, sheet: str) -> tuple[list[list[Any]], list[Span]]:
        """A sheet's rows, from cell A1, and its merged cells."""
        found = self._book.get_sheet_by_name(sheet)
        return found.to_python(skip_empty_area=False), found.merged_cell_ranges or []


class SheetValuesApart(SheetValues):
    def __init__(self, data: bytes) -> None:
        self._data = data

    def sheets(self) -> dict[str, bool]:
        return dict(self._ask(None))

    def read(self, sheet: str) -> tuple[list[list[Any]], list[Span]]:
        rows, merged = self._ask(sheet)
        return rows, merged

    def _ask(self, sheet: str | None) -> Any:
        request = pickle.dumps((self._data, sheet))
        # -P keeps this folder off the path, where its modules could hide those of the standard library.
        command = [sys.executable, "-P", __file__]
        try:
            done = subprocess.run(command, input=request, capture_output=True, timeout=_MOST_SECONDS, check=True)
        except subprocess.SubprocessError:
            raise MemoryError from None
        answer = pickle.loads(done.stdout)
        if isinstance(answer, str):
            raise ValueError(answer)
        return answer


def _answer() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    data, sheet = pickle.load(sys.stdin.buffer)
    try:
        values = SheetValues(data)
        answer: object = values.sheets() if sheet is None else values.read(sheet)
    except MemoryError:
        raise
    except Exception as error:
        answer = str(error)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _answer()
