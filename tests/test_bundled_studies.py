"""Every bundled study is a sound example, goes the whole way to reports, and is quoted rightly by the manual."""

import json
import os

import numpy as np
import pytest
from results import DOCS, refreshed

import dss
from dss.reports.formats import FORMATS
from dss.study.bundled import bundled_paths

SEEDS = int(os.environ.get("STUDY_SEEDS", 2))
RECORDS = {"steel", "steel-published"}
"""These keep the source's own options and criteria, with whatever faults those have."""

pytestmark = pytest.mark.usefixtures("shared_cache")


def decided(name, seed=None):
    study = dss.load(name)
    return dss.decide(study, dss.simulate(study, seed=seed, cache=True, jobs=1))


@pytest.mark.parametrize("name", bundled_paths())
def test_the_leader_holds_over_seeds_or_the_verdict_is_open(name):
    advices = [decided(name, seed).advice for seed in (None, *range(2, SEEDS + 1))]
    assert "none" not in {advice.verdict for advice in advices}
    assert len({advice.option for advice in advices if advice.verdict != "open"}) <= 1, advices


@pytest.mark.parametrize("name", sorted(bundled_paths().keys() - RECORDS))
def test_options_meet_the_same_conditions_and_nothing_counts_twice(name):
    decision = decided(name)
    faults = {"double_counting", "unequal_conditions", "failed_replications", "range_is_noise"}
    assert [warning.text for warning in decision.advice.warnings if warning.kind in faults] == []
    study = decision.ranking.study
    means = decision.ranking.results.frame.groupby(["option", "future"], dropna=False).mean(numeric_only=True)
    levels = means[[criterion.source for criterion in study.criteria if not criterion.judged]]
    assert not (np.triu(levels.corr().abs().fillna(0), 1) > 0.99).any(), levels.corr().round(3)


@pytest.mark.parametrize("name", bundled_paths())
def test_it_runs_and_reports(name, cli, tmp_path):
    run, sensitivity = (json.loads(cli(command, name, "--json")[1]) for command in ("run", "sensitivity"))
    assert run["failures"] == []
    assert sum(run["weights"].values()) == pytest.approx(1)
    for row in run["ranking"]:
        assert row["score"] == pytest.approx(sum(run["weights"][c] * value for c, value in row["values"].items()))
    leader = run["options"][0]
    assert (leader["ruled_out"], sensitivity["leader"]) == ([], leader["option"])
    assert all(
        ends["low"] <= run["weights"][c] + 1e-9 <= ends["high"] + 2e-9 for c, ends in sensitivity["switching"].items()
    )
    files = [tmp_path / f"report{suffix}" for suffix in FORMATS]
    assert cli("report", name, *(part for file in files for part in ("-o", file)))[0] == 0
    assert all(file.stat().st_size > 200 for file in files)
    assert leader["option"] in (tmp_path / "report.csv").read_text("utf-8")


@pytest.mark.parametrize("page", sorted((DOCS / "systems").glob("*.md")), ids=lambda page: page.stem)
def test_the_manual_quotes_todays_ranking(page):
    text = page.read_text("utf-8")
    assert refreshed(text, only="study") == text, "run: make results"
