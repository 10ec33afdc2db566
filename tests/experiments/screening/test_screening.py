"""Screening finds planted effects, in arrays, in users' tables and through the runner."""

import json

import numpy as np
import pytest
from scipy import stats

import dss
from dss.charts import screening as charts
from dss.common.errors import InputError
from dss.experiments.screening.factors import starting_levels
from dss.experiments.screening.runs import screen_study
from dss.experiments.screening.tables import screen_table
from dss.experiments.shorthand import spelt_out
from dss.models.variables import variables
from dss.simulation.runner import Execution
from dss.statistics.designs.anova import anova
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import design
from dss.study.alternatives import alternatives, model_of, resolve
from dss.study.bundled import examples
from dss.tables.reading import read_table

HERE = Execution(jobs=1)
RUNS = """Run,Heat,Catalyst,Yield
1,160,old,60
2,180,old,72
3,160,new,54
4,180,new,68
5,160,old,62
6,180,old,70
7,160,new,52
8,180,new,70
"""


def screened(text, *more):
    return screen_table(read_table(text.encode(), "runs.csv"), *more)


def fleet(**screening):
    study = dss.load("steel")
    return study.changed(parameters={"horizon_years": 5}, run={"replications": 4}, screening=screening or None)


@pytest.mark.parametrize(("replications", "paired"), [(1, False), (3, False), (5, True)])
def test_planted_effects_are_found_and_false_alarms_are_about_one_in_twenty(replications, paired):
    generator, layout = np.random.default_rng(1), design(8, 64)
    planted = {(0,): 2.0, (3,): -1.5, (0, 5): 1.5}
    signal = sum(size / 2 * layout.column(term) for term, size in planted.items())
    found = alarms = 0
    for _ in range(100):
        noise = generator.normal(size=(64, replications)) + paired * generator.normal(0, 50, replications)
        significant = set(Effects(layout, signal[:, None] + noise, paired).significant)
        found += planted.keys() <= significant
        alarms += len(significant - planted.keys())
    assert found >= 98
    assert 0.015 < alarms / (100 * 60) < 0.065


def test_a_factor_that_only_adds_noise_is_not_taken_for_an_effect():
    generator, layout = np.random.default_rng(2), design(3)
    trials = (Effects(layout, np.outer(layout.column((0,)), generator.normal(size=10)), True) for _ in range(400))
    assert 0.02 < np.mean([(0,) in effects.significant for effects in trials]) < 0.08


def test_a_blocked_anova_of_one_factor_is_the_paired_t_test():
    responses = np.random.default_rng(3).normal([[0], [2]], 1, (2, 12))
    effects, paired = Effects(design(1), responses, paired=True), stats.ttest_rel(*responses[::-1])
    assert anova(effects).sources[0].p == pytest.approx(paired.pvalue)
    assert effects.error.margin == pytest.approx(np.ptp(paired.confidence_interval()) / 2)


def test_a_replicated_table_in_its_own_units_worked_by_hand():
    found = screened(RUNS)
    assert found.data()["effects"] == {"Heat": 13, "Catalyst": -5, "Heat:Catalyst": 3}
    # Every pair differs by 2, so the error variance is 2 on 4 degrees of freedom and the standard error is 1.
    assert found.effects.error.margin == pytest.approx(stats.t.ppf(0.975, 4))
    assert "going from 160 to 180 adds 13" in found.conclusion()
    assert found.settings(found.towards("lower").best_cells()[0].high) == "Heat: 160; Catalyst: new"


def test_minitabs_own_columns_and_a_second_response_are_not_factors():
    rows = [f"{n},{9 - n},1,{1 + n // 5},{line[2:]},{n * n}" for n, line in enumerate(RUNS.splitlines()[1:], 1)]
    found = screened("\n".join(["StdOrder,RunOrder,CenterPt,Blocks,Heat,Catalyst,Yield,Cost", *rows]), "yield")
    assert found.data()["effects"] == screened(RUNS).data()["effects"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RUNS.replace("8,180,new,70\n", ""), "unbalanced: 'Heat' is high in 3 rows and low in 4"),
        (RUNS.replace("6,180", "6,108"), "row 7, column 'Heat'.* should have two settings"),
        (RUNS.replace("3,160,new", "3,160,"), "row 4, column 'Catalyst'.* empty"),
        (RUNS.replace(",54", ",n/a"), "row 4, column 'Yield'"),
        ("A,B,y\n-1,-1,1\n1,1,2\n-1,-1,3\n1,1,5\n", "'A' and 'B' always change together"),
        ("A,B,y\n-1,-1,1\n", "1 observation"),
        ("Yield\n1\n2.5\n4\n", "no column has just two levels"),
    ],
)
def test_faulty_tables_get_a_clear_message(text, message):
    with pytest.raises(InputError, match=message):
        screened(text)


