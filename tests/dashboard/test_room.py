"""Roles, voting, and work that survives a crash."""

import re

from making import table_study
from playwright.sync_api import expect

import dss
from dss.workspace.store import Store

PHONE = {"width": 390, "height": 844}
LABELS = ".ytick text, .wp-bar-name"
NAMES = ["=1+1", "<b>x</b>", "**x** $a$ [y](z)", "São Luís – Łódź"]


def links_of(server):
    return {role.lower(): link for role, link in re.findall(r"(\w+) +(http\S+key=\S+)", server.log.read_text())}


def test_a_vote_from_a_phone_and_what_each_link_may_see(serve, visit):
    server = serve("steel-published", "--links")
    links = links_of(server)
    for address in ("/ranking", "/?key=facilitator"):  # A deep link is this server's first request.
        stranger = visit(server.url + address).sees("You need a link")
        assert not re.search("Scenario|Ore fleet|Workshop", stranger.page.inner_text("body"))

    host = visit(links["facilitator"])
    assert "key=" not in host.page.url
    host.visit(server.url + "/group").tab("Vote")
    phone = visit(links["participant"], **PHONE).sees("No round is open")
    host.click("Open a round").sees(links["participant"])
    assert phone.sees("from 18 days").rest().markdown_in_names() == []
    phone.fill("Your name", "Ana").click("Send my ballot").sees("Thank you, Ana")
    host.sees("Round 1 is open, with 1 ballot")
    phone.visit(phone.page.url).sees("Thank you, Ana").slide("Plant stoppages", 1).click("Send my ballot")
    phone.click("Someone else votes on this device").fill("Your name", "ana").click("Send my ballot")
    phone.sees("already voted").fill("Your name", "Bo").click("Send my ballot")
    host.sees("with 2 ballots").click("Close the round").press("Reveal the spread").sees("Where they disagree")
    phone.sees("No round is open")
    host.click("Adopt as stakeholders").click("Adopt the mean as the agreed swings")
    study = Store().study(Store().current())
    assert [(p.name, p.swings["Plant stoppages"]) for p in study.stakeholders[-2:]] == [("Ana", 100), ("Bo", 50)]
    assert [round(c.swing) for c in study.criteria[:2]] == [100, 68]

    phone.visit(links["participant"].replace("/?", "/ranking?")).sees("Your ballot")
    assert "Scenario" not in phone.text
    viewer = visit(links["viewer"].replace("/?", "/frame?"), **PHONE).sees("Scenario")
    viewer.page.keyboard.press("Escape")
    number = Store().current().number
    viewer.press("Try your own weights").slide("Chartering", 0).sees("Only you see them")
    assert (viewer.button("Keep").count(), viewer.button("Undo").count(), Store().current().number) == (0, 0, number)

    host.go("9 Reports").tab("Links").click("Revoke the viewer link")
    viewer.click("Throw away").sees("You need a link")
    second, third = visit(links["facilitator"]), visit(links["facilitator"].replace("/?", "/weights?"))
    host.click("Revoke the facilitator link").visit(server.url).sees("Gallery")
    second.click("Undo").sees("You need a link")
    third.main.get_by_role("button", name="Move Chartering up").click()  # What a component sends is checked too.
    third.sees("You need a link")
    assert Store().current().number == number


def test_a_killed_server_has_every_acknowledged_edit_and_a_stale_tab_overwrites_none(serve, visit):
    server = serve("steel")
    tab = visit(server.url).click("Run").go("4 Weights").tab("2 Rate")
    other = visit(server.url + "/weights").tab("2 Rate")
    reasons = {"Plant stoppages": "one", "Investment NPV": "two", "Operating cost": "three"}
    for name, reason in reasons.items():
        tab.fill(f"Rationale for {name}", reason)
    other.fill("Rationale for Plant stoppages", "late").sees("changed in another tab")
    box = tab.page.get_by_label("Rationale for Chartering")
    box.fill("in flight")
    box.blur()
    server.process.kill()
    server.process.wait()

    again = visit(serve("steel").url + "/weights").tab("2 Rate")
    for name, reason in reasons.items():
        expect(again.page.get_by_label(f"Rationale for {name}")).to_have_value(reason)
    expect(again.go("6 Ranking").answer).to_contain_text("leads with")


def test_awkward_names_stay_text_on_every_page(serve, visit, tmp_path):
    rows = [
        [name, future, run, run + at, (at - run) ** 2, at % 2]
        for at, name in enumerate(NAMES)
        for future in NAMES[1:3]
        for run in (1, 2)
    ]
    criteria = [
        {"name": name, "group": NAMES[1], "unit": NAMES[1], "swing": 10 + at} for at, name in enumerate(NAMES[:3])
    ]
    people = [{"name": name, "swings": dict.fromkeys(NAMES[:3], 1)} for name in NAMES]
    study = table_study(
        rows, criteria, ["option", "future", "replication", *NAMES[:3]], title=NAMES[2], stakeholders=people
    )
    dss.save(study, tmp_path / "names.yaml")
    tab, drawn = visit(serve(tmp_path / "names.yaml").url), 0
    for place in tab.tour():
        assert not tab.main.locator(
            ".katex, a[href$=z], b:text-is('x'), strong:text-is('x'), tspan[style*=bold]:text-is('x')"
        ).count(), place
        if ticks := [text for text in tab.main.locator(LABELS).all_text_contents() if "Łódź" in text or "[y]" in text]:
            drawn += 1
            assert all(text.startswith(tuple(NAMES)) for text in ticks), place
    assert drawn > 5
    tab.go("6 Ranking")
    assert sorted(tab.main.locator(LABELS).all_text_contents()) == sorted(NAMES)
    expect(tab.main.locator(".wp-swing strong")).to_have_text(NAMES[:3])
