"""A pandas DataFrame as a grid of cells, so that it is read as its file would be."""

import numpy as np
import pandas as pd

from dss.common.errors import InputError
from dss.tables.grid import Grid, check_size

FRAME_NAME = "the DataFrame"


def frame_grid(source: "pd.DataFrame | pd.Series") -> Grid:
    """The frame's header and rows. An index that only numbers the rows is left out."""
    if not isinstance(source, pd.DataFrame | pd.Series):
        raise InputError(f"a table should be a file's path or a DataFrame, but this is a {type(source).__name__}.")
    frame = source.to_frame(source.name or "Value") if isinstance(source, pd.Series) else source
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    check_size(len(frame) + 1, frame.shape[1], FRAME_NAME)
    cells = np.full((len(frame) + 1, frame.shape[1]), "", dtype=object)
    exact = np.zeros(cells.shape, dtype=bool)
    for place, (name, column) in enumerate(frame.items()):
        cells[0, place] = str(name)
        cells[1:, place] = column.astype(str).fillna("").str.strip()
        exact[1:, place] = column.dtype.kind in "iuf"
    return Grid(cells, exact)
