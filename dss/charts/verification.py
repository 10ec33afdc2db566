"""The tables of the verification runs."""

import math
from collections.abc import Sequence

from dss.charts.text_table import Cell, Line, TextTable
from dss.common.formatting import MISSING, amount, counted, number, with_unit, words
from dss.experiments.verification import CheckResult, Extreme, Extremes, MeansRun

_NAMED_CHANGES = 3


def checks(found: Sequence[CheckResult]) -> TextTable:
    """Each check and its outcome."""
    rows = [[each.check, each.detail or "Passed" if each.passed else f"Failed. {each.detail}"] for each in found]
    return TextTable(["Check", "Outcome"], rows)


def means(found: MeansRun) -> TextTable:
    """Each metric with means in place of distributions, beside its replications' interval."""
    rows: list[Line] = []
    for name, metric in found.metrics.items():
        mean, low, high = found.random[name]
        interval = f"{number(low, 4)} to {number(high, 4)}" if not math.isnan(low) and low < high else MISSING
        steady = Cell(amount(found.steady[name], metric.unit, 4), strong=found.differs(name))
        rows.append([metric.label, steady, amount(mean, metric.unit, 4), interval, "yes" * found.differs(name)])
    headings = ["Metric", "With means", f"Mean of {counted(found.replications, 'replication')}", "95% interval"]
    return TextTable([*headings, "Changes"], rows, (1, 2, 3))


def extremes(found: Extremes, first: Sequence[str] = ()) -> TextTable:
    """Failures come first. Of the metrics that a run moves, those in `first` are named before the others."""
    runs = sorted(found.runs, key=lambda run: run.outcome != "failed")
    rows = [[run.setting.label, run.setting.shown, words(run.outcome), _outcome(found, run, first)] for run in runs]
    return TextTable(["Parameter", "Set to", "Outcome", "What changed most"], rows)


def _outcome(found: Extremes, run: Extreme, first: Sequence[str]) -> str:
    if run.outcome != "ran":
        return run.message[:1].upper() + run.message[1:]
    changes = []
    for name in sorted(found.moved(run), key=lambda name: name not in first)[:_NAMED_CHANGES]:
        metric, before, after = found.metrics[name], found.usual[name], run.levels[name]
        digits = next((digits for digits in (3, 4) if number(before, digits) != number(after, digits)), 5)
        changes.append(f"{with_unit(metric.label, metric.unit)}: {number(before, digits)} to {number(after, digits)}")
    return "; ".join(changes) or "Nothing"


def events(some: Sequence[tuple[float, str, str]], time_unit: str) -> TextTable:
    """Some events of a trace."""
    rows = [[f"{time:,.3f}", entity, event] for time, entity, event in some]
    return TextTable([with_unit("Time", time_unit), "Who", "What happens"], rows, (0,))
