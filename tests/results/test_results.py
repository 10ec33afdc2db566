import math

import numpy as np
import pytest
from scipy import stats

import dss
from dss.common.validation import validate
from dss.results.staleness import match
from dss.results.table import Runs
from dss.study.schema import Study

NAN = math.nan


def of_table(columns, rows, **more):
    return dss.simulate(validate(Study, {"table": {"columns": columns, "rows": rows} | more}))


def test_an_estimate_leaves_out_only_its_own_missing_values():
    columns = {"a": [NAN, 3, 5, 10], "b": [1, 2, 3, 4], "none": [NAN] * 4, "one": [NAN, NAN, 7, NAN]}
    found = Runs(np.arange(1, 5), {name: np.array(cells, float) for name, cells in columns.items()}).estimates
    for name, known in (("a", [3, 5, 10]), ("b", [1, 2, 3, 4])):
        assert found[name] == pytest.approx((np.mean(known), *stats.ttest_1samp(known, 0).confidence_interval()))
    assert np.isnan(found["none"]).all() and found["one"].mean == 7 and math.isnan(found["one"].low)


def test_a_samples_mean_leaves_out_missing_values_and_keeps_a_constant_exact():
    cells = np.array([0.1, 0.1, 0.1, NAN, 2, 4, NAN])
    means = Runs(np.array([1, 2, 3, 1, 2, 3, 1]), {"a": cells}, samples=np.array([1, 1, 1, 2, 2, 2, 5])).by_sample()
    assert means.replications.tolist() == [1, 2, 5]
    np.testing.assert_array_equal(means.columns["a"], [0.1, 3, NAN])


def test_a_table_is_paired_only_if_it_numbers_its_rows():
    assert not of_table(["option", "cost"], [["A", 1], ["A", 2], ["B", 3], ["B", 4]]).paired
    numbered = of_table(["option", "replication", "cost"], [["A", 2, 1], ["A", 1, 2], ["B", 1, 3], ["B", 2, 4]])
    assert numbered.paired and numbered.frame["cost"].tolist() == [2, 1, 3, 4]


def test_a_mean_with_a_spread_has_students_interval():
    results = of_table(["option", "cost"], [["A", 10], ["B", 20]], counts=[9, None], deviations={"cost": [3, 3]})
    assert results.estimate(("A", None), "cost")[1:] == pytest.approx(stats.t.interval(0.95, 8, 10, 1))
    assert math.isnan(results.estimate(("B", None), "cost").low)


def test_a_tables_sampled_futures_keep_their_values():
    rows = [["A", 7, 0.3, "wet", 1], ["A", 0, 0.9, "dry", 2], ["B", 0, 0.9, "dry", 3], ["B", 7, 0.3, "wet", 4]]
    results = of_table(["option", "replication", "x", "sky", "cost"], rows, sampled=True, uncertainties=["x", "sky"])
    assert {key: values.tolist() for key, values in results.sample_values.items()} == {
        "x": [0.9, 0.3],
        "sky": ["dry", "wet"],
    }
    assert (results.sample_count, results.replications) == (2, 1)
    assert list(results.frame) == ["option", "future", "sample", "replication", "x", "sky", "cost"]
    assert results.frame[["sample", "cost"]].to_numpy().tolist() == [[1, 2], [2, 1], [1, 3], [2, 4]]


def test_judged_scores_need_no_model_or_table():
    written = {
        "options": [{"name": "A"}, {"name": "B"}],
        "criteria": [{"name": "Fit", "swing": 1, "scores": {"A": 9, "B": 70}}],
    }
    study = validate(Study, written)
    assert dss.rank(study, dss.simulate(study)).leader == dss.rank(study, match(study, None).results).leader == "B"
    with pytest.raises(dss.InputError, match="either a model"):
        validate(Study, written | {"criteria": [{"name": "Cost", "swing": 1, "value": {"better": "lower"}}]})


def test_results_and_studies_show_themselves_briefly_and_keep_text_as_text():
    rows = [[f"<img src=x> {n}", n + r] for n in range(50) for r in range(3)]
    study = validate(Study, {"title": "Sites", "table": {"columns": ["option", "<b>cost"], "rows": rows}})
    results = dss.simulate(study)
    assert repr(study) == "<Study 'Sites': a table, 50 options>"
    assert repr(results) == "<Results: 50 options × 3 replications, 1 metric>"
    shown = results._repr_html_()
    assert "<td>&lt;img src=x&gt; 0</td><td>1 ± 2.5</td>" in shown and "30 more rows" in shown and "<b>" not in shown
    assert list(results.plot().data[0].x[:2]) == [1, 2] and len(results.plot.spread("<B>cost").data) == 50
    assert not any("<img" in str(figure.to_dict()) for figure in (results.plot(), results.plot.spread()))
    with pytest.raises(dss.InputError, match="no numeric metric 'price'"):
        results.plot("price")
