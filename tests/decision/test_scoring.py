import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from making import matrix, ranked, scores, table_study

from dss import InputError
from dss.decision.decision import decision_of
from dss.wording import sentences

DIRECT = {"worst": 0, "best": 100}


@st.composite
def problems(draw):
    options, criteria = draw(st.integers(2, 6)), draw(st.integers(1, 4))
    row = st.lists(st.integers(-20, 20), min_size=criteria, max_size=criteria)
    swings = st.lists(st.integers(1, 100), min_size=criteria, max_size=criteria)
    return np.array(draw(st.lists(row, min_size=options, max_size=options))), draw(swings)


def value_of(function, level, others=()):
    rows = [["A", level], *([f"B{index}", other] for index, other in enumerate(others))]
    return ranked(table_study(rows, [{"name": "X", "value": function}])).score("A")


@pytest.mark.parametrize(
    ("function", "level", "others", "expected"),
    [
        ({"better": "lower"}, 3, [2, 6], 75),
        ({"better": "higher"}, -3, [-4, 0], 25),
        ({"worst": 24, "best": 0}, 6, [], 75),
        ({"worst": 24, "best": 0}, 30, [], 0),
        ({"worst": 24, "best": 0}, -1, [], 100),
        ({"better": "lower", "best": 0}, 1, [4], 75),
        ({"better": "lower", "worst": 10}, 4, [2], 75),
        ({"worst": 0, "best": 10, "midvalue": 3}, 3, [], 50),
        ({"worst": 10, "best": 0, "midvalue": 3}, 3, [], 50),
        ({"points": [[0, 100], [1, 50], [18, 0]]}, 9.5, [], 25),
        ({"points": [[18, 0], [0, 100], [1, 50]]}, 40, [], 0),
        ({"levels": {"low": 0, "Fair": 70, "high": 100}}, " FAIR", [], 70),
    ],
)
def test_each_form_of_value_function(function, level, others, expected):
    assert value_of(function, level, others) == pytest.approx(expected)


def test_the_exponential_curve_in_closed_form():
    # With the midvalue at a third, u = exp(-c/3) solves 1 + u + u^2 = 2, and two thirds are worth (1 + u) / 2.
    assert value_of({"worst": 0, "best": 3, "midvalue": 1}, 2) == pytest.approx(25 * (1 + math.sqrt(5)))


def test_value_is_taken_at_the_mean_and_not_averaged():
    study = table_study([["A", 0], ["A", 2]], [{"name": "X", "value": {"points": [[0, 100], [1, 20], [2, 0]]}}])
    assert ranked(study).score("A") == pytest.approx(20)


def test_a_weighted_sum_that_ties_for_first(reference):
    cells = list(csv.DictReader((reference / "data/mcda-wsm-tie.csv").read_text().splitlines()))
    levels = np.reshape([float(cell["value"]) for cell in cells], (3, 4))
    ranking = matrix(levels, [float(cell["weight"]) for cell in cells[:4]], value=DIRECT)
    assert ranking.option_scores == pytest.approx([21.5, 22, 22])
    assert [row.rank for row in ranking.rows] == [1, 1, 3]
    assert sentences.headline(ranking) == "O1 and O2 tie for first with 22.0."


def test_a_criterion_on_which_all_are_equal_scores_100_and_is_noted():
    ranking = matrix([[5, 1], [5, 2]], [50, 50])
    assert scores(ranking) == {"O0": 50, "O1": 100}
    assert "'C0' cannot discriminate" in decision_of(ranking).advice.warnings[0].text


def test_a_swing_of_zero_switches_a_criterion_off():
    assert scores(matrix([[9, 1], [0, 2]], [0, 10])) == {"O0": 0, "O1": 100}


@pytest.mark.parametrize("swings", [[0, 0], [-1, 5], [math.inf, 5], [math.nan, 5]])
def test_unusable_swings_name_the_criterion(swings, tmp_path, cli):
    (tmp_path / "t.csv").write_text("option,Cost,Delay\nA,1,2\nB,2,1\n")
    written = [str(swing).replace("inf", ".inf").replace("nan", ".nan") for swing in swings]
    lines = [
        f"- {{name: {n}, value: {{better: lower}}, swing: {s}}}"
        for n, s in zip(("Cost", "Delay"), written, strict=True)
    ]
    (tmp_path / "s.yaml").write_text("\n".join(["table: t.csv", "criteria:", *lines]))
    code, _, error = cli("run", tmp_path / "s.yaml")
    assert code == 2
    assert "'Cost'" in error


