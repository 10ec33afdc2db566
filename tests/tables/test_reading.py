"""Text tables, as people and programs save them."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.study.results_table import table_data
from dss.tables import sources
from dss.tables.choices import Choices
from dss.tables.importing import read_results
from dss.tables.reading import read_table, read_table_file
from dss.tables.text import delimited

PLAIN = "option,cost,delay\nA,1234.5,2\nB,7.25,-3\n"
ROWS = (("A", 1234.5, 2), ("B", 7.25, -3))


def read(text, **choices):
    return read_table(text.encode(), "t.csv", **choices)


def results(text, **choices):
    return table_data(read_results([("t.csv", text.encode())], Choices(**choices)))


def columns(text, **choices):
    table = read(text, **choices)
    return {name: table.cells(name) for name in table.columns}


FORMS = {
    "plain": PLAIN,
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", " | "),
    "aligned with spaces": "option  cost    delay\nA       1234.5  2\nB       7.25    -3\n",
    "decimal commas": "option;cost;delay\nA;1.234,5;2\nB;7,25;-3\n",
    "quoted decimal commas": 'option,cost,delay\nA,"1234,5",2\nB,"7,25",-3\n',
    "declared separator": "sep=;\noption;cost;delay\nA;1234,5;2\nB;7,25;-3",
    "quotes and spaces": ' "option" , "cost" , "delay" \n"A" , "1,234.5", 2\n B ,7.25 , -3 ',
    "title": "Results\n\n" + PLAIN,
    "title with commas": "Results, fleet study, 2024\n\n" + PLAIN,
    "title with a comma over semicolons": "Results, 2024\noption;cost;delay\nA;1234,5;2\nB;7,25;-3\nSource: us, them",
    "padded title": "Results,,\n,,\n" + PLAIN + ",,\n,,\n",
    "year as title": "2024\n" + PLAIN,
    "settings": "Model,Fleet\nSeed,42\n" + PLAIN,
    "comments": "# made today, by hand, twice\n" + PLAIN + "# end\n",
    "group names": ",Measured,\n" + PLAIN,
    "units": PLAIN.replace("\n", "\n,$,days\n", 1),
    "notes": PLAIN + "\nAll figures are provisional\nSource: planning, finance, stores, works\n",
    "totals": PLAIN + "Total,1241.75,-1\nMean,620.88,-0.5\n",
    "statistics": PLAIN + "Average,620.9,-0.5\nStd. dev.,867.8,3.5\nMin,7.25,-3\nMax,1234.5,2\nCount,2,2\n",
    "title as wide as the table": "Results, fleet, final\n" + PLAIN,
    "Markdown": "| option | cost | delay |\n|---|---:|:-:|\n| A | 1234.5 | 2 |\n| B | 7.25 | -3 |\n",
    "empty rows and columns": ",option,,cost,delay,\n\n,A,,1234.5,2,\n,,,,,\n,B,,7.25,-3,\n",
    "joined files": PLAIN.replace("B,", "\ufeffoption,cost,delay\nB,"),
    "code fence": f"```csv\n{PLAIN}```\n",
    "pandas index": pd.read_csv(io.StringIO(PLAIN)).to_csv(),
    "pandas index twice": "Unnamed: 0.1,Unnamed: 0,option,cost,delay\n0,4,A,1234.5,2\n1,9,B,7.25,-3\n",
    "options as the index": ",cost,delay\nA,1234.5,2\nB,7.25,-3\n",
    "R's write.table": '"option" "cost" "delay"\n"1" "A" 1234.5 2\n"2" "B" 7.25 -3\n',
    "option last, in capitals": "cost,delay, OPTION \n1234.5,2,A\n7.25,-3,B\n",
    "repeated column": "option,cost,delay,cost\nA,1234.5,2,1234.5\nB,7.25,-3,7.25\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_table_gives_the_same_results(form):
    data = results(FORMS[form])
    assert (data.columns, data.rows) == (("option", "cost", "delay"), ROWS)


def test_rows_keep_their_numbers_and_what_is_left_out_is_said():
    table = read("Results\n\noption,cost\nA,1\n\nB,2\nTotal,3\n\nProvisional\n")
    assert table.row_numbers == (4, 6)
    assert [note.split()[1].strip(",") for note in table.notes] == ["1", "9", "7"]
    assert table.preview(1).to_dict("index") == {4: {"option": "A", "cost": 1.0}}


def test_the_command_says_what_was_left_out(cli, tmp_path):
    (tmp_path / "t.csv").write_text(FORMS["totals"])
    (tmp_path / "s.yaml").write_text("table: t.csv\ncriteria: [{name: cost, value: {better: lower}, swing: 1}]")
    code, _, warnings = cli("run", tmp_path / "s.yaml", "--json")
    assert code == 0
    assert "t.csv: Row 4 ('Total') sums up the rows above it" in warnings


def test_rows_that_only_resemble_notes_and_totals_are_kept():
    assert columns("option,cost\nShell,1\nBP,2\nTotal,9\n")["option"] == ["Shell", "BP", "Total"]
    assert "kept as a result" in read("option,cost\nSmall,1\nMedium,2\nMax,9\n").notes[0]
    assert columns("option,cost,delay\nA,1,2\nB,2,3\nC,,\n")["cost"] == [1, 2, None]
    assert columns("option,cost,delay\nA,1,2\nB,2,3\nPlan C: rail,,\n")["cost"] == [1, 2, None]
    assert columns("option,cost,delay\nA,1,2\nB,2,3\nSource locally,4,\n")["cost"] == [1, 2, 4]
    assert columns("option,cost\nA,1\nB,2\nSource locally,tbd\n")["cost"] == [1, 2, "tbd"]
    assert columns("option,cost\nA,tbd\nB,2\nC,3\n")["cost"] == ["tbd", 2, 3]


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("1,234,567.5", 1234567.5, ""),
        ("1.234.567,5", 1234567.5, ""),
        ("12,34,567", 1234567, ""),
        ("1 234", 1234, ""),
        ("1\xa0234,5", 1234.5, ""),
        ("1\u202f234,5", 1234.5, ""),
        ("1’234.5", 1234.5, ""),
        ("0,123", 0.123, ""),
        ("1,234E+05", 123400, ""),
        ("1e6", 1e6, ""),
        (".5", 0.5, ""),
        ("１２．５", 12.5, ""),
        ("−2.5", -2.5, ""),
        ("2.5-", -2.5, ""),
        ("(1,200.50)", -1200.5, ""),
        ("5%", 5, "%"),
        ("-5,5 %", -5.5, "%"),
        ("$1,234", 1234, "$"),
        ("($12)", -12, "$"),
        ("-£12", -12, "£"),
        ("$ -", 0, "$"),
        ("1.234,50 €", 1234.5, "€"),
        ("R$ 10,5", 10.5, "R$"),
        ("Yes", 1, "yes/no"),
        ("FALSE", 0, "yes/no"),
        ("WAHR", 1, "yes/no"),
    ],
)
def test_numbers_as_people_write_them(text, value, unit):
    table = read(f"option;x\nA;{text}\n")
    assert (table.numbers("x").tolist(), table.units.get("x", "")) == ([value], unit)


@pytest.mark.parametrize(
    "text", ["n/a", "nan", "inf", "1e999", "1_000", "1.2.3", "12 34", "1-2", "--1", "(5", "10²", "5 kg", "01.02.2024"]
)
def test_a_cell_that_is_no_number_is_named(text):
    table = read(f"option;x\nA;1\nB;{text}\n")
    assert table.cells("x") == [1, text]
    with pytest.raises(InputError, match=r"t.csv, row 3, column 'x': '.*' is not a number"):
        table.numbers("x")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("option,x\nA,1.234\nB,5\n", 1.234),
        ("option\tx\nA\t1.234\nB\t5.678\n", 1.234),
        ("option;x\nA;1,234\nB;1,5\n", 1.234),
        ("option;x\nA;1,234\nB;1,000,000\n", 1234),
        ("option;x;y\nA;1.234;0,5\n", 1234),
        ("option;x;y\nA;1,234;0,5\n", 1.234),
        ('option,x,y\nA,"1,234",0.5\n', 1234),
        ("option;x;y\nA;1.234;0,5\nB;2.5;1\n", 1.234),
    ],
)
def test_the_decimal_mark_comes_from_the_column_and_then_the_file(text, value):
    assert read(text).numbers("x")[0] == value


@pytest.mark.parametrize(
    "text",
    [
        'option,x\nA,"1,234"\n',
        "option;x\nA;1,234\n",
        "option;x\nA;1.234\n",
        "option\tx\nA\t1.234\nB\t950\n",
        "option;x;y;z\nA;1,234;0,5;0.5\n",
        "option;x\n1.1;1.234\n1.2;950\n",
    ],
)
def test_an_ambiguous_number_is_named_until_the_mark_is_set(text):
    with pytest.raises(InputError, match=r"row 2, column 'x': '1.234' could be .* Set the decimal mark"):
        results(text)
    assert {read(text, decimal=mark).numbers("x")[0] for mark in ".,"} == {1.234, 1234}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("option,cost\n", "nothing below the header"),
        ("A,1\nB,2\n", "no header"),
        ("option,x\nA,5%\nB,0.07\n", "row 3, column 'x': '0.07' is not in the same unit as '5%' in row 2"),
        ("option,x\nA,$5\nB,€7\n", "row 3, column 'x': '€7' is not in the same unit"),
        ("option,x,y\nA,1,2\nB,1,234,3\nC,1,2\n", "row 3: it has 4 cells, but the header has 3"),
        ("option,x\nA,1,5\nB,2,5\n", "row 2: it has 3 cells, but the header has 2"),
        ("option,x,y\nA,1,5,2,5,\nB,2,5,3,5,\n", "row 2: it has 6 cells"),
        ("option,x,y,\nA,1,2,\nB,1,234,3,\n", "row 3: it has 5 cells"),
        ("option,x,y\nA,1,2\nB,3\nC,1,2\n", "row 3: it has 2 cells.*nothing for 'y'"),
        ('option,x\nA,1\n"B,2\nC,3\n', "row 3: a quotation mark"),
        ('option,x\n"A,1\nB,2\n"C",3\n', "row 2: a quotation mark"),
        ("option,x\nA,1\n,2\n", "row 3, column 'option': the option has no name"),
        ("option,future,x\nA,Calm,1\nA,,2\n", "row 3, column 'future': the future has no name"),
        ("option,x\nPlan A,1\nplan a,2\n", "row 3.*'plan a' differs from 'Plan A' in row 2"),
        ("option,Option,x\nA,B,1\n", "more than one column is called 'option'"),
        ("option,option,x\nA,B,1\n", "more than one column is called 'option'"),
        ("<html><table></table></html>", "looks like HTML"),
    ],
)
def test_a_faulty_results_table_gets_one_clear_message(text, message):
    with pytest.raises(InputError, match=message):
        results(text)


def test_results_keep_names_as_text_and_gaps_in_place():
    text = "Replication,Design,FUTURE,x,risk\n1,1.10,2030,5%,yes\n2,No,2030,,partly\n1,Plan\xa0 B,2040,n/a,no\n"
    data = results(text)
    assert data.columns == ("option", "future", "replication", "x", "risk")
    assert data.rows == (
        ("1.10", "2030", 1, 5, "yes"),
        ("No", "2030", 2, None, "partly"),
        ("Plan B", "2040", 1, "n/a", "no"),
    )
    assert (data.units, data.row_numbers) == ({"x": "%"}, (2, 3, 4))


def test_columns_are_found_in_any_case_but_never_guessed():
    table = read('option,"Unit\ncost",t,T,x,x\nA,1,2,3,4,5\n')
    assert table.columns == ("option", "Unit cost", "t", "T", "x (E)", "x (F)")
    assert [table.find(name) for name in (" unit  COST", "T", "x")] == ["Unit cost", "T", None]
    assert table.numeric_columns() == list(table.columns[1:])
    with pytest.raises(InputError, match="Did you mean 'Unit cost'"):
        table.numbers("unit_costs")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\t2.5\n2\t3.5\n1\t4\n", {"Column 1": [1, 2, 1], "Column 2": [2.5, 3.5, 4]}),
        ("1\t2,5\n2\t3,5\n", {"Column 1": [1, 2], "Column 2": [2.5, 3.5]}),
        ("1 2,5\n2 3,5\n", {"Column 1": [1, 2], "Column 2": [2.5, 3.5]}),
        ("0.5,2.5\n1.5,3\n", {"Column 1": [0.5, 1.5], "Column 2": [2.5, 3]}),
        ("1,5\n2,7\n3,4\n", {"Column 1": [1, 2, 3], "Column 2": [5, 7, 4]}),
        ("# t y\n1.0e+00 2.5e+00\n2.0e+00 3.0e+00\n", {"t": [1, 2], "y": [2.5, 3]}),
        ("t,y\n1,5\n2,7\n", {"t": [1, 2], "y": [5, 7]}),
        ("t,y\ns,kg\n1,5\n2,7\n", {"t": [1, 2], "y": [5, 7]}),
        ("2024-01-01,5\n2024-01-02,7\n", {"Column 1": ["2024-01-01", "2024-01-02"], "Column 2": [5, 7]}),
        ("option,2030,2040\nA,1,2\n", {"option": ["A"], "2030": [1], "2040": [2]}),
        ("Plan,2030,2040\nA,1,2\n", {"Plan": ["A"], "2030": [1], "2040": [2]}),
        (",0\n0,1.5\n1,2.5\n", {"0": [1.5, 2.5]}),
        ("7", {"Column 1": [7]}),
        ("1.234\n2.345\n", {"Column 1": [1.234, 2.345]}),
        ("1,5\n12\n2,25\n", {"Column 1": [1.5, 12, 2.25]}),
        ("1\n2\noops\n3\n", {"Column 1": [1, 2, "oops", 3]}),
        ("Service time\n1,5\n2,25\n", {"Service time": [1.5, 2.25]}),
        ("Loss\n1 234,5\n2 345,5\n", {"Loss": [1234.5, 2345.5]}),
        ("Time, min\n1.5\n2.5\n", {"Time, min": [1.5, 2.5]}),
        ("Survey, May\n\nhours\n3\nn/a\n5\n\nSource: the log\n", {"hours": [3, "n/a", 5]}),
        ('hours\n3\n""\n5\n', {"hours": [3, 5]}),
        ("option\nPlan 1\nPlan 2\n", {"option": ["Plan 1", "Plan 2"]}),
    ],
)
def test_series_and_samples(text, expected):
    assert columns(text) == expected


def test_a_gap_in_a_single_column_is_pointed_out():
    assert "1 empty row" in read("hours\n3\n\n5\n").notes[-1]


def test_one_column_of_decimal_commas_is_not_taken_for_two():
    text = "3,5\n1,25\n7,5\n"
    with pytest.raises(InputError, match="'3,5' could be one number or two columns"):
        read(text)
    assert columns(text, decimal=",") == {"Column 1": [3.5, 1.25, 7.5]}
    assert columns(text, decimal=".") == {"Column 1": [3, 1, 7], "Column 2": [5, 25, 5]}


@pytest.mark.parametrize("name", ["aircondit", "danishuni", "groundbeef"])
def test_published_samples_read_as_numpy_reads_them(reference, name):
    path = reference / "public" / "fit" / f"{name}.csv"
    table = read_table_file(path)
    assert table.numbers(table.columns[0]).tolist() == np.loadtxt(path, skiprows=1).tolist()


@given(
    st.lists(st.tuples(*[st.floats(-1e12, 1e12)] * 2), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (",", ",")]),
    st.sampled_from(["Plan {}", 'The "big" one, {}', "A;{}"]),
)
def test_what_the_csv_module_writes_is_read_back_exactly(values, dialect, name):
    separator, mark = dialect
    file = io.StringIO()
    rows = [[name.format(at), *(repr(x).replace(".", mark) for x in pair)] for at, pair in enumerate(values)]
    csv.writer(file, delimiter=separator).writerows([["option", "x", "y"], *rows])
    expected = tuple((name.format(at), *pair) for at, pair in enumerate(values))
    assert results(file.getvalue(), decimal=mark).rows == expected


def test_limits_and_missing_files(monkeypatch, tmp_path):
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read("a,b\n" + "1,2\n" * 5_000 + "," * 5_000)
    with pytest.raises(InputError, match="20,001 columns"):
        read("1.5," * 20_000)
    with pytest.raises(InputError, match="no file"):
        read_table_file(tmp_path / "absent.csv")
    monkeypatch.setattr(delimited, "TABLE_CELLS", 5)
    with pytest.raises(InputError, match="limit of 5 cells"):
        read(PLAIN)
    monkeypatch.setattr(sources, "TABLE_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(PLAIN)
