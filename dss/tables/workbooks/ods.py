"""What an ods sheet says that calamine does not pass on: its extent, percentages, errors and bare formulas."""

import zipfile

from dss.tables.grid import UNCALCULATED, check_size
from dss.tables.workbooks.markup import Attributes, Markup, parse_part


class OdsParts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def markup(self, sheet: str, where: str) -> Markup:
        scan = _SheetScan(sheet, where)
        parse_part(self._archive, "content.xml", scan.start)
        return scan.markup


class _SheetScan:
    """Follows one sheet's rows and cells, either of which may stand for a run of like ones."""

    def __init__(self, sheet: str, where: str) -> None:
        self.markup = Markup()
        self._sheet = sheet
        self._where = where
        self._inside = False
        self._rows = self._columns = range(0)
        self._width = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._inside = attributes.get("table:name") == self._sheet
        elif self._inside and tag == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated", "1"))
            self._columns = range(0)
        elif self._inside and tag in ("table:table-cell", "table:covered-table-cell"):
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated", "1"))
            if "office:value-type" in attributes or "table:formula" in attributes:
                self._cell(attributes)

    def _cell(self, attributes: Attributes) -> None:
        self._width = max(self._width, self._columns.stop)
        check_size(self._rows.stop, self._width, self._where)
        places = ((row, column) for row in self._rows for column in self._columns)
        kind = attributes.get("office:value-type")
        if kind is None:
            self.markup.faults |= dict.fromkeys(places, UNCALCULATED)
        elif attributes.get("calcext:value-type") == "error":
            self.markup.faults |= dict.fromkeys(places, "#ERROR!")
        elif kind == "percentage":
            self.markup.units |= dict.fromkeys(places, "%")


def _next(run: range, length: str) -> range:
    return range(run.stop, run.stop + max(1, int(length)))