@pytest.mark.parametrize(
    ("response", "significant", "words"),
    [(lambda a: 0.3, [], "0.3 in every run"), (lambda a: 0.3 + 0.1 * a, ["A"], "exactly zero")],
)
def test_responses_without_noise(response, significant, words):
    found = screened("A,B,C,y\n" + "".join(f"{a},{b},{c},{response(a)}\n" for a, b, c in design(3).matrix))
    assert found.data()["significant"] == significant
    assert words in " ".join([found.conclusion(), *found.warnings()])
    assert len(charts.named_pictures(found)) == 3
    assert "nan" not in charts.anova_table(found).html()


def test_effects_planted_in_a_model_are_found_exactly():
    # At no discount or interest, and over one service life, the investment is vessels times price.
    factors = {"vessels": (2, 3), "vessel_price_musd": (40, 60), "berths": (1, 2), "unload_days.cv": (0.1, 0.5)}
    study = fleet(factors={key: {"low": a, "high": b} for key, (a, b) in factors.items()}, response="npv")
    terms = {"horizon_years": 5, "service_life_years": 5, "discount_rate": 0, "interest_rate": 0}
    study = study.changed(parameters=terms, screening=dict(study.screening) | {"option": "Scenario 1"})
    effects = {term: size for term, size in screen_study(study, HERE).found.data()["effects"].items() if size}
    assert effects == pytest.approx({"vessels": 50, "vessel_price_musd": 50, "vessels:vessel_price_musd": 10})


def test_a_cell_scores_as_the_option_that_is_made_of_it():
    study = fleet(factors={"vessels": {"low": 2, "high": 3}, "queue_level": {"low": 1, "high": 2.5}})
    judged = {"name": "Unions", "swing": 20, "scores": {o.name: 10 * n for n, o in enumerate(study.options)}}
    study = study.changed(criteria=[*study.criteria, judged], stakeholders=())
    outcome = screen_study(study, HERE)
    assert outcome.base.option == dss.rank(study, dss.simulate(study, jobs=1)).leader

    added = outcome.with_best_cells(study, 4)
    ranking, cells = dss.rank(added, dss.simulate(added, jobs=1)), outcome.found.best_cells()
    new = [option.name for option in added.options[10:]]
    assert len(new) >= 3
    assert [ranking.score(name) for name in new] == pytest.approx([cells[int(name[-1]) - 1].mean for name in new])
    with pytest.raises(InputError, match="nothing to add"):
        outcome.with_best_cells(added, 4)


def test_the_steel_study_shows_which_assumptions_move_its_score(cli):
    found = json.loads(cli("screen", "steel", "--json", "--jobs", 1)[1])
    assert found["significant"][:3] == ["congestion_cv", "vessel_price_musd", "ne_queue_days.cv"]
    assert found["effects"]["vessel_price_musd"] < -found["margin"] < 0


def test_the_command_takes_factors_and_saves_the_best_cells(cli, tmp_path):
    flags = ["--factor", "vessels=1,3", "--factor", "charter", "--factor", "queue_level=1,2", "--replications", 3]
    files = ["--save", tmp_path / "more.yaml", "--plot", tmp_path / "plots.html"]
    flags += ["--set", "stoppage_limit_days_per_year=null", "--response", "Plant stoppages", "--option", "Scenario 1"]
    code, out, _ = cli("screen", "steel-futures", *flags, *files)
    assert code == 0
    assert "The largest effect is Vessels: going from 1 to 3 takes off" in out
    assert "Normal plot of residuals" in (tmp_path / "plots.html").read_text()
    best = dss.load(tmp_path / "more.yaml").options[10]
    assert best.parameters["vessels"] == 3
    assert "queue_level" not in best.parameters  # The futures set it.


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["steel-published"], "no model to run"),
        (["steel-futures"], "no factors to screen"),
        (["steel", "--factor", "vesels=1,2"], "Did you mean 'vessels'"),
        (["steel", "--factor", "vessels=0,2"], "Vessels (vessels) cannot be run"),
        (["steel", "--factor", "vessels=2,2"], "same low and high"),
        (["steel", "--factor", "vessels=1,2,3"], "two levels"),
        (["steel", "--factor", "unload_days=1,2", "--factor", "unload_days.cv"], "set the same thing"),
        (["steel", "--runs", 30], "Choose 12 or 16 or 20"),
        (["steel", "--response", "nvp"], "Did you mean 'npv'"),
        (["steel", "--replications", 100_000], "the limit is"),
        (["quality-cell", "--runs", 8], "does not apply"),
    ],
)
def test_bad_requests_are_refused_in_a_sentence(cli, arguments, message):
    code, _, error = cli("screen", *arguments)
    assert code == 2
    assert message in error


@pytest.mark.parametrize("name", {example.model: example.name for example in examples() if example.model}.values())
def test_every_model_offers_factors_that_can_be_set(name):
    study = dss.load(name)
    base = alternatives(study)[0]
    known, valid = variables(base.parameters), 0
    for key in known:
        levels = starting_levels(known, key)
        assert levels.low != levels.high, key
        try:
            for _, level in levels:
                resolve(model_of(study), [((), base.written), ((), spelt_out(base, [key]) | {key: level})])
            valid += 1
        except InputError as error:  # A rule between parameters may refuse a level, but the key must be known.
            assert "has no '" not in error.message, key
            assert "unknown key" not in error.message, key
    assert valid >= 0.7 * len(known) > 0
