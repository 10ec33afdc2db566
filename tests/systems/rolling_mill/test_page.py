"""The figures on the rolling mill's page are today's."""

from pathlib import Path

import pytest

from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.rolling_mill.model import RollingMill
from dss.systems.rolling_mill.parameters import ROLL_TYPES, MillParameters

PAGE = (Path(__file__).parents[3] / "docs" / "systems" / "rolling-mill.md").read_text("utf-8")


def run(sets=2, **parameters):
    spare_sets = {kind.key: sets for kind in ROLL_TYPES}
    return RollingMill().replicate(MillParameters(spare_sets=spare_sets, **parameters), Streams(1, 1), Trace(on=False))


def test_the_change_intervals():
    metrics = run(4, work_grinders=3, texturing_machines=3)
    for kind in ROLL_TYPES:
        (row,) = (line for line in PAGE.splitlines() if line.startswith(f"| {kind.label.removesuffix(' rolls')} |"))
        assert row.endswith(f"| {round(metrics[f'{kind.key}_interval_min'], 2):,g} |")


@pytest.mark.parametrize("sets", range(4))
def test_the_service_level_at_each_stock(sets):
    simplified, detailed = (run(sets, mill=mill)["service_level_percent"] for mill in ("simplified", "detailed"))
    rows = [line for line in PAGE.splitlines() if line.startswith("| Ours: ")]
    assert rows[sets].endswith(f"| {simplified:.1f}% | {detailed:.1f}% |")


def test_the_cost_of_starting_with_worn_spares():
    def loss(weeks, start):
        span = {"horizon_weeks": weeks, "warm_up_weeks": 0}
        return f"{run(**span)['service_level_percent'] - run(**span, **{start: 'worn'})['service_level_percent']:.1f}"

    work, intermediate, text = "work_spares_start", "intermediate_spares_start", " ".join(PAGE.split())
    assert f"{loss(1, work)} points in the first week, and the intermediate rolls {loss(1, intermediate)}." in text
    assert f"to {loss(4, work)} and {loss(4, intermediate)} over four weeks" in text
