"""Swings, their order and value curves are dragged, and the scores follow before the server is told."""

import pytest
from making import ranked, scores, table_study
from playwright.sync_api import expect

import dss
from dss.workspace.store import Store

ROWS = [
    ["Cheap", "Calm", 10, 2, "low"],
    ["Cheap", "Busy", 14, 1, "high"],
    ["Fast", "Calm", 30, 10, "low"],
    ["Fast", "Busy", 26, 8, "low"],
    ["Even", "Calm", 18, 5, "high"],
    ["Even", "Busy", 22, 7, "high"],
]
CRITERIA = [
    {"name": "Cost", "swing": 100, "value": {"better": "lower"}},
    {"name": "Speed", "swing": 40, "value": {"points": [[0, 0], [5, 50], [10, 100]]}},
    {"name": "Risk", "swing": 20, "value": {"levels": {"low": 100, "high": 0}}},
]


def saved():
    return Store().study(Store().current())


@pytest.fixture
def server(serve, tmp_path):
    options = [{"name": "Cheap", "note": "Keeps the <b>old</b> line."}, {"name": "Fast"}, {"name": "Even"}]
    study = table_study(ROWS, CRITERIA, ["option", "future", "Cost", "Speed", "Risk"], options=options)
    dss.save(study, tmp_path / "lines.yaml")
    return serve(tmp_path / "lines.yaml")


def agrees_on_release(tab, release):
    """The scores while held are those that the server gives afterwards. Returns them."""
    held = tab.scores()
    expect(tab.page.locator(".wp-previewing")).to_have_count(1)
    release()
    expect(tab.rest().page.locator(".wp-previewing")).to_have_count(0)
    assert list(tab.scores()) == list(held)
    assert tab.scores() == pytest.approx(held, abs=1e-6)
    return held


def test_scores_follow_a_slider_a_curve_and_the_keyboard(server, visit):
    tab = visit(server.url + "/ranking")
    start = tab.scores()
    # Cheap has the values 90, 15, 50 and Fast 10, 90, 100: they tie at a swing of (75 * 40 + 50 * 20) / 80 on Cost.
    marks = tab.main.locator(".wp-swing").first.locator(".wp-marks i")
    assert [float(mark.get_attribute("data-swing")) for mark in marks.all()] == pytest.approx([50])
    tab.drag("Cost", 0.2).sees("Above 50: Cheap leads")
    expect(tab.answer).to_contain_text("Cheap leads")
    assert agrees_on_release(tab, tab.let_go) == pytest.approx({"Fast": 72.5, "Even": 42.5, "Cheap": 42.5})
    expect(tab.answer).to_contain_text("Fast leads")
    tab.main.get_by_role("slider", name="Speed").focus()
    for _ in range(10):
        tab.page.keyboard.down("ArrowLeft")
    assert agrees_on_release(tab, lambda: tab.page.keyboard.up("ArrowLeft"))["Fast"] == pytest.approx(70)
    assert tab.click("Undo").scores()["Fast"] == pytest.approx(72.5)
    assert (tab.click("Undo").scores(), Store().current().number) == (start, 1)

    tab.main.locator(".wp-scroll").get_by_text("Cheap", exact=True).hover(position={"x": 40, "y": 15})
    expect(tab.page.locator(".wp-description")).to_contain_text("Keeps the <b>old</b> line.")

    tab.go("3 Criteria").tab("Value functions")
    expect(tab.main.locator(".wp-shapes")).to_have_text("CalmBusy")
    handles = tab.main.locator(".wp-handle")
    for criterion, handle, right, down in [
        ("Cost", 1, 40, -30),
        ("Cost", 0, -50, 0),
        ("Speed", 1, -30, -40),
        ("Risk", 1, 0, -90),
    ]:
        before = tab.choose("Criterion", criterion).scores()
        held = agrees_on_release(tab.hold(handles.nth(handle), right, down), tab.let_go)
        assert held != pytest.approx(before)
        assert held == pytest.approx(scores(ranked(saved())), abs=1e-6)
    cost, speed, risk = (criterion.value for criterion in saved().criteria)
    assert (cost.best, 20 < cost.midvalue < cost.worst < 30) == (None, True)  # The end that was left still follows.
    assert (speed.points[1][0] < 5, speed.points[1][1] > 50, risk.levels["high"] > 30) == (True, True, True)
    tab.choose("Criterion", "Speed").main.locator(".wp-curve").dblclick(position={"x": 350, "y": 60})
    assert len(tab.rest() and saved().criteria[1].value.points) == 4
    handles.nth(1).press("Delete")
    assert speed.points[1] not in (tab.rest() and saved().criteria[1].value.points)
    for _ in range(6):
        tab.click("Undo")
    assert tab.scores() == start

    tab.go("4 Weights").hold(tab.main.locator(".wp-order li").last, down=-120).let_go()
    assert [criterion.swing for criterion in saved().criteria] == [67, 33, 100]
    tab.main.get_by_role("button", name="Move Speed up").press("Enter")
    assert [criterion.swing for criterion in (tab.rest() and saved()).criteria] == [33, 67, 100]
    expect(tab.click("Undo").main.locator(".wp-order strong")).to_have_text(["Risk", "Cost", "Speed"])
    tab.click("Rate them in this order").slide("Speed", 0.1)
    assert [criterion.swing for criterion in saved().criteria] == [67, 10, 100]


def test_a_presentation_and_a_viewer_who_follows_but_changes_nothing(server, visit):
    host, viewer = visit(server.url + "/present"), visit(server.url + "/ranking?key=viewer")
    expect(host.page.get_by_test_id("stSidebar")).to_be_hidden()
    for lead in ("3 options", "3 criteria", "Cost weighs most", "Cheap leads", "Cheap"):
        host.page.keyboard.press("PageDown")
        expect(host.answer).to_contain_text(lead)
    host.sees("Verdict").click("Back").slide("Cost", 0.2).click("Keep")
    expect(viewer.answer).to_contain_text("Fast leads")
    expect(host.click("Exit").page.get_by_test_id("stSidebar")).to_be_visible()

    viewer.slide("Cost", 1).sees("Only you see them").go("7 Sensitivity").tab("Value functions")
    viewer.hold(viewer.main.locator(".wp-handle").nth(1), 40, 0).let_go()
    assert Store().current().number == 2
