"""A pandas DataFrame as a grid of cells, so that it is read as its file would be."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dss.common.errors import InputError
from dss.tables.grid import Cells, Grid, check_size

FRAME_NAME = "the DataFrame"


def frame_grid(source: object, name: str = FRAME_NAME) -> Grid:
    """The frame's header and rows, with a line for each level of its header. Row numbers are left out."""
    if not isinstance(source, pd.DataFrame | pd.Series):
        raise InputError(
            f"a table should be a file's path or a DataFrame, not a value of type {type(source).__name__}."
        )
    frame = source.to_frame(source.name or "Value") if isinstance(source, pd.Series) else source
    if not frame.size:
        raise InputError("it is empty. Give it a row for each result.", name)
    top = frame.columns.nlevels
    check_size(top + len(frame), frame.shape[1], name)
    columns = [(_levels(heading, top), column) for heading, column in frame.items()]
    for level, heading in reversed(list(enumerate(frame.index.names))):
        labels = frame.index.get_level_values(level).to_series()
        if heading is not None or not pd.api.types.is_integer_dtype(labels):
            columns.insert(0, (["" if heading is None else str(heading), *[""] * (top - 1)], labels))
    if not isinstance(frame.columns[0], str | tuple) and len(columns) == frame.shape[1]:
        columns = [([f"Column {heading[0]}"], column) for heading, column in columns]  # Numbers would pass for data.
    texts = pa.concat_arrays([part for h, c in columns for part in (pa.array(h, pa.string()), _texts(c))])
    turned = Cells.in_rows(texts, np.ones(len(texts), dtype=np.int64), name)
    exact = np.zeros((top + len(frame), len(columns)), dtype=bool)
    exact[top:] = np.transpose([_is_number(column) for _, column in columns])
    return Grid(Cells(turned.texts, turned.index.reshape(len(columns), -1).T), exact)


def _levels(heading: object, count: int) -> list[str]:
    return [str(part).strip() for part in (heading if count > 1 and isinstance(heading, tuple) else [heading])]


def _texts(column: "pd.Series[Any]") -> pa.Array:
    if column.dtype in (np.float64, np.int64):
        return pa.array(column.to_numpy(), from_pandas=True).cast(pa.string()).fill_null("")
    return pc.utf8_trim_whitespace(pa.array(column.astype(str).fillna("").to_numpy(dtype=object), pa.string()))


def _is_number(column: "pd.Series[Any]") -> list[bool] | np.ndarray:
    if column.dtype == object:
        return [isinstance(cell, int | float | np.number) for cell in column]
    return np.full(len(column), column.dtype.kind in "iuf")
