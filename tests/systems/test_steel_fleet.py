"""The fleet model against the source's validation case, sums done by hand, and laws that every run must obey."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.steel_fleet import FleetParameters, SteelFleet, costs

DURATIONS = [f"{ore}_{leg}_days" for ore in ("ne", "se") for leg in ("sail", "queue", "load")] + ["unload_days"]
RULES = ("least_cover", "top_up", "rotation")

VALIDATION_CASE = {
    "vessels": 3, "cargo_t": 70_000, "se_share": 0.3, "ne_capacity_t": 700e6, "se_capacity_t": 300e6,
    "docking_interval_years": None, "ne_sail_days": 1.5, "se_sail_days": 4, "ne_queue_days": 5, "se_queue_days": 7,
    "ne_load_days": 1, "se_load_days": 1, "unload_days": 2.5,
}  # fmt: skip

# One vessel brings 100 t every 20 days to a plant that would use 10 t a day.
SHUTTLE = {
    "vessels": 1, "cargo_t": 100, "se_share": 0, "ne_capacity_t": 1000, "opening_stock_share": 0,
    "demand_t_per_year": 3650, "safety_days": 4, "horizon_years": 400 / 365, "docking_interval_years": None,
    "ne_sail_days": 6, "ne_queue_days": 2, "ne_load_days": 1, "unload_days": 5,
}  # fmt: skip


def run(given, engine="compiled", trace=None, seed=1):
    trace = Trace(on=False) if trace is None else trace
    return SteelFleet(engine).replicate(validate(FleetParameters, given), Streams(seed, 1), trace)


def durations(most):
    """Whole and half days, so that vessels often arrive together, or a distribution."""
    means = st.floats(0.1, most)
    return st.one_of(
        st.integers(0, 2 * most).map(lambda halves: halves / 2),
        st.builds(lambda mean, cv: {"distribution": "gamma", "mean": mean, "cv": cv}, means, st.floats(0, 3)),
    )


@st.composite
def fleets(draw):
    cargo_t = draw(st.sampled_from([50_000, 120_000, 133_333.3]))
    yards = st.sampled_from([1, 1.3, 2, 4.5, 1e6]).map(lambda cargoes: cargoes * cargo_t)
    days = draw(st.sampled_from([durations(8), st.integers(0, 3)]))
    choices = {
        "vessels": st.integers(1, 6),
        "berths": st.integers(1, 3),
        "charter": st.booleans(),
        "se_share": st.sampled_from([0, 1, 0.5, 0.35]) | st.floats(0, 1),
        "ne_capacity_t": yards,
        "se_capacity_t": yards,
        "opening_stock_share": st.sampled_from([0, 0.9, 1]),
        "demand_t_per_year": st.sampled_from([1e6, 3.65e6, 5e6, 2e7]),
        "horizon_years": st.sampled_from([0.5, 1, 2]),
        "docking_interval_years": st.sampled_from([None, 0.2, 0.5]),
        "docking_days": durations(40),
        "docking_stagger": st.sampled_from([0, 0.5, 1]),
        "queue_level": st.sampled_from([0, 1, 3]),
        "congestion_cv": st.sampled_from([0, 0, 0.7]),
        "dispatch": st.sampled_from(RULES),
    } | dict.fromkeys(DURATIONS, days)
    drawn = draw(st.fixed_dictionaries(choices)) | {"cargo_t": cargo_t}
    if max(drawn["ne_capacity_t"], drawn["se_capacity_t"]) > 1e9:  # Or an instant fleet would fill it at once.
        drawn["opening_stock_share"] = 1
    return drawn


@pytest.mark.parametrize("engine", SteelFleet.engines)
def test_validation_case_of_brito_et_al(engine):
    free = run(VALIDATION_CASE | {"berths": 3}, engine)
    assert free["cycles"] == pytest.approx(2010, rel=0.005)
    assert free["delivered_t"] == pytest.approx(140.7e6, rel=0.005)
    shared = run(VALIDATION_CASE, engine)
    assert 1940 <= shared["cycles"] <= 2015
    assert 53 <= shared["berth_occupancy_pct"] <= 55.5


@pytest.mark.parametrize("engine", SteelFleet.engines)
def test_a_lone_shuttle_worked_by_hand(engine):
    # Cargoes land on days 15, 35 ... 395 and last 10 days, the last 4 of them under the safety level.
    metrics, years = run(SHUTTLE, engine), 400 / 365
    running = 19 * 10 + 5
    assert metrics["stoppage_days"] == pytest.approx((400 - running) / years)
    assert metrics["demand_met_pct"] == pytest.approx(100 * running / 400)
    assert metrics["below_safety_pct"] == pytest.approx(100 * 19 * 4 / 400)
    assert metrics["delivered_t"] == 2000
    assert metrics["berth_occupancy_pct"] == pytest.approx(25)
    assert metrics["allocation_wait_h"] == 0
    spent = 240 * 16_000 + 160 * 3_000 + 400 * 14_000 + 20 * (30_000 + 20_000)
    assert metrics["operating_cost"] == pytest.approx(spent / years / 1e6, rel=1e-6)


def test_a_vessel_with_time_to_spare_waits_for_the_rest_of_each_cycle():
    # A cargo now lasts 25 days, and the voyage takes 20.
    spare = SHUTTLE | {"demand_t_per_year": 4 * 365, "opening_stock_share": 0.96, "horizon_years": 100}
    metrics = run(spare)
    assert metrics["allocation_wait_h"] == pytest.approx(5 * 24, rel=0.002)
    assert metrics["stoppage_days"] == 0


@settings(max_examples=100)
@given(fleets(), st.integers(0, 1000))
@example(VALIDATION_CASE, 1)
@example({"horizon_years": 3, "stoppage_limit_days_per_year": 1}, 1)
def test_the_engines_agree(fleet, seed):
    assert run(fleet, "compiled", seed=seed) == pytest.approx(run(fleet, "simpy", seed=seed), rel=1e-9, abs=1e-9)


@settings(max_examples=50)
@given(fleets())
@example({"vessels": 1, "horizon_years": 3})
@example({"se_share": 0, "se_capacity_t": 0, "horizon_years": 3})
@example({"se_share": 1, "ne_capacity_t": 0, "horizon_years": 3})
@example({"demand_t_per_year": 1e9, "horizon_years": 3})
def test_every_run_conserves_ore_and_respects_yards_and_berths(fleet):
    p, trace = validate(FleetParameters, fleet), Trace()
    metrics = run(fleet, trace=trace)
    assert metrics == pytest.approx(run(fleet), rel=1e-9, abs=1e-9)
    assert all(math.isfinite(value) and value >= 0 for value in metrics.values())

    stock, events = trace.table("stock"), trace.table("events")
    used_t = metrics["demand_met_pct"] / 100 * p.demand_t_per_year * p.horizon_years
    landed = {ore: events["entity"].eq(f"{ore} yard").sum() * p.cargo_t for ore in ("North-east", "South-east")}
    assert sum(landed.values()) == pytest.approx(metrics["delivered_t"])
    for tonnes, share, capacity_t, landed_t in (
        (stock["ne_t"], 1 - p.se_share, p.ne_capacity_t, landed["North-east"]),
        (stock["se_t"], p.se_share, p.se_capacity_t, landed["South-east"]),
    ):
        assert tonnes.between(0, capacity_t).all()
        assert tonnes.iloc[0] + landed_t - share * used_t == pytest.approx(tonnes.iloc[-1], rel=1e-10, abs=0.01)

    spans = trace.table("activities")
    unloading = spans[spans["activity"] == "unloading"]
    starts, ends = unloading["start"].to_numpy(), unloading["end"].to_numpy()
    assert all(np.sum((starts <= start) & (start < ends)) <= p.berths for start in starts)
    assert (spans["end"] - spans["start"]).sum() == pytest.approx(p.vessels * p.horizon_years * 365)
    stoppages = trace.table("stoppages", "start", "end")
    stopped = (stoppages["end"] - stoppages["start"]).sum()
    assert stopped == pytest.approx(metrics["stoppage_days"] * p.horizon_years, abs=1e-5)
    assert events["time"].is_monotonic_increasing


@settings(max_examples=100)
@given(fleets())
def test_the_fleet_never_deadlocks(fleet):
    # Small yards invite it: every vessel at anchor with one ore, while the plant lacks the other.
    fleet |= {"ne_capacity_t": fleet["cargo_t"], "se_capacity_t": min(fleet["se_capacity_t"], 6e5)}
    assert run(fleet | {"horizon_years": 40})["delivered_t"] > run(fleet | {"horizon_years": 20})["delivered_t"]


@pytest.mark.parametrize("engine", SteelFleet.engines)
def test_durations_of_zero_never_stall_the_clock(engine):
    instant = dict.fromkeys([*DURATIONS, "docking_days"], 0) | {"horizon_years": 5, "docking_interval_years": 0.1}
    metrics = run(instant, engine)
    assert metrics["demand_met_pct"] == pytest.approx(100)
    assert metrics["delivered_t"] == pytest.approx(25e6, abs=240_000)


@pytest.mark.parametrize(
    "extreme",
    [
        {"horizon_years": 1000},
        {"ne_capacity_t": 1e12, "se_capacity_t": 1e12, "opening_stock_share": 1},
        {"se_share": 1e-12, "opening_stock_share": 1},
        {"vessels": 100, "berths": 100},
    ],
)
def test_extreme_but_ample_fleets_meet_demand(extreme):
    assert run(extreme)["demand_met_pct"] > 99.9


def test_a_fleet_that_outruns_its_draws_gets_the_same_run_with_more(monkeypatch):
    fleet = {"horizon_years": 15, "congestion_cv": 0.5}
    expected = run(fleet)
    monkeypatch.setattr(FleetParameters, "likely_voyages", lambda self: (100, 100))
    assert run(fleet) == expected
    assert run(fleet, trace=Trace()) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"ne_capacity_t": 100_000}, "north-east yard holds 100,000 t, so it can never take a cargo of 120,000 t"),
        ({"se_capacity_t": 0}, "Raise se_capacity_t or lower cargo_t"),
        ({"cargo_t": 1, "ne_sail_days": 0, "ne_load_days": 0}, "over 1,000,000 voyages"),
        ({"horizon_years": 1e9}, "at most 1,000"),
        ({"unload_days": 1e300}, "longer than the limit"),
    ],
)
def test_impossible_fleets_are_refused_before_they_run(given, words):
    with pytest.raises(InputError, match=words):
        validate(FleetParameters, given)


def test_dockings_are_staggered_or_fall_together():
    def docking_years(stagger):
        trace = Trace()
        run({"horizon_years": 4, "docking_stagger": stagger}, trace=trace)
        return sorted(trace.table("activities").query("activity == 'in_dock'")["start"] / 365)

    assert docking_years(1) == pytest.approx([1.25, 2.5, 3.75], abs=0.1)
    assert docking_years(0) == pytest.approx([2.5, 2.5], abs=0.1)


def test_a_charter_hides_dockings_from_the_plant_and_adds_its_hire():
    terms = {"docking_days": 20, "discount_rate": 0, "horizon_years": 9.5}
    chartered, never_docked = run(terms | {"charter": True}), run(terms | {"docking_interval_years": None})
    assert chartered["allocation_wait_h"] == never_docked["allocation_wait_h"]
    assert chartered["npv"] - never_docked["npv"] == pytest.approx(7 * 20 * 35_000 / 1e6)


def test_loan_schedule_worked_by_hand():
    assert list(costs.loan_schedule(0.1, 1, 4)) == pytest.approx([0.1, 0.35, 0.325, 0.3, 0.275])


@pytest.mark.parametrize(
    ("terms", "each"),
    [
        ({"interest_rate": 0.1}, 55),  # A loan at the discount rate is worth what was borrowed.
        ({"financed_share": 1, "interest_rate": 0, "grace_years": 1, "amortisation_years": 1}, 55 / 1.21),
        ({"financed_share": 0, "service_life_years": 10}, 55 * (1 + 1.1**-10 + 1.1**-20 - 0.5 * 1.1**-25)),
        ({"interest_rate": 0, "discount_rate": 0, "horizon_years": 1}, 55 / 25),
    ],
)
def test_investment_worked_by_hand(terms, each):
    assert run(terms)["npv"] == pytest.approx(2 * each)


def test_the_supported_queue_is_where_stoppages_cross_the_limit():
    level = run({"stoppage_limit_days_per_year": 1})["supported_queue_days"] / 1.75
    assert run({"queue_level": level})["stoppage_days"] <= 1 < run({"queue_level": level + 1 / 64})["stoppage_days"]
    assert run({"queue_level": 2})["supported_queue_days"] == 3.5


def test_the_supported_queue_of_a_lone_shuttle_follows_from_its_cycle():
    # A cargo lasts 25 days and the voyage takes 18 and the queue, so a queue of 7 days just keeps up.
    spare = SHUTTLE | {"demand_t_per_year": 4 * 365, "opening_stock_share": 0.1, "horizon_years": 100}
    assert run(spare | {"stoppage_limit_days_per_year": 0})["supported_queue_days"] == pytest.approx(7, abs=0.04)


@pytest.mark.parametrize(
    "fleet", [{"vessels": 1}, {"charter": True}, {"vessels": 12}, {"horizon_years": 0.001}, {"se_share": 0}]
)
def test_pictures_show_the_safety_line_stoppages_and_every_vessel(fleet):
    fleet, trace = {"horizon_years": 3} | fleet, Trace()
    p, metrics = validate(FleetParameters, fleet), run(fleet, trace=trace)
    yards, vessels = SteelFleet().pictures(p, trace)
    lines = {line.name: line for line in yards.figure.data}
    assert lines["Safety stock, both ores (205,479 t)"].y[0] == pytest.approx(15 * 5e6 / 365)
    assert ("Plant stops" in lines) == (metrics["stoppage_days"] > 0)
    rows = vessels.figure.layout.yaxis.categoryarray[::-1]
    assert list(rows[: p.vessels]) == [f"Vessel {number + 1}" for number in range(p.vessels)]
    assert len(rows) == p.vessels + p.charter
