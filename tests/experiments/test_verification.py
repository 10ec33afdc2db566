"""Verification runs on a queue that can be worked by hand, and on a model with planted faults."""

import json

import pytest

import dss
from dss.experiments import verification
from dss.study.alternatives import alternatives

QUEUE = """
model: queue_network
run: {replications: 5}
parameters:
  horizon: 300
  sources:
    customers: {gap: {distribution: exponential, mean: 2}, to: desk}
  stations:
    desk: {servers: 1, service: {distribution: exponential, mean: 1.5}}
"""

FAULTY = """
import itertools
from dss.common.errors import InputError
from dss.models.contract import Metric, Model
from dss.models.parameters import Parameters, parameter

CALLS = itertools.count()

class Terms(Parameters):
    staff: int = parameter(2, usual=(1, 5), ge=0)
    load: float = parameter(1, usual=(0, 2), le=5)

class Faulty(Model[Terms]):
    name, parameters, metrics = "planted_faults", Terms, (Metric("each"), Metric("calls"))

    def replicate(self, p, streams, trace):
        if p.load > 4:
            raise InputError("the load is more than anyone could bear.")
        return {"each": p.load / p.staff, "calls": next(CALLS)}
"""


@pytest.fixture
def queue(tmp_path):
    (tmp_path / "queue.yaml").write_text(QUEUE)
    study = dss.load(tmp_path / "queue.yaml")
    return study, alternatives(study)[0]


def test_with_means_nobody_waits_and_the_trace_can_be_followed_by_hand(queue):
    found = verification.means_run(*queue)
    assert (found.steady["wait"], found.steady["time_in_system"]) == pytest.approx((0, 1.5))
    assert found.differs("wait")
    assert not found.still_random
    traced = verification.event_trace(*queue, means=True)
    second = traced.of(["Customers 2"])
    assert [time - second[0][0] for time, _, _ in second] == pytest.approx([0, 0, 1.5, 1.5])
    assert second[0][0] - traced.of(["customers 1"])[0][0] == pytest.approx(2)
    assert all(outcome.passed for outcome in verification.consistency(*queue))


def test_extreme_arrivals_and_service_move_the_wait_and_lose_nobody(queue):
    study, base = queue
    keys = ["sources.customers.gap", "stations.desk.service"]
    found = verification.extremes(study, base, keys)
    assert [run.written["mean"] for run in found.runs] == pytest.approx([0.2, 20, 0.15, 15])
    assert [run.levels["wait"] > found.usual["wait"] for run in found.runs] == [True, False, False, True]
    for run in found.runs:
        events = verification.event_trace(study, alternatives(study, {run.setting.key: run.written})[0]).events
        arrived, left = (sum(event.startswith(word) for _, _, event in events) for word in ("arrives", "leaves"))
        assert arrived == left == run.levels["served"]


def test_planted_faults_are_found_and_told_from_a_refusal(cli, tmp_path):
    (tmp_path / "faulty.py").write_text(FAULTY)
    (tmp_path / "study.yaml").write_text("model: planted_faults")
    code, out, _ = cli("verify", tmp_path / "study.yaml", "--plugin", tmp_path / "faulty.py", "--json")
    found = json.loads(out)
    assert (code, found["passed"], found["events"]) == (1, False, [])
    assert [check["detail"] for check in found["checks"]] == ["They differ in Calls."] * 2
    outcomes = {(run["parameter"], run["value"]): run["outcome"] for run in found["extremes"]["runs"]}
    assert outcomes == {("staff", 0): "failed", ("staff", 20): "ran", ("load", 0.1): "ran", ("load", 5): "refused"}


def test_the_fleet_passes(cli):
    code, out, _ = cli("verify", "steel", "--option", "scenario 4", "--set", "horizon_years=3")
    assert code == 0
    assert "The compiled and simpy engines agree" in out
    assert "The model failed in none of" in out
    assert "Vessel 1" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["steel-published"], "no model to run"),
        (["steel", "--parameter", "vesels"], "Did you mean 'vessels'"),
        (["steel", "--entity", "Vesel 1", "--set", "horizon_years=1"], "Did you mean 'Vessel 1'"),
    ],
)
def test_bad_requests_are_refused_in_a_sentence(cli, arguments, message):
    code, _, error = cli("verify", *arguments)
    assert code == 2
    assert message in error
