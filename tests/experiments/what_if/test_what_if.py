import pytest
from simulation.toys import toy

import dss
from dss.decision.decision import decision_of
from dss.experiments.variants import Variant, beyond_ranges, only, ready_for, with_variants
from dss.experiments.what_if.slider_ranges import balanced, slider_ranges, uncertainty_ranges
from dss.experiments.what_if.trials import holding, run_trial, standing, what_if, with_trial
from dss.study.alternatives import alternatives
from dss.study.bundled import examples
from dss.study.checks import check_runnable
from dss.study.edits import keeping_options
from dss.study.samples import at_sample

OBSERVED = [{"name": "Level", "metric": "level", "swing": 1, "value": {"better": "higher"}}]


def tried(study, base, **changes):
    listed = dss.rank(study, dss.simulate(study))
    return listed, with_trial(listed, base, changes, run_trial(study, base, changes))


def test_a_trial_meets_the_same_noise_so_it_lands_exactly_between():
    _, ranking = tried(toy((0, 2, 4), criteria=OBSERVED), "At 0", x=3)
    assert standing(ranking, "At 0") == [
        "The trial ranks 2 of 4 with 75.0, 25.0 behind At 4.",
        "It is 75.0 ahead of At 0, which it started from.",
    ]


def test_a_trial_beyond_the_range_moves_no_other_score_and_says_so():
    listed, ranking = tried(toy((0, 2, 4), criteria=OBSERVED), "At 4", x=40)
    assert ranking.option_scores.tolist() == [*listed.option_scores, 100]
    assert "gaining nothing more" in beyond_ranges(ranking, "Trial")[0]
    assert "no range to score on" in beyond_ranges(tried(toy([0], criteria=OBSERVED), "At 0", x=1)[1], "Trial")[0]


def test_a_kept_trial_scores_what_it_did_in_every_future():
    judged = {"name": "Liking", "swing": 2, "scores": {"Trial": 10, "B": 70}}
    study = toy(
        options=[{"name": "Trial"}, {"name": "B", "parameters": {"x": 4}}],
        futures=[{"name": "Calm"}, {"name": "Wild", "parameters": {"sd": 4}}],
        criteria=[*OBSERVED, judged],
    )
    listed, ranking = tried(study, "B", x=-1)
    kept = with_variants(study, listed, "B", [Variant("Mine", {"x": -1})])
    assert dss.rank(kept, dss.simulate(kept)).scores == pytest.approx(ranking.scores)
    assert "sd" not in slider_ranges(study, "B")


def test_a_trial_follows_the_weights_on_screen():
    study = toy(criteria=[*OBSERVED, {"name": "Cost", "metric": "cost", "swing": 1, "value": {"better": "lower"}}])
    listed = dss.rank(study, dss.simulate(study)).reweighted({"Cost": 3})
    assert with_trial(listed, "At 0", {}, run_trial(study, "At 0", {})).score("Trial") == pytest.approx(75)


def test_a_trial_that_breaks_a_limit_or_cannot_run_says_so():
    study = toy(limits=[{"metric": "cost", "at_most": 2}])
    assert "breaks a hard limit" in standing(tried(study, "At 0", x=3)[1], "At 0")[0]
    with pytest.raises(dss.InputError, match="at most 100"):
        run_trial(study, "At 0", {"x": 101})
    with pytest.raises(dss.InputError, match="no luck"):
        run_trial(study, "At 0", {"fault": "raise", "faulty": [1, 2, 3, 4, 5]})


def test_steels_first_sliders_are_what_its_options_vary():
    every = slider_ranges(dss.load("steel"), "Scenario 4")
    varied = [key for key, slider in every.items() if slider.varied]
    assert varied == ["vessels", "charter", "se_share", "ne_capacity_t", "se_capacity_t", "queue_level"]
    assert (every["vessels"].step, every["unload_days.mean"].value, every["charter"].value) == (1, 3.25, True)


