"""What an xlsx sheet says that calamine does not pass on: its extent, units in formats, errors and bare formulas."""

import posixpath
import re
import zipfile
from functools import cache

from dss.tables.grid import UNCALCULATED, check_size
from dss.tables.numerals import numeral
from dss.tables.workbooks.markup import Attributes, Markup, Place, parse_part

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"} | dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")
"""Excel spells out the built-in currency formats where they show anything but dollars."""
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')


class XlsxParts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        book = self._elements("xl/workbook.xml", {"sheet", "calcPr"})
        links = self._elements("xl/_rels/workbook.xml.rels", {"Relationship"})
        targets = {link["Id"]: posixpath.join("/xl", link["Target"]).lstrip("/") for _, link in links}
        self._sheets = {
            sheet["name"]: targets.get(next(value for key, value in sheet.items() if key.endswith(":id")), "")
            for tag, sheet in book
            if tag == "sheet"
        }
        self._awaits_calculation = any(element.get("fullCalcOnLoad") in ("1", "true") for _, element in book)
        self._style_units = self._read_styles()

    def markup(self, sheet: str, where: str) -> Markup:
        scan = _SheetScan(self._style_units, where)
        parse_part(self._archive, self._member(self._sheets[sheet]), scan.start, scan.text)
        scan.close_cell()
        # Programs that cannot calculate write 0 for every result, and ask the spreadsheet to put that right.
        if self._awaits_calculation and not scan.has_results:
            scan.markup.faults |= dict.fromkeys(scan.zero_results, UNCALCULATED)
        return scan.markup

    def _read_styles(self) -> dict[str, str]:
        if "xl/styles.xml" not in self._members:
            return {}
        formats, used, section = dict(_BUILT_IN_FORMATS), [], ""
        for tag, element in self._elements("xl/styles.xml", {"numFmt", "xf", "cellXfs", "cellStyleXfs", "dxfs"}):
            if tag == "numFmt" and section != "dxfs":
                formats[element.get("numFmtId", "")] = element.get("formatCode", "")
            elif tag == "xf" and section == "cellXfs":
                used.append(element.get("numFmtId", ""))
            elif tag not in ("numFmt", "xf"):
                section = tag
        return {str(style): unit for style, key in enumerate(used) if (unit := _unit(formats.get(key, "")[:255]))}

    def _elements(self, member: str, tags: set[str]) -> list[tuple[str, Attributes]]:
        found = []

        def keep(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in tags:
                found.append((tag, attributes))

        parse_part(self._archive, self._member(member), keep)
        return found

    def _member(self, path: str) -> str:
        return self._members[posixpath.normpath(path).lower()]


def _unit(code: str) -> str:
    """The percent or currency sign that a number format shows."""
    positive = code.split(";")[0]
    if "%" in _LITERAL.sub("", positive):
        return "%"
    shown = re.sub(r"[_*].|\[(?!\$)[^\]]*\]", "", re.sub(r"\[\$([^-\]]*)[^\]]*\]", r"\1", positive))
    number = numeral("1 " + re.sub(r'["\\#0?,.() -]', "", shown))
    return number.unit if number and number.unit != "%" else ""


class _SheetScan:
    """Follows a sheet's XML cell by cell."""

    def __init__(self, style_units: dict[str, str], where: str) -> None:
        self.markup = Markup()
        self.zero_results: list[Place] = []
        self.has_results = False
        self._style_units = style_units
        self._where = where
        self._row = self._column = -1
        self._height = self._width = 0
        self._cell: Attributes = {}
        self._tag = self._value = ""
        self._formula = self._filled = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._tag = tag = tag.rpartition(":")[2]
        if tag == "c":
            self.close_cell()
            self._cell = attributes
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(letters) :]) - 1, _column_index(letters)
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self._filled = True
        elif tag == "f":
            self._formula = self._filled = True
        elif tag == "row":
            self.close_cell()
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "extLst":  # its formulas belong to no cell
            self.close_cell()
            self._row = -1

    def text(self, text: str) -> None:
        if self._tag == "v":
            self._value += text.strip()

    def close_cell(self) -> None:
        if self._filled and self._row >= 0:
            place, kind = (self._row, self._column), self._cell.get("t")
            if self._row >= self._height or self._column >= self._width:
                self._height, self._width = max(self._height, self._row + 1), max(self._width, self._column + 1)
                check_size(self._height, self._width, self._where)
            if kind == "e":
                self.markup.faults[place] = self._value or "#N/A"
            elif self._formula and not self._value and kind not in ("str", "inlineStr"):
                self.markup.faults[place] = UNCALCULATED
            elif self._formula and self._value == "0":
                self.zero_results.append(place)
            elif self._formula:
                self.has_results = True
            if unit := self._style_units.get(self._cell.get("s", "0")):
                self.markup.units[place] = unit
        self._value = ""
        self._formula = self._filled = False


@cache
def _column_index(letters: str) -> int:
    if not re.fullmatch(r"[A-Za-z]{1,3}", letters):
        raise ValueError(f"'{letters}' is not a column.")
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1
