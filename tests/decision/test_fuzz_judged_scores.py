"""Any text typed as a judged score gives a ranking or a refusal."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dss
from dss.study.loading import from_document

PIECES = [*"0159-–.,e (", "to", "beta", "normal", "weibull", "1e999", "1e299", " 40 ", " 2", " 3"]


@pytest.mark.fuzz
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join))
def test_any_text_gives_a_ranking_or_a_refusal(text):
    criterion = {"name": "Fit", "swing": 1, "value": {"better": "higher"}, "scores": {"A": text, "B": 1}}
    try:
        decision = dss.decide(from_document({"options": [{"name": "A"}, {"name": "B"}], "criteria": [criterion]}))
    except dss.InputError:
        return
    assert np.isfinite(decision.ranking.option_scores).all()
    assert decision.advice.option in ("A", "B")
