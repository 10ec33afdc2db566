"""An analyst screens a model and a file, fills in the record and verifies the model."""

from playwright.sync_api import expect

from dss.common.resources import SCENARIOS
from dss.workspace.store import Store

STUDY = """
title: A desk
model: queue_network
run: {replications: 4}
parameters:
  horizon: 200
  sources:
    customers: {gap: {distribution: exponential, mean: 2}, to: desk}
  stations:
    desk: {servers: 1, service: {distribution: exponential, mean: 1.5}}
"""


def test_screening_record_and_checks(serve, visit, tmp_path):
    (tmp_path / "desk.yaml").write_text(STUDY)
    tab = visit(serve(tmp_path / "desk.yaml").url + "/screening")
    tab.sees("Choose the parameters to screen.")
    tab.choose("Factors", "Desk: Service").choose("Factors", "Servers")
    tab.fill(" low", 1, nth=1).fill(" high", 3, nth=1).click("Run the screening")
    expect(tab.answer).to_contain_text("2 of 2 factors matter")
    tab.tab("Best setting").sees("It needs a confirming run").click("Search the factors that matter")
    tab.sees("for a search over all 2 factors").click("Add the best as options")
    tab.sees("In the study: Screened 1, Screened 2 and Screened 3")

    tab.press("A file").upload(SCENARIOS / "screening" / "automotive-cell.csv")
    expect(tab.answer).to_contain_text("The largest effect is G")
    tab.press("Published examples").tab("ANOVA and residuals").sees("explains 26% of the variation")

    tab.go("Record and checks").fill("Objectives", "Halve the wait\n*Keep* the cost")
    tab.edit_cell(-1, 0, "Desk").edit_cell(0, 2, "It is the bottleneck").edit_cell(-1, 0, "Car park")
    tab.tab("Review").press("Credibility: the client trusts it too.").sees("1 of 11 checks done")
    tab.tab("Means").sees("Means in place of distributions change")
    tab.tab("Extremes").click("Run the extremes").sees("The model failed in none of")
    tab.tab("Event trace").sees("arrives")

    store = Store()
    study = store.study(store.current())
    assert study.options[1].parameters["stations.desk.servers"] == 3
    assert study.record.objectives == ("Halve the wait", "*Keep* the cost")
    scope = [(row.component, row.included, row.reason) for row in study.record.scope]
    assert scope == [("Desk", True, "It is the bottleneck"), ("Car park", True, "")]
    assert [check.done for check in study.record.review[:3]] == [False, True, False]
