"""Any text as an expression, and any generated model, gives a result or an `InputError`."""

import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from systems.process import generated
from systems.process.networks import run

from dss import InputError

pytestmark = pytest.mark.fuzz

WORDS = (
    "x k now tank 0 1 2.5 1e308 1e999 0x10 1j True None 'desk' level queue present free min max and or not if lambda"
)
PIECES = st.sampled_from([*WORDS.split(), *"+-*/%<>()[],.#\\\0\n ", "**", "==", "!=", "<=", ":=", "(" * 99, "-" * 450])
LEAVES = st.sampled_from(["x", "k", "now", "tank", "0", "2.5", "1e308", "queue(desk)", "free('desk')"])
OPERATORS = st.sampled_from(["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "and", "or"])
WELL_FORMED = st.recursive(
    LEAVES,
    lambda inner: (
        st.builds("({} {} {})".format, inner, OPERATORS, inner)
        | st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner)
        | st.builds("({} {})".format, st.sampled_from(["-", "not"]), inner)
    ),
    max_leaves=8,
)


def outcome(text, engine):
    sources = {"a": {"gap": 1, "set": {"x": -3, "y": text}, "to": "desk"}}
    written = {"horizon": 2, "constants": {"k": 2}, "stocks": {"tank": {"initial": 4}}, "sources": sources}
    try:
        return run(written | {"stations": {"desk": {"service": "max(y, -y) % 7"}}}, engine=engine)["time_in_system"]
    except InputError as error:
        return error.message


@given(st.text() | st.lists(PIECES, max_size=12).map(" ".join) | WELL_FORMED)
def test_any_text_gives_both_engines_the_same_number_or_message(text):
    found = outcome(text, "compiled")
    assert isinstance(found, str) or math.isfinite(found)
    assert found == outcome(text, "simpy")


ODD = st.sampled_from(
    [None, 0, -1, 1e-300, 1e300, 10**9, True, "", "a", "x +", [], [[]], ["a", "a"], {}, {"a": 2}, {"if": 1}]
)


@given(st.integers(0, 10**6), st.data())
def test_any_value_of_any_key_gives_a_result_or_a_message(seed, data):
    written = holder = generated.model(seed) | {"at_horizon": "stop"}
    while (
        isinstance(holder[key := data.draw(st.sampled_from(list(holder)))], dict)
        and holder[key]
        and data.draw(st.integers(0, 9))
    ):
        holder = holder[key]
    holder[key] = data.draw(ODD)
    with contextlib.suppress(InputError):
        assert not any(map(math.isinf, run(written).values()))
