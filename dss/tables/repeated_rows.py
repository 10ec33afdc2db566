"""What it means that an option has several rows: replications, futures, steps of a run, or a summary of the runs."""

import re

import numpy as np
import pandas as pd

from dss.common.formatting import YES_NO, counted, listing
from dss.common.limits import FUTURES
from dss.tables.choices import NONE, Choices
from dss.tables.grid import Indices, Mask
from dss.tables.grouping import combined, group_count, is_crossed, is_unique, occurrence
from dss.tables.headings import PERIOD, SCENARIO, STEP, is_measure, plain_words, says, statistic_named
from dss.tables.questions import Answers, Question, refusal
from dss.tables.roles import Roles, holds_names, holds_whole_numbers
from dss.tables.table import Table

_MOST_NAMED_FUTURES = 5
_MOST_COMPARED = 30
_MOST_SEARCHED = 100_000


def summary_rows(table: Table, roles: Roles) -> Mask:
    """The rows that sum up an option's runs, and say so: by a word such as "mean", or by having no run number."""
    found = np.zeros(len(table), dtype=bool)
    labelling = [column for column in roles.others(table) if not table.read(column).is_numeric][:_MOST_COMPARED]
    for column in filter(None, (roles.replication, *labelling)):
        labels = table.distinct(column, 1000)
        worded = [code for code, label in enumerate(labels) if _is_statistic(label)]
        rows = np.isin(table.codes(column), worded)
        if worded and not rows.all() and (column == roles.replication or _has_means(table, roles, rows)):
            found |= rows
    if roles.replication and "" in (labels := table.distinct(roles.replication, len(table))):
        blank = table.codes(roles.replication) == labels.index("")
        found |= blank & _has_means(table, roles, blank, found)
    return found | _subtotals(table, roles)


def _is_statistic(label: str) -> bool:
    return not plain_words(label).lstrip("pq").isdecimal() and statistic_named(label) is not None


def _has_means(table: Table, roles: Roles, marked: Mask, skipped: Mask | None = None) -> bool:
    """Whether, in most options that have marked rows, one of them holds the means of the others."""
    groups = table.codes(*roles.option or [], roles.future)
    runs = ~marked if skipped is None else ~marked & ~skipped
    agreeing = _agree(table, roles, groups, runs, marked)
    return 2 * len(set(groups[agreeing])) > len(set(groups[marked]))


def _agree(table: Table, roles: Roles, groups: Indices, runs: Mask, marked: Mask, *, sums: bool = False) -> Mask:
    """Which marked rows have the means of their group's runs, in most of the columns that vary there."""
    votes, voters = np.zeros(marked.sum()), np.zeros(marked.sum())
    for column in [c for c in roles.others(table) if table.read(c).is_numeric][:_MOST_COMPARED]:
        values = table.read(column).values
        each = pd.Series(values[runs]).groupby(groups[runs]).agg(["mean", "std", "sum"]).reindex(groups[marked])
        mean, spread, total = each.to_numpy().T
        stated, varies = values[marked], (spread > 0) & np.isfinite(values[marked])
        rounding = np.select([stated.round(digits) == stated for digits in range(5)], 0.501 * 0.1 ** np.arange(5), 0)
        near = np.abs(stated - mean) <= np.minimum(rounding + 1e-5 * np.abs(mean), 0.25 * spread)
        votes += varies & (near | (sums & np.isclose(stated, total, rtol=1e-3)))
        voters += varies
    agreeing = np.zeros(len(table), dtype=bool)
    agreeing[marked] = votes > 0.6 * voters
    return agreeing


def _subtotals(table: Table, roles: Roles) -> Mask:
    """Rows called "Rail average" or "Total Rail", whose figures bear that out."""
    none = np.zeros(len(table), dtype=bool)
    if not roles.option or len(roles.option) > 1 or table.count(roles.option[0]) > 0.75 * len(table):
        return none
    codes, names = table.labels(roles.option[0])
    places = {name: code for code, name in enumerate(names)}
    owners = np.arange(len(names))
    for code, name in enumerate(names):
        for owner, word in _splits(name):
            if owner in places and _is_statistic(word):
                owners[code] = places[owner]
    marked = owners[codes] != codes
    if not marked.any():
        return none
    groups = combined([owners[codes], table.codes(roles.future)], len(table))
    return np.asarray(marked & np.isin(groups, groups[_agree(table, roles, groups, ~marked, marked, sums=True)]))


def _splits(name: str) -> list[tuple[str, str]]:
    last = re.fullmatch(r"(.+?)[ :_(\[-]+([^\W_]+)[)\]]?", name[:300])
    first = re.fullmatch(r"([^\W_]+)[ :_(-]+(?:of )?(.+?)\)?", name[:300])
    return [*([(last[1], last[2])] if last else []), *([(first[2], first[1])] if first else [])]


def unmarked_summaries(table: Table, roles: Roles, kept: Mask) -> list[Question]:
    """Ask if every option's last row holds the means of its other rows, though nothing says so."""
    groups = table.codes(*roles.option or [], roles.future)
    if not kept.all() or np.bincount(groups).min() < 3 or len(table) > _MOST_SEARCHED:
        return []
    last = occurrence(groups[::-1])[::-1] == 0
    if not _agree(table, roles, groups, ~last, last)[last].all():
        return []
    rows = listing(str(row + 1) for row in table.extent.rows[last])
    text = f"Each option's last row ({rows}) holds the means of its other rows, and was counted as a replication."
    return [Question(f"{text} Delete those rows if they are summaries.")]


