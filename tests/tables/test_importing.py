"""The roles of columns and rows in a table of results, and the questions that are asked about them."""

import exports
import pandas as pd
import pytest
from exports import METRICS, NAMES, TIDY

import dss
from dss.api.reading import Reading
from dss.tables import importing
from dss.tables.choices import Choices
from dss.tables.importing import read_results
from dss.tables.questions import OpenQuestion


def read(*texts, **choices):
    files = [(f"t{number or ''}.csv", text.encode()) for number, text in enumerate(texts)]
    return Reading(read_results(files, Choices(**choices)))


def csv(*frames):
    return pd.concat(frames).to_csv(index=False)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Cost,Design\n5,Rail\n7,Road\n", ["Rail", "Road"]),
        ("No.,Site,Cost\n1,A,5\n2,B,7\n", ["A", "B"]),
        ("Site,Design,Cost\nA,7,1\nB,7,2\nC,5,3\n", ["A", "B", "C"]),
        ("ID,Alternative,Cost\nA1,Rail,1\nA2,Road,2\n", ["A1", "A2"]),
        ("id,scenario,x\nq1,A,1\nq2,A,2\nq3,B,3\nq4,B,5\n", ["A", "B"]),
        ("Status,Layout,x\nDone,A,1\nCompleted,B,2\n", ["A", "B"]),
        ("wait,served,layout\n1.25,3,A\n1.75,4,A\n2.5,5,B\n2.25,7,B\n", ["A", "B"]),
        ("model,scenario,x\nyard,1,5\nyard,2,6\n", ["1", "2"]),
        ("Run,Cost\nBaseline,1\nFast,2\n", ["Baseline", "Fast"]),
        ("option,x\nA,1\nA+,2\nA-,3\n1.5,4\n15,5\n-15,6\n", ["A", "A+", "A-", "1.5", "15", "-15"]),
    ],
)
def test_the_column_of_options_is_found_with_no_question(text, options):
    found = read(text)
    assert (found.options, found.contents.questions) == (options, [])


STEPS = csv(*(TIDY.assign(tick=tick, Seen=TIDY.Seen * tick / 3) for tick in (3, 1, 2)))
AMBIGUOUS = {
    "numbers first": "Vessels,Cost\n2,5\n3,7\n",
    "numbers or words": "Vessels,Cost,Risk\n2,5,low\n3,7,high\n",
    "a result first": "wait,served\n3.31,4\n2.25,5\n",
    "run numbers": "run,wait,served\n1,3.31,4\n2,2.25,5\n",
    "settings": "replication,servers,wait\n1,2,3.3\n2,2,3.5\n1,3,1.2\n2,3,1.4\n",
    "crossed with scenarios": "Supplier,Scenario,cost\nA,low,1\nA,high,2\nB,low,3\nB,high,4\n",
    "scenarios as futures": "Scenario,Design,cost\nlow,A,1\nhigh,A,2\nlow,B,3\nhigh,B,4\n",
    "crossed with words": "Site,Weather,cost\nA,wet,1\nA,dry,2\nB,wet,3\nB,dry,4\n",
    "runs that differ": "option,run,ward,x,y\nA,1,N,1,1\nA,1,S,2,1\nB,1,N,3,1\nB,1,S,4,1\nA,2,N,1,1\nA,2,S,2,1\n"
    "B,2,N,3,1\nB,2,S,4,1\n",
    "steps": STEPS,
    "observations": csv(TIDY, TIDY.assign(Seen=1)),
    "a twin": "option,x\nRail,1\nRail,2\nRail.,0\nRoad,3\nRoad,4\nRoad,5\n",
    "a twin of one row": "option,x\nRail,1\nRail.,0\n",
    "a mistyped name": "option,x\nBarge,1\nBarge,2\nBagre,0\nRoad,3\nRoad,4\nRoad,5\n",
    "transposed": ",North,South\nwait,1,2\nthroughput,3,4\n",
    "perhaps transposed": "Scenario,North,South\nwait,1,2\nthroughput,3,4\n",
    "a shift called Swing": "Shift,cost,x\nDay,1,2\nSwing,3,4\nNight,4,5\n",
    "an unnamed spread": "option,wait,n\nA,1 ± 0.5,10\nB,2 ± 0.5,10\n",
}


