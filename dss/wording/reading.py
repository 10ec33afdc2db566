"""How files of results were understood, in words."""

from collections.abc import Sequence

import pandas as pd

from dss.common.formatting import counted, listing
from dss.common.limits import NAME_LENGTH
from dss.tables.contents import Contents
from dss.tables.estimates import Estimates
from dss.tables.layouts import LAYOUTS


def headline(contents: Contents, estimates: Estimates) -> str:
    """What the files hold: "3 options, with 4 replications each, on 2 metrics."."""
    options = counted(len(contents.options), "option")
    if "future" in contents.frame:
        options += f" in {counted(contents.frame['future'].nunique(), 'future')}"
    known = [count for count in estimates.replications if count]
    runs = ""
    if known:
        fewest = min(count or 1 for count in estimates.replications)
        span = f"{fewest:,} to " * (fewest < max(known))
        noun = "sampled future" if contents.roles.sample else "replication"
        runs = f", with {span}{counted(max(known), noun)}{' each' * (len(estimates.rows) > 1)},"
    return f"{options}{runs} on {counted(len(contents.metrics), 'metric')}."


def roles(contents: Contents) -> dict[str, str]:
    """Each role, and the file's columns that were taken for it."""
    titles = (LAYOUTS[name].title for name in contents.layout.split(" + "))
    said = {role: listing(columns, 12) for role, columns in _columns_by_role(contents).items() if columns}
    return {"Layout": listing(titles), "Option": "The file's name"} | said


def role_of_columns(contents: Contents) -> dict[str, str]:
    """The role of each column that is no metric."""
    by_role = _columns_by_role(contents).items()
    return {column: role.lower() for role, columns in by_role if role != "Metrics" for column in columns}


def _columns_by_role(contents: Contents) -> dict[str, list[str]]:
    taken = contents.roles
    columns: dict[str, Sequence[str | None]] = {
        "Option": taken.option or [],
        "Replication": [taken.replication],
        "Future": [taken.future],
        "Sampled future": [taken.sample],
        "Step": [taken.step],
        "Metrics": contents.metrics,
        "Spreads and counts": taken.about_means,
        "Settings": [column for column in taken.settings if column not in (taken.option or [])],
        "Uncertainties": taken.uncertainties,
        "Left out": taken.ignored,
    }
    return {role: list(filter(None, names)) for role, names in columns.items()}


def remarks(contents: Contents) -> list[str]:
    """The reading's remarks, and the cells that would stop a criterion."""
    return [*contents.remarks, *faulty_cells(contents)]


def faulty_cells(contents: Contents, most: int = 3) -> list[str]:
    """A sentence for each of the first metrics that has numbers, but not in every row."""
    found = []
    for metric in contents.metrics:
        cells = contents.frame[metric]
        faulty = pd.to_numeric(cells, errors="coerce").isna() if cells.dtype == object else cells.isna()
        figures_in_words = cells.dtype == object and cells.head(20).astype(str).str.match(r"\d").all()
        if (
            0 < 2 * faulty.sum() <= len(cells)
            or (faulty.any() and figures_in_words)
            or (faulty.any() and cells.dtype == float and not faulty.all())
        ):
            at = int(faulty.to_numpy().argmax())
            cell, row = cells.iloc[at], contents.rows[at]
            what = f"'{cell[:40]}', which is no number," if isinstance(cell, str) else "an empty cell"
            if isinstance(cell, str) and len(cell) > NAME_LENGTH:
                what = f"a cell of {len(cell):,} characters, too long for a number,"
            where = f"in row {row}" if row else f"for '{contents.frame['option'].iloc[at]}'"
            found.append(f"'{metric}' has {what} {where}. It needs a number in every row to be a criterion.")
        if len(found) == most:
            break
    return found
