"""Any bytes, in or near any layout, give results or one of our own errors."""

import contextlib
import re

import exports
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.api.reading import Reading
from dss.common.errors import InputError
from dss.study.loading import parse
from dss.study.yaml_writer import to_yaml
from dss.tables.choices import Choices
from dss.tables.columns import under_both_marks
from dss.tables.importing import read_results
from dss.tables.layouts import LAYOUTS
from dss.tables.numerals import numeral
from dss.tables.reading import read_table
from dss.tables.text import splitting

pytestmark = pytest.mark.fuzz

WORDS = ["option", "scenario", "policy", "model", "future", "replication", "run", "step", "metric", "value", "mean"]
WORDS += ["sd", "n", "Weight", "Criterion", "Type", "Unit", "min", "Total", "Rep 1", "Rep 2", "wait", "A", "B", "A."]
CELLS = st.sampled_from([*WORDS, "", "", "0", "1", "1", "2", "2", "-1", "1.5", "1,250", "5%", "1e308", "2 ± 1", "n/a"])
PIECES = CELLS | st.sampled_from([*'",;\t\n .-([\x00é', "\n\n", "[step]", "[final]", "sep="])
COLUMNS = st.sampled_from([*WORDS[:11], "none"])
CHOICES = st.just({}) | st.fixed_dictionaries(
    {},
    optional={"layout": st.sampled_from(list(LAYOUTS)), "over_steps": st.just("mean"), "runs": st.integers(1, 3)},
)
CHOICES |= st.dictionaries(
    st.sampled_from(["option", "replication", "future", "sample", "step", "metrics", "ignore", "metric_names"]),
    COLUMNS,
    max_size=2,
)


def use(files, choices):
    with contextlib.suppress(InputError):
        found = Reading(read_results(files, Choices(**choices)))
        assert found.to_dict()["options"]
        assert found._repr_html_()
        study = found.study()
        assert parse(to_yaml(study).encode(), "s.yaml", None).table.rows == study.table.rows


@given(st.sampled_from(list(exports.EXPORTS)), CHOICES, st.data())
def test_mangled_exports(export, choices, data):
    (name, content), *others = exports.files(export)
    parts = re.split(rb"(\n)" if data.draw(st.booleans()) else rb"([,;\t\n]| +)", content)
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, min(len(parts), data.draw(st.sampled_from([30, 10_000])))))
        parts[at : at + data.draw(st.sampled_from([0, 1, 1, 9, 10_000]))] = [data.draw(PIECES).encode()]
    use([(name, b"".join(parts)), *others[:1]], choices)


@given(st.lists(st.sampled_from(WORDS), min_size=1, max_size=5), CHOICES, st.integers(1, 2), st.data())
def test_small_tables_of_telling_words(header, choices, files, data):
    def table():
        pools = [st.sampled_from(data.draw(st.lists(CELLS, min_size=1, max_size=3))) for _ in header]
        return exports.lines([header, *data.draw(st.lists(st.tuples(*pools), min_size=1, max_size=8))]).encode()

    use([(f"{number}.csv", table()) for number in range(files)], choices)


@given(st.binary(max_size=200) | st.lists(PIECES, max_size=40).map(lambda pieces: "".join(pieces).encode()))
def test_any_bytes(content):
    use([("t.csv", content)], {})
    with contextlib.suppress(InputError):
        assert len(read_table(content, "t.csv").preview())


@given(st.lists(st.sampled_from(['"', '""', ",", "\n", " ", "a", "é"]), min_size=1, max_size=20).map("".join))
def test_whole_array_splitting_agrees_with_the_csv_module(text):
    if split := splitting._split_regular(text, ","):
        rows = [row or [""] for row in splitting.records(text, ",")]
        assert [cell.strip() for cell in split[0].to_pylist()] == [cell.strip() for row in rows for cell in row]
        assert split[1].tolist() == list(map(len, rows))


@given(st.lists(st.sampled_from([*"0159.,-+e% $(−€’", "000", "234", "kr", "USD", "１"]), max_size=7).map("".join))
def test_a_column_of_numbers_is_read_as_each_of_its_cells_would_be(text):
    expected = (numeral(text.strip()) or (float("nan"),) * 2)[:2]
    assert under_both_marks(pa.array([text.strip()]))[:, 0] == pytest.approx(expected, rel=1e-15, nan_ok=True)
