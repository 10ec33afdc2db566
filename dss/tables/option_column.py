"""Which column names the options, judged by the words of the header and by how each column groups the rows."""

import numpy as np

from dss.common.formatting import listing
from dss.tables.choices import NONE
from dss.tables.grouping import determines, group_count, is_crossed, is_unique
from dss.tables.headings import NAME, OPTION, ROW_NUMBER, SCENARIO, is_measure, names_options, says
from dss.tables.numerals import is_gap
from dss.tables.questions import Answers, OpenQuestion, Question, refusal
from dss.tables.roles import Roles, called, holds_names, holds_whole_numbers, is_numbered
from dss.tables.table import Table

Choice = tuple[list[str], list[Question]]
"""The columns that name the options (none if the file is one option), and any doubt about them."""

_SETTING_DIGITS = 3
_NAME_IT = "To name the column, use --option COLUMN."


def option_columns(table: Table, roles: Roles, free: list[str], *, alone: bool) -> Choice:
    """Choose among the `free` columns. A file that is not `alone` is one option unless it plainly names several."""
    if exact := called(table, free, "option"):
        return [exact], []
    varied = [column for column in free if table.count(column) > 1]
    headed = [column for words in (OPTION, SCENARIO, NAME) for column in free if says(words, column)]
    headed = [c for c in headed if c == free[0] or holds_names(table, c) or holds_whole_numbers(table, c)]
    worded = [column for column in varied if holds_names(table, column) and not is_numbered(table, column)]
    named = [column for column in headed if column in varied]
    if varied and varied[0] in worded and not (says(ROW_NUMBER, varied[0]) and _repeats(table, roles, named)):
        first = varied[0] if varied[0] == free[0] or not named else named[0]
        return _first_or_named(table, roles, first, named, worded)
    if named:
        return _first_or_named(table, roles, free[0] if free[0] in named else named[0], named, worded)
    if constant := [c for c in (*headed, *free[:1]) if table.count(c) == 1 and (c in headed or holds_names(table, c))]:
        return (constant[:1], []) if not worded else _ask(worded[0], constant[0])
    return _without_heading(table, roles, free, worded, alone=alone)


def _first_or_named(table: Table, roles: Roles, first: str, named: list[str], worded: list[str]) -> Choice:
    """The first column of names is the option, unless a heading and the grouping of the rows both point elsewhere."""
    own = table.codes(first)
    rivals = [column for column in named if column != first and not _alike(table, first, column)]
    if _identifies(table, roles, first):
        repeated = [c for c in rivals if c in worded and not names_options(first) and not says(NAME, c)]
        return _ask(first, repeated[0]) if repeated else ([first], [])
    for rival in rivals:
        outranks = not names_options(first) or (says(OPTION, rival) and not says(OPTION, first))
        if not outranks or (
            rival not in worded and first in worded and says(OPTION, rival) and not names_options(first)
        ):
            continue
        if not is_crossed(own, table.codes(rival)):
            return _ask(first, rival) if determines(own, table.codes(rival)) else _ask(rival, first)
        if says(OPTION, rival):
            return [rival], []
        text = f"every '{first}' comes with every '{rival}', so either could name the options."
        answers: Answers = {
            f"Options by '{first}', futures by '{rival}'": {"option": [first], "future": rival},
            "The other way round": {"option": [rival], "future": first},
            "An option for each pair": {"option": [first, rival]},
        }
        raise refusal(Question(text, answers), table.where)
    finer = (c for c in worded if c != first and not names_options(first) and is_unique(table.codes(c)))
    other = next(finer, None) if not roles.replication else None
    return _ask(first, other) if other else ([first], [])


