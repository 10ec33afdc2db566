"""A plain function as a model, written as scripts in the wild are."""

import json
import random
from typing import Literal

import numpy as np
import pandas as pd
import pytest

import dss
from dss.models.parameters import settings
from dss.models.registry import find_model
from dss.simulation import dispatcher
from dss.study.loading import from_document

SCRIPT = '''
import random
import simpy

print("loading")


def clinic(doctors=1, mean_gap=2.0, mean_service=1, length: float = 3000):
    """An M/M/c queue."""
    env, stays = simpy.Environment(), []
    room = simpy.Resource(env, doctors)

    def patient():
        arrived = env.now
        with room.request() as turn:
            yield turn
            yield env.timeout(random.expovariate(1 / mean_service))
        stays.append(env.now - arrived)

    def arrivals():
        while True:
            yield env.timeout(random.expovariate(1 / mean_gap))
            env.process(patient())

    env.process(arrivals())
    env.run(length)
    print("done")
    return {"stay": sum(stays) / len(stays), "cost": 10 * doctors, "rare": float("nan"), "note": "text"}
'''
STUDY = """
model: clinic
run: {replications: 12}
options: [{name: One}, {name: Two, parameters: {doctors: 2}}]
criteria:
  - {name: Stay, metric: stay, value: {better: lower}, swing: 100}
  - {name: Cost, metric: cost, value: {better: lower}, swing: 50}
"""


@pytest.fixture
def clinic(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT, "utf-8")
    (tmp_path / "study.yaml").write_text(STUDY, "utf-8")
    return tmp_path / "study.yaml", f"{tmp_path / 'script.py'}:clinic"


def simulated(function, replications=3, **parameters):
    (name,) = dss.load_plugin(function)
    return dss.simulate(
        from_document({"model": name, "parameters": parameters}), replications=replications, jobs=1
    ).frame


def test_a_script_gives_the_queues_known_times_and_clean_json(cli, clinic):
    code, out, err = cli("run", clinic[0], "--plugin", clinic[1], "--json", "--jobs", 1)
    assert (code, json.loads(out)["failures"]) == (0, [])
    assert "done" in err and "cannot be reproduced" not in err
    frame = dss.simulate(dss.load(clinic[0]), jobs=1).frame
    assert frame.groupby("option").stay.mean().to_dict() == pytest.approx({"One": 2, "Two": 16 / 15}, rel=0.06)
    assert frame.rare.isna().all() and "note" not in frame


def test_the_seed_decides_the_global_generators_here_and_in_workers(clinic, monkeypatch):
    dss.load_plugin(clinic[1])
    study, before = dss.load(clinic[0]), random.getstate()
    here, other = (dss.simulate(study, replications=4, seed=seed, jobs=1).frame for seed in (1, 2))
    assert random.getstate() == before
    assert here.stay.nunique() == 8 and not set(here.stay) & set(other.stay)
    monkeypatch.setattr(dispatcher, "POOL_PAYS_SECONDS", 0)
    pd.testing.assert_frame_equal(dss.simulate(study, replications=4, seed=1, jobs=2).frame, here)


def test_types_and_defaults_come_from_the_signature():
    def shop(a: int, /, b=2, c=0.5, d=True, e: Literal["x", "y"] = "x", f=(1, 2), copy=1.0, seed=42, g=len, **more):
        return {"sum": a + b + c + d + sum(f) + copy + g(e), "seed_used": seed}

    frame = simulated(shop, a=10, copy=2)
    assert set(frame["sum"]) == {19.5} and frame.seed_used.nunique() == 3
    kinds = {setting.key: setting.kind for setting in settings(find_model("shop").parameters(a=1))}
    assert kinds == {
        "a": "integer",
        "b": "integer",
        "c": "number",
        "d": "flag",
        "e": "choice",
        "f": "structure",
        "copy": "number",
    }
    with pytest.raises(dss.InputError, match="whole"):
        simulated(shop, a=1.5)


def test_a_fraction_for_a_whole_default_is_passed_with_a_remark():
    def till(mean=5):
        return np.random.exponential(mean) * 0 + mean  # noqa: NPY002

    assert set(simulated(till, mean=4.5).result) == {4.5}
    model = find_model("till")
    assert "mean = 4.5" in model.warnings(model.parameters(mean=4.5))[-1]


@pytest.mark.parametrize(
    "wrap", [dict, pd.Series, lambda row: pd.DataFrame([row]), lambda row: {**row, "log": pd.DataFrame({"t": [1, 2]})}]
)
def test_results_may_be_a_dict_a_series_or_one_row(wrap):
    def model(x=1.0):
        return wrap({"wait": np.float32(x), "served": 3, "replication": 9})

    assert simulated(model, 1).iloc[0].to_dict() | {"future": None} == {
        "option": "Base case", "future": None, "replication": 1, "wait": 1, "served": 3
    }  # fmt: skip


def test_what_cannot_be_repeated_or_never_varies_is_said():
    def unseeded():
        return {"x": np.random.default_rng().random()}

    def fixed():
        random.seed(42)
        return {"x": random.random()}

    def sound(rng=None):
        return {"x": rng.random() + np.random.rand()}  # noqa: NPY002

    said = {}
    for function in (unseeded, fixed, sound):
        model = find_model(*dss.load_plugin(function))
        said[function] = " ".join(model.warnings(model.parameters()))
    assert "cannot be reproduced" in said[unseeded] and "remove the fixed seed" in said[fixed] and not said[sound]


def test_a_function_edited_in_a_notebook_is_not_served_from_the_cache():
    for level in (1, 2):
        scope = {"__name__": "__main__"}
        exec(f"def edited(): return {level}", scope)
        study = from_document({"model": dss.load_plugin(scope["edited"])[0]})
        assert set(dss.simulate(study, replications=2, cache=True, jobs=1).frame.result) == {level}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def clinics(): return 1", "Did you mean 'clinics'"),
        ("def clinic(env):\n    yield env", "one process of a simulation"),
        ("def clinic(doctors=1): print(1)", "returned nothing"),
        ("def clinic(doctors=1): return 1, 2", "values with no names"),
        ("import pandas\ndef clinic(doctors=1): return pandas.DataFrame({'a': [1, 2]})", "frame of 2 rows"),
        ("def clinic(doctors=1):\n    return 1 / 0", "line 2: the function clinic failed: ZeroDivisionError"),
        ("import io\ndef clinic(log: io.StringIO): return 1", "cannot set the argument 'log'"),
    ],
)
def test_a_function_that_cannot_serve_gets_one_message(cli, clinic, tmp_path, source, message):
    (tmp_path / "script.py").write_text(source, "utf-8")
    code, out, err = cli("run", clinic[0], "--plugin", clinic[1])
    assert (code, out) == (2, "") and message in err
