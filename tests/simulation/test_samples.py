"""Running a study on futures sampled from its uncertainties."""

import json
from pathlib import Path

import numpy as np
import pytest
from simulation.toys import PLUGIN, logged, toy

import dss
from dss.common.validation import validate
from dss.results.staleness import match
from dss.simulation import dispatcher, executors
from dss.simulation.runner import replicate, simulate, trace_run
from dss.study.alternatives import alternatives, model_of, resolve
from dss.study.checks import check
from dss.study.edits import overridden, with_run, with_uncertainty, without_sampling, without_uncertainty
from dss.study.schema import Study
from dss.study.yaml_writer import to_yaml
from dss.workspace.codec import results_from_plain, results_to_plain

ECHO = Path(__file__).with_name("echo_model.py")
RATE = {"rate": {"low": 1, "high": 3}}
MANY = RATE | {
    "cap": {"low": 1, "high": 4},
    "rule": {"levels": ["first", "last"], "probabilities": [0.75, 0.25]},
    "delay": {"distribution": "triangular", "low": 1, "mode": 2, "high": 6},
    "profile.1": {"distribution": "normal", "mean": 5, "sd": 1},
    "stages.desk.staff": {"low": 0.5, "high": 2},
    "stages.desk.time.mean": {"low": 7, "high": 8},
}


def echo(uncertainties, samples=16, **fields):
    dss.load_plugin(ECHO)
    written = {
        "model": "echo",
        "run": {"samples": samples, "replications": 2},
        "uncertainties": uncertainties,
        "options": [{"name": "A"}, {"name": "B", "parameters": {"choice": 0.5}}],
        "criteria": [{"name": "rate", "swing": 1, "value": {"better": "higher"}}],
    }
    check(study := validate(Study, written | fields))
    return study


def test_any_number_can_be_uncertain_and_is_evenly_spread():
    results = simulate(echo(MANY, 64))
    given, drawn = results.runs["B", None].by_sample().columns, results.sample_values
    for metric, key in zip(
        ["rate", "cap", "delay", "second", "staff", "time"], [k for k in MANY if k != "rule"], strict=True
    ):
        assert given[metric] == pytest.approx(drawn[key])
    assert np.histogram(given["rate"], 64, (1, 3))[0].tolist() == [1] * 64
    assert np.bincount(given["cap"].astype(int)).tolist() == [0, 16, 16, 16, 16]
    assert np.bincount(given["staff"].astype(int)).tolist() == [0, 32, 32]
    assert (given["last"].sum(), set(given["shape"]), set(given["cv"])) == (16, {2}, {0.5})
    assert (given["delay"].mean(), given["second"].mean()) == pytest.approx((3, 5), abs=0.03)


def test_all_options_and_futures_meet_the_same_samples_and_each_sample_its_own_random_numbers():
    futures = [{"name": "Low"}, {"name": "High", "parameters": {"cap": 9}}]
    frame = simulate(echo(RATE, futures=futures)).frame
    assert len(frame) == 2 * 2 * 16 * 2 and frame["noise"].nunique() == 32
    assert (frame.groupby(["sample", "replication"])[["noise", "rate"]].nunique() == 1).all(axis=None)
    assert not set(frame["rate"]) & set(simulate(with_run(echo(RATE), seed=2)).frame["rate"])


def test_an_interval_rests_on_the_samples_and_not_on_their_replications():
    few, many = (simulate(with_run(echo(RATE), count)).estimate(("A", None), "rate") for count in (1, 5))
    assert few == pytest.approx(many)


def test_more_samples_and_replications_extend_a_cached_run(tmp_path):
    log = tmp_path / "log"
    study = toy(parameters={"log": str(log)}, uncertainties={"shift": {"low": 0, "high": 1}})

    def ran(samples, replications, edited=study):
        log.unlink(missing_ok=True)
        results = dss.simulate(with_run(edited, replications, samples=samples), cache=True, jobs=1)
        count = len(logged(log))
        assert results.frame.equals(dss.simulate(with_run(edited, replications, samples=samples), jobs=1).frame)
        return count

    assert [ran(5, 2), ran(5, 2), ran(12, 2), ran(3, 1), ran(12, 3)] == [20, 0, 28, 0, 24]
    assert ran(5, 2, with_uncertainty(study, "shift", {"low": 0, "high": 1, "rationale": "A guess"})) == 0
    assert ran(5, 2, with_uncertainty(study, "shift", {"low": 0, "high": 2})) == 20


