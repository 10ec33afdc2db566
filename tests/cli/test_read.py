"""`dss read`, and tables wherever a study is taken."""

import json

import exports
import pytest

import dss

MATRIX = "Site,Rent,Space\nType,min,max\nWeight,3,1\nA,10,100\nB,20,300\nC,12,200\n"


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def test_it_shows_the_roles_and_the_weights_beside_their_ranges(cli, write):
    code, output, _ = cli("read", write("m.csv", MATRIX))
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert code == 0
    assert {"3 options on 2 metrics.", "Option Site", "Rent lower 20 to 10 75%"} <= set(lines)


def test_a_matrix_is_ranked_with_its_own_weights(cli, write):
    ranking = dss.decide(dss.load(write("m.csv", MATRIX))).ranking
    assert dict(zip(ranking.options, ranking.scores, strict=True)) == pytest.approx({"A": 75, "B": 25, "C": 72.5})
    assert "A leads with 75" in cli("run", write("m.csv", MATRIX))[1]


def test_the_flag_that_a_question_names_is_saved_in_the_study(cli, write, tmp_path):
    table = write("data/t.csv", "Supplier,Scenario,cost\nA,low,1\nA,high,2\nB,low,3\nB,high,4\n")
    code, _, error = cli("read", table)
    assert (code, "--option Supplier --future Scenario" in error) == (2, True)
    study = tmp_path / "studies" / "s.yaml"
    assert (
        cli("read", table, "--option", "Supplier", "--future", "Scenario", "--lower", "Cost", "--study", study)[0] == 0
    )
    assert "table: {file: ../data/t.csv, option: Supplier, future: Scenario}" in study.read_text(encoding="utf-8")
    code, output, error = cli("run", study, "--json")
    assert (code, error, json.loads(output)["advice"]["option"]) == (0, "", "A")
    assert "exists already" in cli("read", table, "--study", study)[2]


def test_a_guess_reaches_whoever_runs_the_study(cli, write, tmp_path):
    cli("read", write("t.csv", "Vessels,Cost\n2,5\n3,7\n"), "--study", tmp_path / "s.yaml")
    _, output, error = cli("run", tmp_path / "s.yaml")
    assert "--option Vessels" in error
    assert "guess that lower 'Cost' is better" in output


def test_a_study_names_several_files_and_a_faulty_cell_by_its_run(cli, write):
    write("a.csv", "run,wait\n1,5\n2,6\n")
    write("b.csv", "run,wait\n1,7\n2,\n")
    study = write("s.yaml", "table: [a.csv, b.csv]\ncriteria: [{name: wait, value: {better: lower}, swing: 1}]")
    assert "option 'b', replication '2', column 'wait': the cell is empty" in cli("run", study)[2]


def test_a_study_may_pick_a_few_options_from_more_than_the_limit(write):
    write("t.csv", "option,x\n" + "".join(f"O{n},{n}\n" for n in range(2001)))
    assert len(dss.load(write("s.yaml", "table: t.csv\noptions: [{name: O1}, {name: O7}]")).options) == 2


def test_fit_passes_over_a_row_of_units(cli, write):
    rows = "".join(f"{n},{value}\n" for n, value in enumerate(exports.FRAME["Boarding h"], 1))
    for units in ("-,min", ",minutes", "no.,[h]", "#,h"):
        code, _, remarks = cli("fit", write("t.csv", f"Patient,Stay\n{units}\n{rows}"), "--column", "Stay")
        assert (code, "taken as the units" in remarks) == (0, True), units
    for units in ("min", "(minutes)"):
        code, _, remarks = cli("fit", write("t.csv", f"Stay\n{units}\n" + rows.replace(",", "")), "--column", "Stay")
        assert (code, "taken as the units" in remarks) == (0, True), units
