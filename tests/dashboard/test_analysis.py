"""An analyst's visit: fit an input, choose the warm-up and the replications, and analyse a file."""

import numpy as np
from playwright.sync_api import expect

STUDY = """
title: A busy desk
model: queue_network
run: {replications: 6}
parameters:
  horizon: 400
  sources: {customers: {gap: {distribution: exponential, mean: 1}, to: desk}}
  stations: {desk: {servers: 1, service: {distribution: exponential, mean: 0.8}}}
options: [{name: One server}, {name: Two servers, parameters: {stations.desk.servers: 2}}]
criteria: [{name: Waiting, metric: desk.wait, value: {better: lower}, swing: 100}]
"""


def test_an_analyst_prepares_a_study(serve, visit, tmp_path):
    (tmp_path / "desk.yaml").write_text(STUDY)
    seconds = np.random.default_rng(1).lognormal(3.5, 0.7, 200)
    (tmp_path / "service.csv").write_text("Service (s)\n" + "\n".join(f"{value:.2f}" for value in seconds))
    (tmp_path / "shop.txt").write_text("93\n113\n107\n103\n112\n103\n112\n100\n98\n105\n")
    tab = visit(serve(tmp_path / "desk.yaml").url + "/inputs")

    tab.upload(tmp_path / "service.csv")
    expect(tab.answer).to_contain_text("is lognormal")
    tab.choose("Parameter", "Desk: Service").click("Use lognormal in the study")
    tab.sees("The study uses this fit").sees("is lognormal, mean 0.6")

    tab.go("Simulate").click("Run").go("Output analysis")
    expect(tab.answer).to_contain_text("The means run from")
    tab.tab("Compare").sees("Two servers is lower than One server")
    tab.tab("Replications").fill("Target half-width", 90).sees("fewer than the study has now")
    tab.fill("Target half-width", 15)
    needed = tab.answer.inner_text().split()[0]
    tab.click(f"Use {needed} replications in the study").sees(f"The study is set to {needed} replications")
    tab.tab("Warm-up").sees("Welch's plot").fill("Cut at", 50).click("Use a warm-up of 50 minutes")
    tab.sees("The study's warm-up is 50 minutes")
    tab.tab("Factorial").choose("Factors", "Demand").choose("Factors", "Target wait").click("Run the factorial")
    expect(tab.answer).to_contain_text("Demand has an effect")

    tab.tab("Percentiles").press("A file").upload(tmp_path / "shop.txt")
    expect(tab.answer).to_contain_text("the mean is 104.6 ± 4.71")
    tab.tab("Validate").fill("Real mean", 99).press("Show the steps").sees("Reject the model").sees("= 2.6888")
    tab.tab("Compare").sees("needs two designs")
    tab.go("Input fitting").sees("The study uses this fit")


def test_a_study_of_one_replication_is_led_to_batch_means(serve, visit):
    tab = visit(serve("rolling-mill").url)
    tab.go("Simulate").click("Run").go("Output analysis").sees("analyse one long run under Batch means")
    expect(tab.main.get_by_test_id("stAlertContentError")).to_have_count(0)
    tab.tab("Batch means").sees("The 5 replications are identical, so they count as one.")
