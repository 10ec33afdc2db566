"""Study YAML to plain values, with the line of each.

Values are built straight from the parser's events, so no tag ever constructs an object, limits hold before memory is
spent, and scalars follow YAML 1.2: `1e6` is a number, and `No` is a word.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from dss.common import limits
from dss.common.errors import InputError, KeyPath

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,30}")
_FLOAT = re.compile(r"[-+]?([0-9][0-9_]*\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS: dict[str, Any] = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS |= {".inf": float("inf"), "-.inf": float("-inf"), ".nan": float("nan")}
# What stands under these keys is text even if it looks like a number: an option may be called 2030, 1.10 or True.
_MAY_BE_BLANK = {"group", "unit", "note", "rationale", "value_rationale", "question", "description", "source"}
_TEXT_KEYS = {"name", "title", "metric", "base", "option", "future", "sheet", *_MAY_BE_BLANK}
_USERS_KEYS = {"parameters", "scores", "swings", "levels"}
_TOO_DEEP = f"this is nested more than {limits.YAML_DEPTH} levels deep. Flatten it."
_FILE_NAMES = {("table",), ("table", "file")}
# A study that was pasted from a web page or a chat may come inside a code fence, or indented with no-break spaces.
_FENCED = re.compile(r"(\s*)```\w* *(\n.*\n)```\s*", re.DOTALL)
_NO_BREAK = "\xa0"
_NO_BREAK_INDENT = re.compile(r"^ *\xa0[ \xa0]*(?:-\s|[\w.]+:)", re.MULTILINE)


@dataclass(frozen=True)
class Document:
    """A file's plain values, and the line on which each key or item stands."""

    name: str
    data: Any
    lines: dict[KeyPath, int]

    def place(self, path: KeyPath) -> str:
        """The file and line of `path`, or of the nearest thing around it that the file holds."""
        while path and path not in self.lines:
            path = path[:-1]
        return f"{self.name}, line {self.lines[path]}" if path else self.name


def scalar(text: str) -> Any:
    """What an unquoted scalar means."""
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    return float(text.replace("_", "")) if len(text) < 400 and _FLOAT.fullmatch(text) else text


def read_yaml(text: str, name: str) -> Document:
    """Parse one YAML document. `name` is what messages call it."""
    if fenced := _FENCED.fullmatch(text):
        text = fenced[1] + fenced[2]
    if _NO_BREAK in text and _NO_BREAK_INDENT.search(text):
        text = text.replace(_NO_BREAK, " ")
    builder = _Builder(yaml.parse(text, LOADER), name)
    try:
        return Document(name, builder.document(), builder.lines)
    except yaml.MarkedYAMLError as error:
        if _NO_BREAK in text:
            return read_yaml(text.replace(_NO_BREAK, " "), name)
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        if "nesting depth" in str(error.problem):  # libyaml looks ahead, and may meet its own limit before ours
            raise InputError(_TOO_DEEP, f"{name}, line {line}") from None
        tab = "\t" in "".join(text.splitlines()[line - 1 : line])
        remedy = "Indent with spaces, not tabs." if tab else "Check indents and brackets; quote text that holds : or #."
        raise InputError(f"this is not valid YAML ({error.problem}). {remedy}", f"{name}, line {line}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("it holds characters that YAML does not allow. Save it as plain text.", name) from None


def _composed(text: str) -> str:
    """An accent may be saved with its letter or after it, and a name must match itself either way."""
    return unicodedata.normalize("NFC", text)


class _Builder:
    def __init__(self, events: Iterator[Any], name: str) -> None:
        self.events = events
        self.name = name
        self.lines: dict[KeyPath, int] = {}
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        self.values = 0
        self.deepest = 0

    def document(self) -> Any:
        data = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                found = self.value(event, ())
                if data is not None and found is not None:
                    raise self.error(event, "a second document starts here. Keep one study in a file.")
                data = found if data is None else data
        return data

    def error(self, event: Any, message: str) -> InputError:
        return InputError(message, f"{self.name}, line {event.start_mark.line + 1}")

    def value(self, event: Any, path: KeyPath) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"*{event.anchor} refers to nothing above it. If it is text, put it in quotes.")
            found, size, height = self.anchors[event.anchor]
            self.spend(event, size, len(path) + height)
            return found
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.error(
                event, "YAML tags (!...) are not allowed in a study. Remove it, or put the text in quotes."
            )
        before, outer, self.deepest = self.values, self.deepest, 0
        # Long text counts for more, or aliases could multiply it without bound.
        self.spend(event, 1 + len(getattr(event, "value", "")) // 50, len(path))
        if isinstance(event, yaml.ScalarEvent):
            found = self.scalar(event, path)
        else:
            found = self.mapping(path) if isinstance(event, yaml.MappingStartEvent) else self.sequence(path)
        if event.anchor:
            self.anchors[event.anchor] = (found, self.values - before, self.deepest - len(path))
        self.deepest = max(outer, self.deepest)
        return found

    def spend(self, event: Any, size: int, depth: int) -> None:
        self.values += size
        self.deepest = max(self.deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise self.error(event, _TOO_DEEP)
        if self.values > limits.YAML_VALUES:
            limit = f"the limit of {limits.YAML_VALUES:,} values, counting what aliases repeat"
            raise self.error(event, f"the study passes {limit}. Keep large tables in a file of their own.")

    def scalar(self, event: Any, path: KeyPath) -> Any:
        text = event.value if path in _FILE_NAMES else _composed(event.value)
        if event.style or event.tag:
            return text
        meaning = scalar(text)
        if not path or path[-1] not in _TEXT_KEYS or _USERS_KEYS.intersection(path):
            return meaning
        if meaning is not None or path[-1] == "name":
            return text
        return "" if path[-1] in _MAY_BE_BLANK else None

    def sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.lines[(*path, len(items))] = event.start_mark.line + 1
            items.append(self.value(event, (*path, len(items))))
        return items

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key should be plain text. Put it in quotes.")
            key = _composed(event.value)
            if key in own:
                first = self.lines[(*path, key)]
                raise self.error(event, f"duplicate key '{key}': it is also on line {first}. Keep one of the two.")
            self.lines[(*path, key)] = line
            found = self.value(next(self.events), (*path, key))
            if key != "<<" or event.style:
                own[key] = found
                continue
            for source in found if isinstance(found, list) else [found]:
                if not isinstance(source, dict):
                    raise self.error(event, "<< can only merge mappings.")
                merged = source | merged
        return merged | own