def test_parts_of_a_run_add_up_to_the_whole():
    study = echo(MANY)
    parts = [(range(1, 3), range(9, 17)), (range(1, 2), range(1, 9)), (range(2, 3), range(1, 9))]
    a, b, c = (replicate(study, alternatives(study), numbers, 1, samples=samples) for numbers, samples in parts)
    assert b.merged(a).merged(c).frame.equals(simulate(study).frame)


@pytest.mark.skipif(executors.cores() < 2, reason="needs two cores")
def test_a_pool_gives_the_same_samples(monkeypatch, tmp_path):
    monkeypatch.setattr(dispatcher, "POOL_PAYS_SECONDS", 0)
    parameters, uncertain = {"sleep": 0.001, "log": str(tmp_path / "log")}, {"y": {"low": -3, "high": 3}}
    study = with_run(toy(replications=2, parameters=parameters, uncertainties=uncertain), samples=16)
    assert dss.simulate(study, jobs=2).frame.equals(dss.simulate(study, jobs=1).frame)
    assert len({pid for pid, *_ in logged(tmp_path / "log")}) == 2


def test_setting_a_parameter_pins_it_and_leaves_the_other_samples_as_they_were():
    study = echo(MANY)
    free = simulate(study).frame
    for pinned in (simulate(study, overrides={"rate": 2}), simulate(overridden(study, {"rate": 2}))):
        assert set(pinned.frame["rate"]) == {2} and pinned.frame[["delay", "noise"]].equals(free[["delay", "noise"]])
    cell = resolve(model_of(study), [(("screening", "factors"), {"stages.desk": {"staff": 7}})], "Cell")
    assert set(replicate(study, [cell], range(1, 2), 1).frame["staff"]) == {7}
    assert set(simulate(without_sampling(overridden(study, {"rate": 2}))).frame["rate"]) == {2}


def test_a_number_that_the_study_leaves_to_a_default_can_be_uncertain_and_pinned():
    key = "stages.desk.time.mean"
    study = echo({key: MANY[key]}, parameters={"stages": {"desk": {"staff": 5}}})
    assert simulate(study).frame["time"].between(7, 8).all()
    for pinned in (simulate(study, overrides={key: 3}), simulate(overridden(study, {key: 3}))):
        assert pinned.frame[["time", "staff", "cv"]].drop_duplicates().to_numpy().tolist() == [[3, 5, 0.5]]


def test_a_parameter_with_no_default_needs_no_value_but_its_uncertainty():
    def shop(demand, tills: int):
        return {"demand": demand, "tills": tills}

    dss.load_plugin(shop)
    study = Study(model="shop", uncertainties={key: {"low": 1, "high": 4} for key in ("demand", "tills")})
    frame = simulate(with_run(study, 1)).frame
    assert frame["demand"].nunique() == 128 and set(frame["tills"]) == {1, 2, 3, 4}
    assert set(simulate(without_sampling(study)).frame["demand"]) == {2.5}


def test_a_traced_run_is_the_one_in_the_results():
    study = echo(MANY)
    row = simulate(study).frame.query("option == 'B' and sample == 11 and replication == 2").iloc[0]
    traced, _ = trace_run(study, alternatives(study)[1], 2, sample=11)
    assert traced == {name: row[name] for name in traced}


def test_results_go_stale_with_the_uncertainties():
    study = echo(RATE)
    results = simulate(study)
    assert match(with_uncertainty(study, "rate", RATE["rate"] | {"rationale": "Why"}), results).stale == ()
    edits = (
        with_run(study, samples=8),
        with_run(study, 1, samples=32),
        with_uncertainty(study, "rate", {"low": 1, "high": 4}),
        without_uncertainty(study, "rate"),
    )
    assert [match(edited, results).stale for edited in edits] == [("A", "B")] * 4
    assert match(study, simulate(with_run(edits[-1], 32))).stale == ("A", "B")


