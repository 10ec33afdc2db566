"""The workbook's formulas, as LibreOffice calculates them."""

import io
import os
import shutil
import subprocess
import zipfile

import pytest
from reports import readers
from reports.studies import SHAPES, ranked

from dss.common import limits
from dss.reports.formats import render

TRIALS = {
    "awkward": {"=1+1": 0, "São Luís – Łódź": 3, "<b>x</b>": 400},
    "everything": {"Acceptance": 150, "Permit": 40},
    "a tie": {"Cost": 1},
}


def table(sheet, columns):
    return [row for row in sheet.iter_rows(min_row=5, max_col=columns, values_only=True) if row[0] is not None]


def assert_shows(book, ranking):
    ranks, options, scores, verdicts = zip(*table(book["Ranking"], 4), strict=True)
    assert list(options) == [ranking.options[o] for o in ranking.order]
    assert list(ranks) == ranking.option_ranks[ranking.order].tolist()
    assert scores == pytest.approx(ranking.option_scores[ranking.order], abs=1e-9)
    assert {o for o, verdict in zip(options, verdicts, strict=True) if verdict == "Ruled out"} == {*ranking.ruled_out}
    if ranking.study.futures:
        assert [row[3] for row in table(book["Alternatives"], 4)] == pytest.approx(ranking.scores.ravel(), abs=1e-9)


def with_swings(content, swings):
    """openpyxl drops every cached result as it saves, so whoever opens the file has to calculate."""
    book = readers.workbook(content)
    for name, swing in book["Ranking"].iter_rows(min_row=5, min_col=6, max_col=7):
        swing.value = swings.get(name.value, swing.value)
    return book


def test_libreoffice_calculates_the_same_scores_and_follows_a_changed_swing(tmp_path):
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("install LibreOffice Calc")
    expected = {}
    for shape, trial in TRIALS.items():
        ranking = ranked(SHAPES[shape]())
        content = render(ranking, ".xlsx")
        assert_shows(readers.workbook(content, data_only=True), ranking)
        assert shape == "a tie" or ranking.reweighted(trial).order != ranking.order
        for name, swings in ((f"{shape}.xlsx", {}), (f"{shape} changed.xlsx", trial)):
            with_swings(content, swings).save(tmp_path / name)
            expected[name] = ranking.reweighted(swings)
    with_swings(content, {"Cost": 0}).save(tmp_path / "zero.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "zero.xlsx", *expected]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for name, ranking in expected.items():
        assert_shows(readers.workbook((tmp_path / "out" / name).read_bytes(), data_only=True), ranking)
    zero = readers.workbook((tmp_path / "out" / "zero.xlsx").read_bytes(), data_only=True)["Ranking"]
    assert zero["A3"].value.startswith("Every swing is 0.")
    assert zero["C5"].value == 0


def test_the_replications_are_those_of_the_results():
    study = SHAPES["everything"]()
    headings, *rows = readers.workbook(render(ranked(study), ".xlsx"))["Replications"].values
    assert headings == ("Option", "Future", "Replication", "Cost", "Output", "Delay")
    assert [[*row[:2], *row[3:]] for row in rows] == study["table"]["rows"]
    assert [row[2] for row in rows] == [1, 2, 3, 4, 5] * 8


def test_too_many_replications_are_cut_evenly_and_the_sheet_says_so(monkeypatch):
    monkeypatch.setattr(limits, "REPORT_REPLICATION_CELLS", 100)
    content = render(ranked(SHAPES["everything"]()), ".xlsx")
    assert [row[2] for row in readers.workbook(content)["Replications"].values][1:] == [1, 2] * 8
    assert b"Only the first 2 replications" in zipfile.ZipFile(io.BytesIO(content)).read("xl/drawings/drawing1.xml")
