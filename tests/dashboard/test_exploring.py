"""What if, search and replicate until decided, on a model whose answers are known."""

from playwright.sync_api import expect
from simulation.toys import PLUGIN, toy

import dss


def test_a_facilitator_tries_a_change_searches_and_decides(serve, visit, tmp_path):
    # The score is 90 - (x - 3)² - (y + 2)², and 5 more if fancy.
    hill = {"name": "Hill", "metric": "hill", "swing": 1, "value": {"worst": 0, "best": 100}}
    options = [{"name": "<b>Near</b>", "parameters": {"x": 2, "y": 1}}, {"name": "Far", "parameters": {"x": 8, "y": 4}}]
    dss.save(toy(options=options, criteria=[hill], parameters={"sd": 0}), tmp_path / "toy.yaml")
    tab = visit(serve(tmp_path / "toy.yaml", "--plugin", PLUGIN).url + "/what_if")
    if tab.button("Run").count():
        tab.click("Run")
    expect(tab.answer).to_have_text("Move a slider to try a change to <b>Near</b>, which scores 80.0.")

    tab.slide("Y", 0)
    expect(tab.answer).to_have_text("The trial leads with 85.0, 5.0 ahead of <b>Near</b>.")
    tab.click("Reset").sees("Move a slider")
    tab.slide("Y", 0).go("Search for options").go("What if").sees("The trial leads with 85.0")
    tab.click("Keep as an option").sees("What if is now an option").sees("What if, which scores 85.0")

    tab.go("Search for options").sees("Choose what may vary")
    tab.click("Vary what the options vary").choose("Parameters to vary", "Kind")
    tab.fill("Y from", 99).sees("From should be below To")
    tab.fill("Y from", -5).fill("in steps of", 1).click("Limit a total").fill("is at most", -99)
    tab.sees("No design can meet a limit").fill("is at most", -1).click("Search")
    expect(tab.answer).to_have_text("The best design scores 93.0, 8.0 ahead of What if.")
    tab.click("Add to the study").sees("See the added designs")
    assert "has changed since" not in tab.text

    tab.go("Simulate").tab("Replicate until decided").click("Decide").sees("Decided after 10 replications: Design 1.")
    tab.click("Give every option 10 replications").sees("4 options × 10 replications").sees("Decided after 10")
    tab.go("Search for options").sees("The study has changed since this search")


def test_a_study_whose_plugin_is_not_loaded_does_not_bar_the_others(serve, visit, tmp_path):
    dss.save(toy(), tmp_path / "toy.yaml")
    visit(serve(tmp_path / "toy.yaml", "--plugin", PLUGIN).url).click("Run")
    tab = visit(serve().url).sees("add --plugin FILE").go("6 Ranking").sees("add --plugin FILE")
    tab.go("Studies").click("Open").sees("Verdict")


def test_a_slider_holds_an_uncertainty_for_every_option_and_a_list_is_dragged(serve, visit, tmp_path):
    """The best x is 3 + shift. A replication takes 20 ms, so the answer starts as a first look."""
    hill = {"name": "Hill", "metric": "hill", "swing": 1, "value": {"worst": 0, "best": 100}}
    options = [{"name": f"At {x}", "parameters": {"x": x, "faulty": [x + 10, 20, 30]}} for x in (3, 5)]
    sampling = {"run": {"samples": 16, "replications": 2}, "uncertainties": {"shift": {"low": 0, "high": 4}}}
    dss.save(
        toy(options=options, criteria=[hill], parameters={"sd": 0, "sleep": 0.02}, **sampling), tmp_path / "toy.yaml"
    )
    tab = visit(serve(tmp_path / "toy.yaml", "--plugin", PLUGIN).url + "/what_if")
    if tab.button("Run").count():
        tab.click("Run")
    tab.sees("Move a slider to try a change to At 5").slide("Shift", 0.05)
    expect(tab.answer).to_contain_text("If 'Shift' is 0: We recommend At 3")
    tab.click("Reset").sees("Move a slider").drag_column("Faulty", 1, 0.9)
    expect(tab.answer).to_contain_text("level with At 5")
