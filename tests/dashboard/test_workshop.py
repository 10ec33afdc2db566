"""A facilitator builds and questions a decision without touching YAML."""

import json

import pytest
from making import ranked, scores, table_study
from playwright.sync_api import expect

import dss
from dss.workspace.store import Store


def saved():
    return Store().study(Store().current())


def test_steel_from_the_first_screen_to_a_report(serve, visit, tmp_path):
    tab = visit(serve("steel").url).click("Run")
    expect(tab.answer).to_have_text("Results are in for 10 options × 20 replications.")
    tab.tab("One run").sees("Vessel 1").sees("Safety")
    tab.go("6 Ranking")
    expect(tab.answer).to_contain_text("Scenario 5 leads")
    results = Store().current().results
    tab.slide("Supported queue", 0.4)
    expect(tab.answer).to_contain_text("Scenario 4 leads")
    assert (Store().current().number, Store().current().results) == (1, results)
    tab.click("Throw away")
    expect(tab.answer).to_contain_text("Scenario 5 leads")
    tab.slide("Supported queue", 0.4).click("Keep").go("7 Sensitivity").tab("Value functions")
    tab.choose("Criterion", "Allocation wait").main.get_by_role("slider", name="Level worth 50").press("ArrowRight")
    tab.rest().click("Keep")
    assert saved().criteria[-1].value.midvalue == pytest.approx(15)  # An hour past half-way.
    tab.go("8 Summary")
    assert tab.answer.inner_text().partition(" (Verdict")[0] in tab.download("HTML", tmp_path).read_text("utf-8")

    tab.go("9 Reports").tab("History").fill("Name this moment", "After").click("Take a snapshot")
    tab.choose("From", "1: Open").sees("Criterion Supported queue: swing went from 15").sees("passes from Scenario 5")
    tab.click("Go back to the first").go("6 Ranking")
    expect(tab.answer).to_contain_text("Scenario 5 leads")


def test_a_study_from_a_spreadsheet(serve, visit, tmp_path, cli):
    table = tmp_path / "sites.csv"
    lines = ["Sites, 2030;;", ";;", "Site;Cost;Jobs", "São Luís;1.200,5 €;40", "North;900,0 €;10", "No;1.500,0 €;55"]
    table.write_bytes("\r\n".join(lines).encode("cp1252"))
    tab = visit(serve("steel").url).tab("New from a table").upload(table).sees("Understood: 3 options").sees("1,200.5")
    tab.choose("Higher is better", "Jobs").click("Start the study").go("4 Weights")
    tab.main.get_by_role("button", name="Move Jobs up").click()
    tab.rest().click("Rate them in this order").sees("If the swing on Jobs is worth 100").slide("Cost", 0.8).fill(
        "Rationale for Jobs", "Votes"
    )
    tab.tab("3 Check").sees("Jobs: 10 more is worth €")

    tab.go("3 Criteria").edit_cell(0, 3, "Money").edit_cell(1, 0, "Employment").edit_cell(-1, 0, "Union")
    tab.pick_cell(2, 1, "Judged by the group")
    tab.tab("Judged scores").edit_cell(0, 1, 90).edit_cell(1, 1, 20).edit_cell(2, 1, 0)
    tab.tab("Value functions").choose("Criterion", "Employment").click("Points")
    tab.edit_cell(1, 0, 30).edit_cell(1, 1, 70).edit_cell(0, 1, 5)
    tab.tab("Hard limits").pick_cell(-1, 0, "Cost").edit_cell(0, 1, 1400).edit_cell(0, 3, "Budget")
    tab.sees("No is ruled out. Cost is € 1,500, above the limit of € 1,400")
    tab.go("5 Group").tab("Their swings").edit_cell(-1, 0, "Finance").edit_cell(0, 1, 100).edit_cell(0, 2, 0)
    tab.go("4 Weights").tab("Priorities").edit_cell(0, 3, 2).edit_cell(1, 3, 1).edit_cell(2, 3, 4)
    tab.go("3 Criteria")
    assert [row[-6] for row in tab.cells()][:3] == ["Cost", "Employment", "Union"]

    cost, jobs, union = (study := saved()).criteria
    assert (cost.group, jobs.rationale, jobs.value.points) == ("Money", "Votes", ((10, 5), (30, 70), (55, 100)))
    assert (union.scores, study.limits[0].rationale) == ({"São Luís": 90, "North": 20, "No": 0}, "Budget")
    assert [criterion.priority for criterion in study.criteria] == [2, 1, 4]
    assert study.stakeholders[0].swings == {"Cost": 100, "Employment": 0, "Union": 50}
    by_hand = (2 * 100 * 299.5 / 600 + 4 * 82 + 90) / 7
    expect(tab.go("6 Ranking").answer).to_contain_text(f"São Luís leads with {by_hand:.1f}")
    file = tab.go("9 Reports").download("Study file", tmp_path)
    assert json.loads(cli("run", file, "--json")[1])["ranking"][0]["score"] == pytest.approx(by_hand)

    whole = tab.download("Whole study", tmp_path)
    tab.go("Studies").tab("Open a file").upload(whole).click("Open the study")
    expect(tab.answer).to_contain_text(f"São Luís leads with {by_hand:.1f}")
    assert len(Store().studies()) == 3


