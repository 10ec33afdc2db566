import numpy as np

from dss.charts.labels import label_places
from dss.common.formatting import signed


def test_long_names_can_still_be_told_apart():
    names = ["vessels_3_charter_yes_blend_35", "vessels_3_charter_yes_blend_40"]
    labels, _ = label_places(np.array([0.0, 1]), np.array([0.0, 1]), range(2), names)
    assert [(label[:9], label[-2:]) for label in labels] == [("vessels_3", "35"), ("vessels_3", "40")]


def test_a_label_keeps_off_a_line_through_its_dot():
    x, y = np.r_[0.5, np.linspace(0, 1, 60)], np.r_[0.5, np.linspace(0, 1, 60)]
    _, places = label_places(x, y, [0], ["Throttle every router"] + [""] * 60, 340, 200)
    assert places[0] in ("top left", "bottom right")


def test_a_difference_never_reads_as_minus_zero():
    assert [signed(points) for points in (2.54, -0.26, -0.04)] == ["+2.5", "−0.3", "−0.04"]
