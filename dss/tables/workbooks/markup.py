"""The XML inside a workbook, and what it adds to the values of a sheet's cells."""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

Attributes = dict[str, str]
Place = tuple[int, int]


@dataclass
class Markup:
    units: dict[Place, str] = field(default_factory=dict)
    """The cells formatted as a percentage or a currency."""
    faults: dict[Place, str] = field(default_factory=dict)
    """The cells that hold an error, or a formula without its result."""


def parse_part(
    archive: zipfile.ZipFile,
    member: str,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream one XML file of an archive, without building its tree."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.CharacterDataHandler = text
    parser.StartDoctypeDeclHandler = _refuse_doctype
    with archive.open(member) as part:
        while chunk := part.read(1 << 22):
            parser.Parse(chunk)
        parser.Parse(b"", True)


def _refuse_doctype(*_: object) -> None:
    raise ValueError("A workbook has no document type, and so no entities to expand.")
