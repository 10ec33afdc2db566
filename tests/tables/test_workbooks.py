"""Workbooks, written by openpyxl, XlsxWriter and pandas."""

import datetime
import io
import random
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from dss.common.errors import InputError
from dss.study.results_table import table_data
from dss.tables.importing import read_results
from dss.tables.reading import read_table
from dss.tables.workbooks import sheet_values, sheets

ROWS = [["option", "cost"], ["A", 1.234], ["B", 950]]
SHEET = "xl/worksheets/sheet1.xml"


def book(rows=ROWS, edit=lambda sheet: None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    edit(workbook.active)
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def formulas(*results):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ROWS[0])
        for row, result in enumerate(results, 1):
            sheet.write(row, 0, f"Plan {row}")
            sheet.write_formula(row, 1, "=1+1", None, result)
    return file.getvalue()


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def results(data):
    return table_data(read_results([("t.xlsx", data)]))


def read(data, **choices):
    return read_table(data, "t.xlsx", **choices)


def test_stored_numbers_are_never_in_doubt_but_typed_ones_may_be():
    assert read(book(), decimal=",").numbers("cost").tolist() == [1.234, 950]
    data = book([*ROWS, ["C", "1,234"]])
    with pytest.raises(InputError, match="row 4, column 'cost': '1,234' could be"):
        read(data).numbers("cost")
    assert read(data, decimal=",").numbers("cost").tolist() == [1.234, 950, 1.234]


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("0%", "7%"),
        ("0.0%;[Red]-0.0%", "7.0%"),
        ('0.00"%"', "0.07"),
        ('"$"#,##0.00_);("$"#,##0.00)', "$0.07"),
        ("#,##0.00\\ [$€-407]", "0.07 €"),
        ("0.00E+00", "7.00E-02"),
    ],
)
def test_a_formatted_cell_reads_as_its_csv_does(code, shown):
    data = book([["option", "x"], ["A", 0.07]], lambda sheet: setattr(sheet["B2"], "number_format", code))
    ours, theirs = results(data), results(f"option,x\nA,{shown}".encode())
    assert (ours.rows, ours.units) == (theirs.rows, theirs.units)


def test_names_dates_and_flags():
    day = datetime.datetime(2030, 1, 2)
    data = book([[], [None, "Title"], [None, "option", 2040, "day", "ok"], [None, 2030, 1e-7, day, True]])
    table = read(data)
    assert results(data).rows == (("2030", 1e-7, "2030-01-02", 1),)
    assert (table.columns, table.row_numbers) == (("option", "2040", "day", "ok"), (4,))


def test_options_merged_down_by_pandas_name_every_row():
    file = io.BytesIO()
    frame = pd.DataFrame({"option": list("AABB"), "replication": [1, 2, 1, 2], "x": [1, 2, 3, 4]})
    frame.set_index(["option", "replication"]).to_excel(file)
    assert read(file.getvalue()).texts("option") == list("AABB")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (book([*ROWS, ["C", "=B2*2"]]), "row 4, column 'cost': the formula was saved without its result"),
        (formulas(0, 0), "row 2, column 'cost': the formula was saved without its result"),
        (formulas(2, "#DIV/0!"), "row 3, column 'cost': the cell shows the error #DIV/0!"),
        (book([*ROWS, ["C"]]), "row 4, column 'cost': the cell is empty"),
        (book(edit=lambda sheet: sheet.cell(1_048_576, 16_384, "x")), "row 1,048,576 and column 16,384.*stray cell"),
        (book([]), "it is empty"),
        (book()[:-40], "damaged"),
        (zipped({"word/document.xml": "<a/>"}), "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_workbook_gets_one_clear_message(data, message):
    with pytest.raises(InputError, match=message):
        read(data).numbers("cost")


def test_formulas_give_their_saved_results():
    assert read(formulas(2, 0)).numbers("cost").tolist() == [2, 0]


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    assert len(read(book(edit=lambda sheet: setattr(sheet.cell(1_048_576, 16_384), "number_format", "0%")))) == 2


def test_the_first_visible_sheet_with_a_table_is_read_unless_one_is_chosen():
    def add_sheets(sheet):
        sheet.title = "Results"
        old, cover = sheet.parent.create_sheet("Old", 0), sheet.parent.create_sheet("Cover", 0)
        for row in [["option", "cost"], ["A", 1], ["B", 2]]:
            old.append(row)
        old.sheet_state = "hidden"
        for row in [["Fleet study"], ["Author", "Planning"], ["Version", 3], ["Status", "Draft"]]:
            cover.append(row)

    data = book(edit=add_sheets)
    table = read(data)
    assert (table.sheet, table.sheets) == ("Results", ("Cover", "Old", "Results"))
    assert "Sheet 'Results' was read" in table.notes[0]
    assert read(data, sheet=" old").numbers("cost").tolist() == [1, 2]
    with pytest.raises(InputError, match="Did you mean 'Results'"):
        read(data, sheet="Result")


def ods(rows):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    content = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="Results">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content})


def test_an_ods_percentage_reads_as_it_is_shown():
    header = '<table:table-cell office:value-type="string"><text:p>x</text:p></table:table-cell>'
    cell = '<table:table-cell office:value-type="percentage" office:value="0.07"/>'
    twice = f'<table:table-row table:number-rows-repeated="2">{cell}</table:table-row>'
    table = read(ods(f"<table:table-row>{header}</table:table-row>{twice}"))
    assert (table.numbers("x").tolist(), table.units) == ([7, 7], {"x": "%"})


def test_the_unpacked_size_is_limited_whatever_the_archive_states(monkeypatch):
    monkeypatch.setattr(sheets, "UNPACKED_BYTES", 50_000)
    file = io.BytesIO(book())
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 60_000)
        archive.getinfo("xl/padding.xml").file_size = 10
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(file.getvalue())


def test_a_larger_workbook_is_read_in_a_process_of_its_own(monkeypatch):
    data = book([["option", "x"], *(["A", row / 8] for row in range(2_000))])
    assert read(data).numbers("x").tolist() == [row / 8 for row in range(2_000)]
    monkeypatch.setattr(sheet_values, "_MOST_SECONDS", 0)
    with pytest.raises(InputError, match="too large to read"):
        read(data)


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (SHEET, rb'<dimension ref="[^"]*"', b'<dimension ref="A1:XFD1048576"'),
        ("xl/sharedStrings.xml", rb'uniqueCount="[0-9]+"', b'uniqueCount="99999999999"'),
    ],
)
def test_a_size_that_is_only_claimed_is_not_allocated(part, old, new):
    parts = unzipped(formulas(2, 3))
    parts[part], changes = re.subn(old, new, parts[part])
    assert (changes, len(read(zipped(parts)))) == (1, 2)


def test_mangled_workbooks_never_end_in_a_traceback():
    rng = random.Random(1)
    original = unzipped(formulas(2, 0, "#N/A"))
    names = [name for name in original if re.search("sheet1|workbook|Strings|styles", name)] + [SHEET] * 4
    outcomes = set()
    for _ in range(400):
        name = rng.choice(names)
        spot = rng.choice(list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+|<[^>]*>', original[name])))
        new = rng.choice([b"", b"0", b"-1", b"e", b"s", b"A0", b"ZZZ9", b"99999999999", b"1e999", b"NaN", b"<c/>"])
        data = zipped(original | {name: original[name][: spot.start()] + new + original[name][spot.end() :]})
        try:
            outcomes.add(type(results(data)).__name__)
        except InputError as error:
            outcomes.add(error.where[:6])
    assert outcomes == {"TableData", "t.xlsx"}
