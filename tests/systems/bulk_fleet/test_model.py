"""Any bulk fleet against sums done by hand, and the laws that every run must obey."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.bulk_fleet.model import BulkFleet
from dss.systems.bulk_fleet.parameters import BulkParameters

engines = pytest.mark.parametrize("engine", BulkFleet.engines)


def run(given, engine="compiled", trace=None, seed=1):
    trace = Trace(on=False) if trace is None else trace
    return BulkFleet(engine).replicate(validate(BulkParameters, given), Streams(seed, 1), trace)


def material(share, capacity_t, sail_days, queue_days=0, load_days=0):
    days = {"sail_days": sail_days, "queue_days": queue_days, "load_days": load_days}
    return {"share": share, "capacity_t": capacity_t} | days


def plant(daily_t, days, materials, fleet, **more):
    """Constant times, no dockings, and yards that start empty."""
    terms = {"demand_t_per_year": 365 * daily_t, "horizon_years": days / 365, "materials": materials, "fleet": fleet}
    return terms | {"docking_interval_years": None, "unload_days": 0, "opening_stock_share": 0} | more


CEMENT = {
    "demand_t_per_year": 1_200_000,
    "materials": {"clinker": material(0.8, 90_000, 3, 1, 1), "gypsum": material(0.2, 45_000, 5, 0.5, 1)},
    "fleet": {"handysize": {"vessels": 2, "cargo_t": 30_000}},
}


@engines
@pytest.mark.parametrize("dispatch", ["least_cover", "top_up", "rotation"])
def test_a_fleet_that_is_too_small_meets_the_share_of_demand_that_it_has_time_for(engine, dispatch):
    # Ten cargoes in the blend take 5 x 10 + 3 x 20 + 2 x 45 = 200 days, and last for 100.
    materials = {"a": material(0.5, 300, 4, 1), "b": material(0.3, 300, 9, 0, 1), "c": material(None, 300, 22)}
    metrics = run(plant(10, 100_000, materials, {"barge": {"cargo_t": 100}}, unload_days=1, dispatch=dispatch), engine)
    assert metrics["demand_met_pct"] == pytest.approx(50, abs=0.1)
    assert metrics["stoppage_days"] == pytest.approx(365 / 2, abs=0.4)
    assert [metrics[f"{key}.delivered_t"] for key in "abc"] == pytest.approx([250_000, 150_000, 100_000], abs=500)
    assert metrics["berth_occupancy_pct"] == pytest.approx(5, abs=0.01)


@engines
def test_each_class_has_its_own_cargo_cycle_and_prices(engine):
    # The small one's cycle is 4 + 2 + 4 + 1 days, the large one's 6 + 4 + 6 + 2. The plant takes all that they bring.
    fleet = {
        "small": {"cargo_t": 100, "vessel_price_musd": 7},
        "large": {"cargo_t": 350, "sailing_factor": 1.5, "handling_factor": 2, "chartered": True}
        | {"charter_usd_per_day": 9_000, "sea_fuel_usd_per_day": 20_000},
        "unused": {"vessels": 0, "cargo_t": 1e9},
    }
    money = {"discount_rate": 0, "interest_rate": 0, "service_life_years": 2 * 198 / 365}
    metrics = run(
        plant(1000, 198, {"coal": material(1, 5000, 4, 0, 2)}, fleet, unload_days=1, berths=2, **money), engine
    )
    assert [metrics[f"{key}.cargoes"] for key in fleet] == [18, 11, 0]
    assert metrics["delivered_t"] == metrics["coal.delivered_t"] == 18 * 100 + 11 * 350
    assert metrics["large.at_sea_pct"] == pytest.approx(100 * 12 / 18)
    assert metrics["npv"] == pytest.approx(7 / 2 + 198 * 9_000 / 1e6)
    fuel = 18 * 8 * 16_000 + 11 * 12 * 20_000 + (18 * 3 + 11 * 6) * 3_000
    spent = fuel + 198 * 14_000 + (18 + 11) * (30_000 + 20_000)
    assert metrics["operating_cost"] == pytest.approx(spent / 1e6 * 365 / 198, rel=1e-6)
    assert metrics["total_cost"] == pytest.approx(metrics["operating_cost"] + metrics["npv"] * 365 / 198)
    assert metrics["charter"] == 1


def test_hire_counts_in_the_total_cost_at_its_daily_rate_whatever_the_discount_rate():
    hired = CEMENT | {"fleet": {"hired": {"vessels": 2, "cargo_t": 30_000, "chartered": True}}}
    metrics = run(hired | {"discount_rate": 0.13})
    assert metrics["total_cost"] - metrics["operating_cost"] == pytest.approx(2 * 365 * 35_000 / 1e6)


@engines
def test_mean_stock_and_the_material_that_ran_out(engine):
    # Sand lasts throughout. Lime arrives every 20 days and lasts for 10, so its stock is a triangle half of the time.
    materials = {"lime": material(0.5, 100, 10), "sand": material(0.5, 1e6, 1e4)}
    fleet = {"barge": {"cargo_t": 100}}
    metrics = run(plant(20, 400, materials, fleet, opening_stock_share=1), engine)
    assert metrics["lime.stoppage_days"] == metrics["stoppage_days"] == pytest.approx(365 / 2)
    assert metrics["sand.stoppage_days"] == 0
    assert metrics["lime.mean_stock_t"] == pytest.approx(25)


def test_a_class_fetches_only_what_its_yard_can_hold_and_a_chartered_one_never_docks():
    fleet = {"large": {"cargo_t": 60_000}, "small": {"cargo_t": 20_000, "chartered": True}}
    trace = Trace()
    metrics = run(CEMENT | {"fleet": fleet, "horizon_years": 6}, trace=trace)
    spans = trace.table("activities")
    assert set(spans.query("vessel == 'Large 1' and activity == 'loading'")["material"]) == {"clinker"}
    assert list(spans.query("activity == 'in_dock'")["vessel"]) == ["Large 1"] * 2
    assert metrics["demand_met_pct"] > 97


def test_another_class_or_another_order_of_materials_leaves_a_routes_random_numbers_alone():
    random = {"distribution": "exponential", "mean": 2}
    materials = {name: each | {"queue_days": random} for name, each in CEMENT["materials"].items()}

    def queues(**changes):
        trace = Trace()
        run(CEMENT | {"horizon_years": 2, "materials": materials} | changes, trace=trace)
        spans = trace.table("activities").query("activity == 'queueing' and material == 'gypsum'").sort_values("start")
        return list(spans["end"] - spans["start"])[:8]

    other = {"materials": dict(reversed(materials.items())), "fleet": {"coaster": {"vessels": 4, "cargo_t": 9_000}}}
    assert queues(**other) == pytest.approx(queues())


def durations(most):
    """Whole and half days, so that vessels often arrive together, or a distribution."""
    means = st.floats(0.1, most)
    return st.one_of(
        st.integers(0, 2 * most).map(lambda halves: halves / 2),
        st.builds(lambda mean, cv: {"distribution": "gamma", "mean": mean, "cv": cv}, means, st.floats(0, 3)),
    )


@st.composite
def fleets(draw):
    days, factors = draw(st.sampled_from([durations(8), st.integers(0, 3)])), st.sampled_from([1, 1, 0.5, 1.3])
    classes = {
        "vessels": st.integers(1, 3),
        "cargo_t": st.sampled_from([50_000, 70_000, 120_000, 133_333.3]),
        "chartered": st.booleans(),
        "sailing_factor": factors,
        "handling_factor": factors,
    }
    fleet = draw(st.lists(st.fixed_dictionaries(classes), min_size=1, max_size=3))
    cargoes = [each["cargo_t"] for each in fleet]
    parts = [draw(st.integers(1, 9)), *draw(st.lists(st.integers(0, 9) | st.floats(1e-3, 9), max_size=4))]
    materials = {}
    for index, part in enumerate(parts):  # The first yard takes every cargo, and each other at least the smallest.
        cargo_t = draw(st.sampled_from(cargoes)) if index else max(cargoes)
        capacity_t = cargo_t * draw(st.sampled_from([1, 1, 1.3, 2, 4.5]))
        materials[f"m{index}"] = material(part / sum(parts), capacity_t, draw(days), draw(days), draw(days))
    choices = {
        "berths": st.integers(1, 3),
        "charter": st.booleans(),
        "unload_days": days,
        "opening_stock_share": st.sampled_from([0, 0.9, 1]),
        "demand_t_per_year": st.sampled_from([1e6, 3.65e6, 5e6, 2e7]),
        "horizon_years": st.sampled_from([0.5, 1, 2]),
        "docking_interval_years": st.sampled_from([None, 0.2, 0.5]),
        "docking_days": durations(40),
        "docking_stagger": st.sampled_from([0, 0.5, 1]),
        "queue_level": st.sampled_from([0, 1, 3]),
        "congestion_cv": st.sampled_from([0, 0, 0.7]),
        "dispatch": st.sampled_from(["least_cover", "top_up", "rotation"]),
    }
    named = {f"class {index}": each for index, each in zip("ABC", fleet, strict=False)}
    return draw(st.fixed_dictionaries(choices)) | {"materials": materials, "fleet": named}


@settings(max_examples=100)
@given(fleets(), st.integers(0, 1000))
def test_the_engines_agree(fleet, seed):
    assert run(fleet, "compiled", seed=seed) == pytest.approx(run(fleet, "simpy", seed=seed), rel=1e-9, abs=1e-9)


@settings(max_examples=50)
@given(fleets())
def test_every_run_conserves_tonnes_and_respects_yards_and_berths(fleet):
    p, trace = validate(BulkParameters, fleet), Trace()
    metrics, days = run(fleet, trace=trace), p.horizon_years * 365
    assert metrics == pytest.approx(run(fleet), rel=1e-9, abs=1e-9)
    assert set(metrics) == {metric.name for metric in BulkFleet().metrics_for(p)}
    assert all(math.isfinite(value) and value >= 0 for value in metrics.values())

    stock, used_t = trace.table("stock"), metrics["demand_met_pct"] / 100 * p.demand_t_per_year * p.horizon_years
    for key, each in p.materials.items():
        tonnes = stock[f"{key}_t"]
        assert tonnes.between(0, each.capacity_t).all()
        left_t = tonnes.iloc[0] + metrics[f"{key}.delivered_t"] - each.share * used_t
        assert left_t == pytest.approx(tonnes.iloc[-1], rel=1e-10, abs=0.01)
        assert np.trapezoid(tonnes, stock["time"]) / days == pytest.approx(metrics[f"{key}.mean_stock_t"], abs=0.01)
    carried_t = sum(metrics[f"{key}.cargoes"] * each.cargo_t for key, each in p.fleet.items())
    assert sum(metrics[f"{key}.delivered_t"] for key in p.materials) == pytest.approx(carried_t)

    spans = trace.table("activities")
    unloading = spans[spans["activity"] == "unloading"]
    starts, ends = unloading["start"].to_numpy(), unloading["end"].to_numpy()
    assert all(np.sum((starts <= start) & (start < ends)) <= p.berths for start in starts)
    assert (spans["end"] - spans["start"]).sum() == pytest.approx(sum(each.vessels for each in p.fleet.values()) * days)
    stoppages = trace.table("stoppages", "start", "end")
    stopped = (stoppages["end"] - stoppages["start"]).sum()
    assert stopped == pytest.approx(metrics["stoppage_days"] * p.horizon_years, abs=1e-5)
    assert trace.table("events")["time"].is_monotonic_increasing


@settings(max_examples=150)
@given(fleets())
def test_the_fleet_never_deadlocks(fleet):
    # Small yards invite it: every vessel at anchor with one material, while the plant lacks another.
    assert run(fleet | {"horizon_years": 40})["delivered_t"] > run(fleet | {"horizon_years": 20})["delivered_t"]


def changed(section, name, **changes):
    return CEMENT | {section: CEMENT[section] | {name: CEMENT[section].get(name, {}) | changes}}


@pytest.mark.parametrize(
    ("given", "path", "words"),
    [
        (changed("fleet", "handysize", cargo_t=95_000), "fleet.handysize.cargo_t", "95,000 t fits no yard"),
        (changed("fleet", "cape", cargo_t=150_000), "fleet.cape.cargo_t", "Lower fleet.cape.cargo_t"),
        (changed("fleet", "handysize", cargo_t=50_000), "materials.gypsum.capacity_t", "fleet.handysize.cargo_t"),
        (changed("materials", "gypsum", share=0.3), "materials", "add up to 1.1, not 1: materials.clinker.share is"),
        (changed("materials", "gypsum", share=0.199), "materials", "add up to 0.999,"),
        (changed("materials", "gypsum", share=20), "materials.gypsum.share", "at most 1"),
        (changed("materials", "slag", capacity_t=1e5), "materials.slag.sail_days", "missing"),
        (changed("materials", "Gypsum", capacity_t=1e5, sail_days=1), "materials.Gypsum", "look alike"),
        (changed("materials", "no. 2", capacity_t=1e5, sail_days=1), "materials.no. 2", "no full stop"),
        (CEMENT | {"materials": dict.fromkeys("ab", material(None, 1e5, 1))}, "materials.b", "Only one"),
        (CEMENT | {"materials": {}}, "materials", "empty"),
        (CEMENT | {"materials": {f"m{n}": material(0.01, 1e5, 1) for n in range(100)}}, "materials", "limit of 50"),
        (changed("fleet", "handysize", vessels=0), "fleet", "has 0 vessels"),
        (changed("fleet", "barge", vessels=99, cargo_t=1000), "fleet", "has 101 vessels"),
        (
            changed("fleet", "handysize", cargo_t=1, sailing_factor=0.01, handling_factor=0.01, vessels=50),
            "",
            "voyages",
        ),
    ],
)
def test_a_fleet_that_cannot_run_is_refused_by_its_key(given, path, words):
    with pytest.raises(InputError, match=words) as refusal:
        validate(BulkParameters, given)
    assert ".".join(refusal.value.path) == path


@settings(max_examples=15)
@given(fleets())
def test_the_replay_and_the_pictures_show_every_vessel_and_yard(fleet):
    p, trace = validate(BulkParameters, fleet), Trace()
    metrics, replay = run(fleet, trace=trace), BulkFleet().replay(p, trace)
    used, vessels = sum(each.share > 0 for each in p.materials.values()), sum(each.vessels for each in p.fleet.values())
    nodes = {node.name for node in replay.diagram.nodes}
    assert len({(node.x, node.y) for node in replay.diagram.nodes}) == len(nodes)
    assert {move.node for move in replay.moves} | {move.to for move in replay.moves} - {None} <= nodes
    assert replay.end == pytest.approx(p.horizon_years * 365)
    assert sum(move.end - move.start for move in replay.moves) == pytest.approx(vessels * replay.end)
    assert len(replay.levels) == used
    for berth in (name for name in nodes if name.startswith("Berth")):
        stays = [time for move in replay.moves if move.node == berth for time in (move.start, move.end)]
        assert stays == sorted(stays)
    stopped = sum(alert.end - alert.start for alert in replay.alerts)
    assert stopped == pytest.approx(metrics["stoppage_days"] * p.horizon_years, abs=1e-5)
    marks = {mark.label: mark.time for mark in replay.marks}
    assert marks.get("First stoppage") == min((alert.start for alert in replay.alerts), default=None)

    yards, timeline = BulkFleet().pictures(p, trace)
    assert sum(line.name.startswith("M") for line in yards.figure.data) == used
    assert sum(row.startswith("Class") for row in timeline.figure.layout.yaxis.ticktext) == vessels
