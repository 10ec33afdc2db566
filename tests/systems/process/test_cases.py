"""Public models, written as study files in `cases`, against exact values and independent simulations.

A pair is the mean and the 95% half-width of a plain SimPy or NumPy program of that case. A single number is exact.
"""

import functools
import math
from pathlib import Path

import pytest
from scipy import stats

import dss

CASES = Path(__file__).parent / "cases"


@functools.cache
def columns(case):
    results = dss.simulate(dss.load(CASES / f"{case}.yaml"), jobs=1)
    assert not results.failures
    return {option: runs.columns for (option, _), runs in results.runs.items()}


def assert_agrees(sample, expected, name=""):
    """Within 1.7 times the root of the two squared half-widths, and precise enough to show an error of a tenth."""
    mean, theirs = expected if isinstance(expected, tuple) else (expected, 0)
    ours = stats.t.ppf(0.975, len(sample) - 1) * stats.sem(sample)
    assert abs(sample.mean() - mean) <= 1.7 * math.hypot(ours, theirs), f"{name}: {sample.mean()} ± {ours}"
    assert ours < 0.1 * max(mean, 1), name


REFERENCE = {
    ("urgent-care", "Cut"): {
        "arrivals": 229.5, "served": (166.3, 0.5), "triage.wait": (31.2, 1.1), "registration.wait": (103.6, 1.5),
        "examination.wait": (25.3, 0.6), "minor cubicle.wait": (134.0, 1.6), "stabilisation.wait": (154.0, 4.7),
        "trauma cubicle.wait": (18.2, 0.9), "minor stay.time": (228.2, 1.5), "trauma stay.time": (294.0, 4.6),
    },
    ("urgent-care", "Drain"): {
        "served": 229.5, "triage.wait": (31.2, 1.1), "registration.wait": (107.4, 1.7),
        "examination.wait": (28.3, 0.6), "minor cubicle.wait": (233.7, 3.2), "stabilisation.wait": (229.1, 8.9),
        "trauma cubicle.wait": (20.3, 0.9), "minor stay.time": (339.9, 3.6), "trauma stay.time": (403.8, 9.6),
    },
    # The exact values are Takács's, for a finite-source queue with constant service.
    ("machine-shop", "One repairer"): {
        "machines.utilisation": 0.821003, "machines.repair_wait": 35.407, "machines.served": (33_115, 73),
        "machines.repairs": (1_100.7, 3.7), "side job.served": (242.3, 3.7),
    },
    ("pre-emption", "Resume"): {"urgent.time_in_system": 1 / 0.7, "routine.time_in_system": 1 / (0.7 * 0.3)},
    ("tanker-port", "Storms"): {
        "type 1.time": (38.73, 0.56), "type 2.time": (44.54, 0.55), "type 3.time": (56.38, 0.57),
        "type 4.time": (41.18, 0.50), "in port.time": (44.75, 0.55), "berth.wait": (18.04, 0.54),
        "in port.count": (933.6, 0.8),
    },
    ("tanker-port", "No storms"): {
        "type 1.time": (35.01, 0.60), "type 2.time": (41.06, 0.61), "type 3.time": (52.85, 0.64),
        "type 4.time": (37.90, 0.55), "in port.time": (41.26, 0.61), "berth.wait": (14.84, 0.59),
        "in port.count": (935.1, 1.1),
    },
    ("bank", "Five"): {"wait": (6.27, 0.17), "wait_max": (40.8, 0.6)},
    ("bank", "Six"): {"wait": (1.853, 0.037), "wait_max": (27.7, 0.3)},
    ("assembly", "Plain"): {
        "preparation A.wait": (14.57, 0.46), "preparation B.wait": (46.7, 1.4), "sealer.wait": (2.58, 0.07),
        "rework.wait": (263.0, 8.0), "not reworked.time": (37.68, 0.71), "reworked.time": (337.4, 8.3),
        "served": (610.3, 2.0),
    },
    ("assembly", "Shifts and failures"): {
        "preparation A.wait": (15.03, 0.42), "preparation B.wait": (54.5, 1.8), "rework.wait": (172, 12),
        "not reworked.time": (44.49, 0.95), "reworked.time": (262, 12), "served": (3_176, 9),
    },
    # The mean wait for a batch to fill, and the stay in an E4/M/1 queue.
    ("batches", "Fours"): {"time_in_system": 1.5 + 3 / (1 - 0.622305)},
    ("activity-network", "As planned"): {"time_in_system": (6.565, 0.002), "project.time_sd": (2.215, 0.002)},
    # Nelson and Tantawi's formula.
    ("fork-join", "Halves"): {"time_in_system": (12 - 0.5) / 8 * 2, "throughput": 0.5},
    ("fuel-station", "Two pumps"): {
        "time_in_system": (41.09, 0.38), "within_target": (1 - 0.214, 0.003), "served": (523.7, 1.7),
        "tank.orders": (99.8, 0.3),
    },
}  # fmt: skip


@pytest.mark.parametrize(("case", "option"), REFERENCE)
def test_a_case_agrees_with_its_reference(case, option):
    for metric, expected in REFERENCE[case, option].items():
        assert_agrees(columns(case)[option][metric], expected, metric)


def test_the_repairers_share_on_repairs():
    assert_agrees(columns("machine-shop")["One repairer"]["machines.repairs"] * 30 / 40_320, 0.821)


def test_the_chance_that_a_project_is_late():
    found = columns("activity-network")["As planned"]
    assert_agrees(found["late.count"] / found["project.count"], (0.0746, 0.0003))


@pytest.mark.parametrize(
    ("policy", "total", "ordering", "holding", "shortage"),
    [
        ("20, 40", 125.12, 97.69, 9.12, 18.32),
        ("20, 60", 118.94, 88.51, 17.53, 12.91),
        ("20, 80", 121.35, 84.91, 26.88, 9.55),
        ("20, 100", 126.94, 82.95, 36.49, 7.49),
        ("40, 60", 125.77, 98.36, 25.53, 1.88),
        ("40, 80", 125.47, 89.11, 34.99, 1.37),
        ("40, 100", 131.54, 85.49, 45.02, 1.03),
        ("60, 80", 143.91, 98.92, 44.91, 0.07),
        ("60, 100", 144.19, 89.65, 54.49, 0.05),
    ],
)
def test_a_stocks_monthly_costs_are_those_of_its_markov_chain(policy, total, ordering, holding, shortage):
    exact = {"cost": total, "ordering_cost": ordering, "holding_cost": holding, "shortage_cost": shortage}
    for name, cost in exact.items():
        assert_agrees(columns("stock")[policy][f"shelf.{name}"] / 120, (cost, 0.005), name)
