"""The two cells of Montevechi, Miranda and Friend (2012), against figures recomputed apart from this code."""

import itertools
import json

import pandas as pd
import pytest
from scipy import stats

from dss.experiments.screening.tables import screen_example

CELLS = {
    "quality-cell": {
        "generators": ["G = BCDF", "H = ACDF", "J = ABDE", "K = ABCE"],
        "figures": [98.140625, 0.609375, 1.267265, 2.380017],
        "significant": {"C:D": 1.59375, "B": 1.40625},
        "residual": (263.125, 56, 0.2562),
        "anova": {"C:D": 0.00475, "B": 0.01205},
        "best": ({"B": "low", "C": "low", "D": "high"}, 95.875),
        "aliases": {"CD": {"JK"}},
        "collapsing": 136,
        "normality": 0.29,
    },
    "automotive-cell": {
        "generators": ["G = DEF", "H = ABC", "J = BCDE", "K = BCDF", "L = ABEF", "M = ACEF"],
        "figures": [408_850, 2437.5, 5069.059, 9520.066],
        "significant": {"G": 19_825, "A": 13_812.5, "H": 12_837.5, "B": 11_050, "E": 6662.5, "B:G": 5850},
        "residual": (1_561_560_000, 32, 0.9166),
        "anova": dict.fromkeys("GAHB", 0)
        | {"E": 0.00059, "B:G": 0.00208, "A:G:H": 0.0214, "A:B:E:G": 0.0214, "A:H": 0.0327},
        "best": (dict.fromkeys("ABEGH", "high"), 442_000),
        "aliases": {"AGH": {"EK", "FJ"}, "ABEG": {"JM"}, "AH": {"BC", "LM"}},
        "collapsing": 576,
        "normality": 0.16,
    },
}


@pytest.mark.parametrize("name", CELLS)
def test_the_command_gives_the_worked_values(name, cli):
    code, out, _ = cli("screen", name, "--json")
    found, known = json.loads(out), CELLS[name]
    assert code == 0
    figures = [found["mean"], found["lenth"]["pse"], found["margin"], found["simultaneous_margin"]]
    assert figures == pytest.approx(known["figures"], rel=1e-6)
    assert found["significant"] == list(known["significant"])
    assert {term: found["effects"][term] for term in found["significant"]} == known["significant"]
    assert found["design"] == {"runs": 64, "replications": 1, "resolution": 4}

    table, (squares, degrees, explained) = found["anova"], known["residual"]
    assert table["residual"] == {"sum_of_squares": pytest.approx(squares), "df": degrees}
    assert table["r_squared"] == pytest.approx(explained, abs=5e-5)
    passing = {term: line["p"] for term, line in table["terms"].items() if line["p"] < 0.05}
    assert passing == pytest.approx(known["anova"], abs=5e-5)
    assert (found["best"][0]["levels"], found["best"][0]["mean"]) == known["best"]
    predicted = found["predicted_best"]
    assert predicted["levels"] == known["best"][0] and predicted["low"] < known["best"][1] < predicted["high"]
    assert any("evidence is weak" in warning for warning in found["warnings"]) == (name == "quality-cell")


@pytest.mark.parametrize("name", CELLS)
def test_generators_aliases_projections_and_residuals(name):
    found, known = screen_example(name), CELLS[name]
    design = found.effects.design
    assert found.generators() == known["generators"]
    assert found.effects.error.t == pytest.approx(2.079614)
    for letters, others in known["aliases"].items():
        aliases = design.aliases(tuple(map(found.letters.index, letters)))
        assert {found.short(other) for other in aliases if len(other) == 2} == others
    sixes = itertools.combinations(range(design.factors), 6)
    assert sum(len(found.effects.cell_means(six)) == 64 for six in sixes) == known["collapsing"]

    fit = stats.goodness_of_fit(stats.norm, found.anova.residuals, statistic="ad", n_mc_samples=2000, rng=1)
    assert fit.pvalue == pytest.approx(known["normality"], abs=0.03)


@pytest.mark.parametrize("name", CELLS)
def test_every_effect_and_every_line_of_the_anova(name, reference):
    found = screen_example(name)
    for row in pd.read_csv(reference / "data" / f"doe-{name}-effects-recomputed.csv").itertuples():
        assert found.effects.sizes[tuple(map(found.letters.index, row.term))] == pytest.approx(row.effect)
    lines = pd.read_csv(reference / "data" / f"doe-{name}-anova-recomputed.csv", index_col="term")
    assert [found.short(source.term) for source in found.anova.sources] == list(lines.index[:-2])
    for source, line in zip(found.anova.sources, lines.itertuples(), strict=False):
        assert [source.squares, source.f, source.p] == pytest.approx([line.sum_sq, line.F, line.p], rel=1e-3)
    assert found.anova.total_squares == pytest.approx(lines.loc["Total", "sum_sq"])
