"""Whatever is written can be read: study files and exports, at the limits too."""

import unicodedata
from unittest import mock

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from making import table_study

import dss
from dss.common import limits
from dss.study import yaml_rows, yaml_writer
from dss.study.loading import parse
from dss.study.yaml_writer import to_yaml
from dss.workspace import archive
from dss.workspace.store import Store

AWKWARD = st.sampled_from(
    ["null", "1e3", "a, b", "x\n    - y", "\xa0\xa0k: v\nw", "\ufeff", "\x85", "  rows:\n", '"', "\\"]
)
TEXT = (st.text(max_size=12) | AWKWARD).map(lambda text: unicodedata.normalize("NFC", text))
NUMBER = st.floats(allow_nan=False, allow_infinity=False)


def reopened(text):
    return parse(text.encode(), "study.yaml", fetch=None)


def with_notes(cells, **fields):
    rows = [[f"O{index % 3}", float(index), cell] for index, cell in enumerate(cells)]
    return table_study(rows, [{"name": "Gain"}], ["option", "Gain", "Note"], **fields)


@pytest.mark.fuzz
@given(st.lists(TEXT | NUMBER | st.none(), min_size=1, max_size=8), TEXT, st.booleans(), st.booleans())
def test_any_table_is_read_back_whichever_way_it_is_written(cells, description, write_large, read_large):
    study = with_notes(cells, description=description)
    with mock.patch.object(yaml_writer, "LARGE_CELLS", 1 if write_large else 10**9):
        text = to_yaml(study)
    with mock.patch.object(yaml_rows, "LARGE_CELLS", 1 if read_large else 10**9):
        assert reopened(text).model_dump() == study.model_dump()


@given(st.integers(0, 400), st.integers(1, 60))
def test_around_the_limits_a_file_is_either_refused_on_writing_or_read_back(length, rows):
    study = with_notes(["some words"] * rows, description="x" * length)
    with (
        mock.patch.multiple(limits, STUDY_BYTES=500, EXPORT_BYTES=1500),
        mock.patch.object(yaml_writer, "LARGE_CELLS", 30),
        mock.patch.object(yaml_rows, "LARGE_CELLS", 30),
    ):
        try:
            text = to_yaml(study)
        except dss.InputError:
            with pytest.raises(dss.InputError, match="at most"):
                reopened(to_yaml(study, checked=False))
        else:
            assert reopened(text).model_dump() == study.model_dump()


def test_a_table_past_the_size_of_a_study_reopens_as_a_file_and_as_an_export(tmp_path):
    study = with_notes(["é" * 150] * 36_000)
    dss.save(study, file := tmp_path / "large.yaml")
    assert file.stat().st_size > limits.STUDY_BYTES
    assert yaml.safe_load(file.read_bytes()[:20_000].rpartition(b"\n")[0])["table"]["rows"][0] == ["O0", 0, "é" * 150]
    store = Store()
    (exported := tmp_path / "large.weighpoint").write_bytes(archive.export(store, store.create(study, "Open").study))
    assert dss.load(file).table.rows == dss.load(exported).table.rows == study.table.rows


def test_an_export_that_could_not_be_read_back_is_refused(monkeypatch):
    store = Store()
    saved = store.create(with_notes(["words"] * 50), "Open")
    monkeypatch.setattr(limits, "TABLE_CELLS", 100)
    with pytest.raises(dss.InputError, match="dss workspace backup"):
        archive.export(store, saved.study)
