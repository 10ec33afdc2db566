"""Means that come with a spread: in their own cell, as in "15.7 ± 1.0", or in a column beside them."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dss.tables.choices import Choices
from dss.tables.columns import Floats, under_both_marks
from dss.tables.grid import EMPTY, Cells, Grid, matching
from dss.tables.headings import COUNT, MEASURES_OF_SPREAD, STATISTICS, plain_words, says, statistic_named
from dss.tables.numerals import is_word
from dss.tables.questions import Question
from dss.tables.roles import Roles, holds_whole_numbers
from dss.tables.table import Table

_FIGURE = r"[-+−]?[$€£]? ?[.,]?[0-9][0-9.,'\x{a0}\x{202f} ]*?(?:[eE][-+]?[0-9]+)?(?: ?[%$€£])?"
_PLUS_MINUS = r"±|\+/?[-−]"
_CELL = (
    rf"(?P<level>{_FIGURE})\s*(?:[(\[]?\s*(?P<sign>{_PLUS_MINUS})|[(\[](?i:s\.?[de]\.?[ =:]*)?)\s*(?P<spread>{_FIGURE})"
    rf"(?:\s*(?:, |;|[-–]|to)\s*(?P<upper>{_FIGURE}))?\s*[)\]]?"
)
SPREADS = {"sd": "standard deviation", "se": "standard error", "ci95": "half-width of a 95% interval"}
_AFTER_SIGN, _IN_BRACKETS, _INTERVAL = "The number after ±", "The number in brackets", "Half the range in brackets"
_UPPER = "upper"
_ENDS = {"lower": {"low", "lower", "lo", "lcl", "lb"}, "upper": {"high", "upper", "hi", "up", "ucl", "ub"}}
_OF_INTERVAL = {"ci", "ci95", "95", "conf", "confidence", "interval", "bound", "limit", "mean"}
_USUAL = {_AFTER_SIGN: "ci95", _IN_BRACKETS: "sd"}


def cut_to_levels(grid: Grid) -> Grid:
    """The grid with each cell such as "15.7 ± 1.0" or "13.5 (1.2)" cut down to its first number."""
    cells = grid.cells
    if not matching(cells.texts.take(cells.index[:200, :200].ravel()), _CELL).any():
        return grid
    cut = matching(cells.texts, _CELL)
    first = cells.index[:, int(cells.filled.any(axis=0).argmax())]
    figures = [row for row in cells.index[:200, :200] if cut[row].any()]
    if not any(is_word(text) for text in cells.texts.take(figures[-1][~cut[figures[-1]]]).to_pylist()):
        cut[first] = False  # No other column has names, so the options are called "2 (3)" or the like.
    cut[EMPTY] = False
    if not cut.any():
        return grid
    levels = pc.replace_substring_regex(cells.texts.filter(cut), f"^{_CELL}$", r"\1")
    texts = pc.replace_with_mask(cells.texts, pa.array(cut), pc.utf8_trim_whitespace(levels))
    return replace(grid, cells=Cells(texts, cells.index), with_spreads=cells.texts)


def find_spread_columns(table: Table, roles: Roles) -> None:
    """Give their roles to columns such as `wait_sd`, `Half width`, `wait_ci_low` and `n`."""
    numeric = [column for column in roles.others(table) if table.read(column).is_numeric]
    parts = {column: _stem_and_statistic(column) for column in numeric}
    means = {stem: column for column, (stem, statistic) in parts.items() if statistic in (None, "mean")}
    for before, column in zip([None, *numeric], numeric, strict=False):
        stem, statistic = parts[column]
        beside = before if before and parts[before][1] in (None, "mean") and not says(COUNT, before) else None
        if statistic in MEASURES_OF_SPREAD and (metric := means.get(stem) if stem else beside):
            roles.spreads.setdefault(metric, (column, statistic))
    ends = {_stem_and_end(column): column for column in numeric}
    only_mean = next(iter(stated)) if len(stated := [c for c in numeric if parts[c][1] == "mean"]) == 1 else None
    for (stem, end), upper in ends.items():
        lower, metric = ends.get((stem, "lower")), means.get(stem) if stem else only_mean
        if end == "upper" and lower and metric and _between(*(table.read(c).values for c in (lower, metric, upper))):
            roles.lower_bounds += [lower] + [upper] * (metric in roles.spreads)
            roles.spreads.setdefault(metric, (upper, _UPPER))
    if roles.count is None and (roles.spreads or table.grid.with_spreads is not None):
        stems = {parts[metric][0] for metric in roles.spreads if metric in parts}
        counts = (
            c for c, (stem, kind) in parts.items() if says(COUNT, c) or (kind == "count" and stem in {"", *stems})
        )
        roles.count = next((column for column in counts if holds_whole_numbers(table, column)), None)


def _stem_and_end(heading: str) -> tuple[str, str | None]:
    """For a heading such as `wait_ci_low`: its metric, and which end of an interval it holds."""
    words = plain_words(heading).split()
    end = next((end for end, names in _ENDS.items() if names & set(words)), None)
    return " ".join(word for word in words if word not in _ENDS["lower"] | _ENDS["upper"] | _OF_INTERVAL), end


def _between(low: Floats, middle: Floats, high: Floats) -> bool:
    """Whether the means lie about midway between the ends."""
    return bool((np.abs(low + high - 2 * middle) <= 0.2 * (high - low)).all())


def _stem_and_statistic(heading: str) -> tuple[str, str | None]:
    words = plain_words(
        re.sub(r" \([A-Z]{1,3}\)$", lambda end: end[0] * bool(statistic_named(end[0])), heading)
    ).split()
    for size in (3, 2, 1):
        for statistic, stem in ((words[-size:], words[:-size]), (words[:size], words[size:])):
            if (kind := statistic_named(" ".join(statistic))) not in (None, "other"):
                return " ".join(stem), kind
    return " ".join(words), None


def run_counts(table: Table, roles: Roles, choices: Choices) -> Floats | None:
    """How many runs each row's means are of: as chosen, from a column, or from a note such as "n = 30"."""
    if choices.runs:
        return np.full(len(table), float(choices.runs))
    if roles.count:
        read = table.read(roles.count)
        leading = pc.replace_substring_regex(read.texts, r"^([0-9]+) (?:of|/) .*", r"\1")  # Simio writes "5 of 5".
        counts = np.where(np.isfinite(read.values), read.values, under_both_marks(leading)[0])
        return np.where((counts >= 1) & (counts <= 1e9) & (counts == np.round(counts)), counts, np.nan)
    if not roles.spreads and table.grid.with_spreads is None:
        return None
    pattern = r"\bn ?= ?([0-9]{1,9})\b|\b([0-9]{1,9}) (?:independent )?(?:runs|replications|replicates|reps)\b"
    stated = {int(one or other) for one, other in re.findall(pattern, _words_around(table), re.IGNORECASE)}
    return np.full(len(table), float(stated.pop())) if len(stated) == 1 and 0 not in stated else None


