import functools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.change_management import ChangeManagement, plan
from dss.systems.change_management.parameters import DEPARTMENTS, ChangeParameters

OVERLAPS = (0, 33, 66)
NO_REWORK = {"iteration_constant": 0, "emergent_constant": 0}
# Li (2012), Table 3: days and US$ M at each overlap, by learning and rework constant.
TABLE_3 = {
    (False, 0.3): [(158, 10.781), (160, 11.778), (131, 12.107)],
    (False, 0.45): [(176, 11.948), (192, 14.542), (162, 14.927)],
    (True, 0.3): [(141, 9.542), (129, 9.436), (106, 9.185)],
    (True, 0.45): [(152, 10.370), (158, 12.044), (121, 11.037)],
}


def run(replication=0, *, trace=None, means=False, **parameters):
    streams = Streams(1, replication, means=means)
    return ChangeManagement().replicate(validate(ChangeParameters, parameters), streams, trace or Trace(on=False))


def mean(replications=30, **parameters):
    return pd.DataFrame(run(replication, **parameters) for replication in range(replications)).mean()


@functools.cache
def row(learning, constant, replications=60):
    shared = {"learning": learning, "iteration_constant": constant, "emergent_constant": constant}
    cells = [mean(replications, overlap_percent=o, initiated_changes=False, **shared) for o in OVERLAPS]
    return np.array([(cell["lead_time_days"], cell["project_cost"]) for cell in cells])


def test_li_2012_rows_without_rework_hold_within_three_percent():
    assert row(False, 0, 120) == pytest.approx(np.array([(119, 7.168), (101, 7.168), (81, 7.169)]), rel=0.03)


def test_li_2012_rows_with_rework_are_within_the_documented_mean_error():
    assert np.mean([abs(row(*key) / published - 1) for key, published in TABLE_3.items()]) < 0.084


def test_li_2012_learning_helps_rework_hurts_and_most_overlap_is_fastest():
    for constant in (0.3, 0.45):
        assert (row(True, constant) < row(False, constant)).all()
    for learning in (False, True):
        assert (row(learning, 0.3) < row(learning, 0.45)).all()
    assert all(row(*key)[:, 0].argmin() == 2 for key in TABLE_3)


@pytest.mark.parametrize(
    ("organisation", "days"),
    [
        ({"overlap_percent": 0}, 120),
        ({"overlap_percent": 33}, 100),
        ({"overlap_percent": 66}, 80),
        ({"overlap_percent": 66, "production_overlap_percent": 0}, 104),
        ({"overlap_percent": 66, "staff": 70}, 120),
    ],
)
def test_with_mean_durations_the_project_follows_the_plan_worked_by_hand(organisation, days):
    metrics = run(means=True, initiated_changes=False, **NO_REWORK, **organisation)
    assert metrics["lead_time_days"] == pytest.approx(days)
    assert [metrics[f"{name}_effort"] for name in DEPARTMENTS] == pytest.approx([3360, 3840, 4800])
    idle = 3 * organisation.get("staff", 100) * days - 12_000
    assert metrics["total_cost"] == pytest.approx(7.2 + idle * 24 * 10 / 1e6)


def test_too_few_staff_for_the_overlap_is_warned_of():
    warnings = ChangeManagement().warnings
    assert "needs 80 people" in warnings(ChangeParameters(overlap_percent=33, staff=70))[0]
    assert not warnings(ChangeParameters(overlap_percent=66, staff=100))


def test_learning_halves_each_repeat_down_to_a_tenth():
    trace = Trace()
    run(trace=trace, means=True, initiated_changes=False, iteration_constant=0.9, review="convex_up")
    first = trace.table("work").query("activity == 'Concept 1'")
    assert len(first) > 5
    assert list(first["end"] - first["start"]) == pytest.approx([8, 4, 2, 1] + [0.8] * (len(first) - 4))


