"""Stakeholders' swings, and their rankings side by side."""

import streamlit as st
from streamlit import column_config as config

from dss.charts import tables
from dss.charts.ranking import stakeholder_weights
from dss.common.errors import InputError
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import Row, edit, table_editor
from dss.decision.groups import Group, group
from dss.decision.ranking import Ranking
from dss.study.edits import with_swings
from dss.study.schema import Study
from dss.wording import sentences


def side_by_side(ranking: Ranking) -> None:
    """The stakeholders' rankings and reasons, with a button that adopts their mean swings."""
    everyone = group(ranking)
    if everyone is None:
        show.answer("There are no stakeholders yet.", "Enter their swings, or hold a vote.")
        return
    comparison(everyone)
    show.section("Their reasons", [f"{p.name}: {p.rationale}" for p in ranking.study.stakeholders if p.rationale])
    agree = edit("Adopt the stakeholders' mean", lambda study: with_swings(study, everyone.mean_swings))
    st.button("Adopt their mean as the agreed swings", on_click=agree, help="It is a start for agreement, no more.")


def comparison(everyone: Group) -> None:
    """Everyone's weights and ranking, and where they disagree."""
    show.answer(sentences.agreement(everyone))
    show.chart(stakeholder_weights(everyone))
    show.heading("Everyone's ranking", "Each cell has the score, then the rank.")
    show.table(tables.stakeholders(everyone))
    show.heading("Where they disagree")
    show.table(tables.disagreements(everyone))


def editor(ranking: Ranking) -> None:
    """Each stakeholder's swings, as a table to edit."""
    show.text("A row for each stakeholder. An empty cell takes the agreed swing.")
    columns = {"name": config.TextColumn("Stakeholder", required=True, pinned=True)}
    for scale in ranking.scales:
        about = show.md(f"The swing {scale.swing_text}")
        columns[f".{scale.name}"] = config.NumberColumn(scale.name, min_value=0, format="%.4g", help=about)
    columns["rationale"] = config.TextColumn("Rationale", width="large")
    rows = [
        {"name": person.name, "rationale": person.rationale or None}
        | {f".{name}": swing for name, swing in person.swings.items()}
        for person in ranking.study.stakeholders
    ]

    def change(study: Study, rows: list[Row]) -> Study:
        if not all(row["name"] for row in rows):
            raise InputError("give each stakeholder a name.")
        people = [
            {"name": row["name"], "rationale": row["rationale"] or "", "swings": _swings(row, ranking)} for row in rows
        ]
        return study.changed(stakeholders=people)

    table_editor("stakeholders", rows, columns, "Edit the stakeholders", change, num_rows="dynamic")
    show.heading("What each swing prices")
    show.table(tables.weights(ranking))


def _swings(row: Row, ranking: Ranking) -> dict[str, float]:
    return {name: agreed if row[f".{name}"] is None else row[f".{name}"] for name, agreed in ranking.swing_of.items()}
