"""The first screen, and what holds on every page of the workshop."""

import os

import pytest
from driving import AXE

import dss
from dss.common.resources import ASSETS
from dss.study.bundled import FLAGSHIP, examples
from dss.study.loading import from_document
from dss.wording.advice import word_advice
from dss.workspace.store import Store


def test_every_bundled_study_has_a_picture_of_its_own():
    assert {example.name for example in examples()} <= {path.stem for path in (ASSETS / "gallery").glob("*.svg")}


def test_the_flagship_opens_on_its_advice_and_its_pages_are_whole_and_accessible(serve, visit):
    if not AXE.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("axe-core is not installed: run npm install")
    tab = visit(serve(FLAGSHIP).url).sees("Verdict").sees("Steel plant")
    revision = Store().current()
    words = word_advice(dss.decide(Store().study(revision), Store().results(revision)))
    for page in ("Studies", "6 Ranking"):
        tab.go(page)
        for sentence in (words.answer, *words.cautions, *words.covers):
            tab.sees(sentence)

    held = tab.drag("Plant stoppages", 0.1).scores()
    assert tab.let_go().scores() == pytest.approx(held, abs=1e-6)
    tab.click("Throw away").go("3 Criteria").tab("Value functions")
    held = tab.hold(tab.main.locator(".wp-handle").nth(1), -60).scores()  # Each sampled future has its own value.
    assert tab.let_go().scores() == pytest.approx(held, abs=1e-6)

    faults = {}
    for number, place in enumerate(tab.click("Undo").tour(until="What if")):
        tab.page.emulate_media(color_scheme="dark" if number % 2 else "light")
        faults[place] = [*tab.clipped_tables(), *tab.overlapping_labels(), *tab.markdown_in_names()]
        faults[place] += tab.accessibility_faults()
    assert {place: found for place, found in faults.items() if found} == {}
    assert "Present, Advice" in faults


def test_a_study_of_judged_scores_alone(serve, visit, tmp_path):
    criteria = [
        {
            "name": "Fit",
            "swing": 100,
            "scores": {"Build": {"distribution": "uniform", "low": 60, "high": 100}, "Buy": 40},
        },
        {"name": "Ease", "swing": 50, "scores": {"Build": 20, "Buy": 70}},
    ]
    dss.save(
        from_document({"options": [{"name": "Build"}, {"name": "Buy"}], "criteria": criteria}), tmp_path / "j.yaml"
    )
    tab = visit(serve(tmp_path / "j.yaml").url).sees("Verdict").go("1 Options").edit_cell(-1, 0, "Lease")
    assert tab.go("6 Ranking").scores() == pytest.approx({"Build": 60, "Lease": 60, "Buy": 50}, abs=0.01)
    tab.go("3 Criteria").tab("Value functions")
    held = tab.hold(tab.main.locator(".wp-handle").nth(1), 90).scores()
    assert tab.let_go().scores() == pytest.approx(held, abs=0.05)  # The browser has a summary of the draws.
