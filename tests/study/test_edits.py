import pytest
from making import ranked, scores, table_study

import dss
from dss.results.staleness import match
from dss.sampling import quantity
from dss.sampling.distributions import FAMILIES
from dss.sampling.moment_matching import moment_matched
from dss.study import criterion_edits, option_edits
from dss.study.changes import changes
from dss.study.checks import check
from dss.study.edits import merged, with_parameters, with_run, with_swings


@pytest.fixture(scope="module")
def steel():
    study = with_parameters(with_run(dss.load("steel"), 2), {"horizon_years": 1})
    judged = {"name": "Union"} | criterion_edits.measured_by(study, None)
    return criterion_edits.with_criteria(study, [*((c.name, {}) for c in study.criteria), (None, judged)])


def renamed(study, section, old, new):
    items = [(item.name, {"name": new} if item.name == old else {}) for item in getattr(study, section)]
    edited = (
        criterion_edits.with_criteria(study, items)
        if section == "criteria"
        else option_edits.relisted(study, section, items)
    )
    check(edited)
    return edited


def test_everything_that_names_an_option_follows_it(steel):
    study = renamed(steel, "options", "Scenario 4", "Two and charter")
    assert (study.search.base, study.screening.option) == ("Two and charter",) * 2
    assert "Two and charter" in study.criteria[-1].scores
    gone = option_edits.deleted(study, "options", "Two and charter")
    check(gone)
    assert (gone.search.base, len(gone.criteria[-1].scores)) == (None, 9)


def test_swings_and_limits_follow_a_criterion(steel):
    study = renamed(
        steel.changed(limits=[{"metric": "Plant stoppages", "at_most": 3}]), "criteria", "Plant stoppages", "Stops"
    )
    assert (study.limits[0].metric, study.stakeholders[0].swings["Stops"]) == ("Stops", 100)
    rest = criterion_edits.with_criteria(study, [(c.name, {}) for c in study.criteria[1:]])
    assert rest.limits[0].metric == "stoppage_days"


def test_renaming_in_a_table_study_keeps_the_scores():
    study = table_study([["A", 1], ["B", 2]], [{"name": "X"}])
    assert scores(ranked(renamed(renamed(study, "options", "A", "Z"), "criteria", "X", "Y"))) == {"Z": 0, "B": 100}
    with pytest.raises(dss.InputError, match="other rows called 'B'"):
        renamed(option_edits.deleted(study, "options", "B"), "options", "A", "B")


def test_probabilities_still_add_up_after_a_copy_and_a_deletion():
    study = option_edits.copied(dss.load("steel-futures"), "futures", "Usual queues")
    assert [future.probability for future in study.futures] == [0.25, 0.25, 0.3, 0.2]
    left = option_edits.deleted(study, "futures", "Treble queues")
    assert [future.probability for future in left.futures] == pytest.approx([0.3125, 0.3125, 0.375])


def test_a_grid_adds_only_combinations_that_are_new(steel):
    levels = {"vessels": {"Two": 2, "Three": 3}, "charter": {"own": False, "hired": True}}
    added = option_edits.with_grid(steel, "Scenario 1", levels).options[10:]
    assert [option.name for option in added] == ["Two, hired", "Three, own", "Three, hired"]
    assert added[2].parameters == steel.options[0].parameters | {"vessels": 3, "charter": True}


def test_results_survive_a_renaming_and_go_stale_with_a_parameter(steel):
    results = dss.simulate(steel)
    assert match(renamed(steel, "options", "Scenario 1", "First"), results).stale == ()
    edited = option_edits.with_own_parameters(steel, "options", "Scenario 2", {"vessels": 4})
    assert match(edited, results).stale == ("Scenario 2",)
    assert len(match(with_run(steel, seed=2), results).stale) == 10
    grown = match(option_edits.with_grid(steel, "Scenario 1", {"vessels": {"Five": 5}}), results)
    assert (grown.missing, len(grown.study.options)) == (("Five",), 10)


def test_a_dotted_change_reaches_into_what_is_written():
    assert merged({"a": {"b": 1, "c": 2}}, {"a.b": 3}) == {"a": {"b": 3, "c": 2}}
    assert merged({"a.b": 1}, {"a": 5}) == {"a": 5}


def test_ranking_the_swings_keeps_ratings_that_agree():
    assert criterion_edits.ordered_swings({"a": 60, "b": 30}, ["a", "b"]) == {"a": 100, "b": 50}
    assert criterion_edits.ordered_swings({"a": 60, "b": 30, "c": 1, "d": 1}, "cabd") == {
        "c": 100,
        "a": 75,
        "b": 50,
        "d": 25,
    }


def test_changes_are_told_in_words(steel):
    swings = {criterion.name: criterion.swing for criterion in steel.criteria}
    edited = with_swings(with_parameters(steel, {"horizon_years": 5}), swings | {"Chartering": 40})
    assert changes(steel, edited) == [
        "Horizon years went from 1 to 5.",
        "Criterion Chartering: swing went from 10 to 40.",
    ]
    assert (
        changes(steel, renamed(steel, "options", "Scenario 1", "First"))[0] == "Option Scenario 1 is now called First."
    )


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("start", [2.5, {"distribution": "exponential", "mean": 2.5}])
def test_another_family_keeps_the_mean(family, start):
    assert quantity(moment_matched(quantity(start), family)).expected() == pytest.approx(2.5, rel=1e-3)
