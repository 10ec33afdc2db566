"""Nothing is lost when the server forgets a tab, as it does on a restart or after a long disconnection."""

from making import table_study
from playwright.sync_api import expect

import dss
from dss.workspace.store import Store
from dss.workspace.voting import Voting


def saved():
    return Store().study(Store().current())


def two_sites(folder):
    criteria = [{"name": "Cost", "swing": 100, "value": {"points": [[0, 100], [10, 0]]}}]
    criteria += [{"name": "Jobs", "swing": 50, "value": {"better": "higher"}}]
    dss.save(table_study([["North", 2, 10], ["South", 8, 40]], criteria, ["option", "Cost", "Jobs"]), folder / "s.yaml")
    return folder / "s.yaml"


def test_open_tabs_lose_no_edit_keep_or_ballot_over_a_restart(serve, visit, tmp_path):
    server = serve(two_sites(tmp_path))
    host = visit(server.url + "/group").tab("Vote").click("Open a round").go("6 Ranking").slide("Cost", 0.2)
    phone = visit(server.url + "/?key=participant", width=390).fill("Your name", "Ana").slide("Jobs", 1)

    def restart(*tabs):
        nonlocal server
        server.process.kill()
        server.process.wait()
        for tab in tabs:
            expect(tab.page.get_by_role("status").filter(has_text="Reconnecting")).to_be_visible()
        server = serve(port=server.port)

    restart(host, phone)
    host.click("Keep")  # At the first moment that the page allows it.
    phone.click("Send my ballot").sees("Thank you, Ana")
    voting = Voting(Store().database)
    assert [(b.name, b.swings) for b in voting.ballots(voting.current())] == [("Ana", {"Cost": 50, "Jobs": 100})]
    assert [criterion.swing for criterion in saved().criteria] == [20, 50]
    phone.context.close()

    host.go("1 Options").tab("About").main.get_by_label("Caveat", exact=True).fill("Half typed")
    restart(host)
    host.fill("Title", "Sites")
    assert (saved().title, saved().caveat) == ("Sites", "Half typed")

    host.go("3 Criteria").tab("Value functions").edit_cell(-1, 0, 5).edit_cell(2, 1, 80)
    restart(host)
    host.rest().edit_cell(0, 1, 90)
    assert sorted(saved().criteria[0].value.points) == [(0, 90), (5, 80), (10, 0)]


def test_rows_that_cannot_be_saved_yet_are_kept_as_a_draft(serve, visit, tmp_path):
    url = serve(two_sites(tmp_path)).url + "/values"
    tab = visit(url).tab("Value functions").edit_cell(-1, 0, 4).sees("row 3 needs Value")
    tab.edit_cell(0, 1, 95).tab("Criteria").tab("Value functions").sees("Not saved yet")
    assert saved().criteria[0].value.points == ((0, 95), (10, 0))
    assert tab.cells() == [["0", "95"], ["10", "0"], ["4", ""]]

    tab.edit_cell(2, 0, 10).edit_cell(2, 1, 70).sees("two points are at the same level").edit_cell(1, 1, 5)
    tab.context.close()
    tab = visit(url).tab("Value functions").sees("two points are at the same level")
    assert tab.cells() == [["0", "95"], ["10", "5"], ["10", "70"]]
    assert "Not saved" not in tab.edit_cell(2, 0, 4).text
    assert sorted(saved().criteria[0].value.points) == [(0, 95), (4, 70), (10, 5)]

    tab.edit_cell(-1, 0, 7).click("Discard the draft").visit(url).tab("Value functions")
    assert ("Not saved" in tab.text, len(tab.cells())) == (False, 3)
