"""CSV and its relatives: finding the separator, and splitting the text into cells."""

import csv
import re
import unicodedata
from collections import Counter
from itertools import islice, pairwise

from dss.common.errors import InputError, PastLimit
from dss.common.limits import TABLE_CELLS
from dss.tables.grid import Cells, Grid
from dss.tables.numerals import is_gap, is_word, numeral
from dss.tables.text.splitting import records, split_cells

_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_ONE_COLUMN = "\x00"  # decoded text never has this
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"^(?=.*---)[-:| ]+$", re.MULTILINE)
_INVISIBLE = "\u200b\u200e\u200f\u2060\u202a\u202c"
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 300_000


def split_text(text: str, name: str, decimal: str | None, separator: str = "") -> Grid:
    """The grid of a text. Its separator is found unless it is given."""
    if re.match(r'\s*(?:<[?!a-zA-Z][^\n,;]*>|\{\s*"|\[\s*[{\[]|\{\\rtf)', text[:1000]):
        raise InputError("this looks like HTML, XML or JSON, not a table. Save it as CSV or xlsx.", name)
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub(f"[{_INVISIBLE}]", "", text))
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    elif not separator:
        separator = _find_separator(text, name, decimal)
    if separator == "|":
        text = _MARKDOWN_RULE.sub("", text, count=1)
    if separator == " ":
        # NumPy puts "# " before its header.
        text = re.sub(r"(?m)^# ", "", text).replace("\t", " ").replace(" \n", "\n")
    if text.count(separator) + text.count("\n") > TABLE_CELLS and separator != " ":
        raise PastLimit(f"it has more than the limit of {TABLE_CELLS:,} cells. Delete what is not needed.", name)
    texts, lengths = split_cells(text, separator, name)
    notes = [f"Columns are separated by {_NAMES[separator]}."] if separator in _NAMES and separator != "," else []
    return Grid(Cells.in_rows(texts, lengths, name), separator=separator, row_lengths=lengths, notes=notes)


def _find_separator(text: str, name: str, decimal: str | None) -> str:
    whole_lines = text[:_SAMPLE_CHARACTERS].split("\n")
    if len(text) > _SAMPLE_CHARACTERS and len(whole_lines) > 2:
        whole_lines.pop()
    lines = list(islice((line for line in whole_lines if line.strip()), _SAMPLE_LINES))
    if _is_one_column(lines, name, decimal):
        return _ONE_COLUMN
    fits = {separator: _fit(lines, separator) for separator in _NAMES}
    best = max(fits, key=lambda separator: fits[separator])
    return best if fits[best] > 0.3 else _ONE_COLUMN


def _fit(lines: list[str], separator: str) -> float:
    """The share of rows that `separator` cuts into the same number of cells, with credit if numbers come out."""
    try:
        rows = list(records("\n".join(line.strip(" ") for line in lines), separator))
    except csv.Error:
        return 0
    lengths = Counter(len(row) for row in rows if len(row) > 1)
    if not lengths:
        return 0
    length, count = max(lengths.items(), key=lambda item: (item[1], item[0]))
    cut = [[cell.strip() for cell in row[:50]] for row in rows if len(row) == length][-20:]
    numbers = sum(bool(numeral(cell)) for row in cut for cell in row) / len(cut)
    share = count / len(rows)
    if separator == " ":
        # Spaces are everywhere, so they count only if they leave no other separator between or beside numbers.
        stray = any(re.search(r"[\t;|]|,(?![0-9])|[^0-9],", cell) for row in cut[1:] for cell in row)
        return share + 0.2 if not stray and (numbers > 1.4 or (numbers > 0.4 and share == 1)) else 0
    # A comma may be a decimal mark, so where another separator fits about as well, that one is meant.
    inside_numbers = separator == "," and any(_has_other_separator(cell) for row in cut for cell in row)
    return (share + 0.35 * (numbers > 0.4)) * (0.7 if inside_numbers else 1)


def _has_other_separator(cell: str) -> bool:
    spaced = re.fullmatch(r"-?[0-9]+(?: +-?[0-9]+)+", cell) and not numeral(cell)
    return bool(spaced or re.search(r"[\t;|] *-?[0-9]", cell))


def _is_one_column(lines: list[str], name: str, decimal: str | None) -> bool:
    """Whether each line is one number, though it may have a comma or a space in it."""
    lines = [line.strip() for line in lines]
    values = [line for line in lines if numeral(line)]
    first = lines.index(values[0]) if values else len(lines)
    others = [line for line in lines[first:] if not numeral(line) and not is_gap(line)]
    if not values or first > max(5, len(values)) or len(others) > max(2, len(values) / 5):
        return False
    if any(re.fullmatch(r"[-+0-9.eE]*(?:[,;\t ]+[-+0-9.eE]+)+", line) for line in others):
        return False
    heading = lines[first - 1] if first else ""
    if re.search(r"[\t;|]", heading) or (heading and not is_word(heading.split(",")[-1].strip() or "unnamed")):
        return False
    if decimal == "," or not any("," in line for line in values):
        return True
    if heading:
        if "," not in heading or re.fullmatch(r'"[^"]*"', heading):
            return True
        # "Time, min" above 1,5 and 12 is one column; "time,count" above 1,5 and 2,7 is two.
        return ", " in heading and _commas_are_in_numbers(values)
    if _commas_are_in_numbers(values):
        return True
    if decimal == "." or _counts_up([line.partition(",")[0] for line in values]):
        return False
    message = (
        f"'{values[0]}' could be one number or two columns. Set the decimal mark to a comma (,) for one number "
        "or to a point (.) for two columns, or add a header."
    )
    raise InputError(message, name)


def _commas_are_in_numbers(values: list[str]) -> bool:
    """Two columns would have a comma in every line, and no number that starts with a needless zero."""
    return any("," not in line or re.search(r",0[0-9]|[^-+0-9.,eE]", line) for line in values)


def _counts_up(texts: list[str]) -> bool:
    """Whether these are the times of a series: whole numbers that rise by one step, and may start again."""
    if not all(text.isdecimal() for text in texts):
        return False
    steps = {int(after) - int(before) for before, after in pairwise(texts) if after != texts[0]}
    return len(steps) == 1 and min(steps) > 0
