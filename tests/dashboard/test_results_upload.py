"""From an upload of results to a first ranking."""

from pathlib import Path

CASES = Path(__file__).parents[1] / "tables" / "cases"


def upload(tab, *paths):
    tab.go("Studies").tab("New from a table")
    tab.page.locator("input[type=file]").set_input_files(paths)
    return tab.rest()


def test_uploads_reach_a_ranking_and_ask_what_is_open(serve, visit, tmp_path):
    tab = upload(visit(serve().url), CASES / "matrix-criteria-rows.csv")
    tab.sees("Understood: 3 options").sees("26.78 kEUR to 12.3 kEUR").click("Start the study").sees(
        "Old depot leads with 77.6"
    )

    upload(tab, *sorted((CASES / "arena-out").iterdir())).sees("with 4 replications each")
    tab.sees("is a guess for Wait at the gate and Trucks cleared").click("Start the study").sees("NightShift leads")

    table = tmp_path / "t.csv"
    rows = ["*Rail*,N,1", "*Rail*,N,2", "*Rail*.,S,3", "Road,S,4", "Road,E,5", "Road,E,6"]
    table.write_text("\n".join(["Site,Region,cost", *rows]), encoding="utf-8")
    upload(tab, table).sees("'*Rail*.' differs from '*Rail*'").click("They are one option").sees("2 options, with 3")
    tab.choose("Options are named by", "Region").sees("3 options, with 2").click("Start the study").sees("N leads")