def _without_heading(table: Table, roles: Roles, free: list[str], worded: list[str], *, alone: bool) -> Choice:
    """The first column is no column of names, and no heading says which is."""
    first = next((column for column in free if table.count(column) > 1 or len(table) == 1), None)
    numbers_rows = first is not None and says(ROW_NUMBER, first) and is_unique(table.codes(first))
    setting = first is not None and (_could_be_setting(table, first) or not table.read(first).is_numeric)
    if first and worded:
        if numbers_rows:
            return worded[:1], []
        cycles = is_crossed(table.codes(worded[0]), table.codes(first)) and not _identifies(table, roles, first)
        keep = setting and not cycles and table.read(first).is_numeric
        if roles.replication and _identifies(table, roles, worded[0]) and not _alike(table, first, worded[0]):
            keep = False
        rival = first if setting and table.read(first).is_numeric else next(iter(worded[1:]), None)
        return _ask(first, worded[0]) if keep else _ask(worded[0], rival) if rival else (worded[:1], [])
    if roles.replication and not is_unique(table.codes(roles.future, roles.replication)):
        return _settings(table, roles, free)
    if not alone:
        return [], []
    if roles.replication or numbers_rows:
        grouping = [c for c in free if _could_be_setting(table, c) and _in_equal_groups(table, c)]
        if grouping:
            return _by_settings(grouping)
        text = f"No column names the options, so the file is one, with a run for each '{roles.replication or first}'."
        answers: Answers = {
            "It is one option": {"option": [NONE]},
            "Each row is an option": {"option": [roles.replication or first]},
            "Each column is an option": {"layout": "option-columns"},
        }
        return [], [Question(text, answers)]
    if first is None or not setting:
        raise _unnamed(table, first)
    if first == free[0] and (_identifies(table, roles, first) or _in_equal_groups(table, first)):
        return _by_settings([first])
    raise _unnamed(table, first)


def _settings(table: Table, roles: Roles, free: list[str]) -> Choice:
    """The fewest columns that tell apart the rows of one replication."""
    keys = [roles.future, roles.replication]
    chosen: list[str] = []
    for column in (c for c in free if _could_be_setting(table, c) and 1 < table.count(c) <= max(2, len(table) / 2)):
        before, after = (group_count(table.codes(*keys, *chosen, *more)) for more in ([], [column]))
        if after > before and is_crossed(table.codes(*chosen, column), table.codes(*keys)):
            chosen.append(column)
    if not chosen:
        only = [c for c in free[:1] if _could_be_setting(table, c) and _identifies(table, roles, c)]
        if not only:
            raise _unnamed(table, None)
        chosen = only
    return _by_settings(chosen)


def _by_settings(columns: list[str]) -> Choice:
    names = listing(f"'{column}'" for column in columns)
    text = f"No heading says which column names the options, so they were named by {names}."
    return columns, [Question(text, {"That is right": {"option": columns}}, _NAME_IT)]


def _ask(taken: str, other: str) -> Choice:
    text = f"The options were named by '{taken}', though '{other}' could name them too."
    return [taken], [Question(text, {f"By '{column}'": {"option": [column]} for column in (taken, other)})]


def _unnamed(table: Table, first: str | None) -> OpenQuestion:
    text = "no column names the options" + (f": '{first}' looks like a result." if first else ".")
    return refusal(Question(text, {"The file holds the runs of one option": {"option": [NONE]}}, _NAME_IT), table.where)


def _could_be_setting(table: Table, column: str) -> bool:
    """Settings are round numbers under a heading that names no result."""
    read = table.read(column)
    if not read.is_numeric or is_measure(column) or any(map(is_gap, table.distinct(column))):
        return False
    values = read.values[:1000][np.isfinite(read.values[:1000])].tolist()
    return holds_whole_numbers(table, column) or all(float(f"{value:.{_SETTING_DIGITS}g}") == value for value in values)


def _identifies(table: Table, roles: Roles, column: str) -> bool:
    return is_unique(table.codes(column, roles.future, roles.replication, roles.sample))


def _repeats(table: Table, roles: Roles, columns: list[str]) -> bool:
    return any(2 * group_count(table.codes(column, roles.future)) <= len(table) for column in columns)


def _alike(table: Table, one: str, other: str) -> bool:
    return bool((table.codes(one) == table.codes(other)).all())


def _in_equal_groups(table: Table, column: str) -> bool:
    sizes = np.bincount(table.codes(column))
    return len(sizes) > 1 and sizes.min() > 1 and 2 * sizes.min() >= sizes.max()
