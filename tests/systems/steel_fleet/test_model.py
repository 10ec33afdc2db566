"""The steel plant's fleet against the source's validation case, sums done by hand, and the first release."""

import json
from pathlib import Path

import pytest

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.bulk_fleet import costs
from dss.systems.bulk_fleet.model import BulkFleet
from dss.systems.bulk_fleet.parameters import BulkParameters
from dss.systems.steel_fleet import FleetParameters, SteelFleet

DURATIONS = [f"{ore}_{leg}_days" for ore in ("ne", "se") for leg in ("sail", "queue", "load")] + ["unload_days"]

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


@pytest.mark.parametrize("engine", SteelFleet.engines)
@pytest.mark.parametrize("case", json.loads(Path(__file__).with_name("released.json").read_text("utf-8")))
def test_the_metrics_are_those_of_the_first_release(case, engine):
    metrics = run(case["parameters"], engine)
    assert {name: metrics[name] for name in case["metrics"]} == pytest.approx(case["metrics"], rel=1e-11, abs=1e-11)


def test_it_is_a_bulk_fleet_with_two_materials_and_one_class():
    p, shared = FleetParameters(), {"horizon_years": 6, "congestion_cv": 0.4, "queue_level": 2, "dispatch": "rotation"}
    materials = {
        route.name: {"share": route.share, "capacity_t": route.capacity_t, "mooring_usd": route.mooring_usd}
        | {"sail_days": route.sail, "queue_days": route.queue, "load_days": route.load}
        for route in p.routes()
    }
    general = validate(BulkParameters, shared | {"materials": materials})
    theirs, ours = BulkFleet().replicate(general, Streams(1, 1), Trace(on=False)), run(shared)
    assert ours.pop("se_share_pct") == theirs["south-east.share_pct"]
    assert ours.items() <= theirs.items()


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
    monkeypatch.setattr(FleetParameters, "likely_voyages", lambda *_: 100)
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
    assert lines["Safety stock, all yards (205,479 t)"].y[0] == pytest.approx(15 * 5e6 / 365)
    assert ("Plant stops" in lines) == (metrics["stoppage_days"] > 0)
    rows = vessels.figure.layout.yaxis.ticktext
    assert list(rows[: p.vessels]) == [f"Vessel {number + 1}" for number in range(p.vessels)]
    assert len(rows) == p.vessels + p.charter
