"""Freezing the ranges that the swings belong to, and narrowing them for a second round."""

import streamlit as st

from dss.charts.text_table import TextTable
from dss.common.formatting import listing, percent
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action, edit
from dss.decision import ranges
from dss.decision.ranking import Ranking
from dss.decision.scales import Scale
from dss.decision.scoring import rank
from dss.wording import sentences


def freezing(ranking: Ranking) -> None:
    """Show which ranges follow the results, and freeze or unfreeze them."""
    moving = [scale.name for scale in ranking.scales if scale.moving]
    if moving:
        show.text(
            f"The range of {listing(moving)} follows the results. Adding, dropping or running an option can move it, "
            "and its swing would then mean something else."
        )
    else:
        show.text("No range follows the results, so options can come and go without changing what a swing means.")
    with st.container(horizontal=True):
        freeze = edit("Freeze the ranges", lambda study: ranges.frozen(study, ranking))
        st.button("Freeze the ranges", type="primary", icon=":material/lock:", disabled=not moving, on_click=freeze)
        if any(scale.criterion.frozen_range for scale in ranking.scales):
            st.button("Unfreeze", icon=":material/lock_open:", on_click=edit("Unfreeze the ranges", ranges.thawed))
    rows = [[scale.name, *scale.ends, _state(scale)] for scale in ranking.scales]
    show.table(TextTable(["Criterion", "Worst", "Best", "Range"], rows, [1, 2]))


def second_round(ranking: Ranking) -> None:
    """Preview, then start, a second round among the better options."""
    show.text("Drop the weak options, and take the ranges from those that remain. Nothing changes until you start it.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        least = st.number_input("Drop scores under", 0, 100, 60, width=170)
        narrow = st.checkbox("Narrow fixed ends too", help="Straight lines close in on the options that remain.")
        about = "Each straight line's swing shrinks with its range, so that a unit of it is worth what it was."
        rescale = st.checkbox("Scale the swings with their ranges", True, help=about)
    kept = [name for name in ranking.options if ranking.score(name) >= least and name not in ranking.ruled_out]
    if len(kept) < 2:
        show.info("Fewer than two options would remain. Lower the score.")
        return
    study = ranges.second_round(view().study, ranking, kept, narrow_fixed=narrow, rescale=rescale)
    after = rank(study, ranking.results)
    dropped = listing([name for name in ranking.options if name not in kept], 8) or "no option"
    show.text(f"This drops {dropped}. Then {sentences.headline(after)}")
    rows = [
        [move.after.name, move.before.swing_text, move.after.swing_text]
        + [percent(side.weights[side.criteria.index(move.after.name)], 1) for side in (ranking, after)]
        for move in ranges.moves(ranking.scales, after.scales)
    ]
    if rows:
        show.table(TextTable(["Criterion", "Range now", "Range then", "Weight now", "Weight then"], rows, [3, 4]))
    else:
        show.text("No range would move.", quiet=True)
    st.button("Start the second round", type="primary", on_click=action(lambda: view().commit(study, "Second round")))


def _state(scale: Scale) -> str:
    return "Follows the results" if scale.moving else "Frozen" if scale.function.observed else "Fixed"
