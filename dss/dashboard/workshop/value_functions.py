"""Editing one criterion's value function, beside its curve."""

from typing import Any

import streamlit as st
from streamlit import column_config as config

from dss.charts import bars
from dss.common.formatting import number, with_unit
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import WAS, Row, bound, table_editor
from dss.dashboard.widgets.fields import ANY_CELL, ANY_NUMBER, step_for
from dss.dashboard.workshop import criteria, curves
from dss.decision.measures import cells_of
from dss.decision.scales import Scale, make_scale
from dss.decision.value_conversion import converted
from dss.sampling import Distribution
from dss.study.alternatives import find_metric
from dss.study.criteria import Criterion
from dss.study.criterion_edits import direction, with_criterion, with_levels
from dss.study.field_types import Level
from dss.study.schema import Study
from dss.study.value_function import Form, ValueFunction

_FORMS = {"linear": "Straight", "curve": "Curve", "points": "Points", "levels": "Categories"}


def editor() -> None:
    """One criterion's curve to drag, with the ranking beside it and the same function as fields below."""
    study, ranking = view().study, view().scored
    names = [criterion.name for criterion in study.criteria]
    left, right = st.columns([8, 7], gap="medium")
    with left:
        choices = st.container(horizontal=True, vertical_alignment="bottom")
        name = choices.selectbox("Criterion", names, key="value-of", persist_state="session")
    index = names.index(name)
    criterion = study.criteria[index]
    scale = ranking.scales[index] if ranking else _unmeasured(criterion)

    def convert(study: Study, form: Form) -> Study:
        return with_criterion(study, name, value=converted(scale, form, _cells(criterion)))

    def save(function: ValueFunction) -> None:
        view().commit(with_criterion(view().study, name, value=function), _label(scale))

    with right:
        if ranking:
            show.bars(bars.contributions(ranking, most=15), "beside-curve")
    with left:
        form = bound(f"form:{name}", scale.function.form, _label(scale), convert)
        choices.segmented_control("Form", list(_FORMS), format_func=_FORMS.__getitem__, required=True, **form)
        if ranking:
            curves.editor(ranking, index, save)
            show.text(f"Its swing is the worth of the move {scale.swing_text}.", quiet=True)
        else:
            show.info("The curve is drawn, with the options on it, once there are results.")
        {"points": _points, "levels": _levels}.get(scale.function.form, _ends)(scale)
        why = bound(
            f"why:{name}",
            criterion.value_rationale,
            f"Give a rationale for the values of {name}",
            lambda study, new: with_criterion(study, name, value_rationale=new),
        )
        st.text_area("Rationale", placeholder="Why this shape?", **why)


def _label(scale: Scale) -> str:
    return f"Change the value function of {scale.name}"


def _unmeasured(criterion: Criterion) -> Scale:
    metric = None if criterion.judged else find_metric(criteria.metrics(), criterion.source)
    return make_scale(criterion, metric.unit if metric else "", [0.0])


def _cells(criterion: Criterion) -> list[Level]:
    results = view().results
    if results is None:
        return [s.expected() if isinstance(s, Distribution) else s for s in (criterion.scores or {}).values()]
    return [cell for pair in results.runs for cell in cells_of(criterion, results, pair).tolist()]


def _ends(scale: Scale) -> None:
    function, name = scale.function, scale.name

    def tie(field: str, value: Any) -> dict[str, Any]:
        def change(study: Study, new: Any) -> Study:
            fields = dict(function) | {"better": direction(function), field: new}
            if field == "better":
                fields |= {"worst": function.best, "best": function.worst}
            if fields["worst"] is not None and fields["best"] is not None:
                fields["better"] = None
            return with_criterion(study, name, value=fields)

        return bound(f"{field}:{name}", value, _label(scale), change)

    def level(field: str, label: str, now: Level) -> None:
        value, empty = getattr(function, field), f"Observed: {number(float(now), 4)}" if view().scored else "Observed"
        title, step = show.md(with_unit(label, scale.unit)), step_for(scale.span)
        st.number_input(title, value=None, step=step, format=ANY_NUMBER, placeholder=empty, **tie(field, value))

    st.radio("Better is", ["lower", "higher"], horizontal=True, **tie("better", direction(function)))
    with st.container(horizontal=True):
        level("worst", "Worth 0", scale.worst)
        level("best", "Worth 100", scale.best)
    if function.midvalue is not None:
        level("midvalue", "Worth 50", function.midvalue)


def _value_column() -> Any:
    return config.NumberColumn("Value (0 to 100)", min_value=0, max_value=100, format=ANY_CELL, required=True)


def _points(scale: Scale) -> None:
    def change(study: Study, rows: list[Row]) -> Study:
        points = [(row["level"], row["value"]) for row in rows]
        return with_criterion(study, scale.name, value={"points": points})

    level = config.NumberColumn(with_unit("Level", scale.unit), format=ANY_CELL, required=True)
    rows = [{"level": x, "value": value} for x, value in scale.function.points or ()]
    columns = {"level": level, "value": _value_column()}
    table_editor(f"points:{scale.name}", rows, columns, _label(scale), change, num_rows="dynamic")


def _levels(scale: Scale) -> None:
    def change(study: Study, rows: list[Row]) -> Study:
        levels = [(row[WAS] and row[WAS]["level"], row["level"], row["value"]) for row in rows]
        return with_levels(study, scale.name, levels)

    rows = [{"level": level, "value": value} for level, value in (scale.function.levels or {}).items()]
    columns = {"level": config.TextColumn("Category", required=True), "value": _value_column()}
    table_editor(f"levels:{scale.name}", rows, columns, _label(scale), change, num_rows="dynamic")
