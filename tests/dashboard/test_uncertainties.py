"""The page Uncertainties, on a model whose answers are known."""

from playwright.sync_api import expect
from simulation.toys import PLUGIN, toy

import dss


def test_a_facilitator_adds_an_uncertainty_and_reads_what_it_means(serve, visit, tmp_path):
    # The score is 86 - (x - 3 - shift)², so the option at x = 5 leads when the shift is over 1.
    hill = {"name": "Hill", "metric": "hill", "swing": 1, "value": {"worst": 0, "best": 100}}
    options = [{"name": "Near", "parameters": {"x": 3}}, {"name": "<b>Far</b>", "parameters": {"x": 5}}]
    dss.save(toy(options=options, criteria=[hill], parameters={"sd": 0}), tmp_path / "toy.yaml")
    tab = visit(serve(tmp_path / "toy.yaml", "--plugin", PLUGIN).url + "/uncertainties")
    expect(tab.answer).to_have_text("Every parameter is taken as known.")

    tab.choose("Add a parameter that nobody knows", "Shift").sees("1 parameter is uncertain.")
    tab.fill("From", 5).sees("low (5) is above high (1)")
    tab.fill("To", 4).choose("Might be", "Normal").sees("Standard deviation")
    tab.choose("Might be", "One of some values").fill("Values, with commas", "0, 4").choose("Might be", "Anywhere")
    tab.choose("Add a parameter that nobody knows", "Kind").sees("2 parameters are uncertain.")
    tab.click("Run").sees("Results are in for 2 options × 128 sampled futures × 2 replications.")

    tab.tab("Who leads how often").sees("<b>Far</b> turns out best in 75% of the 128 sampled futures, and Near in 25%.")
    tab.tab("What to find out").sees("Find out “Shift” first: knowing it before choosing is worth 0.5 points.")
    tab.tab("When each leads").sees("<b>Far</b> leads when “Shift” is over 1:")
    assert tab.clipped_tables() == tab.markdown_in_names() == tab.accessibility_faults() == []
    tab.tab("Uncertain parameters").click("Remove").click("Remove").sees("Every parameter is taken as known.")
