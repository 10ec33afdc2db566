import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from making import table_study
from scipy import stats

import dss
from dss.study.alternatives import alternatives
from dss.study.bundled import bundled_paths
from dss.study.loading import parse
from dss.study.yaml_writer import to_yaml

STUDY = """\
model: steel_fleet
parameters: {vessels: 3, berths: 2}
options:
  - name: Two
    parameters: {vessels: 2}
futures:
  - name: Busy
    parameters: {ne_queue_days.mean: 4}
criteria:
  - name: Investment
    metric: npv
    value: {better: lower}
    swing: 50
"""


def read(text):
    return parse(text.encode(), "s.yaml", {}.__getitem__)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("swing:", "swng:", ["line 13", "criterion 'Investment'", "Did you mean 'swing'?"]),
        ("{vessels: 2}", "{vesels: 2}", ["line 5", "Did you mean 'vessels'?"]),
        ("{vessels: 2}", "{vessels: 0}", ["line 5", "at least 1"]),
        ("{vessels: 2}", "3", ["line 5", "mapping"]),
        ("npv", "nvp", ["line 11", "Did you mean 'npv'?"]),
        ("steel_fleet", "os.system", ["line 1", "unknown model"]),
        ("ne_queue_days.mean", "vessels", ["line 8", "both set 'vessels'"]),
        ("{better: lower}", "{worst: 1, best: 1}", ["line 12", "Move them apart"]),
        ("model:", "format: 2\nmodel:", ["line 1", "newer Weighpoint"]),
        ("options:", "run: {replications: 1e9}\noptions:", ["line 3", "at most 100,000"]),
        ("berths: 2", "horizon_years: 1e9", ["line 2", "at most 1,000"]),
    ],
)
def test_a_fault_is_told_with_its_line_and_a_remedy(old, new, said):
    with pytest.raises(dss.InputError) as refusal:
        read(STUDY.replace(old, new))
    assert [part for part in said if part not in str(refusal.value)] == [], refusal.value


def test_parameters_apply_in_order():
    found = alternatives(read(STUDY))[0].parameters
    assert (found.vessels, found.berths, found.ne_queue_days.mean, found.ne_queue_days.cv) == (2, 2, 4, 0.3)
    assert alternatives(read(STUDY), {"vessels": 5})[0].parameters.vessels == 5


@pytest.mark.parametrize(("section", "count"), [("options", 2001), ("criteria", 201), ("futures", 101)])
def test_too_many_are_refused(section, count):
    study = read(STUDY)
    with pytest.raises(dss.InputError, match="limit"):
        study.changed(**{section: [dict(getattr(study, section)[0]) | {"name": f"N{n}"} for n in range(count)]})


@pytest.mark.parametrize("name", bundled_paths())
def test_a_bundled_study_is_the_same_after_saving(name):
    assert to_yaml(read(to_yaml(dss.load(name)))) == to_yaml(dss.load(name))


@given(
    st.text(min_size=1, max_size=12).filter(lambda text: text.strip() == text)
    | st.sampled_from(["No", "2030", "1e6", "~"])
)
def test_any_name_survives_saving(name):
    study = table_study([[name, 1.5]], [{"name": "X", "rationale": name}], title=name)
    assert read(to_yaml(study)) == study


def test_the_reference_examples_run_as_they_stand(reference, cli):
    for path in (reference / "examples").glob("*.yaml"):
        code, output, _ = cli("run", path, "--json")
        assert (code, json.loads(output)["ranking"][0]["rank"]) == (0, 1)


@pytest.mark.parametrize(
    ("written", "peer"),
    [
        ({"distribution": "exponential", "mean": 2}, stats.expon(scale=2)),
        ({"distribution": "gamma", "mean": 2, "cv": 0.5}, stats.gamma(4, scale=0.5)),
        ({"distribution": "lognormal", "mean": 2, "cv": 1}, stats.lognorm(np.log(2) ** 0.5, scale=2**0.5)),
        ({"distribution": "normal", "mean": 2, "sd": 3}, stats.norm(2, 3)),
        ({"distribution": "uniform", "low": 1, "high": 4}, stats.uniform(1, 3)),
        ({"distribution": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"distribution": "erlang", "mean": 6, "shape": 3}, stats.erlang(3, scale=2)),
        ({"distribution": "weibull", "shape": 1.5, "scale": 2}, stats.weibull_min(1.5, scale=2)),
        ({"distribution": "beta", "a": 2, "b": 5, "low": 1, "high": 3}, stats.beta(2, 5, 1, 2)),
    ],
)
def test_distributions_agree_with_scipy(written, peer):
    quantity = dss.quantity(written)
    assert quantity.expected() == pytest.approx(peer.mean())
    assert stats.kstest(quantity.sample(np.random.default_rng(1), 4000), peer.cdf).pvalue > 0.01
