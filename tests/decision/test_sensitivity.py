import csv

import numpy as np
import pytest
from making import matrix, ranked, scores, table_study
from scipy import stats

from dss.decision import ranges, trade_offs, value_conversion
from dss.decision.acceptability import acceptability, sample_weights
from dss.decision.groups import group
from dss.decision.noise import noise, replication_scores
from dss.decision.switching import by_branch, by_criterion
from dss.study.option_edits import deleted
from dss.wording import sentences

DIRECT = {"worst": 0, "best": 100}


def at_weight(ranking, name, weight):
    others = sum(swing for other, swing in ranking.swing_of.items() if other != name)
    return ranking.reweighted(
        {n: weight if n == name else s * (1 - weight) / others for n, s in ranking.swing_of.items()}
    )


def replicated(samples):
    rows = [[name, number, float(x)] for name, xs in samples.items() for number, x in enumerate(xs, 1)]
    return ranked(table_study(rows, [{"name": "X", "value": DIRECT}], ["option", "replication", "X"]))


def test_a_switching_weight_worked_by_hand():
    # 100w + 20(1 - w) = 40w + 80(1 - w) at w = 1/2.
    found = by_criterion(matrix([[100, 20], [40, 80]], [70, 30], value=DIRECT))
    assert [(s.low, s.high, s.below, s.above) for s in found] == [
        (pytest.approx(0.5), 1, "O1", None),
        (0, pytest.approx(0.5), None, "O1"),
    ]


@pytest.mark.parametrize("seed", range(15))
def test_at_a_switching_weight_two_scores_are_equal_and_past_it_the_lead_passes(seed):
    random = np.random.default_rng(seed)
    ranking = matrix(random.random((6, 4)), random.integers(1, 100, 4))
    for item in by_criterion(ranking):
        for weight in np.linspace(item.low, item.high, 5)[1:-1]:
            assert at_weight(ranking, item.name, weight).leader == ranking.leader
        for edge, rival, step in ((item.low, item.below, -1e-6), (item.high, item.above, 1e-6)):
            if rival:
                there = at_weight(ranking, item.name, edge)
                assert there.score(rival) == pytest.approx(there.score(ranking.leader))
                assert at_weight(ranking, item.name, edge + step).leader == rival


def test_a_branch_switches_like_one_criterion_of_its_summed_weight():
    criteria = [
        {"name": n, "group": g, "swing": s, "value": DIRECT}
        for n, g, s in (("a", "Cost/Fleet", 35), ("b", "Cost", 35), ("c", "", 30))
    ]
    found = {s.name: s for s in by_branch(ranked(table_study([["A", 100, 100, 20], ["B", 20, 60, 80]], criteria)))}
    assert (found["Cost"].weight, found["Cost"].low) == pytest.approx((0.7, 0.5))
    assert found["Cost/Fleet"].weight == pytest.approx(0.35)


@pytest.mark.parametrize(
    ("swings", "knowledge", "expected"),
    [((1, 1, 1), "any", 0.657), ((4, 1, 2), "order", 0.865), ((4, 1, 2), "band", 0.897)],
)
def test_tervonen_thrombolytics(reference, swings, knowledge, expected):
    cells = list(csv.DictReader((reference / "public/mcda-thrombolytics.csv").read_text().splitlines()))
    random, names = np.random.default_rng(1), list(dict.fromkeys(cell["criterion"] for cell in cells))
    draws = {
        (c["alternative"], c["criterion"]): random.beta(float(c["beta_a"]), float(c["beta_b"]), 8000) for c in cells
    }
    rows = [[o, *row] for o in ("Heparin", "Enoxaparin") for row in np.transpose([draws[o, n] for n in names]).tolist()]
    ends = {c["criterion"]: {"worst": float(c["worst"]), "best": float(c["best"])} for c in cells}
    criteria = [{"name": name, "value": ends[name], "swing": swing} for name, swing in zip(names, swings, strict=True)]
    found = acceptability(ranked(table_study(rows, criteria)), 40_000, knowledge, band=0, risk=True)
    assert found.shares[1, 0] == pytest.approx(expected, abs=0.015)


def test_weights_are_uniform_on_the_simplex():
    drawn = sample_weights(np.ones(4), 5000, "any", 0, np.random.default_rng(0))
    assert stats.kstest(drawn[:, 0], stats.beta(1, 3).cdf).pvalue > 0.01


def test_ordered_weights_have_the_rank_order_centroid():
    drawn = sample_weights(np.array([10.0, 90, 50]), 20_000, "order", 0, np.random.default_rng(0))
    assert drawn.mean(axis=0) == pytest.approx([2 / 18, 11 / 18, 5 / 18], abs=0.005)


def test_acceptability_central_weights_and_wins_on_two_criteria():
    # O0 is first when the weight of C0, which is uniform, is above 0.6; O2 between 0.4 and 0.6.
    ranking = matrix([[100, 0], [0, 100], [60, 60]], [50, 50], value=DIRECT)
    found = acceptability(ranking, 40_000)
    assert found.shares[:, 0] == pytest.approx([0.4, 0.4, 0.2], abs=0.01)
    assert found.central_weights[:, 0] == pytest.approx([0.8, 0.2, 0.5], abs=0.01)
    assert found.wins[found.compared.index(2), found.compared.index(0)] == pytest.approx(0.6, abs=0.01)


