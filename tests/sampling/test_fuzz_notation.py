"""Any text gives a distribution that can be drawn from and written again, or an `InputError`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss import InputError
from dss.sampling.distributions import FAMILIES
from dss.sampling.notation import arena_text, distribution_text, parse_distribution

NUMBERS = st.sampled_from(["0", "1", "2", "0.5", "-1", "1e-320", "1e308", "-1e308", "1e999", "nan", "٣", "9" * 400])
NAMES = st.sampled_from([*FAMILIES, "EXPO", "GAMM", "DISC", "e"])
LISTS = st.lists(NUMBERS | st.sampled_from(["mean", "cv", "low", "to", ""]), max_size=5)
TEXTS = (
    st.text()
    | st.builds(lambda name, rest: " ".join([name, *rest]), NAMES, LISTS)
    | st.builds(lambda name, rest: f"{name}({', '.join(rest)})", NAMES, st.lists(NUMBERS, max_size=4))
)


@pytest.mark.fuzz
@given(TEXTS)
def test_any_text(text):
    try:
        found = parse_distribution(text)
    except InputError:
        return
    with np.errstate(all="ignore"):
        assert found.sample(np.random.default_rng(0), 3).shape == (3,)
    assert distribution_text(found) and arena_text(found) and found.describe("hours")