def test_a_study_from_a_model(serve, visit, tmp_path):
    tab = visit(serve("steel").url).tab("New from a model").choose("Model", "Ore fleet")
    tab.choose("Criteria to start with", "Plant stoppages").choose("Criteria to start with", "Investment NPV")
    tab.click("Start the study").tab("Shared parameters").choose("Set a parameter", "Horizon").fill(
        "Horizon (years)", 3
    )
    tab.choose("Set a parameter", "Unloading").choose("Unloading", "Triangular").fill("High (days)", 6).sees("90% from")
    tab.tab("Grid of options").choose("Parameters to vary", "Vessels").fill("Vessels", "1 2 3").click("Add 3 options")
    tab.tab("Options").edit_cell(0, 0, "Two").edit_cell(2, 1, 4).edit_cell(-1, 0, "Spare").click("Copy")
    tab.choose("Option", "Spare").click("Delete")
    tab.tab("Futures").edit_cell(-1, 0, "Calm").edit_cell(-1, 0, "Busy").edit_cell(0, 0, "Quiet")
    tab.choose("Future", "Busy").choose("Set a parameter", "Queue level").fill("Queue level", -1).sees("at least 0")
    tab.fill("Queue level", 3).go("2 Simulate").click("Run").go("1 Options")

    study = saved()
    assert {o.name: o.parameters.get("vessels") for o in study.options} == {
        "Two": None,
        "Two copy": None,
        "Vessels 1": 1,
        "Vessels 3": 4,
    }
    assert {f.name: f.parameters for f in study.futures} == {"Quiet": {}, "Busy": {"queue_level": 3}}
    assert (study.parameters["unload_days"]["distribution"], study.parameters["unload_days"]["high"]) == (
        "triangular",
        6,
    )
    tab.edit_cell(3, 1, 3).sees("The results of Vessels 3 are stale").click("Run again").sees("A range moved")
    tab.click("Keep the old ranges").go("6 Ranking")
    headline = tab.answer.inner_text()
    file = tab.go("9 Reports").download("Study file", tmp_path)
    assert f"with {max(scores(ranked(dss.load(file))).values()):.1f}" in headline


def test_an_uploaded_study_reads_no_file_on_the_server(serve, visit, tmp_path):
    (secret := tmp_path / "secret.csv").write_text("option,X\nHidden,1\n")
    (study := tmp_path / "study.yaml").write_text(f"table: {secret}\ntitle: Mine\n")
    tab = visit(serve("steel").url).tab("Open a file").upload(study).sees("Upload that file with it")
    tab.upload(secret).click("Open the study").sees("Hidden")


def test_exits_are_added_in_a_table(serve, visit):
    tab = visit(serve("evacuation").url + "/frame").choose("Set a parameter", "Exits")
    tab.edit_cell(-1, 0, "side", nth=1).sees("Not saved yet").pick_cell(1, 1, "East", nth=1).edit_cell(1, 3, 1.4, nth=1)
    exits = saved().options[0].parameters["exits"]
    assert (list(exits), exits["side"]) == (["main", "side"], {"wall": "east", "position": 0.5, "width_m": 1.4})


def test_a_roster_is_dragged(serve, visit):
    tab = visit(serve("restaurant").url + "/frame").drag_column("Servers", 2, 0.5)
    assert saved().options[0].parameters["stations.counter.servers"] == [4, 4, 3, *[4] * 9]
    tab.main.get_by_role("slider", name="Servers").first.press("ArrowUp")
    assert tab.rest() and saved().options[0].parameters["stations.counter.servers"][:3] == [5, 4, 3]


def test_categories_are_valued_in_a_table(serve, visit, tmp_path):
    risk = {"name": "Risk", "swing": 1, "value": {"levels": {"low": 100, "high": 0}}}
    dss.save(table_study([["A", "low"], ["B", "high"]], [risk], ["option", "Risk"]), tmp_path / "risk.yaml")
    tab = visit(serve(tmp_path / "risk.yaml").url + "/values").tab("Value functions")
    tab.edit_cell(0, 1, 80).edit_cell(1, 1, 10).edit_cell(-1, 0, "medium").edit_cell(2, 1, 40)
    expect(tab.go("6 Ranking").answer).to_have_text("A leads with 80.0, 70.0 ahead of B.")
    assert tab.go("3 Criteria").tab("Value functions").cells() == [["low", "80"], ["high", "10"], ["medium", "40"]]
