"""The plain figures that models are drawn with."""

import numpy as np
import pandas as pd
import pytest

from dss.common import plotting


def test_a_long_timeline_fills_its_spans_and_nothing_else():
    rng = np.random.default_rng(1)
    lengths = rng.uniform(1, 5, 3_000)
    rows, activities = rng.choice(list("abc"), 3_000), rng.choice(["work", "rest"], 3_000)
    ends = lengths.cumsum()
    frame = pd.DataFrame({"row": rows, "activity": activities, "start": ends - lengths, "end": ends})
    figure = plotting.timeline(frame, x="Day", activities={"rest": "#123456"})
    shapes = {trace.name: trace for trace in figure.data if trace.fill}
    for name, shape in shapes.items():
        x, y = np.asarray(shape.x), np.asarray(shape.y, float)
        area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2  # The shoelace formula.
        assert area == pytest.approx(0.8 * lengths[activities == name].sum(), rel=1e-5)
    assert (list(shapes), shapes["rest"].fillcolor) == (["rest", "work"], "#123456")