def test_iterations_grow_likelier_with_progress_and_emergent_changes_rarer():
    parameters = ChangeParameters()
    design = plan.activities(parameters)[3]
    assert plan.rework_chances(parameters, design, [0, 0, 0]) == pytest.approx((0.09, 0.3))
    assert plan.rework_chances(parameters, design, [1, 1, 1]) == pytest.approx((0.3, 0.09))
    assert plan.rework_chances(parameters, design, [0, 1, 0])[0] == pytest.approx(0.6 * 0.3 + 0.4 * 0.09)


def test_li_2012_a_change_to_the_first_activity_has_two_to_six_follow_ups():
    activities = plan.activities(ChangeParameters(overlap_percent=33))

    def lengths(changed):
        return {
            0 if a is None else 1 + n for a in plan.follow_ups(activities, changed) for n in (lengths(a) if a else [0])
        }

    assert lengths(activities[0]) == {2, 3, 4, 5, 6}


def test_li_2012_convex_up_reviews_are_slower_and_dearer():
    strict, linear = (mean(review=review, initiated_changes=False) for review in ("convex_up", "linear"))
    assert strict["lead_time_days"] > linear["lead_time_days"]
    assert strict["project_cost"] > linear["project_cost"]


def test_li_2012_batching_and_more_staff_save_time_and_linked_items_add_scope():
    busy = {"change_gap_days": {"distribution": "exponential", "mean": 10}}
    usual = mean(**busy)
    assert mean(batch_size=2, **busy)["lead_time_days"] < usual["lead_time_days"]
    assert mean(staff=70, **busy)["lead_time_days"] > usual["lead_time_days"]
    assert mean(linked_items=2, **busy)["scope_percent"] > usual["scope_percent"]


@given(
    replication=st.integers(0, 1000),
    organisation=st.fixed_dictionaries(
        {
            "overlap_percent": st.sampled_from(OVERLAPS),
            "production_overlap_percent": st.sampled_from(OVERLAPS),
            "staff": st.integers(60, 200),
            "review": st.sampled_from(["stepped", "linear", "convex_up", "concave_up"]),
            "emergent_after": st.sampled_from(["phase", "activity"]),
            "iteration_constant": st.floats(0, 0.6),
            "emergent_constant": st.floats(0, 0.6),
            "batch_size": st.integers(1, 3),
            "linked_items": st.integers(0, 2),
        }
    ),
)
def test_staff_are_never_overdrawn_and_effort_is_the_area_under_their_curve(replication, organisation):
    trace = Trace()
    metrics = run(replication, trace=trace, **organisation)
    staff, work = trace.table("staff"), trace.table("work")
    days = np.diff([*staff["time"], metrics["lead_time_days"]])
    for name in DEPARTMENTS:
        assert staff[name].max() <= organisation["staff"]
        assert staff[name] @ days == pytest.approx(metrics[f"{name}_effort"])
    assert (work["kind"] == "First attempt").sum() == 9
    assert metrics["scope_percent"] >= 100 - 1e-9
    # Whatever went back, each phase ends with its three activities done in order.
    ends = work[work["kind"] != "Initiated change"].groupby("activity")["end"].max()
    assert (np.diff(ends.to_numpy().reshape(3, 3)) > 0).all()


def test_the_gantt_chart_shows_every_piece_of_work():
    parameters, trace = {"iteration_constant": 0.6, "emergent_constant": 0.6, "overlap_percent": 33}, Trace()
    run(trace=trace, **parameters)
    gantt, staff = ChangeManagement().pictures(ChangeParameters(**parameters), trace)
    assert {bars.name: len(bars.x) for bars in gantt.figure.data} == dict(trace.table("work")["kind"].value_counts())
    assert len(staff.figure.data) == 3
    assert "100 days" in ChangeManagement().diagram(ChangeParameters(**parameters)).caption


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"staff": 50}, "needs 60 people"),
        ({"batch_size": 11}, "needs 110 people"),
        ({"overlap_percent": 50}, "33"),
        ({"change_gap_days": 0}, "apart"),
        ({"design": {"activity_days": 0}}, "should take"),
        ({"change_gap_days": 0.05}, "open at once"),
    ],
)
def test_projects_that_cannot_finish_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        run(**parameters)