@pytest.mark.parametrize("cell", [None, "n/a"])
def test_a_missing_figure_names_its_row_and_column(cell):
    with pytest.raises(InputError, match="row 3, column 'X'"):
        table_study([["A", 1], ["B", cell]], [{"name": "X"}])


def test_one_alternative_works_and_duplicate_names_do_not():
    assert sentences.headline(matrix([[0, -3]], [1, 1])) == "O0 is the only option so far. It scores 100.0."
    with pytest.raises(InputError, match="two options are called 'A'"):
        table_study([["A", 1]], [{"name": "X"}], options=[{"name": "A"}, {"name": "A"}])


def test_priorities_weigh_in_proportion_to_their_reciprocals():
    criteria = [{"name": name, "swing": None, "priority": p} for name, p in zip("XYZ", (1, 2, 6), strict=True)]
    assert ranked(table_study([["A", 1, 1, 1]], criteria)).weights == pytest.approx([0.6, 0.3, 0.1])


def test_a_judged_criterion_counts_like_any_other():
    judged = {"name": "Union", "value": None, "scores": {"A": 70, "B": 10}, "swing": 25}
    study = table_study([["A", 0], ["B", 1]], [{"name": "X", "swing": 75}, judged], ["option", "X"])
    assert scores(ranked(study)) == pytest.approx({"A": 17.5, "B": 77.5})


def test_a_hard_limit_rules_the_best_score_out_with_its_reason():
    criteria = [{"name": "Gain"}, {"name": "Stoppages", "unit": "days", "value": {"better": "lower"}, "swing": 1}]
    ranking = ranked(table_study([["A", 9, 4], ["B", 1, 3]], criteria, limits=[{"metric": "Stoppages", "at_most": 3}]))
    assert ranking.leader == "B"
    assert ranking.ruled_out == {"A": ["Stoppages is 4 days, above the limit of 3 days"]}


def test_futures_share_one_range_and_give_expected_worst_and_regret():
    rows = [["A", "Calm", 10], ["A", "Storm", 0], ["B", "Calm", 6], ["B", "Storm", 5]]
    futures = [{"name": "Calm", "probability": 0.8}, {"name": "Storm", "probability": 0.2}]
    ranking = ranked(table_study(rows, [{"name": "X"}], ["option", "future", "X"], futures=futures))
    assert ranking.option_scores == pytest.approx([80, 58])
    assert ranking.worst_scores == pytest.approx([0, 50])
    assert ranking.regrets.max(axis=1) == pytest.approx([50, 40])


@given(problems(), st.randoms(use_true_random=False))
def test_the_order_of_rows_changes_nothing(problem, random):
    ranking = matrix(*problem)
    rows = list(ranking.study.table.rows)
    random.shuffle(rows)
    shuffled = ranked(table_study(rows, [dict(criterion) for criterion in ranking.study.criteria]))
    assert scores(shuffled) == pytest.approx(scores(ranking))
    assert {row.option: row.rank for row in shuffled.rows} == {row.option: row.rank for row in ranking.rows}


@given(problems(), st.sampled_from([1e-6, 0.3048, 1e9]), st.sampled_from([0, 273.15]))
def test_the_unit_of_a_metric_changes_nothing(problem, factor, offset):
    levels, swings = problem
    assert scores(matrix((levels + offset) * factor, swings)) == pytest.approx(scores(matrix(levels, swings)), abs=1e-6)


@given(problems())
def test_a_dominated_option_is_flagged_and_never_outranks_its_dominator(problem):
    levels, ranking = problem[0], matrix(*problem)
    for a, b in np.ndindex(len(levels), len(levels)):
        dominates = (levels[a] >= levels[b]).all() and (levels[a] > levels[b]).any()
        assert dominates == (f"O{a}" in ranking.dominated_by.get(f"O{b}", []))
        assert not dominates or ranking.option_ranks[a] < ranking.option_ranks[b]
