"""`dss.search`, `dss.screen` and `dss.fit` give what the commands give, and show themselves in a notebook."""

import json

import numpy as np
import pandas as pd
import pytest
from simulation.toys import PLUGIN, toy

import dss
from dss.common.resources import SCENARIOS
from dss.study.alternatives import base_parameters

MARKUP = "<img src=x>"
DESK = """
model: process
parameters:
  horizon: 100
  sources: {customers: {gap: {distribution: exponential, mean: 2}, to: desk}}
  stations: {desk: {servers: 1, service: 1}}
"""


def plain(data):
    return json.loads(json.dumps(data, default=lambda value: value.tolist()))


def assert_shows_itself(found, plots):
    assert len(repr(found)) < 200 and "\n" not in repr(found)
    assert MARKUP not in found._repr_html_() and "&lt;img" in found._repr_html_()
    assert len(found.frame) and dir(found.plot) == sorted(plots)
    assert found.plot().data and all(getattr(found.plot, name)().data for name in plots)


def test_search(cli, tmp_path):
    study = toy(options=[{"name": MARKUP}], search={"parameters": {"x": {"levels": [1, 2, 3]}}})
    dss.save(study, tmp_path / "toy.yaml")
    found = dss.search(tmp_path / "toy.yaml", jobs=1)
    assert plain(found.to_json()) == json.loads(cli("search", tmp_path / "toy.yaml", "--plugin", PLUGIN, "--json")[1])
    assert list(found.frame["x"]) == [3, 2, 1] == list(found.tried["x"])[::-1] and len(found.study.options) == 4
    assert_shows_itself(found, ["progress"])


def test_screen(cli):
    path = SCENARIOS / "screening" / "automotive-cell.csv"
    assert plain(dss.screen(path).to_json()) == json.loads(cli("screen", path, "--json")[1])
    found = dss.screen(pd.read_csv(path).rename(columns={"G": MARKUP}))
    assert found.best["levels"] == dict.fromkeys(["A", "B", "E", MARKUP, "H"], "high")
    assert found.frame.iloc[0].to_dict() == {"term": MARKUP, "label": MARKUP, "effect": 19_825, "significant": True}
    assert_shows_itself(found, ["pareto", "main_effects", "interaction", "normal", "residuals"])
    assert dss.screen("quality-cell").best["values"] == {"B": "1", "C": "1", "D": "2"}
    with pytest.raises(dss.InputError, match="runs does not apply"):
        dss.screen(pd.read_csv(path), runs=8)


def test_fit(cli, tmp_path):
    times = pd.DataFrame({"Service (s)": np.random.default_rng(1).exponential(90, 40).round(2), MARKUP: range(40)})
    times.to_csv(tmp_path / "times.csv", index=False)
    found, flags = dss.fit(times, families=["exponential"]), [tmp_path / "times.csv", "--family", "exponential"]
    assert plain(found.to_json()) == json.loads(cli("fit", *flags, "--json")[1])
    assert dss.fit(times["Service (s)"].tolist(), families="exponential").distribution == found.distribution
    assert_shows_itself(
        dss.fit(times.assign(more=range(40)), MARKUP, families=["normal"]),
        ["histogram", "qq", "sequence", "correlogram"],
    )

    (tmp_path / "desk.yaml").write_text(DESK)
    into = ["--study", tmp_path / "desk.yaml", "--parameter", "stations.desk.service", "-o", tmp_path / "fitted.yaml"]
    assert cli("fit", *flags, *into, "--uncertainty")[0] == 0
    study, minutes = dss.load(tmp_path / "fitted.yaml"), times["Service (s)"].mean() / 60
    assert base_parameters(study).stations["desk"].service.expected() == pytest.approx(minutes, rel=1e-4)
    drawn = dss.simulate(study, jobs=1).sample_values["stations.desk.service"]
    error = times["Service (s)"].sem() / 60
    assert (drawn.mean(), drawn.std()) == pytest.approx((minutes, error), rel=0.1)
    assert "Did you mean 'stations.desk.service'" in cli("fit", *flags, *into, "--parameter", "stations.desk.servce")[2]
