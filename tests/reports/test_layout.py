"""Properties of axes and of tables fitted to a width."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.charts.text_table import TextTable
from dss.reports.axes import round_axis
from dss.reports.layout import generous, grids, line_count


@given(st.lists(st.floats(-1e15, 1e15), min_size=1, max_size=5), st.integers(2, 6))
def test_an_axis_holds_its_values_in_a_few_steps(values, steps):
    axis = round_axis(values, steps)
    assert all(-1e-6 <= axis.place(value) <= 1 + 1e-6 for value in values)
    assert 2 <= len(axis.ticks) <= steps + 2


@given(st.lists(st.text("aW i", max_size=200), min_size=1, max_size=40), st.floats(55, 100))
def test_a_wide_table_is_split_without_losing_a_column(names, width):
    table = TextTable(["Option", *names], [["A", *map(str, range(len(names)))]], range(1, len(names) + 1))
    parts = grids(table, 1, width, generous)
    assert [cell.text for part in parts for cell in part.rows[0][1:]] == names
    assert all(part.rows[1][0].text == "A" and sum(part.widths) == pytest.approx(width) for part in parts)


@pytest.mark.parametrize(
    ("text", "lines"), [("", 1), ("abcd efghi", 1), ("abcde fghij", 2), ("a\nb", 2), ("x" * 25, 3)]
)
def test_lines_are_counted_as_a_typewriter_would_break_them(text, lines):
    assert line_count(text, 10, lambda words, _bold: len(words)) == lines