def explain_repeats(table: Table, roles: Roles, choices: Choices, kept: Mask) -> list[Question]:
    """Give a role to a column that tells an option's rows apart, or ask about it."""

    def codes(*columns: str | None) -> Indices:
        return table.codes(*columns) if kept.all() else combined([table.codes(*columns)[kept]], int(kept.sum()))

    keys = codes(*roles.keys)
    if is_unique(keys) or roles.step or choices.over_steps:
        return []
    free = [c for c in roles.free(table) if table.count(c) > 1]
    alternatives = codes(*roles.option or [], roles.future)
    labels = [c for c in free if holds_names(table, c) or says(PERIOD, c) or _could_number(table, c)]
    crossed = [c for c in labels[:_MOST_COMPARED] if is_crossed(alternatives, codes(c))]
    scenario = next((column for column in crossed if says(SCENARIO, column)), None)
    if scenario and not (roles.future or roles.sample) and choices.future is None:
        return [_as_futures(table, roles, scenario), *explain_repeats(table, roles, choices, kept)]
    numbered = roles.replication or roles.sample
    for column in free if choices.step is None else ():
        if not table.read(column).is_numeric or not (says(STEP, column) or (numbered and says(PERIOD, column))):
            continue
        ordered = numbered and _rises(table, column, keys, kept)
        if ordered or (table.count(column) > 2 - bool(numbered) and is_crossed(keys, codes(column))):
            roles.step = column
            text = f"The rows were taken as steps of a run, counted by '{column}', and each run's last step was kept."
            return [
                Question(
                    text, _over_steps(step=column) | ({} if numbered else {"They are replications": {"step": NONE}})
                )
            ]
    if roles.sample:
        return []
    if roles.replication:
        _refuse_repeats(table, roles, keys, [c for c in free if c in labels and is_unique(codes(*roles.keys, c))])
    if choices.replication is not None:
        return []
    if crossed and group_count(alternatives) > 1:
        column = crossed[0]
        numbering = column if is_unique(codes(*roles.keys, column)) else NONE
        answers = {"They are replications": {"replication": numbering}, **_uses(table, roles, column)}
        return [Question(f"Each option has rows for each '{column}'. They were taken as replications.", answers)]
    for column in free if choices.step is None else ():
        if says(STEP, column) and _rises(table, column, keys, kept, fewest=6):
            text = f"Within each option '{column}' only rises, as a clock does. The rows were taken as replications."
            return [Question(text, {"They are replications": {"step": NONE}, "They are steps": {"step": column}})]
    return []


def _could_number(table: Table, column: str) -> bool:
    few = 2 * table.count(column) <= len(table)
    return few and table.read(column).is_numeric and table.read(column).unit != YES_NO and not is_measure(column)


def _as_futures(table: Table, roles: Roles, column: str) -> Question:
    many = table.count(column) > (_MOST_NAMED_FUTURES if holds_whole_numbers(table, column) else FUTURES)
    roles.sample, roles.future = (column, None) if many else (None, column)
    text = f"Every option meets every '{column}', so these were taken as {'sampled ' * many}futures."
    answers: Answers = {
        "That is right": {"sample" if many else "future": column},
        "They are replications": {"replication": NONE if roles.replication else column, "future": NONE},
        "They are a part of the option": {"option": [*(roles.option or []), column]},
    }
    return Question(text, answers)


def _rises(table: Table, column: str, keys: Indices, kept: Mask, fewest: int = 2) -> bool:
    """Whether the column never falls within a group, and most groups have several rows."""
    steps = pd.Series(table.read(column).values[kept]).groupby(keys).diff().dropna()
    return bool(np.median(np.bincount(keys)) >= fewest and (steps >= 0).all() and (steps > 0).mean() > 0.5)


def _over_steps(**choices: str) -> dict[str, dict[str, str]]:
    ways = {"Take each run's last row": "last", "Take its mean": "mean", "Take its sum": "sum"}
    return {label: choices | {"over_steps": way} for label, way in ways.items()}


def _uses(table: Table, roles: Roles, column: str) -> Answers:
    """What a column that tells an option's rows apart may be."""
    uses: dict[str, dict[str, object]] = {"It is a part of the option": {"option": [*(roles.option or []), column]}}
    if not roles.future:
        uses["It names futures"] = {"future": column}
    if table.read(column).is_numeric:
        return uses | {"It counts steps": {"step": column}}
    return uses | {"It names metrics": {"metric_names": column}}


def _refuse_repeats(table: Table, roles: Roles, keys: Indices, separating: list[str]) -> None:
    """Refuse replications that mostly have several rows. A few repeats are named later, row by row."""
    if np.median(sizes := np.bincount(keys)) < 2 or len(sizes) < 2:
        return
    text = f"most values of '{roles.replication}' have {counted(int(np.median(sizes)), 'row')} for one option"
    if separating:
        text = f"{text}, which differ in '{separating[0]}'."
        raise refusal(Question(text, _uses(table, roles, separating[0])), table.where)
    text = f"{text}. They may be observations within a run, or have been pasted twice."
    raise refusal(Question(text, _over_steps() | {"They are separate runs": {"replication": NONE}}), table.where)