def test_studies_and_results_are_stored_whole(tmp_path):
    study = echo(MANY | {"cap": {"levels": [None, 3]}}, intended_differences=["choice"])
    dss.save(study, tmp_path / "study.yaml")
    assert dss.load(tmp_path / "study.yaml") == study
    results = simulate(study)
    back = results_from_plain(json.loads(json.dumps(results_to_plain(results), allow_nan=False)))
    assert back.frame.equals(results.frame) and back.runs["A", None].missing("cap") == 16
    assert "samples" not in to_yaml(toy()) and "samples" not in json.dumps(results_to_plain(simulate(toy())))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("uncertainties: {rat: {low: 1, high: 2}}", "line 3: unknown key 'rat'. Did you mean 'rate'?"),
        ("uncertainties: {stages.dsk.staff: {low: 1, high: 2}}", "'stages' has no 'dsk'. Did you mean 'desk'?"),
        ("uncertainties: {profile.3: {low: 1, high: 2}}", "'profile' is a list"),
        ("uncertainties: {rate: {low: 2, high: 1}}", "'rate': low (2) is above high (1)"),
        ("uncertainties: {rate: {low: 2}}", "'rate': give a range, levels or a distribution"),
        ("uncertainties: {rate: [1, 2]}", "'rate': say what it might be"),
        ("uncertainties: {rate: {levels: []}}", "'rate': 'levels' is empty"),
        ("uncertainties: {rate: {levels: [1, 2], probabilities: [1]}}", "one probability for each level"),
        ("uncertainties: {rate: {distribution: trianglar, low: 1}}", "Did you mean 'triangular'?"),
        ("uncertainties: {rate: {low: 5, high: 11}}", "'rate' cannot be 5 to 11: 'rate' should be at most 10"),
        ("uncertainties: {rule: {low: 0, high: 1}}", "'rule' cannot be 0 to 1"),
        ("uncertainties: {rule: {levels: [first, lst]}}", "a level of 'rule' cannot be used"),
        ("uncertainties: {cap: {low: 1.2, high: 1.8}}", "'cap' is a whole number"),
        ("uncertainties: {cap: {low: 0.8, high: 1.2}}", "so it would not vary"),
        ("uncertainties: {cap: {distribution: normal, mean: 1, sd: 0.1}}", "so it would not vary"),
        ("uncertainties: {delay: {low: -1, high: 1}}", "'delay'"),
        ("uncertainties: {delay: {low: 1, high: 2}, delay.shape: {low: 1, high: 2}}", "set the same thing"),
        ("uncertainties: {rate: {distribution: normal, mean: 1, sd: 1}}", "'rate' is -"),
        ("uncertainties: {cap: {low: 1, high: 2}, floor: {low: 0, high: 1.2}}", ", 'floor' is 1."),
        ("uncertainties: {floor: {low: 0, high: 1}}\noptions: [{name: A}, {name: B, parameters: {choice: 0.5}}]",
         "'floor' is 0."),
        ("uncertainties: {cap: {low: 1, high: 2}}\noptions: [{name: A, parameters: {cap: 1}}]", "'A' sets 'cap'"),
        ("uncertainties: {cap: {low: 1, high: 2}}\nfutures: [{name: F, parameters: {cap: 1}}]", "'F' sets 'cap'"),
        ("run: {samples: 10000000}", "'samples' should be at most 65,536"),
        ("run: {samples: 60000, replications: 99}\nuncertainties: {cap: {low: 1, high: 2}}", "60,000 samples of 99"),
        ("intended_differences: [rat]", "Did you mean 'rate'?"),
    ],
)  # fmt: skip
def test_bad_input_gets_one_message_that_names_the_key(cli, tmp_path, text, said):
    path = tmp_path / "study.yaml"
    path.write_text(f"model: echo\ncriteria: [{{name: rate, swing: 1, value: {{better: higher}}}}]\n{text}\n")
    for command in ("check", "run"):
        code, out, err = cli(command, path, "--plugin", ECHO)
        assert (code, out, len(err.splitlines())) == (2, "", 1) and said in err, err


def test_a_sample_that_one_design_refuses_is_a_failure_of_that_design_alone():
    study = echo({"floor": {"low": 0, "high": 1}})
    results = replicate(study, alternatives(study), range(1, 3), 1)
    assert [len(runs) for runs in results.runs.values()] == [32, 16]
    assert all(f.option == "B" and "the floor is above the rate" in f.message for f in results.failures)


def test_a_missing_value_spoils_only_its_own_metric(cli, tmp_path):
    study = toy([1], 4, parameters={"fault": "nan", "faulty": [2]})
    dss.simulate(study, cache=True)
    results, whole = dss.simulate(study, cache=True), dss.simulate(toy([1], 4)).frame
    assert not results.failures and results.frame["level"].equals(whole["level"])
    assert results.estimate(("At 1", None), "hill").mean == pytest.approx(whole["hill"].drop(1).mean())
    dss.save(study, tmp_path / "toy.yaml")
    code, out, _ = cli("run", tmp_path / "toy.yaml", "--plugin", PLUGIN, "--json")
    assert code == 0 and "NaN" not in out
