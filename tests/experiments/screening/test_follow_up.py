"""From a screening to the best setting, on a model whose best is known and on tables worked by hand."""

import json

import pandas as pd
import pytest
from simulation.toys import PLUGIN, toy

import dss

HILL = {"name": "Hill", "metric": "hill", "swing": 1, "value": {"worst": 0, "best": 100}}
# The response is 90 - (x - 3)² - (y + 2)², and 5 more if fancy. The last two factors do nothing.
FACTORS = {"x": (0, 5), "y": (-3, 2), "kind": ("plain", "fancy"), "parent": (0, 8), "stream": ("a", "b")}
# Example 6.7 of Montgomery, "Design and Analysis of Experiments": a 2² design with five centre points.
YIELDS = pd.DataFrame(
    {
        "Time": [30, 30, 40, 40, *[35] * 5],
        "Heat": [150, 160, 150, 160, *[155] * 5],
        "Yield": [39.3, 40.0, 40.9, 41.5, 40.3, 40.5, 40.7, 40.2, 40.6],
    }
)


def hill(**fields):
    return toy(criteria=[HILL], **{"parameters": {"sd": 0}, "replications": 2} | fields)


@pytest.mark.parametrize("response", ["score", "hill"])
def test_the_search_over_the_retained_factors_finds_the_top_in_fewer_runs(response):
    found = dss.screen(hill(), FACTORS, response=response, better="higher", search=True, jobs=1)
    assert found.retained == ["x", "y", "kind"]
    search = found.search
    assert search.screened.changes == {"x": 3, "y": -2, "kind": "fancy"}
    assert search.screened.response.mean == pytest.approx(95) == search.full.response.mean
    assert search.screened.runs == 16 + len(search.search.designs)
    assert search.as_good and search.saved == search.full.runs - search.screened.runs > 0


def test_a_factor_that_screening_misses_shows_as_curvature_and_as_a_worse_best():
    """Levels of y either side of the top give it no effect, so it is held at 0, which costs 4."""
    found = dss.screen(hill(), FACTORS | {"y": (-6, 2)}, centre_points=True, search=True, jobs=1)
    assert found.retained == ["x", "kind"]
    assert found.to_json()["curvature"]["mean"] == pytest.approx(2.5**2 + 4**2)
    assert (found.search.as_good, found.search.shortfall.mean) == (False, pytest.approx(4))


def test_uncertainties_are_sampled_alike_in_every_run_and_are_never_searched():
    study = hill(run={"samples": 16, "replications": 1}, uncertainties={"shift": {"low": 0, "high": 2}})
    found = dss.screen(study, {"x": (0, 5)}, search=True, compare=False, jobs=1)
    assert found.frame["effect"][0] == pytest.approx(4**2 - 1**2, abs=0.2)
    assert (found.search.screened.changes, found.search.saved) == ({"x": 4}, None)
    both = dss.screen(study, {"x": (0, 5), "shift": (0, 2)}, search=True, compare=False, jobs=1)
    assert list(both.search.screened.changes) == ["x"] and "Not searched" in both.search.notes[0]


def test_one_flag_searches_and_saves_the_best_setting(cli, tmp_path):
    dss.save(hill(), tmp_path / "toy.yaml")
    flags = [part for key, (a, b) in list(FACTORS.items())[:4] for part in ("--factor", f"{key}={a},{b}")]
    flags += ["--plugin", PLUGIN, "--jobs", 1, "--runs", 12, "--search", "--save", tmp_path / "more.yaml", "--json"]
    found = json.loads(cli("screen", tmp_path / "toy.yaml", *flags)[1])
    assert found["design"]["runs"] == 12 and found["search"]["as_good"]
    assert dss.load(tmp_path / "more.yaml").options[-1].parameters == {"x": 3, "y": -2, "kind": "fancy"}


def test_centre_points_in_a_table_give_montgomerys_test():
    found = dss.screen(YIELDS.sample(frac=1, random_state=1)).to_json()
    assert found["effects"] == pytest.approx({"Time": 1.55, "Heat": 0.65, "Time:Heat": -0.05})
    assert (found["curvature"]["mean"], found["curvature"]["p"]) == pytest.approx((0.035, 0.8137), abs=1e-4)
    assert found["significant"] == ["Time", "Heat"]
    assert found["predicted_best"]["values"] == {"Time": "40", "Heat": "160"}
    curved = dss.screen(YIELDS.assign(Yield=YIELDS["Yield"] + (YIELDS["Time"] == 35)))
    assert curved.warnings[0].startswith("The response is curved: at the centre it is 1.04 above")


def test_a_three_level_design_is_refused_and_not_misread():
    runs = pd.DataFrame([(a, b, a * a + 3.1 * b) for a in (1, 2, 3) for b in (1, 2, 3)], columns=["A", "B", "y"])
    with pytest.raises(dss.InputError, match="middle level while others are not"):
        dss.screen(runs)
