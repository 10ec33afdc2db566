"""Editing the criteria, the judged scores and the hard limits."""

from typing import Any

from streamlit import column_config as config

from dss.common.errors import InputError
from dss.common.formatting import with_unit
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import WAS, Row, table_editor
from dss.dashboard.widgets.fields import ANY_CELL
from dss.decision.scoring import limited
from dss.models.contract import Metric
from dss.study import criterion_edits
from dss.study.alternatives import find_metric, metrics_of
from dss.study.criteria import Criterion, score_text
from dss.study.option_edits import Item
from dss.study.schema import Study

_JUDGED = "Judged by the group"


def metrics() -> dict[str, Metric]:
    """The open study's metrics, by name."""
    return view().remember("metrics", lambda: metrics_of(view().study))


def table() -> None:
    """The criteria, as a table to edit."""
    known = metrics()
    labels: dict[Any, str] = {name: metric.label for name, metric in known.items()} | {_JUDGED: _JUDGED}
    columns = {
        "name": config.TextColumn("Criterion", required=True),
        "metric": config.SelectboxColumn("Measured by", options=list(labels), format_func=labels.__getitem__),
        "better": config.SelectboxColumn("Better", options=["lower", "higher"]),
        "group": config.TextColumn("Branch", help="Its branch of the value tree. Cost/Fleet is a branch in a branch."),
        "unit": config.TextColumn("Unit", help="Leave it empty for the metric's own."),
        "cost": config.CheckboxColumn("A cost", help="Costs are set against all else in the cost and benefit chart."),
    }
    rows = [
        {
            "name": c.name,
            "metric": metric.name if not c.judged and (metric := find_metric(known, c.source)) else _JUDGED,
            "better": criterion_edits.direction(c.value),
            "group": c.group or None,
            "unit": c.unit or None,
            "cost": c.cost,
        }
        for c in view().study.criteria
    ]
    table_editor("criteria", rows, columns, "Edit the criteria", _relist, num_rows="dynamic")


def judged_scores() -> None:
    """Each option's score on each judged criterion, as a table to edit."""
    study = view().study
    judged = {f".{c.name}": c for c in study.criteria if c.judged}
    if not judged:
        show.info(f"No criterion is judged. Add one under Criteria, and set it to be measured as '{_JUDGED}'.")
        return
    columns = {"option": config.TextColumn("Option", disabled=True, pinned=True)}
    columns |= {key: _score_column(criterion) for key, criterion in judged.items()}
    rows = [
        {"option": o.name} | {key: score_text((c.scores or {})[o.name]) for key, c in judged.items()}
        for o in study.options
    ]

    def change(study: Study, rows: list[Row]) -> Study:
        for key, criterion in judged.items():
            if gap := next((row["option"] for row in rows if row[key] is None), None):
                raise InputError(f"'{gap}' has no score on '{criterion.name}'. Give it one.")
            # A cell shows a distribution to four digits, so one that was not edited keeps the study's own figures.
            old = {(option, score_text(score)): score for option, score in (criterion.scores or {}).items()}
            scores = {row["option"]: old.get((row["option"], row[key]), row[key]) for row in rows}
            study = criterion_edits.with_criterion(study, criterion.name, scores=scores)
        return study

    if any(not (c.value and c.value.levels) for c in judged.values()):
        show.text(
            "Where the group is unsure, type a range such as 60 to 80, or a distribution such as triangular 50 70 80. "
            "The advice allows for that doubt."
        )
    table_editor("judged", rows, columns, "Judge the options", change)


def limits() -> None:
    """The hard limits, as a table to edit, and the options that they rule out."""
    study, known = view().study, metrics()
    subjects = {c.name: c.name for c in study.criteria}
    used = [find_metric(known, c.source) for c in study.criteria if not c.judged]
    subjects |= {name: metric.label for name, metric in known.items() if metric not in used}
    for limit in study.limits:
        subjects.setdefault(limit.metric, limited(study, known, limit)[0].name)
    units = {c.name: c.unit or getattr(find_metric(known, c.source), "unit", "") for c in study.criteria}
    units |= {name: metric.unit for name, metric in known.items() if name not in units}
    labels: dict[Any, str] = {name: with_unit(label, units.get(name, "")) for name, label in subjects.items()}
    columns = {
        "metric": config.SelectboxColumn(
            "Limit on", options=list(labels), format_func=labels.__getitem__, required=True
        ),
        "at_most": config.NumberColumn("At most", format=ANY_CELL),
        "at_least": config.NumberColumn("At least", format=ANY_CELL),
        "rationale": config.TextColumn("Rationale", width="large"),
    }

    def change(study: Study, rows: list[Row]) -> Study:
        if any(row["at_most"] is None and row["at_least"] is None for row in rows):
            raise InputError("give the limit a figure under At most or At least.")
        given = [{name: row[name] for name in columns if row[name] is not None} for row in rows]
        return study.changed(limits=given)

    show.text("An option that breaks a hard limit is ruled out, whatever its score. Add a row for each limit.")
    rows = [dict(limit) | {"rationale": limit.rationale or None} for limit in study.limits]
    table_editor("limits", rows, columns, "Edit the hard limits", change, num_rows="dynamic")
    ranking = view().scored
    if ranking and study.limits:
        show.bullets([f"{option} is ruled out. {'. '.join(why)}." for option, why in ranking.ruled_out.items()][:30])
        show.text("" if ranking.ruled_out else "Every option is within the limits.")


def _score_column(criterion: Criterion) -> Any:
    if criterion.value and criterion.value.levels:
        return config.SelectboxColumn(criterion.name, options=list(criterion.value.levels))
    label = with_unit(criterion.name, criterion.unit) if criterion.value else f"{criterion.name} (0 to 100)"
    return config.TextColumn(label)


def _relist(study: Study, rows: list[Row]) -> Study:
    items: list[Item] = []
    for row in rows:
        was, name = row[WAS] or {}, row["name"] or ""
        fields = {"name": name, "group": row["group"] or "", "unit": row["unit"] or "", "cost": bool(row["cost"])}
        if row["metric"] is None:
            raise InputError(f"choose what measures '{name}'.")
        remeasured = row["metric"] != was.get("metric")
        if remeasured:
            fields |= criterion_edits.measured_by(study, None if row["metric"] == _JUDGED else row["metric"])
        if row["better"] not in (None, was.get("better")):
            fields["value"] = {"better": row["better"]}
        # The table must go on showing what the study has, and a new metric brings its own direction.
        view().epoch += remeasured
        items.append((was["name"].strip() if was else None, fields))
    return criterion_edits.with_criteria(study, items)