@pytest.mark.parametrize("name", [example.name for example in examples() if example.model])
def test_every_slider_of_every_bundled_study_can_be_set(name):
    study = dss.load(name)
    base = study.options[-1].name
    every = slider_ranges(study, base)
    assert all(d.value in d.choices if d.choices else d.low <= d.value <= d.high > d.low for d in every.values())
    assert len({slider.label for slider in every.values()}) == len(every)
    unmoved = only(
        ready_for(study, base, every), base, [Variant("Same", {key: slider.value for key, slider in every.items()})]
    )
    assert alternatives(unmoved)[-1].parameters == alternatives(study)[-1].parameters


HILL = [{"name": "Hill", "metric": "hill", "swing": 1, "value": {"worst": 0, "best": 100}}]


def uncertain():
    """Without noise, an option scores 86 - (x - 3 - shift)²."""
    fields = {"run": {"samples": 64, "replications": 1}, "uncertainties": {"shift": {"low": 0, "high": 4}}}
    study = toy((3, 5), parameters={"sd": 0}, criteria=HILL, **fields)
    return dss.rank(study, dss.simulate(study, jobs=1))


def test_a_held_uncertainty_is_held_for_every_option():
    listed = uncertain()
    assert listed.leader == "At 5" and "shift" not in slider_ranges(listed.study, "At 5")
    assert uncertainty_ranges(listed.study)["shift"].choices[::10] == (0, 2, 4)
    known = what_if(listed, "At 5", {}, {"shift": 0.2})
    assert known.ranking.option_scores == pytest.approx([86 - 0.2**2, 86 - 1.8**2])
    assert known.sentences[0].startswith("If 'Shift' is 0.2: We recommend At 3")
    both = what_if(listed, "At 5", {"x": 3.2}, {"shift": 0.2}, previous=known)
    assert both.listed is known.listed and both.ranking.score("Trial") == pytest.approx(86)


def test_a_first_look_compares_everyone_on_the_same_few_samples_and_says_so():
    listed = uncertain()
    first = what_if(listed, "At 3", {"x": 5}, {}, seconds=0)
    assert first.first_look and "on 2 of the 64 sampled futures" in first.sentences[-1]
    assert first.ranking.score("Trial") == first.ranking.score("At 5")
    assert not what_if(listed, "At 3", {"x": 5}, {}, seconds=60).first_look


def test_holding_the_mean_of_a_distribution_keeps_its_shape():
    study = dss.load("steel").changed(uncertainties={"unload_days": {"low": 2, "high": 4}})
    held = holding(study, {"unload_days": 2.5})
    before, after = (
        each.parameters.unload_days for each in (alternatives(study)[0], at_sample(held, alternatives(held)[0]))
    )
    assert after == before.scaled(2.5 / before.expected()) and after.family != "constant"


def test_a_lead_within_the_noise_has_the_decisions_chance():
    _, ranking = tried(toy([0]), "At 0", stream="another")
    chance = decision_of(ranking).noise.chance[-1]
    assert f"truly ahead of At 0 is {chance:.0%}" in standing(ranking, "At 0")[-1]


def test_a_trial_that_changes_a_condition_is_flagged():
    study = dss.load("steel").changed(run={"replications": 2}, parameters={"horizon_years": 3})
    study = keeping_options(study, ["Scenario 1", "Scenario 3"])
    listed, sliders = dss.rank(study, dss.simulate(study, jobs=1)), slider_ranges(study, "Scenario 1")
    assert "changes 'Queue level'" in what_if(listed, "Scenario 1", {"queue_level": 0.5}, {}).warnings(sliders)[0]
    assert not what_if(listed, "Scenario 1", {"vessels": 3}, {}).warnings(sliders)


def test_moving_one_share_of_a_mix_scales_the_others():
    study, key = dss.load("port"), "sources.tankers.to"
    base = study.options[0].name
    sliders = slider_ranges(study, base)
    changes = balanced({f"{key}.small": 0.625}, sliders)
    assert changes == pytest.approx({f"{key}.small": 0.625, f"{key}.medium": 0.275, f"{key}.large": 0.1})
    check_runnable(study, alternatives(only(ready_for(study, base, changes), base, [Variant("More", changes)])))
    spreads = {"unload_days.cv": 0.5, "ne_queue_days.cv": 0.5}  # These add up to 1 by chance.
    assert not slider_ranges(dss.load("steel").changed(parameters=spreads), "Scenario 1")["unload_days.cv"].mix
