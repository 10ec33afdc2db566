"""The roles of a results table's columns: as the user chose, as the layout fixes them, or as headings suggest."""

import re
from dataclasses import dataclass, field

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import YES_NO
from dss.tables.choices import NONE, Choices
from dss.tables.grid import name_key
from dss.tables.headings import FUTURE, REPLICATION, SEED, STATUS, Better, numbers_runs, plain_words, says
from dss.tables.numerals import is_word
from dss.tables.questions import Question
from dss.tables.table import Table


@dataclass
class Roles:
    """What the columns of a table are for. Every other column is a metric."""

    option: list[str] | None = None
    """The columns that name the option; empty if the file is one option; None until that is known."""
    future: str | None = None
    replication: str | None = None
    sample: str | None = None
    step: str | None = None
    count: str | None = None
    """The column that says how many runs each row's means are of."""
    spreads: dict[str, tuple[str, str]] = field(default_factory=dict)
    """For a metric, the column of its spread, and the key in `STATISTICS` of what that is."""
    lower_bounds: list[str] = field(default_factory=list)
    """The columns with the lower ends of intervals, whose upper ends are among `spreads`."""
    settings: list[str] = field(default_factory=list)
    """The inputs that describe an option."""
    uncertainties: list[str] = field(default_factory=list)
    """The inputs that were drawn for each sample."""
    metrics: list[str] = field(default_factory=list)
    """Columns that are known to be metrics, whatever they are called."""
    ignored: list[str] = field(default_factory=list)

    @property
    def keys(self) -> list[str]:
        """The columns that say what each row is of."""
        return [*(self.option or []), *filter(None, (self.future, self.replication, self.sample))]

    @property
    def about_means(self) -> list[str]:
        """The columns that hold the counts and spreads of means."""
        return [*filter(None, [self.count]), *(column for column, _ in self.spreads.values()), *self.lower_bounds]

    def others(self, table: Table) -> list[str]:
        """The columns that have no role yet."""
        taken = {*self.keys, self.step, *self.about_means, *self.settings, *self.uncertainties, *self.ignored}
        return [column for column in table.columns if column not in taken]

    def free(self, table: Table) -> list[str]:
        """The columns that could still be given a role."""
        metrics = set(self.metrics)
        return [column for column in self.others(table) if column not in metrics]


@dataclass
class Shaped:
    """What a layout makes of a file: a table with a column for each metric, and what else the file says."""

    table: Table
    roles: Roles = field(default_factory=Roles)
    weights: dict[str, float] = field(default_factory=dict)
    better: dict[str, Better] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    stray_letters: str = ""
    """Characters that the program puts into the names of settings, and that are no part of them."""


def apply_choices(table: Table, roles: Roles, choices: Choices) -> None:
    """Give the roles that the user chose, in place of any that the layout gave to those columns."""

    def column(name: str) -> str | None:
        return None if name_key(name) == NONE and not table.find(name) else table.column(name)

    single = {role: column(name) for role in _SINGLE_ROLES if (name := getattr(choices, role)) is not None}
    options = [found for name in choices.option if (found := column(name))]
    ignored = list(dict.fromkeys(map(table.column, choices.ignore)))
    chosen = [*filter(None, single.values()), *options, *ignored, *dict.fromkeys(map(table.column, choices.metrics))]
    if twice := next((name for name in chosen if chosen.count(name) > 1), None):
        raise InputError(f"the column '{twice}' is given two roles. Give it one.", table.where)
    for role in _SINGLE_ROLES:
        kept = getattr(roles, role) if getattr(roles, role) not in chosen else None
        setattr(roles, role, single.get(role, kept))
    if choices.option:
        roles.option = options
    elif roles.option:
        roles.option = [name for name in roles.option if name not in chosen]
    roles.settings = [name for name in roles.settings if name not in chosen or name in options]
    roles.uncertainties = [name for name in roles.uncertainties if name not in chosen and roles.sample]
    roles.metrics = [name for name in roles.metrics if name not in chosen] + list(map(table.column, choices.metrics))
    roles.ignored = [name for name in roles.ignored if name not in chosen] + ignored


_SINGLE_ROLES = ("future", "replication", "sample", "step")


def called(table: Table, columns: list[str], role: str) -> str | None:
    """The one column among `columns` whose heading is the role's own name."""
    matches = [column for column in columns if name_key(column) == role]
    if len(matches) > 1 or role in map(name_key, table.shared_names):
        raise InputError(f"more than one column is called '{role}'. Rename or delete all but one.", table.name)
    return matches[0] if matches else None


def future_column(table: Table, columns: list[str]) -> str | None:
    """The column whose heading says that it names futures."""
    worded = (column for column in columns if says(FUTURE, column) and holds_names(table, column))
    return called(table, columns, "future") or next(worded, None)


def replication_column(table: Table, columns: list[str]) -> str | None:
    """The column whose heading and cells say that it numbers runs."""
    headed = [column for pattern in (REPLICATION, SEED) for column in columns if says(pattern, column)]
    numbering = [c for c in headed if table.count(c) > 1 and (holds_whole_numbers(table, c) or is_numbered(table, c))]
    if len(numbering) > 1 and table.count(numbering[0]) == len(table):  # As Mesa's RunId, beside its iteration.
        repeating = (c for c in numbering if table.count(c) < len(table) and not np.ptp(np.bincount(table.codes(c))))
        numbering[:0] = repeating
    return called(table, columns, "replication") or next(iter(numbering), None)


def holds_whole_numbers(table: Table, column: str) -> bool:
    """Whether a column is mostly numbers, and all of those are whole."""
    read = table.read(column)
    values = read.values[np.isfinite(read.values)]
    return read.is_numeric and not read.unit and bool((values == np.round(values)).all())


def is_numbered(table: Table, column: str) -> bool:
    """Whether most cells are a word for a run and a number, such as "Run 3"."""
    texts = table.distinct(column)
    stems = [re.sub(r" ?[0-9]+$", "", plain_words(text)) for text in texts if text[-1:].isdecimal()]
    return 2 * sum(stem == "r" or numbers_runs(stem) for stem in stems) > len(texts)


def holds_names(table: Table, column: str) -> bool:
    """Whether a column is words that could name options: no numbers, dates, tick boxes or comments."""
    read = table.read(column)
    if read.is_numeric or read.unit == YES_NO or says(STATUS, column):
        return False
    texts = table.distinct(column, 20)
    ticks = {"checked", "unchecked", "completed", "canceled", "cancelled", "failed", "ok", ""}
    return 2 * sum(map(is_word, texts)) >= len(texts) and not {text.casefold() for text in texts} <= ticks
