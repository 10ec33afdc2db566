"""A browser fetches the code of each kind of widget when it first needs it. Nobody has to wait for that."""

import re

from playwright.sync_api import expect

from dss.workspace.store import Store


def test_boxes_that_arrive_after_a_redraw_show_the_study_and_change_nothing(serve, visit):
    tab = visit(serve("steel").url + "/summary")
    held = []
    tab.page.route(re.compile("/NumberInput"), lambda request: held.append(request))
    tab.page.get_by_test_id("stSidebarNav").get_by_role("link", name="2 Simulate").click()
    tab.sees("Ready to run").button("Run").first.click()
    tab.sees("Results are in")
    (request,) = held
    request.continue_()

    expect(tab.main.get_by_role("spinbutton", name="Replications")).to_have_value("20")
    expect(tab.main.get_by_role("spinbutton", name="Seed")).to_have_value("1")
    tab.rest().tab("One run")
    assert Store().current().number == 1

    tab.fill("Replications", 30).go("1 Options").click("Undo").go("2 Simulate")
    expect(tab.main.get_by_role("spinbutton", name="Replications")).to_have_value("20")
