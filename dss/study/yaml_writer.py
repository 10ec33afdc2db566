"""A study as YAML that a person can read, git can diff, and the reader turns back into the same study."""

from typing import Any

import yaml

from dss.common import limits
from dss.common.errors import InputError
from dss.study.schema import FORMAT, Study
from dss.study.yaml_reader import read_yaml, scalar
from dss.study.yaml_rows import LARGE_CELLS, split_rows, write_rows


def to_document(study: Study) -> dict[str, Any]:
    """The study as plain values, without what is at its default. The run is always stated: it reproduces results."""
    written = study.model_dump(mode="json", exclude_defaults=True)
    if study.model:
        stated = study.run.model_dump(exclude=set() if study.uncertainties else {"samples"})
        written["run"] = stated | written.get("run", {})
    return {"format": FORMAT} | {key: written[key] for key in Study.model_fields if key in written}


def to_yaml(study: Study, *, checked: bool = True) -> str:
    """The study's file. With `checked`, a study that is too large to be read back is refused."""
    document, rows = to_document(study), ""
    if study.table and len(study.table.rows) * len(study.table.columns) >= LARGE_CELLS:
        document["table"] = table = document.pop("table")
        rows = write_rows(table.pop("rows"))
        text = to_text(document | {"table": _Block(table)}) + "\n"
    else:
        text = to_text(document) + "\n"
    if checked and not _readable(text, rows):
        raise InputError("this study is too large for a study file. Keep it with: dss workspace backup FILE")
    return text + rows


def _readable(text: str, rows: str) -> bool:
    size = len(text.encode())
    outside_table = size if rows else len(split_rows(text)[0].encode())
    if outside_table > limits.STUDY_BYTES or size + len(rows.encode()) > limits.EXPORT_BYTES:
        return False
    try:
        read_yaml(text if rows else split_rows(text)[0], "")
    except InputError:
        return False
    return True


def to_text(plain: object) -> str:
    """Any plain value as YAML."""
    text = yaml.dump(plain, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
    return text.removesuffix("\n") if isinstance(plain, dict | list) else text.removesuffix("...\n").strip()


class _Block(dict[str, Any]):
    """A mapping with a line for each key, so that more keys can follow it."""


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)


def _text(dumper: _Dumper, text: str) -> yaml.Node:
    style = "|" if "\n" in text else None if isinstance(scalar(text), str) else "'"
    # These count as line breaks, or at the start of a line as an indent, unless they are in double quotes.
    style = '"' if "\xa0" in text and "\n" in text else style
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, '"' if {*text} & {*"\x85\u2028\u2029"} else style)


def _number(dumper: _Dumper, value: float) -> yaml.Node:
    whole = value.is_integer() and abs(value) < 1e15
    return dumper.represent_int(int(value)) if whole else dumper.represent_float(value)


def _short(value: object) -> bool:
    return not isinstance(value, dict | list) and len(str(value)) < 40


def _list(dumper: _Dumper, items: list[Any]) -> yaml.Node:
    flow = all(_short(item) or (isinstance(item, list) and len(item) == 2 and all(map(_short, item))) for item in items)
    return dumper.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=flow)


def _mapping(dumper: _Dumper, mapping: dict[str, Any]) -> yaml.Node:
    flow = all(map(_short, mapping.values())) and len(str(mapping)) < 100 and "format" not in mapping
    flow = flow and not isinstance(mapping, _Block)
    return dumper.represent_mapping("tag:yaml.org,2002:map", mapping, flow_style=flow)


_Dumper.add_representer(str, _text)
_Dumper.add_representer(float, _number)
_Dumper.add_representer(list, _list)
_Dumper.add_representer(dict, _mapping)
_Dumper.add_representer(_Block, _mapping)
