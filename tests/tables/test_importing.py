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
        ("Status,Layout,x\nDone,A,1\nFailed,B,2\n", ["A", "B"]),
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
