"""The command, its JSON, the notebook and all five reports give one advice."""

import html
import json

import pytest
from making import table_study
from reports import readers
from reports.studies import AWKWARD, awkward, everything, ranked

import dss
from dss.common.formatting import apart, gap
from dss.reports.formats import FORMATS
from dss.wording import sentences
from dss.wording.advice import word_advice
from dss.wording.summary import brief

STUDIES = {
    "a table": lambda: ranked(everything() | {"caveat": "Prices are those of last spring."}).study,
    "unequal conditions": lambda: dss.load("steel").changed(run={"replications": 3}),
    "sampled futures": lambda: dss.load("steel-decision").changed(run={"samples": 32, "replications": 2}),
    "judged alone": lambda: (
        ranked(
            {
                "options": [{"name": "A"}, {"name": "B"}],
                "criteria": [{"name": "Fit", "swing": 1, "scores": {"A": "40 to 80", "B": 50}}],
            }
        ).study
    ),
}


@pytest.mark.parametrize("name", STUDIES)
def test_every_output_gives_the_same_advice(name, cli, tmp_path):
    dss.save(STUDIES[name](), file := tmp_path / "study.yaml")
    study = dss.load(file)
    decision = dss.decide(study, dss.simulate(study, jobs=1))
    advice, words = decision.advice, word_advice(decision)
    texts = {"notebook": html.unescape(decision._repr_html_())}
    for command in ("run", "sensitivity"):
        assert json.loads(cli(command, file, "--json", "--jobs", 1)[1])["advice"] == advice.to_json()
        texts[command] = cli(command, file, "--jobs", 1)[1]
    for suffix in FORMATS:
        dss.report(decision, report := tmp_path / f"report{suffix}")
        texts[suffix] = readers.text(report.read_bytes(), suffix).replace('""', '"')
    for where, text in texts.items():
        doubts = [] if where == ".csv" else words.confidence
        for sentence in [words.recommendation, *words.cautions, *advice.covers, *doubts]:
            assert "".join(sentence.split()) in "".join(text.split()), (where, sentence)
        assert advice.verdict in text.lower(), where


@pytest.mark.parametrize(("given", "meant"), [(95, 0.95), (0.9, 0.9), (99.5, 0.995)])
def test_a_confidence_may_be_a_percentage(given, meant, cli):
    flags = ["--until-decided", "--confidence", given, "--max-replications", 2, "--jobs", 1, "--json"]
    assert json.loads(cli("run", "steel", *flags)[1])["decision"]["confidence"] == pytest.approx(meant)


def test_a_difference_that_decides_is_never_rounded_to_nothing():
    criteria = [{"name": "X", "value": {"worst": 0, "best": 100}}]
    study = table_study([["A", 50.004], ["B", 50], ["C", 70.00001]], criteria, limits=[{"metric": "X", "at_most": 70}])
    decision = dss.decide(study)
    ranking, words = decision.ranking, brief(decision)
    assert "0.004 ahead" in words.margin
    assert "0.004 ahead" in sentences.comparison(ranking, "A", "B", decision.differences)
    assert words.gains == ["X: 50.004 against 50 (+0.004 points)"]
    assert ranking.ruled_out["C"] == ["X is 70.00001, above the limit of 70"]
    assert "50.004" in ranking._repr_html_()
    assert [gap(points) for points in (0, 0.04, 0.096, 2.54)] == ["0.0", "0.04", "0.1", "2.5"]
    assert apart(0.1, 0.1) == ("0.1", "0.1")
    assert sentences.chance(0.9496) == "94%"


def test_results_show_themselves_briefly_and_keep_text_as_text():
    decision = dss.decide(ranked(awkward()).study)
    for shown in (decision, decision.ranking):
        assert len(repr(shown)) < 120
        assert "&lt;b&gt;x&lt;/b&gt;" in shown._repr_html_()
        assert "<b>x" not in shown._repr_html_()
        assert set(shown.frame["option"]) == set(AWKWARD)
        for figure in ("ranking", "noise", "sensitivity", "differences", "cost_benefit", "futures"):
            assert getattr(shown.plot, figure)().data
    assert decision.frame["chance"][0] == decision.advice.chance
    with pytest.raises(dss.InputError, match="no uncertainties"):
        decision.plot.information()