def question_in(text, **choices):
    try:
        return next(iter(read(text, **choices).contents.questions), None)
    except OpenQuestion as error:
        return error.question


@pytest.mark.parametrize("kind", AMBIGUOUS)
def test_an_ambiguous_table_gets_a_question_that_each_answer_settles(kind):
    question = question_in(AMBIGUOUS[kind])
    assert "--" in str(question)
    for answer in question.answers.values():
        after = question_in(AMBIGUOUS[kind], **answer)
        assert after is None or after.text != question.text


@pytest.mark.parametrize(
    "kind", ["a result first", "crossed with scenarios", "observations", "a twin", "a mistyped name"]
)
def test_with_no_safe_guess_there_is_no_reading(kind):
    with pytest.raises(OpenQuestion):
        read(AMBIGUOUS[kind])


def test_a_twin_is_merged_or_kept_as_asked():
    assert read(AMBIGUOUS["a twin"], rename={"Rail.": "Rail"}).estimates.means["x"].to_dict() == {"Rail": 1, "Road": 4}
    kept = read(AMBIGUOUS["a twin"], rename={"Rail.": "Rail."})
    assert kept.remarks == ["The options have unequal replications: 'Rail.' has 1 replication, and 'Road' has 3."]


_MEANS = exports.MEANS.rename_axis("Alternative").reset_index()


@pytest.mark.parametrize(
    "text",
    [
        csv(TIDY, _MEANS.assign(RunNumber="Mean"), _MEANS.assign(RunNumber="Std. dev.", Seen=1)),
        csv(TIDY, _MEANS.round(2)),
        csv(TIDY.assign(Kind="run"), _MEANS.assign(Kind="average", RunNumber=6)),
        csv(TIDY, _MEANS.assign(Alternative=_MEANS.Alternative + " Average")),
        STEPS,
        csv(*(TIDY.drop(columns="RunNumber").assign(time=t, Seen=TIDY.Seen * t / 3) for t in (1, 2, 3))),
    ],
    ids=["by label", "unnumbered", "by another column", "subtotals", "steps", "steps of unnumbered runs"],
)
def test_rows_that_are_no_replications_do_not_narrow_the_interval(text):
    found = read(text)
    assert found.estimates.half_widths[METRICS].to_numpy() == pytest.approx(exports.HALF_WIDTHS.to_numpy())
    assert found.remarks


def test_a_last_row_that_only_looks_like_a_mean_is_pointed_out():
    assert "holds the means" in read(csv(TIDY.drop(columns="RunNumber"), _MEANS)).remarks[0]


@pytest.mark.parametrize(("how", "share"), [("mean", 2 / 3), ("sum", 2), ("last", 1)])
def test_the_steps_of_a_run_are_reduced_as_asked(how, share):
    found = read(STEPS, step="tick", over_steps=how)
    assert found.estimates.means["Seen"].to_numpy() == pytest.approx(share * exports.MEANS["Seen"].to_numpy())


def test_options_of_one_name_in_several_files_stay_apart():
    found = read("option,x\nA,1\nB,2\n", "Option,X\nA,3\nC,4\n")
    assert found.estimates.means["x"].to_dict() == {"t: A": 1, "B": 2, "t1: A": 3, "C": 4}