def test_the_score_interval_is_students_and_risk_is_wider():
    sample = np.random.default_rng(3).normal(50, 8, 30)
    ranking = replicated({"A": sample, "B": sample - 1})
    found = noise(ranking, 8000)
    assert (found.low[0], found.high[0]) == pytest.approx(stats.ttest_1samp(sample, 0).confidence_interval(), abs=0.25)
    assert found.chance[0] == 1  # The same replications are drawn for both, so shared noise cancels.
    assert replication_scores(ranking)[:, 0] == pytest.approx(sample)


def test_differences_add_up_to_the_margin_and_the_frontier_drops_the_beaten():
    criteria = [{"name": "Cost", "value": {"better": "lower"}, "cost": True}, {"name": "Use"}]
    ranking = ranked(table_study([["A", 1, 2], ["B", 3, 9], ["C", 4, 5]], criteria))
    gaps = trade_offs.differences(ranking, "B", "A")
    assert sum(gap.points for gap in gaps) == pytest.approx(ranking.score("B") - ranking.score("A"))
    assert trade_offs.cost_benefit(ranking, ["Cost"]).efficient.tolist() == [True, True, False]


def test_implied_trade_offs_are_in_real_units():
    criteria = [
        {"name": "Investment", "unit": "US$ M", "value": {"worst": 150, "best": 50}, "swing": 50},
        {"name": "Stoppages", "unit": "days", "value": {"worst": 10, "best": 0}, "swing": 100},
    ]
    found = trade_offs.implied(ranked(table_study([["A", 60, 1]], criteria)), "Investment")
    assert found == ["Stoppages: 1 day less is worth US$ 20 M of Investment."]


def test_frozen_ranges_stop_a_rank_reversal():
    ranking = matrix([[10, 9], [6, 10], [5, 0]], [45, 55])
    assert (ranking.leader, ranked(deleted(ranking.study, "options", "O2")).leader) == ("O0", "O1")
    held = ranked(deleted(ranges.frozen(ranking.study, ranking), "options", "O2"))
    assert scores(held) == pytest.approx({name: ranking.score(name) for name in ("O0", "O1")})


def test_a_second_round_with_scaled_swings_keeps_what_a_unit_is_worth():
    ranking = matrix([[10, 9], [6, 10], [5, 0]], [45, 55])
    after = ranked(ranges.second_round(ranking.study, ranking, ["O0", "O1"], narrow_fixed=False, rescale=True))
    assert after.swings[0] / after.swings[1] == pytest.approx((45 * 4 / 5) / (55 / 10))
    assert after.leader == ranking.leader


def test_stakeholders_disagreement_matters_only_past_a_switching_weight():
    ranking = matrix([[100, 20], [40, 80]], [70, 30], value=DIRECT)
    calm = group(ranking, {"P": {"C0": 9, "C1": 1}, "Q": {"C0": 60, "C1": 40}})
    assert (calm.dissenters, calm.disagreements[0].matters) == ({}, False)
    assert calm.mean_swings == {"C0": 100, "C1": 33.3}
    split = group(ranking, {"P": {"C0": 9, "C1": 1}, "Q": {"C0": 40, "C1": 60}})
    assert (split.dissenters, split.disagreements[0].matters) == ({"Q": "O1"}, True)
    assert sentences.agreement(split) == "1 of the 2 stakeholders prefers O0. Q would choose O1."


@pytest.mark.parametrize(
    "function", [{"worst": 18, "best": 0, "midvalue": 2}, {"points": [[0, 100], [2, 50], [18, 0]]}]
)
def test_conversion_keeps_the_ends_and_the_midvalue(function):
    scale = ranked(table_study([["A", 1], ["B", 30]], [{"name": "X", "value": function}])).scales[0]
    curve = value_conversion.converted(scale, "curve", [1, 30])
    assert (curve.worst, curve.best, curve.midvalue) == pytest.approx((18, 0, 2))
    assert value_conversion.converted(scale, "linear", [1, 30]).form == "linear"
    assert value_conversion.converted(scale, "levels", [2.0, 30.0]).levels == {"2": 50, "30": 0}


def test_a_loss_is_never_explained_by_a_mean_that_looks_like_a_gain():
    # Steady averages 3 days against Gambler's 10, yet its mean value is 25 against 50.
    rows = [["Steady", "Calm", 3], ["Steady", "Storm", 3], ["Gambler", "Calm", 0], ["Gambler", "Storm", 20]]
    days = {"name": "Days", "swing": 1, "value": {"points": [[0, 100], [3, 25], [20, 0]]}}
    ranking = ranked(table_study(rows, [days], ["option", "future", "Days"]))
    (found,) = trade_offs.differences(ranking, "Steady", "Gambler")
    assert (found.points, found.own, found.other) == (-25, "3 in Calm", "0 in Calm")