def deviations(
    table: Table, roles: Roles, metrics: list[str], counts: Floats | None, choices: Choices
) -> tuple[dict[str, Floats], list[Question]]:
    """Each metric's standard deviation over the runs, or its spread as stated if their number is unknown."""
    found, guessed, any_spread = {}, {}, False
    for metric in metrics:
        if metric in roles.spreads:
            column, kind = roles.spreads[metric]
            spreads = table.read(column).values
            if kind == _UPPER:
                spreads, kind = spreads - table.read(metric).values, "ci95"
                if not choices.spread and not _kind_in(column):
                    guessed[f"The step from '{metric}' to '{column}'"] = kind
        elif in_cells := _spreads_in_cells(table, metric):
            spreads, form = in_cells
            stated = "ci95" if form == _INTERVAL else _kind_in(metric) or _kind_in(_words_around(table))
            kind = stated or _USUAL[form]
            if not choices.spread and (not stated or (form == _INTERVAL and not _kind_in(_words_around(table)))):
                guessed[form] = kind
        else:
            continue
        any_spread = True
        each = _as_deviations(np.where(spreads >= 0, spreads, np.nan), choices.spread or kind, counts)
        if np.isfinite(each).any():
            found[metric] = each
    if any_spread and counts is None:
        text = "The means come with spreads, but not with the number of runs, so their noise is unknown."
        return found, [Question(text, remedy="Give it with --runs N.")]
    answers = {name.capitalize(): {"spread": kind} for kind, name in SPREADS.items()}
    return found, [Question(f"{at} was taken as the {SPREADS[kind]}.", answers) for at, kind in guessed.items()]


def _spreads_in_cells(table: Table, metric: str) -> tuple[Floats, str] | None:
    """The spreads in a column's cells, and the form in which they are written."""
    if table.grid.with_spreads is None:
        return None
    written = table.grid.with_spreads.take(table.grid.cells.index[table.extent.rows, table.extent.columns[metric]])
    parts = pc.extract_regex(written, f"^{_CELL}$")
    if parts.null_count == len(parts):
        return None
    _, sign, spread, upper = (pc.utf8_trim_whitespace(part.fill_null("")) for part in parts.flatten())
    read = table.read(metric)

    def numbers(texts: pa.Array) -> Floats:
        point, comma = under_both_marks(texts)
        return np.asarray(np.where(np.isnan(point) | (np.isfinite(comma) & ("," in read.marks)), comma, point))

    if not matching(upper, "").all():
        return (numbers(upper) - numbers(spread)) / 2, _INTERVAL
    relative, signed = matching(spread, ".*%") & (read.unit != "%"), not matching(sign, "").all()
    share = np.abs(read.values) / 100 if signed else np.nan  # In brackets, a percentage is a share of some total.
    return numbers(spread) * np.where(relative, share, 1), _AFTER_SIGN if signed else _IN_BRACKETS


def _as_deviations(spreads: Floats, kind: str, counts: Floats | None) -> Floats:
    """From a standard error s/√n, or a half-width t(0.975, n − 1) · s/√n."""
    if kind in ("sd", "variance"):
        return np.sqrt(spreads) if kind == "variance" else spreads
    if counts is None:
        return spreads  # It still shows that there is noise.
    from scipy.special import stdtrit

    return np.asarray(spreads * np.sqrt(counts) / (stdtrit(counts - 1, 0.975) if kind == "ci95" else 1))


def _kind_in(text: str) -> str | None:
    words = " ".join(map(plain_words, text.split("\n")))
    named = [kind for kind in SPREADS if re.search(rf"\b(?:{STATISTICS[kind].pattern})\b", words)]
    return named[0] if len(named) == 1 else None


def _words_around(table: Table) -> str:
    """The headings, and the titles and notes that were left out."""
    outside = np.asarray(table.grid.cells.filled.any(axis=1))
    outside[table.extent.rows] = False
    return "\n".join([*table.columns[:50], *table.grid.cells[np.flatnonzero(outside)[:50], :20].ravel()])