@pytest.mark.parametrize(
    ("texts", "choices", "message"),
    [
        (["option,x\n" + "a" * 500_000 + ",1\nB,2\n"], {}, "row 2.*500,000 characters, and the limit is 200"),
        (["option,run,x\nA,1,1\nA,2,2\nA,2,3\nA,3,1\n"], {}, "row 4.*replication 2 twice"),
        (["run,x\n1,1\n2,2\n", "run,y\n1,1\n2,2\n"], {}, "t1.csv: it has no metric in common"),
        (["option,x\nA,$1\n", "option,x\nB,€1\n"], {}, "is in € here, but in \\$"),
        (["option,x\nA,1\n"], {"future": "y"}, "there is no column 'y'"),
        (["a,x\nA,1\n"], {"option": "a", "future": "a"}, "two roles"),
        (["a,x\nA,1\n"], {"layout": "simioo"}, "Did you mean 'simio'"),
        (["a,x\nA,1\n"], {"layout": "simio"}, "does not have the layout"),
        (["option,x\n" + "".join(f"O{n},1\n" for n in range(2001))], {}, "2,001 options; the limit is 2,000"),
        (["option,future,x\n" + "".join(f"A,F{n},1\n" for n in range(101))], {}, "101 futures; the limit is 100"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_by_its_real_cause(texts, choices, message):
    with pytest.raises(dss.InputError, match=message):
        read(*texts, **choices)


def test_too_many_options_are_refused_from_the_beginning_of_a_large_file(monkeypatch):
    monkeypatch.setattr(importing, "_TRIAL_CHARACTERS", 30_000)
    with pytest.raises(dss.InputError, match=r"names over 3,\d+ options"):
        read("Site,x\n" + "".join(f"O{n},1\n" for n in range(50_000)))
    assert read("id,scenario,x\n" + "".join(f"q{n},{n // 25_000},1\n" for n in range(50_000))).options == ["0", "1"]


def test_the_names_in_a_mapping_are_the_options():
    frames = {f"{name} v1.5": own[METRICS] for name, own in exports.GROUPS}
    assert dss.read(frames).options == [f"{name} v1.5" for name in NAMES]


WEIGHTED = {
    "beside": "Criteria,Weight,A,A weighted,B,B weighted\nPrice,5,3,15,4,20\nHelp,3,5,15,2,6\nSpeed,2,1,2,3,6\n",
    "as shares": "Criteria,Weight,A,B,Points A,Points B\nPrice,5,3,4,1.5,2\nHelp,3,5,2,1.5,0.6\nSpeed,2,1,3,0.2,0.6\n",
    "under the names": ",,A,,B,\nCriteria,Weight,Score,Weighted,Score,Weighted\nPrice,50%,3,1.5,4,2\n"
    "Help,30%,5,1.5,2,0.6\nSpeed,20%,1,0.2,3,0.6\nTotal,100%,,3.2,,3.2\n",
    "under a band": "Details,,,Values,\nCriterion,Unit,Weight,A,B\nPrice,€,5,3,4\nHelp,h,3,5,2\nSpeed,h,2,1,3\n",
    "with a second header": "Criteria,Weight,A,,B,\n,,Rating,Score,Rating,Score\nPrice,5,3,15,4,20\nHelp,3,5,15,2,6\n"
    "Speed,2,1,2,3,6\nTotal,,,32,,32\n",
}


@pytest.mark.parametrize("text", WEIGHTED.values(), ids=WEIGHTED)
def test_columns_of_weighted_scores_are_no_options(text):
    found = read(text)
    assert found.frame.set_index("option").T.to_dict("list") == {"A": [3, 5, 1], "B": [4, 2, 3]}
    assert found.to_dict()["weights"] == pytest.approx({"Price": 0.5, "Help": 0.3, "Speed": 0.2})


def test_options_under_one_heading_are_not_taken_for_replications():
    with pytest.raises(dss.InputError, match="same heading"):
        read("Criteria,Weight,Score,Score\nPrice,60,3,4\nHelp,40,5,2\n")


def test_failed_runs_codes_and_durations_are_remarked_on():
    failed = "name,rep,status,wait\nX,1,ok,3\nX,2,ok,3.2\nY,1,ok,4\nY,2,Failed,0\n"
    assert "'Failed' in row 5" in read(failed).contents.questions[0].text
    assert read(failed, ignore="status").contents.questions == []
    assert "has -999 in row 3" in read("option,wait\nA,3\nB,-999\nC,2\n").remarks[0]
    assert read("option,profit\nA,-3\nB,-999\nC,2\n").remarks == []
    assert "'00:03:30', which is no number" in read("option,wait,cost\nA,00:03:30,1\nB,01:00:00,2\n").remarks[0]


def test_the_ends_of_an_interval_are_a_spread_and_no_metrics():
    found = read("scenario,wait_mean,wait_ci_low,wait_ci_high,n\nA,3,2,4,10\nB,5,4.5,5.5,10\n").to_dict()
    assert found["options"]["B"]["metrics"] == {"wait_mean": pytest.approx({"mean": 5, "low": 4.5, "high": 5.5})}


def test_a_run_is_numbered_by_the_column_that_repeats_for_each_setting():
    found = read("RunId,iteration,N,Gini\n0,0,10,0.6\n1,1,10,0.62\n2,0,20,0.7\n3,1,20,0.72\n")
    assert (found.options, found.contents.roles.replication) == (["10", "20"], "iteration")
