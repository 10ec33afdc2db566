"""Drafts of table editors, and tables split to fit the page."""

from dss.charts.text_table import TextTable
from dss.dashboard.widgets import drafts, table_widths
from dss.dashboard.widgets.drafts import Draft


def test_a_draft_gives_way_to_rows_that_the_study_has_changed_since():
    a, b, c = ({"name": name, "cost": 1} for name in "abc")
    draft = Draft([a, b, c], [(0, a | {"cost": -1}), (1, b | {"cost": -2}), (None, {"name": "d"})], "why")
    drafts.keep(7, "options", draft)
    now = [b | {"cost": 5}, a, c, {"name": "e", "cost": 1}]
    assert drafts.find(7, "options").over(now) == [
        (0, now[0]),
        (1, a | {"cost": -1}),
        (3, now[3]),
        (None, {"name": "d"}),
    ]
    assert (drafts.find(7, "futures"), drafts.find(8, "options")) == (None, None)
    drafts.keep(7, "options", None)
    assert drafts.find(7, "options") is None


def test_a_wide_table_keeps_every_cell_and_repeats_its_names():
    headings = ["Option", *(f"Criterion {number}" for number in range(30))]
    table = TextTable(headings, [["A", *(f"{1000 * number:,}" for number in range(30))]], range(1, 31))
    parts = table_widths.parts(table)
    assert len(parts) > 1
    assert all(part.rows[0][0] == "A" and list(part.numeric) == list(range(1, len(part.headings))) for part in parts)
    assert [cell for part in parts for cell in part.rows[0][1:]] == table.rows[0][1:]
    assert len(table_widths.parts(TextTable(headings[:5], [table.rows[0][:5]]))) == 1
