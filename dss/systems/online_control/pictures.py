"""The rule in force, the queue, and how the rules compare in their trials."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dss.common.formatting import counted, listing, number, with_unit
from dss.common.plotting import NEUTRAL, colour, figure, lines, plain, timeline, tint
from dss.models.contract import Metric, Picture
from dss.models.trace import Trace
from dss.sampling.distributions import Floats
from dss.systems.online_control.dominance import chance_of_exceeding, dominates, paired_differences
from dss.systems.online_control.parameters import RULES, ControlParameters
from dss.systems.online_control.simulation import SENSES, Run

View = tuple[list[go.Scatter], str, str]
"""Traces, and the titles of their x and y axes."""

NAMES = [rule.upper() for rule in RULES]
_SPANS = 1500
_SHADED_PEAKS = 50
_RECENT_TRIALS = 500


def pictures(parameters: ControlParameters, trace: Trace, criteria: Sequence[Metric]) -> list[Picture]:
    """The rule in force, the queue, and the controller's trials."""
    run: Run = trace.kept["run"]
    drawn = [_queue(parameters, trace)]
    if parameters.controlled:
        drawn.insert(0, _rule_in_force(parameters, run))
    results = [rows[-_RECENT_TRIALS:] for rows in run.results]
    if min(map(len, results)) > 1:
        drawn += [_distributions(results, criteria), _dominance(results, criteria), _trade_offs(results, criteria)]
    return drawn


def _rule_in_force(parameters: ControlParameters, run: Run) -> Picture:
    names = [NAMES[rule] for rule in run.rules]
    ends = np.append(run.rule_starts[1:], parameters.horizon_min)
    spans = pd.DataFrame({"row": names, "activity": names, "start": run.rule_starts, "end": ends})
    shares = (spans["end"] - spans["start"]).groupby(spans["row"]).sum() / parameters.horizon_min
    caption = (
        f"The controller makes {counted(len(spans) - 1, 'switch', 'switches')}, "
        f"and holds {shares.idxmax()} for {shares.max():.0%} of the run."
    )
    if len(spans) > _SPANS:
        caption += f" The first {_SPANS:,} are drawn."
    if parameters.mode == "as_listed":
        caption += " As listed, the plant itself stays on FIFO."
    shown = spans.head(_SPANS).sort_values("row", key=lambda rows: rows.map(NAMES.index))
    chart = timeline(shown, x="Time (min)", activities=NAMES).update_layout(showlegend=False)
    return Picture("Rule in force", chart, caption)


def _queue(parameters: ControlParameters, trace: Trace) -> Picture:
    queue = trace.table("queue")
    chart = lines(queue, "time", {"queue_length": "Waiting"}, x="Time (min)", y="Jobs waiting", steps=True)
    caption = f"At the instants sampled, the queue reaches {counted(int(queue['queue_length'].max()), 'job')}."
    phase, horizon = parameters.phase_min, parameters.horizon_min
    if parameters.peak_service_mean_min and phase < horizon <= 2 * phase * _SHADED_PEAKS:
        for start in np.arange(phase, horizon, 2 * phase):
            chart.add_vrect(start, min(start + phase, horizon), fillcolor=tint(NEUTRAL, 0.15), line_width=0)
        caption += f" In the shaded peaks, service takes {number(parameters.peak_service_mean_min)} min on average."
    return Picture("The queue", chart, caption)


def _distributions(results: Sequence[Floats], criteria: Sequence[Metric]) -> Picture:
    views, findings = {}, []
    for index, (criterion, sense) in enumerate(zip(criteria, SENSES["natural"], strict=True)):
        samples = [np.sort(rows[:, index]) for rows in results]
        curves = [
            _curve(sample, np.arange(1, len(sample) + 1) / len(sample), NAMES[rule], rule, "hv")
            for rule, sample in enumerate(samples)
        ]
        views[criterion.label] = (curves, _heading(criterion), "Share of trials at or below")
        findings += [
            f"{name} on {criterion.label.lower()}"
            for name, sample in zip(NAMES, samples, strict=True)
            if all(dominates(sample, other, sense) for other in samples if other is not sample)
        ]
    verdict = f"Dominating all others here: {listing(findings)}." if findings else "No rule dominates all others here."
    caption = f"A rule dominates another if its whole curve lies to the side that a manager prefers. {verdict}"
    return Picture("Results of the trials", _with_menu(views).update_yaxes(tickformat=".0%"), caption)


def _dominance(results: Sequence[Floats], criteria: Sequence[Metric]) -> Picture:
    views = {}
    for index, criterion in enumerate(criteria):
        for base, base_name in enumerate(NAMES):
            others = [rule for rule in range(len(NAMES)) if rule != base]
            gaps = {rule: paired_differences(results[rule][:, index], results[base][:, index]) for rule in others}
            low, high = np.quantile(np.concatenate(list(gaps.values())), [0.01, 0.99])
            margins = np.linspace(min(low, -0.01), max(high, 0.01), 81)
            views[f"{criterion.label}, against {base_name}"] = (
                [_curve(margins, chance_of_exceeding(gaps[rule], margins), NAMES[rule], rule) for rule in others],
                with_unit(f"Margin over {base_name}", criterion.unit),
                "Chance of exceeding the margin",
            )
    caption = (
        "Each curve is the share of paired trials in which a rule's result exceeds the other's by more than the "
        "margin. Where less is better, the lowest curve is the best."
    )
    return Picture("Dominance curves", _with_menu(views).update_yaxes(tickformat=".0%"), caption)


def _trade_offs(results: Sequence[Floats], criteria: Sequence[Metric]) -> Picture:
    views = {}
    for (x, across), (y, up) in combinations(enumerate(criteria), 2):
        points = [
            go.Scatter(
                x=rows[:, x], y=rows[:, y], name=NAMES[rule], mode="markers",
                marker={"color": tint(colour(rule), 0.6), "size": 5},
            )
            for rule, rows in enumerate(results)
        ]  # fmt: skip
        views[f"{across.label} and {up.label.lower()}"] = (points, _heading(across), _heading(up))
    return Picture("Criteria in pairs", _with_menu(views), "Each point is one trial. Choose a pair from the menu.")


def _curve(x: Floats, y: Floats, name: str, rule: int, shape: str = "linear") -> go.Scatter:
    return go.Scatter(x=x, y=y, name=name, mode="lines", line={"color": colour(rule), "shape": shape})


def _heading(criterion: Metric) -> str:
    return with_unit(criterion.label, criterion.unit)


def _with_menu(views: Mapping[str, View]) -> go.Figure:
    """A figure that shows the first view, with a menu of them all."""
    owners = [label for label, (traces, _, _) in views.items() for _ in traces]
    traces = [trace for traces, _, _ in views.values() for trace in traces]
    for owner, trace in zip(owners, traces, strict=True):
        trace.visible = owner == owners[0]
    buttons = [
        {
            "label": label,
            "method": "update",
            "args": [
                {"visible": [owner == label for owner in owners]},
                {"xaxis.title.text": plain(x), "yaxis.title.text": plain(y)},
            ],
        }
        for label, (_, x, y) in views.items()
    ]
    # Plotly's menus are pale when hovered over, so they keep dark text in either theme.
    menu = {"buttons": buttons, "bgcolor": "#F4F5F7", "font": {"color": "#222222"}}
    place = {"x": 0, "xanchor": "left", "y": 1.02, "yanchor": "bottom", "pad": {"b": 36}}
    _, x, y = views[owners[0]]
    return figure(traces, x=x, y=y, height=440, updatemenus=[menu | place], margin={"t": 90})
