"""Opening a study: from a file, a bundled name, an upload, or the workspace."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from dss.common import limits
from dss.common.errors import InputError, KeyPath, located, suggestion
from dss.common.files import read_file
from dss.common.validation import validate
from dss.study import exported
from dss.study.bundled import bundled_paths
from dss.study.checks import check
from dss.study.schema import FORMAT, Study
from dss.study.yaml_reader import Document, read_yaml
from dss.study.yaml_rows import read_rows, split_rows
from dss.tables.choices import SUFFIXES
from dss.tables.text.decoding import decode_text

Fetch = Callable[[str], bytes]
"""Returns the content of the file that a study's `table:` names."""

_ITEMS = {"options": "option", "futures": "future", "criteria": "criterion", "stakeholders": "stakeholder"}


def load(study: str | Path) -> Study:
    """Read and check a study file, an exported `.weighpoint` file, or the bundled study of that name.

    A table of results gives a study to start from, whose caveat says what was guessed.
    """
    path = study_path(study)
    if path.suffix.lower()[1:] in SUFFIXES and not _is_study_text(path):
        from dss.study.table_studies import study_of

        return study_of(path)
    data = read_file(path, limits.EXPORT_BYTES)
    if exported.is_export(path):
        with located(str(study)):
            data = exported.unpack(data, exported.STUDY)

    def beside(file: str) -> bytes:
        return read_file(path.parent / file.replace("\\", "/"), limits.TABLE_BYTES)

    return parse(data, str(study), beside)


def load_bundled(name: str) -> Study:
    """The bundled study, even if a file of that name is at hand."""
    return load(bundled_paths()[name])


def study_path(study: str | Path) -> Path:
    """The file of that name or, if there is none, the bundled study's."""
    path, bundled = Path(study), bundled_paths()
    try:
        if path.is_file():
            return path
    except OSError:
        pass
    if str(study) in bundled:
        return bundled[str(study)]
    nearest = "Check the path." if path.suffix else suggestion(str(study), bundled)
    raise InputError(f"there is no such file or bundled study. {nearest}", str(study))


def parse(data: bytes, name: str, fetch: Fetch) -> Study:
    """A study from the bytes of its file. It reaches no other file except through `fetch`."""
    document = _document(data, name)
    try:
        study = from_document(_with_table(document.data, fetch))
        check(study)
    except InputError as error:
        place = ", ".join(filter(None, [document.place(error.path), subject(document.data, error.path)]))
        raise InputError(error.message, error.where or place, error.path) from None
    return study


def from_document(document: object) -> Study:
    """A study from plain values. This is where a document in an older format would be brought up to date."""
    if not isinstance(document, Mapping):
        raise InputError("this is not a study. Start from one that works: dss new steel my-study.yaml")
    written = document.get("format", FORMAT)
    if str(written) not in (f"{FORMAT}", f"{FORMAT}.0"):
        remedy = f"This release reads format {FORMAT}; a later format needs a newer Weighpoint."
        raise InputError(f"the study is in format {str(written)[:20]}. {remedy}", path=("format",))
    return validate(Study, document)


def subject(study: Any, path: KeyPath) -> str:
    """The named thing that `path` lies in, such as "criterion 'Investment'". `study` may still be plain values."""
    if path[:1] == ("parameters",) and len(path) > 3:
        return ".".join(map(str, path[1:]))
    try:
        item = dict(study)[path[0]][path[1]]
        return f"{_ITEMS[str(path[0])]} '{dict(item)['name']}'"
    except (LookupError, TypeError, ValueError):
        return ""


def _is_study_text(path: Path) -> bool:
    """Editors may add .txt to a study file's name."""
    start = read_file(path, 100_000).replace(b"\0", b"")
    return bool(re.search(rb"(?m)^\W*(?:criteria|model|table|options)\W?:\s", start))


def _document(data: bytes, name: str) -> Document:
    sizes = limits.STUDY_BYTES // limits.MEGABYTE, limits.EXPORT_BYTES // limits.MEGABYTE
    too_large = InputError(
        f"a study file may be {sizes[0]} MB at most, or {sizes[1]} MB with the rows of its table. "
        "Keep large tables in a file of their own.",
        name,
    )
    if len(data) > (limits.EXPORT_BYTES if b"  rows:" in data else limits.STUDY_BYTES):
        raise too_large
    text, rows = split_rows(decode_text(data, name))
    if len(text.encode()) - (text.count("\n") if rows else 0) > limits.STUDY_BYTES:
        raise too_large
    document = read_yaml(text, name)
    if rows and isinstance(document.data, dict) and isinstance(table := document.data.get("table"), dict):
        table["rows"] = read_rows(rows, name)
    return document


def _with_table(document: Any, fetch: Fetch) -> Any:
    table = document.get("table") if isinstance(document, Mapping) else None
    if table is None or (isinstance(table, Mapping) and {"rows", "columns"} & {*table}):
        return document
    if document.get("model"):
        raise InputError("a study takes its results from a model or from a table. Remove one.", path=("table",))
    # Imported here because it brings pandas, which a study of a model does not need.
    from dss.study.results_table import table_in_files

    return {**document, "table": table_in_files(table, fetch, limited=not document.get("options"))}
