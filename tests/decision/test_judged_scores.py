"""Judged scores as ranges and distributions."""

import csv
import json

import numpy as np
import pytest

import dss
from dss.decision.acceptability import acceptability
from dss.study.loading import from_document


def judged(scores, **more):
    criterion = {"name": "Fit", "swing": 1, "scores": scores, **more}
    return from_document({"options": [{"name": name} for name in scores], "criteria": [criterion]})


@pytest.mark.parametrize("written", [{"low": 40, "high": 80}, [40, 80], "40 to 80", "40-80", "uniform 40 80"])
def test_a_range_reaches_the_advice_and_survives_saving(written, tmp_path, cli):
    study = judged({"A": written, "B": 50})
    decision = dss.decide(study)
    assert (decision.ranking.score("A"), decision.advice.chance) == pytest.approx((60, 0.75), abs=0.02)
    assert (decision.advice.verdict, decision.noise.needed) == ("open", None)
    dss.save(study, tmp_path / "study.yaml")
    assert dss.load(tmp_path / "study.yaml") == study
    assert json.loads(cli("run", tmp_path / "study.yaml", "--json")[1])["advice"] == decision.advice.to_json()


def test_an_uncertain_score_is_worth_its_expected_value_and_may_break_a_limit():
    study = judged({"A": [0, 200], "B": 70}, value={"worst": 0, "best": 100})
    assert dss.decide(study).ranking.score("A") == pytest.approx(75, abs=0.5)
    limited = dss.decide(study.changed(limits=[{"metric": "Fit", "at_most": 150}]))
    assert limited.noise.chance == pytest.approx([0.4, 0.6], abs=0.02)


@pytest.mark.parametrize(
    ("score", "more", "words"),
    [
        ({"low": 80, "high": 40}, {}, "Swap them"),
        ("80 to 140", {}, "from 0 to 100"),
        ("about 70", {}, "unknown distribution"),
        (None, {}, "a score is a number"),
        ([1, 2], {"value": {"levels": {"1": 0, "2": 100}}}, "judged in categories"),
    ],
)
def test_a_bad_score_is_refused_at_its_option(score, more, words):
    with pytest.raises(dss.InputError, match=words) as refusal:
        judged({"A": score}, **more)
    assert "A" in refusal.value.path


def test_thrombolytics(reference):
    """Tervonen's benefit-risk case for SMAA, against NumPy alone."""
    with (reference / "public/mcda-thrombolytics.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    swings, options = {"Proximal DVT": 4, "Major bleeding": 2, "Distal DVT": 1}, ["Enoxaparin", "Heparin"]
    criteria = {name: {"name": name, "swing": swing, "scores": {}} for name, swing in swings.items()}
    generator, values = np.random.default_rng(5), np.zeros((200_000, 2, 3))
    for row in rows:
        a, b, worst, best = (float(row[key]) for key in ("beta_a", "beta_b", "worst", "best"))
        criteria[row["criterion"]]["value"] = {"worst": worst, "best": best}
        criteria[row["criterion"]]["scores"][row["alternative"]] = {"distribution": "beta", "a": a, "b": b}
        drawn = np.clip((generator.beta(a, b, len(values)) - worst) / (best - worst), 0, 1)
        values[:, options.index(row["alternative"]), list(swings).index(row["criterion"])] = 100 * drawn
    decision = dss.decide(from_document({"options": [{"name": o} for o in options], "criteria": [*criteria.values()]}))

    def first(weights):
        return np.mean(((values[:, 0] - values[:, 1]) * weights).sum(axis=1) > 0)

    anything = generator.dirichlet(np.ones(3), len(values))
    assert decision.ranking.option_scores == pytest.approx(values.mean(axis=0) @ [4 / 7, 2 / 7, 1 / 7], abs=0.1)
    found = [acceptability(decision.ranking, 40_000, known).shares[0, 0] for known in ("any", "order")]
    found.append(decision.advice.chance)
    assert found == pytest.approx([first(w) for w in (anything, np.sort(anything)[:, ::-1], [4, 2, 1])], abs=0.01)
    assert found == pytest.approx([0.657, 0.865, 0.897], abs=0.015)
    assert (decision.advice.option, decision.advice.verdict) == ("Enoxaparin", "open")
