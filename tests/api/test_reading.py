"""`dss.read` in a notebook."""

import exports
import pandas as pd
import pytest
from exports import METRICS, TIDY

import dss
from dss.study.table_studies import with_table


@pytest.mark.parametrize(
    "frame",
    [
        TIDY,
        TIDY.set_index(["Alternative", "RunNumber"]),
        TIDY.convert_dtypes().astype({"Alternative": "category"}),
        TIDY.astype(object).sample(frac=1, random_state=1),
        exports.AGGREGATED,
        exports.GROUPS.describe(),
        exports.long(),
        exports.ema(),
    ],
)
def test_a_dataframe_is_read_as_its_file_would_be(frame):
    found = dss.read(frame).estimates
    assert found.means.loc[exports.NAMES, METRICS].to_numpy() == pytest.approx(exports.MEANS.to_numpy())
    assert found.half_widths.loc[exports.NAMES, METRICS].to_numpy() == pytest.approx(exports.HALF_WIDTHS.to_numpy())


def test_a_frames_numbers_are_never_in_doubt():
    frame = pd.DataFrame({"option": ["A", "B"], "x": [1.234, 0.1 + 0.2], "text": ["1,5", "2,5"], "ok": [True, False]})
    assert dss.read(frame).frame.to_numpy().tolist() == [["A", 1.234, 1.5, 1], ["B", 0.1 + 0.2, 2.5, 0]]


def test_a_reading_shows_itself_and_keeps_names_as_text():
    found = dss.read(TIDY.replace("Plan 3", "<b>3</b>").rename(columns={"Seen": "<i>"}))
    assert repr(found) == "<Reading (tidy): 3 options, with 5 replications each, on 3 metrics>"
    assert "&lt;b&gt;3" in found._repr_html_()
    assert "<i>" not in found._repr_html_()
    assert list(found.plot("Boarding h").data[0].x) == pytest.approx(exports.MEANS["Boarding h"].tolist())


def test_a_reading_becomes_a_study_that_can_be_saved_and_given_other_results(tmp_path):
    study = dss.read(exports.AGGREGATED).study(lower="Boarding h", higher=["seen"])
    dss.save(study, tmp_path / "s.yaml")
    again = dss.load(tmp_path / "s.yaml")
    assert (dss.decide(again).advice.option, again.table.deviations) == ("Plan 3", study.table.deviations)
    assert dss.decide(with_table(study, TIDY[TIDY.beds < 20])).advice.option == "Süd wing"


@pytest.mark.parametrize(
    ("source", "choices", "message"),
    [
        (7, {}, "path or a DataFrame"),
        (pd.DataFrame(), {}, "empty"),
        ([], {}, "no file"),
        (TIDY, {"opton": 1}, "'option'"),
    ],
)
def test_bad_arguments_get_one_message(source, choices, message):
    with pytest.raises(dss.InputError, match=message):
        dss.read(source, **choices)
